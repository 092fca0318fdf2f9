//! The targets of a pose.

use core::ops::Range;

use crate::WriteOnly;
use crate::ops::pose::rig::Rig;
use crate::run::AnyBackend;
use crate::simd::access::{Packed, Store, scatter};
use crate::simd::isa::Lanes;
use crate::simd::isa::memory::prefetch;
use crate::simd::isa::shuffle::transpose;
use crate::unroll::resize;
use crate::view::{Encoder, Layout, Sink};

/// A target whose vertices are written in any order, as whole registers wherever they can be.
pub(super) struct Scattered<'a, const N: usize> {
    layout: Option<Layout<N>>,
    /// In place of a layout, with the back end that it runs on.
    encoder: Option<(AnyBackend, &'a Encoder<'a>)>,
    /// Whether it is stored together with another, which makes neither plain.
    is_joined: bool,
    /// Where the first vertex of the whole skin would be, if it is packed.
    pub(super) origin: *mut f32,
}

impl<'a, const N: usize> Scattered<'a, N> {
    /// Panics unless it has the vertices of the rig.
    #[inline(always)]
    pub(super) fn new(target: Option<(AnyBackend, &'a WriteOnly<'_, N>)>, rig: &Rig<'_>) -> Self {
        assert!(target.is_none_or(|(_, target)| target.len() == rig.len));
        let (layout, encoder) = match target {
            Some((_, WriteOnly(Sink::Floats(floats)))) => (Some(floats.layout()), None),
            Some((backend, WriteOnly(Sink::Encoded(codes)))) => (None, Some((backend, codes))),
            None => (None, None),
        };
        let origin = match layout {
            Some(Layout::Packed(first, _)) => first.wrapping_sub(N * rig.first),
            _ => core::ptr::null_mut(),
        };
        Self { layout, encoder, is_joined: false, origin }
    }

    #[inline(always)]
    pub(super) fn is_unpacked(&self) -> bool {
        self.exists() && !matches!(self.layout, Some(Layout::Packed(..)))
    }

    #[inline(always)]
    pub(super) fn exists(&self) -> bool {
        self.layout.is_some() || self.encoder.is_some()
    }

    /// The vertices from `start` on.
    #[inline(always)]
    pub(super) fn window(&'a self, start: usize) -> InWindow<'a, N> {
        let (first, stride) = match self.layout {
            Some(Layout::Packed(first, stride) | Layout::Strided(first, stride))
                if !self.is_joined =>
            {
                (first, stride)
            }
            _ => (core::ptr::null_mut(), 0),
        };
        let short = if stride == size_of::<[f32; N]>() { 0 } else { u8::MAX };
        InWindow { all: self, start, first: first.wrapping_byte_add(start * stride), stride, short }
    }

    /// The `vertices` need not exist.
    #[inline(always)]
    pub(super) fn prefetch(&self, vertices: Range<usize>) {
        const LINE: usize = 64;
        if let Some((first, stride)) = self.layout.and_then(Layout::linear) {
            let (mut line, step) =
                (first.wrapping_byte_add(vertices.start.wrapping_mul(stride)), LINE.max(stride));
            for _ in 0..(vertices.len() * LINE.min(stride)).div_ceil(LINE) {
                prefetch::<2>(line);
                line = line.wrapping_byte_add(step);
            }
        }
    }
}

impl Scattered<'_, 3> {
    /// Joins the two if each of the `normals` follows its point. That halves their stores.
    #[inline(always)]
    pub(super) fn join(&mut self, normals: &mut Self, len: usize) {
        if let (Some(Layout::Strided(first, stride)), Some(Layout::Strided(next, other))) =
            (self.layout, normals.layout)
        {
            // Single vertices could be neighbours from two allocations.
            self.is_joined = len > 1 && next == first.wrapping_add(3) && other == stride;
            normals.is_joined = self.is_joined;
        }
    }
}

impl InWindow<'_, 3> {
    #[inline(always)]
    pub(super) fn is_joined(self) -> bool {
        self.all.is_joined
    }

    /// Stores points and normals, if it is joined.
    ///
    /// # Safety
    ///
    /// As for [`try_store`](Self::try_store), and it must be the points.
    #[inline(always)]
    pub(super) unsafe fn store_joined<L: Lanes>(
        self,
        places: *const u16,
        [x, y, z]: [L; 3],
        [a, b, c]: [L; 3],
    ) {
        let (true, Some(Layout::Strided(first, stride))) = (self.all.is_joined, self.all.layout)
        else {
            return;
        };
        let (low, high) = (transpose([x, y, z, a]), transpose([b, c, b, c]));
        // SAFETY: the caller promises each place, and a normal follows each point.
        unroll!(lane in 0..4 => unsafe {
            let first = first.byte_add(self.start * stride);
            let to = inlined!(|quad: usize| first.byte_add(usize::from(*places.add(4 * quad + lane)) * stride));
            L::store_octets::<6>([low[lane], high[lane]], to)
        });
    }
}

/// Part of a target, in the form that a store tests soonest.
#[derive(Clone, Copy)]
pub(super) struct InWindow<'a, const N: usize> {
    all: &'a Scattered<'a, N>,
    start: usize,
    /// The stride is zero unless an element is just its floats, together.
    first: *mut f32,
    stride: usize,
    /// A sequence of up to this many is no use. That is any, unless the target is packed.
    short: u8,
}

impl<'a, const N: usize> InWindow<'a, N> {
    #[inline(always)]
    pub(super) fn encoder(self) -> Option<(AnyBackend, &'a Encoder<'a>)> {
        self.all.encoder
    }

    /// Whether it is neither planar, padded nor joined.
    #[inline(always)]
    pub(super) fn is_plain(self) -> bool {
        self.stride > 0
    }

    /// Stores each lane to the vertex at its place, and returns true, if the target is plain.
    ///
    /// # Safety
    ///
    /// There must be `WIDTH` places. The target must have a vertex at each, and `in_sequence` of them
    /// from the first on.
    #[inline(always)]
    pub(super) unsafe fn try_store<L: Lanes>(
        self,
        places: *const u16,
        in_sequence: u8,
        components: [L; N],
    ) -> bool {
        // SAFETY: the caller's promise is the same.
        unsafe {
            if in_sequence > self.short | (L::WIDTH as u8 - 1) {
                Packed(self.first).store(usize::from(*places), components)
            } else if const { L::WIDTH == 8 } && self.short == 0 {
                // It is packed. A constant stride spares each lane a multiplication, which shows here.
                to_places(self.first, size_of::<[f32; N]>(), places, components)
            } else if self.is_plain() {
                to_places(self.first, self.stride, places, components)
            } else {
                return false;
            }
        }
        true
    }

    /// The same if it is planar or padded.
    ///
    /// # Safety
    ///
    /// As for [`try_store`](Self::try_store).
    #[inline(always)]
    pub(super) unsafe fn store_apart<L: Lanes>(
        self,
        places: *const u16,
        in_sequence: u8,
        components: [L; N],
    ) {
        let to = (self.start, places, in_sequence);
        // SAFETY: the caller's promise is the same, and padding belongs to its element.
        unsafe {
            match self.all.layout {
                Some(Layout::Padded(first, _)) if const { N == 3 } => {
                    to_array::<L, 4>(first, to, resize(components))
                }
                Some(Layout::Planar(planes)) => {
                    unroll!(i in 0..N => to_array(planes[i], to, [components[i]]))
                }
                _ => {}
            }
        }
    }
}

/// # Safety
///
/// As for [`InWindow::try_store`], with a packed array for the target.
#[inline(always)]
unsafe fn to_array<L: Lanes, const N: usize>(
    first: *mut f32,
    (start, places, in_sequence): (usize, *const u16, u8),
    components: [L; N],
) {
    // SAFETY: the caller's promise is the same.
    unsafe {
        if usize::from(in_sequence) >= L::WIDTH {
            Packed(first).store(start + usize::from(*places), components)
        } else {
            to_places(first.add(N * start), size_of::<[f32; N]>(), places, components)
        }
    }
}

/// # Safety
///
/// There must be `WIDTH` places, and `N` floats writable so many times `stride` after `first`.
#[inline(always)]
unsafe fn to_places<L: Lanes, const N: usize>(
    first: *mut f32,
    stride: usize,
    places: *const u16,
    components: [L; N],
) {
    // SAFETY: the caller promises each place and each element.
    components[0].cpu().common(inlined!(|| unsafe {
        let place = inlined!(|[quad, lane]: [usize; 2]| usize::from(*places.add(4 * quad + lane)));
        scatter(components, inlined!(|lane| first.byte_add(place(lane) * stride)))
    }))
}
