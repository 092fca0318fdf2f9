//! Small meshes in any layout, with a vertex in each lane.

use super::{Alone, LONG, aside};
use crate::ops::meshes::{Counts, Mesh, PlainMeshes};
use crate::simd::access::{Input, Output};
use crate::simd::isa::{Cpu, Lanes, MAX_WIDTH};
use crate::view::{FloatPass, Readable};

/// Takes each mesh through `formula`, a block at a time. What that needs of a matrix comes from
/// `prepare`, which is called for every one in turn. A mesh of which it refuses a block goes `alone`.
#[inline(always)]
pub(super) fn in_blocks<L: Lanes, P, const I: usize, const O: usize>(
    cpu: Cpu<L>,
    meshes: &PlainMeshes<'_>,
    pass: &FloatPass<'_, I, O>,
    alone: Alone<'_, I, O>,
    mut prepare: impl FnMut(usize) -> P,
    formula: impl Fn((&P, [L; I])) -> Option<[L; O]>,
) {
    let mut room = room!(MAX_WIDTH * size_of::<[f32; 4]>());
    // The block of a small instance would run past the source, so a copy has some vertices to spare.
    let source = match meshes.counts {
        Counts::Instances(len) if (1..L::WIDTH).contains(&len) => {
            let (vertex, copy) = (pass.source.reader(), room.filled(L::WIDTH, [0.0; I]));
            (0..).zip(&mut *copy).for_each(|(index, slot)| *slot = vertex((len - 1).min(index)));
            &Readable::of_vectors(copy)
        }
        _ => &pass.source,
    };
    let rest = &|mesh: Mesh| alone(&meshes.matrix::<I>(mesh), &mesh.of(pass));
    cpu.enter(inlined!(|| {
        let (input, output) = (Input::vertices(source), Output::cached(&pass.target));
        for Mesh { matrix, from, to, len } in meshes.iter() {
            // A last block overlaps the one before it, or else the next mesh.
            let (prepared, reach) = (prepare(matrix), len.max(L::WIDTH));
            let mut done = 0;
            if len < LONG && from + reach <= input.len() && to + reach <= output.len() {
                while done < len
                    && let at = done.min(reach - L::WIDTH)
                    && let Some(block) = formula((&prepared, input.block(cpu, from + at)))
                {
                    output.put::<L>(to + at, block);
                    done += L::WIDTH;
                }
            }
            if done < len {
                aside(rest, matrix, from, to, len);
            }
        }
    }))
}
