//! View and projection matrices.

use matlane::{Frustum, Mat4, Ray};

use crate::region::{self, read, write};
use crate::settings::{self, matlane_viewport};
use crate::status::{matlane_status, report};
use crate::volumes::frustum;

/// The view matrix of a camera at `eye` that looks at `target`. Each vector is three floats.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matlane_look_at(
    eye: *const f32,
    target: *const f32,
    up: *const f32,
    convention: u32,
    matrix: *mut f32,
) -> matlane_status {
    // SAFETY: the caller keeps the header's contract.
    report(|| unsafe {
        let (eye, target, up) = (read("eye", eye)?, read("target", target)?, read("up", up)?);
        write("matrix", matrix, Mat4::look_at(eye, target, up, settings::convention(convention)?)?)
    })
}

/// The view matrix of a camera at `eye` that looks along `direction`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matlane_look_to(
    eye: *const f32,
    direction: *const f32,
    up: *const f32,
    convention: u32,
    matrix: *mut f32,
) -> matlane_status {
    // SAFETY: the caller keeps the header's contract.
    report(|| unsafe {
        let (eye, direction, up) =
            (read("eye", eye)?, read("direction", direction)?, read("up", up)?);
        write(
            "matrix",
            matrix,
            Mat4::look_to(eye, direction, up, settings::convention(convention)?)?,
        )
    })
}

/// A perspective projection. `fov_y` is in radians, and `z_far` may be INFINITY.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matlane_perspective(
    fov_y: f32,
    aspect: f32,
    z_near: f32,
    z_far: f32,
    convention: u32,
    matrix: *mut f32,
) -> matlane_status {
    // SAFETY: the caller keeps the header's contract.
    report(|| unsafe {
        let convention = settings::convention(convention)?;
        write("matrix", matrix, Mat4::perspective(fov_y, aspect, z_near, z_far, convention)?)
    })
}

/// A perspective projection from the edges of its near plane. `z_far` may be INFINITY.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matlane_frustum(
    left: f32,
    right: f32,
    bottom: f32,
    top: f32,
    z_near: f32,
    z_far: f32,
    convention: u32,
    matrix: *mut f32,
) -> matlane_status {
    // SAFETY: the caller keeps the header's contract.
    report(|| unsafe {
        let convention = settings::convention(convention)?;
        write("matrix", matrix, Mat4::frustum(left, right, bottom, top, z_near, z_far, convention)?)
    })
}

/// An orthographic projection. Bounds may be flipped, and `z_near` may be negative.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matlane_orthographic(
    left: f32,
    right: f32,
    bottom: f32,
    top: f32,
    z_near: f32,
    z_far: f32,
    convention: u32,
    matrix: *mut f32,
) -> matlane_status {
    // SAFETY: the caller keeps the header's contract.
    report(|| unsafe {
        let convention = settings::convention(convention)?;
        write(
            "matrix",
            matrix,
            Mat4::orthographic(left, right, bottom, top, z_near, z_far, convention)?,
        )
    })
}

/// The matrix from normalised device coordinates to pixels and depth.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matlane_viewport_matrix(
    viewport: *const matlane_viewport,
    matrix: *mut f32,
) -> matlane_status {
    // SAFETY: the caller keeps the header's contract.
    report(|| unsafe {
        write("matrix", matrix, read::<matlane_viewport>("viewport", viewport)?.checked()?.matrix())
    })
}

/// Left, right, bottom, top, near and far, as 24 floats: each an inward unit normal and a distance.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matlane_frustum_planes(
    view_projection: *const f32,
    convention: u32,
    planes: *mut f32,
) -> matlane_status {
    // SAFETY: the caller keeps the header's contract.
    report(|| unsafe { write("planes", planes, frustum(view_projection, convention)?.planes()) })
}

/// The same from the two matrices apart, which holds far from the origin. `api` is a `matlane_api`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matlane_camera_planes(
    view: *const f32,
    projection: *const f32,
    api: u32,
    planes: *mut f32,
) -> matlane_status {
    // SAFETY: the caller keeps the header's contract.
    report(|| unsafe {
        let (view, projection) =
            (region::matrix("view", view)?.get(), region::matrix("projection", projection)?.get());
        write(
            "planes",
            planes,
            Frustum::from_view_projection(&view, &projection, settings::api(api)?).planes(),
        )
    })
}

/// The points that one pixel shows.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct matlane_ray {
    /// Where it leaves the near plane.
    pub origin: [f32; 3],
    /// Away from the camera, at unit length.
    pub direction: [f32; 3],
}

/// The ray in world space through a pixel. The viewport's convention must be a `matlane_api`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matlane_pick(
    viewport: *const matlane_viewport,
    view: *const f32,
    projection: *const f32,
    x: f32,
    y: f32,
    ray: *mut matlane_ray,
) -> matlane_status {
    // SAFETY: the caller keeps the header's contract.
    report(|| unsafe {
        let viewport = read::<matlane_viewport>("viewport", viewport)?;
        settings::api(viewport.convention)?;
        let (view, projection) =
            (region::matrix("view", view)?.get(), region::matrix("projection", projection)?.get());
        let Ray { origin, direction } = viewport.checked()?.ray(&view, &projection, [x, y])?;
        write("ray", ray, matlane_ray { origin, direction })
    })
}
