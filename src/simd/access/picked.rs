//! Elements and matrices that are not neighbours: one joint of many characters, or many of one.

use wide::f32x4;

use super::records::Records;
use super::slots::Slots;
use super::strided::Strided;
use super::{Load, Output, Store, Whole};
use crate::simd::isa::memory::read;
use crate::simd::isa::shuffle::transpose;
use crate::simd::isa::{Cpu, Lanes, MAX_WIDTH};
use crate::simd::resize;
use crate::{Mat4, Source};

/// Any source, read in any order. A block is a register for each component.
#[derive(Clone, Copy)]
pub(crate) struct Picked<'a, const N: usize> {
    source: &'a Source<'a, N>,
    /// Its elements, if they are floats that lie together, and how many there are.
    linear: Option<Strided<N>>,
    len: usize,
}

impl<'a, const N: usize> Picked<'a, N> {
    #[inline(always)]
    pub(crate) fn new(source: &'a Source<'a, N>) -> Self {
        let linear = source.in_memory().and_then(|floats| floats.view().layout.linear());
        Self {
            source,
            linear: linear.map(|(first, stride)| Strided { first, stride }),
            len: source.len(),
        }
    }

    /// The element at `first`, and each that lies `step` after the one before. Of fewer `lanes` than
    /// `WIDTH`, the last is repeated. Panics past the end.
    #[inline(always)]
    pub(crate) fn every<L: Lanes>(
        self,
        cpu: Cpu<L>,
        Every { first, step, lanes }: Every,
    ) -> [L; N] {
        match self.linear {
            Some(all) if lanes == L::WIDTH && Every::fits::<L>(first, step, self.len) => {
                // SAFETY: the source has those elements, and lets the bytes between them be read.
                unsafe {
                    Strided::<N> { stride: all.stride * step, ..all.skip(first) }.load(cpu, 0)
                }
            }
            _ => cpu.enter_apart(inlined!(
                || self.pick(cpu, inlined!(|lane: usize| first + lane.min(lanes - 1) * step))
            )),
        }
    }

    /// The element at the `index` of each lane. Panics past the end.
    #[inline(always)]
    pub(crate) fn pick<L: Lanes>(
        self,
        cpu: Cpu<L>,
        index: impl Fn(usize) -> usize + Copy,
    ) -> [L; N] {
        let Some(all) = self.linear else {
            let mut elements = [[0.0; N]; MAX_WIDTH];
            read_each(self.source, &index, &mut elements[..L::WIDTH]);
            let elements = &elements;
            return from_elements(cpu, inlined!(|lane: usize| elements[lane]));
        };
        from_elements(
            cpu,
            inlined!(|lane| {
                assert!(index(lane) < self.len);
                // SAFETY: the source has that element.
                unsafe { read(all.skip(index(lane)).first) }
            }),
        )
    }
}

#[inline(always)]
fn from_elements<L: Lanes, const N: usize>(
    cpu: Cpu<L>,
    element: impl Fn(usize) -> [f32; N] + Copy,
) -> [L; N] {
    let quad = inlined!(|lane: usize| {
        let element = element(lane);
        f32x4::from_array(each!(|i| if i < N { element[i] } else { 0.0 }))
    });
    resize(transpose(each!(|lane| L::from_quads(cpu, inlined!(|i| quad(4 * i + lane))))))
}

#[inline(never)]
fn read_each<const N: usize>(
    source: &Source<'_, N>,
    index: &dyn Fn(usize) -> usize,
    elements: &mut [[f32; N]],
) {
    let element = source.reader();
    elements.iter_mut().enumerate().for_each(|(lane, slot)| *slot = element(index(lane)));
}

/// Indices at equal steps, for one to `WIDTH` lanes.
#[derive(Clone, Copy)]
pub(crate) struct Every {
    pub(crate) first: usize,
    pub(crate) step: usize,
    pub(crate) lanes: usize,
}

impl Every {
    /// Whether `WIDTH` different indices all lie below `len`.
    #[inline(always)]
    fn fits<L: Lanes>(first: usize, step: usize, len: usize) -> bool {
        step > 0 && first < len.saturating_sub(step.saturating_mul(L::WIDTH - 1))
    }
}

impl Output<'_, Slots> {
    /// Stores a matrix from each lane. Panics past the end, or unless there are `WIDTH` lanes.
    #[inline(always)]
    pub(crate) fn put_every<L: Lanes>(
        self,
        Every { first, step, lanes }: Every,
        matrices: [[L; 4]; 4],
    ) {
        assert!(lanes == L::WIDTH && Every::fits::<L>(first, step, self.len));
        let all = self.accessor;
        // SAFETY: the target has those matrices.
        unsafe {
            Slots { first: all.address(first), stride: all.stride * step, ..all }.store(0, matrices)
        }
    }

    /// Stores one matrix, [`Whole`]. Panics past the end.
    #[inline(always)]
    pub(crate) fn put<L: Lanes>(self, index: usize, matrix: [L; 4]) {
        assert!(index < self.len);
        // SAFETY: the target has that matrix.
        unsafe { self.whole().accessor.store(index, matrix) }
    }
}

/// A matrix for each lane, on the stack.
#[repr(align(64))]
pub(crate) struct Block<const LEN: usize>(pub(crate) [Mat4; LEN]);

impl<const LEN: usize> Block<LEN> {
    /// The first `WIDTH`, with a register for each entry.
    #[inline(always)]
    pub(crate) fn load<L: Lanes>(&self, cpu: Cpu<L>) -> [[L; 4]; 4] {
        assert!(L::WIDTH <= LEN);
        // SAFETY: there are that many.
        unsafe { Records(self.0.as_ptr().cast_mut()).load(cpu, 0) }
    }

    /// Undoes that.
    #[inline(always)]
    pub(crate) fn store<L: Lanes>(&mut self, matrices: [[L; 4]; 4]) {
        assert!(L::WIDTH <= LEN);
        // SAFETY: there are that many.
        unsafe { Records(self.0.as_mut_ptr()).store(0, matrices) }
    }

    /// Stores one, [`Whole`].
    #[inline(always)]
    pub(crate) fn put<L: Lanes>(&mut self, index: usize, matrix: [L; 4]) {
        // SAFETY: it is a `Mat4`.
        unsafe { Whole(Slots::packed(&raw mut self.0[index])).store(0, matrix) }
    }
}
