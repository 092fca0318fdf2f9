//! A few whole vertices, with no back end to reach.

use crate::ops::formats::simd::short::recode;
use crate::ops::normals::simd::one_map::OneMap;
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
    let run: OneByOne = layout.codecs.map_or(one_by_one::<false>, |codecs| codecs.one_by_one);
    (len < LONG && len == pass.target.len()).then(|| run(model, layout, pass))
}

pub(crate) type OneByOne = fn(&Mat4, &VertexLayout, &CellPass<'_>);

/// It is not inlined, as its maps take far longer to make than a call does.
#[inline(never)]
pub(crate) fn one_by_one<const ENCODED: bool>(
    model: &Mat4,
    layout: &VertexLayout,
    pass: &CellPass<'_>,
) {
    pass.target.copy_from(pass.source);
    let columns = Columns::splat(BASELINE, model);
    change::<ENCODED, _>(
        pass,
        layout.position,
        inlined!(|point| floats(columns.mul_point(splats(point))[0])),
    );
    if let Some(attribute) = layout.normal {
        let map = &OneMap::new(model, true);
        change::<ENCODED, _>(pass, attribute, inlined!(|vector| normal(map, vector)));
    }
    if let Some(attribute) = layout.tangent {
        let map = &OneMap::new(model, false);
        change::<ENCODED, _>(pass, attribute, inlined!(|vector| tangent(map, vector)));
    }
}

#[inline(always)]
fn change<const ENCODED: bool, const N: usize>(
    pass: &CellPass<'_>,
    attribute: Attribute,
    formula: impl Fn([f32; N]) -> [f32; N] + Copy,
) {
    if ENCODED && let Some(format) = attribute.format(N) {
        let codes = Pass {
            source: attribute.of(pass.source, N),
            target: attribute.of(pass.target.lend(), N),
        };
        for index in Few::all(codes.source.len()) {
            recode(format, &codes, index, formula);
        }
        return;
    }
    let Pass { source, target } = Attribute { encoding: None, ..attribute }.floats(pass);
    for index in Few::all(source.len()) {
        target.put(index, formula(source.at(index)));
    }
}
