//! Conversions of glam's matrices, for each version of it that has a feature.

use crate::{DMat4, Mat4};

macro_rules! glam {
    ($glam:ident) => {
        impl From<$glam::Mat4> for Mat4 {
            fn from(matrix: $glam::Mat4) -> Self {
                matrix.to_cols_array_2d().into()
            }
        }

        impl From<$glam::Affine3A> for Mat4 {
            fn from(affine: $glam::Affine3A) -> Self {
                $glam::Mat4::from(affine).into()
            }
        }

        impl From<$glam::DMat4> for DMat4 {
            #[inline]
            fn from(matrix: $glam::DMat4) -> Self {
                Self(matrix.to_cols_array_2d())
            }
        }

        impl From<$glam::DAffine3> for DMat4 {
            #[inline]
            fn from(affine: $glam::DAffine3) -> Self {
                $glam::DMat4::from(affine).into()
            }
        }

        impl From<DMat4> for $glam::DMat4 {
            #[inline]
            fn from(matrix: DMat4) -> Self {
                Self::from_cols_array_2d(&matrix.0)
            }
        }

        impl From<Mat4> for $glam::Mat4 {
            fn from(matrix: Mat4) -> Self {
                Self::from_cols_array_2d(&matrix.cols)
            }
        }
    };
}

#[cfg(feature = "glam")]
glam!(glam);
#[cfg(feature = "glam033")]
glam!(glam033);
#[cfg(feature = "glam032")]
glam!(glam032);
#[cfg(feature = "glam030")]
glam!(glam030);
