//! The core operations of each back end, as the [`Backend`] trait has them.

use super::reference::Scalar;
use super::{screen, transform};
use crate::run::Sealed;
#[cfg(any_simd)]
use crate::simd::isa::{Cpu, Lanes};
use crate::view::{FloatPass, Floats, Pass};
use crate::{Backend, Error, Kernel, Mat4};

/// # The back end as an object
impl Kernel {
    /// The back end behind this handle. A program that asks for it links the core operations of every
    /// back end, where it would otherwise link only those that it calls.
    pub fn backend(&self) -> &'static dyn Backend {
        match_backend!(self.backend, |const FUSED| &Scalar::<FUSED>, |cpu| cpu.as_static())
    }
}

impl<const FUSED: bool> Sealed for Scalar<FUSED> {}

impl<const FUSED: bool> Backend for Scalar<FUSED> {
    fn name(&self) -> &'static str {
        "scalar"
    }

    fn lanes(&self) -> usize {
        1
    }

    fn is_fused(&self) -> bool {
        FUSED
    }

    fn transform_points(
        &self,
        matrix: &Mat4,
        source: &[[f32; 3]],
        target: &mut [[f32; 3]],
    ) -> Result<(), Error> {
        map(source, target, |pass| transform::scalar::transform_points::<FUSED>(matrix, pass))
    }

    fn transform_directions(
        &self,
        matrix: &Mat4,
        source: &[[f32; 3]],
        target: &mut [[f32; 3]],
    ) -> Result<(), Error> {
        map(source, target, |pass| transform::scalar::transform_directions::<FUSED>(matrix, pass))
    }

    fn to_clip(
        &self,
        mvp: &Mat4,
        source: &[[f32; 3]],
        target: &mut [[f32; 4]],
    ) -> Result<(), Error> {
        map(source, target, |pass| screen::scalar::to_clip::<FUSED>(mvp, pass))
    }

    fn perspective_divide(
        &self,
        source: &[[f32; 4]],
        target: &mut [[f32; 3]],
    ) -> Result<(), Error> {
        map(source, target, screen::scalar::perspective_divide)
    }

    fn project_points(
        &self,
        mvp: &Mat4,
        source: &[[f32; 3]],
        target: &mut [[f32; 3]],
    ) -> Result<(), Error> {
        map(source, target, |pass| screen::scalar::project_points::<FUSED>(mvp, pass))
    }

    fn concat(&self, left: &Mat4, rights: &[Mat4], target: &mut [Mat4]) -> Result<(), Error> {
        map_columns(rights, target, |pass| transform::scalar::transform_vec4s::<FUSED>(left, pass))
    }
}

#[cfg(any_simd)]
impl<L: Lanes> Sealed for Cpu<L> {}

#[cfg(any_simd)]
impl<L: Lanes> Backend for Cpu<L> {
    fn name(&self) -> &'static str {
        L::NAME
    }

    fn lanes(&self) -> usize {
        L::WIDTH
    }

    fn is_fused(&self) -> bool {
        L::FUSED
    }

    fn transform_points(
        &self,
        matrix: &Mat4,
        source: &[[f32; 3]],
        target: &mut [[f32; 3]],
    ) -> Result<(), Error> {
        map(source, target, |pass| transform::simd::transform_points(*self, matrix, pass))
    }

    fn transform_directions(
        &self,
        matrix: &Mat4,
        source: &[[f32; 3]],
        target: &mut [[f32; 3]],
    ) -> Result<(), Error> {
        map(source, target, |pass| transform::simd::transform_directions(*self, matrix, pass))
    }

    fn to_clip(
        &self,
        mvp: &Mat4,
        source: &[[f32; 3]],
        target: &mut [[f32; 4]],
    ) -> Result<(), Error> {
        map(source, target, |pass| screen::simd::to_clip(*self, mvp, pass))
    }

    fn perspective_divide(
        &self,
        source: &[[f32; 4]],
        target: &mut [[f32; 3]],
    ) -> Result<(), Error> {
        map(source, target, |pass| screen::simd::perspective_divide(self.unfused(), pass))
    }

    fn project_points(
        &self,
        mvp: &Mat4,
        source: &[[f32; 3]],
        target: &mut [[f32; 3]],
    ) -> Result<(), Error> {
        map(source, target, |pass| screen::simd::project_points(*self, mvp, pass))
    }

    fn concat(&self, left: &Mat4, rights: &[Mat4], target: &mut [Mat4]) -> Result<(), Error> {
        map_columns(rights, target, |pass| transform::simd::transform_vec4s(*self, left, pass))
    }
}

fn map<const I: usize, const O: usize>(
    source: &[[f32; I]],
    target: &mut [[f32; O]],
    operation: impl FnOnce(&FloatPass<'_, I, O>),
) -> Result<(), Error> {
    Error::check_length("target", source.len(), target.len())?;
    let target = Floats::of_vectors_mut(target).in_place().target.streamed_if_large();
    operation(&Pass { source: Floats::of_vectors(source), target });
    Ok(())
}

/// Each column of a product is the left matrix times that column of the right one.
fn map_columns(
    source: &[Mat4],
    target: &mut [Mat4],
    operation: impl FnOnce(&FloatPass<'_, 4, 4>),
) -> Result<(), Error> {
    Error::check_length("target", source.len(), target.len())?;
    map(bytemuck::must_cast_slice(source), bytemuck::must_cast_slice_mut(target), operation)
}
