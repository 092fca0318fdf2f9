//! [`Mat4`]: its storage, and the ways in and out of it.

mod algebra;
mod argument;
pub(crate) mod check;
mod decompose;
mod double;
mod euler;
mod flat;
mod format;
mod frame;
pub(crate) mod inverse;
mod model;
pub(crate) mod precise;
mod rotation;
mod sums;
pub(crate) mod unit_map;

use core::ops::{Index, IndexMut};

pub use argument::{AsMat4, ToMat4};
pub use double::DMat4;
pub use euler::EulerRot;

/// A 4x4 matrix that acts on column vectors: `p' = M * p`.
///
/// It is 16 `f32` in column order with the alignment of an `f32`, and it is [`Pod`](bytemuck::Pod),
/// so a slice of any other library's matrices casts to a slice of these.
///
/// ```
/// use matlane::Mat4;
///
/// let model = Mat4::from_scale([2.0; 3]).then(Mat4::from_translation([1.0, 0.0, 0.0]));
/// assert_eq!(model.transform_point([1.0, 1.0, 1.0]), [3.0, 2.0, 2.0]);
/// assert_eq!(model[(0, 3)], 1.0); // row, then column
/// ```
#[derive(Clone, Copy, PartialEq)]
#[repr(C)]
pub struct Mat4 {
    pub(crate) cols: [[f32; 4]; 4],
}

impl Mat4 {
    /// The matrix that changes nothing. It is also the `Default`.
    pub const IDENTITY: Self = Self::from_diagonal([1.0; 4]);

    /// All zeros.
    pub const ZERO: Self = Self::from_diagonal([0.0; 4]);

    /// A matrix from its four columns.
    ///
    /// ```
    /// # use matlane::Mat4;
    /// let m = Mat4::from_cols([1.0; 4], [2.0; 4], [3.0; 4], [4.0; 4]);
    /// assert_eq!(m.row(0), [1.0, 2.0, 3.0, 4.0]);
    /// ```
    #[inline]
    pub const fn from_cols(x: [f32; 4], y: [f32; 4], z: [f32; 4], w: [f32; 4]) -> Self {
        Self { cols: [x, y, z, w] }
    }

    /// A matrix from its four rows, as it is written on paper.
    ///
    /// ```
    /// # use matlane::Mat4;
    /// let m = Mat4::from_rows([1.0; 4], [2.0; 4], [3.0; 4], [4.0; 4]);
    /// assert_eq!(m.col(0), [1.0, 2.0, 3.0, 4.0]);
    /// ```
    #[inline]
    pub const fn from_rows(x: [f32; 4], y: [f32; 4], z: [f32; 4], w: [f32; 4]) -> Self {
        Self::from_cols(x, y, z, w).transpose()
    }

    /// A matrix that is zero off its diagonal.
    ///
    /// ```
    /// # use matlane::Mat4;
    /// assert_eq!(Mat4::from_diagonal([1.0; 4]), Mat4::IDENTITY);
    /// ```
    #[inline]
    pub const fn from_diagonal([x, y, z, w]: [f32; 4]) -> Self {
        Self::from_cols(
            [x, 0.0, 0.0, 0.0],
            [0.0, y, 0.0, 0.0],
            [0.0, 0.0, z, 0.0],
            [0.0, 0.0, 0.0, w],
        )
    }

    /// Loads 16 floats column by column, as OpenGL, glTF, GLM and glam store them.
    ///
    /// ```
    /// # use matlane::Mat4;
    /// let m = Mat4::from_cols_array(&std::array::from_fn(|i| i as f32 + 1.0));
    /// assert_eq!(m.transform_vec4([1.0, 0.0, 0.0, 0.0]), [1.0, 2.0, 3.0, 4.0]);
    /// ```
    #[inline]
    pub const fn from_cols_array(floats: &[f32; 16]) -> Self {
        let (cols, _) = floats.as_chunks::<4>();
        Self::from_cols(cols[0], cols[1], cols[2], cols[3])
    }

    /// The 16 floats, column by column.
    ///
    /// ```
    /// # use matlane::Mat4;
    /// assert_eq!(Mat4::from_translation([3.0, 4.0, 5.0]).to_cols_array()[12..], [3.0, 4.0, 5.0, 1.0]);
    /// ```
    #[inline]
    pub const fn to_cols_array(&self) -> [f32; 16] {
        let mut floats = [0.0; 16];
        floats.copy_from_slice(self.cols.as_flattened());
        floats
    }

    /// Loads an array of columns.
    ///
    /// ```
    /// # use matlane::Mat4;
    /// assert_eq!(Mat4::from_cols_array_2d(&[[0.0; 4]; 4]), Mat4::ZERO);
    /// ```
    #[inline]
    pub const fn from_cols_array_2d(cols: &[[f32; 4]; 4]) -> Self {
        Self { cols: *cols }
    }

    /// The array of columns.
    ///
    /// ```
    /// # use matlane::Mat4;
    /// assert_eq!(Mat4::IDENTITY.to_cols_array_2d()[1], [0.0, 1.0, 0.0, 0.0]);
    /// ```
    #[inline]
    pub const fn to_cols_array_2d(&self) -> [[f32; 4]; 4] {
        self.cols
    }

    /// Loads 16 floats row by row, for a matrix that acts on column vectors. For Direct3D's, see
    /// [`from_row_vector_array`](Self::from_row_vector_array).
    ///
    /// ```
    /// # use matlane::Mat4;
    /// let m = Mat4::from_rows_array(&std::array::from_fn(|i| i as f32 + 1.0));
    /// assert_eq!(m.transform_vec4([1.0, 0.0, 0.0, 0.0]), [1.0, 5.0, 9.0, 13.0]);
    /// ```
    #[inline]
    pub const fn from_rows_array(floats: &[f32; 16]) -> Self {
        Self::from_cols_array(floats).transpose()
    }

    /// The 16 floats, row by row.
    ///
    /// ```
    /// # use matlane::Mat4;
    /// assert_eq!(Mat4::from_translation([3.0, 4.0, 5.0]).to_rows_array()[..4], [1.0, 0.0, 0.0, 3.0]);
    /// ```
    #[inline]
    pub const fn to_rows_array(&self) -> [f32; 16] {
        self.transpose().to_cols_array()
    }

    /// Loads, row by row, a matrix written for row vectors (`v * M`, translation in the last row),
    /// as Direct3D and many textbooks have it. Their product `A B` is `a.then(b)`.
    ///
    /// ```
    /// # use matlane::Mat4;
    /// let m = Mat4::from_row_vector_array(&[
    ///     1.0, 0.0, 0.0, 0.0,
    ///     0.0, 1.0, 0.0, 0.0,
    ///     0.0, 0.0, 1.0, 0.0,
    ///     3.0, 4.0, 5.0, 1.0,
    /// ]);
    /// assert_eq!(m, Mat4::from_translation([3.0, 4.0, 5.0]));
    /// ```
    #[inline]
    pub const fn from_row_vector_array(floats: &[f32; 16]) -> Self {
        // Changing the vector convention transposes, and so does changing the storage order.
        Self::from_cols_array(floats)
    }

    /// The rows of the matrix that does the same to row vectors.
    ///
    /// ```
    /// # use matlane::Mat4;
    /// let floats = Mat4::from_translation([3.0, 4.0, 5.0]).to_row_vector_array();
    /// assert_eq!(floats[12..], [3.0, 4.0, 5.0, 1.0]);
    /// ```
    #[inline]
    pub const fn to_row_vector_array(&self) -> [f32; 16] {
        self.to_cols_array()
    }

    /// One column.
    ///
    /// ```
    /// # use matlane::Mat4;
    /// assert_eq!(Mat4::from_translation([3.0, 4.0, 5.0]).col(3), [3.0, 4.0, 5.0, 1.0]);
    /// ```
    ///
    /// # Panics
    ///
    /// Like any indexing, if `index` is above 3.
    #[inline]
    pub const fn col(&self, index: usize) -> [f32; 4] {
        self.cols[index]
    }

    /// One row.
    ///
    /// ```
    /// # use matlane::Mat4;
    /// assert_eq!(Mat4::from_translation([3.0, 4.0, 5.0]).row(0), [1.0, 0.0, 0.0, 3.0]);
    /// ```
    ///
    /// # Panics
    ///
    /// Like any indexing, if `index` is above 3.
    #[inline]
    pub const fn row(&self, index: usize) -> [f32; 4] {
        let [x, y, z, w] = &self.cols;
        [x[index], y[index], z[index], w[index]]
    }
}

impl Default for Mat4 {
    fn default() -> Self {
        Self::IDENTITY
    }
}

/// Indexes by `(row, column)`, and panics if either is above 3.
impl Index<(usize, usize)> for Mat4 {
    type Output = f32;

    #[inline]
    fn index(&self, (row, col): (usize, usize)) -> &f32 {
        &self.cols[col][row]
    }
}

impl IndexMut<(usize, usize)> for Mat4 {
    #[inline]
    fn index_mut(&mut self, (row, col): (usize, usize)) -> &mut f32 {
        &mut self.cols[col][row]
    }
}

/// From an array of columns.
impl From<[[f32; 4]; 4]> for Mat4 {
    fn from(cols: [[f32; 4]; 4]) -> Self {
        Self { cols }
    }
}

/// Into an array of columns.
impl From<Mat4> for [[f32; 4]; 4] {
    fn from(matrix: Mat4) -> Self {
        matrix.cols
    }
}
