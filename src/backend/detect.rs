//! Which back ends this CPU can run.

use super::Backend;
use super::scalar::Scalar;

/// Every name, on any target.
pub(crate) const NAMES: [&str; 7] = ["scalar", "sse2", "avx", "avx2", "avx512", "neon", "simd128"];

/// A back end in each rounding that it has.
pub(crate) struct Entry {
    pub(crate) plain: &'static dyn Backend,
    pub(crate) fused: Option<&'static dyn Backend>,
}

const SCALAR: Entry = Entry { plain: &Scalar::<false>, fused: Some(&Scalar::<true>) };

#[inline]
pub(crate) fn scalar() -> &'static Entry {
    &target::ENTRIES[0]
}

/// The back ends that can run here, slowest first.
#[inline]
pub(crate) fn supported() -> &'static [Entry] {
    &target::ENTRIES[..target::supported()]
}

pub(crate) fn supported_names() -> &'static [&'static str] {
    &target::NAMES[..target::supported()]
}

#[inline]
pub(crate) fn fastest() -> &'static Entry {
    &target::ENTRIES[target::fastest()]
}

#[cfg(backend_x86)]
mod target {
    pub(super) use super::NAMES;
    use super::{Entry, SCALAR};
    use crate::simd::Cpu;
    use crate::simd::isa::avx::{Avx, Avx2};
    use crate::simd::isa::avx512::Avx512;
    use crate::simd::isa::sse2::Sse2;

    // Each caches its answer, and also checks that the OS saves the registers.
    cpufeatures::new!(avx, "avx");
    cpufeatures::new!(avx2, "avx2", "fma");
    cpufeatures::new!(avx512, "avx512f", "avx512dq", "avx512vl");
    // VBMI2 came with Ice Lake and Zen 4, the first to run 512 bits without heavy throttling.
    cpufeatures::new!(avx512_at_full_clock, "avx512f", "avx512dq", "avx512vl", "avx512vbmi2");

    // SAFETY: only the entries that `supported` and `fastest` count leave this file.
    pub(super) static ENTRIES: [Entry; 5] = unsafe {
        [
            SCALAR,
            Entry { plain: &Cpu::<Sse2>::assume(), fused: None },
            Entry { plain: &Cpu::<Avx>::assume(), fused: None },
            Entry {
                plain: &Cpu::<Avx2<false>>::assume(),
                fused: Some(&Cpu::<Avx2<true>>::assume()),
            },
            Entry {
                plain: &Cpu::<Avx512<false>>::assume(),
                fused: Some(&Cpu::<Avx512<true>>::assume()),
            },
        ]
    };

    #[inline]
    pub(super) fn supported() -> usize {
        2 + [avx::get(), avx2::get(), avx512::get()].into_iter().take_while(|&has| has).count()
    }

    #[inline]
    pub(super) fn fastest() -> usize {
        if avx512_at_full_clock::get() { 4 } else { (supported() - 1).min(3) }
    }
}

/// Elsewhere the target decides, when the crate is built.
#[cfg(not(backend_x86))]
mod target {
    use super::{Entry, SCALAR};
    #[cfg(any_simd)]
    use crate::simd::{Cpu, isa};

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
                plain: &Cpu::<isa::neon::Neon<false>>::assume(),
                fused: Some(&Cpu::<isa::neon::Neon<true>>::assume()),
            }
        },
        #[cfg(backend_simd128)]
        // SAFETY: the target includes simd128.
        unsafe {
            Entry { plain: &Cpu::<isa::simd128::Simd128>::assume(), fused: None }
        },
    ];

    pub(super) fn supported() -> usize {
        ENTRIES.len()
    }

    pub(super) fn fastest() -> usize {
        ENTRIES.len() - 1
    }
}
