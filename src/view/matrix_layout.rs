//! The ways in which engines store a matrix.

use crate::Mat4;

/// The columns and rows of a 4x4 that a 2D matrix has.
const XYW: [usize; 3] = [0, 1, 3];

/// Which entries of a matrix are stored, and in what order.
///
/// What a layout does not store is taken from the identity when it is read, and dropped when it is
/// written. Padding is ignored when it is read, and written as zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum MatrixLayout {
    /// Four columns of four floats: [`Mat4`], GLM's `mat4`, DirectXMath's `XMFLOAT4X4`.
    Columns,
    /// Four rows of four floats, with the translation at the ends of the first three.
    Rows,
    /// Four columns of three floats: DirectXMath's `XMFLOAT4X3`, GLM's `mat4x3`.
    AffineColumns,
    /// Four columns of three floats and one of padding: glam's `Affine3A`.
    AffineColumnsPadded,
    /// Three rows of four floats: `XMFLOAT3X4`, the ray-tracing instances of Vulkan and Direct3D 12,
    /// Godot's `MultiMesh` in 3D, Bevy's mesh uniforms.
    AffineRows,
    /// Three columns of three floats: a `Mat3` that turns and scales in 3D. For one that holds a 2D
    /// translation, see [`Homogeneous2dColumns`](Self::Homogeneous2dColumns).
    LinearColumns,
    /// Three columns of three floats and one of padding: a `mat3` in std140, glam's `Mat3A`.
    LinearColumnsPadded,
    /// Three columns of two floats, for x, y and the translation: glam's `Affine2`. z is left as it is.
    Affine2dColumns,
    /// Three columns of three floats, for x, y and the translation: a `Mat3` that is a 2D transform.
    /// Its bottom row is that of the 4x4, and z is left as it is.
    Homogeneous2dColumns,
}

/// Calls the copy of a function that is compiled for a layout, whose number is its first parameter.
macro_rules! specialize {
    ($layout:expr, $function:ident $arguments:tt) => {
        specialize!(@ $layout, $function $arguments, Columns Rows AffineColumns AffineColumnsPadded AffineRows
            LinearColumns LinearColumnsPadded Affine2dColumns Homogeneous2dColumns)
    };
    (@ $layout:expr, $function:ident $arguments:tt, $($name:ident)*) => {
        match $layout {
            $(MatrixLayout::$name => $function::<{ MatrixLayout::$name as u8 }> $arguments,)*
        }
    };
}
pub(crate) use specialize;

impl MatrixLayout {
    /// The bytes in one matrix, padding included.
    ///
    /// ```
    /// assert_eq!(matlane::MatrixLayout::AffineRows.size(), 48);
    /// ```
    #[inline(always)]
    pub const fn size(self) -> usize {
        self.floats() * size_of::<f32>()
    }

    #[inline(always)]
    pub(crate) const fn floats(self) -> usize {
        match self {
            Self::Columns | Self::Rows | Self::AffineColumnsPadded => 16,
            Self::AffineColumns | Self::AffineRows | Self::LinearColumnsPadded => 12,
            Self::LinearColumns | Self::Homogeneous2dColumns => 9,
            Self::Affine2dColumns => 6,
        }
    }

    #[inline(always)]
    pub(crate) const fn is_2d(self) -> bool {
        matches!(self, Self::Affine2dColumns | Self::Homogeneous2dColumns)
    }

    /// A matrix of this layout as the 2D calls take it. Those add a z of 0 times the third column. With
    /// -0 there, that changes no bit, so a 2D matrix gives the bits of a 2D product.
    #[inline]
    pub(crate) const fn for_2d(self, mut matrix: Mat4) -> Mat4 {
        if self.is_2d() {
            matrix.cols[2] = [-0.0, -0.0, 1.0, 0.0];
        }
        matrix
    }

    /// Whether every fourth float is padding, which may be uninitialised.
    #[inline(always)]
    pub(crate) const fn is_padded(self) -> bool {
        matches!(self, Self::AffineColumnsPadded | Self::LinearColumnsPadded)
    }

    #[cfg(any_simd)]
    #[inline(always)]
    pub(crate) const fn has_bottom_row(self) -> bool {
        self.position(0, 3).is_some()
    }

    /// How many floats come before an entry, if it is stored.
    #[cfg(any_simd)]
    #[inline(always)]
    pub(crate) const fn position(self, col: usize, row: usize) -> Option<usize> {
        let (is_stored, position) = match self {
            Self::Columns => (true, 4 * col + row),
            Self::Rows => (true, 4 * row + col),
            Self::AffineColumns => (row < 3, 3 * col + row),
            Self::AffineColumnsPadded => (row < 3, 4 * col + row),
            Self::AffineRows => (row < 3, 4 * row + col),
            Self::LinearColumns => (row < 3 && col < 3, 3 * col + row),
            Self::LinearColumnsPadded => (row < 3 && col < 3, 4 * col + row),
            Self::Affine2dColumns => (row < 2 && col != 2, 2 * (col - col / 3) + row),
            Self::Homogeneous2dColumns => {
                (row != 2 && col != 2, 3 * (col - col / 3) + row - row / 3)
            }
        };
        if is_stored { Some(position) } else { None }
    }

    /// The column and row that a float holds, unless it is padding.
    #[inline(always)]
    pub(crate) const fn entry(self, position: usize) -> Option<[usize; 2]> {
        match self {
            _ if self.is_padded() && position % 4 == 3 => None,
            Self::Rows | Self::AffineRows => Some([position % 4, position / 4]),
            Self::AffineColumns | Self::LinearColumns => Some([position / 3, position % 3]),
            Self::Affine2dColumns => Some([XYW[position / 2], position % 2]),
            Self::Homogeneous2dColumns => Some([XYW[position / 3], XYW[position % 3]]),
            _ => Some([position / 4, position % 4]),
        }
    }

    /// The layout that [`specialize`] passes as a constant.
    #[inline(always)]
    pub(crate) const fn numbered(number: u8) -> Self {
        use MatrixLayout::*;
        let all = [
            Columns,
            Rows,
            AffineColumns,
            AffineColumnsPadded,
            AffineRows,
            LinearColumns,
            LinearColumnsPadded,
            Affine2dColumns,
            Homogeneous2dColumns,
        ];
        assert!(all[number as usize] as u8 == number);
        all[number as usize]
    }
}
