//! Loads and stores that ask for no alignment.

use core::mem::{MaybeUninit, transmute};

use wide::f32x4;

use super::{Cpu, Lanes};

/// Unlike `read_unaligned`, going through this costs no overlap check when debug assertions are on.
#[repr(C, packed)]
struct Unaligned<T>(T);

/// # Safety
///
/// A `T` must be readable at `from`.
#[inline(always)]
pub(crate) unsafe fn read<T: Copy>(from: *const f32) -> T {
    // SAFETY: `Unaligned` asks for no alignment, and the caller promises the rest.
    unsafe { (*from.cast::<Unaligned<T>>()).0 }
}

/// # Safety
///
/// A `T` must be writable at `to`.
#[inline(always)]
pub(crate) unsafe fn write<T: Copy>(to: *mut f32, value: T) {
    // SAFETY: `Unaligned` asks for no alignment, and the caller promises the rest.
    unsafe { (*to.cast::<Unaligned<T>>()).0 = value }
}

/// x, y, z and z again, from one load of 16 bytes. The three floats start `SKIP` floats into those,
/// and the remaining one is never taken for a number.
///
/// # Safety
///
/// The 16 bytes must be readable, and the three floats initialised.
#[inline(always)]
pub(crate) unsafe fn read_xyz<const SKIP: usize>(from: *const f32) -> f32x4 {
    // SAFETY: the caller's promise is the same, and `MaybeUninit` takes any bytes.
    unsafe { xyz_of::<SKIP>(read(from)) }
}

/// # Safety
///
/// The three floats after the first `SKIP` must be initialised.
#[inline(always)]
unsafe fn xyz_of<const SKIP: usize>(bytes: MaybeUninit<f32x4>) -> f32x4 {
    // SAFETY: `MaybeUninit` takes any bytes, and only the promised floats leave it.
    unsafe {
        let lanes: [MaybeUninit<f32>; 4] = transmute(bytes);
        f32x4::from_array(each!(|lane| lanes[SKIP + lane.min(2)].assume_init()))
    }
}

/// An xyz and anything after it, for arithmetic on the whole quad.
///
/// # Safety
///
/// Four floats must be readable, and the first three initialised.
#[inline(always)]
pub(super) unsafe fn read_xyz_quad(from: *const f32) -> f32x4 {
    // SAFETY: `MaybeUninit` takes any bytes, and the fourth float is given a value or left out.
    unsafe {
        if const { CAN_FREEZE } {
            return freeze(read(from));
        }
        // Unless this is volatile, the compiler loads the floats one by one.
        xyz_of::<0>(from.cast::<Unaligned<MaybeUninit<f32x4>>>().read_volatile().0)
    }
}

/// A register with an xyz in each quad, and anything after it.
///
/// # Safety
///
/// Four floats must be readable at the address of each quad, and the first three initialised.
#[inline(always)]
pub(crate) unsafe fn read_xyz_quads<L: Lanes>(cpu: Cpu<L>, from: impl Fn(usize) -> *mut f32) -> L {
    // SAFETY: `MaybeUninit` takes any bytes, and those that may have no value are given one or left out.
    unsafe {
        if const { !CAN_FREEZE } {
            return L::from_quads(cpu, inlined!(|quad| read_xyz_quad(from(quad))));
        }
        // Frozen one by one, the quads would take a shuffle each on their way into the register.
        let mut lanes = MaybeUninit::<L>::uninit();
        let quads = lanes.as_mut_ptr().cast::<MaybeUninit<f32x4>>();
        unroll!(quad in 0..L::QUADS => quads.add(quad).write(read(from(quad))));
        L::freeze(cpu, lanes)
    }
}

/// A register of xyz with padding after each, which is replaced by a float of `fill`.
///
/// # Safety
///
/// The register's bytes must be readable, and all but the padding initialised.
#[inline(always)]
pub(crate) unsafe fn read_padded<L: Lanes>(cpu: Cpu<L>, from: *const f32, fill: [f32; 4]) -> L {
    // SAFETY: `MaybeUninit` takes any bytes, and those that may have no value are overwritten.
    unsafe {
        // Without a blend instruction, the compiler would put the float in by way of memory.
        if const { CAN_FREEZE && L::QUADS == 1 } {
            let [lanes, kept, fill] =
                [freeze(read(from)), XYZ, f32x4::from_array([0.0, 0.0, 0.0, fill[0]])];
            return L::from_quads(cpu, inlined!(|_| lanes & kept | fill));
        }
        let mut lanes = read::<MaybeUninit<L>>(from);
        unroll!(quad in 0..L::QUADS => lanes.as_mut_ptr().cast::<f32>().add(4 * quad + 3).write(fill[quad]));
        lanes.assume_init()
    }
}

/// A mask of the first three lanes.
pub(crate) const XYZ: f32x4 = bytemuck::must_cast([!0_u32, !0, !0, 0]);

/// Whether the target has [`freeze`].
pub(crate) const CAN_FREEZE: bool = cfg!(can_freeze);

/// Gives some value to the bytes that have none. Rust has no such operation, but the CPU does not
/// know that there are any.
#[inline(always)]
#[cfg_attr(any(backend_simd128, miri), expect(unused_variables, unreachable_code, unused_mut))]
pub(crate) fn freeze(bytes: MaybeUninit<f32x4>) -> f32x4 {
    #[cfg(backend_x86)]
    use super::x86::__m128 as Register;
    #[cfg(backend_neon)]
    use core::arch::aarch64::float32x4_t as Register;
    #[cfg(backend_simd128)]
    use core::arch::wasm32::v128 as Register;

    // SAFETY: there is no instruction, and a register holds a value whatever went into it.
    unsafe {
        let mut bytes: MaybeUninit<Register> = transmute(bytes);
        #[cfg(any(backend_simd128, miri))]
        unreachable!();
        #[cfg(all(backend_x86, not(miri)))]
        core::arch::asm!("/* {0} */", inout(xmm_reg) bytes, options(pure, nomem, nostack, preserves_flags));
        #[cfg(all(backend_neon, not(miri)))]
        core::arch::asm!("/* {0:v} */", inout(vreg) bytes, options(pure, nomem, nostack, preserves_flags));
        bytes.assume_init().into()
    }
}

/// Defines `opaque`, which is [`freeze`] for a wider register. It also hides where the register came from.
#[cfg(backend_x86)]
macro_rules! opaque_register {
    ($features:literal, $class:ident, $register:ty) => {
        #[target_feature(enable = $features)]
        #[inline]
        fn opaque(mut register: MaybeUninit<$register>) -> $register {
            // SAFETY: there is no instruction, and a register holds a value whatever went into it.
            unsafe {
                core::arch::asm!("/* {0} */", inout($class) register, options(pure, nomem, nostack, preserves_flags));
                register.assume_init()
            }
        }
    };
}
#[cfg(backend_x86)]
pub(super) use opaque_register;

/// Asks for the cache line at `address`, which need not exist, in the first or the second `LEVEL` of the
/// cache. Only x86 takes the hint.
#[inline(always)]
pub(crate) fn prefetch<const LEVEL: u8>(address: *const f32) {
    #[cfg(backend_x86)]
    // SAFETY: the target includes SSE, and a prefetch neither reads nor faults.
    unsafe {
        use super::x86::{_MM_HINT_T0, _MM_HINT_T1, _mm_prefetch};
        match LEVEL {
            1 => _mm_prefetch::<_MM_HINT_T0>(address.cast()),
            _ => _mm_prefetch::<_MM_HINT_T1>(address.cast()),
        }
    }
    #[cfg(not(backend_x86))]
    let _ = address;
}

/// Orders every store that went past the cache before all later accesses. Only x86 has such stores.
#[inline(always)]
pub(crate) fn fence() {
    #[cfg(backend_x86)]
    // SAFETY: the target includes SSE2.
    unsafe {
        super::x86::_mm_sfence();
    }
}

/// Defines a function that does nothing, but hides where a value in an integer register came from.
macro_rules! opaque {
    ($(#[$doc:meta])* $name:ident: $type:ty) => {
        $(#[$doc])*
        #[inline(always)]
        #[allow(unused_mut, clippy::pointers_in_nomem_asm_block)]
        pub(crate) fn $name(mut value: $type) -> $type {
            #[cfg(not(any(backend_simd128, miri)))]
            // SAFETY: there is no instruction.
            unsafe {
                core::arch::asm!("/* {0} */", inout(reg) value, options(pure, nomem, nostack, preserves_flags));
            }
            value
        }
    };
}

opaque! {
    /// Keeps the compiler from stepping an address for every arm of a `match`, in every turn of a loop.
    opaque_index: usize
}

opaque! {
    /// Keeps the compiler from holding a pointer for every address that is reached from this one.
    opaque_address: *mut f32
}
