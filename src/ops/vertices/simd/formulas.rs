//! The position, normal and tangent of a vertex together.

use crate::Mat4;
use crate::matrix::unit_map::UnitMap;
use crate::ops::normals;
use crate::ops::normals::simd::Map;
use crate::simd::isa::shuffle::in_quads;
use crate::simd::isa::{Cpu, Lanes};
use crate::simd::math::{Columns, Entries};
use crate::unroll::resize;

/// Position, normal and tangent, a register for each component. The first two pass a fourth on
/// unchanged, and those that a vertex lacks hold anything.
pub(crate) type Attributes<L> = [[L; 4]; 3];

/// The maps for the attributes that a vertex has besides its position.
pub(crate) struct AttributeMaps<'a, const NORMAL: bool, const TANGENT: bool> {
    normals: UnitMap<'a>,
    tangents: UnitMap<'a>,
}

impl<'a, const NORMAL: bool, const TANGENT: bool> AttributeMaps<'a, NORMAL, TANGENT> {
    #[inline(always)]
    pub(crate) fn new(model: &'a Mat4) -> Self {
        Self { normals: UnitMap::for_normals(model), tangents: UnitMap::for_tangents(model) }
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

/// The same for many meshes, or `None` if a lane needs `f64`. `map` is asked whether it is for normals.
#[inline(always)]
pub(crate) fn in_lanes_quickly<L: Lanes, const NORMAL: bool, const TANGENT: bool>(
    model: Entries<L>,
    map: impl Fn(bool) -> (Map<L::Unfused>, L::Unfused),
) -> impl Fn(Attributes<L>) -> Option<Attributes<L>> + Copy {
    let (cpu, (tangents, handedness)) = (model.0[0][0].cpu(), map(false));
    let (normals, plain) = (map(true).0, cpu.unfused());
    inlined!(|[position, normal, tangent]: Attributes<L>| {
        let turn = inlined!(|(map, [x, y, z, _]): (&Map<L::Unfused>, [L; 4])| {
            let unit = map.image([x.recast(plain), y.recast(plain), z.recast(plain)]).settled()?;
            Some(each!(|axis| unit[axis].recast(cpu)))
        });
        let [a, b, c] = if const { NORMAL } { turn((&normals, normal))? } else { resize(normal) };
        let [d, e, f] =
            if const { TANGENT } { turn((&tangents, tangent))? } else { resize(tangent) };
        let [x, y, z] = model.point(resize(position));
        Some([
            [x, y, z, position[3]],
            [a, b, c, normal[3]],
            [d, e, f, tangent[3] * handedness.recast(cpu)],
        ])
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
