//! Matrices that a function makes from objects.

use core::marker::PhantomData;
use core::{ptr, slice};

use super::{InMemory, Indices, Stored, StoredMatrix};
use crate::run::{Room, Split};
use crate::{DMat4, Mat4};

/// Objects and what makes a matrix of each, with the types of both erased.
#[derive(Clone, Copy, Debug)]
pub(super) struct Mapped<'a> {
    /// `len` objects of `size` bytes, which are part of a borrowed slice.
    objects: *const u8,
    size: usize,
    len: usize,
    /// What `make` needs: the function of a mapped view, or the origin of a relative one.
    function: *const (),
    origin: [f64; 3],
    /// It knows the erased types.
    make: for<'r> fn(&Mapped<'_>, Option<&Indices<'_>>, &mut Room<'r>) -> InMemory<'r>,
    borrow: PhantomData<&'a ()>,
}

// SAFETY: the constructors ask that the function and the objects be `Sync`.
unsafe impl Send for Mapped<'_> {}
// SAFETY: as for `Send`.
unsafe impl Sync for Mapped<'_> {}

impl<'a> Mapped<'a> {
    #[inline]
    pub(super) fn new<T: Sync, M: StoredMatrix, F: Fn(&T) -> M + Sync>(
        objects: &'a [T],
        function: &'a F,
    ) -> Self {
        Self {
            objects: objects.as_ptr().cast(),
            size: size_of::<T>(),
            len: objects.len(),
            function: ptr::from_ref(function).cast(),
            origin: [0.0; 3],
            // SAFETY: this view holds objects of `T` and a borrowed `F`.
            make: |mapped, indices, room| unsafe {
                mapped.make_by(&*mapped.function.cast::<F>(), indices, room)
            },
            borrow: PhantomData,
        }
    }

    #[inline]
    pub(super) fn relative<M: Into<DMat4> + Copy + Sync>(
        models: &'a [M],
        origin: [f64; 3],
    ) -> Self {
        Self {
            origin,
            // SAFETY: this view holds objects of `M`.
            make: |mapped, indices, room| unsafe {
                mapped.make_by(|&model: &M| model.into().relative_to(mapped.origin), indices, room)
            },
            ..Self::new(models, &|_| Mat4::ZERO)
        }
    }

    #[inline]
    pub(super) fn len(&self) -> usize {
        self.len
    }

    /// The matrices of all objects, or of those that `indices` pick.
    #[inline]
    pub(super) fn make<'r>(
        &self,
        indices: Option<&Indices<'_>>,
        room: &mut Room<'r>,
    ) -> InMemory<'r> {
        (self.make)(self, indices, room)
    }

    /// # Safety
    ///
    /// The objects must be of `T`.
    #[inline]
    unsafe fn make_by<'r, T, M: StoredMatrix>(
        &self,
        matrix: impl Fn(&T) -> M,
        indices: Option<&Indices<'_>>,
        room: &mut Room<'r>,
    ) -> InMemory<'r> {
        let len = indices.map_or(self.len, Indices::len);
        let first = room.take::<Mat4>(len).as_mut_ptr().cast::<M>();
        // SAFETY: the caller promises the type. No stored matrix is larger than a `Mat4`, so the room holds
        // the matrices, and each is written before it is lent.
        unsafe {
            let objects = slice::from_raw_parts(self.objects.cast::<T>(), self.len);
            let put = |place: usize, index: usize| {
                first.add(place).write_unaligned(matrix(&objects[index]))
            };
            match indices {
                Some(indices) => indices.for_each(put),
                None => (0..len).for_each(|index| put(index, index)),
            }
            Stored::from_typed(first, size_of::<M>(), len)
        }
    }
}

impl Split for Mapped<'_> {
    #[inline]
    fn split_at(self, mid: usize) -> (Self, Self) {
        assert!(mid <= self.len);
        let objects = self.objects.wrapping_add(mid * self.size);
        (Self { len: mid, ..self }, Self { objects, len: self.len - mid, ..self })
    }
}
