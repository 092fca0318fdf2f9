//! Posing a prepared mesh, every frame.

use core::ffi::c_void;
use core::mem::MaybeUninit;

use matlane::{Mat4, Pose};

use crate::descriptors::{self, matlane_matrices, matlane_target, optional};
use crate::meshes::matlane_vertex_layout;
use crate::owned;
use crate::prepare::matlane_prepared_skin;
use crate::region::{Answer, Claims, Region};
use crate::settings::kernel;
use crate::status::{Result, failure, matlane_status, report};

#[inline(always)]
unsafe fn open<'a>(
    backend: u32,
    (skin, palette, morph_weights): (
        *const matlane_prepared_skin,
        *const matlane_matrices,
        *const f32,
    ),
    claims: &mut Claims,
) -> Result<Pose<'a>> {
    // SAFETY: the caller keeps the header's contract.
    unsafe {
        let (matlane_prepared_skin(skin), none): (_, &[Mat4]) = (owned::borrow("skin", skin)?, &[]);
        let palette =
            optional(palette, |palette| descriptors::matrices("palette", palette, claims))?;
        let pose = kernel(backend)?.pose(skin, palette.unwrap_or(none.into()))?;
        if morph_weights.is_null() {
            return Ok(pose);
        }
        let weights =
            Region::array::<f32>("morph_weights", morph_weights, skin.morph_target_count())?;
        Ok(pose.morphed(claims.input(weights).slice())?)
    }
}

unsafe fn write(
    pose: Pose<'_>,
    [points, normals, tangents]: [*const matlane_target; 3],
    bounds: *mut f32,
    claims: &mut Claims,
) -> Result {
    // SAFETY: the caller keeps the header's contract.
    unsafe {
        let points = optional(points, |to| descriptors::target("points", to, claims))?;
        let normals = optional(normals, |to| descriptors::target("normals", to, claims))?;
        let tangents = optional(tangents, |to| descriptors::target("tangents", to, claims))?;
        let answer = Answer::optional("bounds", bounds.cast(), claims.all())?;
        match (points, normals, tangents) {
            (None, None, None) => {}
            (Some(points), None, None) => pose.points(points)?,
            (Some(points), Some(normals), None) => pose.points_and_normals(points, normals)?,
            (Some(points), Some(normals), Some(tangents)) => {
                pose.points_normals_and_tangents(points, normals, tangents)?
            }
            _ => {
                return Err(failure!(
                    BadPointer,
                    "normals need the points, and tangents need both"
                ));
            }
        }
        if !bounds.is_null() {
            answer.give(pose.bounds());
        }
    }
    Ok(())
}

/// Poses a skin, without allocating. The targets may be attributes of one buffer.
///
/// `palette` may be null if there are no joints. `morph_weights` has one for each morph target, or is
/// null for none. Each output may be null, but normals need the points, and tangents need both.
/// `bounds` is six floats.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matlane_pose(
    backend: u32,
    skin: *const matlane_prepared_skin,
    palette: *const matlane_matrices,
    morph_weights: *const f32,
    points: *const matlane_target,
    normals: *const matlane_target,
    tangents: *const matlane_target,
    bounds: *mut f32,
) -> matlane_status {
    // SAFETY: the caller keeps the header's contract.
    report(|| unsafe {
        let claims = &mut Claims::new();
        write(
            open(backend, (skin, palette, morph_weights), claims)?,
            [points, normals, tangents],
            bounds,
            claims,
        )
    })
}

/// The same for `count` vertices from the `first` on, which are all that the targets hold. Each end must be
/// a multiple of the skin's `range_step`, or the end of the skin. Threads may pose their ranges at once.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matlane_pose_range(
    backend: u32,
    skin: *const matlane_prepared_skin,
    palette: *const matlane_matrices,
    morph_weights: *const f32,
    first: usize,
    count: usize,
    points: *const matlane_target,
    normals: *const matlane_target,
    tangents: *const matlane_target,
    bounds: *mut f32,
) -> matlane_status {
    // SAFETY: the caller keeps the header's contract.
    report(|| unsafe {
        let claims = &mut Claims::new();
        let pose = open(backend, (skin, palette, morph_weights), claims)?;
        write(
            pose.range(first..first.saturating_add(count))?,
            [points, normals, tangents],
            bounds,
            claims,
        )
    })
}

/// Poses such a range, which may be all of the skin, into `count` whole vertices. It writes the
/// attributes of `layout`, and leaves the other bytes alone.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matlane_pose_vertices(
    backend: u32,
    skin: *const matlane_prepared_skin,
    palette: *const matlane_matrices,
    morph_weights: *const f32,
    first: usize,
    count: usize,
    layout: *const matlane_vertex_layout,
    target: *mut c_void,
) -> matlane_status {
    // SAFETY: the caller keeps the header's contract.
    report(|| unsafe {
        let (layout, claims) = (matlane_vertex_layout::open(layout)?, &mut Claims::new());
        let pose = open(backend, (skin, palette, morph_weights), claims)?;
        let pose = pose.range(first..first.saturating_add(count))?;
        let target = claims.output(Region::bytes_of("target", target, layout.stride(), count)?)?;
        Ok(pose.vertices(&layout, target.slice_mut::<MaybeUninit<u8>>())?)
    })
}
