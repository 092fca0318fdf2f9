//! From the joints and weights of a group to the matrices of its vertices.

use core::mem::MaybeUninit;

use super::access::{GroupInLanes, GroupPart, SlotRange};
use super::{formulas, mixed};
use crate::Mat4;
use crate::ops::pose::rig::{Kind, Planes};
use crate::simd::isa::{Cpu, Lanes};
use crate::simd::math::{Entries, Mat};
use crate::unroll::resize;

/// Some slots, the matrices of their vertices, and their posed points.
type Blended<L> = (SlotRange<L>, Entries<L>, [L; 3]);

/// Hands `consume` each part of a group. The commonest numbers of joints have a loop each, which
/// takes only sequences if it is `IN_SEQUENCE`.
#[inline(always)]
pub(super) fn for_each<'a, L: Lanes, const IN_SEQUENCE: bool>(
    cpu: Cpu<L>,
    group: GroupInLanes<'a, L>,
    points: &Planes<3>,
    consume: impl FnMut(Blended<L>),
) {
    let quick = if IN_SEQUENCE { group.as_sequence() } else { Some(group) };
    match (quick, group.group().kind, group.group().influences) {
        (Some(group), Kind::Rigid, 1) => {
            let matrix = Entries::splat(cpu, group.leading::<1>(&mut MaybeUninit::uninit())[0]);
            each_part(group, points, inlined!(|_| matrix), consume)
        }
        (Some(group), Kind::Shared, 2) => shared::<L, 2>(cpu, group, points, consume),
        (Some(group), Kind::Shared, 3) => shared::<L, 3>(cpu, group, points, consume),
        (Some(group), Kind::Shared, 4) => shared::<L, 4>(cpu, group, points, consume),
        _ => each_part(group, points, inlined!(|part| any(cpu, part)), consume),
    }
}

#[inline(always)]
fn shared<'a, L: Lanes, const JOINTS: usize>(
    cpu: Cpu<L>,
    group: GroupInLanes<'a, L>,
    points: &Planes<3>,
    consume: impl FnMut(Blended<L>),
) {
    let room = &mut MaybeUninit::uninit();
    let joints: [&Mat4; JOINTS] = group.leading(room);
    let splat = inlined!(|| each!(|influence| Entries::splat(cpu, joints[influence])));
    // Only AVX-512 broadcasts as it multiplies. The others do it once for the whole group.
    let once: &[Entries<L>; JOINTS] = &splat();
    let blend = inlined!(|part: GroupPart<'a, L>| {
        let weights = each!(|influence| part.weights(influence));
        if const { L::WIDTH < 16 } {
            formulas::blend_entries(once, weights)
        } else {
            formulas::blend_entries(&splat(), weights)
        }
    });
    each_part(group, points, blend, consume)
}

#[inline(always)]
fn each_part<'a, L: Lanes>(
    group: GroupInLanes<'a, L>,
    points: &Planes<3>,
    blend: impl Fn(GroupPart<'a, L>) -> Entries<L>,
    mut consume: impl FnMut(Blended<L>),
) {
    group.for_each_part(inlined!(|part: GroupPart<'a, L>| {
        let matrix = blend(part);
        consume((part.at, matrix, matrix.point(part.at.load(points))))
    }))
}

/// The matrices of any part, out of line since that takes much code.
#[inline(always)]
pub(super) fn any<L: Lanes>(cpu: Cpu<L>, part: GroupPart<'_, L>) -> Entries<L> {
    took!("any joints");
    let columns: [[L; 3]; 4] = cpu.enter_apart(inlined!(|| {
        let Mat(columns) = match part.influences() {
            _ if part.is_mixed() => mixed::entries(cpu, part),
            0 => Entries::splat(cpu, &Mat4::IDENTITY),
            influences => {
                let term = inlined!(|i| (Entries::splat(cpu, &part.shared(i)), part.weights(i)));
                formulas::blend_shared(influences, term)
            }
        };
        each!(|col| resize(columns[col]))
    }));
    Mat(each!(|col| resize(columns[col])))
}
