//! The scalar reference of culling. Every margin errs towards keeping things.

use core::array;

use crate::margins::{SLACK, SQUARED_TINY, TINY};
use crate::ops::reference::{Unfused, size, xyz};
use crate::view::{FloatPass, InMemory, Readable};
use crate::{Aabb, Frustum, Mat4};

pub(crate) fn plane_distances(&[a, b, c, d]: &[f32; 4], pass: &FloatPass<'_, 3, 1>) {
    pass.map(|_, point| [Unfused::dot([a, b, c], point) + d]);
}

pub(crate) fn distances_squared(origin: &[f32; 3], pass: &FloatPass<'_, 3, 1>) {
    pass.map(|_, point| {
        let offset: [f32; 3] = array::from_fn(|axis| point[axis] - origin[axis]);
        [Unfused::dot(offset, offset)]
    });
}

pub(crate) fn cull_centered_boxes(
    frustum: &Frustum,
    centers: Readable<'_, 3>,
    half_extents: Readable<'_, 3>,
    visible: &mut [bool],
) {
    for (flag, (center, half)) in visible.iter_mut().zip(centers.iter().zip(half_extents.iter())) {
        let margin = (size(center) + size(half)) * SLACK + TINY;
        *flag = !frustum.any_side(|plane| {
            let reach = Unfused::dot(xyz(plane).map(f32::abs), half.map(f32::abs));
            Unfused::dot(xyz(plane), center) + plane[3] + reach < -margin
        });
    }
}

pub(crate) fn cull_spheres(frustum: &Frustum, spheres: Readable<'_, 4>, visible: &mut [bool]) {
    for (flag, sphere) in visible.iter_mut().zip(spheres.iter()) {
        *flag = frustum.intersects_sphere(sphere);
    }
}

pub(crate) fn cull_boxes(frustum: &Frustum, boxes: &[Aabb], visible: &mut [bool]) {
    for (flag, aabb) in visible.iter_mut().zip(boxes) {
        *flag = frustum.intersects_box(aabb);
    }
}

pub(crate) fn cull_world_boxes_in_views(frusta: &[Frustum], boxes: &[Aabb], masks: &mut [u32]) {
    for (slot, aabb) in masks.iter_mut().zip(boxes) {
        *slot = mask(frusta, |frustum| frustum.intersects_box(aabb));
    }
}

pub(crate) fn cull_spheres_each(
    frustum: &Frustum,
    models: InMemory<'_>,
    spheres: Readable<'_, 4>,
    visible: &mut [bool],
) {
    for (index, [x, y, z, radius]) in spheres.iter().enumerate() {
        visible[index] = sees(frustum, &models.at(index), [x, y, z], [radius; 3], length);
    }
}

pub(crate) fn cull_boxes_each(
    frustum: &Frustum,
    models: InMemory<'_>,
    centers: Readable<'_, 3>,
    half_extents: Readable<'_, 3>,
    visible: &mut [bool],
) {
    for (index, (center, half)) in centers.iter().zip(half_extents.iter()).enumerate() {
        visible[index] = sees(frustum, &models.at(index), center, half, size);
    }
}

pub(crate) fn cull_spheres_in_views(
    frusta: &[Frustum],
    models: InMemory<'_>,
    spheres: Readable<'_, 4>,
    masks: &mut [u32],
) {
    for (index, [x, y, z, radius]) in spheres.iter().enumerate() {
        masks[index] = mask(frusta, |frustum| {
            sees(frustum, &models.at(index), [x, y, z], [radius; 3], length)
        });
    }
}

pub(crate) fn cull_boxes_in_views(
    frusta: &[Frustum],
    models: InMemory<'_>,
    centers: Readable<'_, 3>,
    half_extents: Readable<'_, 3>,
    masks: &mut [u32],
) {
    for (index, (center, half)) in centers.iter().zip(half_extents.iter()).enumerate() {
        masks[index] = mask(frusta, |frustum| sees(frustum, &models.at(index), center, half, size));
    }
}

fn mask(frusta: &[Frustum], sees: impl Fn(&Frustum) -> bool) -> u32 {
    frusta.iter().enumerate().map(|(view, frustum)| u32::from(sees(frustum)) << view).sum()
}

fn length(vector: [f32; 3]) -> f32 {
    libm::sqrtf(Unfused::dot(vector, vector))
}

/// Whether a shape in model space is inside every plane. `norm` gives how far it reaches along a
/// normal, from how far its three half axes do.
fn sees(
    frustum: &Frustum,
    model: &Mat4,
    center: [f32; 3],
    half_extents: [f32; 3],
    norm: impl Fn([f32; 3]) -> f32,
) -> bool {
    let sizes = array::from_fn(|col| size(xyz(model.col(col))));
    let radius = Unfused::dot(sizes, half_extents.map(f32::abs));
    let extent = radius + (Unfused::dot(sizes, center.map(f32::abs)) + size(xyz(model.col(3))));
    let margin = (extent + extent) * (SLACK / 2.0) + SQUARED_TINY;

    let center = Unfused::mul_point(model, center);
    let axes = [0, 1, 2].map(|col| xyz(model.col(col)).map(|entry| entry * half_extents[col]));
    !frustum.any_side(|plane| {
        let distance = Unfused::dot(xyz(plane), center) + plane[3];
        let reach = norm(axes.map(|axis| Unfused::dot(xyz(plane), axis)));
        distance < -margin - radius || distance + reach < -margin
    })
}

pub(crate) fn list_view(masks: &[u32], view: usize, indices: &mut [u32]) -> usize {
    let visible = (0..).zip(masks).filter(|&(_, mask)| mask >> view & 1 == 1);
    visible.zip(indices).fold(0, |kept, ((index, _), slot)| {
        *slot = index;
        kept + 1
    })
}
