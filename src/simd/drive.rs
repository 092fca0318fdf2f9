//! The one loop: from an input, through a formula, to an output.

use core::ops::Range;

use super::access::{AsPacked, Input, Load, Output, StageIn, StageOut, Store, same};
use super::isa::memory::opaque_index;
use super::isa::{Cpu, Lanes, MAX_WIDTH};
use super::rare::cold;
use crate::merge::Merge;
use crate::run::apart;

/// What becomes of a block. Most are closures, which hold what all blocks share in registers.
///
/// Blocks can overlap, so an element may come twice, and the summary must not change for that.
pub(crate) trait Formula<Input> {
    type Output;
    type Summary: Merge;
    /// Whether it has no registers to spare. The next block is then loaded after it, and not before.
    const IS_CROWDED: bool = false;
    /// Whether its results are long in coming. Each is then stored only after the next has been started, so
    /// that its shuffles do not fill the CPU's queues while they wait.
    const IS_SLOW: bool = false;
    /// Whether it is so short that the loop itself would show. A turn then takes two blocks.
    const IS_TINY: bool = false;

    fn apply(&mut self, input: Input) -> Self::Output;
    fn summary(self) -> Self::Summary;
}

impl<I, O, F: Fn(I) -> O> Formula<I> for F {
    type Output = O;
    type Summary = ();

    #[inline(always)]
    fn apply(&mut self, input: I) -> O {
        self(input)
    }

    #[inline(always)]
    fn summary(self) {}
}

/// Defines a wrapper that sets one of a closure's constants.
macro_rules! marked {
    ($(#[$doc:meta])* $name:ident, $constant:ident) => {
        $(#[$doc])*
        pub(crate) struct $name<F>(pub(crate) F);

        impl<I, O, F: Fn(I) -> O> Formula<I> for $name<F> {
            type Output = O;
            type Summary = ();
            const $constant: bool = true;

            #[inline(always)]
            fn apply(&mut self, input: I) -> O {
                self.0(input)
            }

            #[inline(always)]
            fn summary(self) {}
        }
    };
}

marked! {
    /// A closure that [is crowded](Formula::IS_CROWDED).
    Crowded, IS_CROWDED
}

marked! {
    /// A closure that [is slow](Formula::IS_SLOW), as one that ends in a division.
    Slow, IS_SLOW
}

marked! {
    /// A closure that [is tiny](Formula::IS_TINY).
    Tiny, IS_TINY
}

/// An access that straddles two cache lines costs two, but a batch of fewer elements than this gains
/// too little from the extra block that aligns the rest. A stage costs eight times as much.
const ALIGNED_FROM: usize = 448;

/// How many elements ahead a loop [asks](Load::prefetch) for memory. An input that is loaded ahead is
/// not asked for.
const PREFETCHED: usize = 16;

/// Runs the formula that `prepare` makes on every element, and returns its summary.
///
/// What [`sweep`] cannot take goes through the same code, by way of a stage.
#[inline(always)]
pub(crate) fn drive<L: Lanes, I, O, F>(
    cpu: Cpu<L>,
    input: Input<'_, I>,
    output: Output<'_, O>,
    prepare: impl Fn(Cpu<L>) -> F + Copy,
) -> F::Summary
where
    I: Load<L> + StageIn,
    O: Store<L> + StageOut,
    F: Formula<I::Block, Output = O::Block>,
{
    const { assert!(I::STEP <= MAX_WIDTH) };
    let (len, input, output) = (input.len().min(output.len()), input.accessor(), output.accessor());
    let run = inlined!(|(input, output, start, end)| {
        // SAFETY: it is given only a whole stage, or part of both sides, in whole blocks unless those
        // may overlap.
        cpu.enter(inlined!(|| unsafe { blocks(cpu, input, output, start..end, prepare(cpu)) }))
    });
    // SAFETY: an edge is part of both sides, and less than a block.
    let staged = move |edge: Range<usize>| unsafe {
        took!("a stage");
        input.stage_in(edge.clone(), |input| {
            output.stage_out(edge, |output| run((input, output, 0, I::STEP)))
        })
    };
    let head = if I::AHEAD || len < 8 * ALIGNED_FROM { 0 } else { output.head() };
    let tail = if I::AHEAD && len >= I::STEP { 0 } else { (len - head) % I::STEP };
    let mut summary = run((input, output, head, len - tail));
    // This keeps the stages off the stack of a call that does not need them.
    if head > 0 {
        summary = summary.merge(apart(move || staged(0..head)));
    }
    if tail > 0 {
        // A last block that ends with the batch is far sooner done, but in place its input is gone.
        summary = summary.merge(apart(move || match len.checked_sub(I::STEP) {
            Some(last) if !I::AHEAD && !output.may_overlap(input, &(last..len)) => {
                took!("an overlapping tail");
                run((input, output, last, len))
            }
            _ => staged(len - tail..len),
        }));
    }
    summary
}

/// [`drive`], with a second copy of the loop for when everything is packed. That pays for a formula
/// of a few dozen instructions.
#[inline(always)]
pub(crate) fn drive_packed_apart<L: Lanes, I, O, F>(
    cpu: Cpu<L>,
    input: Input<'_, I>,
    output: Output<'_, O>,
    prepare: impl Fn(Cpu<L>) -> F + Copy,
) -> F::Summary
where
    I: Load<L> + StageIn + AsPacked<Packed: Load<L, Block = I::Block>>,
    O: Store<L> + StageOut + AsPacked<Packed: Store<L, Block = O::Block>>,
    F: Formula<I::Block, Output = O::Block>,
{
    match (input.packed(), output.packed()) {
        (Some(input), Some(output)) if input.len() >= I::STEP => {
            cpu.enter(inlined!(|| sweep(cpu, input, output, prepare(cpu))))
        }
        _ => drive(cpu, input, output, prepare),
    }
}

/// [`drive`] without a stage, for a step of one or for at least one block that is loaded ahead. It
/// belongs inside [`Cpu::enter`].
#[inline(always)]
pub(crate) fn sweep<L: Lanes, I, O, F>(
    cpu: Cpu<L>,
    input: Input<'_, I>,
    output: Output<'_, O>,
    formula: F,
) -> F::Summary
where
    I: Load<L>,
    O: Store<L>,
    F: Formula<I::Block, Output = O::Block>,
{
    const { assert!(I::AHEAD || I::STEP == 1) };
    let len = input.len().min(output.len());
    debug_assert!(len == 0 || len >= I::STEP);
    // SAFETY: both sides have that many elements.
    unsafe { blocks(cpu, input.accessor(), output.accessor(), 0..len, formula) }
}

/// [`sweep`] for a formula so long that a CPU cannot look past it to the next block. A turn does what comes `before`
/// it for the next block of the `early` input, and what comes `after` it for the previous result.
///
/// The last block ends with the batch, so the output must not be in place. It belongs inside [`Cpu::enter`].
#[inline(always)]
pub(crate) fn staggered<L: Lanes, I, E, O, F>(
    cpu: Cpu<L>,
    (input, early): (Input<'_, I>, Input<'_, E>),
    output: Output<'_, O>,
    before: impl Fn(E::Block) -> E::Block,
    mut formula: F,
    after: impl Fn(O::Block) -> O::Block,
) -> F::Summary
where
    I: Load<L>,
    E: Load<L>,
    O: Store<L>,
    F: Formula<(I::Block, E::Block), Output = O::Block>,
{
    let step = const { same(same(I::STEP, E::STEP), O::STEP) };
    let last = input.and(early).len().min(output.len()).checked_sub(step).expect("a block");
    let (input, early, output) = (input.accessor(), early.accessor(), output.accessor());
    took!(core::any::type_name::<(I, E)>());
    // SAFETY: no block starts after `last`, so each lies within all sides.
    unsafe {
        let formula = &mut formula;
        let start = inlined!(|at| before(early.load(cpu, at)));
        let mut apply = inlined!(|(at, started)| formula.apply((input.load(cpu, at), started)));
        let (mut at, mut result, mut started) = (0, apply((0, start(0))), start(step.min(last)));
        while at + 2 * step <= last {
            let next = (start(at + 2 * step), apply((at + step, started)));
            output.store(at, after(result));
            (at, (started, result)) = (at + step, next);
        }
        output.store(at, after(result));
        while at < last {
            at = last.min(at + step);
            output.store(at, after(apply((at, start(at)))));
        }
    }
    output.finish();
    formula.summary()
}

/// Takes the whole blocks among `elements`, and leaves the rest to the caller. It belongs inside
/// [`Cpu::enter`].
#[inline(always)]
pub(crate) fn whole_blocks<L: Lanes, I, O>(
    cpu: Cpu<L>,
    input: Input<'_, I>,
    output: Output<'_, O>,
    elements: Range<usize>,
    formula: impl Fn(I::Block) -> O::Block,
) where
    I: Load<L>,
    O: Store<L>,
{
    const { assert!(!I::AHEAD) };
    let end = elements.end.min(input.len()).min(output.len());
    // SAFETY: both sides have that many elements.
    unsafe {
        blocks(cpu, input.accessor(), output.accessor(), elements.start.min(end)..end, formula)
    }
}

/// The same from the start, as far as the first block that `formula` refuses. If blocks `may_overlap`,
/// the last ends with the batch. Returns how many elements are done.
#[inline(always)]
pub(crate) fn blocks_while<L: Lanes, I, O>(
    cpu: Cpu<L>,
    input: Input<'_, I>,
    output: Output<'_, O>,
    may_overlap: bool,
    formula: impl Fn(I::Block) -> Option<O::Block>,
) -> usize
where
    I: Load<L>,
    O: Store<L>,
{
    let len = input.len().min(output.len());
    let Some(last) = len.checked_sub(const { same(I::STEP, O::STEP) }) else { return 0 };
    took!(core::any::type_name::<I>());
    let (end, mut done) = (if may_overlap { len } else { last + 1 }, 0);
    while done < end {
        let at = done.min(last);
        // SAFETY: no block starts after `last`.
        unsafe {
            let Some(block) = formula(input.accessor().load(cpu, at)) else { break };
            output.accessor().store(at, block);
        }
        done += I::STEP;
    }
    output.accessor().finish();
    done.min(len)
}

/// Stretches of elements that follow each other, each with a formula of its own. The first block of
/// each is loaded ahead, by the one before. It belongs inside [`Cpu::enter`].
///
/// A last block runs over into the next stretch, so the output must not be in place.
pub(crate) struct Chain<'a, L: Lanes, I: Load<L>, O> {
    cpu: Cpu<L>,
    input: Input<'a, I>,
    output: Output<'a, O>,
    /// Where the last block of both sides starts.
    last: usize,
    at: usize,
    /// The block at `at`, or else the last.
    block: I::Block,
}

impl<'a, L: Lanes, I: Load<L>, O: Store<L>> Chain<'a, L, I, O> {
    /// `None` if there is less than a block.
    #[inline(always)]
    pub(crate) fn new(cpu: Cpu<L>, input: Input<'a, I>, output: Output<'a, O>) -> Option<Self> {
        let last = input.len().min(output.len()).checked_sub(const { same(I::STEP, O::STEP) })?;
        // SAFETY: there is a block.
        let block = unsafe { input.accessor().load(cpu, 0) };
        Some(Self { cpu, input, output, last, at: 0, block })
    }

    #[inline(always)]
    pub(crate) fn at(&self) -> usize {
        self.at
    }

    /// Whether a block follows the next `len` elements, as [`take`](Self::take) needs.
    #[inline(always)]
    pub(crate) fn has_room(&self, len: usize) -> bool {
        self.at + len <= self.last
    }

    #[inline(always)]
    pub(crate) fn take(&mut self, len: usize, formula: impl Fn(I::Block) -> O::Block) {
        assert!(self.has_room(len));
        let end = self.at + len;
        while self.at < end {
            let next = end.min(self.at + I::STEP);
            // SAFETY: neither block starts after `last`.
            unsafe {
                let ahead = self.input.accessor().load(self.cpu, next);
                self.output.accessor().store(self.at, formula(self.block));
                (self.at, self.block) = (next, ahead);
            }
        }
    }

    /// Passes over elements that the caller has written.
    #[inline(always)]
    pub(crate) fn skip(&mut self, len: usize) {
        self.at += len;
        // SAFETY: it does not start after `last`.
        self.block = unsafe { self.input.accessor().load(self.cpu, self.at.min(self.last)) };
    }
}

/// Takes `elements` through the formula, unless they are less than a block.
///
/// Where blocks are loaded ahead, which hides the latency of their shuffles, the edges need no code
/// of their own. The second block starts where stores are aligned, or loads if there are far more of
/// those, and the last ends with the batch, so each may overlap the one before. That is right even in
/// place, as it is loaded before that one is stored: what both hold is written twice, alike.
///
/// # Safety
///
/// The elements must be those of an [`Input`] and an [`Output`].
#[inline(always)]
unsafe fn blocks<L: Lanes, I, O, F>(
    cpu: Cpu<L>,
    input: I,
    output: O,
    Range { start, end }: Range<usize>,
    mut formula: F,
) -> F::Summary
where
    I: Load<L>,
    O: Store<L>,
    F: Formula<I::Block, Output = O::Block>,
{
    if end - start < const { same(I::STEP, O::STEP) } {
        return F::Summary::NOTHING;
    }
    took!(core::any::type_name::<I>());
    let last = end - I::STEP;
    let mut pending = None;
    // SAFETY: no block starts after `last`, so each lies within both sides.
    unsafe {
        let waiting = &mut pending;
        let mut store = inlined!(|(at, result)| {
            if const { !F::IS_SLOW } {
                output.store(at, result);
            } else if let Some((at, result)) = waiting.replace((at, result)) {
                output.store(at, result);
            }
        });
        if const { I::AHEAD && cfg!(backend_simd128) } {
            // An engine would spill a block that is loaded ahead, so only the last is.
            let (tail, mut at) = (input.load(cpu, last), 0);
            while at < last {
                store((at, formula.apply(input.load(cpu, at))));
                at += I::STEP;
            }
            store((last, formula.apply(tail)));
        } else if const { I::AHEAD } {
            let mut head = 0;
            if last >= ALIGNED_FROM {
                // Otherwise a short batch would work it out too.
                cold();
                let mostly_loads = const { size_of::<I::Block>() > 2 * size_of::<O::Block>() };
                head = input.head().filter(|_| mostly_loads).unwrap_or(output.head());
            }
            let (mut at, mut advance) = (0, if head > 0 { head } else { I::STEP.min(last) });
            let mut block = input.load(cpu, at);
            loop {
                // The inner loop repeats whole steps, and takes any other once. The last block
                // advances by nothing.
                let until = opaque_index(if advance == I::STEP { last + 1 - I::STEP } else { 0 });
                loop {
                    let (result, next) = if const { F::IS_CROWDED } {
                        (formula.apply(block), input.load(cpu, at + advance))
                    } else {
                        let next = input.load(cpu, at + advance);
                        (formula.apply(block), next)
                    };
                    output.prefetch(at + PREFETCHED);
                    store((at, result));
                    (at, block) = (at + advance, next);
                    if at >= until {
                        break;
                    }
                }
                if advance == 0 {
                    break;
                }
                advance = I::STEP.min(last - at);
            }
        } else {
            let (mut at, formula) = (start, &mut formula);
            let mut take = inlined!(|at: usize| {
                input.prefetch(at + PREFETCHED);
                output.prefetch(at + PREFETCHED);
                store((at, formula.apply(input.load(cpu, at))));
                at + I::STEP
            });
            while const { F::IS_TINY } && at + I::STEP <= last {
                at = take(at);
                at = take(at);
            }
            while at <= last {
                at = take(at);
            }
        }
        if const { F::IS_SLOW }
            && let Some((at, result)) = pending
        {
            output.store(at, result);
        }
    }
    output.finish();
    formula.summary()
}

/// Evaluates an expression of some sides, with a second copy of it for when all of them are packed.
macro_rules! packed_apart {
    (|$($side:ident),+| $body:expr) => {
        if let ($(Some($side),)+) = ($($side.packed(),)+) { $body } else { $body }
    };
}
pub(crate) use packed_apart;
