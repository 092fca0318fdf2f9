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
        assert!(run.range().end <= source.len());
        let (view, start, to) = (*source.view(), run.range().start, self.as_mut_ptr());
        // SAFETY: the run lies within the source, and it fits here even when it is rounded up to
        // whole blocks. Four floats are copied for an xyz only when another element follows on both
        // sides, and a source may read what lies between its elements.
        unsafe {
            let done = match view.linear() {
                Some((first, stride)) => {
                    let (from, ahead) = (first.byte_add(start * stride), run.len() - 1);
                    for index in 0..ahead {
                        let (from, to) = (from.byte_add(index * stride), to.add(index * N));
                        if N == 3 {
                            write(to, read::<f32x4>(from))
                        } else {
                            write(to, read::<[f32; N]>(from))
                        }
                    }
                    ahead
                }
                None => enter!(cpu, {
                    let (planes, whole): ([_; N], _) =
                        (each!(|c| view.address(start, c)), run.len() / L::WIDTH * L::WIDTH);
                    for index in (0..whole).step_by(L::WIDTH) {
                        let components: [L; N] =
                            each!(|c| L::load(cpu, planes[c].add(index), L::WIDTH));
                        L::store_packed(components, to.add(index * N), L::WIDTH);
                    }
                    whole
                }),
            };
            for index in done..run.block_count::<L>() * L::WIDTH {
                write(to.add(index * N), source.at(start + index.min(run.len() - 1)));
            }
        }
    }

    /// Writes a run from here to `target`.
    ///
    /// # Safety
    ///
    /// All its elements must have been written here. If `target` is streaming, a fence must follow
    /// before anything else touches it.
    #[inline(never)]
    pub(super) unsafe fn scatter<L: Lanes>(
        &mut self,
        cpu: Cpu<L>,
        target: &mut WriteOnly<'_, N>,
        run: Run,
    ) {
        assert!(run.range().end <= target.len());
        let (view, start, from) = (*target.view(), run.range().start, self.as_mut_ptr());
        let (to, whole) = (view.address(start, 0), run.len() / L::WIDTH * L::WIDTH);
        // SAFETY: the run lies within the target, and only its elements are written. The streaming
        // stores are aligned, and the caller fences them.
        unsafe {
            let done = match view.layout {
                Layout::Packed(_)
                    if target.streaming && to.addr().is_multiple_of(size_of::<L>()) =>
                {
                    enter!(cpu, {
                        for float in (0..whole * N).step_by(L::WIDTH) {
                            L::load(cpu, from.add(float), L::WIDTH).stream(to.add(float));
                        }
                        whole
                    })
                }
                Layout::Planar(_) => enter!(cpu, {
                    let planes: [_; N] = each!(|c| view.address(start, c));
                    for index in (0..whole).step_by(L::WIDTH) {
                        let components: [L; N] = L::load_packed(cpu, from.add(index * N), L::WIDTH);
                        let _: [(); N] =
                            each!(|c| components[c].store(planes[c].add(index), L::WIDTH));
                    }
                    whole
                }),
                Layout::Strided(_, stride) => {
                    for index in 0..run.len() {
                        write(to.byte_add(index * stride), read::<[f32; N]>(from.add(index * N)));
                    }
                    run.len()
                }
                Layout::Packed(_) | Layout::Padded(_) => 0,
            };
            for index in done..run.len() {
                target.set(start + index, read(from.add(index * N)));
            }
        }
    }
}
