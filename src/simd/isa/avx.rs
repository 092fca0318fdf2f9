//! AVX and AVX2: eight lanes. They share these primitives, nearly all of which use only AVX.

use core::arch::asm;
use core::mem::{MaybeUninit, transmute_copy};

use bytemuck::must_cast as cast;
use wide::f32x4;

use super::memory::{opaque_register, read, read_xyz};
use super::x86::*;
use super::{Cpu, Lanes, MAX_WIDTH, halves, sse2};

pub(crate) type Avx = F32x8<false, false, false>;
pub(crate) type Avx2<const FUSED: bool> = F32x8<true, FUSED, false>;

// Sandy Bridge and Bulldozer have AVX without it.
cpufeatures::new!(f16c, "f16c");

/// `AVX2` also stands for FMA.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub(crate) struct F32x8<const AVX2: bool, const FUSED: bool, const F16C: bool>(__m256);

operators!(impl[const AVX2: bool, const FUSED: bool, const F16C: bool] for F32x8<AVX2, FUSED, F16C>, Self {
    Add add _mm256_add_ps,
    Sub sub _mm256_sub_ps,
    Mul mul _mm256_mul_ps,
    Div div _mm256_div_ps,
    BitAnd bitand _mm256_and_ps,
    BitOr bitor _mm256_or_ps,
    BitXor bitxor _mm256_xor_ps,
});

entry!(with_avx, "avx", __m256);
entry!(with_f16c, "avx,f16c", __m256);
entry!(with_avx2, "avx2,fma", __m256);
entry!(with_avx2_f16c, "avx2,fma,f16c", __m256);
common!(common_avx, "avx");
common!(common_avx2, "avx2,fma");

opaque_register!("avx", ymm_reg, __m256);

/// Rust has no load that may take uninitialised bytes for a number, but the CPU does not mind.
///
/// # Safety
///
/// 16 bytes must be readable.
#[target_feature(enable = "avx")]
#[inline]
unsafe fn broadcast_bytes(from: *const f32) -> __m256 {
    let register;
    // SAFETY: it reads only those.
    unsafe {
        asm!("vbroadcastf128 {}, [{}]", out(ymm_reg) register, in(reg) from, options(pure, readonly, nostack, preserves_flags))
    };
    register
}

/// The first of the two pairs of vertices that hold the halves of a packed register, and which bytes
/// of each those are.
const fn packing(components: usize, register: usize) -> (usize, [[i8; 16]; 2]) {
    let (first, mut bytes, mut byte) = (4 * register / components, [[-1; 16]; 2], 0);
    while byte < 16 {
        let half = 8 * register + byte / 2;
        let (vertex, component) = (half / components, half % components);
        bytes[vertex / 2 - first][byte] = (vertex % 2 * 8 + 2 * component + byte % 2) as i8;
        byte += 1;
    }
    (first, bytes)
}

// SAFETY: every constructor takes a `Cpu`, and each load says why it stays within its floats.
unsafe impl<const AVX2: bool, const FUSED: bool, const F16C: bool> Lanes
    for F32x8<AVX2, FUSED, F16C>
{
    const NAME: &'static str = if AVX2 { "avx2" } else { "avx" };
    const FUSED: bool = FUSED;
    const CAN_FUSE: bool = AVX2;
    /// AVX2 adds nothing to most of the operations which never fuse, so it shares those with
    /// AVX.
    type Unfused = Avx;
    type UnfusedWithAvx2 = F32x8<AVX2, false, false>;
    type AtMost8 = Self;
    type SharedWithAvx = F32x8<FUSED, FUSED, F16C>;
    type WithHalves = F32x8<AVX2, FUSED, true>;

    #[inline(always)]
    fn enter<R>(_: Cpu<Self>, work: impl FnMut() -> R) -> R {
        // SAFETY: the `Cpu` proves these features.
        unsafe {
            if const { AVX2 && F16C } {
                with_avx2_f16c(work)
            } else if const { AVX2 } {
                with_avx2(work)
            } else if const { F16C } {
                with_f16c(work)
            } else {
                with_avx(work)
            }
        }
    }

    #[inline(always)]
    fn common<R>(_: Cpu<Self>, work: impl Fn() -> R) -> R {
        // SAFETY: the `Cpu` proves these features.
        unsafe { if const { AVX2 } { common_avx2(work) } else { common_avx(work) } }
    }

    #[inline(always)]
    fn with_halves(_: Cpu<Self>) -> Option<Cpu<Self::WithHalves>> {
        // SAFETY: the `Cpu` proves the other features, and this one has just been found.
        f16c::get().then(|| unsafe { Cpu::assume() })
    }

    primitives! {
        fn splat(_: Cpu<Self>, value: f32) -> Self { Self(_mm256_set1_ps(value)) }
        fn sqrt(self) -> Self { Self(_mm256_sqrt_ps(self.0)) }
        fn min(self, other: Self) -> Self { Self(_mm256_min_ps(self.0, other.0)) }
        fn max(self, other: Self) -> Self { Self(_mm256_max_ps(self.0, other.0)) }
        fn lt(self, other: Self) -> Self { Self(_mm256_cmp_ps::<_CMP_LT_OQ>(self.0, other.0)) }
        fn le(self, other: Self) -> Self { Self(_mm256_cmp_ps::<_CMP_LE_OQ>(self.0, other.0)) }
        fn mask_bits(self) -> u32 { _mm256_movemask_ps(self.opaque().0) as u32 }
        fn all(self) -> bool { _mm256_testc_ps(self.opaque().0, self.cpu().splat_bits(!0).0) == 1 }
        fn to_bytes(self) -> [u8; MAX_WIDTH] { sse2::pack_bytes(self.quad(0), self.quad(1)) }
        fn opaque(self) -> Self { Self(opaque(MaybeUninit::new(self.0))) }
        fn freeze(_: Cpu<Self>, bytes: MaybeUninit<Self>) -> Self { Self(opaque(transmute_copy(&bytes))) }
        fn integers_to_floats(self) -> Self { Self(_mm256_cvtepi32_ps(cast(self.0))) }
        fn floats_to_integers(self) -> Self { Self(cast(_mm256_cvttps_epi32(self.0))) }
        fn add_f64(self, by: Self) -> Self { Self(cast(_mm256_add_pd(cast(self.0), cast(by.0)))) }
        fn mul_f64(self, by: Self) -> Self { Self(cast(_mm256_mul_pd(cast(self.0), cast(by.0)))) }
        fn div_f64(self, by: Self) -> Self { Self(cast(_mm256_div_pd(cast(self.0), cast(by.0)))) }

        fn narrow_halves(floats: [Self; 2]) -> Self {
            if const { !F16C } {
                return halves::narrow(floats);
            }
            let [low, high]: [__m128i; 2] = each!(|i| _mm256_cvtps_ph::<_MM_FROUND_TO_NEAREST_INT>(floats[i].0));
            Self(cast(_mm256_setr_m128i(_mm_unpacklo_epi16(low, high), _mm_unpackhi_epi16(low, high))))
        }

        fn mul_add(self, factor: Self, addend: Self) -> Self {
            const { assert!(AVX2 || !FUSED) };
            if FUSED { Self(_mm256_fmadd_ps(self.0, factor.0, addend.0)) } else { self * factor + addend }
        }

        fn mul_add_roughly(self, factor: Self, addend: Self) -> Self {
            if const { AVX2 } { Self(_mm256_fmadd_ps(self.0, factor.0, addend.0)) } else { self * factor + addend }
        }

        // Not `blendv`, which the compiler splits into lanes without AVX2.
        fn select(self, if_set: Self, if_clear: Self) -> Self {
            (self & if_set) | Self(_mm256_andnot_ps(self.0, if_clear.0))
        }

        fn from_quads(_: Cpu<Self>, quad: impl Fn(usize) -> f32x4) -> Self {
            Self(_mm256_setr_m128(quad(0).into(), quad(1).into()))
        }

        fn quad(self, index: usize) -> f32x4 {
            match index {
                0 => _mm256_castps256_ps128(self.0).into(),
                _ => _mm256_extractf128_ps::<1>(self.0).into(),
            }
        }

        fn shuffle<const PICK: i32>(self, other: Self) -> Self {
            Self(_mm256_shuffle_ps::<PICK>(self.0, other.0))
        }

        fn spread_xyz(self) -> [Self; 3] {
            each!(|i| Self(_mm256_permutevar_ps(self.0, cast([[i as i32 + 1; 4], [i as i32; 4]]))))
        }
    }

    #[inline(always)]
    fn widen_components<const N: usize>(pairs: [Self; 2]) -> [Self; N] {
        if const { !F16C } {
            return halves::components(pairs);
        }
        // SAFETY: the registers prove AVX and F16C.
        unsafe {
            // For each four vertices: `x0 x1 x2 x3 y0 y1 y2 y3`, and the same of z and w.
            let [low, high]: [[__m128i; 2]; 2] = each!(|quad| {
                let [a, b]: [__m128i; 2] = each!(|i| cast(pairs[i].quad(quad)));
                let (even, odd) = (_mm_unpacklo_epi16(a, b), _mm_unpackhi_epi16(a, b));
                [_mm_unpacklo_epi16(even, odd), _mm_unpackhi_epi16(even, odd)]
            });
            each!(|i| Self(_mm256_cvtph_ps(match i % 2 {
                0 => _mm_unpacklo_epi64(low[i / 2], high[i / 2]),
                _ => _mm_unpackhi_epi64(low[i / 2], high[i / 2]),
            })))
        }
    }

    /// The halves are packed first, while they take half the registers.
    #[inline(always)]
    fn widen_vertices<const N: usize>(pairs: [Self; 2]) -> [Self; N] {
        if const { !F16C } {
            return Self::pack(halves::components(pairs));
        }
        let bytes = const { [packing(N, 0), packing(N, 1), packing(N, 2), packing(N, 3)] };
        each!(|register| {
            let (first, bytes) = bytes[register];
            // SAFETY: the registers prove AVX and F16C.
            unsafe {
                let [low, high]: [__m128i; 2] = each!(|i| {
                    let pair = (first + i).min(3);
                    _mm_shuffle_epi8(cast(pairs[pair % 2].quad(pair / 2)), cast(bytes[i]))
                });
                Self(_mm256_cvtph_ps(_mm_or_si128(low, high)))
            }
        })
    }

    /// `_ x0 y0 z0`, `x1 y1 z1 _`: one load, from a float before the pair.
    #[inline(always)]
    unsafe fn load_xyz(cpu: Cpu<Self>, from: *const f32, roomy: bool) -> [Self; 4] {
        // SAFETY: only a roomy block is read before float 0 or after float 23.
        unsafe {
            let pair = inlined!(|register: usize| read(from.add(6 * register).sub(1)));
            if roomy {
                return [pair(0), pair(1), pair(2), pair(3)];
            }
            let [x, y, z, _] = read::<f32x4>(from).to_array();
            let first = [f32x4::from_array([x, x, y, z]), read(from.add(3))];
            let last = [read(from.add(17)), read_xyz::<1>(from.add(20))];
            [
                Self::from_quads(cpu, |i| first[i]),
                pair(1),
                pair(2),
                Self::from_quads(cpu, |i| last[i]),
            ]
        }
    }

    #[inline(always)]
    unsafe fn splat_xyz(_: Cpu<Self>, from: *const f32) -> Self {
        // SAFETY: the `Cpu` proves AVX, and the caller promises the bytes.
        Self(unsafe { broadcast_bytes(from) })
    }

    #[inline(always)]
    unsafe fn load_quads(cpu: Cpu<Self>, from: *const f32, apart: usize) -> Self {
        // SAFETY: the `Cpu` proves AVX. One load starts with the first quad and the other ends with
        // the second, which starts at least four floats later.
        let both = unsafe {
            if apart < 16 {
                // Quads that are this close share their loads with the next register's.
                let (low, high) = (read::<Self>(from), read::<Self>(from.add(apart - 4)));
                Self(_mm256_blend_ps::<0xf0>(low.opaque().0, high.0))
            } else {
                Self::from_quads(cpu, inlined!(|quad| read(from.add(quad * apart))))
            }
        };
        both.opaque()
    }

    #[inline(always)]
    unsafe fn store_rows([a, b, ..]: [Self; 4], to: *mut f32) {
        // SAFETY: the registers prove AVX or AVX2, and the caller promises three rows.
        unsafe {
            // The even columns are in the first quad of these, and the odd ones in the second.
            let [xy, zw] = [_mm256_unpacklo_ps(a.0, b.0), _mm256_unpackhi_ps(a.0, b.0)];
            if const { AVX2 } {
                let order = _mm256_setr_epi32(0, 4, 1, 5, 2, 6, 3, 7);
                let [xy, zw] =
                    each!(|i| _mm256_permutevar8x32_ps(Self([xy, zw][i]).opaque().0, order));
                _mm256_storeu_ps(to, xy);
                return _mm_storeu_ps(to.add(8), _mm256_castps256_ps128(zw));
            }
            let [[xy, odd_xy], [zw, odd_zw]]: [[__m128; 2]; 2] =
                each!(|i| each!(|quad| Self([xy, zw][i]).opaque().quad(quad).into()));
            _mm_storeu_ps(to, _mm_unpacklo_ps(xy, odd_xy));
            _mm_storeu_ps(to.add(4), _mm_unpackhi_ps(xy, odd_xy));
            _mm_storeu_ps(to.add(8), _mm_unpacklo_ps(zw, odd_zw));
        }
    }

    #[inline(always)]
    unsafe fn stream(self, to: *mut f32) {
        // SAFETY: `self` proves AVX, and the caller promises an aligned address and a fence.
        unsafe { _mm256_stream_ps(to, self.0) }
    }
}
