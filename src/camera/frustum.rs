//! The planes that bound what a camera sees.

use core::array;

use super::{Convention, Outcode};
use crate::AsMat4;
use crate::matrix::precise::DVec3;

/// Six planes with unit normals that point inwards, for
/// [`Kernel::cull_spheres`](crate::Kernel::cull_spheres) and
/// [`Kernel::cull_boxes`](crate::Kernel::cull_boxes).
///
/// ```
/// use matlane::{Convention, Frustum, Mat4};
///
/// let projection = Mat4::perspective(1.0, 1.0, 0.5, f32::INFINITY, Convention::VULKAN)?;
/// let [.., near, far] = Frustum::from_matrix(&projection, Convention::VULKAN).planes();
/// assert_eq!(near, [0.0, 0.0, -1.0, -0.5]);
/// assert_eq!(far, [0.0, 0.0, 1.0, f32::INFINITY]);
/// # Ok::<(), matlane::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Frustum {
    pub(crate) planes: [[f32; 4]; 6],
}

impl Frustum {
    /// The frustum of a matrix that ends in clip space, in the space that the matrix starts from:
    /// world space for a view-projection.
    ///
    /// A plane that the matrix does not define, such as an infinite far plane, gets an infinite
    /// distance, so that everything is inside it.
    pub fn from_matrix(view_projection: &impl AsMat4, convention: Convention) -> Self {
        let row = |index: usize| view_projection.as_mat4().row(index).map(f64::from);
        let lowest = [-1.0, -1.0, f64::from(convention.lowest_depth())];
        let mut planes = [[0.0; 4]; 6];
        let slot = |plane: Outcode| plane.bits().trailing_zeros() as usize;
        for (axis, [low, high]) in convention.planes().into_iter().enumerate() {
            let (coordinate, w) = (row(axis), row(3));
            let above = normalize(array::from_fn(|i| coordinate[i] - lowest[axis] * w[i]));
            let below = normalize(array::from_fn(|i| w[i] - coordinate[i]));
            planes[slot(low)] = above.unwrap_or_else(|| infinitely_far_from(below));
            planes[slot(high)] = below.unwrap_or_else(|| infinitely_far_from(above));
        }
        Self { planes }
    }

    /// Left, right, bottom, top, near and far, as `[x, y, z, d]`. A point `p` is inside a plane
    /// when `x * p.x + y * p.y + z * p.z + d >= 0`.
    pub const fn planes(&self) -> [[f32; 4]; 6] {
        self.planes
    }
}

fn normalize([x, y, z, d]: [f64; 4]) -> Option<[f32; 4]> {
    let length = DVec3([x, y, z]).length();
    let plane = [x, y, z, d].map(|part| (part / length) as f32 + 0.0);
    plane.iter().all(|part| part.is_finite()).then_some(plane)
}

fn infinitely_far_from(opposite: Option<[f32; 4]>) -> [f32; 4] {
    let [x, y, z, _] = opposite.unwrap_or([0.0, 0.0, 1.0, 0.0]);
    [0.0 - x, 0.0 - y, 0.0 - z, f32::INFINITY]
}
