//! Normals, tangents and whatever else comes out at unit length.

pub(super) mod scalar;
#[cfg(any_simd)]
pub(super) mod simd;

use crate::matrix::unit_map::UnitMap;
use crate::run::Work;
use crate::view::{FloatPass, ViewPass};
use crate::{Error, Kernel, Source, Target, ToMat4, WriteOnly};

/// As `map!`, for an operation of the map that a constructor of [`UnitMap`] makes of a model.
macro_rules! turn {
    ($kernel:ident.$name:ident($model:ident), $constructor:ident, $pass:expr) => {{
        let (model, pass) = (&*$model.lend_mat4(), $pass);
        if short_unfused!($kernel, $name(model, &pass)) != Some(()) {
            let (map, work) = (&UnitMap::$constructor(model), Work::vertices(pass.source.len()));
            $kernel.run(work, pass, (), move |backend, pass, ()| backend.$name(map, &pass));
        }
    }};
}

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
        turn!(
            self.transform_normals(model),
            for_normals,
            ViewPass::new(source.into(), target.into())?
        );
        Ok(())
    }

    /// [`transform_normals`](Self::transform_normals) in place.
    #[inline]
    pub fn transform_normals_in_place<'t>(
        &self,
        model: &impl ToMat4,
        target: impl Into<Target<'t, 3>>,
    ) {
        turn!(self.transform_normals(model), for_normals, ViewPass::in_place(target.into()));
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
        turn!(
            self.transform_tangents(model),
            for_tangents,
            ViewPass::new(source.into(), target.into())?
        );
        Ok(())
    }

    /// [`transform_tangents`](Self::transform_tangents) in place.
    #[inline]
    pub fn transform_tangents_in_place<'t>(
        &self,
        model: &impl ToMat4,
        target: impl Into<Target<'t, 4>>,
    ) {
        turn!(self.transform_tangents(model), for_tangents, ViewPass::in_place(target.into()));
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
        map!(self.normalize_vectors(), ViewPass::new(source.into(), target.into())?);
        Ok(())
    }

    /// [`normalize_vectors`](Self::normalize_vectors) in place.
    #[inline]
    pub fn normalize_vectors_in_place<'t>(&self, target: impl Into<Target<'t, 3>>) {
        map!(self.normalize_vectors(), ViewPass::in_place(target.into()));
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
        map!(self.normalize_quats(), ViewPass::new(source.into(), target.into())?);
        Ok(())
    }

    /// [`normalize_quats`](Self::normalize_quats) in place.
    #[inline]
    pub fn normalize_quats_in_place<'t>(&self, target: impl Into<Target<'t, 4>>) {
        map!(self.normalize_quats(), ViewPass::in_place(target.into()));
    }
}
