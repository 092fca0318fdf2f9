//! Some characters of one skeleton, as a back end reads them.

use super::split::Split;
use super::{Matrices, MatrixTarget, Source};
use crate::{Aabb, Mat4};

/// The most world matrices that a walk over a skeleton holds at once, whatever its size or depth.
pub(crate) const SLOTS: usize = 32;

/// An affine matrix.
pub(crate) type TopRows = [[f32; 4]; 3];

#[inline]
pub(crate) fn top_rows(matrix: &Mat4) -> TopRows {
    core::array::from_fn(|row| matrix.cols.map(|column| column[row]))
}

/// One joint of that walk, in which parents come first.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Step {
    pub(crate) joint: u32,
    /// The slot that holds the world of its parent, and the one that takes its own.
    pub(crate) parent: Option<u8>,
    pub(crate) slot: u8,
}

/// The sources have the joints of one character after another.
#[derive(Clone, Copy, Debug)]
pub struct Troop<'a> {
    pub(crate) characters: usize,
    /// Each joint once.
    pub(crate) steps: &'a [Step],
    /// One for each step, or none.
    pub(crate) inverse_binds: &'a [TopRows],
    pub(crate) scales: Source<'a, 3>,
    pub(crate) rotations: Source<'a, 4>,
    pub(crate) translations: Source<'a, 3>,
    /// One for each character.
    pub(crate) placements: Option<Matrices<'a>>,
}

/// Those that are wanted of a troop, for each of its joints.
#[derive(Debug)]
pub struct JointMatrices<'a> {
    pub(crate) joints: usize,
    pub(crate) worlds: Option<MatrixTarget<'a>>,
    pub(crate) palettes: Option<MatrixTarget<'a>>,
}

/// A box for each joint, and room for one around each character.
pub(crate) type Boxes<'a> = (&'a [Aabb], &'a mut [Aabb]);

/// Between characters.
impl Split for Troop<'_> {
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
