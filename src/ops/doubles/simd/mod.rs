//! A matrix of `f64` times each vertex, with a vertex in each two lanes.

pub(super) mod short;

use bytemuck::must_cast as cast;

use super::Usage;
use crate::DMat4;
use crate::simd::access;
use crate::simd::drive::{Crowded, Slow, drive};
use crate::simd::isa::{Cpu, Lanes};
use crate::view::CellPass;

pub(crate) fn transform_f64<L: Lanes>(
    cpu: Cpu<L>,
    matrix: &DMat4,
    usage: Usage,
    points: &CellPass<'_>,
) {
    let (cpu, (input, output)) = (cpu.shared_with_avx(), access::records::<[f64; 3]>(points));
    // Each usage gets a loop in which it is a constant. A projection spills the matrix whatever it does, and
    // its divisions hide the next block's loads.
    macro_rules! drive_for {
        ($usage:expr) => {
            if const { matches!($usage, Usage::Projection) } {
                drive(cpu, input, output, inlined!(|cpu| Slow(formula(cpu, matrix, $usage))))
            } else if const { L::QUADS == 1 } {
                drive(cpu, input, output, inlined!(|cpu| Crowded(formula(cpu, matrix, $usage))))
            } else {
                drive(cpu, input, output, inlined!(|cpu| formula(cpu, matrix, $usage)))
            }
        };
    }
    match usage {
        Usage::Directions => drive_for!(Usage::Directions),
        Usage::Points => drive_for!(Usage::Points),
        Usage::Projection => drive_for!(Usage::Projection),
    }
}

#[inline(always)]
fn formula<L: Lanes>(cpu: Cpu<L>, matrix: &DMat4, usage: Usage) -> impl Fn([L; 3]) -> [L; 3] {
    let splat = inlined!(|entry: f64| L::from_quads(cpu, inlined!(|_| cast([entry; 2]))));
    let [a, b, c, d]: [[L; 4]; 4] = each!(|col| each!(|row| splat(matrix.0[col][row])));
    inlined!(|[x, y, z]: [L; 3]| {
        let linear: [L; 4] =
            each!(|row| a[row].mul_f64(x).add_f64(b[row].mul_f64(y)).add_f64(c[row].mul_f64(z)));
        let point: [L; 4] = each!(|row| linear[row].add_f64(d[row]));
        each!(|row| match usage {
            Usage::Directions => linear[row],
            Usage::Points => point[row],
            Usage::Projection => point[row].div_f64(point[3]),
        })
    })
}
