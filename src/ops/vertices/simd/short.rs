//! A few whole vertices, with no back end to reach.

use crate::matrix::unit_map::UnitMap;
use crate::ops::normals::simd::short::{normal, tangent};
use crate::ops::vertices::layout::Attribute;
use crate::simd::few::{Few, floats, splats};
use crate::simd::isa::BASELINE;
use crate::simd::math::Columns;
use crate::view::{CellPass, Pass};
use crate::{Mat4, VertexLayout};

/// From these many on, lanes make up for the call.
const LONG: usize = 12;

#[inline(always)]
pub(crate) fn transform_vertices(
    model: &Mat4,
    layout: &VertexLayout,
    pass: &CellPass<'_>,
) -> Option<()> {
    let len = pass.source.len();
    (len < LONG && len == pass.target.len() && layout.codecs.is_none())
        .then(|| one_by_one(model, layout, pass))
}

/// It is not inlined, as its maps take far longer to make than a call does.
#[inline(never)]
fn one_by_one(model: &Mat4, layout: &VertexLayout, pass: &CellPass<'_>) {
    pass.target.copy_from(pass.source);
    let columns = Columns::splat(BASELINE, model);
    change(pass, layout.position, |point| floats(columns.mul_point(splats(point))[0]));
    if let Some(attribute) = layout.normal {
        let map = UnitMap::for_normals(model);
        change(pass, attribute, |vector| normal(&map, vector));
    }
    if let Some(attribute) = layout.tangent {
        let map = UnitMap::for_tangents(model);
        change(pass, attribute, |vector| tangent(&map, vector));
    }
}

#[inline(always)]
fn change<const N: usize>(
    pass: &CellPass<'_>,
    attribute: Attribute,
    formula: impl Fn([f32; N]) -> [f32; N],
) {
    let Pass { source, target } = Attribute { encoding: None, ..attribute }.floats(pass);
    for index in Few::all(source.len()) {
        target.put(index, formula(source.at(index)));
    }
}
