//! From world space to pixels, in any graphics API's convention.

mod convention;
mod frustum;
mod outcode;
mod projection;
mod view;
mod viewport;

pub use convention::Convention;
pub use frustum::Frustum;
pub use outcode::{ClipSummary, Outcode};
pub(crate) use viewport::Unprojection;
pub use viewport::Viewport;
