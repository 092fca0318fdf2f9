//! The position, normal and tangent of a vertex together.

use crate::Mat4;
use crate::matrix::unit_map::UnitMap;
use crate::ops::normals;
use crate::simd::isa::shuffle::in_quads;
use crate::simd::isa::{Cpu, Lanes};
use crate::simd::math::{Columns, Entries};
use crate::unroll::resize;

/// Position, normal and tangent, a register for each component. The first two pass a fourth on
/// unchanged, and those that a vertex lacks hold anything.
type Attributes<L> = [[L; 4]; 3];

/// The maps for the attributes that a vertex has besides its position.
pub(crate) struct AttributeMaps<'a, const NORMAL: bool, const TANGENT: bool> {
    normals: UnitMap<'a>,
    tangents: UnitMap<'a>,
}

impl<'a, const NORMAL: bool, const TANGENT: bool> AttributeMaps<'a, NORMAL, TANGENT> {
    #[inline(always)]
    pub(crate) fn new(normals: UnitMap<'a>, tangents: UnitMap<'a>) -> Self {
        Self { normals, tangents }
    }

    /// These never fuse.
    #[inline(always)]
    fn formula<L: Lanes>(&self, cpu: Cpu<L>) -> impl Fn(Attributes<L>) -> Attributes<L> + Copy {
        let plain = cpu.unfused();
        let (normals, tangents) = (
            normals::simd::normals(plain, self.normals),
            normals::simd::tangents(plain, self.tangents),
        );
        inlined!(|[position, mut normal, mut tangent]: Attributes<L>| {
            if const { NORMAL } {
                let turned = normals(each!(|i| normal[i].recast(plain)));
                unroll!(i in 0..3 => normal[i] = turned[i].recast(cpu));
            }
            if const { TANGENT } {
                let turned = tangents(each!(|i| tangent[i].recast(plain)));
                tangent = each!(|i| turned[i].recast(cpu));
            }
            [position, normal, tangent]
        })
    }
}

/// For a vertex in each lane.
#[inline(always)]
pub(crate) fn in_lanes<L: Lanes, const NORMAL: bool, const TANGENT: bool>(
    cpu: Cpu<L>,
    model: &Mat4,
    turn: &AttributeMaps<'_, NORMAL, TANGENT>,
) -> impl Fn(Attributes<L>) -> Attributes<L> + Copy {
    let (model, turn) = (Entries::splat(cpu, model), turn.formula(cpu));
    inlined!(|vertex| {
        let [position, normal, tangent] = turn(vertex);
        let [x, y, z] = model.point(resize(position));
        [[x, y, z, position[3]], normal, tangent]
    })
}

/// The same, or `None` if a lane needs `f64`.
#[inline(always)]
pub(crate) fn in_lanes_quickly<L: Lanes, const NORMAL: bool, const TANGENT: bool>(
    cpu: Cpu<L>,
    model: &Mat4,
    turn: &AttributeMaps<'_, NORMAL, TANGENT>,
) -> impl Fn(Attributes<L>) -> Option<Attributes<L>> + Copy {
    let (model, plain) = (Entries::splat(cpu, model), cpu.unfused());
    let maps = [
        Entries::splat(plain, &turn.normals.matrix()),
        Entries::splat(plain, &turn.tangents.matrix()),
    ];
    let handedness = cpu.splat(turn.tangents.handedness);
    inlined!(|[position, mut normal, mut tangent]: Attributes<L>| {
        let mut trusted = plain.splat_bits(!0);
        let turn = inlined!(|(map, vector, trusted): (usize, &mut [L; 4], &mut L::Unfused)| {
            let image: [_; 3] = resize(maps[map].mul::<3>(each!(|i| vector[i].recast(plain))));
            let (factor, in_range) = normals::simd::inverse_length(image);
            unroll!(i in 0..3 => vector[i] = (image[i] * factor).recast(cpu));
            // The second test always holds. It keeps two long roots from being put off until after the first.
            *trusted =
                *trusted & if const { TANGENT } { in_range & factor.le(factor) } else { in_range };
        });
        if const { NORMAL } {
            turn((0, &mut normal, &mut trusted));
        }
        if const { TANGENT } {
            turn((1, &mut tangent, &mut trusted));
            tangent[3] = tangent[3] * handedness;
        }
        let [x, y, z] = model.point(resize(position));
        (!NORMAL && !TANGENT || trusted.all()).then_some([[x, y, z, position[3]], normal, tangent])
    })
}

/// For one vertex, from each component across a register to each attribute in a quad.
#[inline(always)]
pub(crate) fn alone<L: Lanes, const NORMAL: bool, const TANGENT: bool>(
    cpu: Cpu<L>,
    model: Columns<L>,
    turn: &AttributeMaps<'_, NORMAL, TANGENT>,
) -> impl Fn(Attributes<L>) -> [L; 3] {
    let turn = turn.formula(cpu);
    inlined!(|vertex| {
        let [position, normal, tangent] = turn(vertex);
        [model.mul_point(resize(position))[0], in_quads(normal), in_quads(tangent)]
    })
}
