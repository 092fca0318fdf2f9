//! The planes that bound what a camera sees.

use core::array;

use super::Convention;
use super::sides::{FAR, NEAR, Side, sides};
use crate::margins::SLACK;
use crate::matrix::DMat4;
use crate::matrix::check;
use crate::matrix::precise::DVec3;
use crate::{Aabb, Error, ToMat4};

const NAMES: [&str; 6] = [
    "the left plane",
    "the right plane",
    "the bottom plane",
    "the top plane",
    "the near plane",
    "the far plane",
];

/// Six planes with unit normals that point inwards, for
/// [`Kernel::cull_spheres`](crate::Kernel::cull_spheres) and
/// [`Kernel::cull_boxes`](crate::Kernel::cull_boxes).
///
/// Culling never drops a volume that holds a point which is within the camera's range, and which
/// [`Kernel::to_screen`](crate::Kernel::to_screen) calls inside. For that, each plane gives way by
/// what rounding leaves in doubt. Only the far plane gives noticeably, and only without reversed
/// depth: about 0.03% of its distance for each thousand of `far / near`.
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
#[derive(Clone, Copy, Debug)]
pub struct Frustum {
    planes: [[f32; 4]; 6],
    /// What culling tests: the planes, moved out by their doubt. There is a row for each of a
    /// plane's four numbers, so that a register loads those of four planes.
    pub(crate) padded: [[f32; 8]; 4],
}

impl Frustum {
    /// The frustum of a matrix that ends in clip space, in the space that the matrix starts from:
    /// world space for a view-projection.
    ///
    /// A plane that the matrix does not define gets an infinite distance, so that everything is
    /// inside it. That is so for an infinite far plane, and for one that rounding has erased.
    pub fn from_matrix(view_projection: &impl ToMat4, convention: Convention) -> Self {
        // A projection, and its product with a view, have each been rounded.
        Self::of(sides((&*view_projection.lend_mat4()).into(), convention, 2))
    }

    /// The frustum of `projection * view`, in world space. That product is never rounded to `f32`,
    /// so the far plane stays in place however far the camera is from the origin.
    ///
    /// ```
    /// # use matlane::{Convention, Frustum, Mat4};
    /// let api = Convention::DIRECTX;
    /// let view = Mat4::look_to([1e6, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], api)?;
    /// let projection = Mat4::perspective(1.0, 1.0, 0.1, 1000.0, api)?;
    /// let frustum = Frustum::from_view_projection(&view, &projection, api);
    /// assert!(frustum.contains_point([1e6 + 990.0, 0.0, 0.0]));
    /// assert!(!frustum.contains_point([1e6 + 1010.0, 0.0, 0.0]));
    /// # Ok::<(), matlane::Error>(())
    /// ```
    pub fn from_view_projection(
        view: &impl ToMat4,
        projection: &impl ToMat4,
        convention: Convention,
    ) -> Self {
        let (view, projection) =
            (DMat4::from(&*view.lend_mat4()), DMat4::from(&*projection.lend_mat4()));
        let mut in_world = sides(projection * view, convention, 1);
        in_world[FAR] = sides(projection, convention, 1)[FAR].map(|side| side.before(&view));
        Self::of(in_world)
    }

    /// The frustum of six planes in the form that [`planes`](Self::planes) gives, though the
    /// normals may be of any length. A plane that is absent, as a far plane may be, has a `d` of
    /// `f32::INFINITY` with any normal, NaN included, or of `f32::MAX` with a normal of zero.
    ///
    /// ```
    /// # use matlane::{Convention, Frustum, Mat4};
    /// let mut planes = Frustum::from_matrix(&Mat4::IDENTITY, Convention::OPENGL).planes();
    /// planes[5] = [0.0, 0.0, 0.0, f32::INFINITY];
    /// assert!(Frustum::from_planes(planes)?.contains_point([0.0, 0.0, 1e30]));
    /// # Ok::<(), matlane::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If a plane that is not absent has a zero normal, or is not finite.
    pub fn from_planes(mut planes: [[f32; 4]; 6]) -> Result<Self, Error> {
        for (plane, name) in planes.iter_mut().zip(NAMES) {
            let mut given = *plane;
            let normal = DVec3::from([given[0], given[1], given[2]]).length();
            let is_absent = given[3] == f32::INFINITY || given[3] == f32::MAX && normal == 0.0;
            if is_absent {
                given = if normal.is_normal() { given } else { [0.0, 0.0, 1.0, 0.0] };
                given[3] = 0.0;
            }
            let precise = check::plane(name, given)?;
            // One that is as near to unit length as rounding leaves it keeps its bits.
            if (DVec3::of(precise).length() - 1.0).abs() > f64::from(f32::EPSILON) {
                let problem = "is too far from the origin for f32";
                given =
                    normalize(precise).ok_or(Error::InvalidArgument { argument: name, problem })?;
            }
            *plane = given.map(|part| part + 0.0);
            if is_absent {
                plane[3] = f32::INFINITY;
            }
        }
        Ok(Self::new(planes, planes))
    }

    fn of(sides: [Option<Side>; 6]) -> Self {
        let defined = sides.map(|side| normalize(side?.plane));
        let endless = |index: usize| infinitely_far_from(defined[index ^ 1]);
        let padded = |index: usize| defined[index].and(normalize(sides[index]?.padded));
        Self::new(
            array::from_fn(|index| defined[index].unwrap_or(endless(index))),
            array::from_fn(|index| padded(index).unwrap_or(endless(index))),
        )
    }

    fn new(planes: [[f32; 4]; 6], padded: [[f32; 4]; 6]) -> Self {
        // The two spare lanes hold a plane that hides nothing.
        let side = |side: usize| padded.get(side).copied().unwrap_or(infinitely_far_from(None));
        Self { planes, padded: array::from_fn(|part| array::from_fn(|lane| side(lane)[part])) }
    }

    /// One plane as culling tests it.
    #[inline(always)]
    pub(crate) fn padded(&self, side: usize) -> [f32; 4] {
        each!(|part| self.padded[part][side])
    }

    /// Whether `test` holds for any of those.
    #[inline]
    pub(crate) fn any_side(&self, test: impl Fn([f32; 4]) -> bool) -> bool {
        (0..6).any(|side| test(self.padded(side)))
    }

    /// The same with nothing culled for being too near, as a shadow cascade needs it: what lies between
    /// it and the light still casts a shadow. The other planes keep their margins, which a round trip
    /// through [`planes`](Self::planes) and [`from_planes`](Self::from_planes) loses.
    ///
    /// ```
    /// # use matlane::{Convention, Frustum, Mat4};
    /// let cube = Frustum::from_matrix(&Mat4::IDENTITY, Convention::OPENGL);
    /// assert!(cube.without_near_plane().contains_point([0.0, 0.0, -50.0]));
    /// assert!(cube.without_far_plane().contains_point([0.0, 0.0, 50.0]));
    /// ```
    #[must_use]
    pub const fn without_near_plane(self) -> Self {
        self.without(NEAR)
    }

    /// The same with nothing culled for being too far. The other planes keep their margins.
    #[must_use]
    pub const fn without_far_plane(self) -> Self {
        self.without(FAR)
    }

    const fn without(mut self, side: usize) -> Self {
        self.planes[side][3] = f32::INFINITY;
        let [x, y, z, offset] = &mut self.padded;
        [x[side], y[side], z[side], offset[side]] = self.planes[side];
        self
    }

    /// Left, right, bottom, top, near and far, as `[x, y, z, d]`, before they give way. A point `p`
    /// is inside a plane when `x * p.x + y * p.y + z * p.z + d >= 0`.
    pub const fn planes(&self) -> [[f32; 4]; 6] {
        self.planes
    }

    /// Whether `point` is inside every plane. Rounding errs towards inside, and so does NaN.
    pub fn contains_point(&self, [x, y, z]: [f32; 3]) -> bool {
        self.intersects_sphere([x, y, z, 0.0])
    }

    /// What [`Kernel::cull_spheres`](crate::Kernel::cull_spheres) says of one sphere
    /// (x, y, z, radius): true unless it lies wholly outside one plane.
    ///
    /// ```
    /// # use matlane::{Convention, Frustum, Mat4};
    /// let cube = Frustum::from_matrix(&Mat4::IDENTITY, Convention::OPENGL);
    /// assert!(cube.intersects_sphere([3.0, 0.0, 0.0, 2.0]));
    /// assert!(!cube.intersects_sphere([3.0, 0.0, 0.0, 1.9]));
    /// ```
    pub fn intersects_sphere(&self, [x, y, z, radius]: [f32; 4]) -> bool {
        let (center, radius) = ([x, y, z], radius.abs());
        let reach = (size(center) + radius) * SLACK + radius;
        !self.any_side(|plane| distance(plane, center) < -reach)
    }

    /// What [`Kernel::cull_boxes`](crate::Kernel::cull_boxes) says of one box.
    pub fn intersects_box(&self, aabb: &Aabb) -> bool {
        let margin = (size(aabb.min) + size(aabb.max)) * SLACK;
        if margin.is_nan() || aabb.is_empty() {
            return margin.is_nan();
        }
        !self.any_side(|plane| {
            let inmost = |axis: usize| if plane[axis] > 0.0 { aabb.max } else { aabb.min }[axis];
            distance(plane, array::from_fn(inmost)) < -margin
        })
    }
}

/// Compares the [`planes`](Frustum::planes).
impl PartialEq for Frustum {
    fn eq(&self, other: &Self) -> bool {
        self.planes == other.planes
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

fn size([x, y, z]: [f32; 3]) -> f32 {
    x.abs() + y.abs() + z.abs()
}

fn distance(plane: [f32; 4], [x, y, z]: [f32; 3]) -> f32 {
    plane[0] * x + plane[1] * y + plane[2] * z + plane[3]
}
