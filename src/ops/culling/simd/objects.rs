//! Frustum culling of volumes in model space, for one view or for many.

use super::planes::{Abreast, Planes, distance, least_of, splat};
use super::views::{View, Volume, in_views};
use crate::Frustum;
use crate::margins::{SLACK, SQUARED_TINY};
use crate::simd::access::{Input, Load, Output, StageIn};
use crate::simd::drive::drive;
use crate::simd::few::{quad, splats, spread_xyz, sum, with_w};
use crate::simd::isa::shuffle::transpose;
use crate::simd::isa::{BASELINE, Baseline, Cpu, Lanes};
use crate::simd::math::{Columns, Entries, Mat, abs, dot, size};
use crate::unroll::resize;
use crate::view::{InMemory, Readable};

pub(crate) fn cull_spheres_each<L: Lanes>(
    cpu: Cpu<L>,
    frustum: &Frustum,
    models: InMemory<'_>,
    spheres: Readable<'_, 4>,
    visible: &mut [bool],
) {
    let input = Input::matrices(models).and(Input::vertices(&spheres));
    in_one_view(cpu, frustum, input, inlined!(|block| Shape::of_sphere(block)), visible);
}

pub(crate) fn cull_boxes_each<L: Lanes>(
    cpu: Cpu<L>,
    frustum: &Frustum,
    models: InMemory<'_>,
    centers: Readable<'_, 3>,
    half_extents: Readable<'_, 3>,
    visible: &mut [bool],
) {
    let input =
        Input::matrices(models).and(Input::vertices(&centers).and(Input::vertices(&half_extents)));
    in_one_view(cpu, frustum, input, inlined!(|block| Shape::of_box(block)), visible);
}

pub(crate) fn cull_spheres_in_views<L: Lanes>(
    cpu: Cpu<L>,
    frusta: &[Frustum],
    models: InMemory<'_>,
    spheres: Readable<'_, 4>,
    masks: &mut [u32],
) {
    let input = Input::matrices(models).and(Input::vertices(&spheres));
    in_views(cpu, frusta, input, inlined!(|block| Shape::of_sphere(block)), masks);
}

pub(crate) fn cull_boxes_in_views<L: Lanes>(
    cpu: Cpu<L>,
    frusta: &[Frustum],
    models: InMemory<'_>,
    centers: Readable<'_, 3>,
    half_extents: Readable<'_, 3>,
    masks: &mut [u32],
) {
    let input =
        Input::matrices(models).and(Input::vertices(&centers).and(Input::vertices(&half_extents)));
    in_views(cpu, frusta, input, inlined!(|block| Shape::of_box(block)), masks);
}

#[inline(always)]
fn in_one_view<L: Lanes, A: Load<L> + StageIn>(
    cpu: Cpu<L>,
    frustum: &Frustum,
    input: Input<'_, A>,
    shape: impl Fn(A::Block) -> Shape<L> + Copy,
    visible: &mut [bool],
) {
    let prepare = inlined!(|cpu| {
        let planes = splat(cpu, frustum);
        inlined!(|block| shape(block).is_hidden(&planes).not())
    });
    drive(cpu, input, Output::records(visible), prepare);
}

/// Four columns.
type Model<L> = [[L; 4]; 4];

/// A box or an ellipsoid in the world, in each lane. It is all that the views share.
pub(super) struct Shape<L> {
    is_round: bool,
    center: [L; 3],
    half_axes: [[L; 3]; 3],
    /// It reaches no farther from its centre than this.
    radius: L,
    /// The least distance inside a plane that may be rounding, which is negative.
    limit: L,
}

impl<L: Lanes> Shape<L> {
    #[inline(always)]
    fn of_sphere((model, [x, y, z, radius]): (Model<L>, [L; 4])) -> Self {
        Self { is_round: true, ..Self::of_box((model, ([x, y, z], [radius; 3]))) }
    }

    #[inline(always)]
    fn of_box((model, (center, half_extents)): (Model<L>, ([L; 3], [L; 3]))) -> Self {
        let model: Entries<L> = Mat(model);
        let sizes: [L; 3] = each!(|col| size(model.xyz(col)));
        let radius = dot(sizes, abs(half_extents));
        let extent = radius + (dot(sizes, abs(center)) + size(model.xyz(3)));
        Self {
            is_round: false,
            center: model.point(center),
            half_axes: each!(|col| each!(|row| model.0[col][row] * half_extents[col])),
            radius,
            limit: limit(extent),
        }
    }

    #[inline(always)]
    fn is_hidden(&self, planes: &impl Planes<L>) -> L {
        let distances = planes.distances(inlined!(|_| self.center));
        let of_center = inlined!(|side: usize| distances[side / 2][side % 2]);
        // Most objects are far from every plane, and their centres settle it.
        let least = least_of(of_center);
        let mut hidden = least.lt(self.limit - self.radius);
        if (hidden | self.limit.le(least)).all() {
            return hidden;
        }
        // Sixteen objects cross several planes between them, but each seldom crosses two opposite ones.
        if const { L::WIDTH == 16 } {
            let [a, b, c] = each!(|pair| distances[pair][0].max(distances[pair][1]));
            if (hidden | self.limit.le(a.min(b).min(c))).all() {
                let [a, b, c] = each!(|pair| self.is_beyond_nearer(planes, pair, distances[pair]));
                return hidden | a | b | c;
            }
        }
        // Only a plane that a centre is outside can hide any more, and there is seldom a second.
        let is_crossed = inlined!(|side: usize| u32::from(
            !(hidden | self.limit.le(of_center(side))).all()
        ) << side);
        let [a, b, c] = each!(|pair| is_crossed(2 * pair) | is_crossed(2 * pair + 1));
        let mut crossed = a | b | c;
        while crossed != 0 {
            let plane @ [x, y, z, _] = planes.get((crossed.trailing_zeros() as usize).min(5));
            let reach = self.reach_along([x, y, z]);
            hidden = hidden | (distance(plane, self.center) + reach).lt(self.limit);
            crossed &= crossed - 1;
        }
        hidden
    }

    /// Whether it is wholly outside that plane of a `pair` which has the lesser of the distances.
    #[inline(always)]
    fn is_beyond_nearer(&self, planes: &impl Planes<L>, pair: usize, [first, second]: [L; 2]) -> L {
        let [a, b] = each!(|side| planes.get(2 * pair + side));
        let normal = each!(|axis| first.lt(second).select(a[axis], b[axis]));
        (first.min(second) + self.reach_along(normal)).lt(self.limit)
    }

    #[inline(always)]
    fn reach_along(&self, normal: [L; 3]) -> L {
        let along: [L; 3] = each!(|col| dot(normal, self.half_axes[col]));
        if self.is_round { dot(along, along).sqrt() } else { size(along) }
    }
}

impl Shape<Baseline> {
    /// The same shape in every lane. The bottom row may hold anything.
    #[inline(always)]
    pub(super) fn of_one(
        columns: [Baseline; 4],
        [center, half_extents]: [[f32; 3]; 2],
        is_round: bool,
    ) -> Self {
        let (rows, half_extents) = (resize(transpose(columns)), quad(half_extents));
        let sizes = size(rows);
        let radius = sum::<3>(sizes * half_extents.abs());
        let extent = radius + sum::<4>(sizes * with_w(quad(center).abs(), 1.0));
        Self {
            is_round,
            center: spread_xyz(Columns::of(columns).mul_point(splats(center))[0]),
            half_axes: each!(|col| each!(|row| spread_xyz(rows[row] * half_extents)[col])),
            radius: BASELINE.splat(radius),
            limit: limit(BASELINE.splat(extent)),
        }
    }

    #[inline(always)]
    pub(super) fn is_seen_by(&self, frustum: &Frustum) -> bool {
        let planes: [_; 2] = each!(|half| Abreast(frustum).get(half));
        let distances: [_; 2] = each!(|half| distance(planes[half], self.center));
        let least = distances[0].min(distances[1]);
        if least.lt(self.limit - self.radius).mask_bits() != 0 {
            return false;
        }
        if self.limit.le(least).all() {
            return true;
        }
        let [a, b] =
            each!(|half| (distances[half] + self.reach_along(resize(planes[half]))).lt(self.limit));
        (a | b).mask_bits() == 0
    }
}

/// Doubling the `extent` overflows before any distance does, and then nothing is hidden.
#[inline(always)]
fn limit<L: Lanes>(extent: L) -> L {
    (extent + extent).times(-SLACK / 2.0).plus(-SQUARED_TINY)
}

impl<L: Lanes> Volume<L> for Shape<L> {
    #[inline(always)]
    fn is_outside(&self, view: &View) -> L {
        self.is_hidden(&(self.radius.cpu(), view))
    }
}
