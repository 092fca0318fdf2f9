//! A few volumes, in the caller. Each is tested against a plane in each lane.

use super::objects::Shape;
use super::planes::{Abreast, Planes};
use super::{hide_centered_box, hide_sphere};
use crate::margins::SLACK;
use crate::ops::culling::objects::Volumes;
use crate::run::{AnyBackend, Resolve};
use crate::simd::access::{ColumnQuads, Input};
use crate::simd::few::{Few, all_xyz, corners, few, splats, spread_xyz, sum};
use crate::simd::isa::{BASELINE, Baseline, Lanes};
use crate::view::ViewPass;
use crate::{Aabb, Frustum, Matrices, Source};

/// From these many on, a volume in each lane makes up for the call, and for spreading the planes.
const LONG: usize = 8;
const LONG_IN_VIEWS: usize = 16;

/// The same for what takes a handful of instructions for each.
const LONG_IF_CHEAP: usize = 16;

#[inline(always)]
pub(crate) fn plane_distances(&[a, b, c, d]: &[f32; 4], pass: &ViewPass<'_, 3, 1>) -> Option<()> {
    for index in few(pass.source.len(), LONG_IF_CHEAP)? {
        let [x, y, z] = pass.source.at(index);
        pass.target.put(index, [a * x + b * y + c * z + d]);
    }
    Some(())
}

#[inline(always)]
pub(crate) fn distances_squared(origin: &[f32; 3], pass: &ViewPass<'_, 3, 1>) -> Option<()> {
    for index in few(pass.source.len(), LONG_IF_CHEAP)? {
        let point = pass.source.at(index);
        let [x, y, z] = each!(|axis| point[axis] - origin[axis]);
        pass.target.put(index, [x * x + y * y + z * z]);
    }
    Some(())
}

#[inline(always)]
pub(crate) fn cull_spheres(
    frustum: &Frustum,
    spheres: &Source<'_, 4>,
    visible: &mut [bool],
) -> Option<usize> {
    let sees =
        inlined!(|index| is_clear(hide_sphere(&Abreast(frustum), splats(spheres.at(index)))));
    Some(flag(few(visible.len(), LONG)?, visible, sees))
}

#[inline(always)]
pub(crate) fn cull_centered_boxes(
    frustum: &Frustum,
    (centers, halves): &(Source<'_, 3>, Source<'_, 3>),
    visible: &mut [bool],
) -> Option<usize> {
    let sees = inlined!(|index| {
        is_clear(hide_centered_box(
            &Abreast(frustum),
            splats(centers.at(index)),
            splats(halves.at(index)),
        ))
    });
    Some(flag(few(visible.len(), LONG)?, visible, sees))
}

#[inline(always)]
pub(crate) fn cull_boxes(frustum: &Frustum, boxes: &[Aabb], visible: &mut [bool]) -> Option<usize> {
    let sees = inlined!(|index: usize| world_box(&boxes[index])(frustum));
    Some(flag(few(visible.len(), LONG)?, visible, sees))
}

#[inline(always)]
pub(crate) fn cull_world_boxes_in_views(
    backend: AnyBackend,
    frusta: &[Frustum],
    boxes: &[Aabb],
    masks: &mut [u32],
) -> Option<usize> {
    Some(mask(
        few(masks.len(), backend.pays_from(LONG_IN_VIEWS))?,
        frusta,
        masks,
        inlined!(|index: usize| world_box(&boxes[index])),
    ))
}

#[inline(always)]
pub(crate) fn cull_objects(
    frustum: &Frustum,
    models: &Matrices<'_>,
    volumes: &impl Volumes,
    visible: &mut [bool],
) -> Option<usize> {
    let models = columns(models)?;
    let sees = inlined!(|index| object(models, volumes, index)(frustum));
    Some(flag(few(visible.len(), LONG)?, visible, sees))
}

#[inline(always)]
pub(crate) fn list_objects(
    frustum: &Frustum,
    models: &Matrices<'_>,
    volumes: &impl Volumes,
    indices: &mut [u32],
) -> Option<usize> {
    let models = columns(models)?;
    let sees = inlined!(|index| object(models, volumes, index)(frustum));
    Some(list(few(indices.len(), LONG_IF_CHEAP)?, indices, sees))
}

#[inline(always)]
pub(crate) fn cull_objects_in_views(
    frusta: &[Frustum],
    models: &Matrices<'_>,
    volumes: &impl Volumes,
    masks: &mut [u32],
) -> Option<usize> {
    let models = columns(models)?;
    Some(mask(
        few(masks.len(), LONG)?,
        frusta,
        masks,
        inlined!(|index| object(models, volumes, index)),
    ))
}

#[inline(always)]
pub(crate) fn list_view(masks: &[u32], view: usize, indices: &mut [u32]) -> Option<usize> {
    Some(list(
        few(masks.len(), LONG_IF_CHEAP)?,
        indices,
        inlined!(|index: usize| masks[index] >> view & 1 == 1),
    ))
}

// These three return how many are visible.

#[inline(always)]
fn flag(all: Few, visible: &mut [bool], sees: impl Fn(usize) -> bool) -> usize {
    let mut count = 0;
    for index in all {
        visible[index] = sees(index);
        count += usize::from(visible[index]);
    }
    count
}

#[inline(always)]
fn list(all: Few, indices: &mut [u32], sees: impl Fn(usize) -> bool) -> usize {
    let mut count = 0;
    for index in all {
        indices[count] = index as u32;
        count += usize::from(sees(index));
    }
    count
}

#[inline(always)]
fn mask<F: Fn(&Frustum) -> bool>(
    all: Few,
    frusta: &[Frustum],
    masks: &mut [u32],
    volume: impl Fn(usize) -> F,
) -> usize {
    let mut count = 0;
    for index in all {
        let (is_seen_by, mut mask) = (volume(index), 0);
        // Unrolled, this would first copy every plane to the stack.
        for view in Few::all(frusta.len()) {
            mask |= u32::from(is_seen_by(&frusta[view])) << view;
        }
        (masks[index], count) = (mask, count + usize::from(mask != 0));
    }
    count
}

#[inline(always)]
fn is_clear(hidden: Baseline) -> bool {
    hidden.mask_bits() == 0
}

#[inline(always)]
fn columns<'a>(models: &'a Matrices<'_>) -> Option<Input<'a, ColumnQuads>> {
    Input::matrices(models.in_memory()?).column_quads()
}

/// Whether a frustum sees it.
#[inline(always)]
fn object<V: Volumes>(
    models: Input<'_, ColumnQuads>,
    volumes: &V,
    index: usize,
) -> impl Fn(&Frustum) -> bool {
    let shape = Shape::of_one(models.block(BASELINE, index), volumes.at(index), V::ARE_ROUND);
    inlined!(|frustum: &Frustum| shape.is_seen_by(frustum))
}

/// The same. The greater product with a normal is that of the corner that is farthest inside.
#[inline(always)]
fn world_box(aabb: &Aabb) -> impl Fn(&Frustum) -> bool {
    let [min, max] = corners(aabb);
    let limit = (sum::<3>(min.abs()) + sum::<3>(max.abs())) * -SLACK;
    let is_empty = !all_xyz(min.le(max)) && !limit.is_nan();
    let (min, max) = (spread_xyz(min), spread_xyz(max));
    inlined!(|frustum: &Frustum| {
        let inmost = inlined!(|side| {
            let plane = Abreast(frustum).get(side);
            let [x, y, z] = each!(|axis| (plane[axis] * min[axis]).max(plane[axis] * max[axis]));
            x + y + z + plane[3]
        });
        let sees = inlined!(|half| is_clear(inmost(half).lt(BASELINE.splat(limit))));
        !is_empty && sees(0) && sees(1)
    })
}
