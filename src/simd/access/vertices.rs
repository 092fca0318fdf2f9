//! Vertices in whichever layout a view has. A block is a register for each component.
//!
//! Each block branches on the layout, which the CPU predicts, so that a formula is compiled once
//! and not for every pair of layouts.

use core::ops::Range;

use super::packed::{Planar, Streamed};
use super::{
    AsPacked, Input, Load, Output, Packed, Reach, Side, Single, StageIn, StageOut, Store, Strided,
    span,
};
use crate::simd::isa::memory::{fence, opaque_address, opaque_index};
use crate::simd::isa::{Cpu, Lanes, MAX_WIDTH};

use crate::unroll::resize;
use crate::view::{FloatPass, Layout, Pass, Readable, Writable};

#[derive(Clone, Copy)]
pub(crate) struct Vertices<const N: usize> {
    layout: Layout<N>,
    /// Whether a packed output bypasses the cache.
    streaming: bool,
    /// Whether the layout is fenced. As an arm of its own, that would cost each block a jump table.
    is_fenced: bool,
}

/// Both sides of a pass.
#[inline(always)]
pub(crate) fn pass<'a, const I: usize, const O: usize>(
    Pass { source, target }: &'a FloatPass<'_, I, O>,
) -> (Input<'a, Vertices<I>>, Output<'a, Vertices<O>>) {
    let (layout, len) = (target.layout(), target.len());
    let streaming = target.is_streaming()
        && matches!(layout, Layout::Packed(first, _) if Packed::<O>(first).is_alignable());
    // SAFETY: a target's elements are writable.
    (Input::vertices(source), unsafe {
        Output::new(Vertices { layout, streaming, is_fenced: false }, len)
    })
}

impl<'a, const N: usize> Input<'a, Vertices<N>> {
    #[inline(always)]
    pub(crate) fn vertices(source: &Readable<'a, N>) -> Self {
        let (layout, len) = (source.layout(), source.len());
        let is_fenced = N == 3 && matches!(layout, Layout::Fenced(..));
        // SAFETY: a source's elements are readable.
        unsafe { Self::new(Vertices { layout, streaming: false, is_fenced }, len) }
    }
}

impl<'a, const N: usize> Output<'a, Vertices<N>> {
    /// A target that never bypasses the cache, for blocks that are stored anywhere.
    #[inline(always)]
    pub(crate) fn cached(target: &Writable<'a, N>) -> Self {
        // SAFETY: a target's elements are writable.
        unsafe {
            Self::new(
                Vertices { layout: target.layout(), streaming: false, is_fenced: false },
                target.len(),
            )
        }
    }

    /// If it is packed and bypasses the cache.
    #[inline(always)]
    pub(crate) fn streamed<const I: usize>(
        self,
        source: Input<'_, Packed<I>>,
    ) -> Option<Output<'a, Streamed<I, N>>> {
        let Vertices { layout: Layout::Packed(first, _), streaming: true, .. } = self.accessor
        else {
            return None;
        };
        // SAFETY: that is another way to reach the same elements.
        Some(unsafe { self.with(Streamed { source: source.accessor, target: Packed(first) }) })
    }

    /// As xyzw, if each xyz owns the float after it.
    #[inline(always)]
    pub(crate) fn padded(self) -> Option<Output<'a, Packed<4>>> {
        let Layout::Padded(first, _) = self.accessor.layout else { return None };
        // SAFETY: that is another way to reach the same elements, and the padding belongs to them.
        (N == 3).then_some(unsafe { self.with(Packed(first)) })
    }
}

impl<'a, const N: usize, const WRITABLE: bool> Side<'a, Vertices<N>, WRITABLE> {
    /// One at a time and `M` floats long, if each xyz owns the float after it. Only an output can be xyzw.
    #[inline(always)]
    pub(crate) fn single_padded<const M: usize>(self) -> Option<Side<'a, Single<M>, WRITABLE>> {
        const { assert!(M == N || M == 4 && WRITABLE) };
        let Layout::Padded(first, _) = self.accessor.layout else { return None };
        let accessor =
            Single { vertices: Strided { first, stride: size_of::<[f32; 4]>() }, padded: true };
        // SAFETY: that is another way to reach the same elements, and the padding belongs to them.
        (N == 3).then_some(unsafe { self.with(accessor) })
    }
}

/// The accessor of one layout, for a loop that has no time to branch.
impl<'a, const N: usize, const WRITABLE: bool> Side<'a, Vertices<N>, WRITABLE> {
    #[inline(always)]
    pub(crate) fn planar(self) -> Option<Side<'a, Planar<N>, WRITABLE>> {
        let Layout::Planar(planes) = self.accessor.layout else { return None };
        // SAFETY: those are the same addresses. Copied two at a time, they would wait for their stores.
        Some(unsafe { self.with(Planar(each!(|i| opaque_address(planes[i])))) })
    }

    /// For a layout with gaps that are not written.
    #[inline(always)]
    pub(crate) fn strided(self) -> Option<Side<'a, Strided<N>, WRITABLE>> {
        let (first, stride) = match self.accessor.layout {
            Layout::Strided(first, stride) => (first, stride),
            Layout::Padded(first, stride) if !WRITABLE => (first, stride),
            _ => return None,
        };
        // SAFETY: that is another way to reach the same elements.
        Some(unsafe { self.with(Strided { first, stride }) })
    }

    #[inline(always)]
    pub(crate) fn single(self) -> Option<Side<'a, Single<N>, WRITABLE>> {
        let (first, stride) = self.accessor.layout.linear()?;
        let padded = matches!(self.accessor.layout, Layout::Padded(..));
        // SAFETY: that is another way to reach the same elements.
        Some(unsafe { self.with(Single { vertices: Strided { first, stride }, padded }) })
    }
}

impl<L: Lanes, const N: usize> Load<L> for Vertices<N> {
    type Block = [L; N];

    #[inline(always)]
    unsafe fn load(self, cpu: Cpu<L>, at: usize) -> [L; N] {
        let at = opaque_index(at);
        // SAFETY: the caller's promise is the same.
        unsafe {
            match self.layout {
                Layout::Packed(first, _) => {
                    // An input that is too large for the cache comes this way, as its output streams.
                    Packed::<N>(first).prefetch::<L>(at);
                    Packed(first).load(cpu, at)
                }
                Layout::Planar(planes) => Planar(planes).load(cpu, at),
                Layout::Padded(first, stride)
                | Layout::Strided(first, stride)
                | Layout::Fenced(first, stride) => {
                    let vertices = Strided { first, stride };
                    if const { N == 3 } && self.is_fenced {
                        vertices.load_fenced(cpu, at)
                    } else {
                        vertices.load(cpu, at)
                    }
                }
            }
        }
    }
}

/// [`Vertices`] that are not fenced, for a loop that has no register to spare for that.
#[derive(Clone, Copy)]
pub(crate) struct Unfenced<const N: usize>(Vertices<N>);

impl<'a, const N: usize> Input<'a, Vertices<N>> {
    #[inline(always)]
    pub(crate) fn unfenced(self) -> Option<Input<'a, Unfenced<N>>> {
        // SAFETY: that is another way to reach the same elements.
        (N != 3 || !self.accessor.is_fenced)
            .then_some(unsafe { self.with(Unfenced(self.accessor)) })
    }
}

impl<L: Lanes, const N: usize> Load<L> for Unfenced<N> {
    type Block = [L; N];

    #[inline(always)]
    unsafe fn load(self, cpu: Cpu<L>, at: usize) -> [L; N] {
        // SAFETY: the caller's promise is the same, and the flag was clear already.
        unsafe { Vertices { is_fenced: false, ..self.0 }.load(cpu, at) }
    }
}

impl<const N: usize> Reach for Unfenced<N> {
    fn any_span(self, elements: &Range<usize>, test: impl Fn(Range<usize>) -> bool + Copy) -> bool {
        self.0.any_span(elements, test)
    }
}

impl<const N: usize> StageIn for Unfenced<N> {
    unsafe fn stage_in<R>(self, edge: Range<usize>, load: impl FnOnce(Self) -> R) -> R {
        // SAFETY: the caller's promise is the same, and a stage is not fenced.
        unsafe { self.0.stage_in(edge, |stage| load(Self(stage))) }
    }
}

impl<L: Lanes, const N: usize> Store<L> for Vertices<N> {
    type Block = [L; N];

    #[inline(always)]
    unsafe fn store(self, at: usize, block: [L; N]) {
        let at = opaque_index(at);
        // SAFETY: the caller's promise is the same, and the padding belongs to its element.
        unsafe {
            if let Some(packed) = self.as_packed() {
                return packed.store(at, block);
            }
            match self.layout {
                Layout::Packed(first, _) => {
                    Packed(first).stream(at, if const { N == 1 } { block } else { L::pack(block) })
                }
                Layout::Planar(planes) => Planar(planes).store(at, block),
                Layout::Padded(first, _) if const { N == 3 } => {
                    Packed::<4>(first).store(at, resize(block))
                }
                Layout::Padded(first, stride)
                | Layout::Strided(first, stride)
                | Layout::Fenced(first, stride) => Strided { first, stride }.store(at, block),
            }
        }
    }

    #[inline(always)]
    fn head(self) -> usize {
        match self.layout {
            Layout::Packed(first, _) => Store::<L>::head(Packed::<N>(first)),
            Layout::Padded(first, _) => Store::<L>::head(Packed::<4>(first)),
            Layout::Planar(planes) => Store::<L>::head(Planar(planes)),
            Layout::Strided(..) | Layout::Fenced(..) => 0,
        }
    }

    #[inline(always)]
    fn finish(self) {
        if self.streaming {
            fence();
        }
    }
}

impl<const N: usize> Reach for Vertices<N> {
    fn any_span(self, elements: &Range<usize>, test: impl Fn(Range<usize>) -> bool + Copy) -> bool {
        match self.layout {
            Layout::Planar(planes) => {
                planes.iter().any(|&plane| Packed::<1>(plane).any_span(elements, test))
            }
            Layout::Padded(first, _) => Packed::<4>(first).any_span(elements, test),
            Layout::Packed(first, stride)
            | Layout::Strided(first, stride)
            | Layout::Fenced(first, stride) => {
                test(span(first, stride, size_of::<[f32; N]>(), elements))
            }
        }
    }
}

impl<const N: usize> StageIn for Vertices<N> {
    unsafe fn stage_in<R>(self, edge: Range<usize>, load: impl FnOnce(Self) -> R) -> R {
        // SAFETY: the caller promises that the elements up to there are readable.
        let source = unsafe { Readable::from_layout(self.layout, edge.end) };
        load(Self::over(&mut gather(source, edge.start)))
    }
}

impl<const N: usize> Reach for Packed<N> {
    fn any_span(self, elements: &Range<usize>, test: impl Fn(Range<usize>) -> bool + Copy) -> bool {
        test(span(self.0, size_of::<[f32; N]>(), size_of::<[f32; N]>(), elements))
    }
}

impl<const N: usize> StageIn for Packed<N> {
    unsafe fn stage_in<R>(self, edge: Range<usize>, load: impl FnOnce(Self) -> R) -> R {
        let layout = Layout::Packed(self.0, size_of::<[f32; N]>());
        // SAFETY: the caller promises that the elements up to there are readable.
        let source = unsafe { Readable::<N>::from_layout(layout, edge.end) };
        load(Self(gather(source, edge.start).as_mut_ptr().cast()))
    }
}

impl<const N: usize> StageOut for Vertices<N> {
    unsafe fn stage_out<R>(self, edge: Range<usize>, store: impl FnOnce(Self) -> R) -> R {
        let mut stage = [[0.0; N]; MAX_WIDTH];
        let result = store(Self::over(&mut stage));

        // SAFETY: the caller promises that the elements up to there are writable.
        unstage(&stage, edge.start, unsafe { Writable::from_layout(self.layout, edge.end) });
        result
    }
}

impl<const N: usize> StageOut for Packed<N> {
    unsafe fn stage_out<R>(self, edge: Range<usize>, store: impl FnOnce(Self) -> R) -> R {
        let layout = Layout::<N>::Packed(self.0, size_of::<[f32; N]>());
        let all = Vertices { layout, streaming: false, is_fenced: false };
        // SAFETY: the caller's promise is the same.
        unsafe { all.stage_out(edge, |stage| store(stage.as_packed().expect("a stage is packed"))) }
    }
}

impl<const N: usize> AsPacked for Vertices<N> {
    type Packed = Packed<N>;

    #[inline(always)]
    fn as_packed(self) -> Option<Packed<N>> {
        let Layout::Packed(first, _) = self.layout else { return None };
        (!self.streaming).then_some(Packed(first))
    }
}

impl<const N: usize> Vertices<N> {
    fn over(stage: &mut [[f32; N]; MAX_WIDTH]) -> Self {
        let layout = Layout::Packed(stage.as_mut_ptr().cast(), size_of::<[f32; N]>());
        Self { layout, streaming: false, is_fenced: false }
    }
}

#[inline(never)]
fn gather<const N: usize>(source: Readable<'_, N>, start: usize) -> [[f32; N]; MAX_WIDTH] {
    let element = source.reader();
    let mut stage = [element(source.len() - 1); MAX_WIDTH];
    stage.iter_mut().zip(start..source.len()).for_each(|(slot, index)| *slot = element(index));
    stage
}

#[inline(never)]
fn unstage<const N: usize>(stage: &[[f32; N]; MAX_WIDTH], start: usize, target: Writable<'_, N>) {
    let (len, write) = (target.len(), target.writer());
    stage.iter().zip(start..len).for_each(|(&element, index)| write(index, element));
}
