//! One matrix, applied to many points, directions or vec4s.

pub(super) mod scalar;
#[cfg(any_simd)]
pub(super) mod simd;

use crate::run::{Resolve, Work, in_pieces};
use crate::view::{FloatPass, ViewPass, Writable};
use crate::{Error, Kernel, Mat4, Source, Target, ToMat4, WriteOnly};

dispatch! {
    fn transform_points(matrix: &Mat4, pass: &FloatPass<'_, 3, 3>);
    fn transform_directions(matrix: &Mat4, pass: &FloatPass<'_, 3, 3>);
    fn transform_points_2d(matrix: &Mat4, pass: &FloatPass<'_, 2, 2>);
    fn transform_directions_2d(matrix: &Mat4, pass: &FloatPass<'_, 2, 2>);
    fn transform_vec4s(matrix: &Mat4, pass: &FloatPass<'_, 4, 4>);
    fn try_points_from_view(matrix: &Mat4, source: &Source<'_, 3>, target: &Writable<'_, 3>) -> bool;
}

/// # Vertices under one matrix
impl Kernel {
    /// Transforms points, with a w of 1. The bottom row is not used: for a projection, see
    /// [`project_points`](Self::project_points).
    ///
    /// ```
    /// # use matlane::*;
    /// # let kernel = Kernel::detect();
    /// let mut moved = [[0.0; 3]];
    /// kernel.transform_points(&Mat4::from_translation([1.0; 3]), &[[1.0, 2.0, 3.0]], &mut moved)?;
    /// assert_eq!(moved, [[2.0, 3.0, 4.0]]);
    /// # Ok::<(), Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the lengths differ.
    #[cfg_attr(release, inline(always))]
    pub fn transform_points<'s, 't>(
        &self,
        matrix: &impl ToMat4,
        source: impl Into<Source<'s, 3>>,
        target: impl Into<WriteOnly<'t, 3>>,
    ) -> Result<(), Error> {
        let matrix = &*matrix.lend_mat4();
        let pass = ViewPass::new(source.into(), target.into())?;
        if pass.source.plain().is_some() {
            apply!(self.transform_points(matrix, pass));
        } else if short!(self, transform_points(matrix, &pass)) != Some(()) {
            self.transform_points_from_view(matrix, pass);
        }
        Ok(())
    }

    /// [`transform_points`](Self::transform_points) in place.
    #[cfg_attr(release, inline(always))]
    pub fn transform_points_in_place<'t>(
        &self,
        matrix: &impl ToMat4,
        target: impl Into<Target<'t, 3>>,
    ) {
        let matrix = &*matrix.lend_mat4();
        apply!(self.transform_points(matrix, ViewPass::in_place(target.into())));
    }

    /// Transforms directions, with a w of 0: by the upper 3x3 alone, and without normalising.
    ///
    /// # Errors
    ///
    /// If the lengths differ.
    #[cfg_attr(release, inline(always))]
    pub fn transform_directions<'s, 't>(
        &self,
        matrix: &impl ToMat4,
        source: impl Into<Source<'s, 3>>,
        target: impl Into<WriteOnly<'t, 3>>,
    ) -> Result<(), Error> {
        let matrix = &*matrix.lend_mat4();
        apply!(self.transform_directions(matrix, ViewPass::new(source.into(), target.into())?));
        Ok(())
    }

    /// [`transform_directions`](Self::transform_directions) in place.
    #[cfg_attr(release, inline(always))]
    pub fn transform_directions_in_place<'t>(
        &self,
        matrix: &impl ToMat4,
        target: impl Into<Target<'t, 3>>,
    ) {
        let matrix = &*matrix.lend_mat4();
        apply!(self.transform_directions(matrix, ViewPass::in_place(target.into())));
    }

    /// The x and y of [`transform_points`](Self::transform_points) with a z of 0, for sprites,
    /// user interfaces and texture coordinates.
    ///
    /// # Errors
    ///
    /// If the lengths differ.
    #[cfg_attr(release, inline(always))]
    pub fn transform_points_2d<'s, 't>(
        &self,
        matrix: &impl ToMat4,
        source: impl Into<Source<'s, 2>>,
        target: impl Into<WriteOnly<'t, 2>>,
    ) -> Result<(), Error> {
        let matrix = &*matrix.lend_mat4();
        apply!(self.transform_points_2d(matrix, ViewPass::new(source.into(), target.into())?));
        Ok(())
    }

    /// [`transform_points_2d`](Self::transform_points_2d) in place.
    #[cfg_attr(release, inline(always))]
    pub fn transform_points_2d_in_place<'t>(
        &self,
        matrix: &impl ToMat4,
        target: impl Into<Target<'t, 2>>,
    ) {
        let matrix = &*matrix.lend_mat4();
        apply!(self.transform_points_2d(matrix, ViewPass::in_place(target.into())));
    }

    /// The x and y of [`transform_directions`](Self::transform_directions) with a z of 0.
    ///
    /// # Errors
    ///
    /// If the lengths differ.
    #[cfg_attr(release, inline(always))]
    pub fn transform_directions_2d<'s, 't>(
        &self,
        matrix: &impl ToMat4,
        source: impl Into<Source<'s, 2>>,
        target: impl Into<WriteOnly<'t, 2>>,
    ) -> Result<(), Error> {
        let matrix = &*matrix.lend_mat4();
        apply!(self.transform_directions_2d(matrix, ViewPass::new(source.into(), target.into())?));
        Ok(())
    }

    /// [`transform_directions_2d`](Self::transform_directions_2d) in place.
    #[cfg_attr(release, inline(always))]
    pub fn transform_directions_2d_in_place<'t>(
        &self,
        matrix: &impl ToMat4,
        target: impl Into<Target<'t, 2>>,
    ) {
        let matrix = &*matrix.lend_mat4();
        apply!(self.transform_directions_2d(matrix, ViewPass::in_place(target.into())));
    }

    /// Transforms vectors that carry their own w.
    ///
    /// # Errors
    ///
    /// If the lengths differ.
    #[cfg_attr(release, inline(always))]
    pub fn transform_vec4s<'s, 't>(
        &self,
        matrix: &impl ToMat4,
        source: impl Into<Source<'s, 4>>,
        target: impl Into<WriteOnly<'t, 4>>,
    ) -> Result<(), Error> {
        let matrix = &*matrix.lend_mat4();
        apply!(self.transform_vec4s(matrix, ViewPass::new(source.into(), target.into())?));
        Ok(())
    }

    /// [`transform_vec4s`](Self::transform_vec4s) in place.
    #[cfg_attr(release, inline(always))]
    pub fn transform_vec4s_in_place<'t>(
        &self,
        matrix: &impl ToMat4,
        target: impl Into<Target<'t, 4>>,
    ) {
        let matrix = &*matrix.lend_mat4();
        apply!(self.transform_vec4s(matrix, ViewPass::in_place(target.into())));
    }

    /// The commonest call has loops that decode or gather as they go, with no way through the stack.
    #[inline(always)]
    fn transform_points_from_view(&self, matrix: &Mat4, pass: ViewPass<'_, 3, 3>) {
        self.share(
            Work::vertices(pass.source.len()),
            pass,
            #[inline(always)]
            move |backend, pass| {
                let source = pass.source;
                let try_with = move |target| backend.try_points_from_view(matrix, &source, &target);
                if !pass.target.in_memory().is_some_and(try_with) {
                    in_pieces(backend, pass, (), |pass, ()| backend.transform_points(matrix, &pass))
                }
            },
        )
    }
}
