//! [`DMat4`].

use core::array;
use core::ops::{Index, IndexMut, Mul, MulAssign};

use super::Mat4;

/// A [`Mat4`] of `f64`, for maps, CAD and point clouds. Its products have the bits of glam's.
///
/// It is 16 `f64` in column order, and [`Pod`](bytemuck::Pod). It has few builders: make what is small,
/// such as a rotation, as a `Mat4`, and what is large here.
///
/// ```
/// use matlane::{DMat4, Mat4};
///
/// let model = DMat4::from_translation([6_378_000.125, 0.0, 0.0]) * DMat4::from(Mat4::from_uniform_scale(2.0));
/// assert_eq!(model.transform_point([1.0, 0.0, 0.0]), [6_378_002.125, 0.0, 0.0]);
/// assert_eq!(model.relative_to([6_378_000.0, 0.0, 0.0])[(0, 3)], 0.125);
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[repr(C)]
pub struct DMat4(pub(crate) [[f64; 4]; 4]);

impl DMat4 {
    /// The matrix that changes nothing. It is also the `Default`.
    pub const IDENTITY: Self = Self::from_translation([0.0; 3]);

    /// All zeros.
    pub const ZERO: Self = Self([[0.0; 4]; 4]);

    /// A matrix from its four columns.
    #[inline]
    pub const fn from_cols(x: [f64; 4], y: [f64; 4], z: [f64; 4], w: [f64; 4]) -> Self {
        Self([x, y, z, w])
    }

    /// Loads 16 doubles column by column.
    #[inline]
    pub const fn from_cols_array(doubles: &[f64; 16]) -> Self {
        let (cols, _) = doubles.as_chunks::<4>();
        Self([cols[0], cols[1], cols[2], cols[3]])
    }

    /// The 16 doubles, column by column.
    #[inline]
    pub const fn to_cols_array(&self) -> [f64; 16] {
        bytemuck::must_cast(self.0)
    }

    /// A move by `[x, y, z]`.
    #[inline]
    pub const fn from_translation([x, y, z]: [f64; 3]) -> Self {
        Self([[1.0, 0.0, 0.0, 0.0], [0.0, 1.0, 0.0, 0.0], [0.0, 0.0, 1.0, 0.0], [x, y, z, 1.0]])
    }

    /// A scale along each axis.
    #[inline]
    pub const fn from_scale([x, y, z]: [f64; 3]) -> Self {
        Self([[x, 0.0, 0.0, 0.0], [0.0, y, 0.0, 0.0], [0.0, 0.0, z, 0.0], [0.0, 0.0, 0.0, 1.0]])
    }

    /// One column. Panics unless `index` is below 4.
    #[inline]
    pub const fn col(&self, index: usize) -> [f64; 4] {
        self.0[index]
    }

    /// One row. Panics unless `index` is below 4.
    #[inline]
    pub fn row(&self, index: usize) -> [f64; 4] {
        self.0.map(|col| col[index])
    }

    /// Rows for columns.
    #[must_use]
    pub fn transpose(&self) -> Self {
        Self::of_rows(self.0)
    }

    /// Whether no entry is infinite or NaN.
    pub fn is_finite(&self) -> bool {
        self.0.as_flattened().iter().all(|entry| entry.is_finite())
    }

    /// This transform and then `next`: `next * self`.
    #[inline]
    #[must_use]
    pub fn then(self, next: Self) -> Self {
        next * self
    }

    /// Each entry rounded to `f32`.
    #[inline]
    pub fn to_mat4(&self) -> Mat4 {
        Mat4 { cols: array::from_fn(|col| array::from_fn(|row| self.0[col][row] as f32)) }
    }

    /// [`to_mat4`](Self::to_mat4), once `origin` has been taken off the translation.
    #[inline]
    pub fn relative_to(&self, origin: [f64; 3]) -> Mat4 {
        let Self([a, b, c, [x, y, z, w]]) = *self;
        Self([a, b, c, [x - origin[0], y - origin[1], z - origin[2], w]]).to_mat4()
    }

    /// The matrix times a vector that carries its own w.
    #[inline]
    pub fn transform_vec4(&self, [x, y, z, w]: [f64; 4]) -> [f64; 4] {
        let [a, b, c, d] = &self.0;
        array::from_fn(|row| a[row] * x + b[row] * y + c[row] * z + d[row] * w)
    }

    /// A point, with a w of 1. The bottom row is not used.
    #[inline]
    pub fn transform_point(&self, [x, y, z]: [f64; 3]) -> [f64; 3] {
        let [x, y, z, _] = self.transform_vec4([x, y, z, 1.0]);
        [x, y, z]
    }

    /// A direction, by the upper 3x3 alone.
    #[inline]
    pub fn transform_direction(&self, [x, y, z]: [f64; 3]) -> [f64; 3] {
        let [a, b, c, _] = &self.0;
        array::from_fn(|row| a[row] * x + b[row] * y + c[row] * z)
    }

    /// A point, divided by its w afterwards.
    #[inline]
    pub fn project_point(&self, [x, y, z]: [f64; 3]) -> [f64; 3] {
        let [x, y, z, w] = self.transform_vec4([x, y, z, 1.0]);
        [x / w, y / w, z / w]
    }
}

impl Default for DMat4 {
    fn default() -> Self {
        Self::IDENTITY
    }
}

/// `a * b` applies `b` first.
impl Mul for DMat4 {
    type Output = Self;

    #[inline]
    fn mul(self, first: Self) -> Self {
        Self(each!(|col| self.transform_vec4(first.0[col])))
    }
}

impl Mul<[f64; 4]> for DMat4 {
    type Output = [f64; 4];

    #[inline]
    fn mul(self, vector: [f64; 4]) -> [f64; 4] {
        self.transform_vec4(vector)
    }
}

impl MulAssign for DMat4 {
    #[inline]
    fn mul_assign(&mut self, first: Self) {
        *self = *self * first;
    }
}

/// By row, then column.
impl Index<(usize, usize)> for DMat4 {
    type Output = f64;

    #[inline]
    fn index(&self, (row, col): (usize, usize)) -> &f64 {
        &self.0[col][row]
    }
}

impl IndexMut<(usize, usize)> for DMat4 {
    #[inline]
    fn index_mut(&mut self, (row, col): (usize, usize)) -> &mut f64 {
        &mut self.0[col][row]
    }
}

impl From<&Mat4> for DMat4 {
    #[inline(always)]
    fn from(matrix: &Mat4) -> Self {
        Self(each!(|col| each!(|row| matrix.cols[col][row].into())))
    }
}

impl From<Mat4> for DMat4 {
    #[inline]
    fn from(matrix: Mat4) -> Self {
        Self::from(&matrix)
    }
}

/// From four columns.
impl From<[[f64; 4]; 4]> for DMat4 {
    #[inline]
    fn from(cols: [[f64; 4]; 4]) -> Self {
        Self(cols)
    }
}

impl From<DMat4> for [[f64; 4]; 4] {
    #[inline]
    fn from(matrix: DMat4) -> Self {
        matrix.0
    }
}
