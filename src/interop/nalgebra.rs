//! nalgebra's vectors, points and matrices.

use nalgebra::{Matrix3, Matrix3x4, Matrix4, Point, Quaternion, SVector, UnitQuaternion};

use crate::{DMat4, DVector, Mat4, Matrix, MatrixLayout, StoredMatrix, Vector};

// SAFETY: `repr(C)` around an array of `N` floats.
unsafe impl<const N: usize> Vector<N> for SVector<f32, N> {}
// SAFETY: `repr(C)` around such a vector.
unsafe impl<const N: usize> Vector<N> for Point<f32, N> {}
// SAFETY: `repr(C)` around a vector of i, j, k and w.
unsafe impl Vector<4> for Quaternion<f32> {}
// SAFETY: `repr(transparent)` around a quaternion. Memory safety does not rest on its length, which
// `new_unchecked` lets safe code choose.
unsafe impl Vector<4> for UnitQuaternion<f32> {}
// SAFETY: `repr(C)` around an array of four columns.
unsafe impl Matrix for Matrix4<f32> {}

// SAFETY: `repr(C)` around an array of `N` doubles.
unsafe impl<const N: usize> DVector<N> for SVector<f64, N> {}
// SAFETY: `repr(C)` around such a vector.
unsafe impl<const N: usize> DVector<N> for Point<f64, N> {}

// SAFETY: `repr(C)` around an array of four columns of three.
unsafe impl StoredMatrix for Matrix3x4<f32> {
    const LAYOUT: MatrixLayout = MatrixLayout::AffineColumns;
}
// SAFETY: `repr(C)` around an array of three columns of three.
unsafe impl StoredMatrix for Matrix3<f32> {
    const LAYOUT: MatrixLayout = MatrixLayout::LinearColumns;
}

impl From<Matrix4<f32>> for Mat4 {
    fn from(matrix: Matrix4<f32>) -> Self {
        Self { cols: matrix.into() }
    }
}

impl From<Mat4> for Matrix4<f32> {
    fn from(matrix: Mat4) -> Self {
        matrix.cols.into()
    }
}

impl From<Matrix4<f64>> for DMat4 {
    #[inline]
    fn from(matrix: Matrix4<f64>) -> Self {
        Self(matrix.into())
    }
}

impl From<DMat4> for Matrix4<f64> {
    #[inline]
    fn from(matrix: DMat4) -> Self {
        matrix.0.into()
    }
}
