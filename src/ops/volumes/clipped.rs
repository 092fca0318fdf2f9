//! Boxes that cross the near plane. They are few, so every back end clips them here, in `f64`.

use core::array;

use crate::margins::{CLIP_ERROR, TINY, clip_error_rates};
use crate::{Aabb, Convention, DMat4, Mat4};

/// The factors of z and w in how far a point in clip space lies beyond the near plane.
pub(super) fn near_plane(convention: Convention) -> [f32; 2] {
    if convention.is_reversed_z() { [-1.0, 1.0] } else { [1.0, -convention.near_depth()] }
}

/// A projection and its near plane.
pub(super) struct Clipper {
    mvp: DMat4,
    near: [f64; 2],
    error_rates: [[f64; 2]; 4],
}

impl Clipper {
    pub(super) fn new(mvp: &Mat4, convention: Convention) -> Self {
        let rates = clip_error_rates(mvp);
        let error_rates = each!(|row| each!(|i| rates[row][i].into()));
        Self { mvp: mvp.into(), near: near_plane(convention).map(f64::from), error_rates }
    }

    /// The box in normalised device coordinates around what `f32` could take to be beyond the near plane.
    pub(super) fn project(&self, aabb: &Aabb) -> Aabb {
        if !(0..3).all(|axis| aabb.min[axis] <= aabb.max[axis]) {
            return Aabb::UNBOUNDED;
        }
        let sides: [[f64; 3]; 2] =
            each!(|side| each!(|axis| [aabb.min, aabb.max][side][axis].into()));
        let extent: f64 = (0..3).map(|axis| greater(-sides[0][axis], sides[1][axis])).sum();
        let errors: [f64; 4] = each!(|row| {
            let [rate, least] = self.error_rates[row];
            rate * extent + least + f64::from(TINY)
        });
        let [x, y, z, w] = &self.mvp.0;
        let corners: [[f64; 4]; 8] = array::from_fn(|corner| {
            let point: [f64; 3] = array::from_fn(|axis| sides[corner >> axis & 1][axis]);
            array::from_fn(|row| {
                x[row] * point[0] + y[row] * point[1] + (z[row] * point[2] + w[row])
            })
        });
        let beyond: [f64; 8] = array::from_fn(|corner| {
            let [.., z, w] = corners[corner];
            self.near[0] * z + self.near[1] * w + (errors[2] + errors[3])
        });
        if beyond.iter().all(|&distance| distance < 0.0) {
            return Aabb::EMPTY;
        }
        let fits = errors.iter().sum::<f64>() <= f64::from(CLIP_ERROR);
        let Some([low, high]) = fits.then(|| range(&corners, &beyond)) else {
            return Aabb::UNBOUNDED;
        };

        // The margin is that of `project_boxes`, which covers the rounding to `f32` too.
        let least_w = low[3] - errors[3];
        let margin = |axis: usize| {
            (errors[axis] + greater(-low[axis], high[axis]) * errors[3]) / least_w + f64::from(TINY)
        };
        let min = array::from_fn(|axis| (low[axis] - margin(axis)) as f32);
        let max = array::from_fn(|axis| (high[axis] + margin(axis)) as f32);
        if least_w > 0.0 { Aabb { min, max } } else { Aabb::UNBOUNDED }
    }
}

/// The lowest and the highest x, y and z after the divide, and w. What is left of a box has its extremes
/// at the corners that are `beyond`, and where its edges cross the plane.
fn range(corners: &[[f64; 4]; 8], beyond: &[f64; 8]) -> [[f64; 4]; 2] {
    let (mut low, mut high) = ([f64::INFINITY; 4], [f64::NEG_INFINITY; 4]);
    let mut add = |[x, y, z, w]: [f64; 4]| {
        let point = [x / w, y / w, z / w, w];
        low = array::from_fn(|i| lesser(low[i], point[i]));
        high = array::from_fn(|i| greater(high[i], point[i]));
    };
    for kept in (0..8).filter(|&corner| beyond[corner] >= 0.0) {
        add(corners[kept]);
        for cut in [kept ^ 1, kept ^ 2, kept ^ 4].into_iter().filter(|&corner| beyond[corner] < 0.0)
        {
            let (from, to, share) =
                (corners[kept], corners[cut], beyond[kept] / (beyond[kept] - beyond[cut]));
            add(array::from_fn(|i| from[i] + (to[i] - from[i]) * share));
        }
    }
    [low, high]
}

fn lesser(a: f64, b: f64) -> f64 {
    if b < a { b } else { a }
}

fn greater(a: f64, b: f64) -> f64 {
    if b > a { b } else { a }
}
