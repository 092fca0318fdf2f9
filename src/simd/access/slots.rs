//! Matrices in any layout, and how one moves between that and four columns.

use wide::f32x4;

use super::{Input, Output, Side};
use crate::buffer::InMemory;
use crate::buffer::matrix_layout::specialize;
use crate::buffer::matrix_view::MatrixView;
use crate::simd::isa::memory::{read, read_xyz, write};
use crate::{Mat4, MatrixLayout, MatrixTarget};

#[derive(Clone, Copy)]
pub(crate) struct Slots {
    pub(super) first: *mut f32,
    pub(super) stride: usize,
    pub(super) layout: MatrixLayout,
}

impl<'a> Input<'a, Slots> {
    #[inline(always)]
    pub(crate) fn matrices(matrices: InMemory<'a>) -> Self {
        // SAFETY: they are readable.
        unsafe { Self::new(Slots::of(matrices.view()), matrices.len()) }
    }
}

impl<'a> Output<'a, Slots> {
    #[inline(always)]
    pub(crate) fn matrices(target: MatrixTarget<'a>) -> Self {
        // SAFETY: they are writable.
        unsafe { Self::new(Slots::of(target.view()), target.len()) }
    }
}

impl<const WRITABLE: bool> Side<'_, Slots, WRITABLE> {
    /// The same side with its layout as a constant, if that is its layout.
    #[inline(always)]
    pub(crate) fn known(self, layout: MatrixLayout) -> Option<Self> {
        (self.accessor.layout == layout).then_some(self.with(Slots { layout, ..self.accessor }))
    }
}

impl Slots {
    #[inline(always)]
    pub(super) fn of(MatrixView { first, stride, layout, .. }: MatrixView) -> Self {
        Self { first, stride, layout }
    }

    #[inline(always)]
    pub(super) fn packed(first: *mut Mat4) -> Self {
        Self { first: first.cast(), stride: size_of::<Mat4>(), layout: MatrixLayout::Columns }
    }

    #[inline(always)]
    pub(super) fn address(self, index: usize) -> *mut f32 {
        self.first.wrapping_byte_add(index * self.stride)
    }

    /// # Safety
    ///
    /// The matrix must be readable, and its entries initialised.
    #[inline(always)]
    pub(super) unsafe fn read(self, index: usize) -> [f32x4; 4] {
        // SAFETY: the caller's promise is the same.
        unsafe { specialize!(self.layout, read_columns(self.address(index))) }
    }

    /// # Safety
    ///
    /// The matrix must be writable.
    #[inline(always)]
    pub(super) unsafe fn write(self, index: usize, columns: [f32x4; 4]) {
        // SAFETY: the caller's promise is the same.
        unsafe { specialize!(self.layout, write_columns(self.address(index), columns)) }
    }
}

/// Where a quad of a matrix starts. The last of nine floats overlaps the one before.
#[inline(always)]
fn start(layout: MatrixLayout, quad: usize) -> usize {
    (4 * quad).min(layout.floats() - 4)
}

// These two are not `inline(always)`, so the compiler boils each down before it copies it.

/// # Safety
///
/// As for [`Slots::read`].
#[inline]
unsafe fn read_columns<const LAYOUT: u8>(matrix: *const f32) -> [f32x4; 4] {
    let layout = const { MatrixLayout::numbered(LAYOUT) };
    let quads: [[f32; 4]; 4] = each!(|quad| {
        let from = matrix.wrapping_add(start(layout, quad));
        // SAFETY: every quad lies within the matrix, and padding is never taken for a number.
        unsafe { if layout.is_padded() { read_xyz::<0>(from) } else { read(from) } }.to_array()
    });
    each!(|col| f32x4::from_array(each!(|row| match layout.position(col, row) {
        Some(position) => quads[position / 4][position - start(layout, position / 4)],
        None => Mat4::IDENTITY.cols[col][row],
    })))
}

/// # Safety
///
/// As for [`Slots::write`].
#[inline]
unsafe fn write_columns<const LAYOUT: u8>(matrix: *mut f32, columns: [f32x4; 4]) {
    let layout = const { MatrixLayout::numbered(LAYOUT) };
    let columns = columns.map(f32x4::to_array);
    for quad in 0..layout.floats().div_ceil(4) {
        let mut floats = [0.0; 4];
        for (position, float) in (start(layout, quad)..).zip(&mut floats) {
            *float = layout.entry(position).map_or(0.0, |[col, row]| columns[col][row]);
        }
        // SAFETY: every quad lies within the matrix.
        unsafe { write(matrix.add(start(layout, quad)), f32x4::from_array(floats)) }
    }
}
