//! Other crates' types, each behind the feature of its name.

#[cfg(feature = "approx")]
mod approx;
#[cfg(any(feature = "glam", feature = "glam033", feature = "glam032"))]
mod glam;
#[cfg(feature = "mint")]
mod mint;
#[cfg(feature = "nalgebra")]
mod nalgebra;
