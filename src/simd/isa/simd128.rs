//! WebAssembly's `simd128`: four lanes. It cannot fuse, and relaxed SIMD would not keep the bits.

use core::arch::wasm32::*;

use wide::f32x4;

use super::MAX_WIDTH;
use super::narrow::{F32x4, Isa};

pub(crate) type Simd128 = F32x4<Primitives>;

#[derive(Clone, Copy)]
pub(crate) struct Primitives;

impl Isa for Primitives {
    const NAME: &'static str = "simd128";
    type Unfused = Self;

    #[inline(always)]
    fn to_bytes(lanes: f32x4) -> [u8; MAX_WIDTH] {
        let words = u16x8_narrow_i32x4(lanes.into(), lanes.into());
        bytemuck::must_cast(f32x4::from(u8x16_narrow_i16x8(words, words)))
    }

    // `pmin` and `pmax` return their first operand when the comparison fails.
    #[inline(always)]
    fn min(a: f32x4, b: f32x4) -> f32x4 {
        f32x4_pmin(b.into(), a.into()).into()
    }

    #[inline(always)]
    fn max(a: f32x4, b: f32x4) -> f32x4 {
        f32x4_pmax(b.into(), a.into()).into()
    }
}
