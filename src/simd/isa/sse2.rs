//! SSE2: four lanes.

use bytemuck::must_cast as cast;
use wide::f32x4;

use super::memory::read;
use super::narrow::{F32x4, Isa};
use super::shuffle::{pick, unzip};
use super::x86::*;
use super::{Lanes, MAX_WIDTH};

pub(crate) type Sse2 = F32x4<Primitives>;

#[derive(Clone, Copy)]
pub(crate) struct Primitives;

common!(common_sse2, "sse2");

impl Isa for Primitives {
    const NAME: &'static str = "sse2";
    type Unfused = Self;

    primitives! {
        fn to_bytes(lanes: f32x4) -> [u8; MAX_WIDTH] { pack_bytes(lanes, lanes) }
        fn min(a: f32x4, b: f32x4) -> f32x4 { _mm_min_ps(a.into(), b.into()).into() }
        fn max(a: f32x4, b: f32x4) -> f32x4 { _mm_max_ps(a.into(), b.into()).into() }

        fn shuffle<const PICK: i32>(a: f32x4, b: f32x4) -> f32x4 {
            _mm_shuffle_ps::<PICK>(a.into(), b.into()).into()
        }
    }

    #[inline(always)]
    fn common<R>(work: impl Fn() -> R) -> R {
        // SAFETY: the target includes SSE2.
        unsafe { common_sse2(work) }
    }

    #[inline(always)]
    unsafe fn load_packed<const N: usize>(from: *const f32) -> [Sse2; N] {
        // SAFETY: no load passes the last of the `4 * N` floats.
        let at = inlined!(|float| unsafe { read::<Sse2>(from.add(float)) });
        if const { N == 3 } {
            // Four floats from any x start and end with an x.
            return each!(|axis| at(axis).shuffle::<{ pick(0, 3, 0, 3) }>(at(axis + 6)));
        }
        unzip(each!(|register| at(4 * register)))
    }

    #[inline(always)]
    unsafe fn stream(lanes: f32x4, to: *mut f32) {
        // SAFETY: the caller promises an aligned address and a fence.
        unsafe { _mm_stream_ps(to, lanes.into()) }
    }
}

/// The eight small integers of two registers, as the first eight bytes.
#[inline(always)]
pub(super) fn pack_bytes(low: f32x4, high: f32x4) -> [u8; MAX_WIDTH] {
    // SAFETY: the target includes SSE2.
    unsafe {
        let words = _mm_packs_epi32(cast(low), cast(high));
        cast(_mm_packus_epi16(words, words))
    }
}
