//! Culling objects whose volumes are in model space.

use super::lists;
use crate::ops::count;
use crate::run::{AnyBackend, Plain, Resolve, Split, Work, in_pieces};
use crate::view::InMemory;
use crate::{Each, Error, Frustum, Source};

/// # Culling
impl Each<'_> {
    /// Flags each box as visible unless, under its matrix, it lies wholly outside one plane, and
    /// returns how many are visible. The boxes are in model space, and are tested as they are
    /// turned, which is tighter than a box around them in the world.
    ///
    /// The matrices are taken to be affine, and the sign of a half extent is ignored. Rounding errs
    /// towards visible, and so does NaN.
    ///
    /// ```
    /// # use matlane::*;
    /// # let kernel = Kernel::detect();
    /// let projection = Mat4::perspective(1.0, 1.0, 0.1, 100.0, Convention::WGPU)?;
    /// let frustum = Frustum::from_matrix(&projection, Convention::WGPU);
    /// let models = [-5.0, 5.0].map(|z| Mat4::from_translation([0.0, 0.0, z]));
    /// let mut visible = [false; 2];
    /// kernel.each(&models).cull_boxes(&frustum, &[[0.0; 3]; 2], &[[1.0; 3]; 2], &mut visible)?;
    /// assert_eq!(visible, [true, false]);
    /// # Ok::<(), Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the lengths differ.
    #[inline]
    pub fn cull_boxes<'c, 'h>(
        &self,
        frustum: &Frustum,
        centers: impl Into<Source<'c, 3>>,
        half_extents: impl Into<Source<'h, 3>>,
        visible: &mut [bool],
    ) -> Result<usize, Error> {
        self.flag(
            self.boxes(centers.into(), half_extents.into())?,
            visible,
            |backend, models, (centers, halves), flags| {
                backend.cull_boxes_each(frustum, models, centers, halves, flags)
            },
        )
    }

    /// [`cull_boxes`](Self::cull_boxes) for spheres (x, y, z, radius). Under an uneven scale, each
    /// is tested as the ellipsoid that it becomes.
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
        self.flag(self.spheres(source.into())?, visible, |backend, models, spheres, flags| {
            backend.cull_spheres_each(frustum, models, spheres, flags)
        })
    }

    /// The indices, in order, of the boxes that [`cull_boxes`](Self::cull_boxes) keeps. They are the
    /// front of `indices`, which needs room for all, and whose rest is left with no meaning.
    ///
    /// It runs on the calling thread.
    ///
    /// ```
    /// # use matlane::*;
    /// # let kernel = Kernel::detect();
    /// let frustum = Frustum::from_matrix(&Mat4::IDENTITY, Convention::OPENGL);
    /// let models = [9.0, 0.0, 9.0, 1.0].map(|x| Mat4::from_translation([x, 0.0, 0.0]));
    /// let (centers, halves, mut room) = ([[0.0; 3]; 4], [[1.0; 3]; 4], [0; 4]);
    /// assert_eq!(kernel.each(&models).visible_boxes(&frustum, &centers, &halves, &mut room)?, [1, 3]);
    /// # Ok::<(), Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the lengths differ, or there are more objects than a `u32` counts.
    #[inline]
    pub fn visible_boxes<'c, 'h, 'i>(
        &self,
        frustum: &Frustum,
        centers: impl Into<Source<'c, 3>>,
        half_extents: impl Into<Source<'h, 3>>,
        indices: &'i mut [u32],
    ) -> Result<&'i mut [u32], Error> {
        self.list(
            self.boxes(centers.into(), half_extents.into())?,
            indices,
            |backend, models, (centers, halves), flags| {
                backend.cull_boxes_each(frustum, models, centers, halves, flags)
            },
        )
    }

    /// [`visible_boxes`](Self::visible_boxes) for what [`cull_spheres`](Self::cull_spheres) keeps.
    ///
    /// # Errors
    ///
    /// If the lengths differ, or there are more objects than a `u32` counts.
    #[inline]
    pub fn visible_spheres<'s, 'i>(
        &self,
        frustum: &Frustum,
        source: impl Into<Source<'s, 4>>,
        indices: &'i mut [u32],
    ) -> Result<&'i mut [u32], Error> {
        self.list(self.spheres(source.into())?, indices, |backend, models, spheres, flags| {
            backend.cull_spheres_each(frustum, models, spheres, flags)
        })
    }

    /// [`cull_boxes`](Self::cull_boxes) for up to 32 views in one pass, such as a camera and its shadow
    /// cascades. Bit `v` of a mask is the flag that `frusta[v]` would give, and the others are clear.
    /// Returns how many boxes are visible in any view.
    ///
    /// [`visible_in_view`](crate::Kernel::visible_in_view) makes the list for each view.
    ///
    /// ```
    /// # use matlane::*;
    /// # let kernel = Kernel::detect();
    /// let cube = Frustum::from_matrix(&Mat4::IDENTITY, Convention::OPENGL);
    /// let models = [0.0, -5.0, 5.0].map(|z| Mat4::from_translation([0.0, 0.0, z]));
    /// let (frusta, mut masks) = ([cube, cube.without_near_plane()], [0; 3]);
    /// kernel.each(&models).cull_boxes_in_views(&frusta, &[[0.0; 3]; 3], &[[1.0; 3]; 3], &mut masks)?;
    /// assert_eq!(masks, [0b11, 0b10, 0b00]);
    /// # Ok::<(), Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the lengths differ, or there are more than 32 views.
    #[inline]
    pub fn cull_boxes_in_views<'c, 'h>(
        &self,
        frusta: &[Frustum],
        centers: impl Into<Source<'c, 3>>,
        half_extents: impl Into<Source<'h, 3>>,
        masks: &mut [u32],
    ) -> Result<usize, Error> {
        let boxes = self.boxes(centers.into(), half_extents.into())?;
        self.mask(frusta, boxes, masks, |backend, models, (centers, halves), masks| {
            backend.cull_boxes_in_views(frusta, models, centers, halves, masks)
        })
    }

    /// [`cull_boxes_in_views`](Self::cull_boxes_in_views) for spheres (x, y, z, radius).
    ///
    /// # Errors
    ///
    /// If the lengths differ, or there are more than 32 views.
    #[inline]
    pub fn cull_spheres_in_views<'s>(
        &self,
        frusta: &[Frustum],
        source: impl Into<Source<'s, 4>>,
        masks: &mut [u32],
    ) -> Result<usize, Error> {
        self.mask(frusta, self.spheres(source.into())?, masks, |backend, models, spheres, masks| {
            backend.cull_spheres_in_views(frusta, models, spheres, masks)
        })
    }

    #[inline(always)]
    fn spheres<'s>(&self, source: Source<'s, 4>) -> Result<Source<'s, 4>, Error> {
        self.check("source", source.len()).map(|()| source)
    }

    #[inline(always)]
    fn flag<V: for<'r> Resolve<'r>>(
        &self,
        volumes: V,
        visible: &mut [bool],
        cull: impl Fn(AnyBackend, InMemory<'_>, Plain<'_, V>, &mut [bool]) + Sync,
    ) -> Result<usize, Error> {
        self.check("visible", visible.len())?;
        Ok(self.kernel.run(
            self.work(),
            (self.matrices, volumes),
            visible,
            |backend, (models, volumes), visible| {
                cull(backend, models, volumes, visible);
                count(visible)
            },
        ))
    }

    #[inline(always)]
    fn list<'i, V: for<'r> Resolve<'r> + Copy>(
        &self,
        volumes: V,
        indices: &'i mut [u32],
        cull: impl Fn(AnyBackend, InMemory<'_>, Plain<'_, V>, &mut [bool]) + Sync,
    ) -> Result<&'i mut [u32], Error> {
        self.check("indices", indices.len())?;
        let views = (self.matrices, volumes);
        lists::list(indices, |first, flags| {
            let (part, work) = (first..first + flags.len(), Work::matrices(flags.len()));
            // Plain views are far cheaper to cut.
            if let Some(plain) = views.in_memory() {
                return self.kernel.share(
                    work,
                    (plain.part(part), flags),
                    |backend, ((models, volumes), flags)| cull(backend, models, volumes, flags),
                );
            }
            in_pieces(self.kernel.backend, views.part(part), flags, |(models, volumes), flags| {
                cull(self.kernel.backend, models, volumes, flags)
            })
        })
    }

    #[inline(always)]
    fn mask<V: for<'r> Resolve<'r>>(
        &self,
        frusta: &[Frustum],
        volumes: V,
        masks: &mut [u32],
        cull: impl Fn(AnyBackend, InMemory<'_>, Plain<'_, V>, &mut [u32]) + Sync,
    ) -> Result<usize, Error> {
        super::check_views(frusta)?;
        self.check("masks", masks.len())?;
        Ok(self.kernel.run(
            self.work(),
            (self.matrices, volumes),
            masks,
            |backend, (models, volumes), masks| {
                cull(backend, models, volumes, masks);
                super::count_seen(masks)
            },
        ))
    }
}
