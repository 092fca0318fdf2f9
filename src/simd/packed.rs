//! [`Lanes::load_packed`] and [`Lanes::store_packed`], by whole registers and shuffles. Unless the
//! ISA is `MASKED`, every count here must fill all the registers.

use super::{Cpu, Lanes};

/// # Safety
///
/// `N * count` floats must be readable.
#[inline(always)]
pub(super) unsafe fn load<L: Lanes, const N: usize>(
    cpu: Cpu<L>,
    from: *const f32,
    count: usize,
) -> [L; N] {
    L::unzip(each!(|register| {
        let skipped = register * L::WIDTH;
        // SAFETY: it reads only what is left of the floats after `skipped`.
        unsafe { L::load(cpu, from.wrapping_add(skipped), (N * count).saturating_sub(skipped)) }
    }))
}

/// # Safety
///
/// `N * count` floats must be writable.
#[inline(always)]
pub(super) unsafe fn store<L: Lanes, const N: usize>(
    components: [L; N],
    to: *mut f32,
    count: usize,
) {
    // SAFETY: the caller's promise is the same.
    unsafe { store_registers(L::zip(components), to, N * count) }
}

/// # Safety
///
/// That many `floats` must be writable.
#[inline(always)]
pub(super) unsafe fn store_registers<L: Lanes, const N: usize>(
    registers: [L; N],
    to: *mut f32,
    floats: usize,
) {
    let _: [(); N] = each!(|register| {
        let skipped = register * L::WIDTH;
        // SAFETY: it writes only what is left of the floats after `skipped`.
        unsafe {
            registers[register].store(to.wrapping_add(skipped), floats.saturating_sub(skipped))
        }
    });
}
