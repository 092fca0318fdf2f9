//! The position, normal and tangent of a vertex together.

use super::{Columns, Entries, unit};
use crate::Mat4;
use crate::matrix::unit_map::UnitMap;
use crate::simd::isa::shuffle::in_quads;
use crate::simd::isa::{Cpu, Lanes};
use crate::simd::resize;

/// Position, normal and tangent, a register for each component. The first two pass a fourth on
/// unchanged, and those that a vertex lacks hold anything.
type Attributes<L> = [[L; 4]; 3];

/// The maps for the attributes that a vertex has besides its position.
pub(crate) struct Turn<'a, const NORMAL: bool, const TANGENT: bool> {
    normals: UnitMap<'a>,
    tangents: UnitMap<'a>,
}

impl<'a, const NORMAL: bool, const TANGENT: bool> Turn<'a, NORMAL, TANGENT> {
    #[inline(always)]
    pub(crate) fn new(normals: UnitMap<'a>, tangents: UnitMap<'a>) -> Self {
        Self { normals, tangents }
    }

    /// These never fuse.
    #[inline(always)]
    fn formula<L: Lanes>(&self, cpu: Cpu<L>) -> impl Fn(Attributes<L>) -> Attributes<L> + Copy {
        let plain = cpu.unfused();
        let (normals, tangents) =
            (unit::normals(plain, self.normals), unit::tangents(plain, self.tangents));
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
    turn: &Turn<'_, NORMAL, TANGENT>,
) -> impl Fn(Attributes<L>) -> Attributes<L> + Copy {
    let (model, turn) = (Entries::splat(cpu, model), turn.formula(cpu));
    inlined!(|vertex| {
        let [position, normal, tangent] = turn(vertex);
        let [x, y, z] = model.point(resize(position));
        [[x, y, z, position[3]], normal, tangent]
    })
}

/// For one vertex, from each component across a register to each attribute in a quad.
#[inline(always)]
pub(crate) fn alone<L: Lanes, const NORMAL: bool, const TANGENT: bool>(
    cpu: Cpu<L>,
    model: Columns<L>,
    turn: &Turn<'_, NORMAL, TANGENT>,
) -> impl Fn(Attributes<L>) -> [L; 3] {
    let turn = turn.formula(cpu);
    inlined!(|vertex| {
        let [position, normal, tangent] = turn(vertex);
        [model.mul_point(resize(position))[0], in_quads(normal), in_quads(tangent)]
    })
}
