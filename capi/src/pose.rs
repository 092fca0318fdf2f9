//! A mesh that is prepared once and posed every frame.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::iter;

use matlane::{Mat4, Skin, Source};

use crate::descriptors::{self, matlane_matrices, matlane_source, matlane_target};
use crate::region::{Answer, Claims, Region};
use crate::settings::kernel;
use crate::status::{Result, failure, matlane_status, report};

/// A mesh with its joints and morph targets. Any number of threads may pose it at once.
#[derive(Debug)]
#[expect(non_camel_case_types, reason = "it is the name in C")]
pub struct matlane_prepared_skin(Skin);

/// How far a morph target moves each vertex at a weight of one. Each is of xyz, and may be null.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
#[expect(missing_docs, reason = "the names say it")]
pub struct matlane_morph_target {
    pub points: *const matlane_source,
    pub normals: *const matlane_source,
    pub tangents: *const matlane_source,
}

/// A mesh at rest. All of it is copied.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct matlane_rest_mesh {
    /// `sizeof` the struct.
    pub struct_size: u32,
    /// Unless it is 0, the weights of each vertex are scaled to sum to one.
    pub normalize_weights: u32,
    /// xyz.
    pub points: *const matlane_source,
    /// xyz, or null.
    pub normals: *const matlane_source,
    /// xyzw, or null.
    pub tangents: *const matlane_source,
    /// How many joints and weights each vertex has. A weight of zero is dropped, whatever its joint.
    pub influences: usize,
    /// Those of each vertex in turn.
    pub joints: *const u32,
    /// Likewise.
    pub weights: *const f32,
    /// They are applied before the joints.
    pub morph_targets: *const matlane_morph_target,
    /// How many there are.
    pub morph_target_count: usize,
}

unsafe fn optional<'a, const N: usize>(
    name: &'static str,
    from: *const matlane_source,
) -> Result<Option<Source<'a, N>>> {
    // SAFETY: the caller keeps the header's contract.
    (!from.is_null())
        .then(|| unsafe { descriptors::source(name, from, &mut Claims::new()) })
        .transpose()
}

/// Prepares a mesh, which allocates. Give the result to `matlane_skin_destroy` in the end.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matlane_skin_create(
    mesh: *const matlane_rest_mesh,
    skin: *mut *mut matlane_prepared_skin,
) -> matlane_status {
    // SAFETY: the caller keeps the header's contract.
    report(|| unsafe {
        let (mesh, answer) =
            (descriptors::open("mesh", mesh)?, Answer::required("skin", skin, &[])?);
        let points = descriptors::source("points", mesh.points, &mut Claims::new())?;
        let (each, total) = (mesh.influences, mesh.influences.saturating_mul(points.len()));
        let joints: &[u32] = Region::array::<u32>("joints", mesh.joints, total)?.slice();
        let weights: &[f32] = Region::array::<f32>("weights", mesh.weights, total)?.slice();
        let of_vertex = |vertex: usize| {
            iter::zip(&joints[vertex * each..][..each], &weights[vertex * each..])
                .map(|(&joint, &weight)| (joint, weight))
        };
        let mut skin = Skin::new(points, (0..points.len()).map(of_vertex))?;
        if mesh.normalize_weights != 0 {
            skin = skin.with_normalized_weights();
        }
        if let Some(normals) = optional("normals", mesh.normals)? {
            skin = skin.with_normals(normals)?;
        }
        if let Some(tangents) = optional("tangents", mesh.tangents)? {
            skin = skin.with_tangents(tangents)?;
        }
        let targets = Region::array::<matlane_morph_target>(
            "morph_targets",
            mesh.morph_targets,
            mesh.morph_target_count,
        )?;
        for &matlane_morph_target { points, normals, tangents } in targets.slice() {
            let [points, normals, tangents] =
                [points, normals, tangents].map(|deltas| optional("a morph target", deltas));
            skin = skin.with_morph_deltas(points?, normals?, tangents?)?;
        }
        // Unlike `Box::new`, this does not abort when memory runs out.
        let mut boxed = Vec::new();
        boxed
            .try_reserve_exact(1)
            .map_err(|_| failure!(OutOfMemory, "out of memory for a skin"))?;
        boxed.push(matlane_prepared_skin(skin));
        answer.give(Box::into_raw(boxed.into_boxed_slice()).cast::<matlane_prepared_skin>());
        Ok(())
    })
}

/// Frees a skin that no thread is using. Null is ignored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matlane_skin_destroy(skin: *mut matlane_prepared_skin) {
    if !skin.is_null() {
        // SAFETY: the caller promises that it came from `matlane_skin_create`, and is done with.
        drop(unsafe { Box::from_raw(skin) });
    }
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
        let matlane_prepared_skin(skin) =
            &Region::array::<matlane_prepared_skin>("skin", skin, 1)?.slice()[0];
        let (claims, none): (_, &[Mat4]) = (&mut Claims::new(), &[]);
        let palette = if palette.is_null() {
            none.into()
        } else {
            descriptors::matrices("palette", palette, claims)?
        };
        let mut pose = kernel(backend)?.pose(skin, palette)?;
        if !morph_weights.is_null() {
            let weights =
                Region::array::<f32>("morph_weights", morph_weights, skin.morph_target_count())?;
            pose = pose.morphed(claims.input(weights).slice())?;
        }
        let points = (!points.is_null())
            .then(|| descriptors::target("points", points, claims))
            .transpose()?;
        let normals = (!normals.is_null())
            .then(|| descriptors::target("normals", normals, claims))
            .transpose()?;
        let tangents = (!tangents.is_null())
            .then(|| descriptors::target("tangents", tangents, claims))
            .transpose()?;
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
        Ok(())
    })
}
