//! Which vertices go with which matrix, when there are many.

use super::split::Split;
use super::{InMemory, Pass, Readable, Writable};
use crate::Mat4;

/// The vertices under one matrix.
#[derive(Clone, Copy)]
pub(crate) struct Segment {
    pub(crate) matrix: usize,
    /// Where they start in the source, and in the target.
    pub(crate) from: usize,
    pub(crate) to: usize,
    pub(crate) len: usize,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Counts<'a> {
    /// Every matrix takes the whole source, of this length.
    Instances(usize),
    /// Each matrix takes the next so many.
    Runs(&'a [u32]),
}

impl Counts<'_> {
    #[inline(always)]
    pub(crate) fn at(self, matrix: usize) -> usize {
        match self {
            Self::Instances(len) => len,
            Self::Runs(counts) => counts[matrix] as usize,
        }
    }
}

/// A segment for each matrix, which together fill a target in order.
#[derive(Clone, Copy, Debug)]
pub struct Segments<'a> {
    pub(crate) matrices: InMemory<'a>,
    pub(crate) counts: Counts<'a>,
    /// Where the first starts in the source.
    pub(crate) from: usize,
}

impl<'a> Segments<'a> {
    #[inline(always)]
    pub(crate) fn iter(self) -> impl Iterator<Item = Segment> + use<'a> {
        let (mut from, mut to) = (self.from, 0);
        (0..self.matrices.len()).map(
            #[inline(always)]
            move |matrix| {
                let segment = Segment { matrix, from, to, len: self.counts.at(matrix) };
                to += segment.len;
                if let Counts::Runs(_) = self.counts {
                    from += segment.len;
                }
                segment
            },
        )
    }

    #[inline]
    pub(crate) fn for_each_part<const I: usize, const O: usize>(
        self,
        fan: &Fan<'_, I, O>,
        operation: impl Fn(&Mat4, &mut Pass<'_, I, O>),
    ) {
        for segment in self.iter().filter(|segment| segment.len > 0) {
            operation(&self.matrices.at(segment.matrix), &mut fan.part(segment));
        }
    }
}

/// A source and a target that are apart, and may differ in length: segments say what goes where.
#[derive(Debug)]
pub struct Fan<'a, const I: usize, const O: usize>(pub(crate) Pass<'a, I, O>);

impl<'a, const I: usize, const O: usize> Fan<'a, I, O> {
    #[inline]
    pub(crate) fn new(source: Readable<'a, I>, target: Writable<'a, O>) -> Self {
        Self(Pass { source, target })
    }

    /// Panics if a side lacks the segment. Like the engine's outputs, the part reaches the target
    /// through raw pointers, so it can stand beside one of those.
    #[inline]
    pub(crate) fn part(&self, Segment { from, to, len, .. }: Segment) -> Pass<'_, I, O> {
        let source = self.0.source.part(from..from + len);
        Pass { source, target: Writable::of(self.0.target.view().part(to..to + len)) }
    }
}

/// Only the target is cut, since segments count their source from its start.
impl<const I: usize, const O: usize> Split for Fan<'_, I, O> {
    fn split_at(self, mid: usize) -> (Self, Self) {
        let (source, (head, tail)) = (self.0.source, self.0.target.split_at(mid));
        (Self::new(source, head), Self::new(source, tail))
    }
}
