//! Loops on plain arrays, written so that the compiler can vectorise them across elements.

use std::array;
use std::ops::{Add, Mul};

type Columns<T> = [[T; 4]; 4];

/// The first `I` columns times `vector`.
#[inline(always)]
pub(super) fn times<T, const I: usize, const O: usize>(m: &Columns<T>, vector: [T; I]) -> [T; O]
where
    T: Copy + Add<Output = T> + Mul<Output = T>,
{
    let mut sums = [vector[0]; O];
    for (row, sum) in sums.iter_mut().enumerate() {
        *sum = m[0][row] * vector[0];
        for col in 1..I {
            *sum = *sum + m[col][row] * vector[col];
        }
    }
    sums
}

#[inline(always)]
pub(super) fn point<T>(m: &Columns<T>, point: [T; 3]) -> [T; 3]
where
    T: Copy + Add<Output = T> + Mul<Output = T>,
{
    let [x, y, z] = times(m, point);
    [x + m[3][0], y + m[3][1], z + m[3][2]]
}

#[inline(always)]
pub(super) fn unit(m: &Columns<f32>, vector: [f32; 3]) -> [f32; 3] {
    let [x, y, z] = times(m, vector);
    let factor = 1.0 / (x * x + y * y + z * z).sqrt();
    [x * factor, y * factor, z * factor]
}

#[inline(always)]
pub(super) fn product(left: &Columns<f32>, [a, b, c, d]: Columns<f32>) -> Columns<f32> {
    [times(left, a), times(left, b), times(left, c), times(left, d)]
}

/// `N` arrays of `len`, laid end to end.
#[inline(always)]
pub(super) fn planes<const N: usize>(floats: &[f32], len: usize) -> [&[f32]; N] {
    array::from_fn(|component| &floats[component * len..][..len])
}

/// Spheres as an array for each of x, y, z and the radius.
#[inline(always)]
pub(super) fn cull_spheres(frustum: &[[f32; 4]; 6], floats: &[f32], visible: &mut [u8]) {
    let len = visible.len();
    let [x, y, z, radius] = planes(floats, len);
    let (x, y, z, radius) = (&x[..len], &y[..len], &z[..len], &radius[..len]);
    for i in 0..len {
        let mut is_inside = true;
        for &[a, b, c, d] in frustum {
            is_inside &= a * x[i] + b * y[i] + c * z[i] + d >= -radius[i];
        }
        visible[i] = is_inside.into();
    }
}

/// Boxes as an array for each coordinate of `min` and of `max`. Each plane picks its three once.
#[inline(always)]
pub(super) fn cull_boxes(frustum: &[[f32; 4]; 6], floats: &[f32], visible: &mut [u8]) {
    let len = visible.len();
    let mut corners = [[floats; 3]; 6];
    for (corner, plane) in corners.iter_mut().zip(frustum) {
        for axis in 0..3 {
            corner[axis] = &floats[(axis + 3 * usize::from(plane[axis] >= 0.0)) * len..][..len];
        }
    }
    for i in 0..len {
        let mut is_inside = true;
        for (&[a, b, c, d], [x, y, z]) in frustum.iter().zip(corners) {
            is_inside &= a * x[i] + b * y[i] + c * z[i] >= -d;
        }
        visible[i] = is_inside.into();
    }
}
