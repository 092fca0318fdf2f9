//! Slices of 4x4 matrices. [`Each`](crate::Each) does the same for any layout.

use super::threads::Work;
use super::{Kernel, resolve};
use crate::buffer::as_mat4s_mut;
use crate::{Error, Matrix, MatrixTarget, Source};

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
        // Each column of a product is `left` times that column.
        let columns: &mut [[f32; 4]] = bytemuck::must_cast_slice_mut(as_mat4s_mut(rights));
        self.transform_vec4s_in_place(left, columns);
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
        let (lefts, target) = MatrixTarget::in_place(lefts);
        let result = self.each(lefts).concat_right(right, target);
        debug_assert!(result.is_ok(), "a slice is as long as itself");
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
        let (rights, target) = MatrixTarget::in_place(rights);
        self.each(lefts).concat_pairs(rights, target)
    }

    /// Builds matrices that scale, then rotate, then translate. The rotations are quaternions
    /// (x, y, z, w) and must be of unit length: any other scales and shears the model. They are
    /// not checked, so pass those that may have drifted through
    /// [`normalize_quats`](Self::normalize_quats).
    ///
    /// ```
    /// # use matlane::*;
    /// # let kernel = Kernel::detect();
    /// let mut locals = [Mat4::ZERO];
    /// kernel.compose(&[[1.0; 3]], &[[0.0, 0.0, 0.0, 1.0]], &[[3.0, 4.0, 5.0]], &mut locals)?;
    /// assert_eq!(locals, [Mat4::from_translation([3.0, 4.0, 5.0])]);
    /// # Ok::<(), Error>(())
    /// ```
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

    /// [`compose`](Self::compose) into any layout.
    ///
    /// # Errors
    ///
    /// If the lengths differ.
    #[inline]
    pub fn compose_into<'s, 'r, 't, 'm>(
        &self,
        scales: impl Into<Source<'s, 3>>,
        rotations: impl Into<Source<'r, 4>>,
        translations: impl Into<Source<'t, 3>>,
        target: impl Into<MatrixTarget<'m>>,
    ) -> Result<(), Error> {
        let (scales, rotations, translations, target) =
            (scales.into(), rotations.into(), translations.into(), target.into());
        Error::check_length("rotations", scales.len(), rotations.len())?;
        Error::check_length("translations", scales.len(), translations.len())?;
        Error::check_length("target", scales.len(), target.len())?;
        let batch = ((scales, rotations), (translations, target));
        self.run(Work::matrices(scales.len()), batch, |backend, (linear, rest)| {
            resolve::sources(backend, linear, rest, |linear, (translations, target)| {
                resolve::source(backend, translations, (linear, target), |translations, rest| {
                    let ((scales, rotations), target) = rest;
                    backend.compose(scales, rotations, translations, target)
                })
            })
        });
        Ok(())
    }

    /// From local to world matrices: `target[i] = target[parents[i]] * locals[i]`. A root has
    /// [`NO_PARENT`](crate::NO_PARENT), and every other node comes after its parent: `NodeOrder` finds such an order.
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
        let (locals, target) = MatrixTarget::in_place(target);
        self.each(locals).hierarchy(parents, target)
    }

    /// Inverts each matrix, and returns how many are singular. Those are flagged in `singular` and
    /// come out as [`Mat4::ZERO`](crate::Mat4::ZERO).
    ///
    /// The verdict is always that of [`Mat4::try_inverse`](crate::Mat4::try_inverse). Well-conditioned matrices of ordinary
    /// scale are inverted in `f32`, so their last bits can differ from its; the rest go through it,
    /// which is slower. An affine matrix has an exactly affine inverse either way.
    ///
    /// ```
    /// # use matlane::*;
    /// # let kernel = Kernel::detect();
    /// let matrices = [Mat4::from_uniform_scale(2.0), Mat4::from_uniform_scale(0.0)];
    /// let (mut inverses, mut singular) = ([Mat4::ZERO; 2], [false; 2]);
    /// assert_eq!(kernel.inverses(&matrices, &mut inverses, &mut singular)?, 1);
    /// assert_eq!((inverses[0], singular), (Mat4::from_uniform_scale(0.5), [false, true]));
    /// # Ok::<(), Error>(())
    /// ```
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
        let (source, target) = MatrixTarget::in_place(target);
        self.each(source).inverses(target, singular)
    }

    /// The [normal matrix](crate::Mat4::normal_matrix) of each matrix. Verdicts and accuracy are as for
    /// [`inverses`](Self::inverses).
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
        let (source, target) = MatrixTarget::in_place(target);
        self.each(source).normal_matrices(target, singular)
    }
}
