//! The same frame in plain glam, with each joint and each object taken through in one go.

use glam::{Affine3A, Mat4, Vec3A, Vec4, Vec4Swizzles};

use super::scene::Scene;
use super::{Buffers, DrawList, Rows, Upload, VIEWS};

/// What it keeps from frame to frame, so that none allocates.
#[derive(Debug)]
pub struct Frame {
    /// The centre and half extents of each that is not empty.
    joint_boxes: Vec<Option<[Vec3A; 2]>>,
    /// Those of one character.
    joints: Vec<Affine3A>,
    pub lists: [DrawList; VIEWS],
}

impl Frame {
    pub fn new(scene: &Scene) -> Self {
        let centered = |it: &matlane::Aabb| {
            (!it.is_empty()).then(|| [it.center(), it.half_extents()].map(Vec3A::from))
        };
        Self {
            joint_boxes: scene.joint_boxes.iter().map(centered).collect(),
            joints: vec![Affine3A::IDENTITY; scene.joint_boxes.len()],
            lists: Default::default(),
        }
    }

    #[inline(always)]
    pub fn run(&mut self, scene: &Scene, culls: bool, to: &mut Buffers<impl Upload>) {
        let views: [View; VIEWS] =
            std::array::from_fn(|view| View::new(scene.view_projections[view], view == 0));
        for list in &mut self.lists {
            list.objects = 0;
            list.characters.clear();
        }

        for character in 0..scene.placements.len() {
            let [min, max] = self.animate(scene, character, &mut to.palettes);
            let (center, half) = ((min + max) / 2.0, (max - min) / 2.0);
            let bounds = Mat4::from_scale_rotation_translation(
                half.into(),
                glam::Quat::IDENTITY,
                center.into(),
            );
            for (view, list) in views.iter().zip(&mut self.lists) {
                if !culls || view.sees(&bounds.transpose()) {
                    list.characters.push(character as u32);
                }
            }
        }

        for (scale, rotation, translation) in scene.objects.iter() {
            let rows =
                Mat4::from_scale_rotation_translation(scale, rotation, translation).transpose();
            for (index, (view, list)) in views.iter().zip(&mut self.lists).enumerate() {
                if !culls || view.sees(&rows) {
                    to.instances
                        .write(index * scene.objects.scales.len() + list.objects, top(rows));
                    list.objects += 1;
                }
            }
        }
    }

    /// Writes the palette of one character, and gives its bounds.
    #[inline(always)]
    fn animate(
        &mut self,
        scene: &Scene,
        character: usize,
        palettes: &mut impl Upload,
    ) -> [Vec3A; 2] {
        let ([from, to], amount, first) =
            (&scene.poses, scene.amounts[character], character * self.joints.len());
        let (mut min, mut max) = (Vec3A::INFINITY, Vec3A::NEG_INFINITY);
        let rig = scene
            .character
            .parents
            .iter()
            .zip(&scene.character.inverse_binds)
            .zip(&self.joint_boxes);
        for (joint, ((&parent, &inverse_bind), own)) in rig.enumerate() {
            let at = first + joint;
            let local = Affine3A::from_scale_rotation_translation(
                from.scales[at].lerp(to.scales[at], amount),
                from.rotations[at].lerp(to.rotations[at], amount),
                from.translations[at].lerp(to.translations[at], amount),
            );
            self.joints[joint] =
                *self.joints.get(parent as usize).unwrap_or(&scene.placements[character]) * local;
            let palette = self.joints[joint] * inverse_bind;
            palettes.write(at, top(Mat4::from(palette).transpose()));
            if let &Some([center, half]) = own {
                let (center, half) =
                    (palette.transform_point3a(center), palette.matrix3.abs() * half);
                (min, max) = (min.min(center - half), max.max(center + half));
            }
        }
        [min, max]
    }
}

#[inline(always)]
fn top(rows: Mat4) -> Rows {
    bytemuck::cast([rows.x_axis, rows.y_axis, rows.z_axis])
}

struct View {
    /// The near plane is last, and a cascade has none.
    planes: [Vec4; 6],
    count: usize,
}

impl View {
    fn new(view_projection: Mat4, has_near_plane: bool) -> Self {
        let [x, y, z, w] = [0, 1, 2, 3].map(|row| view_projection.row(row));
        Self {
            planes: [w + x, w - x, w + y, w - y, w - z, z],
            count: 5 + usize::from(has_near_plane),
        }
    }

    /// Whether it may see the cube from -1 to 1 under the matrix that has these `rows`.
    #[inline(always)]
    fn sees(&self, rows: &Mat4) -> bool {
        self.planes[..self.count].iter().all(|&plane| {
            let along = *rows * plane;
            along.w + along.xyz().abs().element_sum() > 0.0
        })
    }
}
