//! A few small meshes, in the caller.

use super::{of_quads, singly};
use crate::ops::meshes::{Mesh, Meshes};
use crate::ops::transform::simd::{Directions, Points, Project, Transform, Vec4s};
use crate::run::{AnyBackend, Resolve};
use crate::simd::access::{Input, Output};
use crate::simd::drive::whole_blocks;
use crate::simd::isa::BASELINE;
use crate::{Source, WriteOnly};

/// From these many vertices in all, blocks make up for the call.
const LONG: usize = 56;

macro_rules! operations {
    ($($name:ident: $from:literal => $to:literal, $formula:ident;)*) => {$(
        #[inline(always)]
        pub(crate) fn $name(
            backend: AnyBackend,
            meshes: Meshes<'_>,
            source: &Source<'_, $from>,
            target: &WriteOnly<'_, $to>,
        ) -> Option<()> {
            transform::<$formula, $from, $to>(backend, meshes, source, target)
        }
    )*};
}

operations! {
    batch_points: 3 => 3, Points;
    batch_directions: 3 => 3, Directions;
    batch_points_2d: 2 => 2, Points;
    batch_directions_2d: 2 => 2, Directions;
    batch_vec4s: 4 => 4, Vec4s;
    batch_to_clip: 3 => 4, Points;
    batch_project: 3 => 3, Project;
}

#[inline(always)]
fn transform<T: Transform<I>, const I: usize, const O: usize>(
    backend: AnyBackend,
    meshes: Meshes<'_>,
    source: &Source<'_, I>,
    target: &WriteOnly<'_, O>,
) -> Option<()> {
    let (meshes, source, target) = (meshes.whole()?, source.plain()?, target.in_memory()?);
    let (input, output) = (Input::vertices(&source).single()?, Output::cached(&target).single()?);
    if output.len().max(meshes.matrices.len()) >= backend.pays_from(LONG) {
        return None;
    }
    took!("a few small meshes");
    let matrices = Input::matrices(meshes.matrices);
    for mesh @ Mesh { matrix, from, to, len } in meshes.iter() {
        // Of xy, a register takes two.
        match input.quads().part(from, len).zip(output.quads().part(to, len)) {
            Some((input, output)) if const { O == 2 } && len % 4 == 0 => whole_blocks(
                BASELINE,
                input,
                output,
                0..len,
                of_quads::<T, _, I, O>(BASELINE, matrices, matrix),
            ),
            _ => singly::<T, _, I, O>(BASELINE, matrices, mesh, input, output),
        }
    }
    Some(())
}
