//! The thresholds and safety margins that are part of the specification of every back end.

use crate::Mat4;

const fn two_to_the(exponent: i32) -> f32 {
    f32::from_bits(((127 + exponent) as u32) << 23)
}

/// The squared lengths that `f32` normalises accurately. Vectors outside them go through `f64`.
pub(crate) const LENGTH_SQUARED: [f32; 2] = [two_to_the(-60), f32::MAX];

/// How much a bounding volume grows, relative to its coordinates, so that rounding never cuts into
/// it. That is 16 roundings, more than the longest chain of arithmetic has.
pub(crate) const SLACK: f32 = two_to_the(-20);

/// The growth that covers underflow. Its product with an ordinary scale is not subnormal, which
/// would be slow on some CPUs.
pub(crate) const TINY: f32 = two_to_the(-100);

/// The same for a length that is the root of a sum of squares.
pub(crate) const SQUARED_TINY: f32 = two_to_the(-60);

/// For each clip coordinate, a bound on its rounding error: a factor for `|x| + |y| + |z|`, and a
/// constant. A NaN in the matrix shows in it.
pub(crate) fn clip_error_rates(mvp: &Mat4) -> [[f32; 2]; 4] {
    each!(|row| {
        let [x, y, z, w] = each!(|col| mvp.cols[col][row].abs() * SLACK);
        [x.max(y).max(z) + 0.0 * (x + y + z), w]
    })
}

/// While such errors sum to no more than this, no clip coordinate has overflowed.
pub(crate) const CLIP_ERROR: f32 = two_to_the(100);

/// Where a batch trusts `f32` with an inverse: the sizes of the entries sum to at most `ENTRIES`,
/// and the determinant is at least `CANCELLATION` times a bound on its terms, plus `DETERMINANT`.
/// Such a matrix is far from singular and no entry of its inverse passes 2^123, so `try_inverse`
/// agrees. Every other matrix is handed to `try_inverse` itself.
pub(crate) mod inverse {
    pub(crate) const ENTRIES: f32 = super::two_to_the(24);
    pub(crate) const CANCELLATION: f32 = super::two_to_the(-10);
    pub(crate) const DETERMINANT: f32 = super::two_to_the(-48);
}

/// A determinant of this share of the product of the columns' sizes is no rounding noise, even in
/// `f32`. Below it, a pose asks `is_mirroring`.
#[cfg(feature = "alloc")]
pub(crate) const SURELY_SOLID: f32 = two_to_the(-18);

/// Slerp gives an end the weight `sin(t * angle) / sin(angle)`. With `gap = cos(angle) - 1`, that is
/// `t * (1 + b1 * (1 + b2 * (1 + ...)))`, where each `b` is `(u * t * t - v) * gap` (Eberly, 2011). These
/// are the `[u, v]`. The last is larger, to stand for the terms after it.
pub(crate) const SLERP_SERIES: [[f32; 2]; 12] = {
    let (mut series, mut term) = ([[0.0; 2]; 12], 0);
    while term < series.len() {
        let (i, factor) = (term as f64 + 1.0, if term == series.len() - 1 { 1.894 } else { 1.0 });
        series[term] =
            [(factor / (i * (2.0 * i + 1.0))) as f32, (factor * i / (2.0 * i + 1.0)) as f32];
        term += 1;
    }
    series
};

/// Outputs of this many bytes would only push everything else out of the cache, so they bypass it.
pub(crate) const STREAMING_BYTES: usize = 16 << 20;
