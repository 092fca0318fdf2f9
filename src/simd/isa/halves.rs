//! Half-precision floats, for a CPU with no instructions for them.
//!
//! A half's exponent and fraction, moved up 13 bits and under three set bits, are the float of its value
//! times 2^112. No step makes a subnormal float, which is slow and which a host may flush to zero.

use bytemuck::must_cast as cast;
use wide::u32x4;

use super::Lanes;
use super::shuffle::unzip;

const REBIAS: f32 = f32::from_bits((127 + 112) << 23);
/// The least size that is infinite as a half, with no need of rounding.
const BEYOND: f32 = 65536.0;
const EXPONENT: u32 = 0x7f80_0000;
/// The bits of a float's exponent that a half lacks, and those of the float that it has.
const ABOVE: u32 = 0x7000_0000;
const HALF: u32 = 0x0fff_e000;
const NAN: u32 = 0x0fc0_0000;
const LEAST_NORMAL: f32 = 1.0 / 16384.0;

#[inline(always)]
pub(super) fn widen<L: Lanes>(words: L) -> [L; 2] {
    let cpu = words.cpu();
    let (sizes, signs) = ([shift(words, 13), shift(words, -3)], [shift(words, 16), words]);
    each!(|half| {
        let size = sizes[half] & cpu.splat_bits(HALF);
        let as_normal = (size | cpu.splat_bits(ABOVE)).times(1.0 / REBIAS);
        // A subnormal has no leading one, and the exponent of the least normal.
        as_normal.min((as_normal + as_normal).plus(-LEAST_NORMAL)) | signs[half] & cpu.splat(-0.0)
    })
}

/// From vertices of four halves, as [`unzip`] takes them, to a register for each component.
#[inline(always)]
pub(super) fn components<L: Lanes, const N: usize>(pairs: [L; 2]) -> [L; N] {
    let words = unzip([pairs[0].opaque(), pairs[1].opaque()]);
    let floats: [[L; 2]; 2] = each!(|word| words[word].widen_halves());
    each!(|component| floats[component / 2][component % 2])
}

#[inline(always)]
pub(super) fn narrow<L: Lanes>(floats: [L; 2]) -> L {
    let cpu = floats[0].cpu();
    let [low, high]: [L; 2] = each!(|half| {
        let size = floats[half].abs().min(cpu.splat(BEYOND));
        // Added to this, it keeps just the bits that a half has.
        let unit = (size & cpu.splat_bits(EXPONENT)).max(cpu.splat(LEAST_NORMAL)).times(8192.0);
        let rounded = (size + unit) - unit;
        let as_normal = rounded.max(rounded.plus(LEAST_NORMAL).times(0.5));
        let is_number = floats[half].le(floats[half]);
        is_number.select(as_normal.times(REBIAS) & cpu.splat_bits(HALF), cpu.splat_bits(NAN))
    });
    let signs: [L; 2] = each!(|half| floats[half] & cpu.splat(-0.0));
    shift(low, -13) | shift(signs[0], -16) | shift(high, 3) | signs[1]
}

/// Moves the bits of each lane up, or down if `by` is negative. AVX shifts only a quad at a time.
#[inline(always)]
fn shift<L: Lanes>(lanes: L, by: i32) -> L {
    let shifted = inlined!(|quad| {
        let bits: u32x4 = cast(lanes.quad(quad));
        cast(if by < 0 { bits >> -by } else { bits << by })
    });
    L::from_quads(lanes.cpu(), shifted)
}
