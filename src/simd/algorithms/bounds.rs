//! The box around many points.

use crate::buffer::Source;
use crate::simd::lanes::MAX_WIDTH;
use crate::simd::splat::Entries;
use crate::simd::stream::Reader;
use crate::simd::{Cpu, Lanes};
use crate::{Aabb, Mat4};

pub(crate) fn of_points<L: Lanes>(cpu: Cpu<L>, points: Source<'_, 3>) -> Aabb {
    enter!(cpu, { around(cpu, points, inlined!(|point| point)) })
}

pub(crate) fn of_transformed<L: Lanes>(cpu: Cpu<L>, matrix: &Mat4, points: Source<'_, 3>) -> Aabb {
    enter!(cpu, {
        let matrix = Entries::splat(cpu, matrix);
        around(cpu, points, inlined!(|point| matrix.mul_point(point)))
    })
}

#[inline(always)]
fn around<L: Lanes>(
    cpu: Cpu<L>,
    points: Source<'_, 3>,
    transform: impl Fn([L; 3]) -> [L; 3],
) -> Aabb {
    let (no_min, no_max) = ([cpu.splat(f32::INFINITY); 3], [cpu.splat(f32::NEG_INFINITY); 3]);
    let (mut min, mut max) = (no_min, no_max);
    let mut reader = Reader::new(cpu, &points);
    for run in reader.runs() {
        let input = reader.open(run);
        // A run has extremes of its own, which stay in registers as no call comes between.
        let (mut low, mut high) = (no_min, no_max);
        for block in run.blocks::<L>() {
            // `min` and `max` skip a NaN on their left.
            let point = transform(input.load(block));
            low = each!(|axis| point[axis].min(low[axis]));
            high = each!(|axis| point[axis].max(high[axis]));
        }
        min = each!(|axis| low[axis].min(min[axis]));
        max = each!(|axis| high[axis].max(max[axis]));
    }
    union_of_lanes(
        &each!(|axis| min[axis].to_array()),
        &each!(|axis| max[axis].to_array()),
        L::WIDTH,
    )
}

#[inline(never)]
fn union_of_lanes(min: &[[f32; MAX_WIDTH]; 3], max: &[[f32; MAX_WIDTH]; 3], width: usize) -> Aabb {
    let of_lane = |lane: usize| Aabb {
        min: each!(|axis| min[axis][lane]),
        max: each!(|axis| max[axis][lane]),
    };
    (0..width).map(of_lane).fold(Aabb::EMPTY, Aabb::union)
}
