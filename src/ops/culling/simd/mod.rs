//! Distances, and frustum culling of volumes that are in the world.

mod objects;
mod planes;
pub(super) mod short;
mod views;

use self::planes::{Inmost, Planes, distance, inmost, least_of, splat};
use self::views::{View, Volume, in_views};
use super::lists;
use crate::margins::{SLACK, TINY};
use crate::ops::volumes::simd::{Corners, is_empty};
use crate::simd::access::{self, Input, Load, Output, Records};
use crate::simd::drive::{blocks_while, drive, drive_packed_apart};
use crate::simd::isa::{Cpu, Lanes};
use crate::simd::math::{abs, dot, size};
use crate::simd::rare::cold;
use crate::view::{FloatPass, Readable};
use crate::{Aabb, Frustum};
pub(super) use objects::{
    cull_boxes_each, cull_boxes_in_views, cull_spheres_each, cull_spheres_in_views,
};

pub(crate) fn plane_distances<L: Lanes>(cpu: Cpu<L>, plane: &[f32; 4], pass: &FloatPass<'_, 3, 1>) {
    let (input, output) = access::pass(pass);
    let prepare = inlined!(|cpu: Cpu<L>| {
        let plane = each!(|part| cpu.splat(plane[part]));
        inlined!(|point| [distance(plane, point)])
    });
    drive_packed_apart(cpu, input, output, prepare);
}

pub(crate) fn distances_squared<L: Lanes>(
    cpu: Cpu<L>,
    origin: &[f32; 3],
    pass: &FloatPass<'_, 3, 1>,
) {
    let (input, output) = access::pass(pass);
    let prepare = inlined!(|cpu: Cpu<L>| {
        let origin: [L; 3] = each!(|axis| cpu.splat(origin[axis]));
        inlined!(|point: [L; 3]| {
            let offset: [L; 3] = each!(|axis| point[axis] - origin[axis]);
            [dot(offset, offset)]
        })
    });
    drive_packed_apart(cpu, input, output, prepare);
}

pub(crate) fn cull_spheres<L: Lanes>(
    cpu: Cpu<L>,
    frustum: &Frustum,
    spheres: Readable<'_, 4>,
    visible: &mut [bool],
) {
    let (input, output) = (Input::vertices(&spheres), Output::records(visible));
    let prepare = inlined!(|cpu: Cpu<L>| {
        let planes = splat(cpu, frustum);
        inlined!(|sphere| hide_sphere(&planes, sphere).not())
    });
    if let Some(input) = input.planar().filter(|input| input.len() >= L::WIDTH) {
        return of_planar(cpu, input, output, prepare);
    }
    drive_packed_apart(cpu, input, output, prepare);
}

pub(crate) fn cull_boxes<L: Lanes>(
    cpu: Cpu<L>,
    frustum: &Frustum,
    boxes: &[Aabb],
    visible: &mut [bool],
) {
    let prepare = inlined!(|cpu: Cpu<L>| {
        let (planes, inmost) = (splat(cpu, frustum), inmost(frustum));
        inlined!(|corners| WorldBox::new(corners).is_hidden(&planes, &inmost).not())
    });
    drive(cpu, Input::records(boxes), Output::records(visible), prepare);
}

pub(crate) fn cull_world_boxes_in_views<L: Lanes>(
    cpu: Cpu<L>,
    frusta: &[Frustum],
    boxes: &[Aabb],
    masks: &mut [u32],
) {
    in_views(cpu, frusta, Input::records(boxes), inlined!(|corners| WorldBox::new(corners)), masks);
}

pub(crate) fn cull_centered_boxes<L: Lanes>(
    cpu: Cpu<L>,
    frustum: &Frustum,
    centers: Readable<'_, 3>,
    half_extents: Readable<'_, 3>,
    visible: &mut [bool],
) {
    let (centers, half_extents) = (Input::vertices(&centers), Input::vertices(&half_extents));
    let prepare = inlined!(|cpu: Cpu<L>| {
        let planes = splat(cpu, frustum);
        inlined!(|(center, half_extents)| hide_centered_box(&planes, center, half_extents).not())
    });
    let output = Output::records(visible);
    match (centers.planar(), half_extents.planar()) {
        (Some(centers), Some(half_extents)) if centers.len() >= L::WIDTH => {
            of_planar(cpu, centers.and(half_extents), output, prepare)
        }
        _ => drive(cpu, centers.and(half_extents), output, prepare),
    }
}

pub(crate) fn list_view<L: Lanes>(
    cpu: Cpu<L>,
    masks: &[u32],
    view: usize,
    indices: &mut [u32],
) -> usize {
    let (input, output) = (Input::records(masks), Output::records(indices));
    let (done, kept) = cpu.enter(inlined!(|| {
        let (mut done, mut kept) = (0, 0);
        while done + L::WIDTH <= input.len()
            && let Some((list, count)) = input.block(cpu, done).try_list(1 << view, done as u32)
        {
            output.put::<L>(kept, list);
            (done, kept) = (done + L::WIDTH, kept + count);
        }
        (done, kept)
    }));
    kept + lists::of_masks(&masks[done..], view, done as u32, &mut indices[kept..])
}

/// For at least a block of volumes that need no shuffle. Loading those ahead would only take
/// registers from the planes.
#[inline(always)]
fn of_planar<L: Lanes, A: Load<L>, F: Fn(A::Block) -> L>(
    cpu: Cpu<L>,
    volumes: Input<'_, A>,
    visible: Output<'_, Records<bool>>,
    prepare: impl Fn(Cpu<L>) -> F,
) {
    cpu.enter(inlined!(|| {
        let formula = prepare(cpu);
        blocks_while(cpu, volumes, visible, true, inlined!(|block| Some(formula(block))));
    }))
}

#[inline(always)]
fn hide_sphere<L: Lanes>(planes: &impl Planes<L>, [x, y, z, radius]: [L; 4]) -> L {
    let (center, radius) = ([x, y, z], radius.abs());
    let margin = (size(center) + radius).times(-SLACK);
    // Fused distances take half the instructions. They are off by less than the margin, which is 16
    // roundings of the centre and the radius, so they settle every lane that is not that close.
    if const { L::CAN_FUSE } {
        let beyond =
            least_of(inlined!(|side| rough_distance(planes.get(side), center))) - (margin - radius);
        if (x.cpu().splat(TINY) - margin).lt(beyond.abs()).all() {
            return beyond.lt(x.cpu().splat(0.0));
        }
        cold();
    }
    least_of(inlined!(|side| distance(planes.get(side), center))).lt(margin - radius)
}

struct WorldBox<L> {
    /// As [`Inmost`] numbers them. A load by index costs no arithmetic, as a blend would.
    coordinates: [L; 8],
    /// The least distance inside a plane that may be rounding, which is negative.
    limit: L,
    is_empty: L,
}

impl<L: Lanes> WorldBox<L> {
    #[inline(always)]
    fn new([min, max]: Corners<L>) -> Self {
        // The limit is NaN if any coordinate is, and then no comparison with it holds.
        let limit = (size(min) + size(max)).times(-SLACK);
        Self {
            coordinates: [max[0], max[1], max[2], max[2], min[0], min[1], min[2], min[2]],
            limit,
            is_empty: is_empty([min, max]) & limit.le(limit),
        }
    }

    #[inline(always)]
    fn is_hidden(&self, planes: &impl Planes<L>, inmost: &Inmost) -> L {
        let distances = planes.distances(inlined!(|(side, is_opposite): (usize, bool)| {
            let flip = if is_opposite { 4 } else { 0 };
            each!(|axis| self.coordinates[(inmost[axis][side] as usize % 8) ^ flip])
        }));
        least_of(inlined!(|side: usize| distances[side / 2][side % 2])).lt(self.limit)
            | self.is_empty
    }
}

impl<L: Lanes> Volume<L> for WorldBox<L> {
    #[inline(always)]
    fn is_outside(&self, view: &View) -> L {
        self.is_hidden(&(self.limit.cpu(), view), &view.inmost)
    }
}

#[inline(always)]
fn hide_centered_box<L: Lanes>(planes: &impl Planes<L>, center: [L; 3], half: [L; 3]) -> L {
    // Otherwise the compiler takes the size of each product instead.
    let half: [L; 3] = each!(|axis| half[axis].abs().opaque());
    let margin = (size(center) + (half[0] + half[1] + half[2])).times(-SLACK).plus(-TINY);
    let sizes = inlined!(|[a, b, c, _]: [L; 4]| abs([a, b, c]));
    // As for spheres. There are twice the terms, so the doubt is twice the margin.
    if const { L::CAN_FUSE } {
        let beyond = least_of(inlined!(|side| {
            let ([a, b, c], plane) = (sizes(planes.get(side)), planes.get(side));
            rough_distance([a, b, c, rough_distance(plane, center)], half)
        })) - margin;
        if margin.times(-2.0).lt(beyond.abs()).all() {
            return beyond.lt(margin.cpu().splat(0.0));
        }
        cold();
    }
    least_of(inlined!(
        |side| distance(planes.get(side), center) + dot(sizes(planes.get(side)), half)
    ))
    .lt(margin)
}

#[inline(always)]
fn rough_distance<L: Lanes>([a, b, c, offset]: [L; 4], [x, y, z]: [L; 3]) -> L {
    c.mul_add_roughly(z, b.mul_add_roughly(y, a.mul_add_roughly(x, offset)))
}
