//! From the words of an encoded vertex to its components, and back.

use crate::Encoding;
use crate::simd::few::quad;
use crate::simd::isa::shuffle::unzip;
use crate::simd::isa::{Baseline, Cpu, Lanes};
use crate::unroll::resize;
use crate::view::Format;

/// Where a component lies in its word. It is converted there, as its code times `place`, which needs
/// no shift and serves every integer encoding.
#[derive(Clone, Copy)]
pub(super) struct Field<L> {
    mask: L,
    /// Conversion takes bit 31 for the sign. Where a field's highest bit counts otherwise, it is
    /// flipped, and `bias` makes up for that.
    flip: L,
    bias: L,
    place: L,
    /// The code that stands for 1.
    one: L,
    lowest: L,
    highest: L,
}

impl<L: Lanes> Field<L> {
    #[inline(always)]
    fn new(cpu: Cpu<L>, format: Format, component: usize) -> Self {
        let numbers = numbers(format, component);
        Self::of(inlined!(|number: usize| cpu.splat(numbers[number])))
    }

    #[inline(always)]
    fn of(number: impl Fn(usize) -> L) -> Self {
        Self {
            mask: number(0),
            flip: number(1),
            bias: number(2),
            place: number(3),
            one: number(4),
            lowest: number(5),
            highest: number(6),
        }
    }

    #[inline(always)]
    pub(super) fn decode(self, word: L) -> L {
        let biased = ((word & self.mask) ^ self.flip).integers_to_floats();
        if const { !L::CAN_FUSE } {
            return ((biased + self.bias) / (self.one * self.place)).max(self.lowest);
        }
        // `code / one` is `share + share / one`. The share is exact, as `one + 1` is a power of two, and the
        // rest is so much smaller that its error never shows. A test tries every code.
        let scale = (self.one.plus(1.0) * self.place).recip();
        let share = biased.mul_add_roughly(scale, self.bias * scale);
        share.mul_add_roughly(self.one.recip(), share).max(self.lowest)
    }

    /// The field in its place, still to be flipped. The bias keeps its sign out of the fields above it.
    #[inline(always)]
    fn encode_biased(self, value: L) -> L {
        // A sum with this has no bits below the field's.
        let rounder = self.place.times(12_582_912.0);
        let clamped = (value & value.le(value)).max(self.lowest).min(self.highest);
        (clamped * (self.one * self.place) + rounder - (rounder + self.bias)).floats_to_integers()
    }
}

impl Field<Baseline> {
    /// With a component in each lane.
    #[inline(always)]
    pub(super) fn of_each(encoding: Encoding) -> Self {
        const TABLE: [[[f32; 4]; 7]; Encoding::ALL.len()] = {
            let (mut table, mut entry) = ([[[0.0; 4]; 7]; Encoding::ALL.len()], 0);
            while entry < 4 * 7 * table.len() {
                let (encoding, number, component) =
                    (Encoding::ALL[entry / 28], entry / 4 % 7, entry % 4);
                table[encoding as usize][number][component] =
                    numbers(Format::new(encoding, 4), component)[number];
                entry += 1;
            }
            table
        };
        Self::of(inlined!(|number: usize| quad(TABLE[encoding as usize][number])))
    }

    /// Each field in its place.
    #[inline(always)]
    pub(super) fn encode(self, values: Baseline) -> Baseline {
        self.encode_biased(values) ^ self.flip
    }
}

/// Those of a [`Field`], in its order.
#[inline(always)]
const fn numbers(format: Format, component: usize) -> [f32; 7] {
    let (encoding, is_signed) = (format.encoding, format.encoding.is_signed());
    let shift = component as u32 * encoding.bits() % 32;
    let bits = if shift + encoding.bits() > 32 { 32 - shift } else { encoding.bits() };
    let flip = ((is_signed != (shift + bits == 32)) as u32) << (shift + bits - 1);
    let max = ((1 << (bits - is_signed as u32)) - 1) as f32;
    let [one, lowest, highest] =
        if format.is_normalized(bits) { [max, -1.0, 1.0] } else { [1.0, -1.0 - max, max] };
    [
        f32::from_bits(((1 << bits) - 1) << shift),
        f32::from_bits(flip),
        -(flip as i32 as f32),
        (1u32 << shift) as f32,
        one,
        if is_signed { lowest } else { 0.0 },
        highest,
    ]
}

#[inline(always)]
pub(crate) fn decode_integers<L: Lanes, const N: usize>(
    cpu: Cpu<L>,
    format: Format,
) -> impl Fn([L; 2]) -> [L; N] {
    let fields: [_; N] = each!(|component| Field::new(cpu, format, component));
    inlined!(|pairs: [L; 2]| {
        let [first, second] = unzip([pairs[0].opaque(), pairs[1].opaque()]);
        let words = [first, if format.encoding.bits() == 16 { second } else { first }];
        each!(|component| fields[component].decode(words[component / 2]))
    })
}

#[inline(always)]
pub(crate) fn encode_integers<L: Lanes, const N: usize>(
    cpu: Cpu<L>,
    format: Format,
) -> impl Fn([L; N]) -> [L; 2] {
    let fields: [_; N] = each!(|component| Field::new(cpu, format, component));
    let join = inlined!(|parts: [L; N]| {
        let [x, y, z, w] = each!(|i| if i < N { parts[i] } else { cpu.splat(0.0) });
        if format.encoding.bits() == 16 { [x | y, z | w] } else { [x | y | z | w; 2] }
    });
    let flips = join(each!(|i| fields[i].flip));
    inlined!(|values: [L; N]| {
        let words = join(each!(|i| fields[i].encode_biased(values[i])));
        each!(|word| words[word] ^ flips[word])
    })
}

#[inline(always)]
pub(crate) fn encode_halves<L: Lanes, const N: usize>(values: [L; N]) -> [L; 2] {
    let [x, y, z, w] = resize(values);
    [L::narrow_halves([x, y]), L::narrow_halves([z, w])]
}
