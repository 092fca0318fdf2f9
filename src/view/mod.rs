//! The caller's memory: vertices, matrices and encodings. Nothing here knows any operation.
//!
//! A public view ([`Source`], [`WriteOnly`], [`Matrices`] and the others) holds what the caller gave.
//! A back end gets plain [`Floats`] and [`Stored`] matrices. Those and [`Cells`] are the only types
//! that touch the memory, and holding one proves that it is borrowed.

#[allow(unsafe_code)]
mod cells;
mod coded;
#[allow(unsafe_code)]
mod element;
mod encoding;
#[allow(unsafe_code)]
mod floats;
mod indices;
mod joints;
#[allow(unsafe_code)]
mod mapped;
mod matrices;
mod matrices_mut;
mod matrix_layout;
mod matrix_target;
mod member;
mod pass;
#[allow(unsafe_code)]
mod raw;
mod source;
#[allow(unsafe_code)]
mod stored;
mod target;
mod write_only;

pub(crate) use cells::{Cells, Read, ReadWrite, Write, extent};
pub(crate) use coded::{Decoder, Encoder, Format, Origin};
pub use element::{DVector, Matrix, StoredMatrix, Vector};
pub(crate) use element::{as_doubles, as_doubles_mut, as_mat4s};
pub use encoding::Encoding;
pub(crate) use floats::{Floats, Layout, Readable, Writable};
pub use indices::VertexIndex;
pub(crate) use indices::{Indices, List};
pub use joints::Joints;
pub use matrices::Matrices;
pub use matrices_mut::MatricesMut;
pub use matrix_layout::MatrixLayout;
pub(crate) use matrix_layout::specialize;
pub use matrix_target::MatrixTarget;
pub(crate) use pass::{CellPass, FloatPass, Pass, ViewPass};
pub(crate) use source::Elements;
pub use source::Source;
pub(crate) use stored::{Filling, InMemory, Stored};
pub use target::Target;
pub(crate) use write_only::Sink;
pub use write_only::WriteOnly;
#[allow(unused_imports, reason = "only other crates' types need these")]
pub(crate) use {element::stored_matrix, stored::to_mat4};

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
