//! From a back end that is chosen at run time to the code that was compiled for it.

#[cfg(any_simd)]
use crate::simd::isa::{self, Cpu};

/// A back end in one rounding, with the proof that it can run.
///
/// It is an enum because a vtable would keep every operation alive in every program.
#[derive(Clone, Copy)]
pub(crate) enum AnyBackend {
    // Those that a short call takes come first, so that one comparison finds them.
    #[cfg(backend_x86)]
    Sse2(Cpu<isa::sse2::Sse2>),
    #[cfg(backend_x86)]
    Avx(Cpu<isa::avx::Avx>),
    #[cfg(backend_x86)]
    Avx2(Cpu<isa::avx::Avx2<false>>),
    #[cfg(backend_x86)]
    Avx512(Cpu<isa::avx512::Avx512<false>>),
    #[cfg(backend_neon)]
    Neon(Cpu<isa::neon::Neon<false>>),
    #[cfg(backend_simd128)]
    Simd128(Cpu<isa::simd128::Simd128>),
    #[cfg(backend_x86)]
    Avx2Fused(Cpu<isa::avx::Avx2<true>>),
    #[cfg(backend_x86)]
    Avx512Fused(Cpu<isa::avx512::Avx512<true>>),
    #[cfg(backend_neon)]
    NeonFused(Cpu<isa::neon::Neon<true>>),
    Scalar,
    ScalarFused,
}

/// Evaluates the first expression for the scalar reference, and the second for any other back end.
macro_rules! match_backend {
    ($backend:expr, |const $fused:ident| $scalar:expr, |$cpu:ident| $simd:expr) => {{
        use $crate::run::AnyBackend;
        #[allow(dead_code, reason = "not every expression depends on the rounding")]
        match $backend {
            AnyBackend::Scalar => {
                const $fused: bool = false;
                $scalar
            }
            AnyBackend::ScalarFused => {
                const $fused: bool = true;
                $scalar
            }
            #[cfg(backend_x86)]
            AnyBackend::Sse2($cpu) => $simd,
            #[cfg(backend_x86)]
            AnyBackend::Avx($cpu) => $simd,
            #[cfg(backend_x86)]
            AnyBackend::Avx2($cpu) => $simd,
            #[cfg(backend_x86)]
            AnyBackend::Avx2Fused($cpu) => $simd,
            #[cfg(backend_x86)]
            AnyBackend::Avx512($cpu) => $simd,
            #[cfg(backend_x86)]
            AnyBackend::Avx512Fused($cpu) => $simd,
            #[cfg(backend_neon)]
            AnyBackend::Neon($cpu) => $simd,
            #[cfg(backend_neon)]
            AnyBackend::NeonFused($cpu) => $simd,
            #[cfg(backend_simd128)]
            AnyBackend::Simd128($cpu) => $simd,
        }
    }};
}

/// Makes each operation a method of [`AnyBackend`], which calls the function of the same name in the
/// `scalar` or the `simd` module of its family. The arguments have been checked by then.
///
/// These methods are not generic, so the hot loops are compiled in this crate whoever calls them, and
/// the linker drops those that nobody calls. An `#[unfused]` or `#[unfused_with_avx2]` operation is
/// compiled once for both roundings.
macro_rules! dispatch {
    (@scalar $rounding:ident $name:ident $fused:ident) => { scalar::$name };
    (@scalar $name:ident $fused:ident) => { scalar::$name::<$fused> };
    ($($(#[$rounding:ident])? fn $name:ident($($argument:ident: $type:ty),* $(,)?) $(-> $result:ty)?;)*) => {
        impl $crate::run::AnyBackend {$(
            pub(crate) fn $name(self, $($argument: $type),*) $(-> $result)? {
                match_backend!(
                    self,
                    |const FUSED| dispatch!(@scalar $($rounding)? $name FUSED)($($argument),*),
                    |cpu| simd::$name(cpu$(.$rounding())?, $($argument),*)
                )
            }
        )*}
    };
}

/// Offers a call to the function of that name in `simd::short`, which is inlined in the caller. That takes
/// the batches that are over sooner than a back end is reached, and gives `None` for any other. It does not fuse,
/// so a kernel that does is left out.
macro_rules! short {
    (if $has_same_bits:expr, $name:ident($($argument:expr),*)) => {{
        #[cfg(any_simd)]
        let result = if $has_same_bits { simd::short::$name($($argument),*) } else { None };
        #[cfg(not(any_simd))]
        let result = None;
        result
    }};
    ($kernel:expr, $name:ident $arguments:tt) => {
        short!(if $kernel.backend.is_unfused_simd(), $name $arguments)
    };
}

/// The same for an operation that never fuses, whatever its kernel.
macro_rules! short_unfused {
    ($kernel:expr, $name:ident $arguments:tt) => {
        short!(if $kernel.backend.is_simd(), $name $arguments)
    };
}

impl AnyBackend {
    #[cfg(any_simd)]
    #[inline(always)]
    pub(crate) fn is_simd(self) -> bool {
        !matches!(self, Self::Scalar | Self::ScalarFused)
    }

    /// Whether the baseline's lanes can stand in for it.
    #[cfg(any_simd)]
    #[inline(always)]
    pub(crate) fn is_unfused_simd(self) -> bool {
        match self {
            Self::Scalar | Self::ScalarFused => false,
            #[cfg(backend_x86)]
            Self::Avx2Fused(_) | Self::Avx512Fused(_) => false,
            #[cfg(backend_neon)]
            Self::NeonFused(_) => false,
            _ => true,
        }
    }

    /// From how many elements on it is worth calling for a loop that the caller has too: from `if_wider` if it has
    /// wider lanes than the caller. Otherwise that only pays for a caller that is not optimised.
    #[cfg(any_simd)]
    #[inline(always)]
    pub(crate) fn pays_from(self, if_wider: usize) -> usize {
        #[cfg(backend_x86)]
        if !matches!(self, Self::Sse2(_)) {
            return if_wider;
        }
        (2 * if_wider).max(32)
    }

    /// A narrower back end, with the same bits, if so many `lanes` leave this one's register part empty.
    /// That would go by way of a stage, which takes longer than the work.
    #[inline(always)]
    pub(super) fn fitted_to(self, lanes: usize) -> Self {
        match self {
            _ if lanes >= 16 => self,
            #[cfg(backend_x86)]
            Self::Avx512Fused(cpu) => Self::Avx2Fused(cpu.at_most_8()),
            #[cfg(any_simd)]
            _ if !self.is_unfused_simd() => self,
            #[cfg(any_simd)]
            _ if lanes < 4 => Self::Scalar,
            #[cfg(backend_x86)]
            _ if lanes < 8 => Self::Sse2(isa::BASELINE),
            #[cfg(backend_x86)]
            Self::Avx512(cpu) => Self::Avx2(cpu.at_most_8()),
            _ => self,
        }
    }

    pub(super) fn name(self) -> &'static str {
        match_backend!(self, |const FUSED| "scalar", |cpu| cpu.name())
    }

    pub(super) fn is_fused(self) -> bool {
        match_backend!(self, |const FUSED| FUSED, |cpu| cpu.is_fused())
    }
}
