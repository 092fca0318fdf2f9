//! Where the elements of a buffer lie. Nothing here touches memory.

use core::{array, hint};

use super::Vector;
use super::extent::{Extent, endless};
use crate::Error;

/// The address of the first element, and the way to the others. No address need be aligned.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Layout<const N: usize> {
    /// Back to back. Holding the stride, as the next two do, spares a short batch a branch.
    Packed(*mut f32, usize),
    /// Strided, with three floats in every 16 bytes, all of which belong to the element.
    Padded(*mut f32, usize),
    /// This many bytes apart, which is more than one element.
    Strided(*mut f32, usize),
    /// One array for each component.
    Planar([*mut f32; N]),
}

impl<const N: usize> Layout<N> {
    /// The first element and the bytes from one to the next, unless the layout is planar.
    #[inline]
    pub(crate) fn linear(self) -> Option<(*mut f32, usize)> {
        match self {
            Self::Packed(first, stride)
            | Self::Padded(first, stride)
            | Self::Strided(first, stride) => Some((first, stride)),
            Self::Planar(_) => None,
        }
    }
}

/// `len` elements of `N` floats. The type that holds a view says what may be done with them.
#[derive(Clone, Copy, Debug)]
pub(crate) struct View<const N: usize> {
    pub(crate) layout: Layout<N>,
    pub(crate) len: usize,
}

// SAFETY: a view is only addresses. `Source`, `Target` and `WriteOnly` reach the floats behind them
// under the rules of `&[f32]` and `&mut [f32]`, both of which are `Send` and `Sync`.
unsafe impl<const N: usize> Send for View<N> {}
// SAFETY: as for `Send`.
unsafe impl<const N: usize> Sync for View<N> {}

impl<const N: usize> View<N> {
    /// Bytes in one element.
    pub(crate) const ELEMENT: usize = {
        assert!(1 <= N && N <= 4, "an element has from 1 to 4 components");
        N * size_of::<f32>()
    };

    #[inline]
    pub(super) fn of_vectors<V: Vector<N>>(first: *mut V, len: usize) -> Self {
        const { assert!(size_of::<V>() == Self::ELEMENT || (N == 3 && size_of::<V>() == 16)) };
        let layout = if size_of::<V>() == Self::ELEMENT { Layout::Packed } else { Layout::Padded };
        Self { layout: layout(first.cast(), size_of::<V>()), len }
    }

    #[inline]
    pub(super) fn flat(floats: *mut [f32]) -> Result<Self, Error> {
        if !floats.len().is_multiple_of(N) {
            return Err(Error::PartialElement { floats: floats.len(), components: N });
        }
        Ok(Self::of_vectors(floats.cast::<[f32; N]>(), floats.len() / N))
    }

    #[inline]
    pub(super) fn interleaved(
        bytes: *mut [u8],
        offset: usize,
        stride: usize,
        count: usize,
    ) -> Result<Self, Error> {
        Self::extent(offset, stride, count).check(bytes.len())?;
        Ok(Self::strided(bytes.cast::<f32>().wrapping_byte_add(offset), stride, count))
    }

    /// `stride` is at least an element.
    #[inline]
    pub(super) fn strided(first: *mut f32, stride: usize, len: usize) -> Self {
        // Choosing a constructor and then calling it would compile to an indirect call.
        let layout = if stride == Self::ELEMENT {
            Layout::Packed(first, stride)
        } else {
            Layout::Strided(first, stride)
        };
        Self { layout, len }
    }

    #[inline]
    pub(super) fn extent(offset: usize, stride: usize, count: usize) -> Extent {
        Extent { offset, stride, count, element: Self::ELEMENT }
    }

    /// Elements in a buffer whose size only the caller knows.
    #[inline]
    pub(super) fn raw(first: *mut f32, stride: usize, count: usize) -> Result<Self, Error> {
        Self::interleaved(endless(first), 0, stride, count)
    }

    #[inline]
    pub(super) fn field<V>(vertices: *mut [V], offset: usize) -> Result<Self, Error> {
        let Extent { stride, count, .. } =
            Extent::field::<V>(offset, Self::ELEMENT, vertices.len())?;
        Self::raw(vertices.cast::<f32>().wrapping_byte_add(offset), stride, count)
    }

    #[inline]
    pub(super) fn planar(planes: [*mut [f32]; N]) -> Result<Self, Error> {
        const NAMES: [&str; 4] = ["the x plane", "the y plane", "the z plane", "the w plane"];
        let len = planes[0].len();
        for (plane, name) in planes.iter().zip(&NAMES[..Self::ELEMENT / size_of::<f32>()]) {
            Error::check_length(name, len, plane.len())?;
        }
        Ok(Self { layout: Layout::Planar(planes.map(|plane| plane.cast())), len })
    }

    /// Out of line, so that a loop which uses it is not compiled again for each layout.
    #[inline(never)]
    pub(crate) fn addresses(&self) -> Addresses<N> {
        let from = |first: *mut f32| array::from_fn(|component| first.wrapping_add(component));
        let (first, stride) = match self.layout {
            Layout::Packed(first, stride)
            | Layout::Padded(first, stride)
            | Layout::Strided(first, stride) => (from(first), stride),
            Layout::Planar(planes) => (planes, size_of::<f32>()),
        };
        let padding = usize::from(matches!(self.layout, Layout::Padded(..)));
        Addresses { first, last: first[N - 1].wrapping_add(padding), stride, len: self.len }
    }
}

/// Any layout, in the one form that suits a loop over single elements.
#[derive(Clone, Copy)]
pub(crate) struct Addresses<const N: usize> {
    first: [*mut f32; N],
    /// The first element's padding, or else its last component again.
    last: *mut f32,
    stride: usize,
    len: usize,
}

impl<const N: usize> Addresses<N> {
    /// Where the components of an element are. Panics if there is no such element.
    #[inline]
    pub(super) fn components(&self, index: usize) -> [*mut f32; N] {
        assert!(index < self.len);
        if cfg!(any_simd) {
            // Where a SIMD back end does the bulk, keep the compiler from adding a large vectorised
            // copy of each scalar loop.
            hint::black_box(());
        }
        array::from_fn(|component| self.first[component].wrapping_byte_add(index * self.stride))
    }

    /// Where the last float of an element is, counting its padding.
    #[inline]
    pub(super) fn last(&self, index: usize) -> *mut f32 {
        self.last.wrapping_byte_add(index * self.stride)
    }
}
