//! Unaligned loads and stores of up to four floats.

use wide::f32x4;

/// Loads an element of `N` floats. An xyz comes with the float after it.
///
/// # Safety
///
/// Two floats must be readable if `N` is 2, and four if not.
#[inline(always)]
pub(super) unsafe fn load<const N: usize>(from: *const f32) -> f32x4 {
    // SAFETY: the caller's promise is the same.
    unsafe { if N == 2 { bytemuck::must_cast([read::<f64>(from), 0.0]) } else { read(from) } }
}

/// The first four floats of a slice, as one load.
#[inline(always)]
pub(super) fn from_slice(floats: &[f32]) -> f32x4 {
    // SAFETY: the slice was just cut to four floats.
    unsafe { read(floats[..4].as_ptr()) }
}

/// Stores the first `N` floats, for an `N` of 2, 3 or 4.
///
/// # Safety
///
/// Those floats must be writable.
#[inline(always)]
pub(super) unsafe fn store<const N: usize>(quad: f32x4, to: *mut f32) {
    // SAFETY: each branch writes `N` floats.
    unsafe {
        if N == 4 {
            return write(to, quad);
        }
        write(to, bytemuck::must_cast::<_, [f64; 2]>(quad)[0]);
        if N == 3 {
            write(to.add(2), quad.to_array()[2]);
        }
    }
}

/// Unlike `read_unaligned`, going through this costs no overlap check when debug assertions are on.
#[repr(C, packed)]
struct Unaligned<T>(T);

/// # Safety
///
/// A `T` must be readable at `from`.
#[inline(always)]
pub(super) unsafe fn read<T: Copy>(from: *const f32) -> T {
    // SAFETY: `Unaligned` asks for no alignment, and the caller promises the rest.
    unsafe { (*from.cast::<Unaligned<T>>()).0 }
}

/// # Safety
///
/// A `T` must be writable at `to`.
#[inline(always)]
pub(super) unsafe fn write<T: Copy>(to: *mut f32, value: T) {
    // SAFETY: `Unaligned` asks for no alignment, and the caller promises the rest.
    unsafe { (*to.cast::<Unaligned<T>>()).0 = value }
}
