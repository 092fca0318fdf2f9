//! NEON on AArch64: four lanes, with loads and stores that do the shuffling.

use core::arch::aarch64::*;

use bytemuck::must_cast as cast;
use wide::f32x4;

use super::narrow::{F32x4, Isa};
use crate::simd::lanes::MAX_WIDTH;
use crate::simd::resize;

pub(crate) type Neon<const FUSED: bool> = F32x4<Primitives<FUSED>>;

#[derive(Clone, Copy)]
pub(crate) struct Primitives<const FUSED: bool>;

impl<const FUSED: bool> Isa for Primitives<FUSED> {
    const NAME: &'static str = "neon";
    const FUSED: bool = FUSED;
    type Unfused = Primitives<false>;

    #[inline(always)]
    fn to_bytes(lanes: f32x4) -> [u8; MAX_WIDTH] {
        // SAFETY: this file is compiled only for targets that include NEON.
        unsafe {
            let words = vreinterpretq_u8_u16(vuzp1q_u16(cast(lanes), cast(lanes)));
            cast(vuzp1q_u8(words, words))
        }
    }

    #[inline(always)]
    fn mul_add(a: f32x4, b: f32x4, addend: f32x4) -> f32x4 {
        if FUSED {
            // SAFETY: the target includes NEON.
            unsafe { vfmaq_f32(addend.into(), a.into(), b.into()) }.into()
        } else {
            a * b + addend
        }
    }

    #[inline(always)]
    unsafe fn load_structure<const N: usize>(from: *const f32) -> Option<[f32x4; N]> {
        // The intrinsics may assume the alignment of their pointer's type.
        if !from.is_aligned() {
            return None;
        }
        // SAFETY: each arm reads the `4 * N` floats that the caller promises.
        Some(unsafe {
            match N {
                2 => resize(cast::<_, [f32x4; 2]>(vld2q_f32(from))),
                3 => resize(cast::<_, [f32x4; 3]>(vld3q_f32(from))),
                _ => resize(cast::<_, [f32x4; 4]>(vld4q_f32(from))),
            }
        })
    }

    #[inline(always)]
    unsafe fn store_structure<const N: usize>(components: [f32x4; N], to: *mut f32) -> Option<()> {
        if !to.is_aligned() {
            return None;
        }
        // SAFETY: each arm writes the `4 * N` floats that the caller promises.
        unsafe {
            match N {
                2 => vst2q_f32(to, cast::<[f32x4; 2], _>(resize(components))),
                3 => vst3q_f32(to, cast::<[f32x4; 3], _>(resize(components))),
                _ => vst4q_f32(to, cast::<[f32x4; 4], _>(resize(components))),
            }
        }
        Some(())
    }
}
