//! NEON on AArch64: four lanes, with loads and stores that do the shuffling.

use core::arch::aarch64::*;
use core::arch::asm;

use bytemuck::must_cast as cast;
use wide::f32x4;

use super::narrow::{F32x4, Isa, wrap};
use super::{Lanes, MAX_WIDTH};
use crate::unroll::resize;

pub(crate) type Neon<const FUSED: bool> = F32x4<Primitives<FUSED>>;

#[derive(Clone, Copy)]
pub(crate) struct Primitives<const FUSED: bool>;

impl<const FUSED: bool> Isa for Primitives<FUSED> {
    const NAME: &'static str = "neon";
    const FUSED: bool = FUSED;
    const CAN_FUSE: bool = true;
    type Unfused = Primitives<false>;

    primitives! {
        fn min(a: f32x4, b: f32x4) -> f32x4 { a.simd_lt(b).select(a, b) }
        fn max(a: f32x4, b: f32x4) -> f32x4 { b.simd_lt(a).select(a, b) }
        fn lesser(a: f32x4, number: f32x4) -> f32x4 { vminnmq_f32(a.into(), number.into()).into() }
        fn greater(a: f32x4, number: f32x4) -> f32x4 { vmaxnmq_f32(a.into(), number.into()).into() }

        fn mul_add(a: f32x4, b: f32x4, addend: f32x4) -> f32x4 {
            if FUSED { Self::mul_add_roughly(a, b, addend) } else { a * b + addend }
        }

        fn mul_add_roughly(a: f32x4, b: f32x4, addend: f32x4) -> f32x4 {
            vfmaq_f32(addend.into(), a.into(), b.into()).into()
        }

        fn to_bytes(lanes: f32x4) -> [u8; MAX_WIDTH] {
            let words = vreinterpretq_u8_u16(vuzp1q_u16(cast(lanes), cast(lanes)));
            cast(vuzp1q_u8(words, words))
        }

        // These two are in assembly because their intrinsics are newer than the oldest Rust allowed.
        fn widen_halves(words: F32x4<Self>) -> [F32x4<Self>; 2] {
            let words: uint16x8_t = cast(words.quad(0));
            let sorted = [vuzp1q_u16(words, words), vuzp2q_u16(words, words)];
            each!(|half| {
                let floats: float32x4_t;
                asm!("fcvtl {:v}.4s, {:v}.4h", lateout(vreg) floats, in(vreg) sorted[half], options(pure, nomem, nostack));
                wrap(floats.into())
            })
        }

        fn narrow_halves(floats: [F32x4<Self>; 2]) -> F32x4<Self> {
            let [low, high]: [uint16x8_t; 2] = each!(|half| {
                let floats: float32x4_t = floats[half].quad(0).into();
                let halves: uint16x8_t;
                asm!("fcvtn {:v}.4h, {:v}.4s", lateout(vreg) halves, in(vreg) floats, options(pure, nomem, nostack));
                halves
            });
            wrap(cast(vzip1q_u16(low, high)))
        }

        // The compiler finds the instructions, or a multiplication by lane.
        fn shuffle<const PICK: i32>(a: f32x4, b: f32x4) -> f32x4 {
            let (a, b) = (a.to_array(), b.to_array());
            f32x4::from_array(each!(|i| if i < 2 { a } else { b }[(PICK >> (2 * i) & 3) as usize]))
        }
    }

    // These two are in assembly because the intrinsics may assume the alignment of a float. The
    // instructions need none, but do need consecutive registers.

    #[inline(always)]
    unsafe fn load_packed<const N: usize>(from: *const f32) -> [F32x4<Self>; N] {
        // SAFETY: the target includes NEON, and each arm reads the `4 * N` promised floats.
        let components: [float32x4_t; 4] = unsafe {
            let (x, y);
            let [mut z, mut w] = [vdupq_n_f32(0.0); 2];
            match N {
                2 => asm!("ld2 {{v0.4s, v1.4s}}, [{}]", in(reg) from,
                    out("v0") x, out("v1") y,
                    options(pure, readonly, nostack, preserves_flags)),
                3 => asm!("ld3 {{v0.4s, v1.4s, v2.4s}}, [{}]", in(reg) from,
                    out("v0") x, out("v1") y, out("v2") z,
                    options(pure, readonly, nostack, preserves_flags)),
                _ => asm!("ld4 {{v0.4s, v1.4s, v2.4s, v3.4s}}, [{}]", in(reg) from,
                    out("v0") x, out("v1") y, out("v2") z, out("v3") w,
                    options(pure, readonly, nostack, preserves_flags)),
            }
            [x, y, z, w]
        };
        each!(|i| wrap(components[i].into()))
    }

    #[inline(always)]
    unsafe fn store_packed<const N: usize>(components: [F32x4<Self>; N], to: *mut f32) {
        let components: [F32x4<Self>; 4] = resize(components);
        let [x, y, z, w]: [float32x4_t; 4] = each!(|i| components[i].quad(0).into());
        // SAFETY: the target includes NEON, and each arm writes the `4 * N` promised floats.
        unsafe {
            match N {
                2 => asm!("st2 {{v4.4s, v5.4s}}, [{}]", in(reg) to,
                    in("v4") x, in("v5") y,
                    options(nostack, preserves_flags)),
                3 => asm!("st3 {{v4.4s, v5.4s, v6.4s}}, [{}]", in(reg) to,
                    in("v4") x, in("v5") y, in("v6") z,
                    options(nostack, preserves_flags)),
                _ => asm!("st4 {{v4.4s, v5.4s, v6.4s, v7.4s}}, [{}]", in(reg) to,
                    in("v4") x, in("v5") y, in("v6") z, in("v7") w,
                    options(nostack, preserves_flags)),
            }
        }
    }
}
