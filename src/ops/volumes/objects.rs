//! Boxes in model space, each under its own matrix.

#[cfg(any_simd)]
use super::simd;
use crate::run::Work;
use crate::{Aabb, Each, Error, Source};

/// # Bounding boxes
impl Each<'_> {
    /// The box in the world around each box, which is given in model space by its centre and its half
    /// extents. It is grown by about a millionth, so that it holds the shape despite rounding.
    ///
    /// The matrices are taken to be affine, and the sign of a half extent is ignored. An axis that
    /// overflows or meets NaN becomes infinite.
    ///
    /// ```
    /// # use matlane::*;
    /// # let kernel = Kernel::detect();
    /// let mut world = [Aabb::EMPTY];
    /// kernel.each(&[Mat4::from_uniform_scale(2.0)]).transform_boxes(&[[1.0; 3]], &[[0.5; 3]], &mut world)?;
    /// assert!(world[0].contains([3.0; 3]) && !world[0].contains([3.001; 3]));
    /// # Ok::<(), Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the lengths differ.
    #[cfg_attr(release, inline(always))]
    pub fn transform_boxes<'c, 'h>(
        &self,
        centers: impl Into<Source<'c, 3>>,
        half_extents: impl Into<Source<'h, 3>>,
        target: &mut [Aabb],
    ) -> Result<(), Error> {
        let views = (self.matrices, self.boxes(centers.into(), half_extents.into())?);
        self.check("target", target.len())?;
        if short_unfused!(self.kernel, place_boxes(&views.0, &views.1, target)) == Some(()) {
            return Ok(());
        }
        self.kernel.run(
            Work::quads(target.len()),
            views,
            target,
            |backend, (models, boxes), target| backend.place_boxes(models, boxes, target),
        );
        Ok(())
    }

    /// The [union](Aabb::union) of what [`transform_boxes`](Self::transform_boxes) would give, without
    /// storing that. For the instances of one mesh, [repeat](Source::repeat) its box.
    ///
    /// ```
    /// # use matlane::*;
    /// # let kernel = Kernel::detect();
    /// let models = [-5.0, 9.0].map(|x| Mat4::from_translation([x, 0.0, 0.0]));
    /// let all = kernel.each(&models).bounds(Source::repeat(&[0.0; 3], 2), Source::repeat(&[1.0; 3], 2))?;
    /// assert!(all.contains([-6.0, 1.0, 1.0]) && all.contains([10.0, 1.0, 1.0]) && all.max[0] < 10.001);
    /// # Ok::<(), Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the lengths differ.
    #[cfg_attr(release, inline(always))]
    pub fn bounds<'c, 'h>(
        &self,
        centers: impl Into<Source<'c, 3>>,
        half_extents: impl Into<Source<'h, 3>>,
    ) -> Result<Aabb, Error> {
        let boxes = self.boxes(centers.into(), half_extents.into())?;
        if let Some(bounds) =
            short_unfused!(self.kernel, placed_bounds(self.kernel.backend, &self.matrices, &boxes))
        {
            return Ok(bounds);
        }
        let work = Work::quads(self.matrices.len());
        if let (Some(center), Some(half)) = (boxes.0.repeated(), boxes.1.repeated()) {
            // One box has a loop of its own, which gives up by returning everything.
            let bounds = self.kernel.run(work, self.matrices, (), |backend, models, ()| {
                backend.try_bounds_of_one_box(models, &center, &half)
            });
            if bounds != Aabb::UNBOUNDED {
                return Ok(bounds);
            }
        }
        Ok(self.kernel.run(work, (self.matrices, boxes), (), |backend, (models, boxes), ()| {
            backend.placed_bounds(models, boxes)
        }))
    }
}
