//! What an ISA provides.

use core::marker::PhantomData;
use core::mem::MaybeUninit;
use core::ops::{Add, BitAnd, BitOr, BitXor, Div, Mul, Sub};
use core::sync::atomic::{Ordering, compiler_fence};
use core::{fmt, slice};

use wide::f32x4;

use super::memory::{freeze, read, read_xyz_quad, write};
use super::{Baseline, halves, shuffle};

/// Defines inlined methods that touch only registers. Each takes a register or a `Cpu`, or else
/// uses only what the whole target has.
macro_rules! primitives {
    ($(fn $name:ident $(<const $constant:ident: i32>)? ($($inputs:tt)*) -> $output:ty $body:block)*) => {$(
        #[inline(always)]
        #[allow(unused_unsafe)]
        fn $name $(<const $constant: i32>)? ($($inputs)*) -> $output {
            // SAFETY: a register, a `Cpu` or the target proves that the CPU has the instructions.
            unsafe { $body }
        }
    )*};
}

/// The most lanes that any ISA has.
pub(crate) const MAX_WIDTH: usize = 16;

/// Proof that this CPU can run the instructions of `L`.
#[derive(Clone, Copy)]
pub(crate) struct Cpu<L>(PhantomData<fn() -> L>);

/// `build.rs` includes a back end only if the target has the features of its baseline.
pub(crate) const BASELINE: Cpu<Baseline> = Cpu(PhantomData);

impl<L: Lanes> Cpu<L> {
    /// # Safety
    ///
    /// The value may be used only on a CPU that has every feature that `L::enter` enables.
    #[inline(always)]
    pub(crate) const unsafe fn assume() -> Self {
        Self(PhantomData)
    }

    pub(crate) fn name(self) -> &'static str {
        L::NAME
    }

    pub(crate) fn is_fused(self) -> bool {
        L::FUSED
    }

    /// Whether the greater of two `u32` takes one instruction, as it does on all but SSE2.
    #[inline(always)]
    pub(crate) fn has_unsigned_max(self) -> bool {
        L::QUADS > 1 || !cfg!(backend_x86)
    }

    pub(crate) fn as_static(self) -> &'static Self {
        &Self(PhantomData)
    }

    #[inline(always)]
    pub(crate) fn enter<R>(self, work: impl FnMut() -> R) -> R {
        took!("enter");
        L::enter(self, work)
    }

    /// [`enter`](Self::enter) from a loop that must not take `work` in, as it otherwise may.
    #[inline(never)]
    pub(crate) fn enter_apart<R>(self, work: impl FnMut() -> R) -> R {
        took!("enter");
        L::enter(self, work)
    }

    /// Runs a few dozen instructions that many loops use. The compiler boils them down once and then
    /// copies them, where `inline(always)` would have it copy their source. That halves the build.
    #[inline(always)]
    pub(crate) fn common<R>(self, work: impl Fn() -> R) -> R {
        L::common(self, work)
    }

    #[inline(always)]
    pub(crate) fn unfused(self) -> Cpu<L::Unfused> {
        Cpu(PhantomData)
    }

    #[inline(always)]
    pub(crate) fn unfused_with_avx2(self) -> Cpu<L::UnfusedWithAvx2> {
        Cpu(PhantomData)
    }

    #[inline(always)]
    pub(crate) fn at_most_8(self) -> Cpu<L::AtMost8> {
        Cpu(PhantomData)
    }

    #[inline(always)]
    pub(crate) fn shared_with_avx(self) -> Cpu<L::SharedWithAvx> {
        Cpu(PhantomData)
    }

    #[inline(always)]
    pub(crate) fn splat(self, value: f32) -> L {
        L::splat(self, value)
    }

    #[inline(always)]
    pub(crate) fn splat_bits(self, bits: u32) -> L {
        self.splat(f32::from_bits(bits))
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
/// The type must be `WIDTH` floats in memory. A value must be impossible to make without a [`Cpu`],
/// so that it too proves that the CPU has the features. Each of its other types of lanes but `WithHalves`
/// must need no feature that `Self` does not. Loads and stores must touch only the floats that they are asked to.
pub(crate) unsafe trait Lanes:
    Copy
    + 'static
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + BitAnd<Output = Self>
    + BitOr<Output = Self>
    + BitXor<Output = Self>
{
    const NAME: &'static str;
    const WIDTH: usize = size_of::<Self>() / size_of::<f32>();
    const QUADS: usize = Self::WIDTH / 4;
    /// Whether `mul_add` rounds once.
    const FUSED: bool;
    /// Whether `mul_add_roughly` is one instruction.
    const CAN_FUSE: bool = Self::FUSED;
    /// Lanes of the same width, with two roundings. Operations that never fuse are compiled only
    /// for these.
    type Unfused: Lanes;
    /// The same, but with any AVX2 kept: for its shuffles, or FMA in [estimates](Self::mul_add_roughly).
    type UnfusedWithAvx2: Lanes;
    /// At most eight lanes, with the same rounding. More are no faster for elements that are loaded
    /// one by one, or for a handful.
    type AtMost8: Lanes;
    /// The same lanes, except that AVX2 becomes AVX unless it fuses. AVX2 adds nothing to the largest
    /// loops, so those two back ends share one copy of them.
    type SharedWithAvx: Lanes;
    /// Lanes of the same width and rounding that convert halves in hardware, if a CPU can.
    type WithHalves: Lanes;

    /// Runs `work` in a function of its own, compiled with this ISA's features.
    fn enter<R>(cpu: Cpu<Self>, work: impl FnMut() -> R) -> R;

    /// Runs `work` in a function with this ISA's features, which is meant to be inlined.
    fn common<R>(cpu: Cpu<Self>, work: impl Fn() -> R) -> R;

    /// Asks the CPU for [`WithHalves`](Self::WithHalves).
    #[inline(always)]
    fn with_halves(_: Cpu<Self>) -> Option<Cpu<Self::WithHalves>> {
        None
    }

    fn splat(cpu: Cpu<Self>, value: f32) -> Self;
    fn from_quads(cpu: Cpu<Self>, quad: impl Fn(usize) -> f32x4) -> Self;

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
    /// Takes the bits of each lane for an `i32`, and converts that.
    fn integers_to_floats(self) -> Self;
    /// Undoes that, for lanes that hold such an integer.
    fn floats_to_integers(self) -> Self;
    // These three take each pair of lanes for an `f64`.
    fn add_f64(self, other: Self) -> Self;
    fn mul_f64(self, other: Self) -> Self;
    fn div_f64(self, other: Self) -> Self;
    fn quad(self, index: usize) -> f32x4;
    /// In each quad, two lanes of `self` and then two of `other`, as [`shuffle::pick`] names them.
    fn shuffle<const PICK: i32>(self, other: Self) -> Self;

    /// Loads `WIDTH` packed xyz, one to a quad. Only [`spread_xyz`](Self::spread_xyz) knows where
    /// in its quad each lies.
    ///
    /// # Safety
    ///
    /// `3 * WIDTH` floats must be readable and, if `roomy`, one more on either side.
    unsafe fn load_xyz(cpu: Cpu<Self>, from: *const f32, roomy: bool) -> [Self; 4];
    /// Fills each quad of three registers with its x, its y and its z.
    fn spread_xyz(self) -> [Self; 3];

    // An ISA replaces what follows only where it has a faster way.

    /// Whether a mask holds in every lane.
    #[inline(always)]
    fn all(self) -> bool {
        self.clear_bits() == 0
    }

    /// `mul_add` in whichever rounding is faster, where no result depends on which.
    #[inline(always)]
    fn mul_add_roughly(self, factor: Self, addend: Self) -> Self {
        self.mul_add(factor, addend)
    }

    /// [`min`](Self::min) of a result of arithmetic, whose NaN is quiet, and a `number`. Of two zeros it may
    /// give either.
    #[inline(always)]
    fn lesser(self, number: Self) -> Self {
        self.min(number)
    }

    /// The same for [`max`](Self::max).
    #[inline(always)]
    fn greater(self, number: Self) -> Self {
        self.max(number)
    }

    /// A mask as a 0 or a 1 for each lane.
    #[inline(always)]
    fn to_flags(self) -> [u8; MAX_WIDTH] {
        (self & self.cpu().splat_bits(1)).to_bytes()
    }

    /// The low and the high half-precision float of each lane.
    #[inline(always)]
    fn widen_halves(self) -> [Self; 2] {
        halves::widen(self)
    }

    /// Undoes that, to nearest even.
    #[inline(always)]
    fn narrow_halves(floats: [Self; 2]) -> Self {
        halves::narrow(floats)
    }

    /// From vertices of four halves, as [`shuffle::unzip`] takes them, to a register for each component.
    #[inline(always)]
    fn widen_components<const N: usize>(pairs: [Self; 2]) -> [Self; N] {
        halves::components(pairs)
    }

    /// The same to the registers of packed vertices.
    #[inline(always)]
    fn widen_vertices<const N: usize>(pairs: [Self; 2]) -> [Self; N] {
        Self::pack(halves::components(pairs))
    }

    /// [`freeze`] for a whole register.
    #[inline(always)]
    fn freeze(cpu: Cpu<Self>, bytes: MaybeUninit<Self>) -> Self {
        // SAFETY: a register is `WIDTH` floats, and `MaybeUninit` takes any bytes.
        let quad =
            inlined!(|quad: usize| unsafe { read(bytes.as_ptr().cast::<f32>().add(4 * quad)) });
        Self::from_quads(cpu, inlined!(|index| freeze(quad(index))))
    }

    /// Loads quads that start `apart` floats from each other, which is four or more.
    ///
    /// # Safety
    ///
    /// The floats from the first quad to the last must be readable.
    #[inline(always)]
    unsafe fn load_quads(cpu: Cpu<Self>, from: *const f32, apart: usize) -> Self {
        // SAFETY: the caller promises each quad.
        Self::from_quads(cpu, inlined!(|quad| unsafe { read(from.add(quad * apart)) }))
    }

    /// Loads an xyz into every quad, with anything after it.
    ///
    /// # Safety
    ///
    /// Four floats must be readable, and the first three initialised.
    #[inline(always)]
    unsafe fn splat_xyz(cpu: Cpu<Self>, from: *const f32) -> Self {
        // SAFETY: the caller's promise is the same.
        let quad = unsafe { read_xyz_quad(from) };
        Self::from_quads(cpu, inlined!(|_| quad))
    }

    /// Loads `WIDTH` pairs of words, as [`shuffle::unzip`] takes them, and gives a value to the bytes that
    /// have none.
    ///
    /// # Safety
    ///
    /// Two registers must be readable, and the target must have [`freeze`].
    #[inline(always)]
    unsafe fn load_pairs(cpu: Cpu<Self>, from: *const f32) -> [Self; 2] {
        // SAFETY: the caller promises each quad.
        let two_pairs = inlined!(|first: usize| freeze(unsafe { read(from.add(2 * first)) }));
        each!(|i| Self::from_quads(cpu, inlined!(|quad| two_pairs(4 * quad + 2 * i))))
    }

    /// Loads `WIDTH` packed vertices into one register for each component.
    ///
    /// # Safety
    ///
    /// `N * WIDTH` floats must be readable.
    #[inline(always)]
    unsafe fn load_packed<const N: usize>(cpu: Cpu<Self>, from: *const f32) -> [Self; N] {
        // SAFETY: the last quad of the last register ends with the vertices.
        shuffle::unzip(each!(|i| unsafe { Self::load_quads(cpu, from.add(4 * i), 4 * N) }))
    }

    /// From one register for each component to the registers of packed vertices.
    #[inline(always)]
    fn pack<const N: usize>(components: [Self; N]) -> [Self; N] {
        components[0].cpu().common(inlined!(|| {
            let zipped = shuffle::zip(components);
            each!(|register| shuffle::collate(&zipped, register))
        }))
    }

    /// Undoes `pack`.
    #[inline(always)]
    fn unpack<const N: usize>(packed: [Self; N]) -> [Self; N] {
        shuffle::unzip(each!(|register| shuffle::deal(&packed, register)))
    }

    /// For each register of `WIDTH` packed xyz, the x, y and z of the vertex that each lane belongs
    /// to.
    #[inline(always)]
    fn spread_packed(packed: [Self; 3]) -> [[Self; 3]; 3] {
        let components = Self::unpack(packed);
        let spread: [[Self; 3]; 3] = each!(|axis| Self::pack([components[axis]; 3]));
        each!(|register| each!(|axis| spread[axis][register]))
    }

    /// Undoes `load_packed`.
    ///
    /// # Safety
    ///
    /// `N * WIDTH` floats must be writable.
    #[inline(always)]
    unsafe fn store_packed<const N: usize>(components: [Self; N], to: *mut f32) {
        let packed = Self::pack(components);
        // SAFETY: the caller promises `N` registers.
        unroll!(i in 0..N => unsafe { write(to.add(i * Self::WIDTH), packed[i]) });
    }

    /// Loads eight floats for each quad: four into the first register, and four into the second.
    ///
    /// # Safety
    ///
    /// Eight floats must be readable at the address of each quad.
    #[inline(always)]
    unsafe fn load_octets(cpu: Cpu<Self>, from: impl Fn(usize) -> *const f32 + Copy) -> [Self; 2] {
        // SAFETY: the caller promises both fours.
        each!(|i| Self::from_quads(cpu, inlined!(|quad| unsafe { read(from(quad).add(4 * i)) }))
            .opaque())
    }

    /// Undoes `load_octets`, for the first six or all eight `FLOATS`.
    ///
    /// # Safety
    ///
    /// That many must be writable at the address of each quad.
    #[inline(always)]
    unsafe fn store_octets<const FLOATS: usize>(
        [low, high]: [Self; 2],
        to: impl Fn(usize) -> *mut f32,
    ) {
        // SAFETY: the caller promises the floats.
        unroll!(quad in 0..Self::QUADS => unsafe {
            let (to, rest) = (to(quad), high.opaque().quad(quad));
            write(to, low.opaque().quad(quad));
            // Joined into one, the two stores would take a shuffle across quads.
            if const { Self::QUADS == 2 } {
                compiler_fence(Ordering::Release);
            }
            if const { FLOATS == 8 } {
                write(to.add(4), rest)
            } else {
                write(to.add(4), bytemuck::must_cast::<_, [f64; 2]>(rest)[0])
            }
        });
    }

    /// Loads a record of `N` quads for each quad of the registers, with a register for each part of
    /// those, if that beats loading each quad. If they are `PADDED`, every fourth float is left out.
    ///
    /// # Safety
    ///
    /// `4 * N` floats must be readable at the address of each quad, and initialised but for padding.
    #[inline(always)]
    unsafe fn try_load_records<const N: usize, const PADDED: bool>(
        _: Cpu<Self>,
        _from: impl Fn(usize) -> *mut f32 + Copy,
    ) -> Option<[Self; N]> {
        None
    }

    /// Stores such records, of three or four parts.
    ///
    /// # Safety
    ///
    /// `4 * N` floats must be writable at the address of each quad.
    #[inline(always)]
    unsafe fn store_records<const N: usize>(
        parts: [Self; N],
        to: impl Fn(usize) -> *mut f32 + Copy,
    ) {
        // SAFETY: the caller promises each record, and a register lies within one of four parts.
        unsafe {
            if const { N == 4 } {
                return unroll!(register in 0..4 => {
                    let (quad, within) = (register * Self::WIDTH / 16, register * Self::WIDTH % 16);
                    write(to(quad).add(within), shuffle::collate(&parts, register))
                });
            }
            unroll!(quad in 0..Self::QUADS => write::<[f32x4; N]>(to(quad), each!(|part| parts[part].opaque().quad(quad))));
        }
    }

    /// Stores the top three rows of a matrix that has a column in each quad, as a `Mat4` does.
    ///
    /// # Safety
    ///
    /// 12 floats must be writable.
    #[inline(always)]
    unsafe fn store_rows(matrix: [Self; 4], to: *mut f32) {
        let rows = shuffle::transpose(each!(|col| {
            let column = matrix[col / Self::QUADS].opaque().quad(col % Self::QUADS);
            Self::from_quads(matrix[0].cpu(), inlined!(|_| column))
        }));
        // SAFETY: the caller promises three rows.
        unroll!(row in 0..3 => unsafe { write(to.add(4 * row), rows[row].quad(0)) });
    }

    /// Stores the xyz of each quad of the first register, and after it that of the second.
    ///
    /// # Safety
    ///
    /// Six floats must be writable for each quad, and one more, which it may spoil.
    #[inline(always)]
    unsafe fn store_corners(corners: [Self; 2], to: *mut f32) {
        // Joining the corners would take more than a store for each.
        // SAFETY: each spills a float into the next, and the last into the one more.
        unroll!(quad in 0..Self::QUADS => unroll!(side in 0..2 => unsafe {
            write(to.add(6 * quad + 3 * side), corners[side].opaque().quad(quad))
        }));
    }

    /// Loads `WIDTH / 2` packed xyz of `f64` into one register for each component.
    ///
    /// # Safety
    ///
    /// Three registers must be readable.
    #[inline(always)]
    unsafe fn load_doubles(cpu: Cpu<Self>, from: *const f32) -> [Self; 3] {
        // SAFETY: each two vertices are three quads.
        shuffle::unzip_pairs(each!(|i| unsafe { Self::load_quads(cpu, from.add(4 * i), 12) }))
    }

    /// From one register for each component to the registers of packed xyz of `f64`.
    #[inline(always)]
    fn pack_doubles(components: [Self; 3]) -> [Self; 3] {
        let quads = shuffle::zip_pairs(components);
        each!(|register| shuffle::collate(&quads, register))
    }

    /// Stores the first three lanes of a quad, and returns true, if one instruction can.
    ///
    /// # Safety
    ///
    /// Three floats must be writable.
    #[inline(always)]
    unsafe fn try_store_xyz(self, _quad: usize, _to: *mut f32) -> bool {
        false
    }

    /// Numbers the lanes from `first` on, and moves the numbers of those that have one of some `bits` to
    /// the front, if one instruction can. Their count comes with them.
    #[inline(always)]
    fn try_list(self, _bits: u32, _first: u32) -> Option<(Self, usize)> {
        None
    }

    /// Stores every lane, past the cache if the ISA can.
    ///
    /// # Safety
    ///
    /// `WIDTH` floats must be writable and aligned to their size, and [`fence`](super::memory::fence)
    /// must come before anything else touches them.
    #[inline(always)]
    unsafe fn stream(self, to: *mut f32) {
        // SAFETY: the caller promises more than this needs.
        unsafe { write(to, self) }
    }

    /// The same lanes, with their origin hidden from a compiler that would merge the shuffles on
    /// either side into worse ones.
    #[inline(always)]
    fn opaque(self) -> Self {
        self
    }

    // The rest is the same for all.

    #[inline(always)]
    fn cpu(self) -> Cpu<Self> {
        Cpu(PhantomData)
    }

    /// The same lanes in another rounding.
    #[inline(always)]
    fn recast<Other: Lanes>(self, _: Cpu<Other>) -> Other {
        const { assert!(Self::WIDTH == Other::WIDTH) };
        // SAFETY: both are `WIDTH` floats, and the `Cpu` proves the other's features.
        unsafe { core::mem::transmute_copy(&self) }
    }

    /// Lane `l` of register `r` is float `r * WIDTH + l`.
    #[inline(always)]
    fn as_floats(registers: &mut [Self]) -> &mut [f32] {
        let len = registers.len() * Self::WIDTH;
        // SAFETY: each register is `WIDTH` floats, and takes any bits.
        unsafe { slice::from_raw_parts_mut(registers.as_mut_ptr().cast(), len) }
    }

    /// One lane of a register that lies in memory. The `index` wraps around.
    #[inline(always)]
    fn lane(&self, index: usize) -> f32 {
        // SAFETY: a register is `WIDTH` floats.
        unsafe { *core::ptr::from_ref(self).cast::<f32>().add(index % Self::WIDTH) }
    }

    /// One bit for each lane in which a mask does not hold.
    #[inline(always)]
    fn clear_bits(self) -> u32 {
        self.mask_bits() ^ !(u32::MAX << Self::WIDTH)
    }

    /// The opposite of a mask.
    #[inline(always)]
    fn not(self) -> Self {
        self.select(self.cpu().splat_bits(0), self.cpu().splat_bits(!0))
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
