//! Validated views of the caller's memory.

pub(crate) mod cells;
pub(crate) mod coded;
mod element;
mod elements;
mod encoding;
mod extent;
mod floats;
mod formats;
mod indices;
mod influences;
mod matrices;
pub(crate) mod matrix_layout;
mod matrix_target;
pub(crate) mod matrix_view;
mod member;
mod pass;
#[cfg_attr(not(feature = "alloc"), allow(dead_code))]
pub(crate) mod rig;
pub(crate) mod segments;
mod source;
pub(crate) mod split;
mod target;
#[cfg_attr(not(feature = "alloc"), allow(dead_code))]
pub(crate) mod troop;
pub(crate) mod vertex_layout;
mod vertex_pass;
pub(crate) mod view;
mod write_only;

pub use element::{DVector, Matrix, StoredMatrix, Vector};
pub(crate) use element::{as_doubles, as_doubles_mut, as_mat4s, as_mat4s_mut};
pub(crate) use elements::Scratch;
pub use encoding::Encoding;
pub(crate) use floats::{Readable, Writable};
pub(crate) use indices::List;
pub use indices::VertexIndex;
pub(crate) use influences::Weighted;
pub use influences::{Influences, InfluencesIter, Joints};
pub use matrices::Matrices;
pub use matrix_layout::MatrixLayout;
pub(crate) use matrix_target::Growing;
pub use matrix_target::MatrixTarget;
pub(crate) use matrix_view::InMemory;
pub(crate) use pass::{Items, Pair, Pass};
pub(crate) use segments::{Fan, Segments};
pub use source::Source;
pub use target::Target;
pub use vertex_layout::VertexLayout;
pub(crate) use vertex_pass::VertexPass;
pub(crate) use write_only::Sink;
pub use write_only::WriteOnly;

/// Extends a conversion from a slice to the containers that hold one.
macro_rules! from_containers {
    (impl[$($generics:tt)*] From<& $($mut:ident)? [$item:ty]> for $view:ty) => {
        impl<'a, const LEN: usize, $($generics)*> From<&'a $($mut)? [$item; LEN]> for $view {
            #[inline]
            fn from(array: &'a $($mut)? [$item; LEN]) -> Self {
                Self::from(&$($mut)? array[..])
            }
        }

        #[cfg(feature = "alloc")]
        impl<'a, $($generics)*> From<&'a $($mut)? alloc::vec::Vec<$item>> for $view {
            #[inline]
            fn from(vec: &'a $($mut)? alloc::vec::Vec<$item>) -> Self {
                Self::from(&$($mut)? vec[..])
            }
        }

        #[cfg(feature = "alloc")]
        impl<'a, $($generics)*> From<&'a $($mut)? alloc::boxed::Box<[$item]>> for $view {
            #[inline]
            fn from(boxed: &'a $($mut)? alloc::boxed::Box<[$item]>) -> Self {
                Self::from(&$($mut)? boxed[..])
            }
        }
    };
}
use from_containers;
