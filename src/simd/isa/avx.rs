//! AVX and AVX2: eight lanes. They share these primitives, which use only AVX unless they fuse.

use core::arch::asm;

use bytemuck::must_cast as cast;
use wide::f32x4;

use super::narrow::Isa;
use super::sse2;
use super::x86::*;
use crate::simd::lanes::MAX_WIDTH;
use crate::simd::{Cpu, Lanes, quad};

pub(crate) type Avx = F32x8<false, false>;
pub(crate) type Avx2<const FUSED: bool> = F32x8<true, FUSED>;

/// `AVX2` also stands for FMA.
#[derive(Clone, Copy)]
pub(crate) struct F32x8<const AVX2: bool, const FUSED: bool>(__m256);

lanewise!(impl[const AVX2: bool, const FUSED: bool] for F32x8<AVX2, FUSED> {
    Add add _mm256_add_ps,
    Sub sub _mm256_sub_ps,
    Mul mul _mm256_mul_ps,
    Div div _mm256_div_ps,
    BitAnd bitand _mm256_and_ps,
    BitOr bitor _mm256_or_ps,
});

#[target_feature(enable = "avx")]
fn with_avx<R>(work: impl FnOnce() -> R) -> R {
    work()
}

#[target_feature(enable = "avx2,fma")]
fn with_avx2<R>(work: impl FnOnce() -> R) -> R {
    work()
}

/// Does nothing, but hides where a register came from. Left to itself, the compiler merges shuffles
/// within quads with those across them, and ends up with twice as many.
#[target_feature(enable = "avx")]
#[inline]
fn opaque(mut register: __m256) -> __m256 {
    // SAFETY: there is no instruction.
    unsafe {
        asm!("/* {0} */", inout(ymm_reg) register, options(pure, nomem, nostack, preserves_flags))
    };
    register
}

// SAFETY: every constructor takes a `Cpu`, and loads and stores take one whole register.
unsafe impl<const AVX2: bool, const FUSED: bool> Lanes for F32x8<AVX2, FUSED> {
    const NAME: &'static str = if AVX2 { "avx2" } else { "avx" };
    const WIDTH: usize = 8;
    const FUSED: bool = FUSED;
    /// AVX2 adds nothing that the operations which never fuse can use, so it shares theirs with
    /// AVX.
    type Unfused = Avx;
    type Compact = Self;

    #[inline(always)]
    fn enter<R>(_: Cpu<Self>, work: impl FnOnce() -> R) -> R {
        // SAFETY: the `Cpu` proves these features.
        unsafe { if const { AVX2 } { with_avx2(work) } else { with_avx(work) } }
    }

    #[inline(always)]
    fn splat(_: Cpu<Self>, value: f32) -> Self {
        // SAFETY: the `Cpu` proves AVX.
        Self(unsafe { _mm256_set1_ps(value) })
    }

    #[inline(always)]
    fn from_quads(_: Cpu<Self>, quad: impl Fn(usize) -> f32x4) -> Self {
        // SAFETY: the `Cpu` proves AVX.
        Self(unsafe { _mm256_setr_m128(quad(0).into(), quad(1).into()) })
    }

    #[inline(always)]
    fn quad(self, index: usize) -> f32x4 {
        // SAFETY: `self` proves AVX.
        unsafe {
            if index == 0 {
                _mm256_castps256_ps128(self.0)
            } else {
                _mm256_extractf128_ps::<1>(self.0)
            }
        }
        .into()
    }

    #[inline(always)]
    fn mul_add(self, factor: Self, addend: Self) -> Self {
        const { assert!(AVX2 || !FUSED) };
        if FUSED {
            // SAFETY: only AVX2 fuses, and there `self` proves FMA.
            Self(unsafe { _mm256_fmadd_ps(self.0, factor.0, addend.0) })
        } else {
            self * factor + addend
        }
    }

    #[inline(always)]
    fn sqrt(self) -> Self {
        // SAFETY: `self` proves AVX.
        Self(unsafe { _mm256_sqrt_ps(self.0) })
    }

    lanewise!(min = _mm256_min_ps);
    lanewise!(max = _mm256_max_ps);
    lanewise!(lt = _mm256_cmp_ps::<_CMP_LT_OQ>);
    lanewise!(le = _mm256_cmp_ps::<_CMP_LE_OQ>);

    #[inline(always)]
    fn select(self, if_set: Self, if_clear: Self) -> Self {
        // Not `blendv`, which the compiler splits into lanes without AVX2.
        // SAFETY: `self` proves AVX.
        (self & if_set) | Self(unsafe { _mm256_andnot_ps(self.0, if_clear.0) })
    }

    #[inline(always)]
    fn mask_bits(self) -> u32 {
        // SAFETY: `self` proves AVX.
        unsafe { _mm256_movemask_ps(self.0) as u32 }
    }

    #[inline(always)]
    fn to_bytes(self) -> [u8; MAX_WIDTH] {
        sse2::pack_bytes(cast(self.quad(0)), cast(self.quad(1)))
    }

    #[inline(always)]
    fn shuffle<const PICK: i32>(self, other: Self) -> Self {
        // SAFETY: `self` proves AVX.
        Self(unsafe { _mm256_shuffle_ps::<PICK>(self.0, other.0) })
    }

    // `vmaskmov` would make these `MASKED`, but its store is very slow on AMD.
    #[inline(always)]
    unsafe fn load(_: Cpu<Self>, from: *const f32, _: usize) -> Self {
        // SAFETY: the caller promises a whole register.
        Self(unsafe { quad::read(from) })
    }

    #[inline(always)]
    unsafe fn store(self, to: *mut f32, _: usize) {
        // SAFETY: the caller promises a whole register.
        unsafe { quad::write(to, self.0) }
    }

    #[inline(always)]
    unsafe fn load_spread(cpu: Cpu<Self>, from: *const f32, _: usize) -> [Self; 3] {
        // SAFETY: the `Cpu` proves AVX, and two vertices hold floats 0 to 3 and 2 to 5.
        unsafe {
            // x0 y0 z0 x1, z0 x1 y1 z1
            let both = Self::from_quads(cpu, |index| quad::read(from.add(2 * index)));
            each!(|component| {
                let (low, high) = (component as i32, component as i32 + 1);
                Self(_mm256_permutevar_ps(both.0, cast([[low; 4], [high; 4]])))
            })
        }
    }

    #[inline(always)]
    unsafe fn stream(self, to: *mut f32) {
        // SAFETY: `self` proves AVX, and the caller promises an aligned address and a fence.
        unsafe { _mm256_stream_ps(to, self.0) }
    }

    #[inline(always)]
    fn fence(_: Cpu<Self>) {
        sse2::Primitives::fence();
    }

    #[inline(always)]
    fn unzip_quads<const N: usize>(registers: [Self; N]) -> [Self; N] {
        each!(|r| Self::join((registers[r / 2], r % 2), (registers[(N + r) / 2], (N + r) % 2)))
    }

    #[inline(always)]
    fn zip_quads<const N: usize>(registers: [Self; N]) -> [Self; N] {
        // SAFETY: the registers prove AVX.
        let registers: [Self; N] = each!(|r| Self(unsafe { opaque(registers[r].0) }));
        each!(|r| Self::join(
            (registers[2 * r % N], 2 * r / N),
            (registers[(2 * r + 1) % N], (2 * r + 1) / N)
        ))
    }
}

impl<const AVX2: bool, const FUSED: bool> F32x8<AVX2, FUSED> {
    /// One quad from each of two registers.
    #[inline(always)]
    fn join(low: (Self, usize), high: (Self, usize)) -> Self {
        let quads = [low.0.quad(low.1), high.0.quad(high.1)];
        Self::from_quads(low.0.cpu(), |index| quads[index])
    }
}
