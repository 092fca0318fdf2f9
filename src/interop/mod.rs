//! Other crates' types, each behind the feature of its name.

#[cfg(feature = "approx")]
mod approx;
#[cfg(any(feature = "glam", feature = "glam033", feature = "glam032", feature = "glam030"))]
mod glam;
#[allow(unsafe_code)]
mod layouts;
#[cfg(feature = "mint")]
mod mint;
#[cfg(any(feature = "nalgebra", feature = "nalgebra034"))]
mod nalgebra;
#[cfg(feature = "wgpu")]
mod wgpu;
