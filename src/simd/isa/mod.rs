//! The primitives of each instruction set.

/// Implements methods or operators as one lane-wise intrinsic each.
#[cfg(backend_x86)]
macro_rules! lanewise {
    (impl$generics:tt for $lanes:ty { $($operator:ident $method:ident $intrinsic:ident,)* }) => {
        $(lanewise!(@operator $generics $lanes, $operator $method $intrinsic);)*
    };
    (@operator [$($generics:tt)*] $lanes:ty, $operator:ident $method:ident $intrinsic:ident) => {
        impl<$($generics)*> core::ops::$operator for $lanes {
            type Output = Self;
            lanewise!($method = $intrinsic);
        }
    };
    ($method:ident = $intrinsic:expr) => {
        #[inline(always)]
        fn $method(self, other: Self) -> Self {
            let intrinsic = $intrinsic;
            // SAFETY: `self` proves that the CPU has the instruction.
            Self(unsafe { intrinsic(self.0, other.0) })
        }
    };
}

#[cfg(backend_x86)]
pub(crate) mod avx;
#[cfg(backend_x86)]
pub(crate) mod avx512;
mod narrow;
#[cfg(backend_neon)]
pub(crate) mod neon;
#[cfg(backend_simd128)]
pub(crate) mod simd128;
#[cfg(backend_x86)]
pub(crate) mod sse2;

#[cfg(all(backend_x86, target_arch = "x86"))]
use core::arch::x86;
#[cfg(all(backend_x86, target_arch = "x86_64"))]
use core::arch::x86_64 as x86;
