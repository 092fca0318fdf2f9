//! Inverses, worked out in `f64` so that scale does not matter.

use super::flat::determinant_unless_flat;
use super::precise::DVec3;
use super::{DMat4, Mat4};

/// A determinant this small beside the terms that sum to it is rounding noise: 2^-49, which covers
/// every rounding of the expansion. Scaling a row or a column scales both alike.
const NOISE: f64 = 8.0 * f64::EPSILON;

/// A result, and whether it is one. Unlike an `Option`, it takes no branch to make.
pub(crate) type Attempt<T> = (T, bool);

fn success<T>((result, is_valid): Attempt<T>) -> Option<T> {
    is_valid.then_some(result)
}

impl Mat4 {
    /// The inverse, or `None` if the matrix is singular or its inverse is not finite.
    ///
    /// The verdict does not depend on scale. An affine matrix is singular if it is flat to within
    /// rounding, and otherwise has an exactly affine inverse. Any other is judged by its floats as
    /// they are stored, since those of a camera with a long range cancel as much.
    ///
    /// ```
    /// # use matlane::Mat4;
    /// let millimetres = Mat4::from_uniform_scale(1e-3).then(Mat4::from_translation([1.5e11; 3]));
    /// assert!(millimetres.try_inverse().is_some());
    /// assert_eq!(Mat4::from_scale([1.0, 0.0, 1.0]).try_inverse(), None);
    /// ```
    pub fn try_inverse(&self) -> Option<Self> {
        success(self.attempt_inverse()).filter(|_| !(is_affine(&self.into()) && self.is_flat()))
    }

    /// A cheaper [`try_inverse`](Self::try_inverse) that takes the bottom row to be (0, 0, 0, 1).
    ///
    /// ```
    /// # use matlane::Mat4;
    /// let m = Mat4::from_uniform_scale(2.0).then(Mat4::from_translation([1.0; 3]));
    /// assert_eq!(m.try_inverse_affine(), m.try_inverse());
    /// ```
    pub fn try_inverse_affine(&self) -> Option<Self> {
        undo(inverse_rows_unless_flat(self.axes())?, self.xyz(3)).round_finite()
    }

    /// The cheapest inverse, right only for a rotation or mirror with a translation: a matrix that
    /// [`is_orthogonal`](Self::is_orthogonal).
    ///
    /// ```
    /// # use matlane::Mat4;
    /// let m = Mat4::from_rotation_y(1.0).then(Mat4::from_translation([1.0, 2.0, 3.0]));
    /// assert!((m * m.inverse_rigid()).abs_diff_eq(Mat4::IDENTITY, 1e-6));
    /// ```
    #[must_use]
    pub fn inverse_rigid(&self) -> Self {
        undo(self.axes(), self.xyz(3)).round()
    }

    /// The inverse transpose of the upper 3x3, with no translation, or `None` if there is no finite
    /// one or the model is flat to within rounding. It is for shaders:
    /// [`Kernel::transform_normals`](crate::Kernel::transform_normals)
    /// takes the model matrix itself.
    ///
    /// ```
    /// # use matlane::Mat4;
    /// let normals = Mat4::from_scale([2.0, 1.0, -1.0]).normal_matrix();
    /// assert_eq!(normals, Some(Mat4::from_scale([0.5, 1.0, -1.0])));
    /// ```
    pub fn normal_matrix(&self) -> Option<Self> {
        success(self.attempt_normal_matrix())
    }

    /// It leaves the caller to refuse an affine matrix that [is flat](Self::is_flat).
    #[inline(always)]
    pub(crate) fn attempt_inverse(&self) -> Attempt<Self> {
        let matrix = DMat4::from(self);
        let (inverse, exists) = matrix.attempt_inverse();
        rounded((kept_affine(inverse, &matrix), exists))
    }

    #[inline(always)]
    pub(crate) fn attempt_normal_matrix(&self) -> Attempt<Self> {
        let (rows, exists) = attempt_rows(self.axes());
        rounded((DMat4::affine(rows, DVec3::ZERO), exists & !self.is_flat()))
    }

    /// Whether the upper 3x3 is flat to within rounding.
    #[inline(always)]
    pub(crate) fn is_flat(&self) -> bool {
        determinant_unless_flat(self.axes()) == 0.0
    }
}

/// It fails if an entry is too large for `f32`.
#[inline(always)]
fn rounded((matrix, is_valid): Attempt<DMat4>) -> Attempt<Mat4> {
    let matrix = matrix.round();
    // Zero times a float is a zero only if that is finite.
    let sum = |[x, y, z, w]: [f32; 4]| (x + y) + (z + w);
    let zeros = sum(each!(|col| sum(each!(|row| matrix.cols[col][row] * 0.0))));
    (matrix, is_valid & (zeros == 0.0))
}

#[inline(always)]
fn is_affine(DMat4([x, y, z, w]): &DMat4) -> bool {
    (x[3] == 0.0) & (y[3] == 0.0) & (z[3] == 0.0) & (w[3] == 1.0)
}

#[inline(always)]
fn kept_affine(mut inverse: DMat4, matrix: &DMat4) -> DMat4 {
    inverse.0[3][3] = if is_affine(matrix) { 1.0 } else { inverse.0[3][3] };
    inverse
}

/// The map that takes `origin` away and then applies the 3x3 with these `rows`.
pub(crate) fn undo(rows: [DVec3; 3], origin: DVec3) -> DMat4 {
    let [x, y, z] = rows.map(|row| row.extend(-row.dot(origin)));
    DMat4::of_rows([x, y, z, [0.0, 0.0, 0.0, 1.0]])
}

/// [`inverse_rows`] for `axes` that have been rounded to `f32`.
pub(crate) fn inverse_rows_unless_flat(axes: [DVec3; 3]) -> Option<[DVec3; 3]> {
    inverse_rows(axes).filter(|_| determinant_unless_flat(axes) != 0.0)
}

/// The rows of the inverse of the 3x3 with the columns `axes`.
pub(crate) fn inverse_rows(axes: [DVec3; 3]) -> Option<[DVec3; 3]> {
    success(attempt_rows(axes))
}

#[inline(always)]
fn attempt_rows(axes: [DVec3; 3]) -> Attempt<[DVec3; 3]> {
    let cofactors = DVec3::cofactors(axes);
    let [x, y, z]: [[f64; 3]; 3] = each!(|col| each!(|row| axes[col].0[row].abs()));
    let [a, b, c] = each!(|i| {
        let (j, k) = ((i + 1) % 3, (i + 2) % 3);
        x[i] * (y[j] * z[k] + y[k] * z[j])
    });
    let (reciprocal, exists) = reciprocal_unless_noise(axes[0].dot(cofactors[0]), a + b + c);
    (each!(|row| cofactors[row] * reciprocal), exists)
}

#[inline(always)]
fn reciprocal_unless_noise(determinant: f64, sum_of_terms: f64) -> Attempt<f64> {
    (1.0 / determinant, determinant.abs() > NOISE * sum_of_terms)
}

/// The 2x2 minors of two columns, by rows 01, 02, 03, 12, 13 and 23. With a `sign` of 1 in place of
/// -1, and no negative entries, this and [`expand`] add up the sizes of the determinant's terms.
#[inline(always)]
fn minors(a: [f64; 4], b: [f64; 4], sign: f64) -> [f64; 6] {
    let minor = |i: usize, j: usize| a[i] * b[j] + sign * (a[j] * b[i]);
    [minor(0, 1), minor(0, 2), minor(0, 3), minor(1, 2), minor(1, 3), minor(2, 3)]
}

/// Laplace's expansion along the first two columns.
#[inline(always)]
fn expand([a, b, c, d]: [[f64; 4]; 4], sign: f64) -> f64 {
    let (left, right) = (minors(a, b, sign), minors(c, d, sign));
    let term = |i: usize| left[i] * right[5 - i];
    (term(0) + term(5)) + sign * (term(1) + term(4)) + (term(2) + term(3))
}

/// The cofactors of one column, from its `partner` and the minors of the other two.
#[inline(always)]
fn cofactors([x, y, z, w]: [f64; 4], [xy, xz, xw, yz, yw, zw]: [f64; 6]) -> [f64; 4] {
    [
        y * zw - z * yw + w * yz,
        z * xw - x * zw - w * xz,
        x * yw - y * xw + w * xy,
        y * xz - x * yz - z * xy,
    ]
}

impl DMat4 {
    /// The determinant.
    pub fn determinant(&self) -> f64 {
        expand(self.0, -1.0)
    }

    /// The inverse, or `None` if the matrix is singular or its inverse is not finite.
    ///
    /// The verdict does not depend on scale, as long as a product of four entries stays within the
    /// range of `f64`. An affine matrix has an exactly affine inverse.
    ///
    /// ```
    /// # use matlane::DMat4;
    /// let moved = DMat4::from_translation([6_378_000.125, 0.0, 0.0]);
    /// assert_eq!(moved.try_inverse(), Some(DMat4::from_translation([-6_378_000.125, 0.0, 0.0])));
    /// ```
    pub fn try_inverse(&self) -> Option<Self> {
        Some(kept_affine(self.inverse()?, self)).filter(Self::is_finite)
    }

    pub(crate) fn inverse(&self) -> Option<Self> {
        success(self.attempt_inverse())
    }

    #[inline(always)]
    fn attempt_inverse(&self) -> Attempt<Self> {
        let sum_of_terms = expand(each!(|col| each!(|row| self.0[col][row].abs())), 1.0);
        let (reciprocal, exists) = reciprocal_unless_noise(expand(self.0, -1.0), sum_of_terms);
        let [a, b, c, d] = self.0;
        let (left, right) = (minors(a, b, -1.0), minors(c, d, -1.0));
        let rows =
            [cofactors(b, right), cofactors(a, right), cofactors(d, left), cofactors(c, left)];
        let factors = [reciprocal, -reciprocal, reciprocal, -reciprocal];
        (Self(each!(|col| each!(|row| rows[row][col] * factors[row]))), exists)
    }
}
