//! Frustum culling.

use super::size;
use super::volumes::is_empty;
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
        for run in runs(0..boxes.len(), L::WIDTH, 0) {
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
                |part| cpu.splat(frustum.planes[2 * pair + side][part])
            ))),
            corners: frustum
                .planes
                .map(|plane| each!(|axis| axis + 4 * (plane[axis].to_bits() >> 31) as usize)),
        }
    }

    #[inline(always)]
    fn hide_sphere(&self, [x, y, z, radius]: [L; 4]) -> L {
        let (center, radius) = ([x, y, z], radius.abs());
        let least = self.least(inlined!(|_| center));
        least.lt((size(center) + radius).times(-SLACK) - radius)
    }

    #[inline(always)]
    fn hide_box(&self, [min, max]: [[L; 3]; 2]) -> L {
        let coordinates = [max[0], max[1], max[2], max[2], min[0], min[1], min[2], min[2]];
        let least =
            self.least(inlined!(|plane| each!(|axis| coordinates[self.corners[plane][axis] % 8])));
        // The margin is NaN if any coordinate is, and then neither comparison holds.
        let margin = (size(min) + size(max)).times(-SLACK);
        least.lt(margin) | (is_empty([min, max]) & margin.le(margin))
    }

    /// The least distance from any plane to the `point` for that plane.
    #[inline(always)]
    fn least(&self, point: impl Fn(usize) -> [L; 3]) -> L {
        let [a, b, c] = each!(|pair| {
            let [first, second] = each!(|side| {
                let [x, y, z, offset] = self.pairs[pair][side];
                dot([x, y, z], point(2 * pair + side)) + offset
            });
            first.min(second)
        });
        a.min(b).min(c)
    }
}
