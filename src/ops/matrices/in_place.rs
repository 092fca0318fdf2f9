//! The products and inverses of [`Each`], written back where they came from.

use crate::{Each, Error, Kernel, Matrices, MatricesMut, MatrixTarget, Target, ToMat4};

/// A kernel with an array of matrices, which each call replaces by its results. Those are the results
/// of the [`Each`] method of its name, less what the layout does not store.
#[derive(Debug)]
#[must_use]
pub struct EachInPlace<'a> {
    kernel: Kernel,
    matrices: MatricesMut<'a>,
}

/// # Arrays of matrices, in place
impl Kernel {
    /// [`each`](Self::each) in place.
    ///
    /// ```
    /// # use matlane::*;
    /// # let kernel = Kernel::detect();
    /// let mut nodes = [Mat4::from_uniform_scale(2.0); 3];
    /// kernel.each_in_place(&mut nodes).hierarchy(&[NO_PARENT, 0, 1])?;
    /// assert_eq!(nodes[2], Mat4::from_uniform_scale(8.0));
    /// # Ok::<(), Error>(())
    /// ```
    #[inline]
    pub fn each_in_place<'a>(&self, matrices: impl Into<MatricesMut<'a>>) -> EachInPlace<'a> {
        EachInPlace { kernel: *self, matrices: matrices.into() }
    }
}

impl EachInPlace<'_> {
    /// `matrices[i] = left * matrices[i]`.
    #[inline]
    pub fn concat(&mut self, left: &impl ToMat4) {
        // Each column of a product is `left` times that column.
        if let Some(columns) = self.matrices.0.lend().columns() {
            return self.kernel.transform_vec4s_in_place(left, Target(columns));
        }
        let (each, target) = self.sides();
        let result = each.concat(left, target);
        debug_assert!(result.is_ok(), "the matrices are as many as themselves");
    }

    /// `matrices[i] = matrices[i] * right`.
    #[inline]
    pub fn concat_right(&mut self, right: &impl ToMat4) {
        let (each, target) = self.sides();
        let result = each.concat_right(right, target);
        debug_assert!(result.is_ok(), "the matrices are as many as themselves");
    }

    /// `matrices[i] = matrices[i] * rights[i]`.
    ///
    /// # Errors
    ///
    /// If the lengths differ.
    #[inline]
    pub fn concat_pairs<'r>(&mut self, rights: impl Into<Matrices<'r>>) -> Result<(), Error> {
        let (each, target) = self.sides();
        each.concat_pairs(rights, target)
    }

    /// `matrices[i] = lefts[i] * matrices[i]`.
    ///
    /// # Errors
    ///
    /// If the lengths differ.
    #[inline]
    pub fn concat_pairs_left<'l>(&mut self, lefts: impl Into<Matrices<'l>>) -> Result<(), Error> {
        let (lefts, (each, target)) = (lefts.into(), self.sides());
        each.check("lefts", lefts.len())?;
        each.kernel.each(lefts).concat_pairs(each.matrices, target)
    }

    /// From local to world matrices: see [`Each::hierarchy`].
    ///
    /// # Errors
    ///
    /// If the lengths differ, or a parent is out of range or does not come first.
    #[inline]
    pub fn hierarchy(&mut self, parents: &[u32]) -> Result<(), Error> {
        let (each, target) = self.sides();
        each.hierarchy(parents, target)
    }

    /// Inverts each matrix, and returns how many are singular: see [`Each::inverses`].
    ///
    /// # Errors
    ///
    /// If the lengths differ.
    #[inline]
    pub fn inverses(&mut self, singular: &mut [bool]) -> Result<usize, Error> {
        let (each, target) = self.sides();
        each.inverses(target, singular)
    }

    /// Replaces each by its normal matrix: see [`Each::normal_matrices`].
    ///
    /// # Errors
    ///
    /// If the lengths differ.
    #[inline]
    pub fn normal_matrices(&mut self, singular: &mut [bool]) -> Result<usize, Error> {
        let (each, target) = self.sides();
        each.normal_matrices(target, singular)
    }

    #[inline]
    fn sides(&mut self) -> (Each<'_>, MatrixTarget<'_>) {
        let (source, target) = MatricesMut::from(&mut self.matrices).in_place();
        (self.kernel.each(source), target)
    }
}
