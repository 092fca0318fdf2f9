//! Culling objects whose volumes are in model space.

use crate::matrix::check;
use crate::ops::count;
use crate::run::{AnyBackend, Plain, Resolve, Work, pieces, resolved};
use crate::view::InMemory;
use crate::{Each, Error, Frustum, Source};

type Boxes<'c, 'h> = (Source<'c, 3>, Source<'h, 3>);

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

    #[inline]
    fn boxes<'c, 'h>(
        &self,
        centers: Source<'c, 3>,
        half_extents: Source<'h, 3>,
    ) -> Result<Boxes<'c, 'h>, Error> {
        self.check("centers", centers.len())?;
        self.check("half_extents", half_extents.len()).map(|()| (centers, half_extents))
    }

    #[inline]
    fn spheres<'s>(&self, source: Source<'s, 4>) -> Result<Source<'s, 4>, Error> {
        self.check("source", source.len()).map(|()| source)
    }

    fn flag<V: for<'r> Resolve<'r>>(
        &self,
        volumes: V,
        visible: &mut [bool],
        cull: impl Fn(AnyBackend, InMemory<'_>, Plain<'_, V>, &mut [bool]) + Sync,
    ) -> Result<usize, Error> {
        self.check("visible", visible.len())?;
        let (work, views) = (Work::matrices(visible.len()), (self.matrices, volumes));
        Ok(self.kernel.run(work, views, visible, |backend, (models, volumes), visible| {
            cull(backend, models, volumes, visible);
            count(visible)
        }))
    }

    fn list<'i, V: for<'r> Resolve<'r>>(
        &self,
        volumes: V,
        indices: &'i mut [u32],
        cull: impl Fn(AnyBackend, InMemory<'_>, Plain<'_, V>, &mut [bool]),
    ) -> Result<&'i mut [u32], Error> {
        self.check("indices", indices.len())?;
        let (backend, len) = (self.kernel.backend, indices.len());
        check::that(u32::try_from(len).is_ok(), "indices", "is longer than a u32 counts")?;
        let (mut flags, mut seen, mut kept) = ([false; 1024], 0, 0);
        for (views, len) in pieces((self.matrices, volumes), len, flags.len()) {
            resolved(backend, views, &mut flags[..len], |(models, volumes), flags| {
                cull(backend, models, volumes, flags)
            });
            kept += compact(&flags[..len], seen, &mut indices[kept..]);
            seen += len as u32;
        }
        Ok(&mut indices[..kept])
    }
}

/// Writes the index, from `first`, of each flag that is set, and returns how many are.
fn compact(flags: &[bool], first: u32, indices: &mut [u32]) -> usize {
    // Each is written and then kept or not, since a branch would be mispredicted.
    flags.iter().zip(first..).fold(0, |kept, (&flag, index)| {
        indices[kept] = index;
        kept + usize::from(flag)
    })
}
