//! Arrays of vectors that need no matrix.

use super::Kernel;
use crate::backend::Choice;
use crate::buffer::Pair;
use crate::{Error, Source, Target, WriteOnly};

impl Kernel {
    /// Brings vectors of any length to unit length. Zero stays zero.
    ///
    /// ```
    /// # use matlane::*;
    /// # let kernel = Kernel::detect();
    /// let mut units = [[0.0; 3]; 2];
    /// kernel.normalize_vectors(&[[0.0, -1e-30, 0.0], [0.0; 3]], &mut units)?;
    /// assert_eq!(units, [[0.0, -1.0, 0.0], [0.0; 3]]);
    /// # Ok::<(), Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the lengths differ.
    #[inline]
    pub fn normalize_vectors<'s, 't>(
        &self,
        source: impl Into<Source<'s, 3>>,
        target: impl Into<WriteOnly<'t, 3>>,
    ) -> Result<(), Error> {
        self.run_pass(Pair::new(source.into(), target.into())?, Choice::normalize_vectors);
        Ok(())
    }

    /// [`normalize_vectors`](Self::normalize_vectors) in place.
    #[inline]
    pub fn normalize_vectors_in_place<'t>(&self, target: impl Into<Target<'t, 3>>) {
        self.run_pass(Pair::in_place(target.into()), Choice::normalize_vectors);
    }

    /// Brings quaternions (x, y, z, w) to the unit length that [`compose`](Self::compose) needs,
    /// and that blending and repeated products lose. Zero becomes the identity.
    ///
    /// # Errors
    ///
    /// If the lengths differ.
    #[inline]
    pub fn normalize_quats<'s, 't>(
        &self,
        source: impl Into<Source<'s, 4>>,
        target: impl Into<WriteOnly<'t, 4>>,
    ) -> Result<(), Error> {
        self.run_pass(Pair::new(source.into(), target.into())?, Choice::normalize_quats);
        Ok(())
    }

    /// [`normalize_quats`](Self::normalize_quats) in place.
    #[inline]
    pub fn normalize_quats_in_place<'t>(&self, target: impl Into<Target<'t, 4>>) {
        self.run_pass(Pair::in_place(target.into()), Choice::normalize_quats);
    }

    /// `ax + by + cz + d` for each point: its signed distance to the `plane` (a, b, c, d), if the
    /// normal (a, b, c) is of unit length.
    ///
    /// The near plane of a [`Frustum`](crate::Frustum) gives keys for sorting by depth. They can go
    /// to a slice of `f32`, or by [`Target::field`] straight into your draw items.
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
        self.run_pass(Pair::new(source.into(), target.into())?, |backend, pass| {
            backend.plane_distances(&plane, pass)
        });
        Ok(())
    }
}
