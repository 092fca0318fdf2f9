//! Frustum culling.

use super::volumes::measure;
use super::{abs, size};
use crate::buffer::Source;
use crate::margins::SLACK;
use crate::simd::records::load_boxes;
use crate::simd::run::runs;
use crate::simd::splat::dot;
use crate::simd::stream::{Bytes, Reader};
use crate::simd::{Cpu, Lanes};
use crate::{Aabb, Frustum};

pub(crate) fn spheres<L: Lanes>(
    cpu: Cpu<L>,
    frustum: &Frustum,
    spheres: Source<'_, 4>,
    visible: &mut [bool],
) -> usize {
    enter!(cpu, {
        let (planes, mut bytes, mut count) = (Planes::splat(cpu, frustum), Bytes::new(), 0);
        let mut reader = Reader::new(cpu, &spheres);
        for run in reader.runs() {
            let input = reader.open(run);
            for block in run.blocks::<L>() {
                bytes.store(block, one_unless(planes.hide_sphere(input.load(block))));
            }
            count += bytes.finish_flags(run, visible);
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
        let (planes, mut bytes, mut count) = (Planes::splat(cpu, frustum), Bytes::new(), 0);
        for run in runs::<L>(0..boxes.len(), 0) {
            for block in run.blocks::<L>() {
                bytes.store(
                    block,
                    one_unless(planes.hide_box(load_boxes(cpu, &boxes[block.range()]))),
                );
            }
            count += bytes.finish_flags(run, visible);
        }
        count
    })
}

#[inline(always)]
fn one_unless<L: Lanes>(mask: L) -> L {
    mask.select(mask.cpu().splat_bits(0), mask.cpu().splat_bits(1))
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

    #[inline(always)]
    fn hide_sphere(&self, [x, y, z, radius]: [L; 4]) -> L {
        let (center, radius) = ([x, y, z], radius.abs());
        let least = self.least(inlined!(|normal, offset| dot(normal, center) + offset));
        least.lt((size(center) + radius).times(-SLACK) - radius)
    }

    #[inline(always)]
    fn hide_box(&self, corners: [[L; 3]; 2]) -> L {
        let (center, half, empty) = measure(corners);
        let least = self.least(inlined!(|normal, offset| dot(normal, center)
            + offset
            + dot(abs(normal), half)));
        // The margin is NaN if any coordinate is, and then neither comparison holds.
        let margin = (size(corners[0]) + size(corners[1])).times(-SLACK);
        least.lt(margin) | (empty & margin.le(margin))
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
