//! The batch operations, with a folder for each family. Its `mod.rs` has the public calls and their
//! checks, `scalar` the reference, and `simd` the same arithmetic in lanes. What `simd/short` has is
//! inlined in the caller, for calls on a few elements.

/// Runs an operation of one matrix on a pass, in the caller if that is short. The call that uses it is
/// inlined, so that the kinds of its views are constants.
macro_rules! apply {
    ($kernel:ident.$name:ident($matrix:ident, $pass:expr)) => {{
        let pass = $pass;
        if short!($kernel, $name($matrix, &pass)) != Some(()) {
            let work = $crate::run::Work::vertices(pass.source.len());
            let work = if pass.is_linear() { work.unstaged() } else { work };
            $kernel.run(work, pass, (), |backend, pass, ()| backend.$name($matrix, &pass));
        }
    }};
}

/// The same for an operation that never fuses, and has no loop for less than a register. Any arguments come before
/// its pass.
macro_rules! map {
    ($kernel:ident.$name:ident($($argument:expr),*), $pass:expr) => {{
        let pass = $pass;
        if short_unfused!($kernel, $name($($argument,)* &pass)) != Some(()) {
            let work = $crate::run::Work::vertices(pass.source.len());
            $kernel.run(work, pass, (), move |backend, pass, ()| backend.$name($($argument,)* &pass));
        }
    }};
}

// The reference of `Kernel` lists its methods in this order, which is that of a frame.

// Animation.
mod blend;

#[cfg(feature = "alloc")]
mod crowd;

// Objects.
mod matrices;

mod volumes;

mod culling;

// Vertices.
#[cfg(feature = "alloc")]
mod pose;

mod skin;

mod transform;

mod normals;

mod vertices;

mod meshes;

mod doubles;

mod screen;

// What serves them all.
mod backend;
#[allow(unsafe_code)]
mod formats;
mod reference;

#[cfg(feature = "alloc")]
pub use crowd::{Crowd, Skeleton};
#[cfg(feature = "alloc")]
pub use matrices::NodeOrder;
pub use matrices::{Each, EachInPlace};
pub use meshes::Batch;
#[cfg(feature = "alloc")]
pub use pose::{Pose, Skin};
pub use skin::{Influences, InfluencesIter};
pub use vertices::VertexLayout;

/// How many flags are set.
fn count(flags: &[bool]) -> usize {
    // Summed in bytes, so that a register takes as many as it can.
    let of_chunk =
        |chunk: &[bool]| chunk.iter().map(|&flag| u8::from(flag)).fold(0, u8::wrapping_add);
    flags.chunks(224).map(|chunk| usize::from(of_chunk(chunk))).sum()
}
