//! Accessors: one file for each way of storing numbers, and no arithmetic.
//!
//! An *accessor* is an address and a format. It moves a *block*, as many consecutive elements as
//! its `STEP`, between memory and registers. An [`Input`] or [`Output`] is an accessor that is known
//! to reach borrowed elements, which is what makes the loop safe to call.

mod codes;
mod matrices;
mod objects;
mod one_matrix;
mod packed;
pub(crate) mod quads;
mod records;
mod strided;
mod vertices;

use core::marker::PhantomData;
use core::mem::MaybeUninit;
use core::ops::Range;

use super::isa::{Cpu, Lanes, MAX_WIDTH};
pub(crate) use objects::{ColumnQuads, XyzQuads};
pub(crate) use one_matrix::{AnyLayout, LeftFactor, WholeMatrix};
pub(crate) use packed::{InQuads, Packed};
pub(crate) use records::{Records, records};
pub(crate) use strided::{Single, Strided, gather, scatter};
pub(crate) use vertices::{Vertices, pass};

pub(crate) trait Load<L: Lanes>: Copy {
    type Block: Copy;
    const STEP: usize = L::WIDTH;
    /// Whether the next block is loaded before this one is stored. Only a small one has room.
    const AHEAD: bool = true;
    /// Whether each element is loaded by itself, which takes more registers.
    const GATHERS: bool = false;

    /// # Safety
    ///
    /// The `STEP` elements from `at` on must be among those of this accessor's [`Input`].
    unsafe fn load(self, cpu: Cpu<L>, at: usize) -> Self::Block;

    /// How many elements, fewer than `STEP`, come before the first whose loads are aligned, if it knows.
    #[inline(always)]
    fn head(self) -> Option<usize> {
        None
    }

    /// Asks for the memory of a block, which need not exist, if that pays.
    #[inline(always)]
    fn prefetch(self, _at: usize) {}
}

pub(crate) trait Store<L: Lanes>: Copy {
    type Block;
    const STEP: usize = L::WIDTH;

    /// # Safety
    ///
    /// The `STEP` elements from `at` on must be among those of this accessor's [`Output`], and
    /// `finish` must be called before anything but `store` touches them.
    unsafe fn store(self, at: usize, block: Self::Block);

    /// How many elements, fewer than `STEP`, come before the first whose stores are aligned.
    #[inline(always)]
    fn head(self) -> usize {
        0
    }

    /// As [`Load::prefetch`].
    #[inline(always)]
    fn prefetch(self, _at: usize) {}

    #[inline(always)]
    fn finish(self) {}
}

/// A block on the stack, for elements that cannot be loaded or stored where they lie.
pub(crate) type Stage<T> = MaybeUninit<[T; MAX_WIDTH]>;

/// An accessor that knows where its elements lie.
pub(crate) trait Reach: Copy {
    /// Whether `test` holds for any of the ranges of addresses that together cover some `elements`.
    fn any_span(self, elements: &Range<usize>, test: impl Fn(Range<usize>) -> bool + Copy) -> bool;

    /// False only if those `elements` of the two share no memory.
    fn may_overlap(self, other: impl Reach, elements: &Range<usize>) -> bool {
        self.any_span(elements, |own| {
            other.any_span(elements, |span| own.start < span.end && span.start < own.end)
        })
    }
}

/// The addresses from the first to the last of some `elements`, which take `size` bytes in each `stride`.
#[inline]
fn span<T>(first: *mut T, stride: usize, size: usize, elements: &Range<usize>) -> Range<usize> {
    first.addr() + elements.start * stride..first.addr() + (elements.end - 1) * stride + size
}

/// An accessor that can take fewer elements than a block through a [`Stage`].
pub(crate) trait StageIn: Reach {
    /// Hands `load` a stage with a copy of the elements of `edge`. The last is repeated to the
    /// end, so that spare lanes change neither a minimum nor an AND.
    ///
    /// # Safety
    ///
    /// There must be from 1 to `MAX_WIDTH` of them, all among those of an [`Input`].
    unsafe fn stage_in<R>(self, edge: Range<usize>, load: impl FnOnce(Self) -> R) -> R;
}

pub(crate) trait StageOut: Reach {
    /// Hands `store` a stage, and then copies the elements of `edge` from it.
    ///
    /// # Safety
    ///
    /// There must be from 1 to `MAX_WIDTH` of them, all among those of an [`Output`].
    unsafe fn stage_out<R>(self, edge: Range<usize>, store: impl FnOnce(Self) -> R) -> R;
}

/// An accessor that may stand for a packed one, which needs no branch on the layout.
pub(crate) trait AsPacked: Copy {
    type Packed;

    fn as_packed(self) -> Option<Self::Packed>;
}

/// An accessor with `len` elements that are readable, or else writable, for `'a`.
#[derive(Clone, Copy)]
pub(crate) struct Side<'a, A, const WRITABLE: bool> {
    accessor: A,
    len: usize,
    borrow: PhantomData<&'a ()>,
}

pub(crate) type Input<'a, A> = Side<'a, A, false>;
pub(crate) type Output<'a, A> = Side<'a, A, true>;

impl<'a, A: Copy, const WRITABLE: bool> Side<'a, A, WRITABLE> {
    /// # Safety
    ///
    /// The elements must be as the type describes. Where an input and an output of one batch share
    /// memory, each element may overlap only that of the same index.
    #[inline(always)]
    pub(crate) unsafe fn new(accessor: A, len: usize) -> Self {
        Self { accessor, len, borrow: PhantomData }
    }

    #[inline(always)]
    pub(crate) fn accessor(self) -> A {
        self.accessor
    }

    #[inline(always)]
    pub(crate) fn len(self) -> usize {
        self.len
    }

    /// The first `len` elements, if it has them.
    #[inline(always)]
    pub(crate) fn first(self, len: usize) -> Option<Self> {
        (len <= self.len).then_some(Self { len, ..self })
    }

    /// Both in step, as far as the shorter goes.
    #[inline(always)]
    pub(crate) fn and<B>(self, other: Side<'a, B, WRITABLE>) -> Side<'a, (A, B), WRITABLE> {
        let (accessor, len) = ((self.accessor, other.accessor), self.len.min(other.len));
        Side { accessor, len, borrow: PhantomData }
    }

    #[inline(always)]
    pub(crate) fn packed(self) -> Option<Side<'a, A::Packed, WRITABLE>>
    where
        A: AsPacked,
    {
        // SAFETY: that is another way to reach the same elements.
        Some(unsafe { self.with(self.accessor.as_packed()?) })
    }

    /// # Safety
    ///
    /// `accessor` must reach the same elements.
    #[inline(always)]
    pub(crate) unsafe fn with<B>(self, accessor: B) -> Side<'a, B, WRITABLE> {
        Side { accessor, len: self.len, borrow: PhantomData }
    }
}

impl<A: Copy> Input<'_, A> {
    /// The block that starts at an element. Panics unless it has all of it.
    #[inline(always)]
    pub(crate) fn block<L: Lanes>(self, cpu: Cpu<L>, at: usize) -> A::Block
    where
        A: Load<L>,
    {
        assert!(at < self.len && A::STEP <= self.len - at);
        // SAFETY: it has those elements.
        unsafe { self.accessor.load(cpu, at) }
    }
}

impl<A: Copy> Output<'_, A> {
    /// Stores the block that starts at an element. Panics unless it has all of it.
    #[inline(always)]
    pub(crate) fn put<L: Lanes>(self, at: usize, block: A::Block)
    where
        A: Store<L>,
    {
        assert!(at < self.len && A::STEP <= self.len - at);
        // SAFETY: it has those elements, and they are finished at once.
        unsafe { self.accessor.store(at, block) };
        self.accessor.finish();
    }
}

impl<L: Lanes, A: Load<L>, B: Load<L>> Load<L> for (A, B) {
    type Block = (A::Block, B::Block);
    const STEP: usize = same(A::STEP, B::STEP);
    const AHEAD: bool = A::AHEAD && B::AHEAD;

    #[inline(always)]
    unsafe fn load(self, cpu: Cpu<L>, at: usize) -> Self::Block {
        // SAFETY: the caller's promise holds for both.
        unsafe { (self.0.load(cpu, at), self.1.load(cpu, at)) }
    }

    #[inline(always)]
    fn prefetch(self, at: usize) {
        self.0.prefetch(at);
        self.1.prefetch(at);
    }
}

impl<L: Lanes, A: Store<L>, B: Store<L>> Store<L> for (A, B) {
    type Block = (A::Block, B::Block);
    const STEP: usize = same(A::STEP, B::STEP);

    #[inline(always)]
    unsafe fn store(self, at: usize, (a, b): Self::Block) {
        // SAFETY: the caller's promise holds for both.
        unsafe {
            self.0.store(at, a);
            self.1.store(at, b);
        }
    }

    #[inline(always)]
    fn head(self) -> usize {
        self.0.head()
    }

    #[inline(always)]
    fn finish(self) {
        self.0.finish();
        self.1.finish();
    }
}

impl<A: AsPacked, B: AsPacked> AsPacked for (A, B) {
    type Packed = (A::Packed, B::Packed);

    #[inline(always)]
    fn as_packed(self) -> Option<Self::Packed> {
        self.0.as_packed().zip(self.1.as_packed())
    }
}

impl<A: Reach, B: Reach> Reach for (A, B) {
    fn any_span(self, elements: &Range<usize>, test: impl Fn(Range<usize>) -> bool + Copy) -> bool {
        self.0.any_span(elements, test) || self.1.any_span(elements, test)
    }
}

impl<A: StageIn, B: StageIn> StageIn for (A, B) {
    unsafe fn stage_in<R>(self, edge: Range<usize>, load: impl FnOnce(Self) -> R) -> R {
        // SAFETY: the caller's promise holds for both.
        unsafe { self.0.stage_in(edge.clone(), |a| self.1.stage_in(edge, |b| load((a, b)))) }
    }
}

impl<A: StageOut, B: StageOut> StageOut for (A, B) {
    unsafe fn stage_out<R>(self, edge: Range<usize>, store: impl FnOnce(Self) -> R) -> R {
        // SAFETY: the caller's promise holds for both.
        unsafe { self.0.stage_out(edge.clone(), |a| self.1.stage_out(edge, |b| store((a, b)))) }
    }
}

/// The step of an output that stores nothing.
const ANY_STEP: usize = 0;

/// The step of accessors that move together.
pub(crate) const fn same(step: usize, other: usize) -> usize {
    assert!(step == other || other == ANY_STEP);
    step
}

/// Leaves the loading to a formula that would otherwise hold more than the registers can. A block is
/// a [`Deferred`].
#[derive(Clone, Copy)]
pub(crate) struct Lazy<A>(A);

/// A block that can be loaded when it is needed, and again. A formula must not keep it past its turn.
#[derive(Clone, Copy)]
pub(crate) struct Deferred<A, L> {
    pub(crate) accessor: A,
    pub(crate) cpu: Cpu<L>,
    pub(crate) at: usize,
}

impl<'a, A: Copy> Input<'a, A> {
    #[inline(always)]
    pub(crate) fn lazy(self) -> Input<'a, Lazy<A>> {
        // SAFETY: that is another way to reach the same elements.
        unsafe { self.with(Lazy(self.accessor)) }
    }
}

impl<L: Lanes, A: Copy> Load<L> for Lazy<A> {
    type Block = Deferred<A, L>;
    const AHEAD: bool = false;

    #[inline(always)]
    unsafe fn load(self, cpu: Cpu<L>, at: usize) -> Self::Block {
        Deferred { accessor: self.0, cpu, at }
    }
}

impl<L: Lanes, A: Load<L>> Deferred<A, L> {
    #[inline(always)]
    pub(crate) fn load(self) -> A::Block {
        // SAFETY: it was promised `WIDTH` elements, and no step is longer.
        unsafe { self.accessor.load(self.cpu, self.at) }
    }
}

impl<A: Reach> Reach for Lazy<A> {
    fn any_span(self, elements: &Range<usize>, test: impl Fn(Range<usize>) -> bool + Copy) -> bool {
        self.0.any_span(elements, test)
    }
}

impl<A: StageIn> StageIn for Lazy<A> {
    unsafe fn stage_in<R>(self, edge: Range<usize>, load: impl FnOnce(Self) -> R) -> R {
        // SAFETY: the caller's promise is the same.
        unsafe { self.0.stage_in(edge, |stage| load(Self(stage))) }
    }
}

/// The elements that indices pick, of an accessor with a step of one. Loading panics on an index past
/// the end.
#[derive(Clone, Copy)]
pub(crate) struct Picked<'a, A> {
    all: Input<'a, A>,
    indices: &'a [u32],
}

impl<'a, A: Copy> Input<'a, A> {
    #[inline(always)]
    pub(crate) fn picked(self, indices: &'a [u32]) -> Input<'a, Picked<'a, A>> {
        // SAFETY: the indices are readable, and each is checked as it is used.
        unsafe { Input::new(Picked { all: self, indices }, indices.len()) }
    }
}

impl<L: Lanes, A: Load<L>> Load<L> for Picked<'_, A> {
    type Block = A::Block;
    const STEP: usize = same(A::STEP, 1);
    const AHEAD: bool = false;

    #[inline(always)]
    unsafe fn load(self, cpu: Cpu<L>, at: usize) -> A::Block {
        // SAFETY: the caller promises the index.
        self.all.block(cpu, unsafe { *self.indices.get_unchecked(at) } as usize)
    }

    #[inline(always)]
    fn prefetch(self, at: usize) {
        if let Some(&index) = self.indices.get(at) {
            self.all.accessor.prefetch(index as usize);
        }
    }
}
