//! The scalar reference of decoding and encoding.

use core::array;
use core::cell::Cell;
use core::mem::MaybeUninit;

use crate::Encoding;
use crate::view::{Cells, Format, Origin, Read, Write};

pub(super) fn subtract_origin(
    origin: &Origin,
    points: Cells<Read<'_>>,
    floats: &mut [MaybeUninit<f32>],
) {
    for (index, floats) in floats.chunks_mut(points.size() / size_of::<f64>()).enumerate() {
        for (component, float) in floats.iter_mut().enumerate() {
            float.write((points.get::<f64>(index, component) - origin[component]) as f32);
        }
    }
}

pub(crate) fn decode_integers(
    format: &Format,
    codes: Cells<Read<'_>>,
    floats: &mut [MaybeUninit<f32>],
) {
    decode(format, codes, floats, |code, bits| from_integer(format, code, bits));
}

pub(crate) fn decode_halves(
    format: &Format,
    codes: Cells<Read<'_>>,
    floats: &mut [MaybeUninit<f32>],
) {
    decode(format, codes, floats, |code, _| from_half(code));
}

pub(crate) fn encode_integers(format: &Format, floats: &[Cell<f32>], codes: &Cells<Write<'_>>) {
    encode(format, floats, codes, |value, bits| to_integer(format, value, bits));
}

pub(crate) fn encode_halves(format: &Format, floats: &[Cell<f32>], codes: &Cells<Write<'_>>) {
    encode(format, floats, codes, |value, _| to_half(value));
}

/// The bits of each component of a packed encoding.
const PACKED: [u32; 4] = [10, 10, 10, 2];

/// `value` takes a code and its number of bits.
fn decode(
    &Format { encoding, components, .. }: &Format,
    codes: Cells<Read<'_>>,
    floats: &mut [MaybeUninit<f32>],
    value: impl Fn(u32, u32) -> f32,
) {
    for (index, floats) in floats.chunks_mut(components).enumerate() {
        let component = |i: usize| match encoding.bits() {
            8 => value(codes.get::<u8>(index, i).into(), 8),
            16 => value(codes.get::<u16>(index, i).into(), 16),
            _ => {
                let word = codes.get::<u32>(index, 0);
                value((word >> (10 * i)) % (1 << PACKED[i]), PACKED[i])
            }
        };
        for (i, float) in floats.iter_mut().enumerate() {
            float.write(component(i));
        }
    }
}

/// `code` takes a value and the number of bits to make of it.
fn encode(
    &Format { encoding, components, .. }: &Format,
    floats: &[Cell<f32>],
    codes: &Cells<Write<'_>>,
    code: impl Fn(f32, u32) -> u32,
) {
    for (index, values) in floats.chunks(components).enumerate() {
        let values: [f32; 4] = array::from_fn(|i| values.get(i).map_or(0.0, Cell::get));
        match encoding.bits() {
            8 => (0..components).for_each(|i| codes.set(index, i, code(values[i], 8) as u8)),
            16 => (0..components).for_each(|i| codes.set(index, i, code(values[i], 16) as u16)),
            _ => {
                let fields = (0..4).map(|i| code(values[i], PACKED[i]) << (10 * i));
                codes.set(index, 0, fields.sum::<u32>());
            }
        }
    }
}

/// The lowest and the highest integer of so many bits.
fn range(encoding: Encoding, bits: u32) -> (i32, i32) {
    let count = 1 << bits;
    if encoding.is_signed() { (-count / 2, count / 2 - 1) } else { (0, count - 1) }
}

fn from_integer(format: &Format, code: u32, bits: u32) -> f32 {
    let (code, (_, max)) = (code as i32, range(format.encoding, bits));
    let integer = if code > max { code - (1 << bits) } else { code } as f32;
    if format.is_normalized(bits) { (integer / max as f32).max(-1.0) } else { integer }
}

fn to_integer(format: &Format, value: f32, bits: u32) -> u32 {
    let (min, max) = range(format.encoding, bits);
    let scaled =
        if format.is_normalized(bits) { value.clamp(-1.0, 1.0) * max as f32 } else { value };
    // The cast takes NaN to 0.
    (libm::rintf(scaled) as i32).clamp(min, max) as u32 % (1 << bits)
}

fn from_half(code: u32) -> f32 {
    let (exponent, fraction) = (code >> 10 & 0x1f, code & 0x3ff);
    let size = match exponent {
        0 => fraction as f32 / (1 << 24) as f32,
        31 => f32::from_bits(0xff << 23 | fraction << 13),
        _ => f32::from_bits((exponent + 112) << 23 | fraction << 13),
    };
    if code >> 15 == 1 { -size } else { size }
}

fn to_half(value: f32) -> u32 {
    let size = match value.abs() {
        nan if nan.is_nan() => 0x7e00,
        65520.0.. => 0x7c00,
        size => {
            // Counted in steps of its last bit. A count that rounds up carries into the exponent.
            let exponent = ((size.to_bits() >> 23) as i32 - 127).max(-14);
            let steps = libm::rintf(size * f32::from_bits(((127 + 10 - exponent) as u32) << 23));
            ((exponent + 14) << 10) as u32 + steps as u32
        }
    };
    u32::from(value.is_sign_negative()) << 15 | size
}
