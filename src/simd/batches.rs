//! One attribute of many small meshes. Each is over in a few blocks, so what counts is the cost of
//! getting from one to the next. None has edges of its own: its last block runs over into the next.

use core::mem::MaybeUninit;

use super::access::quads::{self, Quads, SPREAD};
use super::access::{self, Input, Load, Output, Packed};
use super::algorithms::transform::Transform;
use super::algorithms::{Columns, Mat};
use super::drive::{Chain, whole_blocks};
use super::isa::{Cpu, Lanes};
use super::resize;
use crate::Mat4;
use crate::buffer::segments::{Counts, Segment};
use crate::buffer::split::Split;
use crate::buffer::{Fan, Pass, Segments};

/// From these many vertices on, a run is sooner done by the loop for a single matrix.
const LONG_PACKED: usize = 512;
const LONG: usize = 64;

/// The operation for a single matrix, which takes long segments and those at the end of a buffer.
type Alone<'a, const I: usize, const O: usize> = &'a dyn Fn(&Mat4, &mut Pass<'_, I, O>);

pub(crate) fn transform<T: Transform<I>, L: Lanes, const I: usize, const O: usize>(
    cpu: Cpu<L>,
    _: T,
    segments: Segments<'_>,
    fan: &Fan<'_, I, O>,
    alone: Alone<'_, I, O>,
) {
    let (source, output) = (fan.0.source.split_at(segments.from).1, access::pass(&fan.0).1);
    let input = Input::vertices(&source);
    let rest = &|segment: Segment| {
        let in_fan = Segment { from: segments.from + segment.from, ..segment };
        alone(&segments.matrices.at(segment.matrix), &mut fan.part(in_fan));
    };
    // Inside `enter`, this makes the kind of the counts a constant.
    let with = inlined!(|counts| Segments { counts, from: 0, ..segments });
    match (segments.counts, input.single(), output.single()) {
        (Counts::Instances(len), _, Some(output))
            if len == source.len() && len <= SPREAD && segments.matrices.len() > 2 =>
        {
            cpu.enter(inlined!(|| {
                let mut room = [MaybeUninit::uninit(); _];
                let (mesh, segments) =
                    (Input::spread(cpu, &source, &mut room), with(Counts::Instances(len)));
                let (input, output) = (inlined!(|_| Some(mesh)), output.quads());
                match output.dense() {
                    Some(output) => in_quads::<T, L, _, I, O>(cpu, segments, input, output, rest),
                    None => in_quads::<T, L, _, I, O>(cpu, segments, input, output, rest),
                }
            }));
        }
        (Counts::Runs(counts), Some(vertices), Some(target)) => {
            match (input.packed(), output.packed()) {
                (Some(input), Some(output)) if const { O < 4 } => cpu.enter(inlined!(|| {
                    in_lanes::<T, L, I, O>(cpu, with(Counts::Runs(counts)), input, output, rest);
                })),
                _ => cpu.enter(inlined!(|| {
                    let input = inlined!(|(from, len)| vertices
                        .quads()
                        .part(from, len)
                        .filter(|_| len < LONG));
                    in_quads::<T, L, _, I, O>(
                        cpu,
                        with(Counts::Runs(counts)),
                        input,
                        target.quads(),
                        rest,
                    );
                })),
            }
        }
        _ => segments.for_each_part(fan, alone),
    }
}

/// With a vertex in each quad, which wastes little on the smallest mesh, and stores to any stride.
/// `input` gives a part of the source, from its start and its length in whole blocks.
#[inline(always)]
fn in_quads<'a, T: Transform<I>, L: Lanes, A, const I: usize, const O: usize>(
    cpu: Cpu<L>,
    segments: Segments<'_>,
    input: impl Fn((usize, usize)) -> Option<Input<'a, A>>,
    output: Output<'_, Quads<O>>,
    rest: &dyn Fn(Segment),
) where
    A: Load<L, Block = [[L; I]; 2]>,
{
    let matrices = Input::matrices(segments.matrices);
    for Segment { matrix, from, to, len } in segments.iter() {
        let rounded = len.next_multiple_of(quads::step::<L>());
        let (Some(input), Some(output)) = (input((from, rounded)), output.part(to, rounded)) else {
            aside(rest, matrix, from, to, len);
            continue;
        };
        let matrix = Columns::of(matrices.columns(cpu, matrix, T::PROJECTS || O == 4));
        let formula = inlined!(|block: [[L; I]; 2]| each!(|i| T::apply(&matrix, block[i])[0]));
        whole_blocks(cpu, input, output, 0..rounded, formula);
    }
}

/// Packed runs, with a vertex in each lane, which takes fewer stores.
#[inline(always)]
fn in_lanes<T: Transform<I>, L: Lanes, const I: usize, const O: usize>(
    cpu: Cpu<L>,
    segments: Segments<'_>,
    input: Input<'_, Packed<I>>,
    output: Output<'_, Packed<O>>,
    rest: &dyn Fn(Segment),
) {
    let matrices = Input::matrices(segments.matrices);
    let Some(mut chain) = Chain::new(cpu, input, output) else {
        return segments.iter().for_each(rest);
    };
    for Segment { matrix, len, .. } in segments.iter() {
        if len < LONG_PACKED && chain.has_room(len) {
            let matrix = Mat(matrices.entries(cpu, matrix, T::PROJECTS));
            chain.take(len, inlined!(|block| resize(T::apply(&matrix, block))));
        } else {
            aside(rest, matrix, chain.at(), chain.at(), len);
            chain.skip(len);
        }
    }
}

/// Taking the fields one by one keeps the caller's in registers.
#[cold]
#[inline(never)]
fn aside(rest: &dyn Fn(Segment), matrix: usize, from: usize, to: usize, len: usize) {
    rest(Segment { matrix, from, to, len });
}
