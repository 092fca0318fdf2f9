//! Frustum culling of volumes that are in the world, and keys to sort by.

mod lists;
mod objects;
mod scalar;
#[cfg(any_simd)]
mod simd;

use super::count;
use crate::run::Work;
use crate::view::{FloatPass, InMemory, Readable, ViewPass};
use crate::{Aabb, Error, Frustum, Kernel, Source, WriteOnly};

dispatch! {
    #[unfused]
    fn plane_distances(plane: &[f32; 4], pass: &FloatPass<'_, 3, 1>);
    #[unfused]
    fn distances_squared(origin: &[f32; 3], pass: &FloatPass<'_, 3, 1>);
    #[unfused_with_avx2]
    fn cull_centered_boxes(
        frustum: &Frustum,
        centers: Readable<'_, 3>,
        half_extents: Readable<'_, 3>,
        visible: &mut [bool],
    );
    #[unfused_with_avx2]
    fn cull_spheres(frustum: &Frustum, spheres: Readable<'_, 4>, visible: &mut [bool]);
    #[unfused]
    fn cull_boxes(frustum: &Frustum, boxes: &[Aabb], visible: &mut [bool]);
    #[unfused]
    fn cull_world_boxes_in_views(frusta: &[Frustum], boxes: &[Aabb], masks: &mut [u32]);
    #[unfused]
    fn cull_spheres_each(
        frustum: &Frustum,
        models: InMemory<'_>,
        spheres: Readable<'_, 4>,
        visible: &mut [bool],
    );
    #[unfused]
    fn cull_boxes_each(
        frustum: &Frustum,
        models: InMemory<'_>,
        centers: Readable<'_, 3>,
        half_extents: Readable<'_, 3>,
        visible: &mut [bool],
    );
    #[unfused]
    fn cull_spheres_in_views(
        frusta: &[Frustum],
        models: InMemory<'_>,
        spheres: Readable<'_, 4>,
        masks: &mut [u32],
    );
    #[unfused]
    fn cull_boxes_in_views(
        frusta: &[Frustum],
        models: InMemory<'_>,
        centers: Readable<'_, 3>,
        half_extents: Readable<'_, 3>,
        masks: &mut [u32],
    );
    #[unfused]
    fn list_view(masks: &[u32], view: usize, indices: &mut [u32]) -> usize;
}

/// One for each bit of a mask.
const MOST_VIEWS: usize = u32::BITS as usize;

/// # Culling and sorting in the world
impl Kernel {
    /// Flags each sphere (x, y, z, radius) as visible unless it lies wholly outside one plane, and
    /// returns how many are visible. Rounding errs towards visible, and so does NaN.
    ///
    /// ```
    /// # use matlane::*;
    /// # let kernel = Kernel::detect();
    /// let projection = Mat4::perspective(1.0, 1.0, 0.1, 100.0, Convention::OPENGL)?;
    /// let frustum = Frustum::from_matrix(&projection, Convention::OPENGL);
    /// let (ahead, behind) = ([0.0, 0.0, -5.0, 1.0], [0.0, 0.0, 5.0, 1.0]);
    /// let mut visible = [false; 2];
    /// assert_eq!(kernel.cull_spheres(&frustum, &[ahead, behind], &mut visible)?, 1);
    /// assert_eq!(visible, [true, false]);
    /// # Ok::<(), Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the lengths differ.
    #[inline]
    pub fn cull_spheres<'s>(
        &self,
        frustum: &Frustum,
        source: impl Into<Source<'s, 4>>,
        visible: &mut [bool],
    ) -> Result<usize, Error> {
        let source = source.into();
        Error::check_length("visible", source.len(), visible.len())?;
        if let Some(count) = short_unfused!(self, cull_spheres(frustum, &source, visible)) {
            return Ok(count);
        }
        Ok(self.run(Work::vertices(source.len()), source, visible, |backend, source, visible| {
            backend.cull_spheres(frustum, source, visible);
            count(visible)
        }))
    }

    /// [`cull_spheres`](Self::cull_spheres) for boxes. An empty box is not visible.
    ///
    /// # Errors
    ///
    /// If the lengths differ.
    #[inline]
    pub fn cull_boxes(
        &self,
        frustum: &Frustum,
        source: &[Aabb],
        visible: &mut [bool],
    ) -> Result<usize, Error> {
        Error::check_length("visible", source.len(), visible.len())?;
        if let Some(count) = short_unfused!(self, cull_boxes(frustum, source, visible)) {
            return Ok(count);
        }
        Ok(self.share(
            Work::vertices(source.len()),
            (source, visible),
            |backend, (source, visible)| {
                backend.cull_boxes(frustum, source, visible);
                count(visible)
            },
        ))
    }

    /// [`cull_boxes`](Self::cull_boxes) for up to 32 views in one pass, such as for the bounds of a crowd.
    /// Bit `v` of a mask is the flag for `frusta[v]`. Returns how many boxes any view may see.
    ///
    /// # Errors
    ///
    /// If the lengths differ, or there are more than 32 views.
    #[inline]
    pub fn cull_boxes_in_views(
        &self,
        frusta: &[Frustum],
        boxes: &[Aabb],
        masks: &mut [u32],
    ) -> Result<usize, Error> {
        check_views(frusta)?;
        Error::check_length("masks", boxes.len(), masks.len())?;
        if let Some(count) =
            short_unfused!(self, cull_world_boxes_in_views(self.backend, frusta, boxes, masks))
        {
            return Ok(count);
        }
        Ok(self.share(Work::matrices(boxes.len()), (boxes, masks), |backend, (boxes, masks)| {
            backend.cull_world_boxes_in_views(frusta, boxes, masks);
            count_seen(masks)
        }))
    }

    /// [`cull_spheres`](Self::cull_spheres) for boxes that are given by their centres and half extents,
    /// in any layout. The sign of a half extent is ignored.
    ///
    /// ```
    /// # use matlane::*;
    /// # let kernel = Kernel::detect();
    /// let cube = Frustum::from_matrix(&Mat4::IDENTITY, Convention::OPENGL);
    /// let centers = Source::planar([&[1.5, 2.5], &[0.0; 2], &[0.0; 2]])?;
    /// let mut visible = [false; 2];
    /// kernel.cull_centered_boxes(&cube, centers, Source::repeat(&[1.0; 3], 2), &mut visible)?;
    /// assert_eq!(visible, [true, false]);
    /// # Ok::<(), Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the lengths differ.
    #[inline]
    pub fn cull_centered_boxes<'c, 'h>(
        &self,
        frustum: &Frustum,
        centers: impl Into<Source<'c, 3>>,
        half_extents: impl Into<Source<'h, 3>>,
        visible: &mut [bool],
    ) -> Result<usize, Error> {
        let boxes = (centers.into(), half_extents.into());
        Error::check_length("half_extents", boxes.0.len(), boxes.1.len())?;
        Error::check_length("visible", boxes.0.len(), visible.len())?;
        if let Some(count) = short_unfused!(self, cull_centered_boxes(frustum, &boxes, visible)) {
            return Ok(count);
        }
        Ok(self.run(
            Work::vertices(visible.len()),
            boxes,
            visible,
            |backend, (centers, halves), visible| {
                backend.cull_centered_boxes(frustum, centers, halves, visible);
                count(visible)
            },
        ))
    }

    /// The squared distance of each point from `origin`, for levels of detail and for sorting.
    ///
    /// ```
    /// let mut keys = [0.0];
    /// matlane::Kernel::detect().distances_squared([1.0; 3], &[[4.0, 5.0, 1.0]], &mut keys)?;
    /// assert_eq!(keys, [25.0]);
    /// # Ok::<(), matlane::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the lengths differ.
    #[inline]
    pub fn distances_squared<'s, 't>(
        &self,
        origin: [f32; 3],
        source: impl Into<Source<'s, 3>>,
        target: impl Into<WriteOnly<'t, 1>>,
    ) -> Result<(), Error> {
        map!(self.distances_squared(&origin), ViewPass::new(source.into(), target.into())?);
        Ok(())
    }

    /// `ax + by + cz + d` for each point: its signed distance to the `plane` (a, b, c, d), if the
    /// normal (a, b, c) is of unit length.
    ///
    /// The near plane of a [`Frustum`](crate::Frustum) gives keys for sorting by depth. They can go
    /// to a slice of `f32`, or by [`Target::field`](crate::Target::field) straight into your draw items.
    ///
    /// ```
    /// # use matlane::*;
    /// # let kernel = Kernel::detect();
    /// let projection = Mat4::perspective(1.0, 1.0, 1.0, 100.0, Convention::WGPU)?;
    /// let [.., near, _] = Frustum::from_matrix(&projection, Convention::WGPU).planes();
    /// let mut depths = [0.0; 2];
    /// kernel.plane_distances(near, &[[5.0, 0.0, -9.0], [0.0; 3]], &mut depths)?;
    /// assert_eq!(depths, [8.0, -1.0]);
    /// # Ok::<(), Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the lengths differ.
    #[inline]
    pub fn plane_distances<'s, 't>(
        &self,
        plane: [f32; 4],
        source: impl Into<Source<'s, 3>>,
        target: impl Into<WriteOnly<'t, 1>>,
    ) -> Result<(), Error> {
        map!(self.plane_distances(&plane), ViewPass::new(source.into(), target.into())?);
        Ok(())
    }
}

#[inline]
fn check_views(frusta: &[Frustum]) -> Result<(), Error> {
    if frusta.len() > MOST_VIEWS {
        return Err(Error::TooManyViews { views: frusta.len(), most: MOST_VIEWS });
    }
    Ok(())
}

/// How many masks have any bit set.
fn count_seen(masks: &[u32]) -> usize {
    // Summed in 32 bits, so that a register takes as many as it can.
    let of_chunk = |chunk: &[u32]| chunk.iter().map(|&mask| u32::from(mask != 0)).sum::<u32>();
    masks.chunks(1 << 16).map(|chunk| of_chunk(chunk) as usize).sum()
}
