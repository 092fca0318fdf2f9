//! Bringing vectors to unit length, with one in each lane.

pub(crate) mod one_map;
pub(crate) mod short;

use crate::margins::LENGTH_SQUARED;
use crate::matrix::unit_map::{UnitMap, normalize_precisely, normalize_quat_precisely, unit_image};
use crate::simd::access;
use crate::simd::drive::{Crowded, drive_packed_apart, sweep};
use crate::simd::isa::shuffle::in_quads;
use crate::simd::isa::{Cpu, Lanes};
use crate::simd::math::{dot, size};
use crate::simd::rare::{always, cleared, cold, is_zero, redo};
use crate::view::FloatPass;

pub(crate) fn transform_normals<L: Lanes>(
    cpu: Cpu<L>,
    map: &UnitMap<'_>,
    pass: &FloatPass<'_, 3, 3>,
) {
    let (input, output) = access::pass(pass);
    if let (true, Some(input), Some(output)) =
        (input.len() < L::WIDTH, input.single(), output.single())
    {
        // That is sooner done than a stage is filled, and a batch may have thousands such.
        let cpu = cpu.at_most_8();
        return cpu.enter(inlined!(|| {
            let turn = normals(cpu, *map);
            sweep(cpu, input, output, inlined!(|normal| in_quads(turn(normal))));
        }));
    }
    drive_packed_apart(cpu, input, output, inlined!(|cpu| Crowded(normals(cpu, *map))));
}

pub(crate) fn transform_tangents<L: Lanes>(
    cpu: Cpu<L>,
    map: &UnitMap<'_>,
    pass: &FloatPass<'_, 4, 4>,
) {
    let (input, output) = access::pass(pass);
    drive_packed_apart(cpu, input, output, inlined!(|cpu| Crowded(tangents(cpu, *map))));
}

pub(crate) fn normalize_vectors<L: Lanes>(cpu: Cpu<L>, pass: &FloatPass<'_, 3, 3>) {
    let (input, output) = access::pass(pass);
    let formula = inlined!(|vector| vectors(vector));
    drive_packed_apart(cpu, input, output, |_| Crowded(formula));
}

pub(crate) fn normalize_quats<L: Lanes>(cpu: Cpu<L>, pass: &FloatPass<'_, 4, 4>) {
    let (input, output) = access::pass(pass);
    let formula = inlined!(|quat| quats(quat));
    drive_packed_apart(cpu, input, output, |_| formula);
}

/// The matrix of a [`UnitMap`].
#[derive(Clone, Copy)]
pub(crate) struct Map<L> {
    axes: [[L; 3]; 3],
    /// The sum of the sizes of its entries.
    size: L,
}

impl<L: Lanes> Map<L> {
    #[inline(always)]
    pub(crate) fn new(axes: [[L; 3]; 3]) -> Self {
        Self { axes, size: size(axes[0]) + size(axes[1]) + size(axes[2]) }
    }

    /// The same map in every lane.
    #[inline(always)]
    pub(crate) fn splat(cpu: Cpu<L>, map: &UnitMap<'_>) -> Self {
        Self::new(each!(|col| each!(|row| cpu.splat(map.axes[col][row]))))
    }

    /// That of one `lane` in all.
    #[inline(always)]
    pub(crate) fn of_lane(&self, lane: usize) -> Self {
        let splat = inlined!(|lanes: &L| lanes.cpu().splat(lanes.lane(lane)));
        Self {
            axes: each!(|col| each!(|row| splat(&self.axes[col][row]))),
            size: splat(&self.size),
        }
    }

    #[inline(always)]
    pub(crate) fn image(&self, original: [L; 3]) -> Image<L> {
        let image: [L; 3] = each!(|row| dot(each!(|col| self.axes[col][row]), original));
        let (unit, in_range) = quickly(image);
        Image { original, map_size: self.size, squared: dot(image, image), unit, in_range }
    }
}

/// A vector under a map, as far as `f32` gets it.
#[derive(Clone, Copy)]
pub(crate) struct Image<L> {
    original: [L; 3],
    map_size: L,
    squared: L,
    pub(crate) unit: [L; 3],
    /// A mask of the lanes in which that is right.
    pub(crate) in_range: L,
}

impl<L: Lanes> Image<L> {
    /// Its unit vector and mask, with the lanes that vanish put right.
    #[inline(always)]
    fn with_zeros(self) -> ([L; 3], L) {
        let vanishes = vanishes(self.squared, self.original, self.map_size);
        (cleared(vanishes, self.unit), self.in_range | vanishes)
    }

    /// Its unit vector, unless a lane needs `f64`.
    #[inline(always)]
    pub(crate) fn settled(self) -> Option<[L; 3]> {
        if self.in_range.all() {
            return Some(self.unit);
        }
        cold();
        let (unit, trusted) = self.with_zeros();
        trusted.all().then_some(unit)
    }
}

/// A mask of the lanes whose image is exactly zero. A `squared` length of zero may have underflowed, unless
/// the `original` or the whole map is zero.
#[inline(always)]
pub(crate) fn vanishes<L: Lanes>(squared: L, original: [L; 3], map_size: L) -> L {
    is_zero(squared + size(original).min(map_size))
}

#[inline(always)]
pub(crate) fn normals<L: Lanes>(cpu: Cpu<L>, map: UnitMap<'_>) -> impl Fn([L; 3]) -> [L; 3] + Copy {
    let (map, precise) = (Map::splat(cpu, &map), map.precise);
    inlined!(|normal| {
        let image = map.image(normal);
        if image.in_range.all() {
            return image.unit;
        }
        cold();
        let (unit, trusted) = image.with_zeros();
        let prepare = inlined!(|| {
            let axes = precise.signed_axes();
            inlined!(|[normal]: [[f32; 3]; 1]| [unit_image(axes, normal)])
        });
        redo(trusted, [unit], [normal], prepare)[0]
    })
}

#[inline(always)]
pub(crate) fn tangents<L: Lanes>(
    cpu: Cpu<L>,
    map: UnitMap<'_>,
) -> impl Fn([L; 4]) -> [L; 4] + Copy {
    let (turn, handedness) = (normals(cpu, map), cpu.splat(map.handedness));
    inlined!(|[x, y, z, w]: [L; 4]| {
        let [x, y, z] = turn([x, y, z]);
        [x, y, z, w * handedness]
    })
}

#[inline(always)]
pub(crate) fn vectors<L: Lanes>(vector: [L; 3]) -> [L; 3] {
    let (factor, in_range) = inverse_length(vector);
    if in_range.all() {
        return each!(|axis| vector[axis] * factor);
    }
    cold();
    // Shared with the other path, these products would hold three more registers across the branch.
    let unit = each!(|axis| vector[axis] * factor.opaque());
    let vanishes = is_zero(size(vector));
    let precise = inlined!(|[vector]: [[f32; 3]; 1]| [normalize_precisely(vector)]);
    redo(in_range | vanishes, [cleared(vanishes, unit)], [vector], always(precise))[0]
}

#[inline(always)]
pub(crate) fn quats<L: Lanes>(quat: [L; 4]) -> [L; 4] {
    let (unit, in_range) = quickly(quat);
    let precise = inlined!(|[quat]: [[f32; 4]; 1]| [normalize_quat_precisely(quat)]);
    redo(in_range, [unit], [quat], always(precise))[0]
}

/// `vector` at unit length, and a mask of the lanes in which `f32` is good for that.
#[inline(always)]
fn quickly<L: Lanes, const N: usize>(vector: [L; N]) -> ([L; N], L) {
    let (factor, in_range) = inverse_length(vector);
    (each!(|axis| vector[axis] * factor), in_range)
}

/// One over the length of `vector`, and a mask of the lanes in which `f32` is good for that.
#[inline(always)]
pub(crate) fn inverse_length<L: Lanes, const N: usize>(vector: [L; N]) -> (L, L) {
    let (squared, in_range) = squared_length(vector);
    (squared.sqrt().recip(), in_range)
}

/// The same for the square of the length.
#[inline(always)]
pub(crate) fn squared_length<L: Lanes, const N: usize>(vector: [L; N]) -> (L, L) {
    let (cpu, squared) = (vector[0].cpu(), dot(vector, vector));
    let in_range =
        cpu.splat(LENGTH_SQUARED[0]).le(squared) & squared.le(cpu.splat(LENGTH_SQUARED[1]));
    (squared, in_range)
}
