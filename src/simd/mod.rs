//! What the SIMD code of every operation is built from. Nothing here knows any operation.
//!
//! - [`isa`] has registers and their primitives;
//! - [`access`] takes a block of elements from memory to registers and back;
//! - [`math`] has the vectors and matrices that formulas are written in;
//! - [`drive`] is the loop that joins accessors with a formula;
//! - [`few`] is for calls that are too short for that loop.
//!
//! Only [`Lanes::enter`](isa::Lanes::enter) is compiled with an ISA's features. Whatever runs inside
//! it, closures included, must be `#[inline(always)]`, or its intrinsics turn into calls.

#[allow(unsafe_code)]
pub(crate) mod access;
#[allow(unsafe_code)]
pub(crate) mod drive;
pub(crate) mod few;
#[allow(unsafe_code)]
pub(crate) mod isa;
pub(crate) mod math;
pub(crate) mod rare;
