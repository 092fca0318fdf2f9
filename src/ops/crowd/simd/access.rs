//! Elements and matrices that are not neighbours: one joint of many characters, or many of one.

use core::marker::PhantomData;
use core::mem::MaybeUninit;

use wide::f32x4;

use crate::ops::crowd::skeleton::SLOTS;
use crate::simd::access::{AnyLayout, Load, Output, Records, Stage, Store, Strided};
use crate::simd::isa::memory::{opaque_address, read, write};
use crate::simd::isa::shuffle::transpose;
use crate::simd::isa::{Cpu, Lanes, MAX_WIDTH};
use crate::unroll::resize;
use crate::{Mat4, Matrices, MatrixLayout, Source};

/// At least one of the characters of a buffer that has all their joints in turn.
#[derive(Clone, Copy)]
pub(super) struct Span {
    pub(super) first: usize,
    pub(super) characters: usize,
    pub(super) joints: usize,
}

impl Span {
    /// Where its first joint lies. Panics unless `len` elements hold it all.
    #[inline(always)]
    fn start_within(self, len: usize) -> usize {
        let end = self.first.saturating_add(self.characters).saturating_mul(self.joints);
        assert!(self.characters > 0 && end <= len && end < usize::MAX);
        self.first * self.joints
    }

    /// Panics unless it has the `joint` of each lane.
    #[inline(always)]
    pub(super) fn joints<L: Lanes>(
        self,
        cpu: Cpu<L>,
        joint: impl Fn(usize) -> u32,
    ) -> JointNumbers<L> {
        let mut numbers = [0; MAX_WIDTH];
        for (lane, number) in numbers[..L::WIDTH].iter_mut().enumerate() {
            *number = joint(lane) as usize;
            assert!(*number < self.joints);
        }
        JointNumbers { cpu, numbers, below: self.joints }
    }
}

/// A joint for each lane, checked once for all sources.
pub(super) struct JointNumbers<L> {
    cpu: Cpu<L>,
    numbers: [usize; MAX_WIDTH],
    below: usize,
}

/// The joints of a span, from any source.
#[derive(Clone, Copy)]
pub(super) struct JointSource<'a, const N: usize> {
    source: &'a Source<'a, N>,
    span: Span,
    /// The elements from the span on, if they are floats that lie together.
    linear: Option<Strided<N>>,
}

impl<'a, const N: usize> JointSource<'a, N> {
    /// Panics unless the source has the span.
    #[inline(always)]
    pub(super) fn new(source: &'a Source<'a, N>, span: Span) -> Self {
        let start = span.start_within(source.len());
        let linear = source.plain().and_then(|floats| floats.layout().linear());
        let linear = linear.map(|(first, stride)| Strided { first, stride }.skip(start));
        Self { source, span, linear }
    }

    /// One joint of each character. If there are fewer than `WIDTH`, the last is repeated. Loading is
    /// a second step, so that no register is in use while elements are staged.
    #[inline(always)]
    pub(super) fn of_each<L: Lanes>(
        self,
        cpu: Cpu<L>,
        joint: usize,
        stage: &mut Stage<[f32; N]>,
    ) -> impl Fn() -> [L; N] {
        let Span { first, characters, joints } = self.span;
        assert!(joint < joints);
        let elements = match self.linear {
            Some(all) if characters >= L::WIDTH => {
                Strided { stride: all.stride * joints, ..all.skip(joint) }
            }
            _ => {
                let index = move |lane: usize| (first + lane.min(characters - 1)) * joints + joint;
                stage_each(self.source, &index, L::WIDTH, stage)
            }
        };
        // SAFETY: the source or the stage has `WIDTH` such elements, and lets all between be read.
        inlined!(|| unsafe { elements.load(cpu, 0) })
    }

    /// Some joints of the first character.
    #[inline(always)]
    pub(super) fn of_first<L: Lanes>(
        self,
        &JointNumbers { cpu, numbers, below }: &JointNumbers<L>,
    ) -> [L; N] {
        let (Span { first, joints, .. }, stage) = (self.span, &mut Stage::uninit());
        assert!(below <= joints);
        let Some(all) = self.linear else {
            let index = move |lane: usize| first * joints + numbers[lane];
            // SAFETY: the stage has `WIDTH` elements.
            return unsafe { stage_each(self.source, &index, L::WIDTH, stage).load(cpu, 0) };
        };
        let quad = inlined!(|lane: usize| {
            let from = all.skip(numbers[lane]).first;
            // SAFETY: the source has every joint of the span.
            unsafe {
                if const { N == 4 } {
                    return read(from);
                }
                let element: [f32; N] = read(from);
                f32x4::from_array(each!(|i| if i < N { element[i] } else { 0.0 }))
            }
        });
        resize(transpose(each!(|lane| L::from_quads(cpu, inlined!(|i| quad(4 * i + lane))))))
    }
}

#[cold]
#[inline(never)]
fn stage_each<const N: usize>(
    source: &Source<'_, N>,
    index: &dyn Fn(usize) -> usize,
    lanes: usize,
    stage: &mut Stage<[f32; N]>,
) -> Strided<N> {
    let (element, elements) = (source.reader(), stage.write([[0.0; N]; MAX_WIDTH]));
    (0..lanes).for_each(|lane| elements[lane] = element(index(lane)));
    Strided { first: elements.as_mut_ptr().cast(), stride: size_of::<[f32; N]>() }
}

/// A matrix in each lane, from the `first` on. Past the end, it is the identity.
#[inline(always)]
pub(super) fn in_lanes<L: Lanes>(cpu: Cpu<L>, matrices: Matrices<'_>, first: usize) -> [[L; 4]; 4] {
    let mut block = [Mat4::IDENTITY; MAX_WIDTH];
    for (index, matrix) in (first..).zip(&mut block[..L::WIDTH]) {
        *matrix = matrices.get(index).unwrap_or(Mat4::IDENTITY);
    }
    // SAFETY: the block has at least `WIDTH` matrices.
    unsafe { Records(block.as_mut_ptr()).load(cpu, 0) }
}

/// The joints of a span, in a target.
#[derive(Clone, Copy)]
pub(super) struct JointTarget<'a> {
    /// From the span on.
    matrices: AnyLayout,
    span: Span,
    borrow: PhantomData<&'a ()>,
}

impl<'a> JointTarget<'a> {
    /// Panics unless the target has the span.
    #[inline(always)]
    pub(super) fn new(target: Output<'a, AnyLayout>, span: Span) -> Self {
        let (all, start) = (target.accessor(), span.start_within(target.len()));
        Self { matrices: AnyLayout { first: all.address(start), ..all }, span, borrow: PhantomData }
    }

    /// Stores one joint of each character. Panics unless there are `WIDTH`.
    #[inline(always)]
    pub(super) fn put_each<L: Lanes>(self, joint: usize, matrices: [[L; 4]; 4]) {
        let (all, Span { characters, joints, .. }) = (self.matrices, self.span);
        assert!(joint < joints && characters >= L::WIDTH);
        let each = AnyLayout { first: all.address(joint), stride: all.stride * joints, ..all };
        // SAFETY: the target has every joint of the span.
        unsafe { each.store(0, matrices) }
    }

    /// Stores the top rows of one joint of the first character.
    #[inline(always)]
    pub(super) fn put_first(self, joint: usize, [x, y, z]: [f32x4; 3]) {
        let all = self.matrices;
        assert!(joint < self.span.joints);
        // SAFETY: the target has every joint of the span, and `AffineRows` are those twelve floats.
        unsafe {
            if all.layout == MatrixLayout::AffineRows {
                return write(all.address(joint), [x, y, z]);
            }
            all.write(joint, f32x4::transpose([x, y, z, f32x4::from_array(Mat4::IDENTITY.cols[3])]))
        }
    }
}

/// The worlds that a walk holds. Clearing their room would take a tenth of its time.
pub(super) struct HeldWorlds<'a, T> {
    room: &'a mut [MaybeUninit<T>; SLOTS],
    /// A bit for each slot.
    filled: u32,
}

impl<'a, T: Copy> HeldWorlds<'a, T> {
    #[inline(always)]
    pub(super) fn new(room: &'a mut [MaybeUninit<T>; SLOTS]) -> Self {
        const { assert!(SLOTS <= u32::BITS as usize) };
        Self { room, filled: 0 }
    }

    /// What it returns is loaded again when it is used, which leaves the registers free until then.
    #[inline(always)]
    pub(super) fn put(&mut self, slot: u8, world: T) -> &T {
        let world: *mut T = self.room[usize::from(slot)].write(world);
        self.filled |= 1 << slot;
        // SAFETY: the address is the same, and that slot has just been filled.
        unsafe { &*opaque_address(world.cast()).cast() }
    }

    /// Panics if the slot is empty.
    #[inline(always)]
    pub(super) fn get(&self, slot: u8) -> &T {
        let room = &self.room[usize::from(slot)];
        assert!(self.filled >> slot & 1 == 1);
        // SAFETY: `put` has filled it.
        unsafe { room.assume_init_ref() }
    }
}
