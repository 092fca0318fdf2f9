//! An operation for each of many matrices.

use super::threads::Work;
use super::{Kernel, count, resolve};
use crate::backend::{Choice, Merge};
use crate::buffer::split::Split;
use crate::buffer::{Growing, InMemory};
use crate::{AsMat4, Error, Matrices, MatrixTarget, NO_PARENT};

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
}

impl Each<'_> {
    /// Copies the matrices into the layout of `target`.
    ///
    /// # Errors
    ///
    /// If the lengths differ.
    #[inline]
    pub fn convert<'t>(&self, target: impl Into<MatrixTarget<'t>>) -> Result<(), Error> {
        self.run(self.checked(target)?, Choice::convert);
        Ok(())
    }

    /// `target[i] = left * matrices[i]`.
    ///
    /// # Errors
    ///
    /// If the lengths differ.
    #[inline]
    pub fn concat<'t>(
        &self,
        left: &impl AsMat4,
        target: impl Into<MatrixTarget<'t>>,
    ) -> Result<(), Error> {
        let (left, mut target) = (left.as_mat4(), self.checked(target)?);
        // Each column of a product is `left` times that column.
        if let Some(source) = self.matrices.in_memory().and_then(|rights| rights.columns())
            && let Some(target) = target.columns()
        {
            return self.kernel.transform_vec4s(left, source, target);
        }
        self.run(target, |backend, rights, target| backend.concat(left, rights, target));
        Ok(())
    }

    /// `target[i] = matrices[i] * right`.
    ///
    /// # Errors
    ///
    /// If the lengths differ.
    #[inline]
    pub fn concat_right<'t>(
        &self,
        right: &impl AsMat4,
        target: impl Into<MatrixTarget<'t>>,
    ) -> Result<(), Error> {
        let (right, target) = (right.as_mat4(), self.checked(target)?);
        self.run(target, |backend, lefts, target| backend.concat_right(lefts, right, target));
        Ok(())
    }

    /// `target[i] = matrices[i] * rights[i]`.
    ///
    /// # Errors
    ///
    /// If the lengths differ.
    #[inline]
    pub fn concat_pairs<'r, 't>(
        &self,
        rights: impl Into<Matrices<'r>>,
        target: impl Into<MatrixTarget<'t>>,
    ) -> Result<(), Error> {
        let rights = rights.into();
        self.check("rights", rights.len())?;
        self.run((rights, self.checked(target)?), |backend, lefts, (rights, target)| {
            resolve::matrices(rights, (lefts, target), |rights, (lefts, target)| {
                backend.concat_pairs(lefts, rights, target)
            })
        });
        Ok(())
    }

    /// From local to world matrices: `target[i] = target[parents[i]] * matrices[i]`. A root has
    /// [`NO_PARENT`], and every other node comes after its parent: `NodeOrder` finds such an order.
    ///
    /// Parents are read back from `target`. Its layout should therefore store all that the locals'
    /// does, and it should not be a mapped GPU buffer, which is slow to read.
    ///
    /// # Errors
    ///
    /// If the lengths differ, or a parent is out of range or does not come first.
    #[inline]
    pub fn hierarchy<'t>(
        &self,
        parents: &[u32],
        target: impl Into<MatrixTarget<'t>>,
    ) -> Result<(), Error> {
        self.check("parents", parents.len())?;
        let mut worlds = Growing::new(self.checked(target)?);
        check_parents(parents)?;
        resolve::matrices(self.matrices, parents, |locals, parents| {
            self.kernel.backend.hierarchy(parents, locals, &mut worlds)
        });
        Ok(())
    }

    /// Inverts each matrix, as [`Kernel::inverses`] does, and returns how many are singular.
    ///
    /// # Errors
    ///
    /// If the lengths differ.
    #[inline]
    pub fn inverses<'t>(
        &self,
        target: impl Into<MatrixTarget<'t>>,
        singular: &mut [bool],
    ) -> Result<usize, Error> {
        self.flagged(self.checked(target)?, singular, Choice::inverses)
    }

    /// The normal matrix of each, as [`Kernel::normal_matrices`] gives it. Returns how many are
    /// singular.
    ///
    /// # Errors
    ///
    /// If the lengths differ.
    #[inline]
    pub fn normal_matrices<'t>(
        &self,
        target: impl Into<MatrixTarget<'t>>,
        singular: &mut [bool],
    ) -> Result<usize, Error> {
        self.flagged(self.checked(target)?, singular, Choice::normal_matrices)
    }

    #[inline]
    fn flagged(
        &self,
        target: MatrixTarget<'_>,
        singular: &mut [bool],
        operation: impl Fn(Choice, InMemory<'_>, MatrixTarget<'_>, &mut [bool]) + Sync,
    ) -> Result<usize, Error> {
        self.check("singular", singular.len())?;
        Ok(self.run((target, singular), |backend, matrices, (target, singular)| {
            operation(backend, matrices, target, singular);
            count(singular)
        }))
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
    pub(super) fn run<B: Split, R: Merge>(
        &self,
        batch: B,
        operation: impl Fn(Choice, InMemory<'_>, B) -> R + Sync,
    ) -> R {
        let work = Work::matrices(self.matrices.len());
        self.kernel.run(work, (self.matrices, batch), |backend, (matrices, batch)| {
            resolve::matrices(matrices, batch, |matrices, batch| {
                operation(backend, matrices, batch)
            })
        })
    }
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
