//! Posing a prepared skin.

use core::ops::Range;

use super::access::Whole;
use super::access::rig::{Jointed, Part, Scattered};
use super::algorithms::bounds::Bounds;
use super::algorithms::{Entries, Formula, Mat, skin};
use super::isa::{Cpu, Lanes};
use super::resize;
use crate::buffer::rig::{Floats, LANES, Posed, Rig};
use crate::{Aabb, Mat4};

/// How many blocks are morphed at a time.
const STRETCH: usize = 32;

type Room<const N: usize> = Option<[[Floats; N]; STRETCH]>;

pub(crate) fn vertices<L: Lanes>(cpu: Cpu<L>, rig: &Rig<'_>, palette: &[Mat4], posed: &Posed<'_>) {
    if posed.normals.is_none() && posed.tangents.is_none() {
        cpu.enter(inlined!(|| attributes::<L, false>(cpu, rig, palette, posed)));
    } else {
        cpu.enter(inlined!(|| attributes::<L, true>(cpu, rig, palette, posed)));
    }
}

/// Without `SHADED`, the compiler leaves out all but the points.
#[inline(always)]
fn attributes<L: Lanes, const SHADED: bool>(
    cpu: Cpu<L>,
    rig: &Rig<'_>,
    palette: &[Mat4],
    posed: &Posed<'_>,
) {
    let point_target = Scattered::new(&posed.points);
    let normal_target = posed.normals.as_ref().filter(|_| SHADED).map(Scattered::new);
    let tangent_target = posed.tangents.as_ref().filter(|_| SHADED).map(Scattered::new);
    let (mut point_room, mut normal_room, mut tangent_room) = (None, None, None);
    for stretch in Jointed::new(rig, palette).stretches(cpu, STRETCH) {
        let points = morphed(rig, rig.points, 0, stretch.blocks(), &mut point_room);
        let (mut normals, mut tangents) = (&[][..], &[][..]);
        if normal_target.is_some() {
            normals = morphed(rig, rig.normals, 1, stretch.blocks(), &mut normal_room);
        }
        if tangent_target.is_some() {
            tangents = morphed(rig, rig.tangents, 2, stretch.blocks(), &mut tangent_room);
        }
        for (index, point) in points.iter().enumerate() {
            for part in stretch.parts(index) {
                let matrix = blend::<L, SHADED>(cpu, part);
                let point = matrix.point(part.load(point));
                if let Some(target) = normal_target {
                    part.store(target, skin::true_normal(&matrix, part.load(&normals[index])));
                }
                if let Some(target) = tangent_target {
                    part.store(target, skin::tangent(&matrix, part.load(&tangents[index])));
                }
                part.store(point_target, point);
            }
        }
    }
}

pub(crate) fn bounds<L: Lanes>(cpu: Cpu<L>, rig: &Rig<'_>, palette: &[Mat4]) -> Aabb {
    cpu.enter(inlined!(|| {
        let (mut bounds, mut room) = (Bounds::new(cpu, inlined!(|point| point)), None);
        for stretch in Jointed::new(rig, palette).stretches(cpu, STRETCH) {
            for (index, point) in
                morphed(rig, rig.points, 0, stretch.blocks(), &mut room).iter().enumerate()
            {
                for part in stretch.parts(index) {
                    bounds.apply(blend::<L, true>(cpu, part).point(part.load(point)));
                }
            }
        }
        bounds.summary()
    }))
}

/// Blocks of strangers take much code and are rare, so all but the lightest loop call it `APART`.
#[inline(always)]
fn blend<L: Lanes, const APART: bool>(cpu: Cpu<L>, part: Part<'_, L>) -> Entries<L> {
    let count = part.block.influences;
    if part.block.is_shared {
        let term = part.shared();
        return skin::blend_shared(
            cpu,
            count,
            inlined!(|slot| {
                let (matrix, weights) = term(slot);
                (Entries::splat(cpu, matrix), weights)
            }),
        );
    }
    if const { APART } { strangers_apart(cpu, part) } else { strangers(cpu, part) }
}

#[inline(always)]
fn strangers_apart<L: Lanes>(cpu: Cpu<L>, part: Part<'_, L>) -> Entries<L> {
    let columns: [[L; 3]; 4] = cpu.enter(inlined!(|| {
        let Mat(columns) = strangers(cpu, part);
        each!(|col| resize(columns[col]))
    }));
    Mat(each!(|col| resize(columns[col])))
}

#[inline(always)]
fn strangers<L: Lanes>(cpu: Cpu<L>, part: Part<'_, L>) -> Entries<L> {
    let (count, term) = (part.block.influences, part.mixed());
    let term = inlined!(|place| {
        let (matrix, weight) = term(place);
        (Whole::of(cpu, matrix), weight)
    });
    if count != 4 {
        return skin::blend_many(count, term);
    }
    skin::blend(inlined!(|lane| {
        let terms: [_; 4] = each!(|slot| term([slot, lane]));
        (each!(|slot| terms[slot].0), each!(|slot| terms[slot].1))
    }))
}

/// Some blocks of an attribute, with its morph targets added. They are copied only if one moves them.
#[inline(always)]
fn morphed<'a, const N: usize>(
    rig: &Rig<'_>,
    rest: &'a [[Floats; N]],
    attribute: usize,
    blocks: Range<usize>,
    room: &'a mut Room<N>,
) -> &'a [[Floats; N]] {
    let (rest, mut is_copied) = (&rest[blocks.clone()], false);
    for (weight, deltas) in rig.morphs(attribute, blocks.start) {
        for delta in deltas.iter().take_while(|delta| delta.block < blocks.end) {
            let room = room.get_or_insert_with(|| [[Floats::default(); N]; STRETCH]);
            if !core::mem::replace(&mut is_copied, true) {
                room[..rest.len()].copy_from_slice(rest);
            }
            // Plain sums, which the compiler vectorises and never fuses.
            for (Floats(sums), Floats(terms)) in
                room[delta.block - blocks.start].iter_mut().zip(delta.xyz)
            {
                for lane in 0..LANES {
                    sums[lane] += terms[lane] * weight;
                }
            }
        }
    }
    match room {
        Some(room) if is_copied => &room[..rest.len()],
        _ => rest,
    }
}
