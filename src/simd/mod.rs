//! The SIMD engine, in four rooms:
//!
//! - [`isa`] has registers and their primitives;
//! - [`access`] takes a block of elements from memory to registers and back;
//! - [`algorithms`] has the formulas, from registers to registers;
//! - [`drive`] is the loop that joins them.
//!
//! Only [`Lanes::enter`](isa::Lanes::enter) is compiled with an ISA's features. Whatever runs inside
//! it, closures included, must be `#[inline(always)]`, or its intrinsics turn into calls.

/// A `move` closure that is certain to be inlined.
macro_rules! inlined {
    (|| $body:expr) => {
        core::convert::identity(#[inline(always)] move || $body)
    };
    (|$argument:tt $(: $type:ty)?| $body:expr) => {
        core::convert::identity(#[inline(always)] move |$argument $(: $type)?| $body)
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

/// A `for` loop of up to four turns that is certain to be unrolled.
macro_rules! unroll {
    ($index:ident in 0..$turns:expr => $body:expr) => {{
        let _: [(); 4] = each!(|$index| if $index < $turns {
            $body;
        });
    }};
}

#[allow(unsafe_code)]
pub(crate) mod access;
pub(crate) mod algorithms;
pub(crate) mod batches;
#[allow(unsafe_code)]
pub(crate) mod drive;
pub(crate) mod formats;
#[allow(unsafe_code)]
pub(crate) mod isa;
pub(crate) mod matrix_pairs;
pub(crate) mod pairs;
#[cfg_attr(not(feature = "alloc"), allow(dead_code))]
pub(crate) mod pose;
pub(crate) mod whole_vertices;

#[inline(always)]
pub(crate) fn unrolled<T: Copy, const N: usize>(mut item: impl FnMut(usize) -> T) -> [T; N] {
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
