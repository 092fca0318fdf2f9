//! Moving a run between any layout and packed elements on the stack. This is compiled once for each
//! ISA and element size, so an operation needs only a packed loop to work on every layout.

use core::mem::MaybeUninit;

use wide::f32x4;

use super::quad::{read, write};
use super::run::{RUN, Run};
use super::{Cpu, Lanes};
use crate::buffer::view::Layout;
use crate::buffer::{Source, WriteOnly};

/// Room for one run.
#[repr(align(64))]
pub(super) struct Stage<const N: usize>(MaybeUninit<[[f32; N]; RUN]>);

impl<const N: usize> Stage<N> {
    #[inline(always)]
    pub(super) const fn new() -> Self {
        Self(MaybeUninit::uninit())
    }

    #[inline(always)]
    pub(super) fn as_mut_ptr(&mut self) -> *mut f32 {
        self.0.as_mut_ptr().cast()
    }

    /// Packs a run of `source` here. The last element is repeated to the end of its block, so that
    /// spare lanes can change neither a minimum nor an AND.
    #[inline(never)]
    pub(super) fn gather<L: Lanes>(&mut self, cpu: Cpu<L>, source: &Source<'_, N>, run: Run) {
        let (start, to) = (run.range().start, self.as_mut_ptr());
        let done = match source.view().layout {
            Layout::Planar(planes) if run.range().end <= source.len() => enter!(cpu, {
                for index in run.whole_blocks::<L>() {
                    // SAFETY: the block lies within every plane, and a run fits here.
                    unsafe {
                        let components: [L; N] =
                            each!(|c| L::load(cpu, planes[c].add(start + index), L::WIDTH));
                        L::store_packed(components, to.add(index * N), L::WIDTH);
                    }
                }
                run.len() / L::WIDTH * L::WIDTH
            }),
            _ => 0,
        };
        self.gather_one_by_one(source, run, done, L::WIDTH);
    }

    #[inline(never)]
    fn gather_one_by_one(
        &mut self,
        source: &Source<'_, N>,
        run: Run,
        mut done: usize,
        width: usize,
    ) {
        assert!(run.range().end <= source.len() && RUN.is_multiple_of(width));
        let (start, last, to) = (run.range().start, run.len() - 1, self.as_mut_ptr());
        // SAFETY: the run lies within the source, and it fits here even when it is rounded up to
        // whole blocks. Four floats are copied for an xyz only when another element follows on both
        // sides, and a source may read what lies between its elements.
        unsafe {
            if let Some((first, stride)) = source.view().linear() {
                for index in done..last {
                    let (from, to) = (first.byte_add((start + index) * stride), to.add(index * N));
                    if N == 3 {
                        write(to, read::<f32x4>(from))
                    } else {
                        write(to, read::<[f32; N]>(from))
                    }
                }
                done = last;
            }
            let end = run.len().next_multiple_of(width);
            if done < end {
                let element = source.reader();
                (done..end)
                    .for_each(|index| write(to.add(index * N), element(start + index.min(last))));
            }
        }
    }

    /// Writes a run from here to `target`.
    ///
    /// # Safety
    ///
    /// All its elements must have been written here. If `target` is packed and streaming, a fence
    /// must follow before anything else touches it.
    #[inline(never)]
    pub(super) unsafe fn scatter<L: Lanes>(
        &mut self,
        cpu: Cpu<L>,
        target: &mut WriteOnly<'_, N>,
        run: Run,
    ) {
        assert!(run.range().end <= target.len());
        let (start, from, mut done) =
            (run.range().start, self.as_mut_ptr(), run.len() / L::WIDTH * L::WIDTH);

        // SAFETY: the run lies within the target, and only its elements are written. The streaming
        // stores are aligned, and the caller fences them.
        unsafe {
            match target.view().layout {
                Layout::Packed(first)
                    if target.streaming
                        && first.add(start * N).addr().is_multiple_of(size_of::<L>()) =>
                {
                    let to = first.add(start * N);
                    enter!(cpu, {
                        for register in 0..done * N / L::WIDTH {
                            L::load(cpu, from.add(register * L::WIDTH), L::WIDTH)
                                .stream(to.add(register * L::WIDTH));
                        }
                    })
                }
                Layout::Planar(planes) => enter!(cpu, {
                    for index in run.whole_blocks::<L>() {
                        let components: [L; N] = L::load_packed(cpu, from.add(index * N), L::WIDTH);
                        let _: [(); N] =
                            each!(|c| components[c].store(planes[c].add(start + index), L::WIDTH));
                    }
                }),
                _ => done = 0,
            }
            self.scatter_one_by_one(target, run, done);
        }
    }

    /// # Safety
    ///
    /// The run must lie within the target, and all its elements must have been written here.
    #[inline(never)]
    unsafe fn scatter_one_by_one(&mut self, target: &mut WriteOnly<'_, N>, run: Run, done: usize) {
        let (start, from) = (run.range().start, self.as_mut_ptr());
        // SAFETY: the caller promises the element.
        let element = |index: usize| unsafe { read::<[f32; N]>(from.add(index * N)) };
        match (target.view().layout, target.view().linear()) {
            (Layout::Packed(_) | Layout::Strided(..), Some((first, stride))) => {
                for index in done..run.len() {
                    // SAFETY: the caller promises that the element exists.
                    unsafe { write(first.byte_add((start + index) * stride), element(index)) };
                }
            }
            _ if done < run.len() => {
                let mut write = target.writer();
                (done..run.len()).for_each(|index| write(start + index, element(index)));
            }
            _ => {}
        }
    }
}
