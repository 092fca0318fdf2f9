//! From the words of an encoded vertex to its components, and back.

use crate::simd::isa::shuffle::unzip;
use crate::simd::isa::{Cpu, Lanes};
use crate::unroll::resize;
use crate::view::Format;

/// Where a component lies in its word. It is converted there, as its code times `place`, which needs
/// no shift and serves every integer encoding.
#[derive(Clone, Copy)]
struct Field<L> {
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
        let encoding = format.encoding;
        let shift = component as u32 * encoding.bits() % 32;
        let (bits, is_signed) = (encoding.bits().min(32 - shift), encoding.is_signed());
        let flip = u32::from(is_signed != (shift + bits == 32)) << (shift + bits - 1);
        let max = ((1 << (bits - u32::from(is_signed))) - 1) as f32;
        let [one, lowest, highest] =
            if format.is_normalized(bits) { [max, -1.0, 1.0] } else { [1.0, -1.0 - max, max] };
        Self {
            mask: cpu.splat_bits(((1 << bits) - 1) << shift),
            flip: cpu.splat_bits(flip),
            bias: cpu.splat(-(flip as i32 as f32)),
            place: cpu.splat((1u32 << shift) as f32),
            one: cpu.splat(one),
            lowest: cpu.splat(if is_signed { lowest } else { 0.0 }),
            highest: cpu.splat(highest),
        }
    }

    #[inline(always)]
    fn decode(self, word: L) -> L {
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
