//! The scalar reference of skinning.

use core::array;

use super::influences::Weighted;
use crate::Mat4;
use crate::matrix::unit_map::normalize_precisely;
use crate::ops::reference::Scalar;
use crate::view::FloatPass;

pub(crate) fn skin_points<const FUSED: bool>(
    palette: &[Mat4],
    influences: Weighted<'_>,
    points: &FloatPass<'_, 3, 3>,
) {
    let weights = influences.weights.reader();
    points.map(|index, point| {
        Scalar::<FUSED>::mul_point(
            &blend::<FUSED>(palette, influences.joints.at(index), weights(index)),
            point,
        )
    });
}

pub(crate) fn skin_points_and_normals<const FUSED: bool>(
    palette: &[Mat4],
    influences: Weighted<'_>,
    points: &FloatPass<'_, 3, 3>,
    normals: &FloatPass<'_, 3, 3>,
) {
    let weights = influences.weights.reader();
    let (read, write) = (normals.source.reader(), normals.target.writer());
    points.map(|index, point| {
        let matrix = blend::<FUSED>(palette, influences.joints.at(index), weights(index));
        let normal = Scalar::<FUSED>::mul(&matrix, read(index));
        write(
            index,
            Scalar::<FUSED>::normalize(normal).unwrap_or_else(|| normalize_precisely(normal)),
        );
        Scalar::<FUSED>::mul_point(&matrix, point)
    });
}

fn blend<const FUSED: bool>(palette: &[Mat4], joints: [u16; 4], weights: [f32; 4]) -> Mat4 {
    let matrices = joints.map(|joint| &palette[usize::from(joint)]);
    let entry = |row: usize, col: usize| {
        Scalar::<FUSED>::dot(matrices.map(|matrix| matrix[(row, col)]), weights)
    };
    Mat4 { cols: array::from_fn(|col| array::from_fn(|row| entry(row, col))) }
}
