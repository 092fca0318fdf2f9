//! WebAssembly's `simd128`: four lanes. It cannot fuse, and relaxed SIMD would not keep the bits.

use core::arch::wasm32::*;

use wide::f32x4;

use super::MAX_WIDTH;
use super::narrow::{F32x4, Isa};

pub(crate) type Simd128 = F32x4<Primitives>;

#[derive(Clone, Copy)]
pub(crate) struct Primitives;

/// Names the low two bits of `$bits` as a constant that a generic argument may use.
macro_rules! lane {
    ($name:ident = $bits:expr, $body:expr) => {
        lane!($name = $bits, $body, 0 1 2 3)
    };
    ($name:ident = $bits:expr, $body:expr, $($lane:literal)*) => {
        match const { $bits & 3 } {
            $($lane => { const $name: usize = $lane; $body })*
            _ => unreachable!(),
        }
    };
}

impl Isa for Primitives {
    const NAME: &'static str = "simd128";
    type Unfused = Self;

    primitives! {
        // `pmin` and `pmax` return their first operand when the comparison fails.
        fn min(a: f32x4, b: f32x4) -> f32x4 { f32x4_pmin(b.into(), a.into()).into() }
        fn max(a: f32x4, b: f32x4) -> f32x4 { f32x4_pmax(b.into(), a.into()).into() }

        fn to_bytes(lanes: f32x4) -> [u8; MAX_WIDTH] {
            let words = u16x8_narrow_i32x4(lanes.into(), lanes.into());
            bytemuck::must_cast(f32x4::from(u8x16_narrow_i16x8(words, words)))
        }

        // Lane by lane, the compiler would merge shuffles into ones that an engine splits in three.
        fn shuffle<const PICK: i32>(a: f32x4, b: f32x4) -> f32x4 {
            lane!(A = PICK, lane!(B = PICK >> 2, lane!(C = PICK >> 4, lane!(D = PICK >> 6, {
                i32x4_shuffle::<A, B, { C + 4 }, { D + 4 }>(a.into(), b.into()).into()
            }))))
        }
    }
}
