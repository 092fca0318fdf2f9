//! Elements and matrices that are not neighbours: one joint of many characters, or many of one.

use core::array;
use core::marker::PhantomData;
use core::mem::MaybeUninit;

use super::one_matrix::OneMatrix;
use crate::ops::crowd::skeleton::SLOTS;
use crate::simd::access::{AnyLayout, Load, Output, Records, Stage, Store, Strided};
use crate::simd::isa::memory::{opaque_address, write};
use crate::simd::isa::{Cpu, Lanes, MAX_WIDTH};
use crate::view::Layout;
use crate::{Mat4, Matrices, MatrixLayout, Source};

/// At least one of the characters of a buffer that has all their joints in turn.
#[derive(Clone, Copy)]
pub(super) struct Span {
    first: usize,
    characters: usize,
    joints: usize,
    /// Just past its last joint.
    end: usize,
}

impl Span {
    /// Panics if there is no character, or no buffer could hold them.
    #[inline(always)]
    pub(super) fn new(first: usize, characters: usize, joints: usize) -> Self {
        let end = first.checked_add(characters).and_then(|all| all.checked_mul(joints));
        let end = end.filter(|_| characters > 0).expect("characters of a buffer");
        Self { first, characters, joints, end }
    }

    #[inline(always)]
    pub(super) fn first(self) -> usize {
        self.first
    }

    /// Where its first joint lies. Panics unless `len` elements hold it all.
    #[inline(always)]
    fn start_within(self, len: usize) -> usize {
        assert!(self.end <= len);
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
    is_fenced: bool,
}

impl<'a, const N: usize> JointSource<'a, N> {
    /// Panics unless the source has the span.
    #[inline(always)]
    pub(super) fn new(source: &'a Source<'a, N>, span: Span) -> Self {
        let start = span.start_within(source.len());
        let layout = source.plain().map(|floats| floats.layout());
        let linear = layout
            .and_then(Layout::linear)
            .map(|(first, stride)| Strided { first, stride }.skip(start));
        Self {
            source,
            span,
            linear,
            is_fenced: N == 3 && matches!(layout, Some(Layout::Fenced(..))),
        }
    }

    /// One joint of each character. Panics unless there are `WIDTH`. Loading is a second step, so that
    /// no register is in use while elements are staged.
    #[inline(always)]
    pub(super) fn of_each<L: Lanes>(
        self,
        cpu: Cpu<L>,
        joint: usize,
        stage: &mut Stage<[f32; N]>,
    ) -> impl Fn() -> [L; N] {
        let Span { first, characters, joints, .. } = self.span;
        assert!(joint < joints && characters >= L::WIDTH);
        let elements = match self.linear {
            Some(all) => Strided { stride: all.stride * joints, ..all.skip(joint) },
            None => {
                let index = move |lane: usize| (first + lane) * joints + joint;
                stage_each(self.source, &index, L::WIDTH, stage)
            }
        };
        // SAFETY: the source or the stage has `WIDTH` such elements, and lets all between be read
        // unless it is fenced.
        inlined!(|| unsafe {
            if self.is_fenced { elements.load_fenced(cpu, 0) } else { elements.load(cpu, 0) }
        })
    }

    /// Some joints of the first character.
    #[inline(always)]
    pub(super) fn of_first<L: Lanes>(
        self,
        &JointNumbers { cpu, numbers, below }: &JointNumbers<L>,
    ) -> [L; N] {
        let (Span { first, joints, .. }, stage) = (self.span, &mut Stage::uninit());
        assert!(below <= joints);
        let gather = inlined!(|(all, places): (Strided<N>, [usize; MAX_WIDTH])| {
            // SAFETY: the source has every joint of the span, and the stage an element for each lane.
            unsafe { Strided::load_picked(cpu, inlined!(|lane: usize| all.skip(places[lane]))) }
        });
        match self.linear {
            Some(all) => gather((all, numbers)),
            None => {
                let index = move |lane: usize| first * joints + numbers[lane];
                gather((
                    stage_each(self.source, &index, L::WIDTH, stage),
                    array::from_fn(|lane| lane),
                ))
            }
        }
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
    took!("joints by the stack");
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

    /// [`put_each`](Self::put_each) a `row` at a time, which needs fewer registers. Returns false, with
    /// nothing written, unless the target lies by rows.
    #[inline(always)]
    pub(super) fn try_put_rows<L: Lanes>(
        self,
        joint: usize,
        row: impl Fn(usize) -> [L; 4],
    ) -> bool {
        let (all, Span { characters, joints, .. }) = (self.matrices, self.span);
        if all.layout != MatrixLayout::AffineRows {
            return false;
        }
        assert!(joint < joints && characters >= L::WIDTH);
        let each = Strided::<4> { first: all.address(joint), stride: all.stride * joints };
        // SAFETY: the target has every joint of the span, each of three such rows.
        unroll!(i in 0..3 => unsafe { Strided::<4> { first: each.first.add(4 * i), ..each }.store(0, row(i)) });
        true
    }

    /// Stores one joint of the first character.
    #[inline(always)]
    pub(super) fn put_first<L: Lanes>(self, joint: usize, matrix: impl OneMatrix<L>) {
        let all = self.matrices;
        assert!(joint < self.span.joints);
        // SAFETY: the target has every joint of the span, and `AffineRows` are those twelve floats.
        unsafe {
            if all.layout == MatrixLayout::AffineRows {
                return write(all.address(joint), matrix.rows());
            }
            all.write(joint, matrix.columns())
        }
    }
}

/// The worlds that a walk holds. Clearing all their room would take a tenth of its time, so only the slots that
/// the skeleton needs are in use.
pub(super) struct HeldWorlds<'a, T> {
    room: &'a mut [MaybeUninit<T>; SLOTS],
    /// The slots up to this one are filled. It is also a mask, which spares each joint a check.
    last: usize,
}

impl<'a, T: Copy> HeldWorlds<'a, T> {
    /// Panics if there is no room for so many `slots`.
    #[inline(always)]
    pub(super) fn new(room: &'a mut [MaybeUninit<T>; SLOTS], slots: u8, blank: T) -> Self {
        let last = usize::from(slots).next_power_of_two() - 1;
        room[..=last].fill(MaybeUninit::new(blank));
        Self { room, last }
    }

    /// What it returns is loaded again when it is used, which leaves the registers free until then.
    #[inline(always)]
    pub(super) fn put(&mut self, slot: u8, world: T) -> &T {
        let to = self.address(slot);
        // SAFETY: that is one of the filled slots.
        unsafe {
            to.write(world);
            &*opaque_address(to.cast()).cast()
        }
    }

    #[inline(always)]
    pub(super) fn get(&mut self, slot: u8) -> &T {
        // SAFETY: that is one of the filled slots.
        unsafe { &*self.address(slot) }
    }

    #[inline(always)]
    fn address(&mut self, slot: u8) -> *mut T {
        debug_assert!(usize::from(slot) <= self.last);
        self.room.as_mut_ptr().cast::<T>().wrapping_add(usize::from(slot) & self.last)
    }
}

impl<R: Copy> HeldWorlds<'_, [R; 3]> {
    /// [`put`](Self::put) for a world whose every `row` comes from that of a parent: the one in a slot,
    /// which may be the same, or else the `root`. Each is stored before the next is begun.
    #[inline(always)]
    pub(super) fn put_child(
        &mut self,
        slot: u8,
        parent: Result<u8, &[R; 3]>,
        row: impl Fn(R) -> R,
    ) -> &[R; 3] {
        let (first, last) = (self.room.as_mut_ptr().cast::<[R; 3]>(), self.last);
        let address = inlined!(|slot: u8| first.wrapping_add(usize::from(slot) & last));
        let from =
            parent.map_or_else(|root| root as *const [R; 3], |slot| address(slot).cast_const());
        // SAFETY: those are filled slots, or the root.
        unsafe {
            let (from, to) = (from.cast::<R>(), address(slot).cast::<R>());
            unroll!(i in 0..3 => to.add(i).write(row(from.add(i).read())));
            &*opaque_address(to.cast()).cast()
        }
    }
}
