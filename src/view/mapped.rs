//! Matrices that a function makes from objects.

use core::marker::PhantomData;
use core::{ptr, slice};

use super::{InMemory, Stored, StoredMatrix};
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
    make: for<'r> fn(&Mapped<'_>, &mut Room<'r>) -> InMemory<'r>,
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
            make: |mapped, room| unsafe { mapped.make_by(&*mapped.function.cast::<F>(), room) },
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
            make: |mapped, room| unsafe {
                mapped.make_by(|&model: &M| model.into().relative_to(mapped.origin), room)
            },
            ..Self::new(models, &|_| Mat4::ZERO)
        }
    }

    #[inline]
    pub(super) fn len(&self) -> usize {
        self.len
    }

    #[inline]
    pub(super) fn make<'r>(&self, room: &mut Room<'r>) -> InMemory<'r> {
        (self.make)(self, room)
    }

    /// # Safety
    ///
    /// The objects must be of `T`.
    #[inline]
    unsafe fn make_by<'r, T, M: StoredMatrix>(
        &self,
        matrix: impl Fn(&T) -> M,
        room: &mut Room<'r>,
    ) -> InMemory<'r> {
        let first = room.take::<Mat4>(self.len).as_mut_ptr().cast::<M>();
        // SAFETY: the caller promises the type. No layout is larger than a `Mat4`, so the room holds
        // the matrices, and each is written before it is lent.
        unsafe {
            for (index, object) in
                slice::from_raw_parts(self.objects.cast(), self.len).iter().enumerate()
            {
                first.add(index).write_unaligned(matrix(object));
            }
            Stored::from_typed(first, size_of::<M>(), self.len)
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
