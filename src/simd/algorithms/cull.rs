//! Frustum culling.

use super::volumes::measure;
use super::{abs, size};
use crate::buffer::Source;
use crate::margins::SLACK;
use crate::simd::block::Blocks;
use crate::simd::records::load_boxes;
use crate::simd::splat::dot;
use crate::simd::store::store_unless;
use crate::simd::{Cpu, Lanes};
use crate::{Aabb, Frustum};

pub(crate) fn spheres<L: Lanes>(
    cpu: Cpu<L>,
    frustum: &Frustum,
    spheres: Source<'_, 4>,
    visible: &mut [bool],
) -> usize {
    enter!(cpu, {
        let planes = Planes::splat(cpu, frustum);
        let mut count = 0;
        for block in Blocks::new(cpu, spheres.len()) {
            let [x, y, z, radius] = cpu.load(&spheres, block);
            let (center, radius) = ([x, y, z], radius.abs());
            let least = planes.least(inlined!(|normal, offset| dot(normal, center) + offset));
            let outside = least.lt((size(center) + radius).times(-SLACK) - radius);
            count += store_unless(outside, &mut visible[block.range()]);
        }
        count
    })
}

pub(crate) fn boxes<L: Lanes>(
    cpu: Cpu<L>,
    frustum: &Frustum,
    boxes: &[Aabb],
    visible: &mut [bool],
) -> usize {
    enter!(cpu, {
        let planes = Planes::splat(cpu, frustum);
        let mut count = 0;
        for block in Blocks::new(cpu, boxes.len()) {
            let corners = load_boxes(cpu, &boxes[block.range()]);
            let (center, half, empty) = measure(corners);
            let least = planes.least(inlined!(|normal, offset| dot(normal, center)
                + offset
                + dot(abs(normal), half)));
            // The margin is NaN if any coordinate is, and then neither comparison holds.
            let margin = (size(corners[0]) + size(corners[1])).times(-SLACK);
            let outside = least.lt(margin) | (empty & margin.le(margin));
            count += store_unless(outside, &mut visible[block.range()]);
        }
        count
    })
}

/// Three pairs of opposite planes.
struct Planes<L>([[[L; 4]; 2]; 3]);

impl<L: Lanes> Planes<L> {
    #[inline(always)]
    fn splat(cpu: Cpu<L>, frustum: &Frustum) -> Self {
        Self(each!(|pair| each!(|side| each!(
            |part| cpu.splat(frustum.planes[2 * pair + side][part])
        ))))
    }

    /// The least `distance` to any plane, given its normal and its offset.
    #[inline(always)]
    fn least(&self, distance: impl Fn([L; 3], L) -> L) -> L {
        let [a, b, c] = each!(|pair| {
            let [first, second] = each!(|side| {
                let [x, y, z, offset] = self.0[pair][side];
                distance([x, y, z], offset)
            });
            first.min(second)
        });
        a.min(b).min(c)
    }
}
