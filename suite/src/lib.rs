//! Compiles the code in the manual as doc tests.

#[cfg(all(doctest, feature = "glam"))]
#[doc = include_str!("../../README.md")]
struct Readme;

#[cfg(doctest)]
#[doc = include_str!("../../docs/operations.md")]
struct Operations;

#[cfg(doctest)]
#[doc = include_str!("../../docs/conventions.md")]
struct Conventions;

#[cfg(doctest)]
#[doc = include_str!("../../docs/precision.md")]
struct Precision;
