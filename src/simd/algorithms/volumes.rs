//! Boxes and spheres under a matrix.

use super::{abs, size};
use crate::buffer::{Items, Pass};
use crate::margins::{SLACK, TINY};
use crate::simd::records::{load_boxes, load_matrices, store_boxes};
use crate::simd::run::blocks;
use crate::simd::splat::{Entries, dot};
use crate::simd::stream;
use crate::simd::{Cpu, Lanes};
use crate::{Aabb, Mat4};

/// `matrices` holds one matrix for each box, or a single one for all.
pub(crate) fn boxes<L: Lanes>(cpu: Cpu<L>, matrices: &[Mat4], boxes: Items<'_, Aabb>) {
    let Some(first) = matrices.first() else { return };
    enter!(cpu, {
        let (mut boxes, mut matrix) = (boxes, Entries::splat(cpu, first));
        for block in blocks::<L>(boxes.len()) {
            if matrices.len() > 1 {
                matrix = load_matrices(cpu, &matrices[block.range()]);
            }
            let moved = transform_box(&matrix, load_boxes(cpu, &boxes.input()[block.range()]));
            store_boxes(moved, &mut boxes.output()[block.range()]);
        }
    });
}

/// `matrices` holds one matrix for each sphere, or a single one for all.
pub(crate) fn spheres<L: Lanes>(cpu: Cpu<L>, matrices: &[Mat4], pass: &mut Pass<'_, 4, 4>) {
    let Some(first) = matrices.first() else { return };
    enter!(cpu, {
        let mut matrix = Entries::splat(cpu, first);
        let mut stretch = greatest_stretch(&matrix);
        stream::map(
            cpu,
            pass,
            inlined!(|block, [x, y, z, radius]| {
                if matrices.len() > 1 {
                    matrix = load_matrices(cpu, &matrices[block.range()]);
                    stretch = greatest_stretch(&matrix);
                }
                let radius = radius.abs();
                let grown = (radius + (radius + size([x, y, z])).times(SLACK)).plus(TINY);
                let radius =
                    grown * stretch + size(matrix.xyz(3)).times(SLACK).plus(f32::MIN_POSITIVE);
                let [x, y, z] = matrix.mul_point([x, y, z]);
                [x, y, z, radius]
            }),
        );
    });
}

#[inline(always)]
pub(super) fn is_empty<L: Lanes>([min, max]: [[L; 3]; 2]) -> L {
    max[0].lt(min[0]) | max[1].lt(min[1]) | max[2].lt(min[2])
}

#[inline(always)]
fn transform_box<L: Lanes>(matrix: &Entries<L>, [min, max]: [[L; 3]; 2]) -> [[L; 3]; 2] {
    let center = each!(|axis| min[axis].times(0.5) + max[axis].times(0.5));
    let half: [L; 3] = each!(|axis| max[axis].times(0.5) - min[axis].times(0.5));
    let (cpu, empty, distance) = (min[0].cpu(), is_empty([min, max]), abs(center));
    let grown: [L; 3] =
        each!(|axis| (half[axis] + (half[axis] + distance[axis]).times(SLACK)).plus(TINY));
    let reach: [L; 3] = each!(|row| {
        let linear = dot(abs(each!(|col| matrix.0[col][row])), grown);
        linear + matrix.0[3][row].abs().times(SLACK).plus(f32::MIN_POSITIVE)
    });
    let center: [L; 3] = matrix.mul_point(center);
    let (lowest, highest) = (cpu.splat(f32::NEG_INFINITY), cpu.splat(f32::INFINITY));
    // Once the centre overflows, nothing is known of either side. `max` and `min` open a NaN up.
    let reach: [L; 3] = each!(|axis| reach[axis] + center[axis].times(0.0));
    [
        each!(|axis| empty.select(highest, (center[axis] - reach[axis]).max(lowest))),
        each!(|axis| empty.select(lowest, (center[axis] + reach[axis]).min(highest))),
    ]
}

/// At least the most that the matrix lengthens any vector: Gershgorin's bound on `MᵀM`.
#[inline(always)]
fn greatest_stretch<L: Lanes>(matrix: &Entries<L>) -> L {
    // Dividing by the largest entry keeps the squares in range.
    let mut largest = matrix.cpu().splat(f32::MIN_POSITIVE);
    let _: [[(); 3]; 3] = each!(|col| each!(|row| largest = matrix.0[col][row].abs().max(largest)));
    let axes: [[L; 3]; 3] = each!(|col| each!(|row| matrix.0[col][row] / largest));
    let [x, y, z] = each!(|row| size(each!(|col| dot(axes[row], axes[col]))));
    x.max(y).max(z).sqrt() * largest
}
