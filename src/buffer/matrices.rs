//! Matrices as input.

use core::marker::PhantomData;
use core::mem::MaybeUninit;
use core::{ptr, slice};

use bytemuck::Pod;

use super::matrix_view::{InMemory, MatrixView};
use super::split::Split;
use super::{MatrixLayout, StoredMatrix, from_containers, member};
use crate::{DMat4, Error, Mat4};

/// Matrices to read, in any [`MatrixLayout`], wherever they lie. None has to be aligned.
///
/// A reference to a slice, array or `Vec` of any [`StoredMatrix`] converts into one, so packed
/// matrices need no constructor. [`Kernel::each`](crate::Kernel::each) takes it.
#[derive(Clone, Copy, Debug)]
pub struct Matrices<'a> {
    /// It is as [`InMemory`] needs, unless there is a `mapper`. Then it is of that one's objects.
    pub(super) view: MatrixView,
    mapper: Option<Mapper>,
    borrow: PhantomData<&'a [f32]>,
}

/// Makes matrices from objects, with the types of both erased.
#[derive(Clone, Copy, Debug)]
struct Mapper {
    /// What `fill` needs: the function of a mapped view, or the origin of a relative one.
    function: *const (),
    origin: [f64; 3],
    fill: unsafe fn(&Mapper, objects: MatrixView, matrices: *mut ()),
}

/// # Safety
///
/// `objects` must be a slice of `T`, and `matrices` room for an `M` for each, at any alignment.
#[inline]
unsafe fn fill<T, M>(objects: MatrixView, matrices: *mut (), matrix: impl Fn(&T) -> M) {
    // SAFETY: the caller promises just these.
    unsafe {
        let objects = slice::from_raw_parts(objects.first.cast::<T>(), objects.len);
        for (index, object) in objects.iter().enumerate() {
            matrices.cast::<M>().add(index).write_unaligned(matrix(object));
        }
    }
}

// SAFETY: the constructors ask that the function and the objects be `Sync`.
unsafe impl Send for Mapper {}
// SAFETY: as for `Send`.
unsafe impl Sync for Mapper {}

impl<'a> Matrices<'a> {
    /// Private, because the caller vouches for `view`.
    #[inline]
    pub(super) fn of(view: MatrixView) -> Self {
        Self { view, mapper: None, borrow: PhantomData }
    }

    /// `count` matrices, `stride` bytes apart from `offset`. The last needs only its own bytes.
    ///
    /// ```
    /// # use matlane::{Mat4, Matrices, MatrixLayout};
    /// // A Godot `MultiMesh` with colours: three rows, and then RGBA.
    /// let buffer: [f32; 16] = [1., 0., 0., 7., 0., 1., 0., 8., 0., 0., 1., 9., 1., 1., 1., 1.];
    /// let bytes = bytemuck::cast_slice(&buffer);
    /// let instances = Matrices::interleaved(bytes, MatrixLayout::AffineRows, 0, 64, 1)?;
    /// assert_eq!(instances.get(0), Some(Mat4::from_translation([7.0, 8.0, 9.0])));
    /// # Ok::<(), matlane::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If `stride` is smaller than a matrix, `bytes` is too short, or the size overflows.
    #[inline]
    pub fn interleaved(
        bytes: &'a [u8],
        layout: MatrixLayout,
        offset: usize,
        stride: usize,
        count: usize,
    ) -> Result<Self, Error> {
        let bytes = ptr::from_ref(bytes).cast_mut();
        MatrixView::interleaved(bytes, layout, offset, stride, count).map(Self::of)
    }

    /// The matrix at `offset` bytes in each of your own objects.
    ///
    /// # Errors
    ///
    /// If the matrix reaches past the end of the object.
    #[inline]
    pub fn field<T: Pod>(
        objects: &'a [T],
        layout: MatrixLayout,
        offset: usize,
    ) -> Result<Self, Error> {
        MatrixView::field(ptr::from_ref(objects).cast_mut(), layout, offset).map(Self::of)
    }

    /// The field that `select` borrows from each object, of a type that need not be [`Pod`].
    ///
    /// ```
    /// # use matlane::{Mat4, Matrices};
    /// struct Node { name: String, world: Mat4 }
    /// let nodes = [Node { name: "root".into(), world: Mat4::IDENTITY }];
    /// let worlds = Matrices::member(&nodes, |node| &node.world)?;
    /// assert_eq!(worlds.get(0), Some(Mat4::IDENTITY));
    /// # Ok::<(), matlane::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Unless the field lies within each object, at one offset. [`mapped`](Self::mapped) takes any
    /// other.
    #[inline]
    pub fn member<T, M: StoredMatrix>(
        objects: &'a [T],
        select: impl Fn(&T) -> &M,
    ) -> Result<Self, Error> {
        let view = MatrixView::of(member::first(objects, select)?, size_of::<T>(), objects.len());
        Ok(Self::of(view))
    }

    /// The matrix that `function` makes of each object, for an engine type that hides its own.
    ///
    /// Each call that takes the view runs `function`, on a few objects at a time, and keeps the
    /// results on the stack. That costs a copy, which [`member`](Self::member) avoids.
    ///
    /// ```
    /// # use matlane::{Mat4, Matrices};
    /// struct Sprite { x: f32, y: f32 }
    /// let sprites = [Sprite { x: 1.0, y: 2.0 }];
    /// let models = Matrices::mapped(&sprites, &|sprite| Mat4::from_translation([sprite.x, sprite.y, 0.0]));
    /// assert_eq!(models.get(0), Some(Mat4::from_translation([1.0, 2.0, 0.0])));
    /// ```
    #[inline]
    pub fn mapped<T: Sync, M: StoredMatrix, F: Fn(&T) -> M + Sync>(
        objects: &'a [T],
        function: &'a F,
    ) -> Self {
        // SAFETY: `resolve` passes this mapper, some of these objects, and room for their matrices.
        let fill = |mapper: &Mapper, objects: MatrixView, matrices: *mut ()| unsafe {
            fill(objects, matrices, &*mapper.function.cast::<F>())
        };
        let mapper = Mapper { function: ptr::from_ref(function).cast(), origin: [0.0; 3], fill };
        Self::made::<T, M>(objects, mapper)
    }

    /// Each of the `models` with `origin` taken off its translation in `f64`, and then rounded. They
    /// may be of any type that converts into a [`DMat4`], and are made as [`mapped`](Self::mapped)
    /// ones are.
    ///
    /// ```
    /// # use matlane::{DMat4, Mat4, Matrices};
    /// let models = [DMat4::from_translation([6_378_000.125, 0.0, 0.0])];
    /// let near = Matrices::relative(&models, [6_378_000.0, 0.0, 0.0]);
    /// assert_eq!(near.get(0), Some(Mat4::from_translation([0.125, 0.0, 0.0])));
    /// ```
    #[inline]
    pub fn relative<M: Into<DMat4> + Copy + Sync>(models: &'a [M], origin: [f64; 3]) -> Self {
        // SAFETY: `resolve` passes some of these objects, and room for their matrices.
        let fill = |&Mapper { origin, .. }: &Mapper, objects: MatrixView, matrices: *mut ()| unsafe {
            fill(objects, matrices, |&model: &M| model.into().relative_to(origin))
        };
        Self::made::<M, Mat4>(models, Mapper { function: ptr::null(), origin, fill })
    }

    #[inline]
    fn made<T, M: StoredMatrix>(objects: &'a [T], mapper: Mapper) -> Self {
        let first = objects.as_ptr().cast_mut().cast::<M>();
        let view = MatrixView::of(first, size_of::<T>(), objects.len());
        Self { view, mapper: Some(mapper), borrow: PhantomData }
    }

    /// `count` matrices, `stride` bytes apart, in memory that no slice describes.
    ///
    /// # Errors
    ///
    /// If `stride` is smaller than a matrix, or the size overflows.
    ///
    /// # Safety
    ///
    /// For `'a`, the matrices must lie in one allocation, be readable and not change. Their entries
    /// must be initialised, but their padding and the bytes between them need not be.
    #[inline]
    pub unsafe fn from_raw_parts(
        first: *const f32,
        layout: MatrixLayout,
        stride: usize,
        count: usize,
    ) -> Result<Self, Error> {
        MatrixView::raw(first.cast_mut(), layout, stride, count).map(Self::of)
    }

    /// The number of matrices.
    #[inline]
    pub fn len(&self) -> usize {
        self.view.len
    }

    /// Whether there are no matrices.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// One matrix, or `None` past the end.
    pub fn get(&self, index: usize) -> Option<Mat4> {
        (index < self.len()).then(|| {
            let (one, _) = self.split_at(index).1.split_at(1);
            one.resolve(&mut [MaybeUninit::uninit()]).at(0)
        })
    }

    /// The matrices, unless they have to be made first.
    #[inline]
    pub(crate) fn in_memory(self) -> Option<InMemory<'a>> {
        // SAFETY: without a mapper, the view is as that needs.
        self.mapper.is_none().then(|| unsafe { InMemory::new(self.view) })
    }

    /// The matrices, if they are a slice of `Mat4`.
    #[cfg(any_simd)]
    pub(crate) fn as_slice(self) -> Option<&'a [Mat4]> {
        let MatrixView { first, len, .. } = self.in_memory()?.view();
        let is_slice = self.view.columns().is_some() && first.is_aligned() && !first.is_null();
        // SAFETY: they lie back to back, aligned and without padding.
        is_slice.then(|| unsafe { slice::from_raw_parts(first.cast(), len) })
    }

    /// The matrices, made in `room` if they have to be made. Panics if they then do not fit.
    pub(crate) fn resolve(self, room: &'a mut [MaybeUninit<Mat4>]) -> InMemory<'a> {
        let mut view = self.view;
        if let Some(mapper) = &self.mapper {
            (view.first, view.stride) = (room[..view.len].as_mut_ptr().cast(), view.layout.size());
            // SAFETY: the mapper and the view were made together, and no layout is larger than a `Mat4`.
            unsafe { (mapper.fill)(mapper, self.view, view.first.cast()) };
        }
        // SAFETY: the view was as that needs, or has just been filled.
        unsafe { InMemory::new(view) }
    }
}

impl<'a, M: StoredMatrix> From<&'a [M]> for Matrices<'a> {
    #[inline]
    fn from(matrices: &'a [M]) -> Self {
        let view = MatrixView::of(matrices.as_ptr().cast_mut(), size_of::<M>(), matrices.len());
        Self::of(view)
    }
}

from_containers!(impl[M: StoredMatrix] From<&[M]> for Matrices<'a>);
