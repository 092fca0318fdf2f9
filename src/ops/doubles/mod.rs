//! Vertices of `f64`.

mod scalar;
#[cfg(any_simd)]
mod simd;

use crate::run::Work;
use crate::view::{CellPass, as_doubles, as_doubles_mut};
use crate::{DMat4, DVector, Error, Kernel};

/// What a matrix of `f64` is applied to.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Usage {
    Directions,
    Points,
    /// Points, with the perspective divide.
    Projection,
}

dispatch! {
    #[unfused]
    fn transform_f64(matrix: &DMat4, usage: Usage, points: &CellPass<'_>);
}

/// # Vertices of `f64`
impl Kernel {
    /// [`transform_points`](Self::transform_points) in `f64`, with the bits of glam's `DMat4`. No call in
    /// `f64` is fused. To draw such points, see [`Source::relative`](crate::Source::relative).
    ///
    /// ```
    /// # use matlane::*;
    /// # let kernel = Kernel::detect();
    /// let (model, mut moved) = (DMat4::from_translation([6_378_000.0, 0.0, 0.0]), [[0.0; 3]]);
    /// kernel.transform_points_f64(&model, &[[0.125, 2.0, 3.0]], &mut moved)?;
    /// assert_eq!(moved, [[6_378_000.125, 2.0, 3.0]]);
    /// # Ok::<(), Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the lengths differ.
    #[inline]
    pub fn transform_points_f64(
        &self,
        matrix: &(impl Into<DMat4> + Copy),
        source: &[impl DVector<3>],
        target: &mut [impl DVector<3>],
    ) -> Result<(), Error> {
        let points = CellPass::of_slices(as_doubles(source), as_doubles_mut(target))?;
        self.run_f64((*matrix).into(), Usage::Points, points);
        Ok(())
    }

    /// [`transform_points_f64`](Self::transform_points_f64) in place.
    #[inline]
    pub fn transform_points_f64_in_place(
        &self,
        matrix: &(impl Into<DMat4> + Copy),
        target: &mut [impl DVector<3>],
    ) {
        self.run_f64((*matrix).into(), Usage::Points, CellPass::of_slice(as_doubles_mut(target)));
    }

    /// [`transform_directions`](Self::transform_directions) in `f64`.
    ///
    /// # Errors
    ///
    /// If the lengths differ.
    #[inline]
    pub fn transform_directions_f64(
        &self,
        matrix: &(impl Into<DMat4> + Copy),
        source: &[impl DVector<3>],
        target: &mut [impl DVector<3>],
    ) -> Result<(), Error> {
        let points = CellPass::of_slices(as_doubles(source), as_doubles_mut(target))?;
        self.run_f64((*matrix).into(), Usage::Directions, points);
        Ok(())
    }

    /// [`transform_directions_f64`](Self::transform_directions_f64) in place.
    #[inline]
    pub fn transform_directions_f64_in_place(
        &self,
        matrix: &(impl Into<DMat4> + Copy),
        target: &mut [impl DVector<3>],
    ) {
        self.run_f64(
            (*matrix).into(),
            Usage::Directions,
            CellPass::of_slice(as_doubles_mut(target)),
        );
    }

    /// [`project_points`](Self::project_points) in `f64`.
    ///
    /// # Errors
    ///
    /// If the lengths differ.
    #[inline]
    pub fn project_points_f64(
        &self,
        matrix: &(impl Into<DMat4> + Copy),
        source: &[impl DVector<3>],
        target: &mut [impl DVector<3>],
    ) -> Result<(), Error> {
        let points = CellPass::of_slices(as_doubles(source), as_doubles_mut(target))?;
        self.run_f64((*matrix).into(), Usage::Projection, points);
        Ok(())
    }

    /// [`project_points_f64`](Self::project_points_f64) in place.
    #[inline]
    pub fn project_points_f64_in_place(
        &self,
        matrix: &(impl Into<DMat4> + Copy),
        target: &mut [impl DVector<3>],
    ) {
        self.run_f64(
            (*matrix).into(),
            Usage::Projection,
            CellPass::of_slice(as_doubles_mut(target)),
        );
    }

    #[inline(always)]
    fn run_f64(&self, matrix: DMat4, usage: Usage, points: CellPass<'_>) {
        if short_unfused!(self, transform_f64(&matrix, usage, &points)) == Some(()) {
            return;
        }
        self.share(Work::vertices(points.source.len()), points, move |backend, points| {
            backend.transform_f64(&matrix, usage, &points)
        });
    }
}
