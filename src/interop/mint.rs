//! mint's vectors, points and matrices.

use crate::{Mat4, Matrix, Vector};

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

impl From<mint::ColumnMatrix4<f32>> for Mat4 {
    fn from(matrix: mint::ColumnMatrix4<f32>) -> Self {
        Self { cols: matrix.into() }
    }
}

impl From<mint::RowMatrix4<f32>> for Mat4 {
    fn from(matrix: mint::RowMatrix4<f32>) -> Self {
        mint::ColumnMatrix4::from(matrix).into()
    }
}

impl From<Mat4> for mint::ColumnMatrix4<f32> {
    fn from(matrix: Mat4) -> Self {
        matrix.cols.into()
    }
}

impl From<Mat4> for mint::RowMatrix4<f32> {
    fn from(matrix: Mat4) -> Self {
        matrix.transpose().cols.into()
    }
}

impl mint::IntoMint for Mat4 {
    type MintType = mint::ColumnMatrix4<f32>;
}
