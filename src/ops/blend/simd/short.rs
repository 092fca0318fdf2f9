//! A few blends, in the caller.

use super::{mix, rest, short_way, slerp_weights};
use crate::Source;
use crate::ops::blend::scalar;
use crate::ops::normals::simd::short::unit_quat;
use crate::simd::few::{few, floats, quad, spread_xyz, sum};
use crate::simd::isa::{BASELINE, Baseline, Lanes};
use crate::view::ViewPass;

#[inline(always)]
pub(crate) fn lerp_vectors(
    pass: &ViewPass<'_, 3, 3>,
    to: &Source<'_, 3>,
    amounts: &Source<'_, 1>,
) -> Option<()> {
    for index in few(to.len(), 16)? {
        let blended = scalar::lerp(pass.source.at(index), to.at(index), amounts.at(index)[0]);
        pass.target.put(index, blended);
    }
    Some(())
}

#[inline(always)]
pub(crate) fn nlerp_quats(
    pass: &ViewPass<'_, 4, 4>,
    to: &Source<'_, 4>,
    amounts: &Source<'_, 1>,
) -> Option<()> {
    for index in few(to.len(), 8)? {
        let (from, to, amount, cosine) = ends(pass, to, amounts, index);
        let [mixed] = mix([from], rest(amount), [to], amount ^ short_way(cosine));
        pass.target.put(index, unit_quat(mixed));
    }
    Some(())
}

#[inline(always)]
pub(crate) fn slerp_quats(
    pass: &ViewPass<'_, 4, 4>,
    to: &Source<'_, 4>,
    amounts: &Source<'_, 1>,
) -> Option<()> {
    for index in few(to.len(), 4)? {
        let (from, to, amount, cosine) = ends(pass, to, amounts, index);
        // Each end takes two lanes.
        let [weights] = slerp_weights(cosine, [rest(amount).shuffle::<0>(amount)]);
        let [of_from, _, of_to] = spread_xyz(weights);
        pass.target.put(index, floats(mix([from], of_from, [to], of_to ^ short_way(cosine))[0]));
    }
    Some(())
}

/// From and to, and then the amount and their dot product in every lane.
#[inline(always)]
fn ends(
    pass: &ViewPass<'_, 4, 4>,
    to: &Source<'_, 4>,
    amounts: &Source<'_, 1>,
    index: usize,
) -> (Baseline, Baseline, Baseline, Baseline) {
    let (from, to) = (quad(pass.source.at(index)), quad(to.at(index)));
    (from, to, quad(amounts.at(index)), BASELINE.splat(sum::<4>(from * to)))
}
