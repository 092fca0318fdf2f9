//! Blends and crowds.

use core::mem::MaybeUninit;

use matlane::{Aabb, Error, Kernel, Skeleton, Source, Target, WriteOnly};

use crate::descriptors::{
    self, matlane_matrices, matlane_matrix_target, matlane_source, matlane_target, matrices,
    matrix_target, optional,
};
use crate::each::check_count;
use crate::growth::{Descriptor, open};
use crate::owned;
use crate::region::{Answer, Claims, Region};
use crate::settings::{kernel, unknown};
use crate::status::{Result, matlane_status, report};

/// What `matlane_blend` does. Quaternions are xyzw, and go the short way round.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub enum matlane_blending {
    /// xyz, along a straight line.
    Lerp = 0x4000,
    /// Quaternions along a straight line, and then to unit length.
    Nlerp = 0x4001,
    /// Unit quaternions, at a constant speed.
    Slerp = 0x4002,
}

/// Blends each of `from` towards that of `to`, by its one float of `amounts`. Floats that are neither
/// planar nor indexed may be blended in place, with `from` for the target.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matlane_blend(
    backend: u32,
    blending: u32,
    from: *const matlane_source,
    to: *const matlane_source,
    amounts: *const matlane_source,
    target: *const matlane_target,
) -> matlane_status {
    const LERP: u32 = matlane_blending::Lerp as u32;
    const NLERP: u32 = matlane_blending::Nlerp as u32;
    const SLERP: u32 = matlane_blending::Slerp as u32;
    // SAFETY: the caller keeps the header's contract.
    report(|| unsafe {
        let (kernel, sources) = (&kernel(backend)?, [from, to, amounts]);
        match blending {
            LERP => {
                blend(kernel, sources, target, Kernel::lerp_vectors, Kernel::lerp_vectors_in_place)
            }
            NLERP => {
                blend(kernel, sources, target, Kernel::nlerp_quats, Kernel::nlerp_quats_in_place)
            }
            SLERP => {
                blend(kernel, sources, target, Kernel::slerp_quats, Kernel::slerp_quats_in_place)
            }
            _ => Err(unknown("blending", blending)),
        }
    })
}

unsafe fn blend<'a, const N: usize>(
    kernel: &Kernel,
    [from, to, amounts]: [*const matlane_source; 3],
    target: *const matlane_target,
    apart: impl FnOnce(
        &Kernel,
        Source<'a, N>,
        Source<'a, N>,
        Source<'a, 1>,
        WriteOnly<'a, N>,
    ) -> Result<(), Error>,
    in_place: impl FnOnce(&Kernel, Target<'a, N>, Source<'a, N>, Source<'a, 1>) -> Result<(), Error>,
) -> Result {
    let claims = &mut Claims::new();
    // SAFETY: the caller keeps the header's contract.
    unsafe {
        let to = descriptors::source("to", to, claims)?;
        let amounts = descriptors::source("amounts", amounts, claims)?;
        if let Some((first, stride, same, same_stride, count)) =
            descriptors::plain(["from", "target"], (from, target), N)?
            && (first, stride) == (same.cast_const(), same_stride)
        {
            let both =
                claims.output(Region::strided::<[f32; N]>("target", same, stride, count)?)?;
            return Ok(in_place(kernel, both.target(), to, amounts)?);
        }
        let from = descriptors::source("from", from, claims)?;
        Ok(apart(kernel, from, to, amounts, descriptors::target("target", target, claims)?)?)
    }
}

/// Joints with their parents and inverse binds. Any number of threads may use it at once.
#[derive(Debug)]
#[expect(non_camel_case_types, reason = "it is the name in C")]
pub struct matlane_prepared_skeleton(Skeleton);

/// Prepares joints in any order, which allocates. A root has `MATLANE_NO_PARENT`, and `inverse_binds`
/// may be null. Give the result to `matlane_skeleton_destroy` in the end.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matlane_skeleton_create(
    parents: *const u32,
    joint_count: usize,
    inverse_binds: *const matlane_matrices,
    skeleton: *mut *mut matlane_prepared_skeleton,
) -> matlane_status {
    // SAFETY: the caller keeps the header's contract.
    report(|| unsafe {
        let answer = Answer::required("skeleton", skeleton, &[])?;
        let mut skeleton =
            Skeleton::new(Region::array::<u32>("parents", parents, joint_count)?.slice())?;
        if !inverse_binds.is_null() {
            skeleton = skeleton.with_inverse_binds(matrices(
                "inverse_binds",
                inverse_binds,
                &mut Claims::new(),
            )?)?;
        }
        answer.give(owned::create("skeleton", matlane_prepared_skeleton(skeleton))?);
        Ok(())
    })
}

/// Frees a skeleton that no thread is using. Null is ignored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matlane_skeleton_destroy(skeleton: *mut matlane_prepared_skeleton) {
    // SAFETY: the caller promises that it came from `matlane_skeleton_create`, and is done with.
    unsafe { owned::destroy(skeleton) }
}

/// Characters of one skeleton. Their joints lie character after character, each relative to its parent.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct matlane_crowd {
    /// `sizeof` the struct.
    pub struct_size: u32,
    /// From `matlane_skeleton_create`.
    pub skeleton: *const matlane_prepared_skeleton,
    /// xyz.
    pub scales: *const matlane_source,
    /// xyzw unit quaternions.
    pub rotations: *const matlane_source,
    /// xyz.
    pub translations: *const matlane_source,
    /// The parent of each character's roots, or null.
    pub placements: *const matlane_matrices,
    /// A box of six floats for each joint of the skeleton, from `matlane_skin_joint_boxes`. Only bounds
    /// need them.
    pub joint_boxes: *const f32,
    /// How many there are.
    pub joint_box_count: usize,
}

impl Descriptor for matlane_crowd {}

/// Animates a crowd, without allocating. `worlds` and `palettes` get a matrix for each joint, and `bounds`
/// six floats for each character. Each may be null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matlane_pose_crowd(
    backend: u32,
    crowd: *const matlane_crowd,
    worlds: *const matlane_matrix_target,
    palettes: *const matlane_matrix_target,
    bounds: *mut f32,
) -> matlane_status {
    // SAFETY: the caller keeps the header's contract.
    report(|| unsafe {
        let (it, claims) = (*open("crowd", crowd, &mut MaybeUninit::uninit())?, &mut Claims::new());
        let matlane_prepared_skeleton(skeleton) = owned::borrow("skeleton", it.skeleton)?;
        let mut crowd = kernel(backend)?.crowd(
            skeleton,
            descriptors::source("scales", it.scales, claims)?,
            descriptors::source("rotations", it.rotations, claims)?,
            descriptors::source("translations", it.translations, claims)?,
        )?;
        if !it.placements.is_null() {
            crowd = crowd.placed(matrices("placements", it.placements, claims)?)?;
        }
        let boxes =
            claims.input(Region::array::<Aabb>("joint_boxes", it.joint_boxes, it.joint_box_count)?);
        if !bounds.is_null() {
            check_count("joint_boxes", skeleton.joint_count(), boxes.count)?;
        }
        let worlds = optional(worlds, |to| matrix_target("worlds", to, claims))?;
        let palettes = optional(palettes, |to| matrix_target("palettes", to, claims))?;
        let target = claims.output(Region::optional::<Aabb>("bounds", bounds, crowd.len())?)?;
        match (worlds, palettes) {
            (None, Some(palettes)) if !bounds.is_null() => {
                return Ok(crowd.palettes_and_bounds(
                    palettes,
                    boxes.slice(),
                    target.slice_mut(),
                )?);
            }
            (Some(worlds), Some(palettes)) => crowd.worlds_and_palettes(worlds, palettes)?,
            (Some(worlds), None) => crowd.worlds(worlds)?,
            (None, Some(palettes)) => crowd.palettes(palettes)?,
            (None, None) => {}
        }
        if !bounds.is_null() {
            crowd.bounds(boxes.slice(), target.slice_mut())?;
        }
        Ok(())
    })
}
