//! Culling objects whose volumes are in model space.

use super::lists;
#[cfg(any_simd)]
use super::simd;
use crate::ops::count;
use crate::run::{AnyBackend, Plain, Resolve, Split, Work, in_pieces};
use crate::view::InMemory;
use crate::{Each, Error, Frustum, Source};

/// Boxes or spheres in model space, as the caller gave them.
pub(super) trait Volumes: for<'r> Resolve<'r> + Copy {
    #[cfg(any_simd)]
    const ARE_ROUND: bool;

    /// The centre and the half extents of one.
    #[cfg(any_simd)]
    fn at(&self, index: usize) -> [[f32; 3]; 2];

    fn cull(
        backend: AnyBackend,
        frustum: &Frustum,
        objects: Objects<'_, Self>,
        visible: &mut [bool],
    );
    fn cull_in_views(
        backend: AnyBackend,
        frusta: &[Frustum],
        objects: Objects<'_, Self>,
        masks: &mut [u32],
    );
}

/// Matrices and their volumes, as a back end takes them.
type Objects<'r, V> = (InMemory<'r>, Plain<'r, V>);

impl Volumes for (Source<'_, 3>, Source<'_, 3>) {
    #[cfg(any_simd)]
    const ARE_ROUND: bool = false;

    #[cfg(any_simd)]
    #[inline(always)]
    fn at(&self, index: usize) -> [[f32; 3]; 2] {
        [self.0.at(index), self.1.at(index)]
    }

    #[inline(always)]
    fn cull(
        backend: AnyBackend,
        frustum: &Frustum,
        (models, boxes): Objects<'_, Self>,
        visible: &mut [bool],
    ) {
        backend.cull_boxes_each(frustum, models, boxes.0, boxes.1, visible)
    }

    #[inline(always)]
    fn cull_in_views(
        backend: AnyBackend,
        frusta: &[Frustum],
        (models, boxes): Objects<'_, Self>,
        masks: &mut [u32],
    ) {
        backend.cull_boxes_in_views(frusta, models, boxes.0, boxes.1, masks)
    }
}

impl Volumes for Source<'_, 4> {
    #[cfg(any_simd)]
    const ARE_ROUND: bool = true;

    #[cfg(any_simd)]
    #[inline(always)]
    fn at(&self, index: usize) -> [[f32; 3]; 2] {
        let [x, y, z, radius] = Source::at(self, index);
        [[x, y, z], [radius; 3]]
    }

    #[inline(always)]
    fn cull(
        backend: AnyBackend,
        frustum: &Frustum,
        (models, spheres): Objects<'_, Self>,
        visible: &mut [bool],
    ) {
        backend.cull_spheres_each(frustum, models, spheres, visible)
    }

    #[inline(always)]
    fn cull_in_views(
        backend: AnyBackend,
        frusta: &[Frustum],
        (models, spheres): Objects<'_, Self>,
        masks: &mut [u32],
    ) {
        backend.cull_spheres_in_views(frusta, models, spheres, masks)
    }
}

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
    #[cfg_attr(release, inline(always))]
    pub fn cull_boxes<'c, 'h>(
        &self,
        frustum: &Frustum,
        centers: impl Into<Source<'c, 3>>,
        half_extents: impl Into<Source<'h, 3>>,
        visible: &mut [bool],
    ) -> Result<usize, Error> {
        self.flag(frustum, self.boxes(centers.into(), half_extents.into())?, visible)
    }

    /// [`cull_boxes`](Self::cull_boxes) for spheres (x, y, z, radius). Under an uneven scale, each
    /// is tested as the ellipsoid that it becomes.
    ///
    /// # Errors
    ///
    /// If the lengths differ.
    #[cfg_attr(release, inline(always))]
    pub fn cull_spheres<'s>(
        &self,
        frustum: &Frustum,
        source: impl Into<Source<'s, 4>>,
        visible: &mut [bool],
    ) -> Result<usize, Error> {
        self.flag(frustum, self.spheres(source.into())?, visible)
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
    #[cfg_attr(release, inline(always))]
    pub fn visible_boxes<'c, 'h, 'i>(
        &self,
        frustum: &Frustum,
        centers: impl Into<Source<'c, 3>>,
        half_extents: impl Into<Source<'h, 3>>,
        indices: &'i mut [u32],
    ) -> Result<&'i mut [u32], Error> {
        self.list(frustum, self.boxes(centers.into(), half_extents.into())?, indices)
    }

    /// [`visible_boxes`](Self::visible_boxes) for what [`cull_spheres`](Self::cull_spheres) keeps.
    ///
    /// # Errors
    ///
    /// If the lengths differ, or there are more objects than a `u32` counts.
    #[cfg_attr(release, inline(always))]
    pub fn visible_spheres<'s, 'i>(
        &self,
        frustum: &Frustum,
        source: impl Into<Source<'s, 4>>,
        indices: &'i mut [u32],
    ) -> Result<&'i mut [u32], Error> {
        self.list(frustum, self.spheres(source.into())?, indices)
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
    #[cfg_attr(release, inline(always))]
    pub fn cull_boxes_in_views<'c, 'h>(
        &self,
        frusta: &[Frustum],
        centers: impl Into<Source<'c, 3>>,
        half_extents: impl Into<Source<'h, 3>>,
        masks: &mut [u32],
    ) -> Result<usize, Error> {
        self.mask(frusta, self.boxes(centers.into(), half_extents.into())?, masks)
    }

    /// [`cull_boxes_in_views`](Self::cull_boxes_in_views) for spheres (x, y, z, radius).
    ///
    /// # Errors
    ///
    /// If the lengths differ, or there are more than 32 views.
    #[cfg_attr(release, inline(always))]
    pub fn cull_spheres_in_views<'s>(
        &self,
        frusta: &[Frustum],
        source: impl Into<Source<'s, 4>>,
        masks: &mut [u32],
    ) -> Result<usize, Error> {
        self.mask(frusta, self.spheres(source.into())?, masks)
    }

    #[inline(always)]
    fn spheres<'s>(&self, source: Source<'s, 4>) -> Result<Source<'s, 4>, Error> {
        self.check("source", source.len()).map(|()| source)
    }

    #[inline(always)]
    fn flag<V: Volumes>(
        &self,
        frustum: &Frustum,
        volumes: V,
        visible: &mut [bool],
    ) -> Result<usize, Error> {
        self.check("visible", visible.len())?;
        if let Some(count) =
            short_unfused!(self.kernel, cull_objects(frustum, &self.matrices, &volumes, visible))
        {
            return Ok(count);
        }
        Ok(self.kernel.run(
            self.work(),
            (self.matrices, volumes),
            visible,
            #[inline(always)]
            |backend, objects, visible| {
                V::cull(backend, frustum, objects, visible);
                count(visible)
            },
        ))
    }

    #[inline(always)]
    fn list<'i, V: Volumes>(
        &self,
        frustum: &Frustum,
        volumes: V,
        indices: &'i mut [u32],
    ) -> Result<&'i mut [u32], Error> {
        self.check("indices", indices.len())?;
        if let Some(count) =
            short_unfused!(self.kernel, list_objects(frustum, &self.matrices, &volumes, indices))
        {
            return Ok(indices.split_at_mut(count).0);
        }
        let (kernel, views) = (self.kernel, (self.matrices, volumes));
        lists::list(indices, move |first, flags| {
            let (part, work) = (first..first + flags.len(), Work::matrices(flags.len()));
            // Plain views are far cheaper to cut.
            if let Some(plain) = views.in_memory() {
                return kernel.share(
                    work,
                    (plain.part(part), flags),
                    |backend, (objects, flags)| V::cull(backend, frustum, objects, flags),
                );
            }
            in_pieces(kernel.backend, views.part(part), flags, |objects, flags| {
                V::cull(kernel.backend, frustum, objects, flags)
            })
        })
    }

    #[inline(always)]
    fn mask<V: Volumes>(
        &self,
        frusta: &[Frustum],
        volumes: V,
        masks: &mut [u32],
    ) -> Result<usize, Error> {
        super::check_views(frusta)?;
        self.check("masks", masks.len())?;
        if let Some(count) = short_unfused!(
            self.kernel,
            cull_objects_in_views(frusta, &self.matrices, &volumes, masks)
        ) {
            return Ok(count);
        }
        Ok(self.kernel.run(
            self.work(),
            (self.matrices, volumes),
            masks,
            #[inline(always)]
            |backend, objects, masks| {
                V::cull_in_views(backend, frusta, objects, masks);
                super::count_seen(masks)
            },
        ))
    }
}
