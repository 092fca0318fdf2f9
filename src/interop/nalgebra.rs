//! Conversions of nalgebra's matrices, for each version of it that has a feature.

use crate::{DMat4, Mat4};

macro_rules! nalgebra {
    ($nalgebra:ident) => {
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
