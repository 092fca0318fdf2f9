//! Operations on vertices.

use matlane::{ClipSummary, Error, Outcode, Source, Target, WriteOnly};

use crate::region::{self, Region, offer, read};
use crate::settings::{self, kernel, matlane_viewport};
use crate::status::{Result, matlane_status, report};

/// Off the left edge.
pub const MATLANE_OUTCODE_LEFT: u8 = 0x01;
/// Off the right edge.
pub const MATLANE_OUTCODE_RIGHT: u8 = 0x02;
/// Off the bottom edge.
pub const MATLANE_OUTCODE_BOTTOM: u8 = 0x04;
/// Off the top edge.
pub const MATLANE_OUTCODE_TOP: u8 = 0x08;
/// Nearer than the near plane.
pub const MATLANE_OUTCODE_NEAR: u8 = 0x10;
/// Farther than the far plane.
pub const MATLANE_OUTCODE_FAR: u8 = 0x20;
/// Unsafe to divide: w is zero, negative or subnormal, or a coordinate is not finite.
pub const MATLANE_OUTCODE_BAD_W: u8 = 0x40;

// The header needs literals, so they are held to the library here.
const _: () = {
    assert!(MATLANE_OUTCODE_LEFT == Outcode::LEFT.bits());
    assert!(MATLANE_OUTCODE_RIGHT == Outcode::RIGHT.bits());
    assert!(MATLANE_OUTCODE_BOTTOM == Outcode::BOTTOM.bits());
    assert!(MATLANE_OUTCODE_TOP == Outcode::TOP.bits());
    assert!(MATLANE_OUTCODE_NEAR == Outcode::NEAR.bits());
    assert!(MATLANE_OUTCODE_FAR == Outcode::FAR.bits());
    assert!(MATLANE_OUTCODE_BAD_W == Outcode::BAD_W.bits());
};

/// The AND and the OR of a batch of outcodes.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct matlane_clip_summary {
    /// The flags that every vertex has. If there are any, nothing can be drawn.
    pub all: u8,
    /// The flags that some vertex has. If there are none, nothing needs clipping.
    pub any: u8,
}

impl From<ClipSummary> for matlane_clip_summary {
    fn from(summary: ClipSummary) -> Self {
        Self { all: summary.and.bits(), any: summary.or.bits() }
    }
}

/// The regions of a source of `I` floats and a target of `O`.
pub(crate) fn pair<const I: usize, const O: usize>(
    source: *const f32,
    source_stride: usize,
    target: *mut f32,
    target_stride: usize,
    count: usize,
) -> Result<[Region; 2]> {
    Ok([
        Region::strided::<[f32; I]>("source", source, source_stride, count)?,
        Region::strided::<[f32; O]>("target", target, target_stride, count)?,
    ])
}

/// Takes the in-place form of a call if the target is the source.
pub(crate) unsafe fn either<const N: usize>(
    [source, target]: [Region; 2],
    apart: impl FnOnce(Source<'_, N>, WriteOnly<'_, N>) -> Result<(), Error>,
    in_place: impl FnOnce(Target<'_, N>),
) -> Result {
    // SAFETY: the caller keeps the header's contract.
    unsafe {
        if target.is_in_place_of(&source)? {
            in_place(target.target()?);
        } else {
            apart(source.source()?, target.write_only()?)?;
        }
    }
    Ok(())
}

/// Transforms xyz points, with a w of 1. The bottom row is not used.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matlane_transform_points(
    backend: u32,
    matrix: *const f32,
    source: *const f32,
    source_stride: usize,
    target: *mut f32,
    target_stride: usize,
    count: usize,
) -> matlane_status {
    // SAFETY: the caller keeps the header's contract.
    report(|| unsafe {
        let (kernel, matrix) = (kernel(backend)?, region::matrix("matrix", matrix)?);
        let regions = pair::<3, 3>(source, source_stride, target, target_stride, count)?;
        either(
            regions,
            |from, to| kernel.transform_points(&matrix, from, to),
            |both| kernel.transform_points_in_place(&matrix, both),
        )
    })
}

/// Transforms xyz directions, with a w of 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matlane_transform_directions(
    backend: u32,
    matrix: *const f32,
    source: *const f32,
    source_stride: usize,
    target: *mut f32,
    target_stride: usize,
    count: usize,
) -> matlane_status {
    // SAFETY: the caller keeps the header's contract.
    report(|| unsafe {
        let (kernel, matrix) = (kernel(backend)?, region::matrix("matrix", matrix)?);
        let regions = pair::<3, 3>(source, source_stride, target, target_stride, count)?;
        either(
            regions,
            |from, to| kernel.transform_directions(&matrix, from, to),
            |both| kernel.transform_directions_in_place(&matrix, both),
        )
    })
}

/// Transforms xy points, with a z of 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matlane_transform_points_2d(
    backend: u32,
    matrix: *const f32,
    source: *const f32,
    source_stride: usize,
    target: *mut f32,
    target_stride: usize,
    count: usize,
) -> matlane_status {
    // SAFETY: the caller keeps the header's contract.
    report(|| unsafe {
        let (kernel, matrix) = (kernel(backend)?, region::matrix("matrix", matrix)?);
        let regions = pair::<2, 2>(source, source_stride, target, target_stride, count)?;
        either(
            regions,
            |from, to| kernel.transform_points_2d(&matrix, from, to),
            |both| kernel.transform_points_2d_in_place(&matrix, both),
        )
    })
}

/// Transforms xy directions, with a z of 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matlane_transform_directions_2d(
    backend: u32,
    matrix: *const f32,
    source: *const f32,
    source_stride: usize,
    target: *mut f32,
    target_stride: usize,
    count: usize,
) -> matlane_status {
    // SAFETY: the caller keeps the header's contract.
    report(|| unsafe {
        let (kernel, matrix) = (kernel(backend)?, region::matrix("matrix", matrix)?);
        let regions = pair::<2, 2>(source, source_stride, target, target_stride, count)?;
        either(
            regions,
            |from, to| kernel.transform_directions_2d(&matrix, from, to),
            |both| kernel.transform_directions_2d_in_place(&matrix, both),
        )
    })
}

/// Transforms xyzw vectors.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matlane_transform_vec4s(
    backend: u32,
    matrix: *const f32,
    source: *const f32,
    source_stride: usize,
    target: *mut f32,
    target_stride: usize,
    count: usize,
) -> matlane_status {
    // SAFETY: the caller keeps the header's contract.
    report(|| unsafe {
        let (kernel, matrix) = (kernel(backend)?, region::matrix("matrix", matrix)?);
        let regions = pair::<4, 4>(source, source_stride, target, target_stride, count)?;
        either(
            regions,
            |from, to| kernel.transform_vec4s(&matrix, from, to),
            |both| kernel.transform_vec4s_in_place(&matrix, both),
        )
    })
}

/// Transforms xyz normals by the inverse transpose of `model`, to unit length.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matlane_transform_normals(
    backend: u32,
    model: *const f32,
    source: *const f32,
    source_stride: usize,
    target: *mut f32,
    target_stride: usize,
    count: usize,
) -> matlane_status {
    // SAFETY: the caller keeps the header's contract.
    report(|| unsafe {
        let (kernel, model) = (kernel(backend)?, region::matrix("model", model)?);
        let regions = pair::<3, 3>(source, source_stride, target, target_stride, count)?;
        either(
            regions,
            |from, to| kernel.transform_normals(&model, from, to),
            |both| kernel.transform_normals_in_place(&model, both),
        )
    })
}

/// Transforms xyzw tangents to unit length, and flips w if `model` mirrors.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matlane_transform_tangents(
    backend: u32,
    model: *const f32,
    source: *const f32,
    source_stride: usize,
    target: *mut f32,
    target_stride: usize,
    count: usize,
) -> matlane_status {
    // SAFETY: the caller keeps the header's contract.
    report(|| unsafe {
        let (kernel, model) = (kernel(backend)?, region::matrix("model", model)?);
        let regions = pair::<4, 4>(source, source_stride, target, target_stride, count)?;
        either(
            regions,
            |from, to| kernel.transform_tangents(&model, from, to),
            |both| kernel.transform_tangents_in_place(&model, both),
        )
    })
}

/// Transforms xyz points and divides by w.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matlane_project_points(
    backend: u32,
    mvp: *const f32,
    source: *const f32,
    source_stride: usize,
    target: *mut f32,
    target_stride: usize,
    count: usize,
) -> matlane_status {
    // SAFETY: the caller keeps the header's contract.
    report(|| unsafe {
        let (kernel, mvp) = (kernel(backend)?, region::matrix("mvp", mvp)?);
        let regions = pair::<3, 3>(source, source_stride, target, target_stride, count)?;
        either(
            regions,
            |from, to| kernel.project_points(&mvp, from, to),
            |both| kernel.project_points_in_place(&mvp, both),
        )
    })
}

/// Transforms xyz points to xyzw clip coordinates.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matlane_to_clip(
    backend: u32,
    mvp: *const f32,
    source: *const f32,
    source_stride: usize,
    target: *mut f32,
    target_stride: usize,
    count: usize,
) -> matlane_status {
    // SAFETY: the caller keeps the header's contract.
    report(|| unsafe {
        let (kernel, mvp) = (kernel(backend)?, region::matrix("mvp", mvp)?);
        let [source, target] = pair::<3, 4>(source, source_stride, target, target_stride, count)?;
        Ok(kernel.to_clip(
            &mvp,
            source.source_for(&target, &mut Vec::new())?,
            target.write_only()?,
        )?)
    })
}

/// Divides xyzw clip coordinates by w, giving xyz.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matlane_perspective_divide(
    backend: u32,
    source: *const f32,
    source_stride: usize,
    target: *mut f32,
    target_stride: usize,
    count: usize,
) -> matlane_status {
    // SAFETY: the caller keeps the header's contract.
    report(|| unsafe {
        let [source, target] = pair::<4, 3>(source, source_stride, target, target_stride, count)?;
        Ok(kernel(backend)?.perspective_divide(
            source.source_for(&target, &mut Vec::new())?,
            target.write_only()?,
        )?)
    })
}

/// Tests xyzw clip coordinates against the frustum. `summary` may be null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matlane_outcodes(
    backend: u32,
    convention: u32,
    source: *const f32,
    source_stride: usize,
    count: usize,
    outcodes: *mut u8,
    summary: *mut matlane_clip_summary,
) -> matlane_status {
    // SAFETY: the caller keeps the header's contract.
    report(|| unsafe {
        let (kernel, convention) = (kernel(backend)?, settings::convention(convention)?);
        let source = Region::strided::<[f32; 4]>("source", source, source_stride, count)?;
        let outcodes = Region::array::<Outcode>("outcodes", outcodes, count)?;
        outcodes.check_apart(&[source])?;
        offer(summary, kernel.outcodes(convention, source.source()?, outcodes.slice_mut())?.into());
        Ok(())
    })
}

/// Takes xyz points to x and y in pixels, depth and 1/w, with outcodes. `summary` may be null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matlane_to_screen(
    backend: u32,
    mvp: *const f32,
    viewport: *const matlane_viewport,
    source: *const f32,
    source_stride: usize,
    target: *mut f32,
    target_stride: usize,
    count: usize,
    outcodes: *mut u8,
    summary: *mut matlane_clip_summary,
) -> matlane_status {
    // SAFETY: the caller keeps the header's contract.
    report(|| unsafe {
        let (kernel, mvp) = (kernel(backend)?, region::matrix("mvp", mvp)?);
        let viewport = read::<matlane_viewport>("viewport", viewport)?.checked()?;
        let [source, target] = pair::<3, 4>(source, source_stride, target, target_stride, count)?;
        let (outcodes, mut copy) =
            (Region::array::<Outcode>("outcodes", outcodes, count)?, Vec::new());
        outcodes.check_apart(&[source, target])?;
        let (from, to) = (source.source_for(&target, &mut copy)?, target.write_only()?);
        offer(summary, kernel.to_screen(&mvp, &viewport, from, to, outcodes.slice_mut())?.into());
        Ok(())
    })
}

/// Takes x and y in pixels, and depth, back to xyz points. `mvp` is not the inverse.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matlane_unproject(
    backend: u32,
    mvp: *const f32,
    viewport: *const matlane_viewport,
    source: *const f32,
    source_stride: usize,
    target: *mut f32,
    target_stride: usize,
    count: usize,
) -> matlane_status {
    // SAFETY: the caller keeps the header's contract.
    report(|| unsafe {
        let (kernel, mvp) = (kernel(backend)?, region::matrix("mvp", mvp)?);
        let viewport = read::<matlane_viewport>("viewport", viewport)?.checked()?;
        let [source, target] = pair::<3, 3>(source, source_stride, target, target_stride, count)?;
        Ok(match target.is_in_place_of(&source)? {
            true => kernel.unproject_in_place(&mvp, &viewport, target.target()?),
            false => kernel.unproject(&mvp, &viewport, source.source()?, target.write_only()?),
        }?)
    })
}
