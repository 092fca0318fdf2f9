//! Posing a prepared skin, stretch by stretch and group by group. A vertex goes from its slot to
//! its place in registers.

mod ahead;
mod blend;
mod output;
mod rest;
mod shade;
mod strangers;

use self::ahead::Ahead;
use self::output::Output;
use self::rest::Rest;
use self::shade::Shading;
use super::access::rig::Jointed;
use super::algorithms::Formula;
use super::algorithms::bounds::Bounds;
use super::isa::{Cpu, Lanes};
use crate::buffer::rig::{BLOCKS, Floats, Kind, Planes, Posed, Rig};
use crate::{Aabb, Mat4};

pub(crate) fn vertices<L: Lanes>(cpu: Cpu<L>, rig: &Rig<'_>, palette: &[Mat4], posed: &Posed<'_>) {
    let jointed = &Jointed::new(rig, palette, Some(posed));
    match jointed.shading() {
        [false, false] => points(cpu, jointed),
        [true, false] => shaded::<L, false>(cpu, jointed, true),
        [has_normals, true] => shaded::<L, true>(cpu, jointed, has_normals),
    }
}

fn points<L: Lanes>(cpu: Cpu<L>, jointed: &Jointed<'_>) {
    cpu.enter(inlined!(|| {
        let (mut morphed, mut sums, mut detour) = (None, None, None);
        let mut points = Rest::points(jointed.rig, &mut morphed);
        let mut ahead = Ahead::new(jointed);
        for stretch in 0..jointed.rig.stretches.len() {
            let rest = points.get(cpu, stretch);
            let mut output = Output::new(jointed.outputs(stretch).0, &mut detour);
            for group in jointed.groups(cpu, stretch) {
                ahead.ask(stretch, group.group());
                let output = &mut output;
                if group.group().kind == Kind::Strangers {
                    strangers::points(cpu, group, rest, room(&mut sums), output.reborrow());
                } else {
                    let store = inlined!(|(at, _, point)| output.store(at, point));
                    blend::for_each(cpu, group, rest, store);
                }
            }
            output.finish(cpu, jointed, stretch);
        }
    }))
}

/// With normals, tangents or both.
fn shaded<L: Lanes, const TANGENTS: bool>(cpu: Cpu<L>, jointed: &Jointed<'_>, has_normals: bool) {
    cpu.enter(inlined!(|| {
        let (mut morphed, mut detours) = ((None, None, None), (None, None, None));
        let mut points = Rest::points(jointed.rig, &mut morphed.0);
        let mut normals = Rest::normals(jointed.rig, &mut morphed.1);
        let mut tangents = Rest::tangents(jointed.rig, &mut morphed.2);
        let mut ahead = Ahead::new(jointed);
        for stretch in 0..jointed.rig.stretches.len() {
            let (rest, places) = (points.get(cpu, stretch), jointed.outputs(stretch));
            let mut output = Output::new(places.0, &mut detours.0);
            let mut shading = Shading { normals: None, tangents: None };
            if has_normals || !TANGENTS {
                shading.normals =
                    Some((normals.get(cpu, stretch), Output::new(places.1, &mut detours.1)));
            }
            if TANGENTS {
                shading.tangents =
                    Some((tangents.get(cpu, stretch), Output::new(places.2, &mut detours.2)));
            }
            for group in jointed.groups(cpu, stretch) {
                ahead.ask(stretch, group.group());
                let mut wrong = 0;
                let all = (&mut output, &mut shading, &mut wrong);
                let store = inlined!(|(at, matrix, point)| {
                    all.0.store(at, point);
                    *all.2 |= all.1.quickly(at, &matrix);
                });
                blend::for_each(cpu, group, rest, store);
                if wrong != 0 {
                    shading.mend(cpu, group);
                }
            }
            shading.finish(output, cpu, jointed, stretch);
        }
    }))
}

pub(crate) fn bounds<L: Lanes>(cpu: Cpu<L>, rig: &Rig<'_>, palette: &[Mat4]) -> Aabb {
    let jointed = &Jointed::new(rig, palette, None);
    cpu.enter(inlined!(|| {
        let (mut morphed, mut bounds) = (None, Bounds::new(cpu, inlined!(|point| point)));
        let mut points = Rest::points(rig, &mut morphed);
        let mut ahead = Ahead::new(jointed);
        for stretch in 0..rig.stretches.len() {
            let rest = points.get(cpu, stretch);
            for group in jointed.groups(cpu, stretch) {
                ahead.ask(stretch, group.group());
                let bounds = &mut bounds;
                blend::for_each(cpu, group, rest, inlined!(|(_, _, point)| bounds.apply(point)));
            }
        }
        bounds.summary()
    }))
}

/// Room on the stack, which is cleared only once it is needed.
#[inline(always)]
fn room<const N: usize>(room: &mut Option<Planes<N>>) -> &mut Planes<N> {
    room.get_or_insert_with(|| [[Floats::default(); BLOCKS]; N])
}
