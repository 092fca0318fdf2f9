//! The batch operations, with a folder for each family. Its `mod.rs` has the public calls and their
//! checks, `scalar` the reference, and `simd` the same arithmetic in lanes.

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

use crate::run::{AnyBackend, Work};
use crate::view::{FloatPass, ViewPass};
use crate::{Error, Kernel, Source, Target, WriteOnly};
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

impl Kernel {
    /// Runs an operation that makes one element of `target` from each of `source`.
    #[inline(always)]
    fn map<const I: usize, const O: usize>(
        &self,
        source: Source<'_, I>,
        target: WriteOnly<'_, O>,
        operation: impl Fn(AnyBackend, &FloatPass<'_, I, O>) + Sync,
    ) -> Result<(), Error> {
        self.run_pass(ViewPass::new(source, target)?, operation);
        Ok(())
    }

    #[inline(always)]
    fn map_in_place<const N: usize>(
        &self,
        target: Target<'_, N>,
        operation: impl Fn(AnyBackend, &FloatPass<'_, N, N>) + Sync,
    ) {
        self.run_pass(ViewPass::in_place(target), operation);
    }

    #[inline(always)]
    fn run_pass<const I: usize, const O: usize>(
        &self,
        pass: ViewPass<'_, I, O>,
        operation: impl Fn(AnyBackend, &FloatPass<'_, I, O>) + Sync,
    ) {
        self.run(Work::vertices(pass.source.len()), pass, (), |backend, pass, ()| {
            operation(backend, &pass)
        })
    }
}

/// How many flags are set.
fn count(flags: &[bool]) -> usize {
    // Summed in bytes, so that a register takes as many as it can.
    let of_chunk =
        |chunk: &[bool]| chunk.iter().map(|&flag| u8::from(flag)).fold(0, u8::wrapping_add);
    flags.chunks(224).map(|chunk| usize::from(of_chunk(chunk))).sum()
}
