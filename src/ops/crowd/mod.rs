//! The joints of many characters that share a skeleton.

mod scalar;
#[cfg(any_simd)]
mod simd;
mod skeleton;

use self::skeleton::{InverseBind, Step};
use crate::run::{AnyBackend, Split, Work};
use crate::{Aabb, Error, Kernel, Matrices, MatrixTarget, Source};
pub use skeleton::Skeleton;

dispatch! {
    fn crowd_matrices(crowd: &Crowd<'_>, targets: JointMatrices<'_>);
    fn crowd_bounds(crowd: &Crowd<'_>, joint_boxes: &[Aabb], target: &mut [Aabb], palettes: Option<MatrixTarget<'_>>);
}

/// Characters of one [`Skeleton`], each in a pose of its own. Nothing is worked out until a result is
/// asked for, and nothing is allocated.
///
/// Every matrix is affine, with the bits of glam's `Affine3A` products. Results lie character after
/// character, each with its joints in their own order. A target is never read.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Crowd<'a> {
    kernel: Kernel,
    characters: usize,
    /// Each joint once.
    steps: &'a [Step],
    /// One for each step, or none.
    inverse_binds: &'a [InverseBind],
    slots: u8,
    /// These three have the joints of one character after another.
    scales: Source<'a, 3>,
    rotations: Source<'a, 4>,
    translations: Source<'a, 3>,
    /// One for each character.
    placements: Option<Matrices<'a>>,
}

/// # Crowds
impl Kernel {
    /// Characters from the scale, the unit quaternion and the translation of each joint, relative to
    /// its parent. Those lie character after character.
    ///
    /// ```
    /// # use matlane::*;
    /// let arm = Skeleton::new(&[NO_PARENT, 0])?;
    /// let (scales, rotations) = (Source::repeat(&[2.0; 3], 4), Source::repeat(&[0.0, 0.0, 0.0, 1.0], 4));
    /// let translations = [[0.0; 3], [1.0, 0.0, 0.0], [9.0, 0.0, 0.0], [1.0, 0.0, 0.0]];
    ///
    /// let mut worlds = [Mat4::ZERO; 4];
    /// Kernel::detect().crowd(&arm, scales, rotations, &translations)?.worlds(&mut worlds)?;
    /// assert_eq!(worlds[3].transform_point([0.0; 3]), [11.0, 0.0, 0.0]);
    /// # Ok::<(), Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the lengths differ, or are not those of whole characters.
    #[inline(always)]
    pub fn crowd<'a>(
        &self,
        skeleton: &'a Skeleton,
        scales: impl Into<Source<'a, 3>>,
        rotations: impl Into<Source<'a, 4>>,
        translations: impl Into<Source<'a, 3>>,
    ) -> Result<Crowd<'a>, Error> {
        let (scales, rotations, translations) =
            (scales.into(), rotations.into(), translations.into());
        let (elements, joints) = (scales.len(), skeleton.joint_count());
        Error::check_length("rotations", elements, rotations.len())?;
        Error::check_length("translations", elements, translations.len())?;
        let characters = elements.checked_div(joints).unwrap_or(0);
        if characters * joints != elements {
            return Err(Error::PartialCharacter { elements, joints });
        }
        let (steps, inverse_binds) = (&skeleton.steps[..], &skeleton.inverse_binds[..]);
        Ok(Crowd {
            kernel: *self,
            characters,
            steps,
            inverse_binds,
            slots: skeleton.slots,
            scales,
            rotations,
            translations,
            placements: None,
        })
    }
}

impl<'a> Crowd<'a> {
    /// The same with a matrix for each character, which becomes the parent of its roots. Their bottom
    /// rows are not used.
    ///
    /// # Errors
    ///
    /// If there is not one for each character.
    #[inline]
    pub fn placed(mut self, placements: impl Into<Matrices<'a>>) -> Result<Self, Error> {
        let placements = placements.into();
        Error::check_length("placements", self.len(), placements.len())?;
        self.placements = Some(placements);
        Ok(self)
    }

    /// The number of characters.
    #[inline]
    pub fn len(&self) -> usize {
        self.characters
    }

    /// Whether there are no characters.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Writes the world matrix of each joint: its parent's, times its own.
    ///
    /// # Errors
    ///
    /// If `target` has not a matrix for each joint of each character.
    #[inline]
    pub fn worlds<'t>(&self, target: impl Into<MatrixTarget<'t>>) -> Result<(), Error> {
        self.write(Some(target.into()), None)
    }

    /// Writes the matrices that skin each character: the world of each joint, times its inverse bind.
    ///
    /// # Errors
    ///
    /// If `target` has not a matrix for each joint of each character.
    #[inline]
    pub fn palettes<'t>(&self, target: impl Into<MatrixTarget<'t>>) -> Result<(), Error> {
        self.write(None, Some(target.into()))
    }

    /// [`worlds`](Self::worlds) and [`palettes`](Self::palettes) in one pass.
    ///
    /// # Errors
    ///
    /// If a target has not a matrix for each joint of each character.
    #[inline]
    pub fn worlds_and_palettes<'w, 'p>(
        &self,
        worlds: impl Into<MatrixTarget<'w>>,
        palettes: impl Into<MatrixTarget<'p>>,
    ) -> Result<(), Error> {
        self.write(Some(worlds.into()), Some(palettes.into()))
    }

    /// Writes a box around each character, without skinning a vertex: the union of `joint_boxes`, each
    /// [moved](Kernel::transform_boxes) by its joint's palette matrix. An empty one is left out.
    ///
    /// With the boxes of [`Skin::joint_boxes`](crate::Skin::joint_boxes), that holds every posed vertex
    /// whose weights are positive and sum to one, under morph weights from 0 to 1.
    ///
    /// # Errors
    ///
    /// If there is not a box for each joint, or `target` has not one for each character.
    pub fn bounds(&self, joint_boxes: &[Aabb], target: &mut [Aabb]) -> Result<(), Error> {
        self.bound(None, joint_boxes, target)
    }

    /// [`palettes`](Self::palettes) and [`bounds`](Self::bounds) in one pass.
    ///
    /// # Errors
    ///
    /// As for those two.
    #[inline]
    pub fn palettes_and_bounds<'p>(
        &self,
        palettes: impl Into<MatrixTarget<'p>>,
        joint_boxes: &[Aabb],
        bounds: &mut [Aabb],
    ) -> Result<(), Error> {
        self.bound(Some(palettes.into()), joint_boxes, bounds)
    }

    fn bound(
        &self,
        palettes: Option<MatrixTarget<'_>>,
        joint_boxes: &[Aabb],
        target: &mut [Aabb],
    ) -> Result<(), Error> {
        Error::check_length("joint boxes", self.steps.len(), joint_boxes.len())?;
        Error::check_length("target", self.len(), target.len())?;
        self.run((target, self.checked(None, palettes)?), |backend, crowd, (target, matrices)| {
            backend.crowd_bounds(crowd, joint_boxes, target, matrices.palettes)
        });
        Ok(())
    }

    #[inline(always)]
    fn write(
        &self,
        worlds: Option<MatrixTarget<'_>>,
        palettes: Option<MatrixTarget<'_>>,
    ) -> Result<(), Error> {
        self.run(self.checked(worlds, palettes)?, AnyBackend::crowd_matrices);
        Ok(())
    }

    #[inline(always)]
    fn checked<'t>(
        &self,
        worlds: Option<MatrixTarget<'t>>,
        palettes: Option<MatrixTarget<'t>>,
    ) -> Result<JointMatrices<'t>, Error> {
        let check = |name, target: &Option<MatrixTarget<'_>>| match target {
            Some(target) => Error::check_length(name, self.scales.len(), target.len()),
            None => Ok(()),
        };
        check("the target of the worlds", &worlds)?;
        check("the target of the palettes", &palettes)?;
        Ok(JointMatrices { joints: self.steps.len(), worlds, palettes })
    }

    #[inline(always)]
    fn run<B: Split>(&self, targets: B, operation: impl Fn(AnyBackend, &Crowd<'_>, B) + Sync) {
        // A crowd is large, so it is copied only to be cut.
        if !self.kernel.is_parallel() {
            return operation(self.kernel.backend, self, targets);
        }
        let work = Work::characters(self.len(), self.steps.len());
        self.kernel.share(work, (*self, targets), |backend, (crowd, targets)| {
            operation(backend, &crowd, targets)
        })
    }
}

/// Those that are wanted of a crowd, for each of its joints.
#[derive(Debug)]
pub(crate) struct JointMatrices<'a> {
    joints: usize,
    worlds: Option<MatrixTarget<'a>>,
    palettes: Option<MatrixTarget<'a>>,
}

/// Between characters.
impl Split for Crowd<'_> {
    fn split_at(self, mid: usize) -> (Self, Self) {
        let locals = (self.scales, (self.rotations, self.translations));
        let (locals, placements) =
            (locals.split_at(mid * self.steps.len()), self.placements.split_at(mid));
        let part = |characters, (scales, (rotations, translations)), placements| Self {
            characters,
            scales,
            rotations,
            translations,
            placements,
            ..self
        };
        (part(mid, locals.0, placements.0), part(self.characters - mid, locals.1, placements.1))
    }
}

/// Between characters.
impl Split for JointMatrices<'_> {
    fn split_at(self, mid: usize) -> (Self, Self) {
        let (joints, (head, tail)) =
            (self.joints, (self.worlds, self.palettes).split_at(mid * self.joints));
        (
            Self { joints, worlds: head.0, palettes: head.1 },
            Self { joints, worlds: tail.0, palettes: tail.1 },
        )
    }
}
