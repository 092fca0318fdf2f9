//! The joints and weights of a skinned mesh.

use core::array;
use core::ops::Range;

use crate::view::Readable;
use crate::{Error, Joints, Source};

/// The four joints and four weights of each vertex, as glTF stores them.
///
/// Making one reads all the joint indices, so that each call can check a palette against them at no
/// cost: keep it from frame to frame.
#[derive(Clone, Copy, Debug)]
pub struct Influences<'a> {
    pub(super) joints: Joints<'a>,
    pub(super) weights: Source<'a, 4>,
    pub(super) highest_joint: u16,
}

/// [`Influences`] with their weights as plain floats, which is how a back end gets them.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Weighted<'a> {
    pub(super) joints: Joints<'a>,
    pub(super) weights: Readable<'a, 4>,
    /// No joint is higher.
    pub(super) highest_joint: u16,
}

impl<'a> Influences<'a> {
    /// Pairs joints with their weights, which are used as they are, not normalised.
    ///
    /// # Errors
    ///
    /// If their lengths differ.
    pub fn new(
        joints: impl Into<Joints<'a>>,
        weights: impl Into<Source<'a, 4>>,
    ) -> Result<Self, Error> {
        let (joints, weights) = (joints.into(), weights.into());
        Error::check_length("weights", joints.len(), weights.len())?;
        Ok(Self { joints, weights, highest_joint: joints.highest() })
    }

    /// The number of vertices.
    pub fn len(&self) -> usize {
        self.joints.len()
    }

    /// Whether there are no vertices.
    pub fn is_empty(&self) -> bool {
        self.joints.is_empty()
    }

    /// Checks that they are for so many vertices, and that a palette of this length holds every joint.
    #[inline]
    pub(super) fn check(&self, vertices: usize, palette: usize) -> Result<(), Error> {
        Error::check_length("influences", vertices, self.len())?;
        if usize::from(self.highest_joint) < palette { Ok(()) } else { self.check_each(palette) }
    }

    #[cold]
    fn check_each(&self, palette: usize) -> Result<(), Error> {
        (0..self.len()).try_for_each(|vertex| match self.joints.highest_of(vertex) {
            joint if usize::from(joint) < palette => Ok(()),
            joint => Err(Error::JointOutOfRange { vertex, joint, palette }),
        })
    }
}

/// The joints and weights of each vertex, which is what `Skin::new` takes.
#[derive(Clone, Debug)]
pub struct InfluencesIter<'a> {
    influences: Influences<'a>,
    vertices: Range<usize>,
}

impl Iterator for InfluencesIter<'_> {
    type Item = [(u32, f32); 4];

    fn next(&mut self) -> Option<Self::Item> {
        let vertex = self.vertices.next()?;
        let (joints, weights) =
            (self.influences.joints.at(vertex), self.influences.weights.get(vertex)?);
        Some(array::from_fn(|slot| (joints[slot].into(), weights[slot])))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.vertices.size_hint()
    }
}

impl ExactSizeIterator for InfluencesIter<'_> {}

impl<'a> IntoIterator for Influences<'a> {
    type Item = [(u32, f32); 4];
    type IntoIter = InfluencesIter<'a>;

    fn into_iter(self) -> Self::IntoIter {
        InfluencesIter { influences: self, vertices: 0..self.len() }
    }
}

impl<'a> IntoIterator for &Influences<'a> {
    type Item = [(u32, f32); 4];
    type IntoIter = InfluencesIter<'a>;

    fn into_iter(self) -> Self::IntoIter {
        (*self).into_iter()
    }
}
