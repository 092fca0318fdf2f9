//! nalgebra's vectors, points and matrices, for each version of it that has a feature.

use crate::view::stored_matrix;
use crate::{DMat4, DVector, Mat4, Matrix, Vector};

macro_rules! nalgebra {
    ($nalgebra:ident) => {
        // SAFETY: `repr(C)` around an array of `N` floats.
        unsafe impl<const N: usize> Vector<N> for $nalgebra::SVector<f32, N> {}
        // SAFETY: `repr(C)` around such a vector.
        unsafe impl<const N: usize> Vector<N> for $nalgebra::Point<f32, N> {}
        // SAFETY: `repr(C)` around a vector of i, j, k and w.
        unsafe impl Vector<4> for $nalgebra::Quaternion<f32> {}
        // SAFETY: `repr(transparent)` around a quaternion. Memory safety does not rest on its length, which
        // `new_unchecked` lets safe code choose.
        unsafe impl Vector<4> for $nalgebra::UnitQuaternion<f32> {}
        // SAFETY: `repr(C)` around an array of four columns.
        unsafe impl Matrix for $nalgebra::Matrix4<f32> {}

        // SAFETY: `repr(C)` around an array of `N` doubles.
        unsafe impl<const N: usize> DVector<N> for $nalgebra::SVector<f64, N> {}
        // SAFETY: `repr(C)` around such a vector.
        unsafe impl<const N: usize> DVector<N> for $nalgebra::Point<f64, N> {}

        // SAFETY: `repr(C)` around an array of four columns of three.
        stored_matrix!(unsafe $nalgebra::Matrix3x4<f32>: AffineColumns);
        // SAFETY: `repr(C)` around an array of three columns of two.
        stored_matrix!(unsafe $nalgebra::Matrix2x3<f32>: Affine2dColumns);
        // SAFETY: `repr(C)` around an array of three columns of three.
        stored_matrix!(unsafe linear $nalgebra::Matrix3<f32>: LinearColumns);

        impl From<$nalgebra::Matrix4<f32>> for Mat4 {
            fn from(matrix: $nalgebra::Matrix4<f32>) -> Self {
                Self { cols: matrix.into() }
            }
        }

        impl From<Mat4> for $nalgebra::Matrix4<f32> {
            fn from(matrix: Mat4) -> Self {
                matrix.cols.into()
            }
        }

        impl From<$nalgebra::Matrix4<f64>> for DMat4 {
            #[inline]
            fn from(matrix: $nalgebra::Matrix4<f64>) -> Self {
                Self(matrix.into())
            }
        }

        impl From<DMat4> for $nalgebra::Matrix4<f64> {
            #[inline]
            fn from(matrix: DMat4) -> Self {
                matrix.0.into()
            }
        }
    };
}

#[cfg(feature = "nalgebra")]
nalgebra!(nalgebra);
#[cfg(feature = "nalgebra034")]
nalgebra!(nalgebra034);
