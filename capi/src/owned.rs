//! What a C caller holds between calls.

use alloc::boxed::Box;
use alloc::vec::Vec;

use crate::region::Region;
use crate::status::{Result, failure};

/// Unlike `Box::new`, this does not abort when memory runs out.
pub(crate) fn create<T>(name: &'static str, value: T) -> Result<*mut T> {
    let mut boxed = Vec::new();
    boxed.try_reserve_exact(1).map_err(|_| failure!(OutOfMemory, "out of memory for a {name}"))?;
    boxed.push(value);
    Ok(Box::into_raw(boxed.into_boxed_slice()).cast())
}

/// # Safety
///
/// Unless it is null, it must come from [`create`], and not be destroyed during `'a`.
#[inline(always)]
pub(crate) unsafe fn borrow<'a, T>(name: &'static str, from: *const T) -> Result<&'a T> {
    // SAFETY: the caller's promise is the same, and it is not null.
    Region::array::<T>(name, from, 1).map(|_| unsafe { &*from })
}

/// # Safety
///
/// Unless it is null, it must come from [`create`], and be done with.
pub(crate) unsafe fn destroy<T>(value: *mut T) {
    if !value.is_null() {
        // SAFETY: a boxed slice of one has the layout of its item.
        drop(unsafe { Box::from_raw(value) });
    }
}
