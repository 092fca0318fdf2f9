//! What the 128-bit ISAs share, on `wide`. Each is part of its target, so none needs detecting.

use core::marker::PhantomData;

use bytemuck::must_cast as cast;
use wide::{f32x4, f64x2};

use super::memory::{read, write};
use super::shuffle::{pick, spread, unzip, zip};
use super::{Cpu, Lanes, MAX_WIDTH, halves};
use crate::unroll::resize;

/// What differs between the 128-bit ISAs. Each method means what it does in [`Lanes`].
///
/// The `mul_add`, `min` and `max` of `wide` differ between targets, so they are not used.
pub(crate) trait Isa: Copy + 'static {
    const NAME: &'static str;
    const FUSED: bool = false;
    const CAN_FUSE: bool = false;
    type Unfused: Isa;

    fn to_bytes(lanes: f32x4) -> [u8; MAX_WIDTH];
    fn min(a: f32x4, b: f32x4) -> f32x4;
    fn max(a: f32x4, b: f32x4) -> f32x4;
    fn shuffle<const PICK: i32>(a: f32x4, b: f32x4) -> f32x4;

    #[inline(always)]
    fn common<R>(work: impl Fn() -> R) -> R {
        work()
    }

    #[inline(always)]
    fn mul_add(a: f32x4, b: f32x4, addend: f32x4) -> f32x4 {
        a * b + addend
    }

    #[inline(always)]
    fn mul_add_roughly(a: f32x4, b: f32x4, addend: f32x4) -> f32x4 {
        Self::mul_add(a, b, addend)
    }

    #[inline(always)]
    fn lesser(a: f32x4, number: f32x4) -> f32x4 {
        Self::min(a, number)
    }

    #[inline(always)]
    fn greater(a: f32x4, number: f32x4) -> f32x4 {
        Self::max(a, number)
    }

    #[inline(always)]
    fn widen_halves(words: F32x4<Self>) -> [F32x4<Self>; 2] {
        halves::widen(words)
    }

    #[inline(always)]
    fn narrow_halves(floats: [F32x4<Self>; 2]) -> F32x4<Self> {
        halves::narrow(floats)
    }

    /// # Safety
    ///
    /// As for [`Lanes::stream`].
    #[inline(always)]
    unsafe fn stream(lanes: f32x4, to: *mut f32) {
        // SAFETY: four floats are writable.
        unsafe { write(to, lanes) }
    }

    /// # Safety
    ///
    /// As for [`Lanes::load_packed`].
    #[inline(always)]
    unsafe fn load_packed<const N: usize>(from: *const f32) -> [F32x4<Self>; N] {
        // SAFETY: the caller promises `N` registers.
        unzip(each!(|i| unsafe { read(from.add(4 * i)) }))
    }

    /// # Safety
    ///
    /// As for [`Lanes::store_packed`].
    #[inline(always)]
    unsafe fn store_packed<const N: usize>(components: [F32x4<Self>; N], to: *mut f32) {
        let packed = zip(components);
        // SAFETY: the caller promises `N` registers.
        unroll!(i in 0..N => unsafe { write(to.add(4 * i), packed[i]) });
    }
}

#[derive(Clone, Copy)]
#[repr(transparent)]
pub(crate) struct F32x4<A>(f32x4, PhantomData<A>);

#[inline(always)]
pub(super) fn wrap<A>(lanes: f32x4) -> F32x4<A> {
    F32x4(lanes, PhantomData)
}

#[inline(always)]
fn doubles<A>(lanes: F32x4<A>) -> f64x2 {
    cast(lanes.0)
}

operators!(impl[A] for F32x4<A>, wrap {
    Add add f32x4::add,
    Sub sub f32x4::sub,
    Mul mul f32x4::mul,
    Div div f32x4::div,
    BitAnd bitand f32x4::bitand,
    BitOr bitor f32x4::bitor,
    BitXor bitxor f32x4::bitxor,
});

// SAFETY: the target itself guarantees the features, and each load says why it stays within
// its floats.
unsafe impl<A: Isa> Lanes for F32x4<A> {
    const NAME: &'static str = A::NAME;
    const FUSED: bool = A::FUSED;
    const CAN_FUSE: bool = A::CAN_FUSE;
    type Unfused = F32x4<A::Unfused>;
    type UnfusedWithAvx2 = F32x4<A::Unfused>;
    type AtMost8 = Self;

    type SharedWithAvx = Self;
    type WithHalves = Self;

    #[inline(never)]
    fn enter<R>(_: Cpu<Self>, mut work: impl FnMut() -> R) -> R {
        work()
    }

    #[inline(always)]
    fn with_halves(cpu: Cpu<Self>) -> Option<Cpu<Self>> {
        cfg!(backend_neon).then_some(cpu)
    }

    #[inline(always)]
    fn common<R>(_: Cpu<Self>, work: impl Fn() -> R) -> R {
        A::common(work)
    }

    primitives! {
        fn splat(_: Cpu<Self>, value: f32) -> Self { wrap(f32x4::splat(value)) }
        fn sqrt(self) -> Self { wrap(self.0.sqrt()) }
        fn min(self, other: Self) -> Self { wrap(A::min(self.0, other.0)) }
        fn max(self, other: Self) -> Self { wrap(A::max(self.0, other.0)) }
        fn lesser(self, number: Self) -> Self { wrap(A::lesser(self.0, number.0)) }
        fn greater(self, number: Self) -> Self { wrap(A::greater(self.0, number.0)) }
        fn lt(self, other: Self) -> Self { wrap(self.0.simd_lt(other.0)) }
        fn le(self, other: Self) -> Self { wrap(self.0.simd_le(other.0)) }
        fn mask_bits(self) -> u32 { self.0.to_bitmask() }
        fn to_bytes(self) -> [u8; MAX_WIDTH] { A::to_bytes(self.0) }
        fn mul_add(self, by: Self, addend: Self) -> Self { wrap(A::mul_add(self.0, by.0, addend.0)) }
        fn mul_add_roughly(self, by: Self, to: Self) -> Self { wrap(A::mul_add_roughly(self.0, by.0, to.0)) }
        fn select(self, set: Self, clear: Self) -> Self { wrap(self.0.select(set.0, clear.0)) }
        fn from_quads(_: Cpu<Self>, quad: impl Fn(usize) -> f32x4) -> Self { wrap(quad(0)) }
        fn quad(self, _: usize) -> f32x4 { self.0 }
        fn shuffle<const PICK: i32>(self, b: Self) -> Self { wrap(A::shuffle::<PICK>(self.0, b.0)) }
        fn spread_xyz(self) -> [Self; 3] { resize(spread(self)) }
        fn integers_to_floats(self) -> Self { wrap(f32x4::from_i32x4(cast(self.0))) }
        fn floats_to_integers(self) -> Self { wrap(cast(self.0.fast_trunc_int())) }
        fn add_f64(self, by: Self) -> Self { wrap(cast(doubles(self) + doubles(by))) }
        fn mul_f64(self, by: Self) -> Self { wrap(cast(doubles(self) * doubles(by))) }
        fn div_f64(self, by: Self) -> Self { wrap(cast(doubles(self) / doubles(by))) }
        fn widen_halves(self) -> [Self; 2] { A::widen_halves(self) }
        fn narrow_halves(floats: [Self; 2]) -> Self { A::narrow_halves(floats) }
    }

    #[inline(always)]
    unsafe fn load_xyz(_: Cpu<Self>, from: *const f32, _: bool) -> [Self; 4] {
        // SAFETY: the last vertex comes with the float before it, and the others with the next.
        let [a, b, c, d]: [Self; 4] = each!(|i| unsafe { read(from.add((3 * i).min(8))) });
        [a, b, c, d.shuffle::<{ pick(1, 2, 3, 3) }>(d)]
    }

    #[inline(always)]
    unsafe fn stream(self, to: *mut f32) {
        // SAFETY: the caller's promise is the same.
        unsafe { A::stream(self.0, to) }
    }

    #[inline(always)]
    unsafe fn load_packed<const N: usize>(_: Cpu<Self>, from: *const f32) -> [Self; N] {
        // SAFETY: the caller's promise is the same.
        unsafe { A::load_packed(from) }
    }

    #[inline(always)]
    unsafe fn store_packed<const N: usize>(components: [Self; N], to: *mut f32) {
        // SAFETY: the caller's promise is the same.
        unsafe { A::store_packed(components, to) }
    }
}
