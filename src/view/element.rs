//! Which types are vectors and matrices in memory.

use core::slice;

use bytemuck::{Pod, Zeroable};

use crate::{Aabb, AsMat4, DMat4, Mat4, MatrixLayout, Outcode};

/// A type whose slices go straight into a call as `N` floats to an element.
///
/// `[f32; N]` is one, and the `glam`, `nalgebra` and `mint` features add those crates' vectors and
/// points. For any other [`Pod`] type, use [`bytemuck::cast_slice`] or
/// [`Source::field`](crate::Source::field).
///
/// # Safety
///
/// The type must consist of `N` consecutive `f32` and accept any bits in them. When `N` is 3, four
/// more bytes may follow, of padding or not, which must accept any bits and get a copy of z.
#[diagnostic::on_unimplemented(
    message = "matlane does not know `{Self}` as a vector of {N} `f32`",
    note = "for a type of glam, nalgebra or mint, turn on the matlane feature for that version of it",
    note = "for any other, pass `bytemuck::cast_slice::<_, [f32; {N}]>(..)`, or a view such as `Source::member`"
)]
pub unsafe trait Vector<const N: usize>: Copy {}

// SAFETY: an array is its elements, back to back.
unsafe impl<const N: usize> Vector<N> for [f32; N] {}
// SAFETY: it is one float.
unsafe impl Vector<1> for f32 {}

/// A [`Vector`] of `f64`, for [`Source::relative`](crate::Source::relative) and the `_f64` calls.
///
/// `[f64; N]` is one, and the `glam`, `nalgebra` and `mint` features add those crates' types.
///
/// # Safety
///
/// The type must consist of `N` consecutive `f64` and nothing else, and accept any bits in them.
#[diagnostic::on_unimplemented(
    message = "matlane does not know `{Self}` as a vector of {N} `f64`",
    note = "for a type of glam, nalgebra or mint, turn on the matlane feature for that version of it",
    note = "for any other, pass `bytemuck::cast_slice::<_, [f64; {N}]>(..)`"
)]
pub unsafe trait DVector<const N: usize>: Copy {}

// SAFETY: an array is its elements, back to back.
unsafe impl<const N: usize> DVector<N> for [f64; N] {}

/// A type that is a [`Mat4`] in memory, so that its slices go straight into a call.
///
/// The `glam`, `nalgebra` and `mint` features add those crates' matrices.
///
/// # Safety
///
/// The type must consist of 16 `f32` in column order, and accept any bits in them.
#[diagnostic::on_unimplemented(
    message = "matlane does not know `{Self}` as a 4x4 matrix of `f32`",
    note = "for a type of glam, nalgebra or mint, turn on the matlane feature for that version of it",
    note = "for matrices in any other layout, such as `Affine3A`, call the method of `kernel.each(matrices)`"
)]
pub unsafe trait Matrix: Copy {}

// SAFETY: it is the layout in question.
unsafe impl Matrix for Mat4 {}
// SAFETY: an array of columns is the only field of `Mat4`.
unsafe impl Matrix for [[f32; 4]; 4] {}

/// A type that is a matrix in one of the [`MatrixLayout`]s, so that its slices convert into
/// [`Matrices`](crate::Matrices) and [`MatrixTarget`](crate::MatrixTarget).
///
/// Every [`Matrix`] is one. The `glam`, `nalgebra` and `mint` features add those crates' affine and
/// 3x3 types. A 3x3 is taken for a 3D matrix: for one that holds a 2D translation, see
/// [`MatrixLayout::Homogeneous2dColumns`].
///
/// # Safety
///
/// The type must start with the floats of `LAYOUT`, and accept any bits in them. Those that the
/// layout calls padding may be uninitialised. Only padding may follow them, up to 64 bytes in all.
#[diagnostic::on_unimplemented(
    message = "matlane does not know how `{Self}` stores a matrix",
    note = "for a type of glam, nalgebra or mint, turn on the matlane feature for that version of it",
    note = "for any other, pass `Matrices::field` with its `MatrixLayout`, or `Matrices::mapped`"
)]
pub unsafe trait StoredMatrix: Copy {
    /// Which entries it stores, and in what order.
    const LAYOUT: MatrixLayout;
}

// SAFETY: that is what `Matrix` promises.
#[diagnostic::do_not_recommend]
unsafe impl<M: Matrix> StoredMatrix for M {
    const LAYOUT: MatrixLayout = MatrixLayout::Columns;
}

/// Makes a type a `StoredMatrix`, and a single matrix too unless it is `linear`: a 3x3 may as well be
/// a 2D transform.
///
/// # Safety
///
/// The type must be as `StoredMatrix` asks.
#[allow(unused_macros, reason = "there may be no feature")]
macro_rules! stored_matrix {
    (unsafe linear $type:ty: $layout:ident) => {
        // SAFETY: the caller of the macro promises the layout.
        unsafe impl $crate::StoredMatrix for $type {
            const LAYOUT: $crate::MatrixLayout = $crate::MatrixLayout::$layout;
        }
    };
    (unsafe $type:ty: $layout:ident) => {
        stored_matrix!(unsafe linear $type: $layout);

        impl $crate::ToMat4 for $type {
            #[inline]
            fn to_mat4(&self) -> $crate::Mat4 {
                $crate::view::to_mat4(self)
            }
        }
    };
}

#[allow(unused_imports, reason = "there may be no feature")]
pub(crate) use stored_matrix;

impl<M: Matrix> AsMat4 for M {
    #[inline]
    fn as_mat4(&self) -> &Mat4 {
        &as_mat4s(slice::from_ref(self))[0]
    }
}

#[inline]
pub(super) fn components<V: Vector<N>, const N: usize>(vector: &V) -> [f32; N] {
    // SAFETY: `Vector` promises that it starts with `N` floats.
    unsafe { core::mem::transmute_copy(vector) }
}

const fn has_layout_of_mat4<M>() -> bool {
    size_of::<M>() == size_of::<Mat4>() && align_of::<M>() >= align_of::<Mat4>()
}

#[inline]
pub(crate) fn as_mat4s<M: Matrix>(matrices: &[M]) -> &[Mat4] {
    const { assert!(has_layout_of_mat4::<M>()) };
    // SAFETY: `Matrix` promises 16 floats, and size and alignment were checked above.
    unsafe { slice::from_raw_parts(matrices.as_ptr().cast(), matrices.len()) }
}

const fn has_layout_of_doubles<V, const N: usize>() -> bool {
    size_of::<V>() == size_of::<[f64; N]>() && align_of::<V>() >= align_of::<f64>()
}

#[inline]
pub(crate) fn as_doubles<V: DVector<N>, const N: usize>(vectors: &[V]) -> &[[f64; N]] {
    const { assert!(has_layout_of_doubles::<V, N>()) };
    // SAFETY: `DVector` promises `N` doubles, and size and alignment were checked above.
    unsafe { slice::from_raw_parts(vectors.as_ptr().cast(), vectors.len()) }
}

#[inline]
pub(crate) fn as_doubles_mut<V: DVector<N>, const N: usize>(vectors: &mut [V]) -> &mut [[f64; N]] {
    const { assert!(has_layout_of_doubles::<V, N>()) };
    // SAFETY: as in `as_doubles`, and `DVector` also promises that any doubles may be written.
    unsafe { slice::from_raw_parts_mut(vectors.as_mut_ptr().cast(), vectors.len()) }
}

// By hand, because deriving these would add a procedural macro to every user's build.
// SAFETY: all zeros are 16 valid floats.
unsafe impl Zeroable for Mat4 {}
// SAFETY: `repr(C)` around floats alone, so no padding and no invalid bits.
unsafe impl Pod for Mat4 {}
// SAFETY: all zeros are 16 valid doubles.
unsafe impl Zeroable for DMat4 {}
// SAFETY: `repr(C)` around doubles alone, so no padding and no invalid bits.
unsafe impl Pod for DMat4 {}
// SAFETY: all zeros are six valid floats.
unsafe impl Zeroable for Aabb {}
// SAFETY: `repr(C)` around floats alone, so no padding and no invalid bits.
unsafe impl Pod for Aabb {}
// SAFETY: zero is the empty set of flags.
unsafe impl Zeroable for Outcode {}
// SAFETY: `bitflags` guarantees that a `repr(transparent)` type is its `u8`, and keeps unknown
// bits.
unsafe impl Pod for Outcode {}
