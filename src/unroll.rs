//! Closures that are certain to be inlined and short loops that are certain to be unrolled, so that their
//! values stay in registers.

/// A `move` closure that is certain to be inlined, if the build is optimised.
#[cfg(any_simd)]
macro_rules! inlined {
    (|| $body:expr) => {
        core::convert::identity(#[cfg_attr(optimised, inline(always))] move || $body)
    };
    (|$argument:tt $(: $type:ty)?| $body:expr) => {
        core::convert::identity(#[cfg_attr(optimised, inline(always))] move |$argument $(: $type)?| $body)
    };
}

/// An array of up to four items from their indices: `array::from_fn`, but certain to be inlined and
/// unrolled.
macro_rules! each {
    (|$index:pat_param| $item:expr) => {
        $crate::unroll::unrolled(
            #[cfg_attr(optimised, inline(always))]
            |$index: usize| $item,
        )
    };
}

/// A `for` loop of one to four turns that is certain to be unrolled. Their number is a constant,
/// so that the turns that are not taken are not compiled either.
macro_rules! unroll {
    ($index:ident in 0..$turns:expr => $body:expr) => {{
        const { assert!(matches!($turns, 1..=4)) };
        #[allow(unused_mut, reason = "only some bodies change what they capture")]
        let mut turn = core::convert::identity(
            #[cfg_attr(optimised, inline(always))]
            |$index: usize| {
                $body;
            },
        );
        turn(0);
        if const { $turns > 1 } {
            turn(1)
        }
        if const { $turns > 2 } {
            turn(2)
        }
        if const { $turns > 3 } {
            turn(3)
        }
    }};
}

// Every loop holds these many times over, so they are spelled out: filling an array item by item
// adds seconds to the build.
#[inline(always)]
pub(crate) fn unrolled<T: Copy, const N: usize>(mut item: impl FnMut(usize) -> T) -> [T; N] {
    let a = item(0);
    let b = if const { N > 1 } { item(1) } else { a };
    let c = if const { N > 2 } { item(2) } else { b };
    let d = if const { N > 3 } { item(3) } else { c };
    truncate([a, b, c, d])
}

/// The first `M` items, with the last repeated if there are fewer.
#[inline]
pub(crate) fn resize<T: Copy, const N: usize, const M: usize>(items: [T; N]) -> [T; M] {
    let a = items[0];
    let b = if const { N > 1 } { items[1] } else { a };
    let c = if const { N > 2 } { items[2] } else { b };
    let d = if const { N > 3 } { items[3] } else { c };
    truncate([a, b, c, d])
}

#[inline(always)]
fn truncate<T: Copy, const N: usize>(items: [T; 4]) -> [T; N] {
    const { assert!(N <= 4) };
    let Some(&first) = items.first_chunk() else { unreachable!() };
    first
}
