//! Plain floats where they lie, which is how a back end gets its vertices.

use core::marker::PhantomData;
use core::mem::MaybeUninit;
use core::{array, hint};

use super::{Cells, FloatPass, Indices, Pass, Read, ReadWrite, Vector, Write, member};
use crate::Error;
use crate::margins::STREAMING_BYTES;
use crate::run::{Room, Split};

/// The address of the first element, and the way to the others. No address need be aligned.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Layout<const N: usize> {
    /// Back to back. Holding the stride, as the next three do, spares a short batch a branch.
    Packed(*mut f32, usize),
    /// Strided, with three floats in every 16 bytes, all of which belong to the element.
    Padded(*mut f32, usize),
    /// This many bytes apart, which is more than one element.
    Strided(*mut f32, usize),
    /// Strided xyz that are only read, among bytes that may not be: another thread may be writing those.
    Fenced(*mut f32, usize),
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
            | Self::Strided(first, stride)
            | Self::Fenced(first, stride) => Some((first, stride)),
            Self::Planar(_) => None,
        }
    }

    /// Where the components of the first element lie, then its padding or else its last component
    /// again, and the stride. It is not inlined, so that a loop which uses it is compiled only once.
    #[inline(never)]
    fn addresses(&self) -> ([*mut f32; N], *mut f32, usize) {
        let (firsts, stride) = match *self {
            Self::Packed(first, stride)
            | Self::Padded(first, stride)
            | Self::Strided(first, stride)
            | Self::Fenced(first, stride) => {
                (array::from_fn(|component| first.wrapping_add(component)), stride)
            }
            Self::Planar(planes) => (planes, size_of::<f32>()),
        };
        (firsts, firsts[N - 1].wrapping_add(matches!(self, Self::Padded(..)).into()), stride)
    }
}

/// `len` elements of `N` floats, which are borrowed as `B` says. It follows the rules of [`Cells`].
#[derive(Clone, Copy, Debug)]
pub(crate) struct Floats<B, const N: usize> {
    layout: Layout<N>,
    len: usize,
    /// Whether stores should bypass the cache.
    streaming: bool,
    borrow: PhantomData<B>,
}

pub(crate) type Readable<'a, const N: usize> = Floats<Read<'a>, N>;
pub(crate) type Writable<'a, const N: usize> = Floats<Write<'a>, N>;

// SAFETY: it reaches its floats as the borrow `B` would.
unsafe impl<B: Send, const N: usize> Send for Floats<B, N> {}
// SAFETY: it only reads.
unsafe impl<const N: usize> Sync for Readable<'_, N> {}

impl<B, const N: usize> Floats<B, N> {
    /// Bytes in one element.
    pub(crate) const ELEMENT: usize = {
        assert!(1 <= N && N <= 4, "an element has from 1 to 4 components");
        N * size_of::<f32>()
    };

    /// # Safety
    ///
    /// The elements must be borrowed as `B` says.
    #[inline]
    pub(crate) unsafe fn from_layout(layout: Layout<N>, len: usize) -> Self {
        Self { layout, len, streaming: false, borrow: PhantomData }
    }

    /// # Safety
    ///
    /// The vectors must be borrowed as `B` says.
    #[inline]
    unsafe fn from_vectors<V: Vector<N>>(first: *const V, len: usize) -> Self {
        const { assert!(size_of::<V>() == Self::ELEMENT || (N == 3 && size_of::<V>() == 16)) };
        let layout = if size_of::<V>() == Self::ELEMENT { Layout::Packed } else { Layout::Padded };
        // SAFETY: `Vector` promises this layout, and the caller the borrow.
        unsafe { Self::from_layout(layout(first.cast_mut().cast(), size_of::<V>()), len) }
    }

    /// The first `N` floats of each cell. Panics if a cell is smaller.
    #[inline]
    pub(crate) fn new(cells: Cells<B>) -> Self {
        assert!(cells.size() >= Self::ELEMENT);
        let (first, stride) = (cells.address(0).cast(), cells.stride());
        // Choosing a constructor and then calling it would compile to an indirect call.
        let layout = if stride == Self::ELEMENT {
            Layout::Packed(first, stride)
        } else {
            Layout::Strided(first, stride)
        };
        Self { layout, len: cells.len(), streaming: false, borrow: PhantomData }
    }

    /// From a cell for each float.
    #[inline]
    pub(super) fn flat(floats: Cells<B>) -> Result<Self, Error> {
        if !floats.len().is_multiple_of(N) {
            return Err(Error::PartialElement { floats: floats.len(), components: N });
        }
        Ok(Self::new(floats.packed(Self::ELEMENT)))
    }

    #[inline]
    pub(crate) fn interleaved(
        bytes: Cells<B>,
        offset: usize,
        stride: usize,
        count: usize,
    ) -> Result<Self, Error> {
        bytes.interleaved(offset, stride, Self::ELEMENT, count).map(Self::new)
    }

    #[inline]
    pub(crate) fn field(vertices: Cells<B>, offset: usize) -> Result<Self, Error> {
        vertices.field(offset, Self::ELEMENT).map(Self::new)
    }

    /// Panics unless each plane is packed floats.
    #[inline]
    pub(super) fn planar(planes: [Cells<B>; N]) -> Result<Self, Error> {
        const NAMES: [&str; 4] = ["the x plane", "the y plane", "the z plane", "the w plane"];
        let len = planes[0].len();
        for (plane, name) in planes.iter().zip(&NAMES[..Self::ELEMENT / size_of::<f32>()]) {
            assert!(plane.is_slice_of(size_of::<f32>()));
            Error::check_length(name, len, plane.len())?;
        }
        let layout = Layout::Planar(planes.map(|plane| plane.address(0).cast()));
        Ok(Self { layout, len, streaming: false, borrow: PhantomData })
    }

    #[inline(always)]
    pub(crate) fn layout(&self) -> Layout<N> {
        self.layout
    }

    #[inline(always)]
    pub(crate) fn len(&self) -> usize {
        self.len
    }

    /// Gives the addresses of an element's components, and of its padding or else its last component
    /// again. That panics past the end.
    #[inline]
    fn addresses(&self) -> impl Fn(usize) -> ([*mut f32; N], *mut f32) + use<B, N> {
        let ((firsts, last, stride), len) = (self.layout.addresses(), self.len);
        move |index| {
            assert!(index < len);
            if cfg!(any_simd) {
                // A SIMD back end does the bulk, so a vectorised copy of each scalar loop would only
                // add to the size. This stops the compiler from making one.
                hint::black_box(());
            }
            let at = |first: *mut f32| first.wrapping_byte_add(index * stride);
            (array::from_fn(|component| at(firsts[component])), at(last))
        }
    }
}

impl<'a, const N: usize> Readable<'a, N> {
    #[inline]
    pub(crate) fn of_vectors<V: Vector<N>>(vectors: &'a [V]) -> Self {
        // SAFETY: a slice is readable.
        unsafe { Self::from_vectors(vectors.as_ptr(), vectors.len()) }
    }

    #[inline]
    pub(super) fn member<T, V: Vector<N>>(
        objects: &'a [T],
        select: impl Fn(&T) -> &V,
    ) -> Result<Self, Error> {
        let (first, stride) = (member::first(objects, select)?.cast(), size_of::<T>());
        let layout = match N {
            _ if stride == Self::ELEMENT => Layout::Packed(first, stride),
            3 => Layout::Fenced(first, stride),
            _ => Layout::Strided(first, stride),
        };
        // SAFETY: each object has lent such a field. The others may be cells, but only an xyz is ever
        // loaded together with its neighbour, and not if it is fenced.
        Ok(unsafe { Self::from_layout(layout, objects.len()) })
    }

    #[inline]
    pub(crate) fn iter(&self) -> impl ExactSizeIterator<Item = [f32; N]> + use<'a, N> {
        (0..self.len).map(self.reader())
    }

    /// One element, for a loop in which the layout is likely to be a constant. Panics past the end.
    #[cfg(any_simd)]
    #[inline(always)]
    pub(crate) fn at(&self, index: usize) -> [f32; N] {
        assert!(index < self.len);
        // SAFETY: the element exists, so its components are readable.
        unsafe {
            match self.layout {
                Layout::Planar(planes) => each!(|i| planes[i].add(index).read_unaligned()),
                Layout::Packed(first, stride)
                | Layout::Padded(first, stride)
                | Layout::Strided(first, stride)
                | Layout::Fenced(first, stride) => {
                    first.byte_add(index * stride).cast::<[f32; N]>().read_unaligned()
                }
            }
        }
    }

    /// Reads elements by index, and panics past the end.
    #[inline]
    pub(crate) fn reader(&self) -> impl Fn(usize) -> [f32; N] + use<'a, N> {
        let addresses = self.addresses();
        // SAFETY: the element exists, so its components are readable for `'a`.
        move |index| addresses(index).0.map(|address| unsafe { address.read_unaligned() })
    }

    /// A cell for each element, unless they are planar or fenced.
    #[inline]
    pub(crate) fn cells(&self) -> Option<Cells<Read<'a>>> {
        let (first, stride) =
            self.layout.linear().filter(|_| !matches!(self.layout, Layout::Fenced(..)))?;
        // SAFETY: the cells are these very floats.
        Some(unsafe { Cells::new(first.cast(), stride, Self::ELEMENT, self.len) })
    }

    /// A copy in `room` of the elements that `indices` pick.
    pub(super) fn gather<'r>(&self, indices: &Indices<'_>, room: &mut Room<'r>) -> Readable<'r, N> {
        let mut copy = |first: *mut f32, stride: usize, size: usize| {
            // SAFETY: the cells are these very floats, and a gather reads nothing between them.
            indices.gather(unsafe { Cells::new(first.cast(), stride, size, self.len) }, room)
        };
        match self.layout {
            Layout::Packed(first, stride)
            | Layout::Padded(first, stride)
            | Layout::Strided(first, stride)
            | Layout::Fenced(first, stride) => Floats::new(copy(first, stride, Self::ELEMENT)),
            Layout::Planar(planes) => {
                let planes = planes.map(|plane| copy(plane, size_of::<f32>(), size_of::<f32>()));
                Floats::planar(planes).expect("planes of one length")
            }
        }
    }
}

impl<'a, const N: usize> Writable<'a, N> {
    #[inline]
    pub(super) fn of_uninit<V: Vector<N>>(vectors: &'a mut [MaybeUninit<V>]) -> Self {
        // SAFETY: a mutable slice is writable.
        unsafe { Self::from_vectors(vectors.as_mut_ptr().cast::<V>(), vectors.len()) }
    }

    /// Another view of the same elements.
    #[inline]
    pub(crate) fn lend(&self) -> Writable<'_, N> {
        Floats { borrow: PhantomData, ..*self }
    }

    /// The same, with stores that bypass the cache if there are too many for it.
    #[inline]
    pub(crate) fn streamed_if_large(self) -> Self {
        Self { streaming: self.len >= STREAMING_BYTES / Self::ELEMENT, ..self }
    }

    #[inline(always)]
    pub(crate) fn is_streaming(&self) -> bool {
        cfg!(backend_x86) && self.streaming
    }

    /// Undoes [`at`](Readable::at).
    #[cfg(any_simd)]
    #[inline(always)]
    pub(crate) fn put(&self, index: usize, element: [f32; N]) {
        assert!(index < self.len);
        // SAFETY: the element exists, so its components and any padding are writable.
        unsafe {
            match self.layout {
                Layout::Planar(planes) => {
                    unroll!(i in 0..N => planes[i].add(index).write_unaligned(element[i]))
                }
                Layout::Padded(first, _) => first
                    .cast::<[f32; 4]>()
                    .add(index)
                    .write_unaligned(each!(|i| element[i.min(N - 1)])),
                Layout::Packed(first, stride)
                | Layout::Strided(first, stride)
                | Layout::Fenced(first, stride) => {
                    first.byte_add(index * stride).cast::<[f32; N]>().write_unaligned(element)
                }
            }
        }
    }

    /// Writes elements by index, and panics past the end.
    #[inline]
    pub(crate) fn writer(&self) -> impl Fn(usize, [f32; N]) + use<'a, N> {
        let addresses = self.addresses();
        // SAFETY: the element exists, so its components and any padding are writable for `'a`.
        move |index, element| unsafe {
            let (components, last) = addresses(index);
            for (address, value) in components.into_iter().zip(element) {
                address.write_unaligned(value);
            }
            if N == 3 {
                last.write_unaligned(element[N - 1]);
            }
        }
    }
}

impl<'a, const N: usize> Floats<ReadWrite<'a>, N> {
    #[inline]
    pub(crate) fn of_vectors_mut<V: Vector<N>>(vectors: &'a mut [V]) -> Self {
        // SAFETY: a mutable slice is readable and writable.
        unsafe { Self::from_vectors(vectors.as_mut_ptr(), vectors.len()) }
    }

    #[inline]
    pub(super) fn member_mut<T, V: Vector<N>>(
        objects: &'a mut [T],
        select: impl Fn(&mut T) -> &mut V,
    ) -> Result<Self, Error> {
        let (len, first) = (objects.len(), member::first_mut(objects, select)?.cast());
        // SAFETY: each object has lent such a field, and nothing else can reach the objects.
        unsafe { Cells::from_raw_parts(first, size_of::<T>(), Self::ELEMENT, len) }.map(Self::new)
    }

    /// Another view of the same elements.
    #[inline]
    pub(super) fn lend(&self) -> Floats<ReadWrite<'_>, N> {
        Floats { borrow: PhantomData, ..*self }
    }

    /// The same elements as an input and as an output. They do not stream, since what has just been
    /// read is in the cache.
    #[inline]
    pub(crate) fn in_place(self) -> FloatPass<'a, N, N> {
        let Self { layout, len, streaming, .. } = self;
        let source = Floats { layout, len, streaming, borrow: PhantomData };
        Pass { source, target: Floats { layout, len, streaming, borrow: PhantomData } }
    }
}

impl<B: Send, const N: usize> Split for Floats<B, N> {
    #[inline]
    fn split_at(self, mid: usize) -> (Self, Self) {
        assert!(mid <= self.len);
        let layout = match self.layout {
            Layout::Packed(first, stride) => Layout::Packed(first.wrapping_add(mid * N), stride),
            Layout::Padded(first, stride) => Layout::Padded(first.wrapping_add(mid * 4), stride),
            Layout::Strided(first, stride) => {
                Layout::Strided(first.wrapping_byte_add(mid.wrapping_mul(stride)), stride)
            }
            Layout::Fenced(first, stride) => {
                Layout::Fenced(first.wrapping_byte_add(mid * stride), stride)
            }
            Layout::Planar(planes) => Layout::Planar(planes.map(|plane| plane.wrapping_add(mid))),
        };
        // A short piece does not have its stores aligned, which streaming needs.
        let streaming = self.streaming && mid >= 8192;
        (Self { len: mid, streaming, ..self }, Self { layout, len: self.len - mid, ..self })
    }
}
