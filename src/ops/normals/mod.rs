//! Normals, tangents and whatever else comes out at unit length.

pub(super) mod scalar;
#[cfg(any_simd)]
pub(super) mod simd;

use crate::matrix::unit_map::UnitMap;
use crate::run::{AnyBackend, Split};
use crate::view::{FloatPass, ViewPass};
use crate::{Error, Kernel, Mat4, Source, Target, ToMat4, WriteOnly};

dispatch! {
    #[unfused]
    fn transform_normals(map: &UnitMap<'_>, pass: &FloatPass<'_, 3, 3>);
    #[unfused]
    fn transform_tangents(map: &UnitMap<'_>, pass: &FloatPass<'_, 4, 4>);
    #[unfused]
    fn normalize_vectors(pass: &FloatPass<'_, 3, 3>);
    #[unfused]
    fn normalize_quats(pass: &FloatPass<'_, 4, 4>);
}

/// # Normals, tangents and unit length
impl Kernel {
    /// Transforms normals by the inverse transpose of the `model` matrix, and brings them to unit
    /// length.
    ///
    /// It is right under mirrors, at any scale, and for a model that is squashed flat. A normal
    /// that is zero, or that the matrix collapses, comes out as zero: finite input never gives NaN.
    ///
    /// ```
    /// # use matlane::*;
    /// # let kernel = Kernel::detect();
    /// let mut normals = [[0.0; 3]];
    /// kernel.transform_normals(&Mat4::from_scale([1.0, 1.0, -8.0]), &[[0.0, 0.0, 1.0]], &mut normals)?;
    /// assert_eq!(normals, [[0.0, 0.0, -1.0]]);
    /// # Ok::<(), Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the lengths differ.
    #[inline]
    pub fn transform_normals<'s, 't>(
        &self,
        model: &impl ToMat4,
        source: impl Into<Source<'s, 3>>,
        target: impl Into<WriteOnly<'t, 3>>,
    ) -> Result<(), Error> {
        self.normals(&model.lend_mat4(), ViewPass::new(source.into(), target.into())?);
        Ok(())
    }

    /// [`transform_normals`](Self::transform_normals) in place.
    #[inline]
    pub fn transform_normals_in_place<'t>(
        &self,
        model: &impl ToMat4,
        target: impl Into<Target<'t, 3>>,
    ) {
        self.normals(&model.lend_mat4(), ViewPass::in_place(target.into()));
    }

    #[inline(always)]
    fn normals(&self, model: &Mat4, pass: ViewPass<'_, 3, 3>) {
        let map = &UnitMap::for_normals(model);
        let done: Option<usize> = short!(self, transform_normals(map, &pass));
        match done {
            None => self.run_pass(pass, |backend, pass| backend.transform_normals(map, pass)),
            Some(done) if done == pass.source.len() => {}
            Some(done) => self.other_normals(map, pass, done),
        }
    }

    /// Those from the first that a short call has refused.
    #[cold]
    fn other_normals(&self, map: &UnitMap<'_>, pass: ViewPass<'_, 3, 3>, done: usize) {
        self.run_pass(pass.split_at(done).1, |backend, pass| backend.transform_normals(map, pass));
    }

    /// Transforms glTF's tangents: xyz like a direction, brought to unit length or left at zero,
    /// and the sign in w flipped if `model` mirrors.
    ///
    /// # Errors
    ///
    /// If the lengths differ.
    #[inline]
    pub fn transform_tangents<'s, 't>(
        &self,
        model: &impl ToMat4,
        source: impl Into<Source<'s, 4>>,
        target: impl Into<WriteOnly<'t, 4>>,
    ) -> Result<(), Error> {
        let model = model.lend_mat4();
        let map = UnitMap::for_tangents(&model);
        self.map(source.into(), target.into(), |backend, pass| {
            backend.transform_tangents(&map, pass)
        })
    }

    /// [`transform_tangents`](Self::transform_tangents) in place.
    #[inline]
    pub fn transform_tangents_in_place<'t>(
        &self,
        model: &impl ToMat4,
        target: impl Into<Target<'t, 4>>,
    ) {
        let model = model.lend_mat4();
        let map = UnitMap::for_tangents(&model);
        self.map_in_place(target.into(), |backend, pass| backend.transform_tangents(&map, pass));
    }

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
        self.map(source.into(), target.into(), AnyBackend::normalize_vectors)
    }

    /// [`normalize_vectors`](Self::normalize_vectors) in place.
    #[inline]
    pub fn normalize_vectors_in_place<'t>(&self, target: impl Into<Target<'t, 3>>) {
        self.map_in_place(target.into(), AnyBackend::normalize_vectors);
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
        self.map(source.into(), target.into(), AnyBackend::normalize_quats)
    }

    /// [`normalize_quats`](Self::normalize_quats) in place.
    #[inline]
    pub fn normalize_quats_in_place<'t>(&self, target: impl Into<Target<'t, 4>>) {
        self.map_in_place(target.into(), AnyBackend::normalize_quats);
    }
}
