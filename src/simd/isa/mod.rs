//! Registers and their primitives, one file for each instruction set.

/// Defines the function behind [`Lanes::enter`], for some features.
#[cfg(backend_x86)]
macro_rules! entry {
    ($name:ident, $features:literal, $register:ty) => {
        #[target_feature(enable = $features)]
        fn $name<R>(mut work: impl FnMut() -> R) -> R {
            // This aligns the stack frame. The compiler does not do that for the registers that it
            // spills, and one that straddles two pages can halve the speed of a loop.
            core::hint::black_box(&mut core::mem::MaybeUninit::<$register>::uninit());
            work()
        }
    };
}

/// Defines the function behind [`Lanes::common`], for some features.
#[cfg(backend_x86)]
macro_rules! common {
    ($name:ident, $features:literal) => {
        #[target_feature(enable = $features)]
        #[inline]
        fn $name<R>(work: impl Fn() -> R) -> R {
            work()
        }
    };
}

/// Implements operators as one function of the registers each.
macro_rules! operators {
    (impl $generics:tt for $lanes:ty, $wrap:path { $($operator:ident $method:ident $function:path,)* }) => {
        $(operators!($generics $lanes, $wrap, $operator $method $function);)*
    };
    ([$($generics:tt)*] $lanes:ty, $wrap:path, $operator:ident $method:ident $function:path) => {
        impl<$($generics)*> core::ops::$operator for $lanes {
            type Output = Self;
            primitives! {
                fn $method(self, other: Self) -> Self { $wrap($function(self.0, other.0)) }
            }
        }
    };
}

#[macro_use]
mod lanes;

#[cfg(backend_x86)]
pub(crate) mod avx;
#[cfg(backend_x86)]
pub(crate) mod avx512;
mod halves;

pub(crate) mod memory;
mod narrow;
#[cfg(backend_neon)]
pub(crate) mod neon;
pub(crate) mod shuffle;
#[cfg(backend_simd128)]
pub(crate) mod simd128;
#[cfg(backend_x86)]
pub(crate) mod sse2;

#[cfg(all(backend_x86, target_arch = "x86"))]
use core::arch::x86;
#[cfg(all(backend_x86, target_arch = "x86_64"))]
use core::arch::x86_64 as x86;

pub(crate) use lanes::{BASELINE, Cpu, Lanes, MAX_WIDTH};

/// The lanes that every CPU of the target has, with two roundings.
#[cfg(backend_x86)]
pub(crate) type Baseline = sse2::Sse2;
#[cfg(backend_neon)]
pub(crate) type Baseline = neon::Neon<false>;
#[cfg(backend_simd128)]
pub(crate) type Baseline = simd128::Simd128;
