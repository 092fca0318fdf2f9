//! A few vertices on their way to the screen and back, in the caller.

use bytemuck::must_cast as cast;

use crate::camera::Unprojection;
use crate::ops::transform::simd::divide;
pub(crate) use crate::ops::transform::simd::short::{project_points, to_clip};
use crate::simd::few::{few, floats, quad, splats, spread_xyz, with_w};
use crate::simd::isa::shuffle::spread;
use crate::simd::isa::{BASELINE, Baseline, Lanes};
use crate::simd::math::Columns;
use crate::view::ViewPass;
use crate::{ClipSummary, Convention, Mat4, Outcode, Source, Viewport};

/// From these many vertices on, a back end makes up for the call: soonest where lanes save the most.
const LONG: usize = 16;
const LONG_WITH_CODES: usize = 8;

#[inline(always)]
pub(crate) fn perspective_divide(pass: &ViewPass<'_, 4, 3>) -> Option<()> {
    for index in few(pass.source.len(), LONG)? {
        pass.target.put(index, floats(divide([quad(pass.source.at(index))])[0]));
    }
    Some(())
}

#[inline(always)]
pub(crate) fn unproject(back: &Unprojection, pass: &ViewPass<'_, 3, 3>) -> Option<()> {
    for index in few(pass.source.len(), LONG)? {
        let relative = spread_xyz(quad(pass.source.at(index)) - quad(back.origin));
        let point = divide(Columns::splat(BASELINE, &back.matrix).mul_point(relative));
        pass.target.put(index, floats(point[0]));
    }
    Some(())
}

#[inline(always)]
pub(crate) fn outcodes(
    convention: Convention,
    clip: &Source<'_, 4>,
    codes: &mut [Outcode],
) -> Option<ClipSummary> {
    let mut summary = ClipSummary::EMPTY;
    for index in few(codes.len(), LONG_WITH_CODES)? {
        codes[index] = outcode(convention, quad(clip.at(index)));
        summary = summary.union(codes[index].into());
    }
    Some(summary)
}

#[inline(always)]
pub(crate) fn to_screen(
    mvp: &Mat4,
    viewport: &Viewport,
    pass: &ViewPass<'_, 3, 4>,
    codes: &mut [Outcode],
) -> Option<ClipSummary> {
    let mut summary = ClipSummary::EMPTY;
    for index in few(codes.len(), LONG_WITH_CODES)? {
        let [clip] = Columns::splat(BASELINE, mvp).mul_point(splats(pass.source.at(index)));
        // The fourth lane is one over w, times 1, plus a zero that keeps any sign.
        let device = with_w(clip, 1.0) / spread(clip)[3];
        let pixel =
            device * with_w(quad(viewport.scale), 1.0) + with_w(quad(viewport.offset), -0.0);
        pass.target.put(index, floats(pixel));
        codes[index] = outcode(viewport.convention(), clip);
        summary = summary.union(codes[index].into());
    }
    Some(summary)
}

#[inline(always)]
fn outcode(convention: Convention, clip: Baseline) -> Outcode {
    let (w, depth) = (spread(clip)[3], if convention.is_depth_zero_to_one() { 0 } else { !0 });
    let lowest = w.times(-1.0) & quad::<4>(cast([!0, !0, depth, 0_u32]));
    let is_low = clip.lt(lowest | quad([0.0, 0.0, 0.0, f32::MIN_POSITIVE])).mask_bits();
    let (is_high, is_finite) =
        (w.lt(clip).mask_bits(), clip.abs().le(BASELINE.splat(f32::MAX)).all());
    // Bit `i` of a mask moves to bit `2 * i`, which for a low w is that of `BAD_W`.
    const SPACED: [u8; 16] = [0, 1, 4, 5, 16, 17, 20, 21, 64, 65, 68, 69, 80, 81, 84, 85];
    let spaced = |bits: u32| SPACED[bits as usize % 16];
    let code =
        spaced(is_low) | spaced(is_high) << 1 | if is_finite { 0 } else { Outcode::BAD_W.bits() };
    // A convention may exchange the two planes of an axis.
    let exchanged =
        u8::from(convention.is_y_down()) << 2 | u8::from(convention.is_reversed_z()) << 4;
    let differ = (code ^ code >> 1) & exchanged;
    Outcode::from_bits_retain(code ^ (differ * 0b11))
}
