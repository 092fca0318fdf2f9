//! Matrices where they lie, which is how a back end gets them.

use core::marker::PhantomData;
use core::mem::MaybeUninit;

use super::{
    Cells, Floats, Indices, Layout, MatrixLayout, MatrixTarget, Pass, Read, ReadWrite,
    StoredMatrix, Write, member, specialize,
};
use crate::run::{Room, Split};
use crate::{Error, Mat4};

/// `len` matrices, `stride` bytes apart, which are borrowed as `B` says. It follows the rules of
/// [`Cells`], except that padding may be uninitialised, and that the bytes between matrices are not
/// borrowed. A matrix that has been written can be read back.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stored<B> {
    first: *mut f32,
    stride: usize,
    len: usize,
    layout: MatrixLayout,
    borrow: PhantomData<B>,
}

pub(crate) type InMemory<'a> = Stored<Read<'a>>;

// SAFETY: it reaches its floats as the borrow `B` would.
unsafe impl<B: Send> Send for Stored<B> {}
// SAFETY: it only reads.
unsafe impl Sync for InMemory<'_> {}

impl<B> Stored<B> {
    /// # Safety
    ///
    /// The matrices must be borrowed as `B` says, and lie apart unless they are only read.
    #[inline]
    pub(super) unsafe fn from_parts(
        first: *mut f32,
        layout: MatrixLayout,
        stride: usize,
        len: usize,
    ) -> Self {
        Self { first, stride, len, layout, borrow: PhantomData }
    }

    /// # Safety
    ///
    /// As for [`from_parts`](Self::from_parts).
    #[inline]
    pub(super) unsafe fn from_typed<M: StoredMatrix>(
        first: *const M,
        stride: usize,
        len: usize,
    ) -> Self {
        const { assert!(M::LAYOUT.size() <= size_of::<M>() && size_of::<M>() <= size_of::<Mat4>()) };
        // SAFETY: `StoredMatrix` promises the layout, and the caller the rest.
        unsafe { Self::from_parts(first.cast_mut().cast(), M::LAYOUT, stride, len) }
    }

    #[inline]
    pub(crate) fn interleaved(
        bytes: Cells<B>,
        layout: MatrixLayout,
        offset: usize,
        stride: usize,
        count: usize,
    ) -> Result<Self, Error> {
        Self::field(bytes.interleaved(offset, stride, layout.size(), count)?, layout, 0)
    }

    #[inline]
    pub(super) fn field(
        objects: Cells<B>,
        layout: MatrixLayout,
        offset: usize,
    ) -> Result<Self, Error> {
        let cells = objects.field(offset, layout.size())?;
        // SAFETY: each cell is as large as a matrix.
        Ok(unsafe {
            Self::from_parts(cells.address(0).cast(), layout, cells.stride(), cells.len())
        })
    }

    #[inline(always)]
    pub(crate) fn address(&self, index: usize) -> *mut f32 {
        self.first.wrapping_byte_add(index.wrapping_mul(self.stride))
    }

    #[inline(always)]
    pub(crate) fn stride(&self) -> usize {
        self.stride
    }

    #[inline(always)]
    pub(crate) fn len(&self) -> usize {
        self.len
    }

    #[inline(always)]
    pub(crate) fn layout(&self) -> MatrixLayout {
        self.layout
    }

    /// All their columns, if those lie back to back.
    #[inline]
    pub(crate) fn columns(self) -> Option<Floats<B, 4>> {
        let is_packed = self.layout == MatrixLayout::Columns && self.stride == size_of::<Mat4>();
        let columns = Layout::Packed(self.first, size_of::<[f32; 4]>());
        // SAFETY: the columns are the matrices, and have neither padding nor gaps.
        is_packed.then(|| unsafe { Floats::from_layout(columns, 4 * self.len) })
    }
}

impl<'a> InMemory<'a> {
    #[inline]
    pub(crate) fn of_slice<M: StoredMatrix>(matrices: &'a [M]) -> Self {
        // SAFETY: a slice is readable.
        unsafe { Self::from_typed(matrices.as_ptr(), size_of::<M>(), matrices.len()) }
    }

    #[inline]
    pub(super) fn repeat<M: StoredMatrix>(matrix: &'a M, len: usize) -> Self {
        // SAFETY: every one of them is that matrix, which is readable.
        unsafe { Self::from_typed(matrix, 0, len) }
    }

    /// A packed copy of the matrices that `indices` name. Panics if one is past the end.
    pub(super) fn gather<'r>(self, indices: &Indices<'_>, room: &mut Room<'r>) -> InMemory<'r> {
        /// # Safety
        ///
        /// `all` must be of this layout, and a matrix for each index writable at `to`.
        unsafe fn copy<const LAYOUT: u8>(all: InMemory<'_>, indices: &Indices<'_>, to: *mut f32) {
            let floats = const { MatrixLayout::numbered(LAYOUT).floats() };
            indices.for_each(|place, index| {
                assert!(index < all.len);
                // SAFETY: the matrix exists, and the caller promises its place.
                unsafe {
                    let to = to.add(place * floats).cast::<u8>();
                    to.copy_from_nonoverlapping(
                        all.address(index).cast(),
                        floats * size_of::<f32>(),
                    )
                }
            });
        }
        let (layout, len) = (self.layout, indices.len());
        let first = room.take::<f32>(len * layout.floats()).as_mut_ptr().cast();
        // SAFETY: the room holds them all, is borrowed for `'r`, and is filled here.
        unsafe {
            specialize!(layout, copy(self, indices, first));
            Stored::from_parts(first, layout, layout.size(), len)
        }
    }

    #[inline]
    pub(super) fn member<T, M: StoredMatrix>(
        objects: &'a [T],
        select: impl Fn(&T) -> &M,
    ) -> Result<Self, Error> {
        let first = member::first(objects, select)?;
        // SAFETY: each object has lent such a field.
        Ok(unsafe { Self::from_typed(first, size_of::<T>(), objects.len()) })
    }

    /// The matrices, if they are a slice of `Mat4`. No operation that asks for this works in place.
    #[cfg(feature = "alloc")]
    pub(super) fn as_slice(self) -> Option<&'a [Mat4]> {
        let is_slice = self.columns().is_some() && self.first.is_aligned() && !self.first.is_null();
        // SAFETY: they lie back to back, aligned and without padding.
        is_slice.then(|| unsafe { core::slice::from_raw_parts(self.first.cast(), self.len) })
    }

    /// Panics past the end.
    #[inline]
    pub(crate) fn at(&self, index: usize) -> Mat4 {
        /// # Safety
        ///
        /// A matrix of this layout must be readable at `from`, and its entries initialised.
        #[inline]
        unsafe fn read<const LAYOUT: u8>(from: *const f32) -> Mat4 {
            let layout = const { MatrixLayout::numbered(LAYOUT) };
            let mut matrix = Mat4::IDENTITY;
            for position in 0..layout.floats() {
                if let Some([col, row]) = layout.entry(position) {
                    // SAFETY: the caller promises each entry.
                    matrix.cols[col][row] = unsafe { from.add(position).read_unaligned() };
                }
            }
            matrix
        }
        assert!(index < self.len);
        // SAFETY: the matrix exists, so it is readable.
        unsafe { specialize!(self.layout, read(self.address(index))) }
    }
}

impl<'a> Stored<Write<'a>> {
    #[inline]
    pub(super) fn of_uninit<M: StoredMatrix>(matrices: &'a mut [MaybeUninit<M>]) -> Self {
        // SAFETY: a mutable slice is writable.
        unsafe {
            Self::from_typed(matrices.as_mut_ptr().cast::<M>(), size_of::<M>(), matrices.len())
        }
    }

    /// Another view of the same matrices.
    #[inline]
    pub(crate) fn lend(&self) -> Stored<Write<'_>> {
        Stored { borrow: PhantomData, ..*self }
    }

    /// Panics past the end.
    pub(crate) fn set(&self, index: usize, matrix: &Mat4) {
        /// # Safety
        ///
        /// A matrix of this layout must be writable at `to`.
        unsafe fn write<const LAYOUT: u8>(to: *mut f32, matrix: &Mat4) {
            let layout = const { MatrixLayout::numbered(LAYOUT) };
            for position in 0..layout.floats() {
                let float = layout.entry(position).map_or(0.0, |[col, row]| matrix.cols[col][row]);
                // SAFETY: the caller promises each float.
                unsafe { to.add(position).write_unaligned(float) };
            }
        }
        assert!(index < self.len);
        // SAFETY: the matrix exists, so it is writable.
        unsafe { specialize!(self.layout, write(self.address(index), matrix)) }
    }
}

impl<'a> Stored<ReadWrite<'a>> {
    #[inline]
    pub(super) fn of_slice_mut<M: StoredMatrix>(matrices: &'a mut [M]) -> Self {
        // SAFETY: a mutable slice is readable and writable.
        unsafe { Self::from_typed(matrices.as_mut_ptr(), size_of::<M>(), matrices.len()) }
    }

    #[inline]
    pub(super) fn member_mut<T, M: StoredMatrix>(
        objects: &'a mut [T],
        select: impl Fn(&mut T) -> &mut M,
    ) -> Result<Self, Error> {
        let (len, first) = (objects.len(), member::first_mut(objects, select)?);
        // SAFETY: each object has lent such a field.
        Ok(unsafe { Self::from_typed(first, size_of::<T>(), len) })
    }

    /// Another view of the same matrices.
    #[inline]
    pub(crate) fn lend(&self) -> Stored<ReadWrite<'_>> {
        Stored { borrow: PhantomData, ..*self }
    }

    /// The same matrices as an input and as an output.
    #[inline]
    pub(super) fn in_place(self) -> Pass<InMemory<'a>, Stored<Write<'a>>> {
        let Self { first, stride, len, layout, .. } = self;
        let source = Stored { first, stride, len, layout, borrow: PhantomData };
        Pass { source, target: Stored { first, stride, len, layout, borrow: PhantomData } }
    }
}

/// One matrix of any layout, with the bits that the 2D calls want.
#[cfg_attr(not(feature = "glam"), allow(dead_code, reason = "only other crates' types need it"))]
#[inline]
pub(crate) fn to_mat4<M: StoredMatrix>(matrix: &M) -> Mat4 {
    M::LAYOUT.for_2d(Stored::repeat(matrix, 1).at(0))
}

impl<B: Send> Split for Stored<B> {
    #[inline]
    fn split_at(self, mid: usize) -> (Self, Self) {
        assert!(mid <= self.len);
        (Self { len: mid, ..self }, Self { first: self.address(mid), len: self.len - mid, ..self })
    }
}

/// A target that is filled from the front, and of which the part that is done can be read.
#[derive(Debug)]
pub(crate) struct Filling<'a> {
    target: Stored<Write<'a>>,
    /// How many matrices are initialised.
    done: usize,
}

impl<'a> Filling<'a> {
    #[inline]
    pub(crate) fn new(MatrixTarget(target): MatrixTarget<'a>) -> Self {
        Self { target, done: 0 }
    }

    pub(crate) fn done(&self) -> InMemory<'_> {
        let Stored { first, layout, stride, .. } = self.target;
        // SAFETY: that many have been written.
        unsafe { Stored::from_parts(first, layout, stride, self.done) }
    }

    /// Panics if it is full.
    pub(crate) fn push(&mut self, matrix: &Mat4) {
        self.target.set(self.done, matrix);
        self.done += 1;
    }

    /// Counts `len` more matrices as done, and gives them. Panics if there are not that many.
    ///
    /// # Safety
    ///
    /// They must be written before it is used again.
    #[inline]
    pub(crate) unsafe fn advance(&mut self, len: usize) -> MatrixTarget<'_> {
        self.done += len;
        MatrixTarget(self.target.lend().part(self.done - len..self.done))
    }
}
