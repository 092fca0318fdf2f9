//! The matrices of a pose in lanes, and the normals and tangents under them.

use crate::Mat4;
use crate::margins::SURELY_SOLID;
use crate::matrix::unit_map::{normal_precisely, tangent_precisely};
use crate::ops::normals::simd::{squared_length, vanishes};
use crate::ops::skin::simd::{Blend, columns};
use crate::simd::isa::Lanes;
use crate::simd::isa::memory::opaque_index;
use crate::simd::isa::shuffle::spread;
use crate::simd::math::{Columns, Entries, Mat, cross, dot, size};
use crate::simd::rare::{always, cleared, cold, is_zero, redo};
use crate::unroll::resize;

/// [`blend`] for any number of terms, of which there is at least one.
#[inline(always)]
pub(super) fn blend_many<L: Lanes>(
    count: usize,
    term: impl Fn([usize; 2]) -> ([L; 4], L),
) -> impl Blend<L> {
    inlined!(|lane| {
        let (first, weight) = term([0, lane]);
        let mut sum: [L; 4] = each!(|part| first[part] * weight);
        // The opaque index stops the compiler from unrolling this loop once for each lane.
        let mut slot = 1;
        while slot < count {
            let (matrix, weight) = term([slot, lane]);
            slot = opaque_index(slot + 1);
            sum = each!(|part| matrix[part].mul_add(weight, sum[part]));
        }
        sum
    })
}

/// The weighted sum for lanes that share their joints, which needs no transpose.
#[inline(always)]
pub(super) fn blend_entries<L: Lanes, const N: usize>(
    matrices: &[Entries<L>; N],
    weights: [L; N],
) -> Entries<L> {
    let entry =
        inlined!(|[col, row]: [usize; 2]| dot(each!(|slot| matrices[slot].0[col][row]), weights));
    Mat(each!(|col| resize::<L, 3, 4>(each!(|row| entry([col, row])))))
}

/// [`blend_entries`] for any number of terms, of which there is at least one.
#[inline(always)]
pub(super) fn blend_shared<L: Lanes>(
    count: usize,
    term: impl Fn(usize) -> (Entries<L>, L),
) -> Entries<L> {
    let (Mat(first), weight) = term(0);
    let mut sum: [[L; 4]; 4] = each!(|col| each!(|row| first[col][row] * weight));
    let mut slot = 1;
    while slot < count {
        let (Mat(matrix), weight) = term(slot);
        slot = opaque_index(slot + 1);
        sum = each!(|col| each!(|row| matrix[col][row].mul_add(weight, sum[col][row])));
    }
    Mat(sum)
}

/// The point at one `lane` of each quad through its matrix, a point to a quad. A matrix is done with as soon
/// as it is summed, where [`entries`] holds more than the registers can.
#[inline(always)]
pub(super) fn point_quads<L: Lanes>(blend: &impl Blend<L>, point: [L; 3], lane: usize) -> [L; 1] {
    let matrix = Columns::of(columns(point[0].cpu(), blend, lane));
    matrix.mul_point(each!(|axis| spread(point[axis])[lane]))
}

/// Which way round the matrix of each lane is.
#[derive(Clone, Copy)]
pub(super) struct Handedness<L> {
    /// -1 where it mirrors, 0 where it is hidden by a scale of zero, and 1 elsewhere.
    sign: L,
    /// A mask of the lanes in which that is certain.
    is_known: L,
}

impl<L: Lanes> Handedness<L> {
    /// As far as the determinant in `f32` tells.
    #[inline(always)]
    pub(super) fn quick(matrix: &Entries<L>) -> Self {
        let ([a, b, c], determinant) = (each!(|col| matrix.xyz(col)), determinant(matrix));

        let (cpu, least) = (determinant.cpu(), determinant.cpu().splat(f32::MIN_POSITIVE));
        let is_positive = least.le(determinant);
        if is_positive.all() {
            return Self { sign: cpu.splat(1.0), is_known: is_positive };
        }
        let is_solid = determinant.lt((size(a) * size(b) * size(c)).times(-SURELY_SOLID));
        let is_known = is_positive | (is_solid & least.le(determinant.abs()));
        let sign = determinant & cpu.splat(-0.0) | cpu.splat(1.0);
        Self { sign: cleared(is_zero(size(a) + size(b) + size(c)), [sign])[0], is_known }
    }

    /// Also where it may be flat, though not where `f32` has lost the determinant.
    #[inline(always)]
    pub(super) fn careful(matrix: &Entries<L>) -> Self {
        let (quick, determinant) = (Self::quick(matrix), determinant(matrix));
        let is_known = determinant.cpu().splat(f32::MIN_POSITIVE).le(determinant.abs());
        let precise = inlined!(|axes: [[f32; 3]; 3]| {
            [[if Mat4::from_basis(axes, [0.0; 3]).is_mirroring() { -1.0 } else { 1.0 }]]
        });
        let (trusted, axes) = (quick.is_known | is_known.not(), each!(|col| matrix.xyz(col)));
        let [[sign]] = redo(trusted, [[quick.sign]], axes, always(precise));
        Self { sign, is_known }
    }
}

#[inline(always)]
fn determinant<L: Lanes>(matrix: &Entries<L>) -> L {
    dot(cross(matrix.xyz(0), matrix.xyz(1)), matrix.xyz(2))
}

/// A turned normal, short of the root and the division that bring it to unit length.
#[derive(Clone, Copy)]
pub(super) struct TurnedNormal<L> {
    image: [L; 3],
    squared: L,
    sign: L,
}

impl<L: Lanes> TurnedNormal<L> {
    #[inline(always)]
    pub(super) fn unit(self) -> [L; 3] {
        let factor = self.sign / self.squared.sqrt();
        each!(|i| self.image[i] * factor)
    }
}

/// A normal that stays perpendicular, and a mask of the lanes in which `f32` has got it right. It
/// goes by the cofactors, with the terms of the first two gathered into one cross product.
#[inline(always)]
pub(super) fn turn_normal<L: Lanes>(
    matrix: &Entries<L>,
    Handedness { sign, is_known }: Handedness<L>,
    [x, y, z]: [L; 3],
) -> (TurnedNormal<L>, L) {
    let [a, b, c] = each!(|col| matrix.xyz(col));
    let (across, third) = (cross(c, each!(|i| a[i] * y - b[i] * x)), cross(a, b));
    let image: [L; 3] = each!(|i| third[i].mul_add(z, across[i]));
    let (cpu, (squared, in_range)) = (x.cpu(), squared_length(image));
    if (in_range & is_known).all() {
        return (TurnedNormal { image, squared, sign }, cpu.splat_bits(!0));
    }
    cold();
    let vanishes = vanishes(squared, [x, y, z], sign.abs());
    let [squared, sign] = each!(|i| vanishes.select(cpu.splat(1.0), [squared, sign][i]));
    let trusted = in_range & is_known | vanishes;
    (TurnedNormal { image: cleared(vanishes, image), squared, sign }, trusted)
}

/// The same for a tangent.
#[inline(always)]
pub(super) fn turn_tangent<L: Lanes>(
    matrix: &Entries<L>,
    Handedness { sign, is_known }: Handedness<L>,
    tangent @ [.., w]: [L; 4],
) -> ([L; 4], L) {
    let image: [L; 3] = resize(matrix.mul::<3>(resize(tangent)));
    let (squared, in_range) = squared_length(image);
    let unit @ [x, y, z] = each!(|i| image[i] * squared.sqrt().recip());
    if (in_range & is_known).all() {
        return ([x, y, z, w * sign], w.cpu().splat_bits(!0));
    }
    cold();
    // Unless it is hidden, a tangent of zero asks `f64` whether its matrix mirrors.
    let is_hidden = is_zero(sign.abs());
    let vanishes = is_hidden & is_zero(squared);
    let [x, y, z] = cleared(vanishes, unit);
    ([x, y, z, is_hidden.select(w, w * sign)], in_range & is_known | vanishes)
}

/// [`turn_normal`] for every lane.
#[inline(always)]
pub(super) fn turn_any_normal<L: Lanes>(
    matrix: &Entries<L>,
    handedness: Handedness<L>,
    normal: [L; 3],
) -> [L; 3] {
    let (quick, trusted) = turn_normal(matrix, handedness, normal);
    let precise = inlined!(|[x, y, z, normal]: [[f32; 3]; 4]| {
        [normal_precisely(&Mat4::from_basis([x, y, z], [0.0; 3]), normal)]
    });
    let input = [matrix.xyz(0), matrix.xyz(1), matrix.xyz(2), normal];
    redo(trusted, [quick.unit()], input, always(precise))[0]
}

/// [`turn_tangent`] for every lane.
#[inline(always)]
pub(super) fn turn_any_tangent<L: Lanes>(
    matrix: &Entries<L>,
    handedness: Handedness<L>,
    tangent: [L; 4],
) -> [L; 4] {
    let (quick, trusted) = turn_tangent(matrix, handedness, tangent);
    let precise = inlined!(|cols: [[f32; 4]; 4]| [tangent_precisely(&Mat4 { cols }, cols[3])]);
    let input = each!(|col| if col < 3 { resize(matrix.xyz(col)) } else { tangent });
    redo(trusted, [quick], input, always(precise))[0]
}
