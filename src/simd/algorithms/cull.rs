//! Which side of a plane things are on, and frustum culling.

use super::volumes::is_empty;
use super::{dot, size};
use crate::Frustum;
use crate::margins::SLACK;
use crate::simd::isa::{Cpu, Lanes};

#[inline(always)]
pub(crate) fn distances<L: Lanes>(cpu: Cpu<L>, plane: &[f32; 4]) -> impl Fn([L; 3]) -> [L; 1] {
    let plane = each!(|part| cpu.splat(plane[part]));
    inlined!(|point| [distance(plane, point)])
}

#[inline(always)]
fn distance<L: Lanes>([x, y, z, offset]: [L; 4], point: [L; 3]) -> L {
    dot([x, y, z], point) + offset
}

/// A mask of the spheres that are visible.
#[inline(always)]
pub(crate) fn spheres<L: Lanes>(cpu: Cpu<L>, frustum: &Frustum) -> impl Fn([L; 4]) -> L {
    let planes = Planes::splat(cpu, frustum);
    inlined!(|sphere| planes.hide_sphere(sphere).not())
}

/// A mask of the boxes that are visible.
#[inline(always)]
pub(crate) fn boxes<L: Lanes>(cpu: Cpu<L>, frustum: &Frustum) -> impl Fn([[L; 3]; 2]) -> L {
    let planes = Planes::splat(cpu, frustum);
    inlined!(|corners| planes.hide_box(corners).not())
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
        let least = self.least(inlined!(|_| center));
        least.lt((size(center) + radius).times(-SLACK) - radius)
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

    /// The least distance from any plane to the `point` for that plane.
    #[inline(always)]
    fn least(&self, point: impl Fn(usize) -> [L; 3]) -> L {
        let [a, b, c] = each!(|pair| {
            let [first, second] =
                each!(|side| distance(self.pairs[pair][side], point(2 * pair + side)));
            first.min(second)
        });
        a.min(b).min(c)
    }
}
