//! Each algorithm once, generic over [`Lanes`], and one file of primitives for each ISA.
//!
//! Only [`Cpu::enter`] is compiled with an ISA's features. Whatever runs inside it, closures
//! included, must be `#[inline(always)]`, or its intrinsics turn into calls.

/// A closure that is certain to be inlined. It can stand only as an argument.
macro_rules! inlined {

    (|$($argument:pat_param),*| $body:expr) => {
        #[inline(always)] |$($argument),*| $body
    };
}

/// An array of up to four items from their indices: `array::from_fn`, but certain to be inlined and
/// unrolled.
macro_rules! each {
    (|$index:pat_param| $item:expr) => {
        $crate::simd::unrolled(
            #[inline(always)]
            |$index: usize| $item,
        )
    };
}

/// Runs a block with the features of a [`Cpu`] enabled.
macro_rules! enter {
    ($cpu:expr, $body:block) => {
        $cpu.enter(
            #[inline(always)]
            move || $body,
        )
    };
}

pub(crate) mod algorithms;
mod formula;
pub(crate) mod isa;
mod lanes;
mod packed;
mod palette;
mod quad;
mod records;
mod run;
mod shuffle;
mod splat;
mod stage;
mod stream;

pub(crate) use formula::Formula;
pub(crate) use lanes::{Cpu, Lanes};

#[inline(always)]
fn unrolled<T: Copy, const N: usize>(mut item: impl FnMut(usize) -> T) -> [T; N] {
    const { assert!(N <= 4) };
    let mut items = [item(0); N];
    if const { N > 1 } {
        items[1] = item(1);
    }
    if const { N > 2 } {
        items[2] = item(2);
    }
    if const { N > 3 } {
        items[3] = item(3);
    }
    items
}

/// The first `M` items, with the last repeated if there are fewer.
#[inline(always)]
fn resize<T: Copy, const N: usize, const M: usize>(items: [T; N]) -> [T; M] {
    each!(|i| items[if i < N { i } else { N - 1 }])
}
