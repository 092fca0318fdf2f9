//! Arrays of matrices: building, converting, multiplying and inverting them.

mod in_place;
#[cfg(feature = "alloc")]
mod node_order;
mod parents;
mod scalar;
#[cfg(any_simd)]
pub(super) mod simd;
mod slices;

use self::parents::check_parents;
use super::count;
use crate::run::{AnyBackend, Resolve, Work, resolved};
use crate::view::{Filling, InMemory, Readable, Stored};
use crate::{Error, Kernel, Mat4, Matrices, MatrixTarget, Source, ToMat4, WriteOnly};
pub use in_place::EachInPlace;
#[cfg(feature = "alloc")]
pub use node_order::NodeOrder;

dispatch! {
    #[unfused_with_avx2]
    fn convert(matrices: InMemory<'_>, target: MatrixTarget<'_>);
    fn concat(left: &Mat4, rights: InMemory<'_>, target: MatrixTarget<'_>);
    // These two are so cheap that a copy of the picked matrices would double their time.
    #[unfused_with_avx2]
    fn convert_picked(matrices: InMemory<'_>, indices: &[u32], target: MatrixTarget<'_>);
    fn concat_picked(left: &Mat4, rights: InMemory<'_>, indices: &[u32], target: MatrixTarget<'_>);
    fn concat_right(lefts: InMemory<'_>, right: &Mat4, target: MatrixTarget<'_>);
    fn concat_pairs(lefts: InMemory<'_>, rights: InMemory<'_>, target: MatrixTarget<'_>);
    #[unfused]
    fn compose(
        scales: Readable<'_, 3>,
        rotations: Readable<'_, 4>,
        translations: Readable<'_, 3>,
        target: MatrixTarget<'_>,
    );
    fn hierarchy(parents: &[u32], locals: InMemory<'_>, worlds: &mut Filling<'_>);
    #[unfused]
    fn inverses(matrices: InMemory<'_>, target: MatrixTarget<'_>, singular: &mut [bool]);
    #[unfused]
    fn normal_matrices(matrices: InMemory<'_>, target: MatrixTarget<'_>, singular: &mut [bool]);
}

/// A kernel with an array of matrices, of which each goes with one element of a call.
///
/// Any [layout](crate::MatrixLayout) pairs with any other, and gives the bits that the same
/// matrices would as [`Mat4`](crate::Mat4)s.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Each<'a> {
    pub(super) kernel: Kernel,
    pub(super) matrices: Matrices<'a>,
}

/// # Arrays of matrices
impl Kernel {
    /// The operations on an array of matrices, in any layout.
    ///
    /// ```
    /// # use matlane::*;
    /// # let kernel = Kernel::detect();
    /// let (view_projection, models) = (Mat4::from_uniform_scale(2.0), [Mat4::IDENTITY; 10]);
    /// let mut mvps = [Mat4::ZERO; 10];
    /// kernel.each(&models).concat(&view_projection, &mut mvps)?;
    /// assert_eq!(mvps[9], view_projection * models[9]);
    /// # Ok::<(), Error>(())
    /// ```
    #[inline]
    pub fn each<'a>(&self, matrices: impl Into<Matrices<'a>>) -> Each<'a> {
        Each { kernel: *self, matrices: matrices.into() }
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
    /// kernel.compose_into(&[[1.0; 3]], &[[0.0, 0.0, 0.0, 1.0]], &[[3.0, 4.0, 5.0]], &mut locals)?;
    /// assert_eq!(locals, [Mat4::from_translation([3.0, 4.0, 5.0])]);
    /// # Ok::<(), Error>(())
    /// ```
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
        if short_unfused!(self, compose(&scales, &rotations, &translations, &target)) == Some(()) {
            return Ok(());
        }
        let (work, views) = (Work::matrices(scales.len()), (scales, (rotations, translations)));
        self.run(
            work,
            views,
            target,
            #[inline(always)]
            |backend, (scales, (rotations, translations)), target| {
                backend.compose(scales, rotations, translations, target)
            },
        );
        Ok(())
    }
}

/// # Products and inverses
impl Each<'_> {
    /// Copies the matrices into the layout of `target`.
    ///
    /// # Errors
    ///
    /// If the lengths differ.
    #[cfg_attr(release, inline(always))]
    pub fn convert<'t>(&self, target: impl Into<MatrixTarget<'t>>) -> Result<(), Error> {
        let (work, target) = (Work::products(self.matrices.len()), self.checked(target)?);
        if short_unfused!(self.kernel, convert(self.kernel.backend, &self.matrices, &target))
            == Some(())
        {
            return Ok(());
        }
        match self.matrices.picked() {
            Some((all, indices)) => {
                self.kernel.run(work, indices, target, |backend, indices, target| {
                    backend.convert_picked(all, indices, target)
                })
            }
            None => self.kernel.run(work, self.matrices, target, AnyBackend::convert),
        }
        Ok(())
    }

    /// `target[i] = left * matrices[i]`.
    ///
    /// # Errors
    ///
    /// If the lengths differ.
    #[cfg_attr(release, inline(always))]
    pub fn concat<'t>(
        &self,
        left: &impl ToMat4,
        target: impl Into<MatrixTarget<'t>>,
    ) -> Result<(), Error> {
        let (left, target) = (&*left.lend_mat4(), self.checked(target)?);
        if short!(self.kernel, concat(self.kernel.backend, left, &self.matrices, &target))
            == Some(())
        {
            return Ok(());
        }
        // Each column of a product is `left` times that column.
        if let Some(source) = self.matrices.in_memory().and_then(Stored::columns)
            && let Some(target) = target.0.lend().columns()
        {
            // A reference to the field would keep all of `self` in memory.
            return { self.kernel }.transform_vec4s(
                left,
                Source::of(source),
                WriteOnly::of(target),
            );
        }
        let work = Work::products(target.len());
        match self.matrices.picked() {
            Some((all, indices)) => {
                self.kernel.run(work, indices, target, |backend, indices, target| {
                    backend.concat_picked(left, all, indices, target)
                })
            }
            None => self.kernel.run(work, self.matrices, target, |backend, rights, target| {
                backend.concat(left, rights, target)
            }),
        }
        Ok(())
    }

    /// `target[i] = matrices[i] * right`.
    ///
    /// # Errors
    ///
    /// If the lengths differ.
    #[cfg_attr(release, inline(always))]
    pub fn concat_right<'t>(
        &self,
        right: &impl ToMat4,
        target: impl Into<MatrixTarget<'t>>,
    ) -> Result<(), Error> {
        let (right, target) = (&*right.lend_mat4(), self.checked(target)?);
        if short!(self.kernel, concat_right(self.kernel.backend, &self.matrices, right, &target))
            == Some(())
        {
            return Ok(());
        }
        self.kernel.run(
            Work::products(target.len()),
            self.matrices,
            target,
            |backend, lefts, target| backend.concat_right(lefts, right, target),
        );
        Ok(())
    }

    /// `target[i] = matrices[i] * rights[i]`.
    ///
    /// # Errors
    ///
    /// If the lengths differ.
    #[cfg_attr(release, inline(always))]
    pub fn concat_pairs<'r, 't>(
        &self,
        rights: impl Into<Matrices<'r>>,
        target: impl Into<MatrixTarget<'t>>,
    ) -> Result<(), Error> {
        let rights = rights.into();
        self.check("rights", rights.len())?;
        let (work, target) = (Work::products(rights.len()), self.checked(target)?);
        if short!(self.kernel, concat_pairs(self.kernel.backend, &self.matrices, &rights, &target))
            == Some(())
        {
            return Ok(());
        }
        self.kernel.run(
            work,
            (self.matrices, rights),
            target,
            #[inline(always)]
            |backend, (lefts, rights), target| backend.concat_pairs(lefts, rights, target),
        );
        Ok(())
    }

    /// From local to world matrices: `target[i] = target[parents[i]] * matrices[i]`. A root has
    /// [`NO_PARENT`](crate::NO_PARENT), and every other node comes after its parent: `NodeOrder` finds such an order.
    ///
    /// Parents are read back from `target`. Its layout should therefore store all that the locals'
    /// does, and it should not be a mapped GPU buffer, which is slow to read.
    ///
    /// # Errors
    ///
    /// If the lengths differ, or a parent is out of range or does not come first.
    #[cfg_attr(release, inline(always))]
    pub fn hierarchy<'t>(
        &self,
        parents: &[u32],
        target: impl Into<MatrixTarget<'t>>,
    ) -> Result<(), Error> {
        self.check("parents", parents.len())?;
        let (backend, target) = (self.kernel.backend, self.checked(target)?);
        if short!(self.kernel, hierarchy(backend, parents, &self.matrices, &target)) == Some(()) {
            return Ok(());
        }
        check_parents(parents)?;
        let mut worlds = Filling::new(target);
        resolved(backend, self.matrices, parents, |locals, parents| {
            backend.hierarchy(parents, locals, &mut worlds)
        });
        Ok(())
    }

    /// Inverts each matrix, and returns how many are singular. Those are flagged in `singular` and
    /// come out as [`Mat4::ZERO`](crate::Mat4::ZERO).
    ///
    /// The verdict is always that of [`Mat4::try_inverse`](crate::Mat4::try_inverse).
    /// Well-conditioned matrices of ordinary scale are inverted in `f32`, so their last bits can differ
    /// from its; the rest go through it, which is slower. An affine matrix has an exactly affine
    /// inverse either way.
    ///
    /// ```
    /// # use matlane::*;
    /// # let kernel = Kernel::detect();
    /// let matrices = [Mat4::from_uniform_scale(2.0), Mat4::from_uniform_scale(0.0)];
    /// let (mut inverses, mut singular) = ([Mat4::ZERO; 2], [false; 2]);
    /// assert_eq!(kernel.each(&matrices).inverses(&mut inverses, &mut singular)?, 1);
    /// assert_eq!((inverses[0], singular), (Mat4::from_uniform_scale(0.5), [false, true]));
    /// # Ok::<(), Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the lengths differ.
    #[cfg_attr(release, inline(always))]
    pub fn inverses<'t>(
        &self,
        target: impl Into<MatrixTarget<'t>>,
        singular: &mut [bool],
    ) -> Result<usize, Error> {
        let target = self.checked(target)?;
        self.check("singular", singular.len())?;
        if let Some(count) =
            short_unfused!(self.kernel, inverses(&self.matrices, &target, singular))
        {
            return Ok(count);
        }
        Ok(self.flagged(target, singular, AnyBackend::inverses))
    }

    /// The [normal matrix](crate::Mat4::normal_matrix) of each. Verdicts and accuracy are as for
    /// [`inverses`](Self::inverses).
    ///
    /// # Errors
    ///
    /// If the lengths differ.
    #[cfg_attr(release, inline(always))]
    pub fn normal_matrices<'t>(
        &self,
        target: impl Into<MatrixTarget<'t>>,
        singular: &mut [bool],
    ) -> Result<usize, Error> {
        let target = self.checked(target)?;
        self.check("singular", singular.len())?;
        if let Some(count) =
            short_unfused!(self.kernel, normal_matrices(&self.matrices, &target, singular))
        {
            return Ok(count);
        }
        Ok(self.flagged(target, singular, AnyBackend::normal_matrices))
    }

    #[inline(always)]
    fn flagged(
        &self,
        target: MatrixTarget<'_>,
        singular: &mut [bool],
        operation: impl Fn(AnyBackend, InMemory<'_>, MatrixTarget<'_>, &mut [bool]) + Sync,
    ) -> usize {
        self.kernel.run(
            self.work().heavy(),
            self.matrices,
            (target, singular),
            |backend, matrices, (target, singular)| {
                operation(backend, matrices, target, singular);
                count(singular)
            },
        )
    }

    #[inline]
    pub(super) fn check(&self, buffer: &'static str, len: usize) -> Result<(), Error> {
        Error::check_length(buffer, self.matrices.len(), len)
    }

    #[inline]
    fn checked<'t>(&self, target: impl Into<MatrixTarget<'t>>) -> Result<MatrixTarget<'t>, Error> {
        let target = target.into();
        self.check("target", target.len()).map(|()| target)
    }

    #[inline]
    pub(super) fn work(&self) -> Work {
        Work::matrices(self.matrices.len())
    }

    /// Checks that there is a box for each matrix.
    #[inline(always)]
    pub(super) fn boxes<'c, 'h>(
        &self,
        centers: Source<'c, 3>,
        half_extents: Source<'h, 3>,
    ) -> Result<(Source<'c, 3>, Source<'h, 3>), Error> {
        self.check("centers", centers.len())?;
        self.check("half_extents", half_extents.len()).map(|()| (centers, half_extents))
    }
}
