//! A few vertices of `f64`, in the caller.

use crate::DMat4;
use crate::ops::doubles::{Usage, scalar};
use crate::simd::few::few;
use crate::view::CellPass;

/// From these many on, wider lanes make up for the call.
const LONG: usize = 8;

#[inline(always)]
pub(crate) fn transform_f64(matrix: &DMat4, usage: Usage, points: &CellPass<'_>) -> Option<()> {
    for index in few(points.source.len(), LONG)? {
        points.target.set(index, 0, scalar::transform(matrix, usage, points.source.get(index, 0)));
    }
    Some(())
}
