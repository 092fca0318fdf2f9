//! Finding a field in objects that are not `Pod`, from a function that borrows it.
//!
//! A borrow proves that the bytes at its address are such a field. It is asked of every object,
//! since an enum may have the field in only some. For a plain field the compiler drops the loop.

use core::ptr;

use crate::Error;

/// The field of the first object, at an address from which the others can be reached too.
#[inline]
pub(super) fn first<T, F>(objects: &[T], select: impl Fn(&T) -> &F) -> Result<*mut F, Error> {
    let offsets = objects.iter().map(|object| offset(ptr::from_ref(object), select(object)));
    Ok(objects.as_ptr().cast_mut().cast::<F>().wrapping_byte_add(common::<T, F>(offsets)?))
}

#[inline]
pub(super) fn first_mut<T, F>(
    objects: &mut [T],
    select: impl Fn(&mut T) -> &mut F,
) -> Result<*mut F, Error> {
    let offsets = objects.iter_mut().map(|object| offset(ptr::from_ref(object), select(object)));
    let offset = common::<T, F>(offsets)?;
    Ok(objects.as_mut_ptr().cast::<F>().wrapping_byte_add(offset))
}

#[inline]
fn offset<T, F>(object: *const T, field: &F) -> usize {
    ptr::from_ref(field).addr().wrapping_sub(object.addr())
}

#[inline]
fn common<T, F>(mut offsets: impl Iterator<Item = usize>) -> Result<usize, Error> {
    let Some(first) = offsets.next() else { return Ok(0) };
    if size_of::<T>().checked_sub(size_of::<F>()).is_none_or(|last| first > last) {
        return Err(Error::NotAMember { object: 0 });
    }
    match offsets.position(|offset| offset != first) {
        Some(index) => Err(Error::NotAMember { object: index + 1 }),
        None => Ok(first),
    }
}
