//! What the 128-bit ISAs share, on `wide`. Each is part of its target, so none needs detecting.

use core::marker::PhantomData;
use core::ops::{Add, BitAnd, BitOr, Div, Mul, Sub};

use wide::f32x4;

use crate::simd::lanes::MAX_WIDTH;
use crate::simd::{Cpu, Lanes, packed, quad};

/// What differs between the 128-bit ISAs. Each method means what it does in [`Lanes`].
///
/// The `mul_add`, `min` and `max` of `wide` differ between targets, so they are not used.
pub(crate) trait Isa: Copy + 'static {
    const NAME: &'static str;
    const FUSED: bool = false;
    type Unfused: Isa;

    fn to_bytes(lanes: f32x4) -> [u8; MAX_WIDTH];

    #[inline(always)]
    fn mul_add(a: f32x4, b: f32x4, addend: f32x4) -> f32x4 {
        a * b + addend
    }

    #[inline(always)]
    fn min(a: f32x4, b: f32x4) -> f32x4 {
        a.simd_lt(b).select(a, b)
    }

    #[inline(always)]
    fn max(a: f32x4, b: f32x4) -> f32x4 {
        b.simd_lt(a).select(a, b)
    }

    /// The compiler turns this into whatever shuffles the ISA has.
    #[inline(always)]
    fn shuffle<const PICK: i32>(a: f32x4, b: f32x4) -> f32x4 {
        let (a, b) = (a.to_array(), b.to_array());
        f32x4::from_array(each!(|i| if i < 2 { a } else { b }[(PICK >> (2 * i) & 3) as usize]))
    }

    /// # Safety
    ///
    /// As for [`Lanes::stream`].
    #[inline(always)]
    unsafe fn stream(lanes: f32x4, to: *mut f32) {
        // SAFETY: four floats are writable.
        unsafe { quad::write(to, lanes) }
    }

    #[inline(always)]
    fn fence() {}

    /// Loads and unzips four packed vertices, if one instruction does that.
    ///
    /// # Safety
    ///
    /// `4 * N` floats must be readable.
    #[inline(always)]
    unsafe fn load_structure<const N: usize>(_from: *const f32) -> Option<[f32x4; N]> {
        None
    }

    /// Zips and stores four packed vertices, if one instruction does that.
    ///
    /// # Safety
    ///
    /// `4 * N` floats must be writable.
    #[inline(always)]
    unsafe fn store_structure<const N: usize>(
        _components: [f32x4; N],
        _to: *mut f32,
    ) -> Option<()> {
        None
    }
}

#[derive(Clone, Copy)]
pub(crate) struct F32x4<A>(f32x4, PhantomData<A>);

#[inline(always)]
fn wrap<A>(lanes: f32x4) -> F32x4<A> {
    F32x4(lanes, PhantomData)
}

macro_rules! operators {
    ($($operator:ident $method:ident),*) => {$(
        impl<A> $operator for F32x4<A> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                wrap(self.0.$method(other.0))
            }
        }
    )*};
}
operators!(Add add, Sub sub, Mul mul, Div div, BitAnd bitand, BitOr bitor);

// SAFETY: the target itself guarantees the features, and loads and stores take one whole register.
unsafe impl<A: Isa> Lanes for F32x4<A> {
    const NAME: &'static str = A::NAME;
    const WIDTH: usize = 4;
    const FUSED: bool = A::FUSED;
    type Unfused = F32x4<A::Unfused>;
    type Compact = Self;

    #[inline(never)]
    fn enter<R>(_: Cpu<Self>, work: impl FnOnce() -> R) -> R {
        work()
    }

    #[inline(always)]
    fn splat(_: Cpu<Self>, value: f32) -> Self {
        wrap(f32x4::splat(value))
    }

    #[inline(always)]
    fn from_quads(_: Cpu<Self>, quad: impl Fn(usize) -> f32x4) -> Self {
        wrap(quad(0))
    }

    #[inline(always)]
    fn quad(self, _: usize) -> f32x4 {
        self.0
    }

    #[inline(always)]
    fn mul_add(self, factor: Self, addend: Self) -> Self {
        wrap(A::mul_add(self.0, factor.0, addend.0))
    }

    #[inline(always)]
    fn sqrt(self) -> Self {
        wrap(self.0.sqrt())
    }

    #[inline(always)]
    fn min(self, other: Self) -> Self {
        wrap(A::min(self.0, other.0))
    }

    #[inline(always)]
    fn max(self, other: Self) -> Self {
        wrap(A::max(self.0, other.0))
    }

    #[inline(always)]
    fn lt(self, other: Self) -> Self {
        wrap(self.0.simd_lt(other.0))
    }

    #[inline(always)]
    fn le(self, other: Self) -> Self {
        wrap(self.0.simd_le(other.0))
    }

    #[inline(always)]
    fn select(self, if_set: Self, if_clear: Self) -> Self {
        wrap(self.0.select(if_set.0, if_clear.0))
    }

    #[inline(always)]
    fn mask_bits(self) -> u32 {
        self.0.to_bitmask()
    }

    #[inline(always)]
    fn to_bytes(self) -> [u8; MAX_WIDTH] {
        A::to_bytes(self.0)
    }

    #[inline(always)]
    fn shuffle<const PICK: i32>(self, other: Self) -> Self {
        wrap(A::shuffle::<PICK>(self.0, other.0))
    }

    #[inline(always)]
    unsafe fn load(_: Cpu<Self>, from: *const f32, _: usize) -> Self {
        // SAFETY: the caller promises a whole register.
        wrap(unsafe { quad::read(from) })
    }

    #[inline(always)]
    unsafe fn store(self, to: *mut f32, _: usize) {
        // SAFETY: the caller promises a whole register.
        unsafe { quad::write(to, self.0) }
    }

    #[inline(always)]
    unsafe fn load_spread(cpu: Cpu<Self>, from: *const f32, _: usize) -> [Self; 3] {
        // SAFETY: there is one quad, so one vertex is readable.
        each!(|component| cpu.splat(unsafe { quad::read(from.add(component)) }))
    }

    #[inline(always)]
    unsafe fn stream(self, to: *mut f32) {
        // SAFETY: the caller's promise is the same.
        unsafe { A::stream(self.0, to) }
    }

    #[inline(always)]
    fn fence(_: Cpu<Self>) {
        A::fence();
    }

    #[inline(always)]
    unsafe fn load_packed<const N: usize>(
        cpu: Cpu<Self>,
        from: *const f32,
        count: usize,
    ) -> [Self; N] {
        // SAFETY: either way reads the four vertices that the caller promises.
        unsafe {
            match A::load_structure::<N>(from) {
                Some(components) => each!(|i| wrap(components[i])),
                None => packed::load(cpu, from, count),
            }
        }
    }

    #[inline(always)]
    unsafe fn store_packed<const N: usize>(components: [Self; N], to: *mut f32, count: usize) {
        // SAFETY: either way writes the four vertices that the caller promises.
        unsafe {
            if A::store_structure::<N>(each!(|i| components[i].0), to).is_none() {
                packed::store(components, to, count);
            }
        }
    }
}
