//! A frame through matlane.

use std::array;

use glam::{Affine3A, Vec3};
use matlane::{Aabb, Convention, Error, Frustum, Kernel, Matrices, Source};

use super::character::Transforms;
use super::scene::Scene;
use super::{Buffers, DrawList, Upload, VIEWS};

/// What it keeps from frame to frame, so that none allocates.
#[derive(Debug)]
pub struct Frame {
    amounts: Vec<f32>,
    pose: Transforms,
    bounds: Vec<Aabb>,
    worlds: Vec<Affine3A>,
    /// Those of the characters, and of the objects.
    masks: [Vec<u32>; 2],
    room: Vec<u32>,
    pub lists: [DrawList; VIEWS],
}

impl Frame {
    pub fn new(scene: &Scene) -> Self {
        let (characters, objects) = (scene.placements.len(), scene.objects.scales.len());
        Self {
            amounts: vec![0.0; scene.poses[0].scales.len()],
            pose: scene.poses[0].clone(),
            bounds: vec![Aabb::EMPTY; characters],
            worlds: vec![Affine3A::IDENTITY; objects],
            masks: [vec![0; characters], vec![0; objects]],
            room: vec![0; characters.max(objects)],
            lists: array::from_fn(|_| DrawList {
                objects: 0,
                characters: Vec::with_capacity(characters),
            }),
        }
    }

    pub fn run(
        &mut self,
        k: Kernel,
        scene: &Scene,
        culls: bool,
        to: &mut Buffers<impl Upload>,
    ) -> Result<(), Error> {
        self.animate(k, scene, &mut to.palettes)?;
        let Transforms { scales, rotations, translations } = &scene.objects;
        k.compose_into(scales, rotations, translations, &mut self.worlds)?;
        if culls {
            self.cull(k, scene)?;
        } else {
            self.masks.iter_mut().for_each(|masks| masks.fill(u32::MAX));
        }

        let [characters, objects] = &self.masks;
        for (view, list) in self.lists.iter_mut().enumerate() {
            list.characters.clear();
            list.characters.extend_from_slice(k.visible_in_view(
                characters,
                view,
                &mut self.room[..characters.len()],
            )?);
            let visible = k.visible_in_view(objects, view, &mut self.room[..objects.len()])?;
            let rows = to.instances.target(view * objects.len(), visible.len())?;
            k.each(Matrices::from(&self.worlds).indexed(visible)?).convert(rows)?;
            list.objects = visible.len();
        }
        Ok(())
    }

    fn animate(
        &mut self,
        k: Kernel,
        scene: &Scene,
        palettes: &mut impl Upload,
    ) -> Result<(), Error> {
        for (joints, &amount) in
            self.amounts.chunks_mut(scene.skeleton.joint_count()).zip(&scene.amounts)
        {
            joints.fill(amount);
        }
        let ([from, to], Transforms { scales, rotations, translations }) =
            (&scene.poses, &mut self.pose);
        k.lerp_vectors(&from.scales, &to.scales, &self.amounts, &mut *scales)?;
        k.nlerp_quats(&from.rotations, &to.rotations, &self.amounts, &mut *rotations)?;
        k.lerp_vectors(&from.translations, &to.translations, &self.amounts, &mut *translations)?;

        let crowd = k
            .crowd(&scene.skeleton, &*scales, &*rotations, &*translations)?
            .placed(&scene.placements)?;
        crowd.palettes_and_bounds(
            palettes.target(0, scales.len())?,
            &scene.joint_boxes,
            &mut self.bounds,
        )
    }

    fn cull(&mut self, k: Kernel, scene: &Scene) -> Result<(), Error> {
        // What lies before a cascade still casts a shadow into it.
        let frusta: [Frustum; VIEWS] = array::from_fn(|view| {
            let frustum = Frustum::from_matrix(&scene.view_projections[view], Convention::WGPU);
            if view == 0 { frustum } else { frustum.without_near_plane() }
        });
        let [characters, objects] = &mut self.masks;
        k.cull_boxes_in_views(&frusta, &self.bounds, characters)?;
        let (centers, halves) =
            (Source::repeat(&Vec3::ZERO, objects.len()), Source::repeat(&Vec3::ONE, objects.len()));
        k.each(&self.worlds).cull_boxes_in_views(&frusta, centers, halves, objects).map(drop)
    }
}
