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

#[allow(unsafe_code)]
pub(crate) mod access;
pub(crate) mod algorithms;
pub(crate) mod batches;
#[cfg_attr(not(feature = "alloc"), allow(dead_code))]
pub(crate) mod crowd;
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

use crate::unroll::resize;
