//! Mixed groups, whose vertices share no joints: each vertex's matrix is summed by itself.

use core::array;

use super::access::{GroupInLanes, GroupPart};
use super::formulas::{self, blend_many};
use super::output::AttributeOutput;
use crate::ops::pose::rig::Planes;
use crate::ops::skin;
use crate::ops::skin::simd::Blend;
use crate::simd::access::WholeMatrix;
use crate::simd::isa::shuffle::transpose;
use crate::simd::isa::{Cpu, Lanes};
use crate::simd::math::Entries;
use crate::unroll::resize;

#[inline(always)]
pub(super) fn entries<L: Lanes>(cpu: Cpu<L>, part: GroupPart<'_, L>) -> Entries<L> {
    part.prefetch_mixed();
    match part.influences() {
        influences if part.mixed().is_none() => match part.by_columns::<false>() {
            Some(term) => skin::simd::entries(cpu, blend_many(influences, term)),
            None => skin::simd::entries(cpu, blend_many(influences, part.fetched())),
        },
        4 => skin::simd::entries(cpu, blend::<L, 4>(part, whole(cpu, part))),
        influences => skin::simd::entries(cpu, blend_many(influences, whole(cpu, part))),
    }
}

/// Takes the points of a group to their vertices. The transposes and the stores have a loop of their
/// own: straight after a part's sums they would wait for those, and hold up the next part's.
#[inline(always)]
pub(super) fn points<L: Lanes>(
    cpu: Cpu<L>,
    group: GroupInLanes<'_, L>,
    rest: &Planes<3>,
    room: &mut Planes<4>,
    mut output: AttributeOutput<'_, 3>,
) {
    cpu.enter_apart(inlined!(|| {
        match (group.has_slice(), group.group().influences) {
            (true, 4) => sum(group, rest, room, inlined!(|p| blend::<L, 4>(p, whole(cpu, p)))),
            (true, 3) => sum(group, rest, room, inlined!(|p| blend::<L, 3>(p, whole(cpu, p)))),
            (true, _) => sum(group, rest, room, inlined!(|p| blend_any(p, whole(cpu, p)))),
            (false, 4) if group.has_dense_columns() => {
                sum(group, rest, room, inlined!(|p| blend::<L, 4>(p, by_columns::<L, true>(p))))
            }
            (false, 4) => {
                sum(group, rest, room, inlined!(|p| blend::<L, 4>(p, by_columns::<L, false>(p))))
            }
            (false, _) => {
                sum(group, rest, room, inlined!(|p| blend_any(p, by_columns::<L, false>(p))))
            }
        }
        let (room, output) = (&*room, &mut output);
        group.as_sequence().unwrap_or(group).for_each_part(inlined!(|part: GroupPart<'_, L>| {
            output.store(part.at, resize(transpose(part.at.load(room))))
        }));
    }))
}

/// Puts the posed points of each part into `room`, a point to a quad.
#[inline(always)]
fn sum<'a, L: Lanes, B: Blend<L>>(
    group: GroupInLanes<'a, L>,
    rest: &Planes<3>,
    room: &mut Planes<4>,
    blend: impl Fn(GroupPart<'a, L>) -> B,
) {
    group.for_each_part(inlined!(|part: GroupPart<'a, L>| {
        part.prefetch_mixed();
        let (blend, point) = (blend(part), part.at.load(rest));
        unroll!(lane in 0..4 => {
            part.at.save(array::from_mut(&mut room[lane]), formulas::point_quads(&blend, point, lane))
        });
    }));
}

#[inline(always)]
fn blend<L: Lanes, const N: usize>(
    part: GroupPart<'_, L>,
    term: impl Fn([usize; 2]) -> ([L; 4], L),
) -> impl Blend<L> {
    assert!(part.influences() == N);
    skin::simd::blend::<L, N>(term)
}

#[inline(always)]
fn blend_any<L: Lanes>(
    part: GroupPart<'_, L>,
    term: impl Fn([usize; 2]) -> ([L; 4], L),
) -> impl Blend<L> {
    blend_many(part.influences(), term)
}

#[inline(always)]
fn by_columns<L: Lanes, const DENSE: bool>(
    part: GroupPart<'_, L>,
) -> impl Fn([usize; 2]) -> ([L; 4], L) {
    part.by_columns::<DENSE>().expect("a palette that lies by columns")
}

#[inline(always)]
fn whole<L: Lanes>(cpu: Cpu<L>, part: GroupPart<'_, L>) -> impl Fn([usize; 2]) -> ([L; 4], L) {
    let term = part.mixed().expect("a palette that is a slice");
    inlined!(|place| {
        let (matrix, weight) = term(place);
        (WholeMatrix::of(cpu, matrix), weight)
    })
}
