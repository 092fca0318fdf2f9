//! The trait that every back end implements, and the choice among them.

mod choice;
#[allow(unsafe_code)]
pub(crate) mod detect;
mod merge;
mod operations;
mod scalar;
#[cfg(any_simd)]
mod vectorized;

use core::fmt::Debug;
use core::panic::RefUnwindSafe;

pub(crate) use choice::Choice;
pub(crate) use merge::Merge;
pub(crate) use operations::{Operations, Usage};

/// One implementation of every batch operation: the scalar reference, or an instruction set.
///
/// [`Kernel::backend`](crate::Kernel::backend) gives one to look at. Operations are called through
/// the [`Kernel`](crate::Kernel), which checks their arguments first, so they are hidden here and
/// are not part of the API. The trait is sealed, so that operations can be added.
///
/// ```
/// let backend = matlane::Kernel::scalar().backend();
/// assert_eq!((backend.name(), backend.lanes(), backend.is_fused()), ("scalar", 1, false));
/// ```
pub trait Backend: Operations + Debug + Send + Sync + RefUnwindSafe {
    /// The name that [`Kernel::named`](crate::Kernel::named) takes.
    fn name(&self) -> &'static str;
    /// How many `f32` one of its registers holds.
    fn lanes(&self) -> usize;
    /// Whether it fuses multiplications with additions.
    fn is_fused(&self) -> bool;
}
