//! What a call takes as its single matrix.

use core::ops::Deref;

use super::Mat4;

/// What a call takes as its single matrix: any [`Matrix`](crate::Matrix), and the affine types of the
/// `glam`, `nalgebra` and `mint` features, such as `Affine3A`, `Affine3` and `Affine2`.
///
/// ```
/// use matlane::{Kernel, Mat4, ToMat4};
///
/// struct Offset([f32; 3]);
///
/// impl ToMat4 for Offset {
///     fn to_mat4(&self) -> Mat4 {
///         Mat4::from_translation(self.0)
///     }
/// }
///
/// let mut points = [[1.0; 3]];
/// Kernel::detect().transform_points_in_place(&Offset([1.0, 2.0, 3.0]), &mut points);
/// assert_eq!(points, [[2.0, 3.0, 4.0]]);
/// ```
#[diagnostic::on_unimplemented(
    message = "matlane does not know `{Self}` as a matrix",
    note = "for a type of glam, nalgebra or mint, turn on the matlane feature for that version of it",
    note = "for any other, pass `&matlane::Mat4::from_cols_array(..)`, or implement `ToMat4`"
)]
pub trait ToMat4 {
    /// The matrix, with all its entries.
    fn to_mat4(&self) -> Mat4;

    /// The same without a copy, where the type is one in memory.
    #[doc(hidden)]
    #[inline]
    fn lend_mat4(&self) -> impl Deref<Target = Mat4> {
        Made(self.to_mat4())
    }
}

struct Made(Mat4);

impl Deref for Made {
    type Target = Mat4;

    #[inline]
    fn deref(&self) -> &Mat4 {
        &self.0
    }
}

/// A [`ToMat4`] that needs no copy: any [`Matrix`](crate::Matrix), or a reference to a [`Mat4`].
pub trait AsMat4 {
    /// The matrix, where it lies.
    fn as_mat4(&self) -> &Mat4;
}

impl AsMat4 for &Mat4 {
    #[inline]
    fn as_mat4(&self) -> &Mat4 {
        self
    }
}

#[diagnostic::do_not_recommend]
impl<M: AsMat4> ToMat4 for M {
    #[inline]
    fn to_mat4(&self) -> Mat4 {
        *self.as_mat4()
    }

    #[inline]
    fn lend_mat4(&self) -> impl Deref<Target = Mat4> {
        self.as_mat4()
    }
}
