//! Applies 4x4 matrices to whole arrays, on the widest SIMD that the CPU has, with the same bits on
//! every CPU.
//!
//! ```
//! use matlane::{Convention, Kernel, Mat4, Outcode, Viewport};
//!
//! let api = Convention::VULKAN;
//! let view = Mat4::look_at([0.0, 0.0, 5.0], [0.0; 3], [0.0, 1.0, 0.0], api)?;
//! let mvp = Mat4::perspective(1.0, 16.0 / 9.0, 0.1, f32::INFINITY, api)? * view;
//! let viewport = Viewport::new(0.0, 0.0, 1920.0, 1080.0, api)?;
//!
//! let points = vec![[0.0; 3]; 1000];
//! let (mut screen, mut codes) = (vec![[0.0; 4]; 1000], vec![Outcode::empty(); 1000]);
//! let summary = Kernel::detect().to_screen(&mvp, &viewport, &points, &mut screen, &mut codes)?;
//!
//! assert!(summary.is_inside());
//! assert_eq!(screen[0][..2], [960.0, 540.0]);
//! # Ok::<(), matlane::Error>(())
//! ```
//!
//! - [`Kernel`] has every batch operation.
//! - [`Source`], [`Target`] and [`WriteOnly`] describe packed, interleaved and planar buffers,
//!   quantised or half-float ones by their [`Encoding`], index lists, and `f64` less an origin.
//! - [`Matrices`] and [`MatrixTarget`] do the same for matrices, which [`Kernel::each`] works on.
//! - [`VertexLayout`] describes whole vertices, and a [`Batch`] takes many small meshes at once.
//! - A `Skin` is prepared once and posed every frame. So is a `Skeleton`, for a whole `Crowd` at a time.
//! - [`Mat4`] builds transforms and cameras. [`Convention`] makes them agree with a [`Viewport`], a
//!   [`Frustum`] and a graphics API.
//!
//! # Conventions
//!
//! Vectors are columns, so `p' = M * p` and `a * b` applies `b` first. Matrices are stored column
//! by column. Angles are in radians, and quaternions are (x, y, z, w).
//!
//! A product is `((c0*x + c1*y) + c2*z) + c3*w` with each step rounded, and the perspective divide
//! is a true division. That is glam's order, so the bits are glam's too. [`Kernel::fused`] opts
//! into fewer roundings.
//!
//! # Features
//!
//! | feature | adds |
//! |---|---|
//! | `std` (default) | `alloc` |
//! | `alloc` | `Vec` and boxed slices as buffers, `Skin`, `Skeleton` and `NodeOrder`. Without it nothing needs an allocator |
//! | `glam`, `nalgebra`, `mint` | those crates' types as a [`Vector`], a [`DVector`], a [`Matrix`] or a [`StoredMatrix`], and `From` for matrices |
//! | `glam033`, `glam032`, `glam030` | the same for the glam of Bevy 0.20, of 0.19, and of 0.17 and 0.18; `glam` is 0.34 |
//! | `nalgebra034` | the same for the nalgebra of Fyrox; `nalgebra` is 0.35 |
//! | `approx` | approximate comparison of matrices, by `approx` 0.5 or 0.7 |
//! | `rayon` | `Kernel::parallel` |
//! | `wgpu` | the calls that end in `_wgpu`, which write into the mapped buffers of wgpu 31 |

#![no_std]
#![deny(unsafe_code)]

#[cfg(feature = "alloc")]
extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

// These two come first, because the others use their macros.
#[macro_use]
mod unroll;
#[macro_use]
mod run;

mod aabb;
mod camera;
mod error;
#[cfg(feature = "alloc")]
mod grow;
mod interop;
mod margins;
mod matrix;
mod merge;
#[cfg_attr(not(any_simd), allow(dead_code, reason = "the reference needs less than the lanes do"))]
mod ops;
#[cfg(any_simd)]
mod simd;
#[cfg_attr(not(any_simd), allow(dead_code))]
mod view;

pub use aabb::Aabb;
pub use camera::{ClipSummary, Convention, Frustum, Outcode, Ray, Viewport};
pub use error::Error;
pub use matrix::{AsMat4, DMat4, EulerRot, Mat4, ToMat4};
pub use ops::{Batch, Each, EachInPlace, Influences, InfluencesIter, VertexLayout};
#[cfg(feature = "alloc")]
pub use ops::{Crowd, NodeOrder, Pose, Skeleton, Skin};
#[cfg(all(feature = "__paths", debug_assertions))]
#[doc(hidden)]
pub use run::paths::OBSERVER as __PATH_OBSERVER;
pub use run::{Backend, Kernel};
pub use view::{
    DVector, Encoding, Joints, Matrices, MatricesMut, Matrix, MatrixLayout, MatrixTarget, Source,
    StoredMatrix, Target, Vector, VertexIndex, WriteOnly,
};

/// The parent index of a root in [`Kernel::hierarchy`]. It has the bits of an `i32` of -1.
pub const NO_PARENT: u32 = u32::MAX;

/// The code in the manual runs as doc tests.
#[cfg(doctest)]
#[cfg_attr(feature = "glam", doc = include_str!("../README.md"))]
#[cfg_attr(feature = "glam", doc = include_str!("../docs/vertices.md"))]
#[doc = include_str!("../docs/objects.md")]
#[doc = include_str!("../docs/animation.md")]
#[doc = include_str!("../docs/buffers.md")]
#[doc = include_str!("../docs/conventions.md")]
#[doc = include_str!("../docs/precision.md")]
struct Manual;
