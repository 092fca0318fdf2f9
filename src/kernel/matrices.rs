//! Arrays of matrices.

use super::threads::Work;
use super::{Kernel, count};
use crate::backend::Choice;
use crate::buffer::{Items, as_mat4s, as_mat4s_mut};
use crate::{AsMat4, Error, Mat4, Matrix, NO_PARENT, Source};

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
        Error::check_length("target", rights.len(), target.len())?;
        // Each column of a product is `left` times that column.
        let columns: &[[f32; 4]] = bytemuck::must_cast_slice(as_mat4s(rights));
        self.transform_vec4s(left, columns, columns_mut(target))
    }

    /// `rights[i] = left * rights[i]`.
    #[inline]
    pub fn concat_in_place<M: Matrix>(&self, left: &M, rights: &mut [M]) {
        self.transform_vec4s_in_place(left, columns_mut(rights));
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
        self.run_concat_right(apart(lefts, target)?, right.as_mat4());
        Ok(())
    }

    /// `lefts[i] = lefts[i] * right`.
    #[inline]
    pub fn concat_right_in_place<M: Matrix>(&self, lefts: &mut [M], right: &M) {
        self.run_concat_right(in_place(lefts), right.as_mat4());
    }

    fn run_concat_right(&self, lefts: Items<'_, Mat4>, right: &Mat4) {
        self.run(Work::matrices(lefts.len()), lefts, |backend, lefts| {
            backend.concat_right(lefts, right)
        });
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
        Error::check_length("rights", lefts.len(), rights.len())?;
        self.run_concat_pairs(as_mat4s(lefts), apart(rights, target)?);
        Ok(())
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
        Error::check_length("rights", lefts.len(), rights.len())?;
        self.run_concat_pairs(as_mat4s(lefts), in_place(rights));
        Ok(())
    }

    fn run_concat_pairs(&self, lefts: &[Mat4], rights: Items<'_, Mat4>) {
        self.run(Work::matrices(lefts.len()), (lefts, rights), |backend, (lefts, rights)| {
            backend.concat_pairs(lefts, rights)
        });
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
        let (scales, rotations, translations) =
            (scales.into(), rotations.into(), translations.into());
        Error::check_length("rotations", scales.len(), rotations.len())?;
        Error::check_length("translations", scales.len(), translations.len())?;
        Error::check_length("target", scales.len(), target.len())?;
        let batch = ((scales, rotations), (translations, as_mat4s_mut(target)));
        self.run(
            Work::matrices(scales.len()),
            batch,
            |backend, ((scales, rotations), (translations, target))| {
                backend.compose(scales, rotations, translations, target)
            },
        );
        Ok(())
    }

    /// From local to world matrices: `target[i] = target[parents[i]] * locals[i]`. A root has
    /// [`NO_PARENT`], and every other node comes after its parent: `NodeOrder` finds such an order.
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
        self.run_hierarchy(parents, apart(locals, target)?)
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
        self.run_hierarchy(parents, in_place(target))
    }

    fn run_hierarchy(&self, parents: &[u32], nodes: Items<'_, Mat4>) -> Result<(), Error> {
        check_parents(parents)?;
        self.backend.hierarchy(parents, nodes);
        Ok(())
    }

    /// Inverts each matrix, and returns how many are singular. Those are flagged in `singular` and
    /// come out as [`Mat4::ZERO`].
    ///
    /// The verdict is always that of [`Mat4::try_inverse`]. Well-conditioned matrices of ordinary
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
        self.run_flagged(apart(source, target)?, singular, Choice::inverses)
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
        self.run_flagged(in_place(target), singular, Choice::inverses)
    }

    /// The [normal matrix](Mat4::normal_matrix) of each matrix. Verdicts and accuracy are as for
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
        self.run_flagged(apart(source, target)?, singular, Choice::normal_matrices)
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
        self.run_flagged(in_place(target), singular, Choice::normal_matrices)
    }

    fn run_flagged(
        &self,
        matrices: Items<'_, Mat4>,
        singular: &mut [bool],
        operation: Flagged,
    ) -> Result<usize, Error> {
        Error::check_length("singular", matrices.len(), singular.len())?;
        Ok(self.run(
            Work::matrices(singular.len()),
            (matrices, singular),
            |backend, (matrices, singular)| {
                operation(backend, matrices, singular);
                count(singular)
            },
        ))
    }
}

type Flagged = fn(Choice, Items<'_, Mat4>, &mut [bool]);

#[inline]
fn apart<'a, M: Matrix>(source: &'a [M], target: &'a mut [M]) -> Result<Items<'a, Mat4>, Error> {
    Items::new(as_mat4s(source), as_mat4s_mut(target))
}

#[inline]
fn in_place<M: Matrix>(target: &mut [M]) -> Items<'_, Mat4> {
    Items::InPlace(as_mat4s_mut(target))
}

#[inline]
fn columns_mut<M: Matrix>(matrices: &mut [M]) -> &mut [[f32; 4]] {
    bytemuck::must_cast_slice_mut(as_mat4s_mut(matrices))
}

fn check_parents(parents: &[u32]) -> Result<(), Error> {
    // Adding one wraps `NO_PARENT` to 0, which no node comes before.
    const { assert!(NO_PARENT.wrapping_add(1) == 0) };
    let is_late = |node: usize, parent: u32| parent.wrapping_add(1) > node as u32;
    // A pass with no early exit is vectorised. Nodes that a `u32` cannot count follow any parent.
    let countable = || parents.iter().copied().enumerate().take(u32::MAX as usize);
    if !countable().fold(false, |any, (node, parent)| any | is_late(node, parent)) {
        return Ok(());
    }
    let late = countable().find(|&(node, parent)| is_late(node, parent));
    late.map_or(Ok(()), |(node, parent)| {
        Err(Error::InvalidParent { node, parent, nodes: parents.len() })
    })
}
