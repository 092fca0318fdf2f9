//! One of the back ends, as an enum. A vtable would keep every operation alive in every program.

use super::Backend;
use super::scalar::Scalar;
#[cfg(any_simd)]
use crate::simd::isa::{self, Cpu};

/// A back end in one rounding, with the proof that it can run.
#[derive(Clone, Copy)]
pub(crate) enum Choice {
    Scalar(Scalar<false>),
    ScalarFused(Scalar<true>),
    #[cfg(backend_x86)]
    Sse2(Cpu<isa::sse2::Sse2>),
    #[cfg(backend_x86)]
    Avx(Cpu<isa::avx::Avx>),
    #[cfg(backend_x86)]
    Avx2(Cpu<isa::avx::Avx2<false>>),
    #[cfg(backend_x86)]
    Avx2Fused(Cpu<isa::avx::Avx2<true>>),
    #[cfg(backend_x86)]
    Avx512(Cpu<isa::avx512::Avx512<false>>),
    #[cfg(backend_x86)]
    Avx512Fused(Cpu<isa::avx512::Avx512<true>>),
    #[cfg(backend_neon)]
    Neon(Cpu<isa::neon::Neon<false>>),
    #[cfg(backend_neon)]
    NeonFused(Cpu<isa::neon::Neon<true>>),
    #[cfg(backend_simd128)]
    Simd128(Cpu<isa::simd128::Simd128>),
}

/// Evaluates an expression with the back end that a [`Choice`] holds.
macro_rules! with_backend {
    ($choice:expr, |$backend:ident| $body:expr) => {
        match $choice {
            Choice::Scalar($backend) => $body,
            Choice::ScalarFused($backend) => $body,
            #[cfg(backend_x86)]
            Choice::Sse2($backend) => $body,
            #[cfg(backend_x86)]
            Choice::Avx($backend) => $body,
            #[cfg(backend_x86)]
            Choice::Avx2($backend) => $body,
            #[cfg(backend_x86)]
            Choice::Avx2Fused($backend) => $body,
            #[cfg(backend_x86)]
            Choice::Avx512($backend) => $body,
            #[cfg(backend_x86)]
            Choice::Avx512Fused($backend) => $body,
            #[cfg(backend_neon)]
            Choice::Neon($backend) => $body,
            #[cfg(backend_neon)]
            Choice::NeonFused($backend) => $body,
            #[cfg(backend_simd128)]
            Choice::Simd128($backend) => $body,
        }
    };
}
pub(super) use with_backend;

impl Choice {
    pub(crate) fn backend(self) -> &'static dyn Backend {
        with_backend!(self, |backend| backend.as_static())
    }
}
