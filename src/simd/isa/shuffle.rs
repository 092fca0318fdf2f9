//! Rearranging lanes. Every ISA does that cheaply within quads, so the comments draw one quad.

use super::Lanes;
use crate::unroll::resize;

/// Lanes `a` and `b` of a shuffle's first register, then lanes `c` and `d` of its second.
pub(crate) const fn pick(a: i32, b: i32, c: i32, d: i32) -> i32 {
    a | b << 2 | c << 4 | d << 6
}

const EVENS: i32 = pick(0, 2, 0, 2);
const ODDS: i32 = pick(1, 3, 1, 3);
const EVENS_THEN_ODDS: i32 = pick(0, 2, 1, 3);
const LOW_HALVES: i32 = pick(0, 1, 0, 1);
const HIGH_HALVES: i32 = pick(2, 3, 2, 3);
const LOW_THEN_HIGH: i32 = pick(0, 1, 2, 3);
const HIGH_THEN_LOW: i32 = pick(2, 3, 0, 1);

/// Four registers, each with one lane of `v` copied across its quad.
#[inline(always)]
pub(crate) fn spread<L: Lanes>(v: L) -> [L; 4] {
    v.cpu().common(inlined!(|| [
        v.shuffle::<{ pick(0, 0, 0, 0) }>(v),
        v.shuffle::<{ pick(1, 1, 1, 1) }>(v),
        v.shuffle::<{ pick(2, 2, 2, 2) }>(v),
        v.shuffle::<{ pick(3, 3, 3, 3) }>(v),
    ]))
}

/// Undoes [`spread`]. Of fewer than four registers, the last is repeated.
#[inline(always)]
pub(crate) fn in_quads<L: Lanes, const N: usize>(components: [L; N]) -> L {
    let [x, y, z, w] = resize(components);
    x.shuffle::<0>(y).shuffle::<EVENS>(z.shuffle::<0>(w))
}

/// From four packed vertices in each quad's place to their components.
#[inline(always)]
pub(crate) fn unzip<L: Lanes, const N: usize>(packed: [L; N]) -> [L; N] {
    if const { N == 2 } {
        resize(unzip2(resize(packed)))
    } else if const { N == 3 } {
        resize(unzip3(resize(packed)))
    } else {
        resize(transpose(resize(packed)))
    }
}

/// Undoes [`unzip`].
#[inline(always)]
pub(crate) fn zip<L: Lanes, const N: usize>(components: [L; N]) -> [L; N] {
    if const { N == 2 } {
        resize(zip2(resize(components)))
    } else if const { N == 3 } {
        resize(zip3(resize(components)))
    } else {
        resize(transpose(resize(components)))
    }
}

/// [`unzip`] for three components of two lanes each: `a0 b0`, `c0 a1`, `b1 c1`.
#[inline(always)]
pub(crate) fn unzip_pairs<L: Lanes>([ab, ca, bc]: [L; 3]) -> [L; 3] {
    [
        ab.shuffle::<LOW_THEN_HIGH>(ca),
        ab.shuffle::<HIGH_THEN_LOW>(bc),
        ca.shuffle::<LOW_THEN_HIGH>(bc),
    ]
}

/// Undoes [`unzip_pairs`].
#[inline(always)]
pub(crate) fn zip_pairs<L: Lanes>([a, b, c]: [L; 3]) -> [L; 3] {
    [a.shuffle::<LOW_HALVES>(b), c.shuffle::<LOW_THEN_HIGH>(a), b.shuffle::<HIGH_HALVES>(c)]
}

/// One register of the sequence that takes the first quad of each of `registers`, then the second
/// of each, and so on.
#[inline(always)]
pub(crate) fn collate<L: Lanes>(registers: &[L], register: usize) -> L {
    let quad = inlined!(|quad: usize| {
        let place = register * L::QUADS + quad;
        registers[place % registers.len()].opaque().quad(place / registers.len())
    });
    L::from_quads(registers[0].cpu(), quad)
}

/// Undoes [`collate`].
#[inline(always)]
pub(crate) fn deal<L: Lanes>(registers: &[L], register: usize) -> L {
    let quad = inlined!(|quad: usize| {
        let place = quad * registers.len() + register;
        registers[place / L::QUADS].quad(place % L::QUADS)
    });
    L::from_quads(registers[0].cpu(), quad).opaque()
}

#[inline(always)]
pub(crate) fn transpose<L: Lanes>([a, b, c, d]: [L; 4]) -> [L; 4] {
    a.cpu().common(inlined!(|| {
        let [x, y] = unzip2([a.shuffle::<LOW_HALVES>(b), c.shuffle::<LOW_HALVES>(d)]);
        let [z, w] = unzip2([a.shuffle::<HIGH_HALVES>(b), c.shuffle::<HIGH_HALVES>(d)]);
        [x, y, z, w]
    }))
}

/// `x0 y0 x1 y1`, `x2 y2 x3 y3`.
#[inline(always)]
fn unzip2<L: Lanes>([a, b]: [L; 2]) -> [L; 2] {
    [a.shuffle::<EVENS>(b), a.shuffle::<ODDS>(b)]
}

#[inline(always)]
fn zip2<L: Lanes>([x, y]: [L; 2]) -> [L; 2] {
    let low = x.shuffle::<LOW_HALVES>(y); // x0 x1 y0 y1
    let high = x.shuffle::<HIGH_HALVES>(y); // x2 x3 y2 y3
    [low.shuffle::<EVENS_THEN_ODDS>(low), high.shuffle::<EVENS_THEN_ODDS>(high)]
}

/// `x0 y0 z0 x1`, `y1 z1 x2 y2`, `z2 x3 y3 z3`.
#[inline(always)]
fn unzip3<L: Lanes>([a, b, c]: [L; 3]) -> [L; 3] {
    let yz = a.shuffle::<{ pick(1, 2, 0, 1) }>(b); // y0 z0 y1 z1
    let xy = b.shuffle::<{ pick(2, 3, 1, 2) }>(c); // x2 y2 x3 y3
    [
        a.shuffle::<{ pick(0, 3, 0, 2) }>(xy),
        yz.shuffle::<EVENS_THEN_ODDS>(xy),
        yz.shuffle::<{ pick(1, 3, 0, 3) }>(c),
    ]
}

#[inline(always)]
fn zip3<L: Lanes>([x, y, z]: [L; 3]) -> [L; 3] {
    let xy = x.shuffle::<EVENS>(y); // x0 x2 y0 y2
    let yz = y.shuffle::<ODDS>(z); // y1 y3 z1 z3
    let zx = z.shuffle::<EVENS_THEN_ODDS>(x); // z0 z2 x1 x3
    [xy.shuffle::<EVENS>(zx), yz.shuffle::<EVENS_THEN_ODDS>(xy), zx.shuffle::<ODDS>(yz)]
}
