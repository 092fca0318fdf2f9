//! What an ISA provides.

use core::fmt;
use core::marker::PhantomData;
use core::ops::{Add, BitAnd, BitOr, Div, Mul, Sub};

use wide::f32x4;

use super::{packed, quad, shuffle};

/// The most lanes that any ISA has.
pub(super) const MAX_WIDTH: usize = 16;

/// Proof that this CPU can run the instructions of `L`.
#[derive(Clone, Copy)]
pub(crate) struct Cpu<L>(PhantomData<fn() -> L>);

impl<L: Lanes> Cpu<L> {
    /// # Safety
    ///
    /// The value may be used only on a CPU that has every feature that `L::enter` enables.
    #[inline(always)]
    pub(crate) const unsafe fn assume() -> Self {
        Self(PhantomData)
    }

    #[inline(always)]
    pub(crate) fn unfused(self) -> Cpu<L::Unfused> {
        // SAFETY: `Lanes` promises that `Unfused` needs no further feature.
        unsafe { Cpu::assume() }
    }

    #[inline(always)]
    pub(crate) fn compact(self) -> Cpu<L::Compact> {
        // SAFETY: `Lanes` promises that `Compact` needs no further feature.
        unsafe { Cpu::assume() }
    }

    #[inline(always)]
    pub(super) fn enter<R>(self, work: impl FnOnce() -> R) -> R {
        L::enter(self, work)
    }

    #[inline(always)]
    pub(super) fn splat(self, value: f32) -> L {
        L::splat(self, value)
    }

    #[inline(always)]
    pub(super) fn splat_bits(self, bits: u32) -> L {
        self.splat(f32::from_bits(bits))
    }

    /// The first `WIDTH` floats of a slice.
    #[inline(always)]
    pub(super) fn read(self, floats: &[f32]) -> L {
        // SAFETY: the slice was just cut to that many floats.
        unsafe { L::load(self, floats[..L::WIDTH].as_ptr(), L::WIDTH) }
    }
}

impl<L: Lanes> fmt::Debug for Cpu<L> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(L::NAME)
    }
}

/// A register of `f32` lanes, made of *quads* of four. Arithmetic follows IEEE 754 lane by lane. A
/// *mask* has all bits set in the lanes where it holds, and none in the others.
///
/// # Safety
///
/// A value must be impossible to make without a [`Cpu`], so that it too proves that the CPU has the
/// features. `Unfused` and `Compact` must need no feature that `Self` does not. Loads and stores
/// must touch only the floats that they are asked to.
pub(crate) unsafe trait Lanes:
    Copy
    + 'static
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + BitAnd<Output = Self>
    + BitOr<Output = Self>
{
    const NAME: &'static str;
    const WIDTH: usize;
    const QUADS: usize = Self::WIDTH / 4;
    /// Whether loads and stores can stop short of a whole register. If not, every `count` below
    /// must fill the registers.
    const MASKED: bool = false;
    /// Whether `mul_add` rounds once.
    const FUSED: bool;
    /// Lanes of the same width, with two roundings. Operations that never fuse are compiled only
    /// for these.
    type Unfused: Lanes;
    /// At most eight lanes, with the same rounding. They are faster for a handful of vertices, and
    /// for single matrices that straddle cache lines, as those in a `Vec` mostly do.
    type Compact: Lanes;

    /// Runs `work` in a function of its own, compiled with this ISA's features.
    fn enter<R>(cpu: Cpu<Self>, work: impl FnOnce() -> R) -> R;

    fn splat(cpu: Cpu<Self>, value: f32) -> Self;
    fn from_quads(cpu: Cpu<Self>, quad: impl Fn(usize) -> f32x4) -> Self;
    fn quad(self, index: usize) -> f32x4;

    /// `self * factor + addend`.
    fn mul_add(self, factor: Self, addend: Self) -> Self;
    fn sqrt(self) -> Self;
    /// `if self < other { self } else { other }`, so a NaN on either side gives `other`.
    fn min(self, other: Self) -> Self;
    /// `if self > other { self } else { other }`, so a NaN on either side gives `other`.
    fn max(self, other: Self) -> Self;
    fn lt(self, other: Self) -> Self;
    fn le(self, other: Self) -> Self;
    /// Chooses by the mask `self`.
    fn select(self, if_set: Self, if_clear: Self) -> Self;
    /// One bit for each lane of a mask.
    fn mask_bits(self) -> u32;
    /// The lanes, which must hold integers below 128, as bytes.
    fn to_bytes(self) -> [u8; MAX_WIDTH];
    /// In each quad, two lanes of `self` and then two of `other`, as [`shuffle::pick`] names them.
    fn shuffle<const PICK: i32>(self, other: Self) -> Self;

    /// Loads `count` floats, or `WIDTH` if that is fewer, and zeroes the other lanes.
    ///
    /// # Safety
    ///
    /// Those floats must be readable. They need not be aligned.
    unsafe fn load(cpu: Cpu<Self>, from: *const f32, count: usize) -> Self;

    /// Stores `count` floats, or `WIDTH` if that is fewer.
    ///
    /// # Safety
    ///
    /// Those floats must be writable. They need not be aligned.
    unsafe fn store(self, to: *mut f32, count: usize);

    /// Loads one xyz vertex for each quad, or for the first `count` if fewer, and fills that
    /// quad of three registers with its x, its y and its z.
    ///
    /// # Safety
    ///
    /// Those vertices must be readable.
    unsafe fn load_spread(cpu: Cpu<Self>, from: *const f32, count: usize) -> [Self; 3];

    // An ISA replaces what follows only where it has a faster way.

    /// Stores every lane, past the cache if the ISA can.
    ///
    /// # Safety
    ///
    /// `WIDTH` floats must be writable and aligned to their size, and `fence` must be called before
    /// anything else touches them.
    #[inline(always)]
    unsafe fn stream(self, to: *mut f32) {
        // SAFETY: the caller promises more than this needs.
        unsafe { self.store(to, Self::WIDTH) }
    }

    /// Orders every earlier `stream` before all later accesses.
    #[inline(always)]
    fn fence(_: Cpu<Self>) {}

    /// Stores the first `N` floats of one quad.
    ///
    /// # Safety
    ///
    /// Those floats must be writable.
    #[inline(always)]
    unsafe fn store_quad<const N: usize>(self, index: usize, to: *mut f32) {
        // SAFETY: the caller's promise is the same.
        unsafe { quad::store::<N>(self.quad(index), to) }
    }

    /// Deals the quads of consecutive registers out in turn: quad `q` of result `r` is quad
    /// `q * N + r` of the input.
    #[inline(always)]
    fn unzip_quads<const N: usize>(registers: [Self; N]) -> [Self; N] {
        const { assert!(Self::QUADS == 1) };
        registers
    }

    /// Undoes `unzip_quads`.
    #[inline(always)]
    fn zip_quads<const N: usize>(registers: [Self; N]) -> [Self; N] {
        const { assert!(Self::QUADS == 1) };
        registers
    }

    /// Turns `WIDTH` packed vertices into one register for each component.
    #[inline(always)]
    fn unzip<const N: usize>(packed: [Self; N]) -> [Self; N] {
        shuffle::unzip_in_quads(Self::unzip_quads(packed))
    }

    /// Undoes `unzip`.
    #[inline(always)]
    fn zip<const N: usize>(components: [Self; N]) -> [Self; N] {
        Self::zip_quads(shuffle::zip_in_quads(components))
    }

    /// Loads and unzips `count` packed vertices, at most `WIDTH`.
    ///
    /// # Safety
    ///
    /// `N * count` floats must be readable.
    #[inline(always)]
    unsafe fn load_packed<const N: usize>(
        cpu: Cpu<Self>,
        from: *const f32,
        count: usize,
    ) -> [Self; N] {
        // SAFETY: the caller's promise is the same.
        unsafe { packed::load(cpu, from, count) }
    }

    /// Zips and stores `count` packed vertices, at most `WIDTH`.
    ///
    /// # Safety
    ///
    /// `N * count` floats must be writable.
    #[inline(always)]
    unsafe fn store_packed<const N: usize>(components: [Self; N], to: *mut f32, count: usize) {
        // SAFETY: the caller's promise is the same.
        unsafe { packed::store(components, to, count) }
    }

    #[inline(always)]
    fn cpu(self) -> Cpu<Self> {
        // SAFETY: `self` could not have been made without one.
        unsafe { Cpu::assume() }
    }

    /// Overwrites the first `WIDTH` floats of a slice.
    #[inline(always)]
    fn write(self, floats: &mut [f32]) {
        // SAFETY: the slice was just cut to that many floats.
        unsafe { self.store(floats[..Self::WIDTH].as_mut_ptr(), Self::WIDTH) }
    }

    #[inline(always)]
    fn to_array(self) -> [f32; MAX_WIDTH] {
        let mut floats = [0.0; MAX_WIDTH];
        self.write(&mut floats);
        floats
    }

    #[inline(always)]
    fn abs(self) -> Self {
        self & self.cpu().splat_bits(u32::MAX >> 1)
    }

    #[inline(always)]
    fn times(self, factor: f32) -> Self {
        self * self.cpu().splat(factor)
    }

    #[inline(always)]
    fn plus(self, addend: f32) -> Self {
        self + self.cpu().splat(addend)
    }

    #[inline(always)]
    fn recip(self) -> Self {
        self.cpu().splat(1.0) / self
    }
}
