//! The blocks of a prepared skin, a register's worth of their lanes at a time.

use core::marker::PhantomData;
use core::ops::Range;
use core::slice;

use super::strided::scatter;
use crate::Mat4;
use crate::buffer::Writable;
use crate::buffer::rig::{Block, Floats, Joint, LANES, Rig};
use crate::buffer::view::{Layout, View};
use crate::simd::isa::memory::{read, write};
use crate::simd::isa::{Cpu, Lanes};
use crate::simd::resize;

/// A rig with a palette that holds all its joints.
#[derive(Clone, Copy)]
pub(crate) struct Jointed<'a> {
    rig: &'a Rig<'a>,
    palette: &'a [Mat4],
}

/// `WIDTH` lanes of a block.
#[derive(Clone, Copy)]
pub(crate) struct Part<'a, L> {
    cpu: Cpu<L>,
    jointed: Jointed<'a>,
    pub(crate) block: &'a Block,
    /// The first vertex of the block's window, and the first of these lanes.
    window: usize,
    first: usize,
}

impl<'a> Jointed<'a> {
    /// Panics if the palette is too short.
    #[inline(always)]
    pub(crate) fn new(rig: &'a Rig<'a>, palette: &'a [Mat4]) -> Self {
        assert!(rig.palette_len <= palette.len());
        Self { rig, palette }
    }

    /// All the blocks, at `most` that many at a time.
    #[inline(always)]
    pub(crate) fn stretches<L: Lanes>(
        self,
        cpu: Cpu<L>,
        most: usize,
    ) -> impl Iterator<Item = Stretch<'a, L>> {
        let (mut windows, mut window, mut blocks) = (self.rig.each_window(), 0, 0..0);
        // Not `flat_map`, which is left out of line.
        core::iter::from_fn(inlined!(|| {
            if blocks.is_empty() {
                (window, blocks) = windows.next()?;
            }
            let start = blocks.start;
            blocks.start = blocks.end.min(start + most);
            Some(Stretch { cpu, jointed: self, window, start, end: blocks.start })
        }))
    }
}

/// Consecutive blocks of one window.
#[derive(Clone, Copy)]
pub(crate) struct Stretch<'a, L> {
    cpu: Cpu<L>,
    jointed: Jointed<'a>,
    window: usize,
    start: usize,
    end: usize,
}

impl<'a, L: Lanes> Stretch<'a, L> {
    #[inline(always)]
    pub(crate) fn blocks(&self) -> Range<usize> {
        self.start..self.end
    }

    /// Its blocks, at `most` that many at a time.
    #[inline(always)]
    pub(crate) fn chunks(self, most: usize) -> impl Iterator<Item = Self> {
        let chunk = inlined!(|start| Self { start, end: self.end.min(start + most), ..self });
        self.blocks().step_by(most).map(chunk)
    }

    /// Its groups, which are never empty. The blocks of each have the same joints, or are all strangers.
    #[inline(always)]
    pub(crate) fn groups(self) -> impl Iterator<Item = Self> {
        let mut start = self.start;
        core::iter::from_fn(inlined!(|| {
            let alike = self.jointed.rig.blocks[..self.end].get(start)?.alike;
            let group = Self { start, end: self.end.min(start + usize::from(alike)), ..self };
            start = group.end;
            Some(group)
        }))
    }

    /// How many joints its first block has, if its vertices share them.
    #[inline(always)]
    pub(crate) fn shared_joints(self) -> Option<usize> {
        let block = self.first().block;
        block.is_shared.then_some(block.influences)
    }

    #[inline(always)]
    pub(crate) fn first(self) -> Part<'a, L> {
        let Self { cpu, jointed, window, start, .. } = self;
        Part { cpu, jointed, block: &jointed.rig.blocks[start], window, first: 0 }
    }

    /// The parts of each of its blocks.
    #[inline(always)]
    pub(crate) fn iter(
        &self,
    ) -> impl Iterator<Item = impl Iterator<Item = Part<'a, L>> + use<'a, L>> + use<'a, L> {
        const { assert!(LANES.is_multiple_of(L::WIDTH)) };
        let Self { cpu, jointed, window, .. } = *self;
        jointed.rig.blocks[self.blocks()].iter().map(inlined!(|block| {
            let firsts = (0..LANES / L::WIDTH).map(inlined!(|part| part * L::WIDTH));
            firsts.map(inlined!(|first| Part { cpu, jointed, block, window, first }))
        }))
    }
}

impl<'a, L: Lanes> Part<'a, L> {
    #[inline(always)]
    pub(crate) fn load<const N: usize>(self, components: &[Floats; N]) -> [L; N] {
        // SAFETY: the part's lanes are among the `LANES`, and the `Cpu` proves `L`.
        each!(|i| unsafe { read(components[i].0.as_ptr().add(self.first)) })
    }

    #[inline(always)]
    pub(crate) fn save<const N: usize>(self, components: &mut [Floats; N], lanes: [L; N]) {
        // SAFETY: the part's lanes are among the `LANES`.
        unroll!(i in 0..N => unsafe { write(components[i].0.as_mut_ptr().add(self.first), lanes[i]) });
    }

    /// The matrix and the weights of each influence of a block that shares its joints.
    #[inline(always)]
    pub(crate) fn shared(self) -> impl Fn(usize) -> (&'a Mat4, L) + Copy {
        let (joints, weights) = self.influences::<1>();
        inlined!(|slot: usize| (
            self.matrix(joints[slot][0]),
            self.load(core::array::from_ref(&weights[slot]))[0]
        ))
    }

    /// Panics if it has fewer influences.
    #[inline(always)]
    pub(crate) fn weights<const N: usize>(self) -> [L; N] {
        self.load(self.influences::<1>().1.first_chunk().expect("that many influences"))
    }

    /// The matrix and the weight of each influence and lane of a block that does not.
    #[inline(always)]
    pub(crate) fn mixed(self) -> impl Fn([usize; 2]) -> (&'a Mat4, L) + Copy {
        assert!(!self.block.is_shared);
        let (joints, weights) = self.influences::<LANES>();
        inlined!(|[slot, lane]: [usize; 2]| {
            let lane = (self.first + lane) % LANES;
            (self.matrix(joints[slot][lane]), self.cpu.splat(weights[slot].0[lane]))
        })
    }

    #[inline(always)]
    fn influences<const JOINTS: usize>(self) -> (&'a [[Joint; JOINTS]], &'a [Floats]) {
        let (rig, &Block { influences, joints, weights, .. }) = (self.jointed.rig, self.block);
        // SAFETY: the rig has the joints and weights of every block, and `is_shared` says how many.
        unsafe {
            (
                slice::from_raw_parts(rig.joints.as_ptr().add(joints).cast(), influences),
                rig.weights.get_unchecked(weights..weights + influences),
            )
        }
    }

    /// Private, because `joint` has to be the rig's.
    #[inline(always)]
    fn matrix(self, joint: Joint) -> &'a Mat4 {
        // SAFETY: the palette holds all the joints of the rig.
        unsafe { &*self.jointed.palette.as_ptr().byte_add(joint.0 as usize) }
    }

    /// Stores each lane to its vertex. Panics if the target is not as long as the rig.
    #[inline(always)]
    pub(crate) fn store<const N: usize>(self, target: Scattered<'_, N>, components: [L; N]) {
        let View { layout, len } = target.view;
        assert!(len == self.jointed.rig.len);
        // SAFETY: every index of a block is that of a vertex, which the target has, padding included.
        unsafe {
            match layout {
                Layout::Padded(first, stride) if N == 3 => {
                    self.window(first, stride).store::<L, 4>(resize(components))
                }
                Layout::Packed(first, stride)
                | Layout::Padded(first, stride)
                | Layout::Strided(first, stride) => {
                    self.store_plain(Plain { first, stride, len, borrow: PhantomData }, components)
                }
                Layout::Planar(planes) => {
                    unroll!(i in 0..N => self.window(planes[i], size_of::<f32>()).store([components[i]]));
                }
            }
        }
    }

    /// [`store`](Self::store) with less code.
    #[inline(always)]
    pub(crate) fn store_plain<const N: usize>(self, target: Plain<'_, N>, components: [L; N]) {
        assert!(target.len == self.jointed.rig.len);
        let (first, steps) =
            (target.first.wrapping_add(3 * self.window), &self.block.floats[self.first..]);
        // SAFETY: every index of a block is that of a vertex, which the target has.
        unsafe {
            if N != 3 || target.stride != size_of::<[f32; 3]>() {
                self.window(target.first, target.stride).store(components)
            } else if self.block.is_in_order {
                L::store_packed(components, first.add(steps[0].into()))
            } else {
                Window { first, steps, step: size_of::<f32>() }.store(components)
            }
        }
    }

    #[inline(always)]
    fn window(self, first: *mut f32, stride: usize) -> Window<'a> {
        Window {
            first: first.wrapping_byte_add(self.window * stride),
            steps: &self.block.vertices[self.first..][..L::WIDTH],
            step: stride,
        }
    }
}

/// Each lane lies so many `steps` of `step` bytes from `first`.
#[derive(Clone, Copy)]
struct Window<'a> {
    first: *mut f32,
    steps: &'a [u16],
    step: usize,
}

impl Window<'_> {
    /// # Safety
    ///
    /// There must be `WIDTH` steps, and `N` floats must be writable after each.
    #[inline(always)]
    unsafe fn store<L: Lanes, const N: usize>(self, components: [L; N]) {
        // SAFETY: the caller promises each step and each place.
        components[0].cpu().common(inlined!(|| unsafe {
            let steps = inlined!(|lane: usize| usize::from(*self.steps.get_unchecked(lane)));
            let address = inlined!(|[quad, lane]: [usize; 2]| self
                .first
                .byte_add(steps(4 * quad + lane) * self.step));
            scatter(components, address)
        }))
    }
}

/// A target that is written in any order.
#[derive(Clone, Copy)]
pub(crate) struct Scattered<'a, const N: usize> {
    view: View<N>,
    borrow: PhantomData<&'a mut [f32]>,
}

impl<'a, const N: usize> Scattered<'a, N> {
    #[inline(always)]
    pub(crate) fn new(target: &'a Writable<'_, N>) -> Self {
        Self { view: *target.view(), borrow: PhantomData }
    }

    #[inline(always)]
    pub(crate) fn plain(self) -> Option<Plain<'a, N>> {
        let (Layout::Packed(first, stride) | Layout::Strided(first, stride)) = self.view.layout
        else {
            return None;
        };
        Some(Plain { first, stride, len: self.view.len, borrow: PhantomData })
    }
}

/// The same, known to be neither planar nor padded.
#[derive(Clone, Copy)]
pub(crate) struct Plain<'a, const N: usize> {
    first: *mut f32,
    stride: usize,
    len: usize,
    borrow: PhantomData<&'a mut [f32]>,
}
