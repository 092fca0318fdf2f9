//! Other crates' types, each behind the feature of its name.

/// Makes a type a `StoredMatrix`, and a single matrix too unless it is `linear`: a 3x3 may as well be
/// a 2D transform.
///
/// # Safety
///
/// The type must be as `StoredMatrix` asks.
#[allow(unused_macros, reason = "there may be no feature")]
macro_rules! stored {
    (unsafe linear $type:ty: $layout:ident) => {
        // SAFETY: the caller of the macro promises the layout.
        unsafe impl $crate::StoredMatrix for $type {
            const LAYOUT: $crate::MatrixLayout = $crate::MatrixLayout::$layout;
        }
    };
    (unsafe $type:ty: $layout:ident) => {
        stored!(unsafe linear $type: $layout);

        impl $crate::ToMat4 for $type {
            #[inline]
            fn to_mat4(&self) -> $crate::Mat4 {
                $crate::view::to_mat4(self)
            }
        }
    };
}

#[cfg(feature = "approx")]
mod approx;
#[cfg(any(feature = "glam", feature = "glam033", feature = "glam032", feature = "glam030"))]
mod glam;
#[cfg(feature = "mint")]
mod mint;
#[cfg(any(feature = "nalgebra", feature = "nalgebra034"))]
mod nalgebra;
