//! Which back ends this CPU can run.

use super::AnyBackend;

/// Every name, on any target.
pub(crate) const NAMES: [&str; 7] = ["scalar", "sse2", "avx", "avx2", "avx512", "neon", "simd128"];

/// A back end in each rounding that it has.
pub(crate) struct Entry {
    pub(crate) plain: AnyBackend,
    pub(crate) fused: Option<AnyBackend>,
}

const SCALAR: Entry = Entry { plain: AnyBackend::Scalar, fused: Some(AnyBackend::ScalarFused) };

#[inline]
pub(crate) fn scalar() -> &'static Entry {
    &target::ENTRIES[0]
}

/// The back ends that can run here, slowest first.
#[inline]
pub(crate) fn supported() -> &'static [Entry] {
    &target::ENTRIES[..target::supported()]
}

#[inline]
pub(crate) fn supported_names() -> &'static [&'static str] {
    &target::NAMES[..target::supported()]
}

#[inline]
pub(crate) fn fastest() -> &'static Entry {
    &target::ENTRIES[target::fastest()]
}

#[cfg(backend_x86)]
mod target {
    use core::sync::atomic::{AtomicUsize, Ordering};

    pub(super) use super::NAMES;
    use super::{AnyBackend, Entry, SCALAR};
    use crate::simd::isa::Cpu;

    // Each caches its answer, and also checks that the OS saves the registers.
    cpufeatures::new!(avx, "avx");
    cpufeatures::new!(avx2, "avx2", "fma");
    // The compiler takes AVX-512 to imply all of the above, and F16C.
    cpufeatures::new!(avx512, "avx512f", "avx512bw", "avx512dq", "avx512vl", "f16c");
    // VBMI2 came with Ice Lake and Zen 4, the first to run 512 bits without heavy throttling.
    cpufeatures::new!(avx512_at_full_clock, "avx512vbmi2");

    // SAFETY: only the entries that `supported` and `fastest` count leave this file.
    pub(super) static ENTRIES: [Entry; 5] = unsafe {
        [
            SCALAR,
            Entry { plain: AnyBackend::Sse2(Cpu::assume()), fused: None },
            Entry { plain: AnyBackend::Avx(Cpu::assume()), fused: None },
            Entry {
                plain: AnyBackend::Avx2(Cpu::assume()),
                fused: Some(AnyBackend::Avx2Fused(Cpu::assume())),
            },
            Entry {
                plain: AnyBackend::Avx512(Cpu::assume()),
                fused: Some(AnyBackend::Avx512Fused(Cpu::assume())),
            },
        ]
    };

    #[inline]
    pub(super) fn supported() -> usize {
        2 + [avx::get(), avx2::get(), avx512::get()].into_iter().take_while(|&has| has).count()
    }

    /// One load, for a caller that asks on every call.
    #[inline]
    pub(super) fn fastest() -> usize {
        static KNOWN: AtomicUsize = AtomicUsize::new(0);
        #[cold]
        fn find() -> usize {
            let fastest = match supported() - 1 {
                4 if !avx512_at_full_clock::get() => 3,
                widest => widest,
            };
            KNOWN.store(fastest, Ordering::Relaxed);
            fastest
        }
        match KNOWN.load(Ordering::Relaxed) {
            known @ 1..=4 => known,
            _ => find(),
        }
    }
}

/// Elsewhere the target decides, when the crate is built.
#[cfg(not(backend_x86))]
mod target {
    use super::{Entry, SCALAR};
    #[cfg(any_simd)]
    use {super::AnyBackend, crate::simd::isa::Cpu};

    pub(super) const NAMES: &[&str] = &[
        "scalar",
        #[cfg(backend_neon)]
        "neon",
        #[cfg(backend_simd128)]
        "simd128",
    ];

    pub(super) static ENTRIES: &[Entry] = &[
        SCALAR,
        #[cfg(backend_neon)]
        // SAFETY: the target includes NEON.
        unsafe {
            Entry {
                plain: AnyBackend::Neon(Cpu::assume()),
                fused: Some(AnyBackend::NeonFused(Cpu::assume())),
            }
        },
        #[cfg(backend_simd128)]
        // SAFETY: the target includes simd128.
        unsafe {
            Entry { plain: AnyBackend::Simd128(Cpu::assume()), fused: None }
        },
    ];

    pub(super) fn supported() -> usize {
        ENTRIES.len()
    }

    pub(super) fn fastest() -> usize {
        ENTRIES.len() - 1
    }
}
