//! Meshes that would leave most of a block empty. They go side by side, with one in each lane.

use super::access::{ABREAST, Buffers};
use super::formulas;
use crate::ops::meshes::simd::Maps;
use crate::ops::meshes::{Counts, Mesh, PlainMeshes};
use crate::simd::access::Input;
use crate::simd::isa::{Cpu, Lanes};
use crate::simd::math::Mat;

/// A mesh of these many vertices would keep the other lanes waiting too long.
const LONG: usize = 16;

/// Takes `WIDTH` meshes at a time from the `start` on, for as long as it can, and returns where it
/// stopped. There must be that many in all.
pub(super) fn while_short<L: Lanes, const NORMAL: bool, const TANGENT: bool>(
    cpu: Cpu<L>,
    meshes: &PlainMeshes<'_>,
    start: &Mesh,
    buffers: &Buffers<'_, NORMAL, TANGENT>,
) -> Mesh {
    let with = inlined!(|counts| meshes.with_counts(counts));
    // The arms look alike, but each is compiled for what it knows.
    cpu.enter(inlined!(|| match (buffers.common(), meshes.counts) {
        (Some(buffers), Counts::Instances(len)) =>
            groups(cpu, &with(Counts::Instances(len)), *start, buffers),
        (Some(buffers), Counts::Runs(counts)) =>
            groups(cpu, &with(Counts::Runs(counts)), *start, buffers),
        (None, Counts::Instances(len)) =>
            groups(cpu, &with(Counts::Instances(len)), *start, *buffers),
        (None, Counts::Runs(counts)) => groups(cpu, &with(Counts::Runs(counts)), *start, *buffers),
    }))
}

#[inline(always)]
fn groups<L: Lanes, const NORMAL: bool, const TANGENT: bool>(
    cpu: Cpu<L>,
    meshes: &PlainMeshes<'_>,
    mut next: Mesh,
    buffers: Buffers<'_, NORMAL, TANGENT>,
) -> Mesh {
    let (matrices, maps) = (Input::matrices(meshes.matrices), &mut Maps::new(cpu.unfused()));
    let last = matrices.len() - L::WIDTH;
    while next.matrix < matrices.len() {
        let first = match meshes.counts {
            _ if next.matrix <= last => next,
            // The last group overlaps the one before.
            Counts::Instances(len) => Mesh { matrix: last, to: last * len, ..next },
            Counts::Runs(_) => break,
        };
        let Some(lens) = short_lens::<L>(meshes.counts, first.matrix) else { break };
        let model = Mat(matrices.block(cpu, first.matrix));
        let axes = each!(|col| each!(|row| model.0[col][row].recast(cpu.unfused())));
        maps.make_of(&axes, [NORMAL, TANGENT]);
        let maps = &*maps;
        let map = inlined!(|is_for_normals| maps.of_each(is_for_normals));
        let formula = formulas::in_lanes_quickly::<L, NORMAL, TANGENT>(model, map);
        if !buffers.try_abreast(cpu, first, meshes.counts, lens, formula) {
            break;
        }
        took!("meshes abreast");
        let vertices: usize = lens.into_iter().map(usize::from).sum();
        next = Mesh { matrix: first.matrix + L::WIDTH, to: first.to + vertices, ..first };
        if let Counts::Runs(_) = meshes.counts {
            next.from += vertices;
        }
    }
    next
}

/// Those of `WIDTH` meshes from the `first` on, unless one is long or empty. Bytes would be packed into one
/// register, and taken apart again.
#[inline(always)]
fn short_lens<L: Lanes>(counts: Counts<'_>, first: usize) -> Option<[u16; ABREAST]> {
    let (mut lens, mut all_suit) = ([0; ABREAST], true);
    for (mesh, slot) in (first..).zip(&mut lens[..L::WIDTH]) {
        all_suit &= (1..LONG).contains(&counts.at(mesh));
        *slot = counts.at(mesh) as u16;
    }
    all_suit.then_some(lens)
}
