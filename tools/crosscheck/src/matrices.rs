//! Matrices in any layout and [`Shape`].

use bytemuck::cast_slice_mut;
use matlane::{Mat4, Matrices, MatricesMut, MatrixLayout, MatrixTarget};

use crate::memory::{MARKER, Memory};
use crate::{Layout, Shape};

/// Every layout, with the entry in each of its floats as its index in a `Mat4`, or `PAD`. This is
/// written out, to check what the library works out.
pub const MATRIX_LAYOUTS: [(MatrixLayout, &[usize]); 9] = [
    (MatrixLayout::Columns, &[0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15]),
    (MatrixLayout::Rows, &[0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15]),
    (MatrixLayout::AffineColumns, &[0, 1, 2, 4, 5, 6, 8, 9, 10, 12, 13, 14]),
    (
        MatrixLayout::AffineColumnsPadded,
        &[0, 1, 2, PAD, 4, 5, 6, PAD, 8, 9, 10, PAD, 12, 13, 14, PAD],
    ),
    (MatrixLayout::AffineRows, &[0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14]),
    (MatrixLayout::LinearColumns, &[0, 1, 2, 4, 5, 6, 8, 9, 10]),
    (MatrixLayout::LinearColumnsPadded, &[0, 1, 2, PAD, 4, 5, 6, PAD, 8, 9, 10, PAD]),
    (MatrixLayout::Affine2dColumns, &[0, 1, 4, 5, 12, 13]),
    (MatrixLayout::Homogeneous2dColumns, &[0, 1, 3, 4, 5, 7, 12, 13, 15]),
];

/// How many of those come before the 2D ones.
pub(crate) const LAYOUTS_3D: usize = 7;

const PAD: usize = 16;

pub(crate) struct MatrixBuffer {
    layout: MatrixLayout,
    entries: &'static [usize],
    len: usize,
    stride: usize,
    memory: Memory,
    /// Matrices cannot be planar, so that shape stands for a mapped view of these.
    objects: Option<Vec<Mat4>>,
    /// If the shape is indexed: the bytes from the last matrix to the first, and indices that undo that.
    backwards: Option<(Vec<u8>, Vec<u32>)>,
}

impl MatrixBuffer {
    pub(crate) fn new(layout: usize, Shape(shape, placement): Shape, len: usize) -> Self {
        let (is_3d, (layout, entries)) = (layout < LAYOUTS_3D, MATRIX_LAYOUTS[layout]);
        let (alignment, gap) = match shape {
            Layout::Packed | Layout::Planar | Layout::Indexed => (4, 0),
            Layout::Padded => (4, 16),
            Layout::Interleaved(gap) => (1, usize::from(gap)),
        };
        let stride = 4 * entries.len() + gap;
        let memory = Memory::new((len * stride).saturating_sub(gap), alignment, placement);
        let objects = (is_3d && matches!(shape, Layout::Planar)).then(Vec::new);
        let backwards =
            matches!(shape, Layout::Indexed).then(|| (Vec::new(), (0..len as u32).rev().collect()));
        Self { layout, entries, len, stride, memory, objects, backwards }
    }

    /// Stores the matrices, with NaN as their padding.
    pub(crate) fn fill(&mut self, matrices: &[Mat4]) {
        for (matrix, bytes) in matrices.iter().zip(self.memory.bytes().chunks_mut(self.stride)) {
            let (floats, mut kept) = (matrix.to_cols_array(), Mat4::IDENTITY.to_cols_array());
            for (&entry, bytes) in self.entries.iter().zip(bytes.as_chunks_mut().0) {
                *bytes = floats.get(entry).unwrap_or(&f32::NAN).to_ne_bytes();
                if entry != PAD {
                    kept[entry] = floats[entry];
                }
            }
            if let Some(objects) = &mut self.objects {
                objects.push(Mat4::from_cols_array(&kept));
            }
        }
        if let Some((bytes, _)) = &mut self.backwards {
            bytes.extend(self.memory.bytes().rchunks(self.stride).flatten());
        }
    }

    /// Takes every float, and says whether every other byte still holds its marker.
    pub(crate) fn drain(mut self, mut visit: impl FnMut(f32)) -> bool {
        for bytes in self.memory.bytes().chunks_mut(self.stride) {
            for float in cast_slice_mut::<_, [u8; 4]>(&mut bytes[..4 * self.entries.len()]) {
                visit(f32::from_ne_bytes(*float));
                float.fill(MARKER);
            }
        }
        self.memory.holds_only_markers()
    }

    pub(crate) fn source(&mut self) -> Matrices<'_> {
        let view = |bytes| {
            Matrices::interleaved(bytes, self.layout, 0, self.stride, self.len).expect("it fits")
        };
        match (&self.objects, &self.backwards) {
            (Some(objects), _) => Matrices::mapped(objects, &Mat4::clone),
            (_, Some((bytes, indices))) => view(bytes).indexed(indices).expect("indices in range"),
            _ => view(self.memory.bytes()),
        }
    }

    pub(crate) fn in_place(&mut self) -> MatricesMut<'_> {
        MatricesMut::interleaved(self.memory.bytes(), self.layout, 0, self.stride, self.len)
            .expect("it fits")
    }

    pub(crate) fn target(&mut self) -> MatrixTarget<'_> {
        MatrixTarget::interleaved(self.memory.bytes(), self.layout, 0, self.stride, self.len)
            .expect("it fits")
    }
}
