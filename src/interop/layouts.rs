//! How other crates' types lie in memory. All that matlane takes on trust from them is here.

#![allow(unused_imports, unused_macros, reason = "each part needs its feature")]

use crate::view::{Cells, Write, stored_matrix};
use crate::{DVector, Matrix, Vector};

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
    };
}

#[cfg(feature = "nalgebra")]
nalgebra!(nalgebra);
#[cfg(feature = "nalgebra034")]
nalgebra!(nalgebra034);

#[cfg(feature = "mint")]
const _: () = {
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
};

#[cfg(feature = "wgpu")]
#[inline]
pub(super) fn mapped_cells(mut bytes: wgpu_types::WriteOnly<'_, [u8]>) -> Cells<Write<'_>> {
    // SAFETY: it lends those bytes for writing, and a view writes only initialised ones.
    unsafe { Cells::new(bytes.as_raw_element_ptr().as_ptr(), 1, 1, bytes.len()) }
}
