//! What a [`Source`](crate::Source) holds, and how it comes to be plain floats.

use core::array;
use core::mem::MaybeUninit;

use super::Readable;
use super::cells::Cells;
use super::coded::{Decoder, Relative, Room};
use super::indices::Indices;
use super::split::Split;
use super::view::{Layout, View};
use crate::backend::Choice;

#[derive(Clone, Copy, Debug)]
pub(super) enum Elements<'a, const N: usize> {
    Floats(Readable<'a, N>),
    Encoded(Decoder<'a>),
    Relative(Relative<'a, N>),
    /// One element, so many times.
    Repeated([f32; N], usize),
}

/// Room for `LEN` elements on each step of their way.
#[repr(C, align(64))]
pub(crate) struct Scratch<const N: usize, const LEN: usize> {
    pub(super) gathered: [[[MaybeUninit<u8>; size_of::<f64>()]; N]; LEN],
    pub(super) decoded: Room<N, LEN>,
}

impl<const N: usize, const LEN: usize> Scratch<N, LEN> {
    #[inline(always)]
    pub(crate) fn new() -> Self {
        Self { gathered: [const { [[MaybeUninit::uninit(); _]; N] }; LEN], decoded: Room::new() }
    }
}

impl<'a, const N: usize> Elements<'a, N> {
    #[inline]
    pub(super) fn len(&self) -> usize {
        match self {
            Self::Floats(floats) => floats.len(),
            Self::Encoded(Decoder { cells, .. }) | Self::Relative(Relative { cells, .. }) => {
                cells.len()
            }
            Self::Repeated(_, len) => *len,
        }
    }

    /// A copy in `room` of those that `indices` pick. Panics if that is too small.
    pub(super) fn gather<'r>(
        self,
        indices: &Indices<'_>,
        room: &'r mut [MaybeUninit<u8>],
    ) -> Elements<'r, N> {
        let View { layout, len } = match self {
            Self::Floats(floats) => *floats.view(),
            Self::Encoded(from) => {
                return Elements::Encoded(from.of(indices.gather(from.cells, room)));
            }
            Self::Relative(from) => {
                return Elements::Relative(from.of(indices.gather(from.cells, room)));
            }
            Self::Repeated(element, _) => return Elements::Repeated(element, indices.len()),
        };
        let gather = |first: *mut f32, stride: usize, size: usize, room: &mut [MaybeUninit<u8>]| {
            indices.gather(Cells::new(first.cast(), stride, size, len), room).address(0).cast()
        };
        let layout = match layout {
            Layout::Packed(first, stride)
            | Layout::Padded(first, stride)
            | Layout::Strided(first, stride) => {
                Layout::Packed(gather(first, stride, View::<N>::ELEMENT, room), View::<N>::ELEMENT)
            }
            Layout::Planar(planes) => {
                let (float, mut rooms) = (size_of::<f32>(), room.chunks_mut(room.len() / N));
                let mut next = || rooms.next().unwrap_or_default();
                Layout::Planar(array::from_fn(|i| gather(planes[i], float, float, next())))
            }
        };
        // SAFETY: the floats have just been copied to the room, which is borrowed for `'r`.
        Elements::Floats(unsafe { Readable::new(View { layout, len: indices.len() }) })
    }

    /// The floats, made in `room` if they have to be made. Panics if they then do not fit.
    #[inline]
    pub(super) fn decode(
        self,
        backend: Choice,
        room: &'a mut [MaybeUninit<f32>],
    ) -> Readable<'a, N> {
        match self {
            Self::Floats(floats) => floats,
            Self::Encoded(codes) => codes.decode(backend, room),
            Self::Relative(doubles) => doubles.decode(backend, room),
            Self::Repeated(element, len) => {
                let elements = &mut room.as_chunks_mut::<N>().0[..len];
                elements.fill(element.map(MaybeUninit::new));
                let view = View::strided(elements.as_mut_ptr().cast(), View::<N>::ELEMENT, len);
                // SAFETY: the floats have just been written, and the room is borrowed for `'a`.
                unsafe { Readable::new(view) }
            }
        }
    }
}

impl<const N: usize> Split for Elements<'_, N> {
    #[inline(always)]
    fn split_at(self, mid: usize) -> (Self, Self) {
        fn both<T, E>((head, tail): (T, T), wrap: impl Fn(T) -> E) -> (E, E) {
            (wrap(head), wrap(tail))
        }
        match self {
            Self::Floats(floats) => both(floats.split_at(mid), Self::Floats),
            Self::Encoded(all) => both(all.cells.split_at(mid), |part| Self::Encoded(all.of(part))),
            Self::Relative(all) => {
                both(all.cells.split_at(mid), |part| Self::Relative(all.of(part)))
            }
            Self::Repeated(element, len) => {
                assert!(mid <= len);
                both((mid, len - mid), |len| Self::Repeated(element, len))
            }
        }
    }
}
