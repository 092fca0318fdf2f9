//! Inverses and normal matrices, one matrix to a lane.

use super::size;
use crate::Mat4;
use crate::buffer::Items;
use crate::margins::inverse::{CANCELLATION, DETERMINANT, ENTRIES};
use crate::simd::records::{load_matrices, padded, store_matrices};
use crate::simd::run::{blocks, lanes_in};
use crate::simd::splat::{Entries, dot};
use crate::simd::{Cpu, Lanes};

pub(crate) fn inverses<L: Lanes>(
    cpu: Cpu<L>,
    matrices: Items<'_, Mat4>,
    singular: &mut [bool],
) -> usize {
    enter!(cpu, {
        run(cpu, matrices, singular, inlined!(|matrix| inverse(matrix)), Mat4::try_inverse)
    })
}

pub(crate) fn normal_matrices<L: Lanes>(
    cpu: Cpu<L>,
    matrices: Items<'_, Mat4>,
    singular: &mut [bool],
) -> usize {
    enter!(cpu, {
        run(cpu, matrices, singular, inlined!(|matrix| normal_matrix(matrix)), Mat4::normal_matrix)
    })
}

type Precise = fn(&Mat4) -> Option<Mat4>;

/// Stores what `quick` gives, and has `precise` redo the lanes that it does not vouch for.
#[inline(always)]
fn run<L: Lanes>(
    cpu: Cpu<L>,
    mut matrices: Items<'_, Mat4>,
    singular: &mut [bool],
    quick: impl Fn(Entries<L>) -> (Entries<L>, L),
    precise: Precise,
) -> usize {
    singular.fill(false);
    let mut count = 0;
    for block in blocks::<L>(matrices.len()) {
        let input = &matrices.input()[block.range()];
        let (result, trusted) = quick(load_matrices(cpu, input));
        let doubtful = !trusted.mask_bits() & block.lane_bits();
        // In place, the store is about to overwrite them.
        let originals = if doubtful == 0 { None } else { Some(padded(input)) };
        let output = &mut matrices.output()[block.range()];
        store_matrices(result, output);
        if let Some(originals) = &originals {
            count += redo(doubtful, originals, output, &mut singular[block.range()], precise);
        }
    }
    count
}

#[cold]
#[inline(never)]
fn redo(
    lanes: u32,
    input: &[Mat4],
    output: &mut [Mat4],
    singular: &mut [bool],
    precise: Precise,
) -> usize {
    for lane in lanes_in(lanes) {
        let result = precise(&input[lane]);
        (output[lane], singular[lane]) = (result.unwrap_or(Mat4::ZERO), result.is_none());
    }
    singular.iter().filter(|&&singular| singular).count()
}

#[inline(always)]
fn trusted<L: Lanes>(determinant: L, terms: L, entries: L) -> L {
    terms.times(CANCELLATION).plus(DETERMINANT).le(determinant.abs())
        & entries.le(entries.cpu().splat(ENTRIES))
}

#[inline(always)]
fn inverse<L: Lanes>(matrix @ Entries([a, b, c, d]): Entries<L>) -> (Entries<L>, L) {
    let top: [L; 4] = each!(|col| size(matrix.xyz(col)));
    let bottom: [L; 4] = each!(|col| matrix.0[col][3].abs());
    let terms = (bottom[0] * top[1] + bottom[1] * top[0]) * (top[2] * top[3])
        + (bottom[2] * top[3] + bottom[3] * top[2]) * (top[0] * top[1]);
    let entries =
        (top[0] + top[1]) + (top[2] + top[3]) + ((bottom[0] + bottom[1]) + (bottom[2] + bottom[3]));

    let (left, right) = (minors(a, b), minors(c, d));
    let rows = [cofactors(b, right), cofactors(a, right), cofactors(d, left), cofactors(c, left)];
    let determinant = dot(a, rows[0]);
    let factors = [determinant.recip(), determinant.recip().times(-1.0)];
    (
        Entries(each!(|col| each!(|row| rows[row][col] * factors[row % 2]))),
        trusted(determinant, terms, entries),
    )
}

/// The 2x2 minors of two columns, by rows xy, xz, xw, yz, yw and zw.
#[inline(always)]
fn minors<L: Lanes>(a: [L; 4], b: [L; 4]) -> [L; 6] {
    [
        minor(a, b, 0, 1),
        minor(a, b, 0, 2),
        minor(a, b, 0, 3),
        minor(a, b, 1, 2),
        minor(a, b, 1, 3),
        minor(a, b, 2, 3),
    ]
}

#[inline(always)]
fn minor<L: Lanes, const N: usize>(a: [L; N], b: [L; N], i: usize, j: usize) -> L {
    a[i] * b[j] - a[j] * b[i]
}

/// The cofactors of one column, from its partner and the minors of the other two.
#[inline(always)]
fn cofactors<L: Lanes>([x, y, z, w]: [L; 4], [xy, xz, xw, yz, yw, zw]: [L; 6]) -> [L; 4] {
    [
        y * zw - z * yw + w * yz,
        z * xw - x * zw - w * xz,
        x * yw - y * xw + w * xy,
        y * xz - x * yz - z * xy,
    ]
}

#[inline(always)]
fn normal_matrix<L: Lanes>(matrix: Entries<L>) -> (Entries<L>, L) {
    let axes: [[L; 3]; 3] = each!(|col| matrix.xyz(col));
    let crosses: [[L; 3]; 3] = each!(|col| {
        let (a, b) = (axes[(col + 1) % 3], axes[(col + 2) % 3]);
        [minor(a, b, 1, 2), minor(a, b, 2, 0), minor(a, b, 0, 1)]
    });
    let determinant = dot(axes[0], crosses[0]);
    let (factor, identity) =
        (determinant.recip(), Entries::splat(determinant.cpu(), &Mat4::IDENTITY));
    let result = each!(|col| each!(|row| if col < 3 && row < 3 {
        crosses[col][row] * factor
    } else {
        identity.0[col][row]
    }));
    let [x, y, z] = each!(|col| size(axes[col]));
    (Entries(result), trusted(determinant, x * y * z, x + y + z))
}
