//! mint's vectors, points and matrices.

use crate::view::stored_matrix;
use crate::{DMat4, DVector, Mat4, Matrix, Vector};

// SAFETY: `repr(C)` with x and y.
unsafe impl Vector<2> for mint::Vector2<f32> {}
// SAFETY: `repr(C)` with x and y.
unsafe impl Vector<2> for mint::Point2<f32> {}
// SAFETY: `repr(C)` with x, y and z.
unsafe impl Vector<3> for mint::Vector3<f32> {}
// SAFETY: `repr(C)` with x, y and z.
unsafe impl Vector<3> for mint::Point3<f32> {}
// SAFETY: `repr(C)` with x, y, z and w.
unsafe impl Vector<4> for mint::Vector4<f32> {}
// SAFETY: `repr(C)` with a `Vector3` and then the scalar part.
unsafe impl Vector<4> for mint::Quaternion<f32> {}
// SAFETY: `repr(C)` with four `Vector4` columns.
unsafe impl Matrix for mint::ColumnMatrix4<f32> {}

// SAFETY: `repr(C)` with x and y.
unsafe impl DVector<2> for mint::Vector2<f64> {}
// SAFETY: `repr(C)` with x and y.
unsafe impl DVector<2> for mint::Point2<f64> {}
// SAFETY: `repr(C)` with x, y and z.
unsafe impl DVector<3> for mint::Vector3<f64> {}
// SAFETY: `repr(C)` with x, y and z.
unsafe impl DVector<3> for mint::Point3<f64> {}
// SAFETY: `repr(C)` with x, y, z and w.
unsafe impl DVector<4> for mint::Vector4<f64> {}

// SAFETY: `repr(C)` with four `Vector4` rows.
stored_matrix!(unsafe mint::RowMatrix4<f32>: Rows);
// SAFETY: `repr(C)` with three `Vector4` rows.
stored_matrix!(unsafe mint::RowMatrix3x4<f32>: AffineRows);
// SAFETY: `repr(C)` with four `Vector3` columns.
stored_matrix!(unsafe mint::ColumnMatrix3x4<f32>: AffineColumns);
// SAFETY: `repr(C)` with three `Vector2` columns.
stored_matrix!(unsafe mint::ColumnMatrix2x3<f32>: Affine2dColumns);
// SAFETY: `repr(C)` with three `Vector3` columns.
stored_matrix!(unsafe linear mint::ColumnMatrix3<f32>: LinearColumns);

macro_rules! conversions {
    ($matrix:ident, $float:ident) => {
        impl From<mint::ColumnMatrix4<$float>> for $matrix {
            #[inline]
            fn from(matrix: mint::ColumnMatrix4<$float>) -> Self {
                <[[$float; 4]; 4]>::from(matrix).into()
            }
        }

        impl From<mint::RowMatrix4<$float>> for $matrix {
            #[inline]
            fn from(matrix: mint::RowMatrix4<$float>) -> Self {
                mint::ColumnMatrix4::from(matrix).into()
            }
        }

        impl From<$matrix> for mint::ColumnMatrix4<$float> {
            #[inline]
            fn from(matrix: $matrix) -> Self {
                <[[$float; 4]; 4]>::from(matrix).into()
            }
        }

        impl From<$matrix> for mint::RowMatrix4<$float> {
            #[inline]
            fn from(matrix: $matrix) -> Self {
                mint::ColumnMatrix4::from(matrix).into()
            }
        }

        impl mint::IntoMint for $matrix {
            type MintType = mint::ColumnMatrix4<$float>;
        }
    };
}

conversions!(Mat4, f32);
conversions!(DMat4, f64);
