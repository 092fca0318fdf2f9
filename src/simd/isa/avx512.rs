//! AVX-512: sixteen lanes, with masked edges and permutes across whole registers.

use bytemuck::must_cast as cast;
use wide::f32x4;

use super::avx::Avx2;
use super::narrow::Isa;
use super::sse2;
use super::x86::*;
use crate::simd::lanes::MAX_WIDTH;
use crate::simd::shuffle::pick;
use crate::simd::{Cpu, Lanes, resize};

#[derive(Clone, Copy)]
pub(crate) struct Avx512<const FUSED: bool>(__m512);

lanewise!(impl[const FUSED: bool] for Avx512<FUSED> {
    Add add _mm512_add_ps,
    Sub sub _mm512_sub_ps,
    Mul mul _mm512_mul_ps,
    Div div _mm512_div_ps,
    BitAnd bitand _mm512_and_ps,
    BitOr bitor _mm512_or_ps,
});

#[target_feature(enable = "avx512f,avx512dq,avx512vl")]
fn with_avx512<R>(work: impl FnOnce() -> R) -> R {
    work()
}

/// A permute's indices, as a constant, from an expression of the lane.
macro_rules! indices {
    (|$lane:ident| $index:expr) => {
        const {
            let (mut indices, mut $lane) = ([0; 16], 0);
            while $lane < 16 {
                indices[$lane as usize] = $index;
                $lane += 1;
            }
            indices
        }
    };
}

/// A bit for each of the first `count` lanes.
#[inline(always)]
fn first_lanes(count: usize) -> __mmask16 {
    !(u32::MAX << count.min(16)) as __mmask16
}

// SAFETY: every constructor takes a `Cpu`, and masked-off lanes touch no memory.
unsafe impl<const FUSED: bool> Lanes for Avx512<FUSED> {
    const NAME: &'static str = "avx512";
    const WIDTH: usize = 16;
    const MASKED: bool = true;
    const FUSED: bool = FUSED;
    type Unfused = Avx512<false>;
    type Compact = Avx2<FUSED>;

    #[inline(always)]
    fn enter<R>(_: Cpu<Self>, work: impl FnOnce() -> R) -> R {
        // SAFETY: the `Cpu` proves these features.
        unsafe { with_avx512(work) }
    }

    #[inline(always)]
    fn splat(_: Cpu<Self>, value: f32) -> Self {
        // SAFETY: the `Cpu` proves AVX-512.
        Self(unsafe { _mm512_set1_ps(value) })
    }

    #[inline(always)]
    fn from_quads(_: Cpu<Self>, quad: impl Fn(usize) -> f32x4) -> Self {
        // SAFETY: the `Cpu` proves AVX-512.
        Self(unsafe {
            let low = _mm256_setr_m128(quad(0).into(), quad(1).into());
            let high = _mm256_setr_m128(quad(2).into(), quad(3).into());
            _mm512_insertf32x8::<1>(_mm512_castps256_ps512(low), high)
        })
    }

    #[inline(always)]
    fn quad(self, index: usize) -> f32x4 {
        // SAFETY: `self` proves AVX-512.
        f32x4::from(unsafe {
            match index {
                0 => _mm512_castps512_ps128(self.0),
                1 => _mm512_extractf32x4_ps::<1>(self.0),
                2 => _mm512_extractf32x4_ps::<2>(self.0),
                _ => _mm512_extractf32x4_ps::<3>(self.0),
            }
        })
    }

    #[inline(always)]
    fn mul_add(self, factor: Self, addend: Self) -> Self {
        if FUSED {
            // SAFETY: `self` proves AVX-512.
            Self(unsafe { _mm512_fmadd_ps(self.0, factor.0, addend.0) })
        } else {
            self * factor + addend
        }
    }

    #[inline(always)]
    fn sqrt(self) -> Self {
        // SAFETY: `self` proves AVX-512.
        Self(unsafe { _mm512_sqrt_ps(self.0) })
    }

    lanewise!(min = _mm512_min_ps);
    lanewise!(max = _mm512_max_ps);

    #[inline(always)]
    fn lt(self, other: Self) -> Self {
        self.compare::<_CMP_LT_OQ>(other)
    }

    #[inline(always)]
    fn le(self, other: Self) -> Self {
        self.compare::<_CMP_LE_OQ>(other)
    }

    #[inline(always)]
    fn select(self, if_set: Self, if_clear: Self) -> Self {
        // SAFETY: `self` proves AVX-512.
        Self(unsafe { _mm512_mask_blend_ps(self.mask_bits() as __mmask16, if_clear.0, if_set.0) })
    }

    #[inline(always)]
    fn mask_bits(self) -> u32 {
        // SAFETY: `self` proves AVX-512.
        unsafe { _mm512_movepi32_mask(cast(self.0)) }.into()
    }

    #[inline(always)]
    fn to_bytes(self) -> [u8; MAX_WIDTH] {
        // SAFETY: `self` proves AVX-512.
        cast(unsafe { _mm512_cvtepi32_epi8(cast(self.0)) })
    }

    #[inline(always)]
    fn shuffle<const PICK: i32>(self, other: Self) -> Self {
        // SAFETY: `self` proves AVX-512.
        Self(unsafe { _mm512_shuffle_ps::<PICK>(self.0, other.0) })
    }

    #[inline(always)]
    unsafe fn load(_: Cpu<Self>, from: *const f32, count: usize) -> Self {
        // SAFETY: the `Cpu` proves AVX-512, and only `count` lanes are read.
        Self(unsafe { _mm512_maskz_loadu_ps(first_lanes(count), from) })
    }

    #[inline(always)]
    unsafe fn store(self, to: *mut f32, count: usize) {
        // SAFETY: `self` proves AVX-512, and only `count` lanes are written.
        unsafe { _mm512_mask_storeu_ps(to, first_lanes(count), self.0) }
    }

    #[inline(always)]
    unsafe fn load_spread(cpu: Cpu<Self>, from: *const f32, count: usize) -> [Self; 3] {
        // SAFETY: the caller's promise is the same.
        let packed = [unsafe { Self::load(cpu, from, 3 * count.min(4)) }];
        [
            permute(packed, indices!(|lane| lane / 4 * 3)),
            permute(packed, indices!(|lane| lane / 4 * 3 + 1)),
            permute(packed, indices!(|lane| lane / 4 * 3 + 2)),
        ]
    }

    #[inline(always)]
    unsafe fn stream(self, to: *mut f32) {
        // SAFETY: `self` proves AVX-512, and the caller promises an aligned address and a fence.
        unsafe { _mm512_stream_ps(to, self.0) }
    }

    #[inline(always)]
    fn fence(_: Cpu<Self>) {
        sse2::Primitives::fence();
    }

    #[inline(always)]
    fn unzip_quads<const N: usize>(registers: [Self; N]) -> [Self; N] {
        const { assert!(N == 4, "`zip` and `unzip` do the other sizes directly") };
        let [a, b, c, d] = resize(registers);
        let ([ab_even, ab_odd], [cd_even, cd_odd]) = (a.deal_quads(b), c.deal_quads(d));
        let ([first, third], [second, fourth]) =
            (ab_even.deal_quads(cd_even), ab_odd.deal_quads(cd_odd));
        resize([first, second, third, fourth])
    }

    #[inline(always)]
    fn zip_quads<const N: usize>(registers: [Self; N]) -> [Self; N] {
        // Transposing four by four quads is its own inverse.
        Self::unzip_quads(registers)
    }

    #[inline(always)]
    fn unzip<const N: usize>(packed: [Self; N]) -> [Self; N] {
        let [a, b, c, d] = resize(packed);
        match N {
            2 => resize(unzip2(a, b)),
            3 => resize([
                permute([a, b, c], indices!(|lane| 3 * lane)),
                permute([a, b, c], indices!(|lane| 3 * lane + 1)),
                permute([a, b, c], indices!(|lane| 3 * lane + 2)),
            ]),
            _ => {
                let (low, high) = (unzip2(a, b), unzip2(c, d));
                let ([x, z], [y, w]) = (unzip2(low[0], high[0]), unzip2(low[1], high[1]));
                resize([x, y, z, w])
            }
        }
    }

    #[inline(always)]
    fn zip<const N: usize>(components: [Self; N]) -> [Self; N] {
        const fn source_of(float: i32) -> i32 {
            float % 3 * 16 + float / 3
        }
        let [x, y, z, w] = resize(components);
        match N {
            2 => resize(zip2(x, y)),
            3 => resize([
                permute([x, y, z], indices!(|lane| source_of(lane))),
                permute([x, y, z], indices!(|lane| source_of(lane + 16))),
                permute([x, y, z], indices!(|lane| source_of(lane + 32))),
            ]),
            _ => {
                let (xz, yw) = (zip2(x, z), zip2(y, w));
                let ([a, b], [c, d]) = (zip2(xz[0], yw[0]), zip2(xz[1], yw[1]));
                resize([a, b, c, d])
            }
        }
    }
}

impl<const FUSED: bool> Avx512<FUSED> {
    /// The compiler folds the mask back into a mask register wherever it is used.
    #[inline(always)]
    fn compare<const PREDICATE: i32>(self, other: Self) -> Self {
        // SAFETY: `self` proves AVX-512.
        Self(cast(unsafe { _mm512_movm_epi32(_mm512_cmp_ps_mask::<PREDICATE>(self.0, other.0)) }))
    }

    /// The even quads of both registers, and the odd ones.
    #[inline(always)]
    fn deal_quads(self, other: Self) -> [Self; 2] {
        // SAFETY: `self` proves AVX-512.
        unsafe {
            [
                Self(_mm512_shuffle_f32x4::<{ pick(0, 2, 0, 2) }>(self.0, other.0)),
                Self(_mm512_shuffle_f32x4::<{ pick(1, 3, 1, 3) }>(self.0, other.0)),
            ]
        }
    }
}

/// Picks lanes from up to three registers laid end to end.
#[inline(always)]
fn permute<const FUSED: bool, const N: usize>(
    registers: [Avx512<FUSED>; N],
    indices: [i32; 16],
) -> Avx512<FUSED> {
    let ([a, b, c], indices) = (resize(registers), cast(indices));
    // SAFETY: the registers prove AVX-512.
    Avx512(unsafe {
        let from_two = _mm512_permutex2var_ps(a.0, indices, b.0);
        let in_third = _mm512_cmpge_epi32_mask(indices, _mm512_set1_epi32(32));
        match N {
            1 => _mm512_permutexvar_ps(indices, a.0),
            2 => from_two,
            _ => _mm512_mask_permutexvar_ps(from_two, in_third, indices, c.0),
        }
    })
}

#[inline(always)]
fn unzip2<const FUSED: bool>(a: Avx512<FUSED>, b: Avx512<FUSED>) -> [Avx512<FUSED>; 2] {
    [permute([a, b], indices!(|lane| 2 * lane)), permute([a, b], indices!(|lane| 2 * lane + 1))]
}

#[inline(always)]
fn zip2<const FUSED: bool>(x: Avx512<FUSED>, y: Avx512<FUSED>) -> [Avx512<FUSED>; 2] {
    [
        permute([x, y], indices!(|lane| lane % 2 * 16 + lane / 2)),
        permute([x, y], indices!(|lane| lane % 2 * 16 + lane / 2 + 8)),
    ]
}
