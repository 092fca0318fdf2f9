//! Bounding volumes. A box is six floats, its minimum and then its maximum; a sphere is four, its
//! centre and then its radius.

use matlane::{Aabb, Frustum, Kernel, Mat4};

use crate::matrices::open;
use crate::region::{self, Answer, Region};
use crate::settings::{self, kernel};
use crate::status::{Result, matlane_status, report};
use crate::vertices::{pair, with_matrix};

#[inline(always)]
fn boxes(name: &'static str, first: *const f32, count: usize) -> Result<Region> {
    Region::array::<Aabb>(name, first, count)
}

pub(crate) unsafe fn frustum(view_projection: *const f32, convention: u32) -> Result<Frustum> {
    // SAFETY: the caller keeps the header's contract.
    let matrix = unsafe { region::matrix("view_projection", view_projection)?.get() };
    Ok(Frustum::from_matrix(&matrix, settings::convention(convention)?))
}

/// The box around xyz points: six floats, the minimum and then the maximum. NaN is skipped, and no
/// points give a minimum above the maximum.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matlane_bounds(
    backend: u32,
    source: *const f32,
    source_stride: usize,
    count: usize,
    bounds: *mut f32,
) -> matlane_status {
    // SAFETY: the caller keeps the header's contract.
    report(|| unsafe {
        let source = Region::strided::<[f32; 3]>("source", source, source_stride, count)?;
        Answer::required("bounds", bounds.cast(), &[source])?
            .give(kernel(backend)?.bounds(source.source()));
        Ok(())
    })
}

/// The box around xyz points under a matrix.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matlane_transformed_bounds(
    backend: u32,
    matrix: *const f32,
    source: *const f32,
    source_stride: usize,
    count: usize,
    bounds: *mut f32,
) -> matlane_status {
    // SAFETY: the caller keeps the header's contract.
    report(|| unsafe {
        let (kernel, matrix) = (kernel(backend)?, region::matrix("matrix", matrix)?.get());
        let source = Region::strided::<[f32; 3]>("source", source, source_stride, count)?;
        Answer::required("bounds", bounds.cast(), &[source])?
            .give(kernel.transformed_bounds(&matrix, source.source()));
        Ok(())
    })
}

/// The box around each box under a matrix.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matlane_transform_boxes(
    backend: u32,
    matrix: *const f32,
    source: *const f32,
    target: *mut f32,
    count: usize,
) -> matlane_status {
    // SAFETY: the caller keeps the header's contract.
    report(|| unsafe {
        let (kernel, matrix) = (kernel(backend)?, region::matrix("matrix", matrix)?.get());
        match open(boxes("source", source, count)?, boxes("target", target, count)?)? {
            (Some(source), target) => kernel.transform_boxes(&matrix, source, target)?,
            (None, target) => kernel.transform_boxes_in_place(&matrix, target),
        }
        Ok(())
    })
}

/// The box around each box in normalised device coordinates. One that reaches behind the eye is
/// unbounded.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matlane_project_boxes(
    backend: u32,
    mvp: *const f32,
    source: *const f32,
    target: *mut f32,
    count: usize,
) -> matlane_status {
    // SAFETY: the caller keeps the header's contract.
    report(|| unsafe {
        let (kernel, mvp) = (kernel(backend)?, region::matrix("mvp", mvp)?.get());
        match open(boxes("source", source, count)?, boxes("target", target, count)?)? {
            (Some(source), target) => kernel.project_boxes(&mvp, source, target)?,
            (None, target) => kernel.project_boxes_in_place(&mvp, target),
        }
        Ok(())
    })
}

/// The same for the part of each box that is beyond the near plane. One that has none is empty. `api` is a
/// `matlane_api`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matlane_project_boxes_clipped(
    backend: u32,
    mvp: *const f32,
    api: u32,
    source: *const f32,
    target: *mut f32,
    count: usize,
) -> matlane_status {
    // SAFETY: the caller keeps the header's contract.
    report(|| unsafe {
        let (kernel, mvp, api) =
            (kernel(backend)?, region::matrix("mvp", mvp)?.get(), settings::api(api)?);
        match open(boxes("source", source, count)?, boxes("target", target, count)?)? {
            (Some(source), target) => kernel.project_boxes_clipped(&mvp, api, source, target)?,
            (None, target) => kernel.project_boxes_clipped_in_place(&mvp, api, target),
        }
        Ok(())
    })
}

/// The box around each box under a matrix of its own.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matlane_transform_boxes_each(
    backend: u32,
    matrices: *const f32,
    source: *const f32,
    target: *mut f32,
    count: usize,
) -> matlane_status {
    // SAFETY: the caller keeps the header's contract.
    report(|| unsafe {
        let (kernel, matrices) =
            (kernel(backend)?, Region::array::<Mat4>("matrices", matrices, count)?);
        let target = boxes("target", target, count)?;
        target.check_apart(&[matrices])?;
        Ok(match open(boxes("source", source, count)?, target)? {
            (Some(source), target) => {
                kernel.transform_boxes_each::<Mat4>(matrices.slice(), source, target)
            }
            (None, target) => {
                kernel.transform_boxes_each_in_place::<Mat4>(matrices.slice(), target)
            }
        }?)
    })
}

/// A sphere around each sphere under a matrix. A sphere is xyz and then its radius.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matlane_transform_spheres(
    backend: u32,
    matrix: *const f32,
    source: *const f32,
    source_stride: usize,
    target: *mut f32,
    target_stride: usize,
    count: usize,
) -> matlane_status {
    let buffers = (source, source_stride, target, target_stride, count);
    let forms = (Kernel::transform_spheres, Kernel::transform_spheres_in_place);
    // SAFETY: the caller keeps the header's contract.
    unsafe { with_matrix(backend, ("matrix", matrix), buffers, forms) }
}

/// A sphere around each sphere under a matrix of its own.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matlane_transform_spheres_each(
    backend: u32,
    matrices: *const f32,
    source: *const f32,
    source_stride: usize,
    target: *mut f32,
    target_stride: usize,
    count: usize,
) -> matlane_status {
    // SAFETY: the caller keeps the header's contract.
    report(|| unsafe {
        let (kernel, matrices) =
            (kernel(backend)?, Region::array::<Mat4>("matrices", matrices, count)?);
        let [source, target] = pair::<4, 4>(source, source_stride, target, target_stride, count)?;
        target.check_apart(&[matrices])?;
        let matrices = matrices.slice::<Mat4>();
        Ok(match target.is_in_place_of(&source)? {
            true => kernel.transform_spheres_each_in_place(matrices, target.target()),
            false => kernel.transform_spheres_each(matrices, source.source(), target.write_only()),
        }?)
    })
}

/// Sets `visible` to 1 for each sphere, or 0 if it is wholly outside one plane of the frustum.
/// `visible_count` may be null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matlane_cull_spheres(
    backend: u32,
    view_projection: *const f32,
    convention: u32,
    source: *const f32,
    source_stride: usize,
    count: usize,
    visible: *mut u8,
    visible_count: *mut usize,
) -> matlane_status {
    // SAFETY: the caller keeps the header's contract.
    report(|| unsafe {
        let (kernel, frustum) = (kernel(backend)?, frustum(view_projection, convention)?);
        let source = Region::strided::<[f32; 4]>("source", source, source_stride, count)?;
        let visible = Region::array::<u8>("visible", visible, count)?;
        visible.check_apart(&[source])?;
        Answer::optional("visible_count", visible_count, &[source, visible])?
            .give(kernel.cull_spheres(&frustum, source.source(), visible.flags())?);
        Ok(())
    })
}

/// The same for boxes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matlane_cull_boxes(
    backend: u32,
    view_projection: *const f32,
    convention: u32,
    source: *const f32,
    count: usize,
    visible: *mut u8,
    visible_count: *mut usize,
) -> matlane_status {
    // SAFETY: the caller keeps the header's contract.
    report(|| unsafe {
        let (kernel, frustum) = (kernel(backend)?, frustum(view_projection, convention)?);
        let source = boxes("source", source, count)?;
        let visible = Region::array::<u8>("visible", visible, count)?;
        visible.check_apart(&[source])?;
        Answer::optional("visible_count", visible_count, &[source, visible])?
            .give(kernel.cull_boxes(&frustum, source.slice(), visible.flags())?);
        Ok(())
    })
}
