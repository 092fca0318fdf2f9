//! Structs that start with their size, so that a program and the library may be of different versions.

use core::mem::MaybeUninit;
use core::slice;

use crate::region::Region;
use crate::status::{Result, failure};

/// Such a struct. It holds only numbers and pointers, and zero means that a field is not used.
pub(crate) trait Descriptor: Copy {
    /// Where the fields of its first version end.
    const FIRST_FIELDS: usize = size_of::<Self>();
}

/// That of an earlier header is copied to `room`, with zeros for what it lacks. That of a later one may
/// be longer, as long as what it adds is zero.
///
/// # Safety
///
/// Unless it is null or misaligned, it must have as many bytes as it says.
#[inline(always)]
pub(crate) unsafe fn open<'a, T: Descriptor>(
    name: &'static str,
    from: *const T,
    room: &'a mut MaybeUninit<T>,
) -> Result<&'a T> {
    Region::array::<T>(name, from, 1)?;
    // SAFETY: no more is read than its size, and any bytes are a descriptor.
    unsafe {
        let (size, first) =
            (from.cast::<u32>().read() as usize, T::FIRST_FIELDS.next_multiple_of(align_of::<T>()));
        if size == size_of::<T>() {
            return Ok(&*from);
        }
        if size != first {
            check_other_size(name, from.cast(), size, [first, size_of::<T>()])?;
        }
        if size > size_of::<T>() {
            return Ok(&*from);
        }
        *room = MaybeUninit::zeroed();
        room.as_mut_ptr().cast::<u8>().copy_from_nonoverlapping(from.cast(), T::FIRST_FIELDS);
        Ok(room.assume_init_ref())
    }
}

/// # Safety
///
/// As for [`open`].
#[cold]
unsafe fn check_other_size(
    name: &'static str,
    from: *const u8,
    size: usize,
    [first, current]: [usize; 2],
) -> Result {
    if !(first..=4096).contains(&size) {
        return Err(failure!(
            InvalidArgument,
            "{name} has a struct_size of {size}, but this version's is {current}"
        ));
    }
    let known = if size < current { first } else { current };
    // SAFETY: the struct has as many bytes as it says.
    if unsafe { slice::from_raw_parts(from.add(known), size - known) }.iter().any(|&byte| byte != 0)
    {
        return Err(failure!(Unsupported, "{name} sets a field that this version does not know"));
    }
    Ok(())
}
