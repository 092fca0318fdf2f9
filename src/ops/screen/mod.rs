//! From model space to clip space and the screen, and back.

pub(super) mod scalar;
#[cfg(any_simd)]
pub(super) mod simd;

use crate::camera::Unprojection;
use crate::run::Work;
use crate::view::{FloatPass, Readable, ViewPass};
use crate::{
    ClipSummary, Convention, Error, Kernel, Mat4, Outcode, Source, Target, ToMat4, Viewport,
    WriteOnly,
};

dispatch! {
    fn to_clip(mvp: &Mat4, pass: &FloatPass<'_, 3, 4>);
    #[unfused]
    fn perspective_divide(pass: &FloatPass<'_, 4, 3>);
    fn project_points(mvp: &Mat4, pass: &FloatPass<'_, 3, 3>);
    #[unfused]
    fn outcodes(convention: Convention, clip: Readable<'_, 4>, codes: &mut [Outcode]) -> ClipSummary;
    fn to_screen(
        mvp: &Mat4,
        viewport: &Viewport,
        pass: &FloatPass<'_, 3, 4>,
        codes: &mut [Outcode],
    ) -> ClipSummary;
    #[unfused]
    fn unproject(back: &Unprojection, pass: &FloatPass<'_, 3, 3>);
}

/// # Clip space and the screen
impl Kernel {
    /// Transforms points, with a w of 1, to clip coordinates.
    ///
    /// # Errors
    ///
    /// If the lengths differ.
    #[cfg_attr(release, inline(always))]
    pub fn to_clip<'s, 't>(
        &self,
        mvp: &impl ToMat4,
        source: impl Into<Source<'s, 3>>,
        target: impl Into<WriteOnly<'t, 4>>,
    ) -> Result<(), Error> {
        let mvp = &*mvp.lend_mat4();
        apply!(self.to_clip(mvp, ViewPass::new(source.into(), target.into())?));
        Ok(())
    }

    /// Divides x, y and z by w. It is a true division, so a w of zero gives infinity or NaN.
    ///
    /// # Errors
    ///
    /// If the lengths differ.
    #[inline]
    pub fn perspective_divide<'s, 't>(
        &self,
        source: impl Into<Source<'s, 4>>,
        target: impl Into<WriteOnly<'t, 3>>,
    ) -> Result<(), Error> {
        map!(self.perspective_divide(), ViewPass::new(source.into(), target.into())?);
        Ok(())
    }

    /// [`to_clip`](Self::to_clip) and [`perspective_divide`](Self::perspective_divide) in one pass.
    ///
    /// # Errors
    ///
    /// If the lengths differ.
    #[cfg_attr(release, inline(always))]
    pub fn project_points<'s, 't>(
        &self,
        mvp: &impl ToMat4,
        source: impl Into<Source<'s, 3>>,
        target: impl Into<WriteOnly<'t, 3>>,
    ) -> Result<(), Error> {
        let mvp = &*mvp.lend_mat4();
        apply!(self.project_points(mvp, ViewPass::new(source.into(), target.into())?));
        Ok(())
    }

    /// [`project_points`](Self::project_points) in place.
    #[cfg_attr(release, inline(always))]
    pub fn project_points_in_place<'t>(&self, mvp: &impl ToMat4, target: impl Into<Target<'t, 3>>) {
        let mvp = &*mvp.lend_mat4();
        apply!(self.project_points(mvp, ViewPass::in_place(target.into())));
    }

    /// Tests clip coordinates against `-w <= x, y <= w` and the depth range of `convention`.
    ///
    /// ```
    /// # use matlane::*;
    /// # let kernel = Kernel::detect();
    /// let mut codes = [Outcode::empty(); 2];
    /// let clip = [[2.0, 0.0, 0.5, 1.0], [2.0, 0.0, -0.5, 1.0]];
    /// let summary = kernel.outcodes(Convention::DIRECTX, &clip, &mut codes)?;
    /// assert_eq!(codes, [Outcode::RIGHT, Outcode::RIGHT | Outcode::NEAR]);
    /// assert!(summary.is_outside());
    /// # Ok::<(), Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the lengths differ.
    #[inline]
    pub fn outcodes<'s>(
        &self,
        convention: Convention,
        source: impl Into<Source<'s, 4>>,
        outcodes: &mut [Outcode],
    ) -> Result<ClipSummary, Error> {
        let source = source.into();
        Error::check_length("outcodes", source.len(), outcodes.len())?;
        if let Some(summary) = short_unfused!(self, outcodes(convention, &source, outcodes)) {
            return Ok(summary);
        }
        Ok(self.run(Work::vertices(outcodes.len()), source, outcodes, |backend, source, codes| {
            backend.outcodes(convention, source, codes)
        }))
    }

    /// The whole vertex stage in one pass: to clip space, the clip test, the divide and the
    /// viewport. Each output is x and y in pixels, depth, and 1/w; it means nothing where the
    /// outcode has [`BAD_W`](Outcode::BAD_W).
    ///
    /// ```
    /// # use matlane::*;
    /// # let kernel = Kernel::detect();
    /// let mvp = Mat4::perspective(90f32.to_radians(), 1.0, 1.0, 2.0, Convention::DIRECTX)?;
    /// let viewport = Viewport::new(10.0, 20.0, 200.0, 100.0, Convention::DIRECTX)?;
    /// let (mut screen, mut codes) = ([[0.0; 4]], [Outcode::empty()]);
    /// let summary = kernel.to_screen(&mvp, &viewport, &[[0.0, 0.0, -2.0]], &mut screen, &mut codes)?;
    /// assert_eq!(screen, [[110.0, 70.0, 1.0, 0.5]]);
    /// assert!(summary.is_inside());
    /// # Ok::<(), Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the lengths differ.
    #[inline]
    pub fn to_screen<'s, 't>(
        &self,
        mvp: &impl ToMat4,
        viewport: &Viewport,
        source: impl Into<Source<'s, 3>>,
        target: impl Into<WriteOnly<'t, 4>>,
        outcodes: &mut [Outcode],
    ) -> Result<ClipSummary, Error> {
        let (mvp, pass) = (&*mvp.lend_mat4(), ViewPass::new(source.into(), target.into())?);
        Error::check_length("outcodes", pass.source.len(), outcodes.len())?;
        if let Some(summary) = short!(self, to_screen(mvp, viewport, &pass, outcodes)) {
            return Ok(summary);
        }
        Ok(self.run(Work::vertices(outcodes.len()), pass, outcodes, |backend, pass, codes| {
            backend.to_screen(mvp, viewport, &pass, codes)
        }))
    }

    /// Undoes [`to_screen`](Self::to_screen): from x and y in pixels, and depth, to model space. It
    /// takes the same `mvp`, not its inverse.
    ///
    /// It is only as good as the depths and the `mvp`, and `f32` leaves little of either. Without
    /// reversed depth, the error in a distance `d` is about `1e-7 * d * d / near`, and the far plane
    /// of a long range comes back as infinity or NaN. The near plane is lost in the `mvp` once the
    /// camera is about `1e7 * near` from the origin. To pick, use [`Viewport::ray`], which has
    /// neither limit.
    ///
    /// # Errors
    ///
    /// If the lengths differ, `mvp` is singular, or the viewport's depth range is empty.
    #[inline]
    pub fn unproject<'s, 't>(
        &self,
        mvp: &impl ToMat4,
        viewport: &Viewport,
        source: impl Into<Source<'s, 3>>,
        target: impl Into<WriteOnly<'t, 3>>,
    ) -> Result<(), Error> {
        let pass = ViewPass::new(source.into(), target.into())?;
        let back = &Unprojection::new(&mvp.lend_mat4(), viewport)?;
        map!(self.unproject(back), pass);
        Ok(())
    }

    /// [`unproject`](Self::unproject) in place.
    ///
    /// # Errors
    ///
    /// If `mvp` is singular, or the viewport's depth range is empty.
    #[inline]
    pub fn unproject_in_place<'t>(
        &self,
        mvp: &impl ToMat4,
        viewport: &Viewport,
        target: impl Into<Target<'t, 3>>,
    ) -> Result<(), Error> {
        let back = &Unprojection::new(&mvp.lend_mat4(), viewport)?;
        map!(self.unproject(back), ViewPass::in_place(target.into()));
        Ok(())
    }
}
