//! glTF's skins and morph targets, as a `Skin`.

use gltf::mesh::Semantic;
use gltf::{Accessor, Node, Primitive};
use matlane::{Mat4, Skin, Source};

use super::accessor::{decode, decode_floats};
use super::gltf::Order;
use crate::Result;
use crate::model::{Model, Part, Rig};

/// The weights that a node starts with, one for each morph target of its mesh.
pub fn morph_weights(node: &Node<'_>) -> Vec<f32> {
    let Some(mesh) = node.mesh() else { return Vec::new() };
    let targets = mesh.primitives().map(|primitive| primitive.morph_targets().len()).max();
    let mut weights = node.weights().or(mesh.weights()).unwrap_or_default().to_vec();
    weights.resize(targets.unwrap_or(0), 0.0);
    weights
}

/// `None` if nothing moves the vertices of `part`.
pub fn load(
    model: &Model,
    part: &Part,
    node: &Node<'_>,
    primitive: &Primitive<'_>,
    order: &Order,
) -> Result<Option<Rig>> {
    let (sets, points) = (influence_sets(primitive), model.source(part.positions)?);
    let (mut skin, joints, inverse_binds) = match node.skin().filter(|_| !sets.is_empty()) {
        Some(skin) => {
            let joints: Vec<usize> = skin.joints().map(|joint| order[&joint.index()]).collect();
            let inverse_binds = inverse_binds(model, &skin, joints.len())?;
            // glTF asks for weights that sum to one, but exporters that drop a joint leave them short.
            let skin = Skin::new(points, influences(model, &sets, points.len())?)?
                .with_normalized_weights();
            (skin, joints, inverse_binds)
        }
        None if primitive.morph_targets().len() == 0 => return Ok(None),
        None => (Skin::without_joints(points), Vec::new(), Vec::new()),
    };
    skin = skin.with_normals(model.source(part.normals)?)?;
    for target in primitive.morph_targets() {
        let deltas = |accessor: Option<Accessor<'_>>| {
            accessor.map(|a| decode_floats::<3>(model, &a)).transpose()
        };
        let (points, normals) = (deltas(target.positions())?, deltas(target.normals())?);
        skin = skin.with_morph_deltas(
            points.as_ref().map(Source::from),
            normals.as_ref().map(Source::from),
            None,
        )?;
    }
    // Another primitive of the mesh may have more.
    while skin.morph_target_count() < model.nodes.morph_weights[part.node].len() {
        skin = skin.with_morph_deltas(None, None, None)?;
    }
    Ok(Some(Rig { skin, joints, inverse_binds }))
}

/// Each `JOINTS_n` with its `WEIGHTS_n`.
fn influence_sets<'a>(primitive: &Primitive<'a>) -> Vec<(Accessor<'a>, Accessor<'a>)> {
    let set =
        |n: u32| primitive.get(&Semantic::Joints(n)).zip(primitive.get(&Semantic::Weights(n)));
    (0..).map_while(set).collect()
}

fn influences(
    model: &Model,
    sets: &[(Accessor<'_>, Accessor<'_>)],
    len: usize,
) -> Result<Vec<Vec<(u32, f32)>>> {
    let mut influences = vec![Vec::new(); len];
    for (joints, weights) in sets {
        let (joints, weights) = (decode::<4>(model, joints)?, decode_floats::<4>(model, weights)?);
        if joints.len() != len || weights.len() != len {
            let (joints, weights) = (joints.len(), weights.len());
            return Err(format!(
                "a mesh has {joints} joints and {weights} weights for {len} positions"
            )
            .into());
        }
        for ((list, joints), weights) in influences.iter_mut().zip(joints).zip(weights) {
            list.extend(joints.map(|joint| joint as u32).into_iter().zip(weights));
        }
    }
    Ok(influences)
}

fn inverse_binds(model: &Model, skin: &gltf::Skin<'_>, joints: usize) -> Result<Vec<Mat4>> {
    let Some(matrices) = skin.inverse_bind_matrices() else {
        return Ok(vec![Mat4::IDENTITY; joints]);
    };
    let matrices = decode_floats(model, &matrices)?;
    let Some(needed) = matrices.get(..joints) else {
        return Err(format!(
            "a skin has {} inverse bind matrices for {joints} joints",
            matrices.len()
        )
        .into());
    };
    Ok(needed.iter().map(Mat4::from_cols_array).collect())
}
