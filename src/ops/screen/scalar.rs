//! The scalar reference of the way to the screen and back.

use core::array;

use crate::camera::Unprojection;
use crate::ops::reference::{Scalar, Unfused};
use crate::view::{FloatPass, Readable};
use crate::{ClipSummary, Convention, Mat4, Outcode, Viewport};

pub(crate) fn to_clip<const FUSED: bool>(mvp: &Mat4, pass: &FloatPass<'_, 3, 4>) {
    pass.map(|_, point| Scalar::<FUSED>::mul_point(mvp, point));
}

pub(crate) fn perspective_divide(pass: &FloatPass<'_, 4, 3>) {
    pass.map(|_, clip| divide(clip));
}

pub(crate) fn project_points<const FUSED: bool>(mvp: &Mat4, pass: &FloatPass<'_, 3, 3>) {
    pass.map(|_, point| divide(Scalar::<FUSED>::mul_point(mvp, point)));
}

pub(crate) fn outcodes(
    convention: Convention,
    clip: Readable<'_, 4>,
    codes: &mut [Outcode],
) -> ClipSummary {
    for (code, clip) in codes.iter_mut().zip(clip.iter()) {
        *code = outcode(convention, clip);
    }
    summary(codes)
}

pub(crate) fn to_screen<const FUSED: bool>(
    mvp: &Mat4,
    viewport: &Viewport,
    pass: &FloatPass<'_, 3, 4>,
    codes: &mut [Outcode],
) -> ClipSummary {
    pass.map(|index, point| {
        let clip = Scalar::<FUSED>::mul_point(mvp, point);
        codes[index] = outcode(viewport.convention(), clip);
        let device = divide(clip);
        let [x, y, depth] = array::from_fn(|axis| {
            Scalar::<FUSED>::mul_add(device[axis], viewport.scale[axis], viewport.offset[axis])
        });
        [x, y, depth, 1.0 / clip[3]]
    });
    summary(codes)
}

pub(crate) fn unproject(back: &Unprojection, pass: &FloatPass<'_, 3, 3>) {
    pass.map(|_, pixel| {
        let relative = array::from_fn(|axis| pixel[axis] - back.origin[axis]);
        divide(Unfused::mul_point(&back.matrix, relative))
    });
}

#[inline]
fn divide([x, y, z, w]: [f32; 4]) -> [f32; 3] {
    [x / w, y / w, z / w]
}

fn outcode(convention: Convention, clip: [f32; 4]) -> Outcode {
    let w = clip[3];
    let lowest = [-w, -w, if convention.is_depth_zero_to_one() { 0.0 } else { -w }];
    let mut code = Outcode::empty();
    for (axis, [low, high]) in convention.planes().into_iter().enumerate() {
        code.set(low, clip[axis] < lowest[axis]);
        code.set(high, clip[axis] > w);
    }
    let divisible = w >= f32::MIN_POSITIVE && clip.iter().all(|coordinate| coordinate.is_finite());
    code.set(Outcode::BAD_W, !divisible);
    code
}

fn summary(codes: &[Outcode]) -> ClipSummary {
    codes.iter().fold(ClipSummary::EMPTY, |summary, &code| summary.union(code.into()))
}
