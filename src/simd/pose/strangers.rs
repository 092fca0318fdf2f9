//! Blocks of strangers, which share no joints: each vertex's matrix is summed by itself.

use super::STRETCH;
use crate::buffer::rig::{Floats, LANES};
use crate::simd::access::Whole;
use crate::simd::access::rig::{Part, Plain, Stretch};
use crate::simd::algorithms::Entries;
use crate::simd::algorithms::skin::{self, Blend};
use crate::simd::isa::shuffle::transpose;
use crate::simd::isa::{Cpu, Lanes};
use crate::simd::resize;

#[inline(always)]
pub(super) fn entries<L: Lanes>(cpu: Cpu<L>, part: Part<'_, L>) -> Entries<L> {
    match part.block.influences {
        4 => skin::entries(cpu, blend::<L, 4>(cpu, part)),
        _ => skin::entries(cpu, blend_many(cpu, part)),
    }
}

/// Takes the points of a group to their vertices. The transposes and the stores have a loop of their
/// own: straight after a block's sums they would wait for those, and hold up the next block's.
pub(super) fn points<L: Lanes>(
    cpu: Cpu<L>,
    group: Stretch<'_, L>,
    rest: &[[Floats; 3]],
    target: Plain<'_, 3>,
) {
    cpu.enter(inlined!(|| {
        let (room, most) = (&mut [None; STRETCH], STRETCH * L::WIDTH / LANES);
        for (blocks, rest) in group.chunks(most).zip(rest.chunks(most)) {
            match group.first().block.influences {
                4 => sum(blocks, rest, room, inlined!(|part| blend::<L, 4>(cpu, part))),
                3 => sum(blocks, rest, room, inlined!(|part| blend::<L, 3>(cpu, part))),
                _ => sum(blocks, rest, room, inlined!(|part| blend_many(cpu, part))),
            }
            let mut sums = room.iter().map_while(inlined!(|sum: &Option<[L; 4]>| *sum));
            for block in blocks.iter() {
                for (part, quads) in block.zip(&mut sums) {
                    part.store_plain(target, resize(transpose(quads)));
                }
            }
        }
    }))
}

/// Puts the posed points of each part into `room`, a point to a quad.
#[inline(always)]
fn sum<'a, L: Lanes, B: Blend<L>>(
    blocks: Stretch<'a, L>,
    rest: &[[Floats; 3]],
    room: &mut [Option<[L; 4]>],
    blend: impl Fn(Part<'a, L>) -> B,
) {
    let mut slots = room.iter_mut();
    for (block, point) in blocks.iter().zip(rest) {
        for (part, slot) in block.zip(&mut slots) {
            *slot = Some(skin::point_quads(blend(part), part.load(point)));
        }
    }
}

#[inline(always)]
fn blend<L: Lanes, const N: usize>(cpu: Cpu<L>, part: Part<'_, L>) -> impl Blend<L> {
    assert!(part.block.influences == N);
    skin::blend::<L, N>(terms(cpu, part))
}

#[inline(always)]
fn blend_many<L: Lanes>(cpu: Cpu<L>, part: Part<'_, L>) -> impl Blend<L> {
    skin::blend_many(part.block.influences, terms(cpu, part))
}

#[inline(always)]
fn terms<L: Lanes>(cpu: Cpu<L>, part: Part<'_, L>) -> impl Fn([usize; 2]) -> ([L; 4], L) {
    let term = part.mixed();
    inlined!(|place| {
        let (matrix, weight) = term(place);
        (Whole::of(cpu, matrix), weight)
    })
}
