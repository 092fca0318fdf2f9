//! Linear blend skinning.

use super::mat::Mat;
use super::unit::normalize;
use super::{Entries, dot};
use crate::matrix::unit_map::normalize_precisely;
use crate::simd::isa::Lanes;
use crate::simd::isa::shuffle::{deal, transpose};
use crate::simd::resize;

/// Four matrices, each as it lies in memory, and their weights.
type Terms<L> = ([[L; 4]; 4], [L; 4]);

/// The weighted sum of the matrices that `terms` gives for each lane.
///
/// It is summed as the matrices lie in memory, with whole-register loads, and only then transposed.
#[inline(always)]
pub(crate) fn blend<L: Lanes>(terms: impl Fn(usize) -> Terms<L>) -> Entries<L> {
    // Quad `q` of `columns[lane][c]` is column `c` of vertex `4 * q + lane`.
    let columns: [[L; 4]; 4] = each!(|lane| {
        let mut sums = [None; 4];
        unroll!(quad in 0..L::QUADS => {
            let (matrices, weights) = terms(4 * quad + lane);
            let parts = 4 / L::QUADS;
            unroll!(part in 0..parts => {
                sums[quad * parts + part] = Some(dot(each!(|slot| matrices[slot][part]), weights))
            });
        });
        let sums: [L; 4] = each!(|register| sums[register].unwrap());
        each!(|col| deal(&sums, col))
    });
    Mat(each!(|col| transpose(each!(|lane| columns[lane][col]))))
}

#[inline(always)]
pub(crate) fn normal<L: Lanes>(matrix: &Entries<L>, normal: [L; 3]) -> [L; 3] {
    let normal = resize(matrix.mul(normal));
    normalize(normal, normal, normalize_precisely)
}
