//! Preparing a mesh, once.

use core::ffi::c_void;
use core::mem::{MaybeUninit, offset_of};

use matlane::{Aabb, Skin, Source};

use crate::descriptors::{self, matlane_source};
use crate::each::check_count;
use crate::growth::{Descriptor, open};
use crate::owned;
use crate::region::{Answer, Claims, Region};
use crate::settings::unknown;
use crate::status::{Result, failure, matlane_status, report};

/// A mesh with its joints and morph targets. Any number of threads may pose it at once.
#[derive(Debug)]
#[expect(non_camel_case_types, reason = "it is the name in C")]
pub struct matlane_prepared_skin(pub(crate) Skin);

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
    /// In place of `joints`: unsigned integers of `joint_size` bytes, at any alignment.
    pub joint_data: *const c_void,
    /// 1, 2 or 4, or 0 for `joints`.
    pub joint_size: usize,
    /// Bytes from the joints of one vertex to those of the next, or 0 if they are packed.
    pub joint_stride: usize,
    /// The same for the weights.
    pub weight_stride: usize,
}

impl Descriptor for matlane_rest_mesh {
    const FIRST_FIELDS: usize = offset_of!(Self, joint_data);
}

impl matlane_rest_mesh {
    /// The joints and weights of each of `count` vertices.
    unsafe fn influences(
        self,
        count: usize,
    ) -> Result<impl Iterator<Item = impl Iterator<Item = (u32, f32)>>> {
        let (joints, size) = match self.joint_size {
            0 if self.joint_data.is_null() => (self.joints.cast(), size_of::<u32>()),
            1 | 2 | 4 if self.joints.is_null() => (self.joint_data, self.joint_size),
            1 | 2 | 4 => {
                return Err(failure!(
                    InvalidArgument,
                    "mesh has a joint_size, so it may have no joints"
                ));
            }
            other => return Err(unknown("joint_size", other as u32)),
        };
        let each = self.influences;
        let region = |name, first: *const c_void, size: usize, stride| {
            let size = size.saturating_mul(each);
            Region::new(
                name,
                first,
                [size, if stride == 0 { size } else { stride }],
                if each == 0 { 0 } else { count },
            )
        };
        let joints = region("joints", joints, size, self.joint_stride)?;
        let weights = region("weights", self.weights.cast(), size_of::<f32>(), self.weight_stride)?;
        Ok((0..count).map(move |vertex| {
            // SAFETY: the caller keeps the header's contract, and each read lies in an element of its region.
            (0..each).map(move |influence| unsafe {
                let joint = joints.first.add(vertex * joints.stride + influence * size);
                let joint = match size {
                    1 => joint.read().into(),
                    2 => joint.cast::<u16>().read_unaligned().into(),
                    _ => joint.cast::<u32>().read_unaligned(),
                };
                (
                    joint,
                    weights
                        .first
                        .add(vertex * weights.stride)
                        .cast::<f32>()
                        .add(influence)
                        .read_unaligned(),
                )
            })
        }))
    }
}

unsafe fn optional<'a, const N: usize>(
    name: &'static str,
    from: *const matlane_source,
) -> Result<Option<Source<'a, N>>> {
    // SAFETY: the caller keeps the header's contract.
    descriptors::optional(from, |from| unsafe {
        descriptors::source(name, from, &mut Claims::new())
    })
}

/// Prepares a mesh, which allocates. Give the result to `matlane_skin_destroy` in the end.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matlane_skin_create(
    mesh: *const matlane_rest_mesh,
    skin: *mut *mut matlane_prepared_skin,
) -> matlane_status {
    // SAFETY: the caller keeps the header's contract.
    report(|| unsafe {
        let (mesh, answer) = (
            *open("mesh", mesh, &mut MaybeUninit::uninit())?,
            Answer::required("skin", skin, &[])?,
        );
        let points = descriptors::source("points", mesh.points, &mut Claims::new())?;
        let mut skin = Skin::new(points, mesh.influences(points.len())?)?;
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
        answer.give(owned::create("skin", matlane_prepared_skin(skin))?);
        Ok(())
    })
}

/// Frees a skin that no thread is using. Null is ignored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matlane_skin_destroy(skin: *mut matlane_prepared_skin) {
    // SAFETY: the caller promises that it came from `matlane_skin_create`, and is done with.
    unsafe { owned::destroy(skin) }
}

/// What `matlane_skin_describe` tells.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct matlane_skin_facts {
    /// `sizeof` the struct, which you set.
    pub struct_size: u32,
    /// 1 if a pose writes from the first vertex to the last, which is fastest and suits GPU memory.
    pub writes_in_order: u32,
    /// How many vertices it has.
    pub vertex_count: usize,
    /// How many matrices a palette needs.
    pub joint_count: usize,
    /// How many morph weights a pose takes.
    pub morph_target_count: usize,
    /// A range of a pose may be cut at each multiple of this many vertices.
    pub range_step: usize,
}

impl Descriptor for matlane_skin_facts {}

/// Fills in `facts`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matlane_skin_describe(
    skin: *const matlane_prepared_skin,
    facts: *mut matlane_skin_facts,
) -> matlane_status {
    // SAFETY: the caller keeps the header's contract, and the struct is at least as long as this version's.
    report(|| unsafe {
        let matlane_prepared_skin(skin) = owned::borrow("skin", skin)?;
        let struct_size = open("facts", facts, &mut MaybeUninit::uninit())?.struct_size;
        facts.write(matlane_skin_facts {
            struct_size,
            writes_in_order: skin.writes_in_order().into(),
            vertex_count: skin.len(),
            joint_count: skin.joint_count(),
            morph_target_count: skin.morph_target_count(),
            range_step: skin.range_step(),
        });
        Ok(())
    })
}

/// The order of vertices in which a skin is posed soonest, as `order[new] = old`. Apply it once to every
/// attribute and to the indices, and prepare that mesh. `count` is that of the vertices. It allocates.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matlane_skin_fastest_order(
    skin: *const matlane_prepared_skin,
    order: *mut u32,
    count: usize,
) -> matlane_status {
    // SAFETY: the caller keeps the header's contract.
    report(|| unsafe {
        let matlane_prepared_skin(skin) = owned::borrow("skin", skin)?;
        check_count("order", skin.len(), count)?;
        Region::array::<u32>("order", order, count)?
            .slice_mut()
            .copy_from_slice(&skin.try_fastest_order()?);
        Ok(())
    })
}

/// For each of `count` joints, six floats: the box at rest around the vertices that it moves, under morph
/// weights from 0 to 1. That of a joint which moves none is empty.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matlane_skin_joint_boxes(
    skin: *const matlane_prepared_skin,
    boxes: *mut f32,
    count: usize,
) -> matlane_status {
    // SAFETY: the caller keeps the header's contract.
    report(|| unsafe {
        let matlane_prepared_skin(skin) = owned::borrow("skin", skin)?;
        Ok(skin.joint_boxes(Region::array::<Aabb>("boxes", boxes, count)?.slice_mut())?)
    })
}
