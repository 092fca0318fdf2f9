//! glTF and GLB: geometry, skins, morph targets and the first animation. Materials are skipped.

use std::collections::HashMap;
use std::fs;
use std::path::Path;

use base64::Engine;
use glam::{Vec3, Vec4};
use gltf::animation::{Interpolation, Property};
use gltf::mesh::{Mode, Semantic};
use gltf::scene::Transform;
use gltf::{Document, Gltf, Node, Primitive};
use matlane::NO_PARENT;
use percent_encoding::percent_decode_str;

use super::{accessor, rig};
use crate::Result;
use crate::animation::Channel;
use crate::model::{Model, Part, smooth_normals};

const GLB_HEADERS: usize = 20;

/// From the file's node indices to the model's, which has parents first.
pub type Order = HashMap<usize, usize>;

pub fn load(bytes: &[u8], directory: &Path) -> Result<Model> {
    let Gltf { document, mut blob } = match bytes.starts_with(b"glTF") {
        true if bytes.len() < GLB_HEADERS => {
            return Err("the GLB is too short for its header".into());
        }
        true => Gltf::from_slice_without_validation(bytes)?,
        false => Gltf::from_slice_without_validation(super::text(bytes).as_bytes())?,
    };
    let document = validate_geometry(document)?;

    let mut model = Model::default();
    for buffer in document.buffers() {
        model.buffers.push(match buffer.source() {
            gltf::buffer::Source::Bin => blob.take().ok_or("the binary chunk is missing")?,
            gltf::buffer::Source::Uri(uri) => fetch(uri, directory)?,
        });
    }
    let order = add_nodes(&mut model, &document)?;
    for node in nodes_to_draw(&document) {
        for primitive in node.mesh().iter().flat_map(gltf::Mesh::primitives) {
            add_part(&mut model, &node, &primitive, &order)?;
        }
    }
    for channel in document.animations().take(1).flat_map(|animation| animation.channels()) {
        add_channel(&mut model, &channel, &order)?;
    }
    Ok(model)
}

/// Drops all that is about appearance first, so that no flaw in it stops the drawing.
fn validate_geometry(document: Document) -> Result<Document> {
    let mut root = document.into_json();
    (root.materials, root.textures, root.images, root.samplers) = Default::default();
    root.extensions_required.retain(|name| {
        !["material", "texture", "light", "quantization"].iter().any(|topic| name.contains(topic))
    });
    for primitive in root.meshes.iter_mut().flat_map(|mesh| &mut mesh.primitives) {
        primitive.material = None;
        // An application's own attributes.
        primitive.attributes.remove(&gltf::json::validation::Checked::Invalid);
        if let Some(missing) =
            primitive.attributes.values().find(|index| index.value() >= root.accessors.len())
        {
            return Err(format!("a mesh uses accessor {missing}, which does not exist").into());
        }
    }
    Ok(Document::from_json(root)?)
}

fn fetch(uri: &str, directory: &Path) -> Result<Vec<u8>> {
    if let Some(data) = uri.strip_prefix("data:") {
        let (_, encoded) =
            data.split_once(";base64,").ok_or("an embedded buffer is not in base64")?;
        return Ok(base64::prelude::BASE64_STANDARD
            .decode(encoded)
            .map_err(|error| format!("an embedded buffer is damaged: {error}"))?);
    }
    let path = directory.join(&*percent_decode_str(uri).decode_utf8_lossy());
    Ok(fs::read(&path).map_err(|error| format!("buffer {}: {error}", path.display()))?)
}

fn add_nodes(model: &mut Model, document: &Document) -> Result<Order> {
    let mut order = Order::new();
    let mut pending: Vec<(Node<'_>, u32)> = roots(document).map(|root| (root, NO_PARENT)).collect();
    while let Some((node, parent)) = pending.pop() {
        let index = match node.transform() {
            Transform::Decomposed { translation, rotation, scale } => {
                model.nodes.push(parent, scale, rotation, translation)
            }
            Transform::Matrix { matrix } => {
                let index = model.nodes.push_identity(parent);
                model.nodes.matrices.push((index, matrix.into()));
                index
            }
        };
        model.nodes.morph_weights[index] = rig::morph_weights(&node);
        if order.insert(node.index(), index).is_some() {
            return Err(format!("node {} has two parents", node.index()).into());
        }
        pending.extend(node.children().map(|child| (child, index as u32)));
    }
    match document.nodes().find(|node| !order.contains_key(&node.index())) {
        Some(node) => Err(format!("node {} hangs from a cycle of nodes", node.index()).into()),
        None => Ok(order),
    }
}

fn roots(document: &Document) -> impl Iterator<Item = Node<'_>> {
    let mut is_child = vec![false; document.nodes().len()];
    for child in document.nodes().flat_map(|node| node.children()) {
        is_child[child.index()] = true;
    }
    document.nodes().filter(move |node| !is_child[node.index()])
}

/// The nodes of the default scene, or of the first, or all of them.
fn nodes_to_draw(document: &Document) -> Vec<Node<'_>> {
    let Some(scene) = document.default_scene().or(document.scenes().next()) else {
        return document.nodes().collect();
    };
    let mut nodes: Vec<Node<'_>> = scene.nodes().collect();
    let mut visited = 0;
    while let Some(node) = nodes.get(visited) {
        nodes.extend(node.children());
        visited += 1;
    }
    nodes
}

fn add_part(
    model: &mut Model,
    node: &Node<'_>,
    primitive: &Primitive<'_>,
    order: &Order,
) -> Result<()> {
    let positions = accessor::floats::<3>(
        model,
        &primitive.get(&Semantic::Positions).ok_or("a mesh has no positions")?,
    )?;
    let indices: Vec<u32> = match primitive.indices() {
        Some(indices) => {
            accessor::decode(model, &indices)?.into_iter().map(|[index]| index as u32).collect()
        }
        None => (0..positions.count as u32).collect(),
    };
    if let Some(index) = indices.iter().find(|&&index| index as usize >= positions.count) {
        return Err(format!("a triangle uses vertex {index} of {}", positions.count).into());
    }
    let triangles: Vec<[u32; 3]> = match primitive.mode() {
        Mode::Triangles => indices.as_chunks().0.to_vec(),
        Mode::TriangleStrip => indices
            .windows(3)
            .enumerate()
            .map(|(i, v)| [v[0], v[1 + i % 2], v[2 - i % 2]])
            .collect(),
        Mode::TriangleFan => indices.windows(2).skip(1).map(|v| [indices[0], v[0], v[1]]).collect(),
        Mode::Points | Mode::Lines | Mode::LineLoop | Mode::LineStrip => return Ok(()),
    };
    let normals = match primitive.get(&Semantic::Normals) {
        Some(normals) => accessor::floats::<3>(model, &normals)?,
        None => model
            .store(&smooth_normals(&Vec::from_iter(model.source(positions)?.iter()), &triangles)),
    };
    if normals.count != positions.count {
        return Err(format!(
            "a mesh has {} normals for {} positions",
            normals.count, positions.count
        )
        .into());
    }
    let mut part = Part { node: order[&node.index()], positions, normals, triangles, rig: None };
    part.rig = rig::load(model, &part, node, primitive, order)?;
    model.parts.push(part);
    Ok(())
}

fn add_channel(
    model: &mut Model,
    channel: &gltf::animation::Channel<'_>,
    order: &Order,
) -> Result<()> {
    let (sampler, property) = (channel.sampler(), channel.target().property());
    let values: Vec<Vec4> = match property {
        Property::Rotation => {
            accessor::decode_floats(model, &sampler.output())?.into_iter().map(Vec4::from).collect()
        }
        Property::Translation | Property::Scale => {
            accessor::decode_floats(model, &sampler.output())?
                .into_iter()
                .map(|xyz| Vec3::from(xyz).extend(0.0))
                .collect()
        }
        Property::MorphTargetWeights => accessor::decode_floats(model, &sampler.output())?
            .into_iter()
            .map(|[weight]| Vec4::splat(weight))
            .collect(),
    };
    let node = order[&channel.target().node().index()];
    // The keys of weights hold one for each target, and each of those becomes a channel.
    let targets = if property == Property::MorphTargetWeights {
        model.nodes.morph_weights[node].len()
    } else {
        1
    };
    let times = accessor::decode_floats::<1>(model, &sampler.input())?.into_flattened();
    let interpolation = sampler.interpolation();
    let per_key = targets * if interpolation == Interpolation::CubicSpline { 3 } else { 1 };
    if targets > 0
        && (times.is_empty() || !times.is_sorted() || values.len() != per_key * times.len())
    {
        return Err(format!(
            "an animation has {} values for {} times, or times out of order",
            values.len(),
            times.len()
        )
        .into());
    }
    model.animation.extend((0..targets).map(|morph_target| Channel {
        node,
        property,
        morph_target,
        interpolation,
        times: times.clone(),
        values: values.iter().copied().skip(morph_target).step_by(targets).collect(),
    }));
    Ok(())
}
