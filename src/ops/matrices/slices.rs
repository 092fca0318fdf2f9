//! Slices of 4x4 matrices. [`Each`](crate::Each) does the same for any layout.

use crate::{Error, Kernel, MatricesMut, Matrix, Source};

/// # Shorthands for slices of 4x4 matrices
///
/// These give the same results as the methods of [`each`](Self::each) and
/// [`each_in_place`](Self::each_in_place), which are the ones to use: there, each argument may be of its
/// own type and layout.
impl Kernel {
    /// One matrix times many: `target[i] = left * rights[i]`.
    ///
    /// ```
    /// # use matlane::*;
    /// # let kernel = Kernel::detect();
    /// let view_projection = Mat4::from_uniform_scale(2.0);
    /// let models = [Mat4::from_translation([1.0, 0.0, 0.0]); 10];
    /// let mut mvps = [Mat4::ZERO; 10];
    /// kernel.concat(&view_projection, &models, &mut mvps)?;
    /// assert_eq!(mvps[9], view_projection * models[9]);
    /// # Ok::<(), Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the lengths differ.
    #[inline]
    pub fn concat<M: Matrix>(&self, left: &M, rights: &[M], target: &mut [M]) -> Result<(), Error> {
        self.each(rights).concat(left, target)
    }

    /// `rights[i] = left * rights[i]`.
    #[inline]
    pub fn concat_in_place<M: Matrix>(&self, left: &M, rights: &mut [M]) {
        self.each_in_place(rights).concat(left);
    }

    /// Many matrices times one: `target[i] = lefts[i] * right`.
    ///
    /// # Errors
    ///
    /// If the lengths differ.
    #[inline]
    pub fn concat_right<M: Matrix>(
        &self,
        lefts: &[M],
        right: &M,
        target: &mut [M],
    ) -> Result<(), Error> {
        self.each(lefts).concat_right(right, target)
    }

    /// `lefts[i] = lefts[i] * right`.
    #[inline]
    pub fn concat_right_in_place<M: Matrix>(&self, lefts: &mut [M], right: &M) {
        self.each_in_place(lefts).concat_right(right);
    }

    /// Pairwise: `target[i] = lefts[i] * rights[i]`.
    ///
    /// # Errors
    ///
    /// If the lengths differ.
    #[inline]
    pub fn concat_pairs<M: Matrix>(
        &self,
        lefts: &[M],
        rights: &[M],
        target: &mut [M],
    ) -> Result<(), Error> {
        self.each(lefts).concat_pairs(rights, target)
    }

    /// `rights[i] = lefts[i] * rights[i]`.
    ///
    /// # Errors
    ///
    /// If the lengths differ.
    #[inline]
    pub fn concat_pairs_in_place<M: Matrix>(
        &self,
        lefts: &[M],
        rights: &mut [M],
    ) -> Result<(), Error> {
        let (rights, target) = MatricesMut::from(rights).in_place();
        self.each(lefts).concat_pairs(rights, target)
    }

    /// [`compose_into`](Self::compose_into) for a slice.
    ///
    /// # Errors
    ///
    /// If the lengths differ.
    #[inline]
    pub fn compose<'s, 'r, 't, M: Matrix>(
        &self,
        scales: impl Into<Source<'s, 3>>,
        rotations: impl Into<Source<'r, 4>>,
        translations: impl Into<Source<'t, 3>>,
        target: &mut [M],
    ) -> Result<(), Error> {
        self.compose_into(scales, rotations, translations, target)
    }

    /// From local to world matrices: `target[i] = target[parents[i]] * locals[i]`. A root has
    /// [`NO_PARENT`](crate::NO_PARENT), and every other node comes after its parent:
    /// `NodeOrder` finds such an order.
    ///
    /// ```
    /// # use matlane::*;
    /// # let kernel = Kernel::detect();
    /// let mut worlds = [Mat4::ZERO; 3];
    /// kernel.hierarchy(&[NO_PARENT, 0, 1], &[Mat4::from_uniform_scale(2.0); 3], &mut worlds)?;
    /// assert_eq!(worlds[2], Mat4::from_uniform_scale(8.0));
    /// # Ok::<(), Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the lengths differ, or a parent is out of range or does not come first.
    #[inline]
    pub fn hierarchy<M: Matrix>(
        &self,
        parents: &[u32],
        locals: &[M],
        target: &mut [M],
    ) -> Result<(), Error> {
        Error::check_length("locals", parents.len(), locals.len())?;
        self.each(locals).hierarchy(parents, target)
    }

    /// [`hierarchy`](Self::hierarchy) in place.
    ///
    /// # Errors
    ///
    /// If the lengths differ, or a parent is out of range or does not come first.
    #[inline]
    pub fn hierarchy_in_place<M: Matrix>(
        &self,
        parents: &[u32],
        target: &mut [M],
    ) -> Result<(), Error> {
        Error::check_length("target", parents.len(), target.len())?;
        self.each_in_place(target).hierarchy(parents)
    }

    /// [`Each::inverses`](crate::Each::inverses) for slices.
    ///
    /// # Errors
    ///
    /// If the lengths differ.
    #[inline]
    pub fn inverses<M: Matrix>(
        &self,
        source: &[M],
        target: &mut [M],
        singular: &mut [bool],
    ) -> Result<usize, Error> {
        self.each(source).inverses(target, singular)
    }

    /// [`inverses`](Self::inverses) in place.
    ///
    /// # Errors
    ///
    /// If the lengths differ.
    #[inline]
    pub fn inverses_in_place<M: Matrix>(
        &self,
        target: &mut [M],
        singular: &mut [bool],
    ) -> Result<usize, Error> {
        self.each_in_place(target).inverses(singular)
    }

    /// [`Each::normal_matrices`](crate::Each::normal_matrices) for slices.
    ///
    /// # Errors
    ///
    /// If the lengths differ.
    #[inline]
    pub fn normal_matrices<M: Matrix>(
        &self,
        source: &[M],
        target: &mut [M],
        singular: &mut [bool],
    ) -> Result<usize, Error> {
        self.each(source).normal_matrices(target, singular)
    }

    /// [`normal_matrices`](Self::normal_matrices) in place.
    ///
    /// # Errors
    ///
    /// If the lengths differ.
    #[inline]
    pub fn normal_matrices_in_place<M: Matrix>(
        &self,
        target: &mut [M],
        singular: &mut [bool],
    ) -> Result<usize, Error> {
        self.each_in_place(target).normal_matrices(singular)
    }
}
