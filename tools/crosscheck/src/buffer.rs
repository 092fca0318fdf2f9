//! Vertices in any [`Shape`]. It works addresses out for itself, to check those of the library.

use bytemuck::{Pod, Zeroable, cast_slice_mut};
use matlane::{Source, Target, Vector};

use crate::memory::{MARKER, Memory};
use crate::{Layout, Shape};

#[derive(Clone, Copy)]
#[repr(transparent)]
pub(crate) struct Padded([f32; 4]);

// SAFETY: it is an array of floats.
unsafe impl Zeroable for Padded {}
// SAFETY: it is an array of floats.
unsafe impl Pod for Padded {}
// SAFETY: three floats, and four more bytes that take any bits.
unsafe impl Vector<3> for Padded {}

/// The element sizes that there are.
pub(crate) trait Element<const N: usize>: Pod + Vector<N> {
    type Padded: Pod + Vector<N>;
}

impl Element<1> for [f32; 1] {
    type Padded = Self;
}

impl Element<2> for [f32; 2] {
    type Padded = Self;
}

impl Element<3> for [f32; 3] {
    type Padded = Padded;
}

impl Element<4> for [f32; 4] {
    type Padded = Self;
}

pub(crate) struct Buffer<const N: usize> {
    layout: Layout,
    len: usize,
    stride: usize,
    /// One for each component if planar, and a single one if not.
    planes: Vec<Memory>,
    /// What an indexed source is made of.
    backwards: (Vec<[f32; N]>, Vec<u32>),
}

impl<const N: usize> Buffer<N>
where
    [f32; N]: Element<N>,
{
    pub(crate) fn new(Shape(layout, placement): Shape, len: usize) -> Self {
        let (planes, alignment, stride, gap) = match layout {
            Layout::Packed | Layout::Indexed => (1, 4, 4 * N, 0),
            Layout::Interleaved(gap) => (1, 1, 4 * N + usize::from(gap), usize::from(gap)),
            Layout::Planar => (N, 4, 4, 0),
            Layout::Padded => (1, 4, size_of::<<[f32; N] as Element<N>>::Padded>(), 0),
        };
        let bytes = (len * stride).saturating_sub(gap);
        let planes = (0..planes).map(|_| Memory::new(bytes, alignment, placement)).collect();
        Self { layout, len, stride, planes, backwards: Default::default() }
    }

    /// Visits the bytes of every component, in order.
    pub(crate) fn for_each(&mut self, mut visit: impl FnMut(&mut [u8; 4])) {
        let mut planes: Vec<&mut [u8]> = self.planes.iter_mut().map(Memory::bytes).collect();
        for index in 0..self.len {
            for component in 0..N {
                let (plane, within) =
                    if planes.len() == 1 { (0, 4 * component) } else { (component, 0) };
                visit(
                    planes[plane][index * self.stride + within..]
                        .first_chunk_mut()
                        .expect("in bounds"),
                );
            }
        }
    }

    /// Whether every byte outside the elements still holds its marker.
    pub(crate) fn is_intact(&mut self) -> bool {
        match self.layout {
            Layout::Padded => self.planes[0].bytes().fill(MARKER),
            _ => self.for_each(|bytes| bytes.fill(MARKER)),
        }
        self.planes.iter_mut().all(Memory::holds_only_markers)
    }

    pub(crate) fn source(&mut self) -> Source<'_, N> {
        let mut planes = self.planes.iter_mut().map(Memory::bytes);
        let mut next = || planes.next().expect("a plane");
        match self.layout {
            Layout::Packed => (&*cast_slice_mut::<_, [f32; N]>(next())).into(),
            Layout::Indexed => {
                let elements = cast_slice_mut::<_, [f32; N]>(next()).iter().copied();
                self.backwards = (elements.rev().collect(), (0..self.len as u32).rev().collect());
                Source::from(&self.backwards.0).indexed(&self.backwards.1).expect("in range")
            }
            Layout::Padded => {
                (&*cast_slice_mut::<_, <[f32; N] as Element<N>>::Padded>(next())).into()
            }
            Layout::Interleaved(_) => {
                Source::interleaved(next(), 0, self.stride, self.len).expect("it fits")
            }
            Layout::Planar => {
                Source::planar([(); N].map(|()| &*cast_slice_mut(next()))).expect("equal planes")
            }
        }
    }

    pub(crate) fn target(&mut self) -> Target<'_, N> {
        let mut planes = self.planes.iter_mut().map(Memory::bytes);
        let mut next = || planes.next().expect("a plane");
        match self.layout {
            Layout::Packed | Layout::Indexed => cast_slice_mut::<_, [f32; N]>(next()).into(),
            Layout::Padded => cast_slice_mut::<_, <[f32; N] as Element<N>>::Padded>(next()).into(),
            Layout::Interleaved(_) => {
                Target::interleaved(next(), 0, self.stride, self.len).expect("it fits")
            }
            Layout::Planar => {
                Target::planar([(); N].map(|()| cast_slice_mut(next()))).expect("equal planes")
            }
        }
    }
}
