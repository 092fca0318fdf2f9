//! The loops that run a formula over a [`Pass`].

use super::block::Block;
use super::shuffle::spread;
use super::splat::{Columns, Entries};
use super::store::{Writer, head};
use super::{Cpu, Lanes, resize};
use crate::Mat4;
use crate::buffer::Pass;
use crate::buffer::view::Layout;

/// Runs `formula` over any pairing of layouts, from inside [`Cpu::enter`].
#[inline(always)]
pub(super) fn map_blocks<L: Lanes, const I: usize, const O: usize>(
    cpu: Cpu<L>,
    pass: &mut Pass<'_, I, O>,
    mut formula: impl FnMut(Block, [L; I]) -> [L; O],
) {
    let source = pass.source;
    let mut writer = Writer::new(cpu, &mut pass.target);
    for block in writer.blocks() {
        writer.store(block, formula(block, cpu.load(&source, block)));
    }
}

/// Runs a formula of one matrix, with a leaner loop for packed input and output.
#[inline(always)]
pub(super) fn map<L: Lanes, const I: usize, const O: usize>(
    cpu: Cpu<L>,
    matrix: &Mat4,
    pass: &mut Pass<'_, I, O>,
    formula: impl Fn(&Entries<L>, [L; I]) -> [L; O],
) {
    let Some(packed) = Packed::of(pass) else { return map_any(cpu, matrix, pass, formula) };
    enter!(cpu, {
        let matrix = Entries::splat(cpu, matrix);
        packed.for_each_block::<L>(
            #[inline(always)]
            |from, to, count| {
                // SAFETY: `for_each_block` gives `count` elements on each side.
                unsafe {
                    L::store_packed(formula(&matrix, L::load_packed(cpu, from, count)), to, count)
                }
            },
        );
    });
}

/// [`map`] for a formula with xyzw output, which `by_columns` computes too.
#[inline(always)]
pub(super) fn map_to_xyzw<L: Lanes, const I: usize>(
    cpu: Cpu<L>,
    matrix: &Mat4,
    pass: &mut Pass<'_, I, 4>,
    formula: impl Fn(&Entries<L>, [L; I]) -> [L; 4],
    by_columns: impl Fn(&Columns<L>, [L; I]) -> L,
) {
    const { assert!(I == 3 || I == 4) };
    let Some(packed) = Packed::of(pass) else { return map_any(cpu, matrix, pass, formula) };
    enter!(cpu, {
        let matrix = Columns::splat(cpu, matrix);
        packed.for_each_block::<L>(
            #[inline(always)]
            |from, to, count| {
                let mut done = 0;
                while done < count {
                    let now = L::QUADS.min(count - done);
                    // SAFETY: these are `now` of the `count` elements that `for_each_block` gives.
                    unsafe {
                        let from = from.add(done * I);
                        let vertices = if I == 3 {
                            resize(L::load_spread(cpu, from, now))
                        } else {
                            resize(spread(L::load(cpu, from, 4 * now)))
                        };
                        by_columns(&matrix, vertices).store(to.add(done * 4), 4 * now);
                    }
                    done += L::QUADS;
                }
            },
        );
    });
}

#[inline(always)]
fn map_any<L: Lanes, const I: usize, const O: usize>(
    cpu: Cpu<L>,
    matrix: &Mat4,
    pass: &mut Pass<'_, I, O>,
    formula: impl Fn(&Entries<L>, [L; I]) -> [L; O],
) {
    enter!(cpu, {
        let matrix = Entries::splat(cpu, matrix);
        map_blocks(cpu, pass, inlined!(|_, vertices| formula(&matrix, vertices)));
    });
}

/// A pass that is packed on both sides and does not stream.
struct Packed<'a, 'b, const I: usize, const O: usize>(&'a mut Pass<'b, I, O>);

impl<'a, 'b, const I: usize, const O: usize> Packed<'a, 'b, I, O> {
    #[inline(always)]
    fn of(pass: &'a mut Pass<'b, I, O>) -> Option<Self> {
        let layouts = (pass.source.view().layout, pass.target.view().layout);
        (matches!(layouts, (Layout::Packed(_), Layout::Packed(_))) && !pass.target.streaming)
            .then_some(Self(pass))
    }

    /// Calls `step` with the input, output and length of each block. It is compiled twice: for whole
    /// blocks, where the length is a constant, and for the two edges.
    #[inline(always)]
    fn for_each_block<L: Lanes>(self, step: impl Fn(*const f32, *mut f32, usize)) {
        let (source, target) = (self.0.source.view(), self.0.target.view());
        let (Layout::Packed(mut from), Layout::Packed(mut to)) = (source.layout, target.layout)
        else {
            return;
        };
        let mut left = target.len;
        let mut edge = head::<L>(to, O, left);
        loop {
            if edge == 0 {
                while left >= L::WIDTH {
                    step(from, to, L::WIDTH);
                    (from, to) = (from.wrapping_add(I * L::WIDTH), to.wrapping_add(O * L::WIDTH));
                    left -= L::WIDTH;
                }
                if left == 0 {
                    return;
                }
                edge = left;
            }
            step(from, to, edge % L::WIDTH);
            if edge == left {
                return;
            }
            (from, to) = (from.wrapping_add(I * edge), to.wrapping_add(O * edge));
            (left, edge) = (left - edge, 0);
        }
    }
}
