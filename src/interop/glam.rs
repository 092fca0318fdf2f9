//! glam's vectors and matrices, for each version of it that has a feature.

use crate::view::stored_matrix;
use crate::{DMat4, DVector, Mat4, Matrix, Vector};

macro_rules! glam {
    ($glam:ident with Affine3) => {
        glam!($glam);
        // SAFETY: `repr(C)` with a `Mat3` and then a `Vec3`.
        stored_matrix!(unsafe $glam::Affine3: AffineColumns);
    };
    ($glam:ident) => {
        // SAFETY: `repr(C)` with x and y.
        unsafe impl Vector<2> for $glam::Vec2 {}
        // SAFETY: `repr(C)` with x, y and z.
        unsafe impl Vector<3> for $glam::Vec3 {}
        // SAFETY: x, y, z and four bytes that glam ignores, in a register type or a `repr(C)` struct.
        unsafe impl Vector<3> for $glam::Vec3A {}
        // SAFETY: x, y, z and w, in a register type or a `repr(C)` struct.
        unsafe impl Vector<4> for $glam::Vec4 {}
        // SAFETY: the same layout as `Vec4`.
        unsafe impl Vector<4> for $glam::Quat {}
        // SAFETY: `repr(C)` with four `Vec4` columns.
        unsafe impl Matrix for $glam::Mat4 {}

        // SAFETY: `repr(C)` with x and y.
        unsafe impl DVector<2> for $glam::DVec2 {}
        // SAFETY: `repr(C)` with x, y and z.
        unsafe impl DVector<3> for $glam::DVec3 {}
        // SAFETY: `repr(C)` with x, y, z and w.
        unsafe impl DVector<4> for $glam::DVec4 {}

        // SAFETY: `repr(C)` with three `Vec3` columns.
        stored_matrix!(unsafe linear $glam::Mat3: LinearColumns);
        // SAFETY: `repr(C)` with three `Vec3A` columns.
        stored_matrix!(unsafe linear $glam::Mat3A: LinearColumnsPadded);
        // SAFETY: `repr(C)` with a `Mat2` and then a `Vec2`, and padding if the first is a register.
        stored_matrix!(unsafe $glam::Affine2: Affine2dColumns);
        // SAFETY: `repr(C)` with a `Mat3A` and then a `Vec3A`.
        stored_matrix!(unsafe $glam::Affine3A: AffineColumnsPadded);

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
glam!(glam with Affine3);
#[cfg(feature = "glam033")]
glam!(glam033 with Affine3);
#[cfg(feature = "glam032")]
glam!(glam032 with Affine3);
#[cfg(feature = "glam030")]
glam!(glam030);
