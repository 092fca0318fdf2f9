//! The six sides of clip space as planes, and how far rounding leaves each in doubt.
//!
//! A side compares two rows of a matrix, such as z and w. Each is rounded in proportion to the sizes
//! of its terms, so where the rows nearly cancel, as they do for a distant far plane, a small error
//! moves the side a long way. Within the frustum those sizes are bounded by a multiple of w plus a
//! constant, so adding the bound to a plane gives another plane.

use core::array;

use super::{Convention, Outcode};
use crate::matrix::DMat4;
use crate::matrix::inverse::inverse_rows;
use crate::matrix::precise::DVec3;

/// The relative error of one rounding to `f32`.
const ROUNDING: f64 = f32::EPSILON as f64 / 2.0;

/// Four roundings in a clip coordinate, and two in the entries of a view-projection.
const IN_CLIP_TEST: u8 = 6;

pub(super) const NEAR: usize = slot(Outcode::NEAR);
pub(super) const FAR: usize = slot(Outcode::FAR);

const fn slot(side: Outcode) -> usize {
    side.bits().trailing_zeros() as usize
}

#[derive(Clone, Copy)]
pub(super) struct Side {
    pub(super) plane: [f64; 4],
    /// Holds every visible point, whichever way it was rounded.
    pub(super) padded: [f64; 4],
}

impl Side {
    /// The same side in the space that `matrix` starts from.
    pub(super) fn before(self, matrix: &DMat4) -> Self {
        let pull = |plane: [f64; 4]| matrix.0.map(|col| (0..4).map(|i| plane[i] * col[i]).sum());
        Self { plane: pull(self.plane), padded: pull(self.padded) }
    }
}

/// The sides in the order of their outcodes, without a far plane that is mostly noise.
///
/// Nothing beyond the camera's range need be kept, so the far plane allows only for the `roundings`
/// that the entries of the matrix have been through, and not for the clip test.
pub(super) fn sides(matrix: DMat4, convention: Convention, roundings: u8) -> [Option<Side>; 6] {
    let (w, reach) = (matrix.row(3), Reach::of(&matrix));
    let lowest = [-1.0, -1.0, f64::from(convention.lowest_depth())];
    let mut sides = [None; 6];
    for (axis, [low, high]) in convention.planes().into_iter().enumerate() {
        for (side, sign, limit) in [(low, 1.0, lowest[axis]), (high, -1.0, 1.0)] {
            let (row, is_far) = (matrix.row(axis), side == Outcode::FAR);
            let plane = array::from_fn(|i| sign * (row[i] - limit * w[i]));
            let error = f64::from(if is_far { roundings } else { IN_CLIP_TEST }) * ROUNDING;
            let errors = array::from_fn(|i| error * (row[i].abs() + (limit * w[i]).abs()));
            let [slope, constant] = reach.as_ref().map_or([0.0; 2], |reach| reach.bound(errors));

            let mut padded: [f64; 4] = array::from_fn(|i| plane[i] + slope * w[i]);
            padded[3] += constant;
            let is_noise = 4.0 * slope * DVec3::of(w).length() > DVec3::of(plane).length();
            sides[slot(side)] = (!(is_far && is_noise)).then_some(Side { plane, padded });
        }
    }
    sides
}

/// How far a frustum reaches: its points are `apex` plus w times a blend of the `edges`, each of
/// which may also be reversed.
struct Reach {
    apex: DVec3,
    edges: [DVec3; 4],
}

impl Reach {
    /// `None` for a matrix that is no camera.
    fn of(matrix: &DMat4) -> Option<Self> {
        // x, y and w fix a point under perspective. An orthographic camera needs z in place of w.
        [3, 2].into_iter().find_map(|third| {
            let rows = [0, 1, third].map(|row| matrix.row(row));
            let axes = inverse_rows(rows.map(DVec3::of))?;
            let apex = DVec3(rows.map(|row| -row[3])).along(axes);
            let corners = [[1.0, 1.0, 1.0], [1.0, -1.0, 1.0], [-1.0, 1.0, 1.0], [-1.0, -1.0, 1.0]];
            Some(Self { apex, edges: corners.map(|corner| DVec3(corner).along(axes)) })
        })
    }

    /// The slope and constant of a bound, in terms of w, on the sum of `weights` times the sizes of
    /// the coordinates (x, y, z, 1) of a point in the frustum.
    fn bound(&self, weights: [f64; 4]) -> [f64; 2] {
        let weigh = |vector: DVec3| DVec3::of(weights).dot(DVec3(vector.0.map(f64::abs)));
        [self.edges.map(weigh).into_iter().fold(0.0, f64::max), weigh(self.apex) + weights[3]]
    }
}
