//! Loads and stores of up to four floats that touch no byte beyond them.

use wide::f32x4;

/// Loads `count` floats, or four if that is fewer, and zeroes the rest.
///
/// # Safety
///
/// Those floats must be readable.
#[inline(always)]
pub(super) unsafe fn load(from: *const f32, count: usize) -> f32x4 {
    // SAFETY: each arm reads `count` floats at most.
    unsafe {
        match count {
            0 => f32x4::ZERO,
            1 => f32x4::from_array([read(from), 0.0, 0.0, 0.0]),
            2 => bytemuck::cast([read::<f64>(from), 0.0]),
            3 => f32x4::from_array([read(from), read(from.add(1)), read(from.add(2)), 0.0]),
            _ => read(from),
        }
    }
}

/// The first four floats of a slice, as one load.
#[inline(always)]
pub(super) fn from_slice(floats: &[f32]) -> f32x4 {
    // SAFETY: the slice was just cut to four floats.
    unsafe { read(floats[..4].as_ptr()) }
}

/// Stores `count` floats, or four if that is fewer.
///
/// # Safety
///
/// Those floats must be writable.
#[inline(always)]
pub(super) unsafe fn store(quad: f32x4, to: *mut f32, count: usize) {
    let [x, _, z, _] = quad.to_array();
    let [xy, _] = bytemuck::cast::<_, [f64; 2]>(quad);
    // SAFETY: each arm writes `count` floats at most.
    unsafe {
        match count {
            0 => {}
            1 => write(to, x),
            2 => write(to, xy),
            3 => {
                write(to, xy);
                write(to.add(2), z);
            }
            _ => write(to, quad),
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
