//! From a model's nodes and skins to parts that are ready to draw.

use matlane::{Error, Kernel, Mat4, Source};

use crate::model::{Model, Nodes, Part};
use crate::{Result, animation};

pub struct Posed<'a> {
    model: &'a Model,
    part: &'a Part,
    /// From the part's vertices to the model's space.
    pub matrix: Mat4,
    /// Positions and normals, if joints or morph targets have moved them.
    skinned: Option<[Vec<[f32; 3]>; 2]>,
}

pub fn pose(kernel: Kernel, model: &Model, time: Option<f32>) -> Result<Vec<Posed<'_>>> {
    let mut nodes = model.nodes.clone();
    match time {
        Some(time) if !time.is_finite() => return Err("--time must be finite".into()),
        Some(_) if model.animation.is_empty() => {
            return Err("--time needs a model with an animation".into());
        }
        Some(time) => animation::apply(&model.animation, time, &mut nodes),
        None => {}
    }

    let mut worlds = vec![Mat4::IDENTITY; nodes.parents.len()];
    kernel.compose(&nodes.scales, &nodes.rotations, &nodes.translations, &mut worlds)?;
    for &(node, matrix) in &nodes.matrices {
        worlds[node] = matrix;
    }
    kernel.hierarchy_in_place(&nodes.parents, &mut worlds)?;

    model.parts.iter().map(|part| pose_part(kernel, model, part, &nodes, &worlds)).collect()
}

fn pose_part<'a>(
    kernel: Kernel,
    model: &'a Model,
    part: &'a Part,
    nodes: &Nodes,
    worlds: &[Mat4],
) -> Result<Posed<'a>> {
    let Some(rig) = &part.rig else {
        return Ok(Posed { model, part, matrix: worlds[part.node], skinned: None });
    };
    let joint_worlds: Vec<Mat4> = rig.joints.iter().map(|&node| worlds[node]).collect();
    let mut palette = rig.inverse_binds.clone();
    kernel.concat_pairs_in_place(&joint_worlds, &mut palette)?;

    let pose = kernel.pose(&rig.skin, &palette)?.morphed(&nodes.morph_weights[part.node])?;
    let [mut positions, mut normals] = [(); 2].map(|()| vec![[0.0; 3]; rig.skin.len()]);
    pose.points_and_normals(&mut positions, &mut normals)?;
    // In glTF the joints alone place a skinned part: its own node does not count.
    let matrix = if rig.joints.is_empty() { worlds[part.node] } else { Mat4::IDENTITY };
    Ok(Posed { model, part, matrix, skinned: Some([positions, normals]) })
}

impl Posed<'_> {
    pub fn positions(&self) -> Result<Source<'_, 3>, Error> {
        match &self.skinned {
            Some([positions, _]) => Ok(positions.into()),
            None => self.model.source(self.part.positions),
        }
    }

    pub fn normals(&self) -> Result<Source<'_, 3>, Error> {
        match &self.skinned {
            Some([_, normals]) => Ok(normals.into()),
            None => self.model.source(self.part.normals),
        }
    }

    pub fn triangles(&self) -> &[[u32; 3]] {
        &self.part.triangles
    }
}
