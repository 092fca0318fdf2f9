//! From local to world matrices, which reads back what it has written.

use super::products::{MatrixPass, enter, product, try_known};
use crate::simd::access::{AnyLayout, Input, LeftFactor, Load, Output};
use crate::simd::drive::sweep;
use crate::simd::isa::{BASELINE, Cpu, Lanes};
use crate::simd::math::Columns;
use crate::view::{Filling, InMemory};
use crate::{MatrixLayout, NO_PARENT};

pub(crate) fn hierarchy<L: Lanes>(
    cpu: Cpu<L>,
    parents: &[u32],
    locals: InMemory<'_>,
    worlds: &mut Filling<'_>,
) {
    // On Zen 5, a child waits far longer for a parent that was stored as one unaligned register.
    let cpu = cpu.at_most_8().shared_with_avx();
    let (done, len) = (worlds.done(), parents.len().min(locals.len()));
    let parents = Parents { parents, worlds: AnyLayout::of(&done), done: done.len() };
    // SAFETY: with a step of one, the loop stores each world before it loads the next parent,
    // and it stores them all.
    let (parents, output) =
        unsafe { (Input::new(parents, len), Output::matrices(worlds.advance(len))) };
    enter(cpu, [Input::matrices(locals).word_by_word()], output, each_node(cpu, parents));
}

/// The same on the baseline's lanes, if the layouts are known ones.
#[inline(always)]
pub(super) fn try_in_caller<'a>(
    parents: &'a [u32],
    locals: Input<'a, AnyLayout>,
    worlds: Output<'a, AnyLayout>,
) -> Option<()> {
    let accessor = Parents { parents, worlds: worlds.accessor(), done: 0 };
    // SAFETY: with a step of one, the loop stores each world before it loads the next parent.
    try_known([locals], worlds, each_node(BASELINE, unsafe { Input::new(accessor, parents.len()) }))
}

#[inline(always)]
fn each_node<'a, L: Lanes>(
    cpu: Cpu<L>,
    parents: Input<'a, Parents<'a>>,
) -> impl Fn(MatrixPass<'a, 1>) + Copy {
    inlined!(|([locals], output): MatrixPass<'a, 1>| {
        let formula = inlined!(|(parent, local)| world(parent, local, locals.accessor().layout));
        // A root is its own world, bottom row and all.
        let locals = locals.factors::<false>(output.accessor().layout.has_bottom_row());
        sweep(cpu, parents.like(output).and(locals), output.whole(), formula);
    })
}

/// The world matrix of a node, from its parent's.
#[inline(always)]
fn world<L: Lanes>(parent: Option<[L; 4]>, local: [L; 4], layout: MatrixLayout) -> [L; 4] {
    match parent {
        Some(parent) => product(Columns::of(parent), local, layout),
        None => local,
    }
}

/// A block is the world matrix of one node's parent as a [`LeftFactor`], or `None` for a root.
#[derive(Clone, Copy)]
struct Parents<'a> {
    parents: &'a [u32],
    /// All the worlds, of which `done` come before the first of these nodes.
    worlds: AnyLayout,
    done: usize,
}

impl<'a> Input<'a, Parents<'a>> {
    /// The same, with the layout of the `worlds` as a constant if it is one there.
    #[inline(always)]
    fn like(self, worlds: Output<'a, AnyLayout>) -> Self {
        let (Parents { worlds: all, .. }, layout) = (self.accessor(), worlds.accessor().layout);
        assert!(all.layout == layout);
        // SAFETY: that is another way to reach the same elements.
        unsafe { self.with(Parents { worlds: AnyLayout { layout, ..all }, ..self.accessor() }) }
    }
}

impl<L: Lanes> Load<L> for Parents<'_> {
    type Block = Option<[L; 4]>;
    const STEP: usize = 1;
    const AHEAD: bool = false;

    #[inline(always)]
    unsafe fn load(self, cpu: Cpu<L>, at: usize) -> Self::Block {
        // SAFETY: the caller promises the node, and so all that come before it.
        unsafe {
            let parent = *self.parents.get_unchecked(at);
            if parent == NO_PARENT || parent as usize >= self.done + at {
                return None;
            }
            // The padding of a world was written, and reaches only the padding of the next.
            let is_padded = self.worlds.layout == MatrixLayout::AffineColumnsPadded;
            let layout = if is_padded { MatrixLayout::Columns } else { self.worlds.layout };
            Some(
                LeftFactor {
                    matrices: AnyLayout { layout, ..self.worlds },
                    needs_bottom_row: true,
                }
                .load(cpu, parent as usize),
            )
        }
    }
}
