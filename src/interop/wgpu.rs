//! wgpu's mapped buffers, which lend no slice.

use bytemuck::Pod;

use super::layouts::mapped_cells;
use crate::view::{Cells, Floats, Stored};
use crate::{Batch, Encoding, Error, MatrixLayout, MatrixTarget, VertexLayout, WriteOnly};

/// What `BufferViewMut::slice` gives.
type Mapped<'a> = wgpu_types::WriteOnly<'a, [u8]>;

impl<'a, const N: usize> WriteOnly<'a, N> {
    /// [`interleaved`](Self::interleaved) for a mapped buffer of wgpu.
    ///
    /// # Errors
    ///
    /// If `stride` is smaller than an element, `bytes` is too short, or the size overflows.
    #[inline]
    pub fn interleaved_wgpu(
        bytes: Mapped<'a>,
        offset: usize,
        stride: usize,
        count: usize,
    ) -> Result<Self, Error> {
        Floats::interleaved(mapped_cells(bytes), offset, stride, count).map(Self::of)
    }

    /// [`encoded`](Self::encoded) for a mapped buffer of wgpu.
    ///
    /// # Errors
    ///
    /// If `stride` is smaller than an element, `bytes` is too short, or the size overflows.
    #[inline]
    pub fn encoded_wgpu(
        bytes: Mapped<'a>,
        encoding: Encoding,
        offset: usize,
        stride: usize,
        count: usize,
    ) -> Result<Self, Error> {
        Ok(Self::encoding(
            mapped_cells(bytes).interleaved(offset, stride, encoding.size(N), count)?,
            encoding,
        ))
    }
}

impl<'a> MatrixTarget<'a> {
    /// [`interleaved`](Self::interleaved) for a mapped buffer of wgpu. Keep a
    /// [`hierarchy`](crate::Each::hierarchy) out of those: it reads back what it writes, which is slow there.
    ///
    /// ```
    /// # use matlane::*;
    /// # let mut memory = [0; 96];
    /// # let mut view = wgpu_types::WriteOnly::from_mut(&mut memory[..]);
    /// let models = [Mat4::IDENTITY; 2];
    /// let rows = MatrixTarget::interleaved_wgpu(view.slice(..), MatrixLayout::AffineRows, 0, 48, 2)?;
    /// Kernel::detect().each(&models).convert(rows)?;
    /// # assert_eq!(memory[48..52], 1.0_f32.to_ne_bytes());
    /// # Ok::<(), Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If `stride` is smaller than a matrix, `bytes` is too short, or the size overflows.
    #[inline]
    pub fn interleaved_wgpu(
        bytes: Mapped<'a>,
        layout: MatrixLayout,
        offset: usize,
        stride: usize,
        count: usize,
    ) -> Result<Self, Error> {
        Stored::interleaved(mapped_cells(bytes), layout, offset, stride, count).map(Self)
    }
}

impl Batch<'_> {
    /// [`transform_vertices`](Self::transform_vertices) into a mapped buffer of wgpu.
    ///
    /// # Errors
    ///
    /// If a buffer is not whole vertices, or the [lengths](Batch#errors), in vertices, do not agree.
    #[inline]
    pub fn transform_vertices_wgpu<S: Pod>(
        &self,
        layout: &VertexLayout,
        source: &[S],
        target: Mapped<'_>,
    ) -> Result<(), Error> {
        self.transform_bytes(layout, Cells::read(source), mapped_cells(target))
    }
}

#[cfg(feature = "alloc")]
impl crate::Pose<'_> {
    /// [`vertices`](Self::vertices) into a mapped buffer of wgpu.
    ///
    /// # Errors
    ///
    /// If the skin lacks an attribute of `layout`, or `target` is not as many whole vertices.
    #[inline]
    pub fn vertices_wgpu(&self, layout: &VertexLayout, target: Mapped<'_>) -> Result<(), Error> {
        self.write_bytes(layout, mapped_cells(target))
    }
}
