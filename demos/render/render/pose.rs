//! From a model's nodes and skins to parts that are ready to draw.
//!
//! A map or a survey lies millions of units from its origin, where an `f32` has no detail left. So
//! places are kept in `f64`, and rounded only once a nearby origin has been taken off.

use matlane::{DMat4, Error, Kernel, Mat4, Matrices, Source};

use crate::model::{Form, Model, Node, Part, Placement, Shapes};
use crate::{Result, animation, joints};

pub struct Posed<'a> {
    model: &'a Model,
    part: &'a Part,
    /// From the part's vertices to each of its places in the model.
    pub matrices: Vec<Mat4>,
    /// Positions and normals, if joints or morph targets have moved them.
    skinned: Option<[Vec<[f32; 3]>; 2]>,
}

pub fn pose<'a>(kernel: Kernel, model: &'a Model, time: Option<f32>) -> Result<Vec<Posed<'a>>> {
    let mut nodes = model.nodes.clone();
    match (time, &model.animation) {
        (Some(time), _) if !time.is_finite() => return Err("--time must be finite".into()),
        (Some(_), None) => return Err("--time needs a model with an animation".into()),
        (Some(time), Some(channels)) => animation::apply(kernel, channels, time, &mut nodes)?,
        (None, _) => {}
    }
    let worlds = worlds(kernel, &nodes, &model.order)?;
    let mut first_place = None;
    let pose_part = |part: &'a Part| {
        let places = places(part, &worlds);
        let origin = *first_place.get_or_insert_with(|| places[0].transform_point([0.0; 3]));
        let joints = part.rig.as_ref().map_or(&[][..], |rig| &rig.joints);
        let palette = joints::palette(kernel, joints, (&nodes, &worlds), origin)?;
        let places = palette.as_ref().map_or(Matrices::relative(&places, origin), Matrices::from);
        Posed::new(kernel, model, part, places, &nodes)
    };
    Ok(model.parts.iter().map(pose_part).collect::<Result<_, Error>>()?)
}

/// Where the joints of a part are, or else its copies. In glTF the joints alone place a skinned part.
fn places(part: &Part, worlds: &[DMat4]) -> Vec<DMat4> {
    let origin = if let Form::Doubles(origin) = part.positions.form { origin } else { [0.0; 3] };
    let place = |&Placement { node, matrix }: &Placement| {
        worlds[node] * matrix * DMat4::from_translation(origin)
    };
    let joints = part.rig.as_ref().map(|rig| &rig.joints).filter(|joints| !joints.is_empty());
    joints.unwrap_or(&part.placements).iter().map(place).collect()
}

/// In `f32`, this would be `compose` and `hierarchy`.
fn worlds(kernel: Kernel, nodes: &[Node], order: &[usize]) -> Result<Vec<DMat4>, Error> {
    let (scales, mut rotations): (Vec<[f32; 3]>, Vec<[f32; 4]>) =
        nodes.iter().map(|node| (node.scale, node.rotation)).unzip();
    let mut turns = vec![Mat4::IDENTITY; nodes.len()];
    kernel.normalize_quats_in_place(&mut rotations);
    kernel.compose(&scales, &rotations, &vec![[0.0; 3]; nodes.len()], &mut turns)?;

    let mut worlds = vec![DMat4::IDENTITY; nodes.len()];
    for &index in order {
        let Node { parent, translation, matrix, .. } = nodes[index];
        let local =
            matrix.unwrap_or(DMat4::from_translation(translation) * DMat4::from(turns[index]));
        worlds[index] = parent.map_or(local, |parent| worlds[parent] * local);
    }
    Ok(worlds)
}

impl<'a> Posed<'a> {
    fn new(
        kernel: Kernel,
        model: &'a Model,
        part: &'a Part,
        places: Matrices<'_>,
        nodes: &[Node],
    ) -> Result<Self, Error> {
        let mut matrices = vec![Mat4::IDENTITY; places.len()];
        kernel.each(places).convert(&mut matrices)?;
        let Some(rig) = &part.rig else { return Ok(Self { model, part, matrices, skinned: None }) };

        let weights = &nodes[part.placements[0].node].morph_weights;
        // Another primitive of the mesh may have more morph targets.
        let pose = kernel
            .pose(&rig.skin, &matrices)?
            .morphed(&weights[..rig.skin.morph_target_count()])?;
        let (mut positions, mut normals) = (vec![[0.0; 3]; rig.skin.len()], Vec::new());
        if rig.skin.has_normals() {
            normals.resize(rig.skin.len(), [0.0; 3]);
            pose.points_and_normals(&mut positions, &mut normals)?;
        } else {
            pose.points(&mut positions)?;
        }
        if !rig.joints.is_empty() {
            matrices = vec![Mat4::IDENTITY];
        }
        Ok(Self { model, part, matrices, skinned: Some([positions, normals]) })
    }

    pub fn positions(&self) -> Result<Source<'_, 3>, Error> {
        match &self.skinned {
            Some([positions, _]) => Ok(positions.into()),
            None => self.model.source(self.part.positions),
        }
    }

    pub fn normals(&self) -> Option<Result<Source<'_, 3>, Error>> {
        self.part.normals.map(|normals| match &self.skinned {
            Some([_, normals]) => Ok(normals.into()),
            None => self.model.source(normals),
        })
    }

    pub fn vertex_count(&self) -> usize {
        self.part.positions.count
    }

    pub fn shapes(&self) -> &Shapes {
        &self.part.shapes
    }
}
