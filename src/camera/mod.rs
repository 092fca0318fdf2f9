//! From world space to pixels, in any graphics API's convention.

mod convention;
mod frustum;
mod outcode;
mod projection;
mod ray;
mod sides;
mod view;
mod viewport;

pub use convention::Convention;
pub use frustum::Frustum;
pub use outcode::{ClipSummary, Outcode};
pub use ray::Ray;
pub(crate) use viewport::Unprojection;
pub use viewport::Viewport;
