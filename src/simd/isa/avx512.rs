//! AVX-512: sixteen lanes, with permutes across whole registers.

use core::mem::{MaybeUninit, transmute_copy};

use bytemuck::must_cast as cast;
use wide::f32x4;

use super::avx::Avx2;
use super::memory::{opaque_register, read};
use super::shuffle::pick;
use super::x86::*;
use super::{Cpu, Lanes, MAX_WIDTH};
use crate::unroll::resize;

#[derive(Clone, Copy)]
#[repr(transparent)]
pub(crate) struct Avx512<const FUSED: bool>(__m512);

operators!(impl[const FUSED: bool] for Avx512<FUSED>, Self {
    Add add _mm512_add_ps,
    Sub sub _mm512_sub_ps,
    Mul mul _mm512_mul_ps,
    Div div _mm512_div_ps,
    BitAnd bitand _mm512_and_ps,
    BitOr bitor _mm512_or_ps,
    BitXor bitxor _mm512_xor_ps,
});

entry!(with_avx512, "avx512f,avx512bw,avx512dq,avx512vl", __m512);
common!(common_avx512, "avx512f,avx512bw,avx512dq,avx512vl");

opaque_register!("avx512f", zmm_reg, __m512);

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

// SAFETY: every constructor takes a `Cpu`, and masked-off lanes touch no memory.
unsafe impl<const FUSED: bool> Lanes for Avx512<FUSED> {
    const NAME: &'static str = "avx512";
    const FUSED: bool = FUSED;
    const CAN_FUSE: bool = true;
    type Unfused = Avx512<false>;
    type UnfusedWithAvx2 = Avx512<false>;
    type AtMost8 = Avx2<FUSED>;

    type SharedWithAvx = Self;
    type WithHalves = Self;

    #[inline(always)]
    fn enter<R>(_: Cpu<Self>, work: impl FnMut() -> R) -> R {
        // SAFETY: the `Cpu` proves these features.
        unsafe { with_avx512(work) }
    }

    #[inline(always)]
    fn common<R>(_: Cpu<Self>, work: impl Fn() -> R) -> R {
        // SAFETY: the `Cpu` proves these features.
        unsafe { common_avx512(work) }
    }

    primitives! {
        fn splat(_: Cpu<Self>, value: f32) -> Self { Self(_mm512_set1_ps(value)) }
        fn freeze(_: Cpu<Self>, bytes: MaybeUninit<Self>) -> Self { Self(opaque(transmute_copy(&bytes))) }
        fn sqrt(self) -> Self { Self(_mm512_sqrt_ps(self.0)) }
        fn min(self, other: Self) -> Self { Self(_mm512_min_ps(self.0, other.0)) }
        fn max(self, other: Self) -> Self { Self(_mm512_max_ps(self.0, other.0)) }
        fn lt(self, other: Self) -> Self { self.compare::<_CMP_LT_OQ>(other) }
        fn le(self, other: Self) -> Self { self.compare::<_CMP_LE_OQ>(other) }
        fn mask_bits(self) -> u32 { _mm512_movepi32_mask(cast(self.0)).into() }
        fn to_bytes(self) -> [u8; MAX_WIDTH] { cast(_mm512_cvtepi32_epi8(cast(self.0))) }
        fn integers_to_floats(self) -> Self { Self(_mm512_cvtepi32_ps(cast(self.0))) }
        fn floats_to_integers(self) -> Self { Self(cast(_mm512_cvttps_epi32(self.0))) }
        fn add_f64(self, by: Self) -> Self { Self(cast(_mm512_add_pd(cast(self.0), cast(by.0)))) }
        fn mul_f64(self, by: Self) -> Self { Self(cast(_mm512_mul_pd(cast(self.0), cast(by.0)))) }
        fn div_f64(self, by: Self) -> Self { Self(cast(_mm512_div_pd(cast(self.0), cast(by.0)))) }

        fn mul_add(self, factor: Self, addend: Self) -> Self {
            if FUSED { Self(_mm512_fmadd_ps(self.0, factor.0, addend.0)) } else { self * factor + addend }
        }

        fn mul_add_roughly(self, factor: Self, addend: Self) -> Self {
            Self(_mm512_fmadd_ps(self.0, factor.0, addend.0))
        }

        fn to_flags(self) -> [u8; MAX_WIDTH] {
            cast(_mm_maskz_set1_epi8(self.mask_bits() as __mmask16, 1))
        }

        fn select(self, if_set: Self, if_clear: Self) -> Self {
            Self(_mm512_mask_blend_ps(self.mask_bits() as __mmask16, if_clear.0, if_set.0))
        }

        fn from_quads(_: Cpu<Self>, quad: impl Fn(usize) -> f32x4) -> Self {
            let low = _mm256_setr_m128(quad(0).into(), quad(1).into());
            let high = _mm256_setr_m128(quad(2).into(), quad(3).into());
            Self(_mm512_insertf32x8::<1>(_mm512_castps256_ps512(low), high))
        }

        fn quad(self, index: usize) -> f32x4 {
            f32x4::from(match index {
                0 => _mm512_castps512_ps128(self.0),
                1 => _mm512_extractf32x4_ps::<1>(self.0),
                2 => _mm512_extractf32x4_ps::<2>(self.0),
                _ => _mm512_extractf32x4_ps::<3>(self.0),
            })
        }

        fn shuffle<const PICK: i32>(self, other: Self) -> Self {
            Self(_mm512_shuffle_ps::<PICK>(self.0, other.0))
        }

        fn try_list(self, bits: u32, first: u32) -> Option<(Self, usize)> {
            let kept = _mm512_test_epi32_mask(cast(self.0), _mm512_set1_epi32(bits.cast_signed()));
            let numbers = _mm512_add_epi32(cast(indices!(|lane| lane)), _mm512_set1_epi32(first.cast_signed()));
            // The form that fills with zeros waits for its target register on Zen.
            Some((Self(cast(_mm512_mask_compress_epi32(numbers, kept, numbers))), kept.count_ones() as usize))
        }

        fn spread_xyz(self) -> [Self; 3] {
            let of_x = cast(indices!(|lane| lane / 4 * 3));
            each!(|i| permute([self], cast(_mm512_add_epi32(of_x, _mm512_set1_epi32(i as i32)))))
        }
    }

    #[inline(always)]
    fn with_halves(cpu: Cpu<Self>) -> Option<Cpu<Self>> {
        Some(cpu)
    }

    #[inline(always)]
    fn widen_components<const N: usize>([a, b]: [Self; 2]) -> [Self; N] {
        // Where the x of each vertex is, among the halves of both registers.
        let mut of_x = [0_i16; 32];
        for (half, index) in
            of_x.iter_mut().zip(indices!(|lane| lane / 2 % 2 * 32 + lane / 4 * 8 + lane % 2 * 4))
        {
            *half = index as i16;
        }
        // SAFETY: the registers prove AVX-512.
        each!(|component| Self(unsafe {
            let indices = _mm512_add_epi16(cast(of_x), _mm512_set1_epi16(component as i16));
            _mm512_cvtph_ps(_mm512_castsi512_si256(_mm512_permutex2var_epi16(
                cast(a.0),
                indices,
                cast(b.0),
            )))
        }))
    }

    #[inline(always)]
    fn widen_vertices<const N: usize>(pairs: [Self; 2]) -> [Self; N] {
        Self::pack(Self::widen_components(pairs))
    }

    #[inline(always)]
    unsafe fn load_xyz(_: Cpu<Self>, from: *const f32, _: bool) -> [Self; 4] {
        // SAFETY: the `Cpu` proves AVX-512, and only the floats of four vertices are read.
        each!(|register| Self(unsafe { _mm512_maskz_loadu_ps(0x0fff, from.add(12 * register)) }))
    }

    #[inline(always)]
    unsafe fn load_pairs(cpu: Cpu<Self>, from: *const f32) -> [Self; 2] {
        // SAFETY: the caller promises two registers.
        unzip_quads(each!(|register| Self::freeze(cpu, unsafe { read(from.add(16 * register)) })))
    }

    #[inline(always)]
    unsafe fn load_octets(_: Cpu<Self>, from: impl Fn(usize) -> *const f32 + Copy) -> [Self; 2] {
        // SAFETY: the `Cpu` proves AVX-512, and the caller promises each eight floats.
        let pairs: [Self; 2] = each!(|pair| unsafe {
            let low = _mm512_castps256_ps512(read(from(2 * pair)));
            Self(_mm512_insertf32x8::<1>(low, read(from(2 * pair + 1)))).hidden()
        });
        unzip_quads(pairs)
    }

    #[inline(always)]
    unsafe fn store_octets<const FLOATS: usize>(
        [low, high]: [Self; 2],
        to: impl Fn(usize) -> *mut f32,
    ) {
        const fn source_of(float: i32) -> i32 {
            float / 4 % 2 * 16 + float / 8 * 4 + float % 4
        }
        let fours = [low.hidden(), high.hidden()];
        let pairs = [
            permute(fours, indices!(|lane| source_of(lane))),
            permute(fours, indices!(|lane| source_of(lane + 16))),
        ];
        let floats = u8::MAX >> (8 - FLOATS);
        // SAFETY: the registers prove AVX-512, and only the promised floats are written.
        unroll!(pair in 0..2 => unsafe {
            let both = pairs[pair].hidden().0;
            _mm256_mask_storeu_ps(to(2 * pair), floats, _mm512_castps512_ps256(both));
            _mm256_mask_storeu_ps(to(2 * pair + 1), floats, _mm512_extractf32x8_ps::<1>(both));
        });
    }

    #[inline(always)]
    unsafe fn try_load_records<const N: usize, const PADDED: bool>(
        _: Cpu<Self>,
        from: impl Fn(usize) -> *mut f32 + Copy,
    ) -> Option<[Self; N]> {
        let floats = if PADDED { 0x7777 } else { u16::MAX } >> (16 - 4 * N);
        // SAFETY: the `Cpu` proves AVX-512, and only the promised floats are read.
        let records = each!(|quad| Self(unsafe { _mm512_maskz_loadu_ps(floats, from(quad)) }));
        Some(resize(transpose_quads(records)))
    }

    #[inline(always)]
    unsafe fn store_records<const N: usize>(
        parts: [Self; N],
        to: impl Fn(usize) -> *mut f32 + Copy,
    ) {
        let (records, floats) = (transpose_quads(resize(parts)), u16::MAX >> (16 - 4 * N));
        // SAFETY: the registers prove AVX-512, and only the promised floats are written.
        unroll!(quad in 0..4 => unsafe { _mm512_mask_storeu_ps(to(quad), floats, records[quad].0) });
    }

    #[inline(always)]
    unsafe fn store_rows([matrix, ..]: [Self; 4], to: *mut f32) {
        // A matrix that is only converted then needs no wide register, and its loads straddle fewer lines.
        let [xy, z]: [__m256i; 2] = cast(indices!(|lane| lane % 4 * 4 + lane / 4));
        let [low, high]: [__m256; 2] = cast(matrix.0);
        // SAFETY: the register proves AVX-512, and these are the 12 promised floats.
        unsafe {
            _mm256_storeu_ps(to, _mm256_permutex2var_ps(low, xy, high));
            _mm_storeu_ps(to.add(8), _mm256_castps256_ps128(_mm256_permutex2var_ps(low, z, high)));
        }
    }

    #[inline(always)]
    unsafe fn store_corners(corners: [Self; 2], to: *mut f32) {
        const fn source_of(float: i32) -> i32 {
            float / 3 % 2 * 16 + float / 6 % 4 * 4 + float % 3
        }
        let first = permute(corners, indices!(|lane| source_of(lane)));
        let rest = permute(corners, indices!(|lane| source_of(lane + 16))).hidden();
        // SAFETY: the registers prove AVX-512, and these are the 24 promised floats.
        unsafe {
            _mm512_storeu_ps(to, first.0);
            _mm256_storeu_ps(to.add(16), _mm512_castps512_ps256(rest.0));
        }
    }

    #[inline(always)]
    unsafe fn load_doubles(_: Cpu<Self>, from: *const f32) -> [Self; 3] {
        // SAFETY: the caller promises three registers.
        let packed: [Self; 3] = each!(|register| unsafe { read(from.add(16 * register)) });
        [
            permute(packed, indices!(|lane| lane / 2 * 6 + lane % 2)),
            permute(packed, indices!(|lane| lane / 2 * 6 + lane % 2 + 2)),
            permute(packed, indices!(|lane| lane / 2 * 6 + lane % 2 + 4)),
        ]
    }

    #[inline(always)]
    fn pack_doubles(components: [Self; 3]) -> [Self; 3] {
        const fn source_of(float: i32) -> i32 {
            float / 2 % 3 * 16 + float / 6 * 2 + float % 2
        }
        [
            permute(components, indices!(|lane| source_of(lane))),
            permute(components, indices!(|lane| source_of(lane + 16))),
            permute(components, indices!(|lane| source_of(lane + 32))),
        ]
    }

    #[inline(always)]
    fn spread_packed(packed: [Self; 3]) -> [[Self; 3]; 3] {
        const OF_X: [[i32; 16]; 3] = [
            indices!(|lane| lane / 3 * 3),
            indices!(|lane| (lane + 16) / 3 * 3),
            indices!(|lane| (lane + 32) / 3 * 3),
        ];
        each!(|register| each!(|axis| {
            // A register holds all of one axis of its vertices. An earlier axis starts in the register
            // before, and a later one ends in the next.
            let first = register - usize::from(axis < register);
            let mut indices = OF_X[register];
            for index in &mut indices {
                *index += axis as i32 - 16 * first as i32;
            }
            if axis == register {
                permute([packed[first]], indices)
            } else {
                permute([packed[first], packed[first + 1]], indices)
            }
        }))
    }

    #[inline(always)]
    unsafe fn try_store_xyz(self, quad: usize, to: *mut f32) -> bool {
        // SAFETY: `self` proves AVX-512, and only the three promised floats are written.
        unsafe { _mm_mask_storeu_ps(to, 0b0111, self.quad(quad).into()) };
        true
    }

    #[inline(always)]
    unsafe fn stream(self, to: *mut f32) {
        // SAFETY: `self` proves AVX-512, and the caller promises an aligned address and a fence.
        unsafe { _mm512_stream_ps(to, self.0) }
    }

    #[inline(always)]
    unsafe fn load_packed<const N: usize>(_: Cpu<Self>, from: *const f32) -> [Self; N] {
        // SAFETY: the caller promises `N` registers.
        Self::unpack(each!(|register| unsafe { read(from.add(16 * register)) }))
    }

    #[inline(always)]
    fn unpack<const N: usize>(packed: [Self; N]) -> [Self; N] {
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
    fn pack<const N: usize>(components: [Self; N]) -> [Self; N] {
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
    primitives! {
        fn hidden(self) -> Self { Self(opaque(MaybeUninit::new(self.0))) }

        fn shuffle_quads<const PICK: i32>(self, other: Self) -> Self {
            Self(_mm512_shuffle_f32x4::<PICK>(self.0, other.0)).hidden()
        }

        // The compiler folds the mask back into a mask register wherever it is used.
        fn compare<const PREDICATE: i32>(self, other: Self) -> Self {
            Self(cast(_mm512_movm_epi32(_mm512_cmp_ps_mask::<PREDICATE>(self.0, other.0))))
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

/// The even quads of two registers, and the odd ones.
#[inline(always)]
fn unzip_quads<const FUSED: bool>([a, b]: [Avx512<FUSED>; 2]) -> [Avx512<FUSED>; 2] {
    [a.shuffle_quads::<{ pick(0, 2, 0, 2) }>(b), a.shuffle_quads::<{ pick(1, 3, 1, 3) }>(b)]
}

#[inline(always)]
fn transpose_quads<const FUSED: bool>([a, b, c, d]: [Avx512<FUSED>; 4]) -> [Avx512<FUSED>; 4] {
    let low =
        [a.shuffle_quads::<{ pick(0, 1, 0, 1) }>(b), c.shuffle_quads::<{ pick(0, 1, 0, 1) }>(d)];
    let high =
        [a.shuffle_quads::<{ pick(2, 3, 2, 3) }>(b), c.shuffle_quads::<{ pick(2, 3, 2, 3) }>(d)];
    let ([first, second], [third, fourth]) = (unzip_quads(low), unzip_quads(high));
    [first, second, third, fourth]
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
