//! Groups of strangers, which share no joints: each vertex's matrix is summed by itself.

use super::output::Output;
use crate::buffer::rig::Planes;
use crate::simd::access::Whole;
use crate::simd::access::rig::{InLanes, Part};
use crate::simd::algorithms::Entries;
use crate::simd::algorithms::skin::{self, Blend};
use crate::simd::isa::shuffle::transpose;
use crate::simd::isa::{Cpu, Lanes};
use crate::simd::resize;

#[inline(always)]
pub(super) fn entries<L: Lanes>(cpu: Cpu<L>, part: Part<'_, L>) -> Entries<L> {
    match part.influences() {
        4 => skin::entries(cpu, blend::<L, 4>(cpu, part)),
        _ => skin::entries(cpu, blend_many(cpu, part)),
    }
}

/// Takes the points of a group to their vertices. The transposes and the stores have a loop of their
/// own: straight after a part's sums they would wait for those, and hold up the next part's.
#[inline(always)]
pub(super) fn points<L: Lanes>(
    cpu: Cpu<L>,
    group: InLanes<'_, L>,
    rest: &Planes<3>,
    room: &mut Planes<4>,
    mut output: Output<'_, 3>,
) {
    cpu.enter_apart(inlined!(|| {
        match group.group().influences {
            4 => sum(group, rest, room, inlined!(|part| blend::<L, 4>(cpu, part))),
            3 => sum(group, rest, room, inlined!(|part| blend::<L, 3>(cpu, part))),
            _ => sum(group, rest, room, inlined!(|part| blend_many(cpu, part))),
        }
        let (room, output) = (&*room, &mut output);
        group.for_each_part(inlined!(|part: Part<'_, L>| {
            output.store(part.at, resize(transpose(part.at.load(room))))
        }));
    }))
}

/// Puts the posed points of each part into `room`, a point to a quad.
#[inline(always)]
fn sum<'a, L: Lanes, B: Blend<L>>(
    group: InLanes<'a, L>,
    rest: &Planes<3>,
    room: &mut Planes<4>,
    blend: impl Fn(Part<'a, L>) -> B,
) {
    group.for_each_part(inlined!(|part: Part<'a, L>| {
        part.at.save(room, skin::point_quads(blend(part), part.at.load(rest)));
    }));
}

#[inline(always)]
fn blend<L: Lanes, const N: usize>(cpu: Cpu<L>, part: Part<'_, L>) -> impl Blend<L> {
    assert!(part.influences() == N);
    skin::blend::<L, N>(whole(cpu, part))
}

#[inline(always)]
fn blend_many<L: Lanes>(cpu: Cpu<L>, part: Part<'_, L>) -> impl Blend<L> {
    skin::blend_many(part.influences(), whole(cpu, part))
}

#[inline(always)]
fn whole<L: Lanes>(cpu: Cpu<L>, part: Part<'_, L>) -> impl Fn([usize; 2]) -> ([L; 4], L) {
    let term = part.mixed();
    inlined!(|place| {
        let (matrix, weight) = term(place);
        (Whole::of(cpu, matrix), weight)
    })
}
