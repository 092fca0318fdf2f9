//! Linear blend skinning.

use alloc::vec::Vec;
use core::ffi::c_void;

use matlane::{Influences, Joints, Mat4};

use crate::region::{Region, read};
use crate::settings::{kernel, unknown};
use crate::status::{Result, matlane_status, report};
use crate::vertices::pair;

/// The joints, weights and matrices of a skinned mesh.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct matlane_skin {
    /// A matrix for each joint.
    pub palette: *const f32,
    /// How many matrices there are.
    pub palette_count: usize,
    /// Four indices into the palette for each vertex.
    pub joints: *const c_void,
    /// Bytes from one vertex's joints to the next's.
    pub joint_stride: usize,
    /// Bytes in one index: 1 or 2.
    pub joint_size: u32,
    /// Four floats for each vertex.
    pub weights: *const f32,
    /// Bytes from one vertex's weights to the next's.
    pub weight_stride: usize,
}

impl matlane_skin {
    /// Checks its arrays, and that the `outputs` are apart from them.
    unsafe fn open<'a>(
        self,
        count: usize,
        outputs: &[Region],
        copy: &'a mut Vec<u8>,
    ) -> Result<(&'a [Mat4], Influences<'a>)> {
        let palette = Region::array::<Mat4>("palette", self.palette, self.palette_count)?;
        let weights =
            Region::strided::<[f32; 4]>("weights", self.weights, self.weight_stride, count)?;
        let joints = match self.joint_size {
            1 => Region::strided::<[u8; 4]>(
                "joints",
                self.joints.cast::<u8>(),
                self.joint_stride,
                count,
            )?,
            2 => Region::strided::<[u16; 4]>(
                "joints",
                self.joints.cast::<u8>(),
                self.joint_stride,
                count,
            )?,
            other => return Err(unknown("joint_size", other)),
        };
        outputs.iter().try_for_each(|output| output.check_apart(&[palette, weights, joints]))?;
        let view =
            if self.joint_size == 1 { Joints::interleaved_u8 } else { Joints::interleaved_u16 };
        // SAFETY: the caller keeps the header's contract.
        unsafe {
            let (bytes, stride) = joints.bytes(outputs, copy)?;
            Ok((
                palette.slice(),
                Influences::new(view(bytes, 0, stride, count)?, weights.source())?,
            ))
        }
    }
}

/// Skins xyz points.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matlane_skin_points(
    backend: u32,
    skin: *const matlane_skin,
    source: *const f32,
    source_stride: usize,
    target: *mut f32,
    target_stride: usize,
    count: usize,
) -> matlane_status {
    // SAFETY: the caller keeps the header's contract.
    report(|| unsafe {
        let (kernel, mut copy) = (kernel(backend)?, Vec::new());
        let [source, target] = pair::<3, 3>(source, source_stride, target, target_stride, count)?;
        let mut joints = Vec::new();
        let (palette, influences) =
            read::<matlane_skin>("skin", skin)?.open(count, &[target], &mut joints)?;
        Ok(kernel.skin_points(
            palette,
            &influences,
            source.apart_from::<3>(&target, &mut copy)?.source(),
            target.write_only(),
        )?)
    })
}

/// Skins xyz points, and xyz normals to unit length. The normals are right only for joints that scale
/// uniformly; those of `matlane_pose` are right for any.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matlane_skin_points_and_normals(
    backend: u32,
    skin: *const matlane_skin,
    points: *const f32,
    point_stride: usize,
    normals: *const f32,
    normal_stride: usize,
    point_target: *mut f32,
    point_target_stride: usize,
    normal_target: *mut f32,
    normal_target_stride: usize,
    count: usize,
) -> matlane_status {
    // SAFETY: the caller keeps the header's contract.
    report(|| unsafe {
        let xyz = |name, first: *const f32, stride| {
            Region::strided::<[f32; 3]>(name, first, stride, count)
        };
        let (points, normals) =
            (xyz("points", points, point_stride)?, xyz("normals", normals, normal_stride)?);
        let point_target = xyz("point_target", point_target, point_target_stride)?;
        let normal_target = xyz("normal_target", normal_target, normal_target_stride)?;
        point_target.check_apart(&[normals, normal_target])?;
        normal_target.check_apart(&[points])?;
        let mut joints = Vec::new();
        let (palette, influences) = read::<matlane_skin>("skin", skin)?.open(
            count,
            &[point_target, normal_target],
            &mut joints,
        )?;
        Ok(kernel(backend)?.skin_points_and_normals(
            palette,
            &influences,
            points.apart_from::<3>(&point_target, &mut Vec::new())?.source(),
            normals.apart_from::<3>(&normal_target, &mut Vec::new())?.source(),
            point_target.write_only(),
            normal_target.write_only(),
        )?)
    })
}
