//! How a call runs: on which back end, on which threads, and in what pieces.

#[macro_use]
mod dispatch;
#[macro_use]
pub(crate) mod paths;
#[macro_use]
#[allow(unsafe_code)]
mod room;

mod backend;
#[allow(unsafe_code)]
mod detect;
#[cfg(feature = "rayon")]
#[allow(unsafe_code)]
mod helpers;
mod kernel;
mod pieces;
#[cfg(feature = "rayon")]
mod pool;
mod threads;

pub use backend::Backend;
pub(crate) use backend::Sealed;
pub(crate) use dispatch::AnyBackend;
pub use kernel::Kernel;
pub(crate) use pieces::{Plain, ROOM, Resolve, Split, apart, fitting, in_pieces, pieces, resolved};
pub(crate) use room::{CacheLine, Room};
pub(crate) use threads::Work;
