//! Operations on vertices.

use alloc::vec::Vec;
use core::ops::Range;

use matlane::{ClipSummary, Error, Kernel, Mat4, Outcode, Source, Target, WriteOnly};

use crate::region::{self, Answer, Region, read};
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
#[inline(always)]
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

/// The source, its stride, the target, its stride, and the count.
pub(crate) type Buffers = (*const f32, usize, *mut f32, usize, usize);

/// A method of `Kernel` that takes a matrix, a source and a target.
pub(crate) trait Apart<'a, const I: usize, const O: usize>:
    FnOnce(&Kernel, &Mat4, Source<'a, I>, WriteOnly<'a, O>) -> Result<(), Error>
{
}

impl<'a, F, const I: usize, const O: usize> Apart<'a, I, O> for F where
    F: FnOnce(&Kernel, &Mat4, Source<'a, I>, WriteOnly<'a, O>) -> Result<(), Error>
{
}

/// Its form that works in place.
pub(crate) trait InPlace<'a, const N: usize>: FnOnce(&Kernel, &Mat4, Target<'a, N>) {}

impl<'a, F: FnOnce(&Kernel, &Mat4, Target<'a, N>), const N: usize> InPlace<'a, N> for F {}

/// Takes the in-place form of a call if the target is the source.
#[inline(always)]
pub(crate) unsafe fn either<'a, const N: usize>(
    kernel: Kernel,
    matrix: &Mat4,
    (source, source_stride, target, target_stride, count): Buffers,
    (apart, in_place): (impl Apart<'a, N, N>, impl InPlace<'a, N>),
) -> Result {
    let [source, target] = pair::<N, N>(source, source_stride, target, target_stride, count)?;
    // SAFETY: the caller keeps the header's contract.
    unsafe {
        if target.is_in_place_of(&source)? {
            in_place(&kernel, matrix, target.target());
        } else {
            apart(&kernel, matrix, source.source(), target.write_only())?;
        }
    }
    Ok(())
}

/// The body of a call with one matrix.
#[inline(always)]
pub(crate) unsafe fn with_matrix<'a, const N: usize>(
    backend: u32,
    (name, matrix): (&'static str, *const f32),
    buffers: Buffers,
    forms: (impl Apart<'a, N, N>, impl InPlace<'a, N>),
) -> matlane_status {
    // SAFETY: the caller keeps the header's contract.
    report(|| unsafe {
        either(kernel(backend)?, &region::matrix(name, matrix)?.get(), buffers, forms)
    })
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
    let buffers = (source, source_stride, target, target_stride, count);
    let forms = (Kernel::transform_points, Kernel::transform_points_in_place);
    // SAFETY: the caller keeps the header's contract.
    unsafe { with_matrix(backend, ("matrix", matrix), buffers, forms) }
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
    let buffers = (source, source_stride, target, target_stride, count);
    let forms = (Kernel::transform_directions, Kernel::transform_directions_in_place);
    // SAFETY: the caller keeps the header's contract.
    unsafe { with_matrix(backend, ("matrix", matrix), buffers, forms) }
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
    let buffers = (source, source_stride, target, target_stride, count);
    let forms = (Kernel::transform_points_2d, Kernel::transform_points_2d_in_place);
    // SAFETY: the caller keeps the header's contract.
    unsafe { with_matrix(backend, ("matrix", matrix), buffers, forms) }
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
    let buffers = (source, source_stride, target, target_stride, count);
    let forms = (Kernel::transform_directions_2d, Kernel::transform_directions_2d_in_place);
    // SAFETY: the caller keeps the header's contract.
    unsafe { with_matrix(backend, ("matrix", matrix), buffers, forms) }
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
    let buffers = (source, source_stride, target, target_stride, count);
    let forms = (Kernel::transform_vec4s, Kernel::transform_vec4s_in_place);
    // SAFETY: the caller keeps the header's contract.
    unsafe { with_matrix(backend, ("matrix", matrix), buffers, forms) }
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
    let buffers = (source, source_stride, target, target_stride, count);
    let forms = (Kernel::transform_normals, Kernel::transform_normals_in_place);
    // SAFETY: the caller keeps the header's contract.
    unsafe { with_matrix(backend, ("model", model), buffers, forms) }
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
    let buffers = (source, source_stride, target, target_stride, count);
    let forms = (Kernel::transform_tangents, Kernel::transform_tangents_in_place);
    // SAFETY: the caller keeps the header's contract.
    unsafe { with_matrix(backend, ("model", model), buffers, forms) }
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
    let buffers = (source, source_stride, target, target_stride, count);
    let forms = (Kernel::project_points, Kernel::project_points_in_place);
    // SAFETY: the caller keeps the header's contract.
    unsafe { with_matrix(backend, ("mvp", mvp), buffers, forms) }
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
        let (kernel, mvp) = (kernel(backend)?, region::matrix("mvp", mvp)?.get());
        let [source, target] = pair::<3, 4>(source, source_stride, target, target_stride, count)?;
        Ok(kernel.to_clip(
            &mvp,
            source.apart_from::<3>(&target, &mut Vec::new())?.source(),
            target.write_only(),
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
            source.apart_from::<4>(&target, &mut Vec::new())?.source(),
            target.write_only(),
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
        let summary = Answer::optional("summary", summary, &[source, outcodes])?;
        summary.give(kernel.outcodes(convention, source.source(), outcodes.slice_mut())?.into());
        Ok(())
    })
}

/// Takes xyz points to x and y in pixels, depth and 1/w, with outcodes. `outcodes` and `summary` may
/// be null.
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
        let (kernel, mvp) = (kernel(backend)?, region::matrix("mvp", mvp)?.get());
        let viewport = read::<matlane_viewport>("viewport", viewport)?.checked()?;
        let [source, target] = pair::<3, 4>(source, source_stride, target, target_stride, count)?;
        let outcodes = Region::optional::<Outcode>("outcodes", outcodes, count)?;
        outcodes.check_apart(&[source, target])?;
        let summary = Answer::optional("summary", summary, &[source, target, outcodes])?;
        let mut copy = Vec::new();
        let mut run = |part: Range<usize>, codes: &mut [Outcode]| -> Result<ClipSummary> {
            let (source, target) = (source.part(part.clone()), target.part(part));
            let from = source.apart_from::<3>(&target, &mut copy)?.source();
            Ok(kernel.to_screen(&mvp, &viewport, from, target.write_only(), codes)?)
        };
        if outcodes.count == count {
            summary.give(run(0..count, outcodes.slice_mut())?.into());
            return Ok(());
        }
        // Outcodes that nobody wants go to the stack. Only the first piece can fail.
        target.is_in_place_of(&source)?;
        let (mut codes, mut all) = ([Outcode::empty(); 1024], ClipSummary::EMPTY);
        for start in (0..count).step_by(codes.len()) {
            let len = codes.len().min(count - start);
            all = all.union(run(start..start + len, &mut codes[..len])?);
        }
        summary.give(all.into());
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
        let (kernel, mvp) = (kernel(backend)?, region::matrix("mvp", mvp)?.get());
        let viewport = read::<matlane_viewport>("viewport", viewport)?.checked()?;
        let [source, target] = pair::<3, 3>(source, source_stride, target, target_stride, count)?;
        Ok(match target.is_in_place_of(&source)? {
            true => kernel.unproject_in_place(&mvp, &viewport, target.target()),
            false => kernel.unproject(&mvp, &viewport, source.source(), target.write_only()),
        }?)
    })
}
