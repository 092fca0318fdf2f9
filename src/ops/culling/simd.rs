//! Which side of a plane things are on, and frustum culling.

use crate::margins::{SLACK, SQUARED_TINY, TINY};
use crate::ops::volumes::simd::is_empty;
use crate::simd::access::{self, Input, Output};
use crate::simd::drive::{drive, drive_packed_apart};
use crate::simd::isa::{Cpu, Lanes};
use crate::simd::math::{Entries, Mat, abs, dot, size};
use crate::view::{FloatPass, InMemory, Readable};
use crate::{Aabb, Frustum};

pub(crate) fn plane_distances<L: Lanes>(cpu: Cpu<L>, plane: &[f32; 4], pass: &FloatPass<'_, 3, 1>) {
    let (input, output) = access::pass(pass);
    let prepare = inlined!(|cpu| distances(cpu, plane));
    drive_packed_apart(cpu, input, output, prepare);
}

pub(crate) fn cull_spheres<L: Lanes>(
    cpu: Cpu<L>,
    frustum: &Frustum,
    spheres: Readable<'_, 4>,
    visible: &mut [bool],
) {
    let (input, output) = (Input::vertices(&spheres), Output::records(visible));
    drive_packed_apart(cpu, input, output, inlined!(|cpu| visible_spheres(cpu, frustum)));
}

pub(crate) fn cull_boxes<L: Lanes>(
    cpu: Cpu<L>,
    frustum: &Frustum,
    boxes: &[Aabb],
    visible: &mut [bool],
) {
    let (input, output) = (Input::records(boxes), Output::records(visible));
    drive(cpu, input, output, inlined!(|cpu| visible_boxes(cpu, frustum)));
}

pub(crate) fn cull_spheres_each<L: Lanes>(
    cpu: Cpu<L>,
    frustum: &Frustum,
    models: InMemory<'_>,
    spheres: Readable<'_, 4>,
    visible: &mut [bool],
) {
    let input = Input::matrices(models).and(Input::vertices(&spheres));
    let prepare = inlined!(|cpu| visible_spheres_each(cpu, frustum));
    drive(cpu, input, Output::records(visible), prepare);
}

pub(crate) fn cull_boxes_each<L: Lanes>(
    cpu: Cpu<L>,
    frustum: &Frustum,
    models: InMemory<'_>,
    centers: Readable<'_, 3>,
    half_extents: Readable<'_, 3>,
    visible: &mut [bool],
) {
    let boxes = Input::vertices(&centers).and(Input::vertices(&half_extents));
    let prepare = inlined!(|cpu| visible_boxes_each(cpu, frustum));
    drive(cpu, Input::matrices(models).and(boxes), Output::records(visible), prepare);
}

#[inline(always)]
fn distances<L: Lanes>(cpu: Cpu<L>, plane: &[f32; 4]) -> impl Fn([L; 3]) -> [L; 1] {
    let plane = each!(|part| cpu.splat(plane[part]));
    inlined!(|point| [distance(plane, point)])
}

#[inline(always)]
fn distance<L: Lanes>([x, y, z, offset]: [L; 4], point: [L; 3]) -> L {
    dot([x, y, z], point) + offset
}

/// A mask of the spheres that are visible.
#[inline(always)]
fn visible_spheres<L: Lanes>(cpu: Cpu<L>, frustum: &Frustum) -> impl Fn([L; 4]) -> L {
    let planes = Planes::splat(cpu, frustum);
    inlined!(|sphere| planes.hide_sphere(sphere).not())
}

/// A mask of the boxes that are visible.
#[inline(always)]
fn visible_boxes<L: Lanes>(cpu: Cpu<L>, frustum: &Frustum) -> impl Fn([[L; 3]; 2]) -> L {
    let planes = Planes::splat(cpu, frustum);
    inlined!(|corners| planes.hide_box(corners).not())
}

/// Four columns.
type Model<L> = [[L; 4]; 4];
type CenterAndHalf<L> = ([L; 3], [L; 3]);

/// A mask of the spheres in model space that are visible, as the ellipsoids that they become.
#[inline(always)]
fn visible_spheres_each<L: Lanes>(
    cpu: Cpu<L>,
    frustum: &Frustum,
) -> impl Fn((Model<L>, [L; 4])) -> L {
    let (planes, length) = (Planes::splat(cpu, frustum), inlined!(|v: [L; 3]| dot(v, v).sqrt()));
    inlined!(|(model, [x, y, z, radius]): (_, [L; 4])| {
        planes.hide_shape(&Mat(model), [x, y, z], [radius; 3], length).not()
    })
}

/// A mask of the boxes in model space, as centres and half extents, that are visible.
#[inline(always)]
fn visible_boxes_each<L: Lanes>(
    cpu: Cpu<L>,
    frustum: &Frustum,
) -> impl Fn((Model<L>, CenterAndHalf<L>)) -> L {
    let planes = Planes::splat(cpu, frustum);
    inlined!(|(model, (center, half_extents))| {
        planes.hide_shape(&Mat(model), center, half_extents, inlined!(|v| size(v))).not()
    })
}

struct Planes<L> {
    /// Opposite planes.
    pairs: [[[L; 4]; 2]; 3],
    /// The corner of a box that is farthest inside each plane, as indices into `coordinates`. A
    /// load by index costs no arithmetic, as a blend would.
    corners: [[usize; 3]; 6],
}

impl<L: Lanes> Planes<L> {
    #[inline(always)]
    fn splat(cpu: Cpu<L>, frustum: &Frustum) -> Self {
        Self {
            pairs: each!(|pair| each!(|side| each!(
                |part| cpu.splat(frustum.padded[2 * pair + side][part])
            ))),
            corners: frustum
                .padded
                .map(|plane| each!(|axis| axis + 4 * (plane[axis].to_bits() >> 31) as usize)),
        }
    }

    #[inline(always)]
    fn hide_sphere(&self, [x, y, z, radius]: [L; 4]) -> L {
        let (center, radius) = ([x, y, z], radius.abs());
        let margin = (size(center) + radius).times(-SLACK);
        // Fused distances take half the instructions. They are off by less than the margin, which is 16
        // roundings of the centre and the radius, so they settle every lane that is not that close.
        if const { L::CAN_FUSE } {
            let beyond = self.least_of(inlined!(|index| {
                let [a, b, c, offset] = self.plane(index);
                c.mul_add_roughly(z, b.mul_add_roughly(y, a.mul_add_roughly(x, offset)))
            })) - (margin - radius);
            if (x.cpu().splat(TINY) - margin).lt(beyond.abs()).all() {
                return beyond.lt(x.cpu().splat(0.0));
            }
        }
        self.least(inlined!(|_| center)).lt(margin - radius)
    }

    #[inline(always)]
    fn hide_box(&self, [min, max]: [[L; 3]; 2]) -> L {
        let coordinates = [max[0], max[1], max[2], max[2], min[0], min[1], min[2], min[2]];
        let coordinates = &coordinates;
        let least = self.least(inlined!(|plane| {
            let corner: [usize; 3] = self.corners[plane];
            each!(|axis| coordinates[corner[axis] % 8])
        }));
        // The margin is NaN if any coordinate is, and then neither comparison holds.
        let margin = (size(min) + size(max)).times(-SLACK);
        least.lt(margin) | (is_empty([min, max]) & margin.le(margin))
    }

    /// `norm` gives how far the shape reaches along a normal, from how far its three half axes do.
    #[inline(always)]
    fn hide_shape(
        &self,
        model: &Entries<L>,
        center: [L; 3],
        half_extents: [L; 3],
        norm: impl Fn([L; 3]) -> L + Copy,
    ) -> L {
        let sizes: [L; 3] = each!(|col| size(model.xyz(col)));
        let radius = dot(sizes, abs(half_extents));
        let extent = radius + (dot(sizes, abs(center)) + size(model.xyz(3)));
        // Doubling it overflows before any distance does, and then nothing is hidden.
        let limit = (extent + extent).times(-SLACK / 2.0).plus(-SQUARED_TINY);

        // Most objects are far from every plane, and their centres settle it.
        let center = model.point(center);
        let least = self.least(inlined!(|_| center));
        let far_outside = least.lt(limit - radius);
        if (far_outside | limit.le(least)).all() {
            return far_outside;
        }
        let axes: [[L; 3]; 3] = each!(|col| each!(|row| model.0[col][row] * half_extents[col]));
        let inmost = self.least_of(inlined!(|index| {
            let plane @ [x, y, z, _] = self.plane(index);
            distance(plane, center) + norm(each!(|col| dot([x, y, z], axes[col])))
        }));
        far_outside | inmost.lt(limit)
    }

    /// The least distance from any plane to the `point` for that plane.
    #[inline(always)]
    fn least(&self, point: impl Fn(usize) -> [L; 3]) -> L {
        self.least_of(inlined!(|index| distance(self.plane(index), point(index))))
    }

    #[inline(always)]
    fn least_of(&self, of_plane: impl Fn(usize) -> L) -> L {
        let [a, b, c] = each!(|pair| of_plane(2 * pair).min(of_plane(2 * pair + 1)));
        a.min(b).min(c)
    }

    #[inline(always)]
    fn plane(&self, index: usize) -> [L; 4] {
        self.pairs[index / 2][index % 2]
    }
}
