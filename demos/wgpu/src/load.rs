//! A character from a glTF file: its first skinned mesh, and its first animation.

use std::path::Path;
use std::{array, fs};

use base64::prelude::{BASE64_STANDARD, Engine};
use glam::{Affine3A, Mat4, Quat, Vec3, Vec4};
use gltf::animation::util::ReadOutputs;
use gltf::animation::{Interpolation, Property};
use gltf::buffer::{Buffer, Source};
use gltf::{Document, Gltf, Node};
use matlane::{Kernel, Matrices, NO_PARENT, NodeOrder, Skeleton, Skin};

use crate::Result;
use crate::frame::character::{Character, KEYS, Transforms, Vertex};

const HEIGHT: f32 = 1.8;

pub fn character(path: &Path) -> Result<Character> {
    let Gltf { document, blob } = Gltf::open(path)?;
    let fetch = |buffer: Buffer<'_>| -> Result<Vec<u8>> {
        let Source::Uri(uri) = buffer.source() else { return Ok(blob.clone().unwrap_or_default()) };
        Ok(match uri.split_once(";base64,") {
            Some((_, data)) => BASE64_STANDARD.decode(data)?,
            None => {
                fs::read(path.with_file_name(uri)).map_err(|error| format!("{uri}: {error}"))?
            }
        })
    };
    let buffers = document.buffers().map(fetch).collect::<Result<Vec<_>>>()?;
    let bytes = |buffer: Buffer<'_>| buffers.get(buffer.index()).map(Vec::as_slice);
    let (mesh, skin) = document
        .nodes()
        .find_map(|node| node.mesh().zip(node.skin()))
        .ok_or("it has no skinned mesh")?;

    // Every node becomes a joint, so that those above the skin's own count too.
    let mut parents = vec![NO_PARENT; document.nodes().len()];
    for node in document.nodes() {
        node.children().for_each(|child| parents[child.index()] = node.index() as u32);
    }
    let order = NodeOrder::parents_first(&parents)?;
    let joints = Vec::from_iter(skin.joints().map(|node| order.positions()[node.index()]));
    let mut inverse_binds = vec![Affine3A::IDENTITY; parents.len()];
    for (&joint, matrix) in
        joints.iter().zip(skin.reader(bytes).read_inverse_bind_matrices().into_iter().flatten())
    {
        inverse_binds[joint as usize] = Affine3A::from_mat4(Mat4::from_cols_array_2d(&matrix));
    }

    let mut vertices = Vec::new();
    for primitive in mesh.primitives().filter(|it| it.mode() == gltf::mesh::Mode::Triangles) {
        let reader = primitive.reader(bytes);
        let attributes =
            reader.read_positions().zip(reader.read_joints(0)).zip(reader.read_weights(0));
        let ((positions, own), weights) =
            attributes.ok_or("a primitive lacks positions, joints or weights")?;
        let vertex = |((position, own), weights): (([f32; 3], [u16; 4]), [f32; 4])| {
            let (weights, own) =
                (Vec4::from(weights), own.map(|joint| joints.get(usize::from(joint)).copied()));
            let is_valid = weights.element_sum() > 0.0
                && (0..4).all(|i| own[i].is_some() || weights[i] == 0.0);
            let (joints, weights) =
                (own.map(Option::unwrap_or_default), (weights / weights.element_sum()).into());
            is_valid
                .then_some(Vertex { position, joints, weights })
                .ok_or("a vertex has no weight, or a joint that the skin lacks")
        };
        let all = positions
            .zip(own.into_u16())
            .zip(weights.into_f32())
            .map(vertex)
            .collect::<Result<Vec<_>, _>>()?;
        let Some(indices) = reader.read_indices() else {
            vertices.extend(all);
            continue;
        };
        for index in indices.into_u32() {
            vertices.push(
                *all.get(index as usize).ok_or_else(|| format!("there is no vertex {index}"))?,
            );
        }
    }

    let channels = channels(&document, bytes)?;
    let duration =
        channels.iter().flat_map(|channel| &channel.keys).fold(0.0, |most, key| key.0.max(most));
    let nodes = Vec::from_iter(document.nodes());
    let pose = |key: usize| -> Transforms {
        order
            .nodes()
            .iter()
            .map(|&node| {
                sample(&nodes[node as usize], &channels, duration * key as f32 / KEYS as f32)
            })
            .collect()
    };
    stood(Character {
        vertices,
        parents: order.parents().into(),
        inverse_binds,
        stand: Affine3A::IDENTITY,
        keys: array::from_fn(pose),
    })
}

struct Channel {
    node: usize,
    property: Property,
    /// Times and values. They are blended linearly, whatever the file asks for.
    keys: Vec<(f32, Vec4)>,
}

fn channels<'a, 's>(
    document: &'a Document,
    bytes: impl Fn(Buffer<'a>) -> Option<&'s [u8]> + Clone,
) -> Result<Vec<Channel>> {
    let mut channels = Vec::new();
    for channel in document.animations().take(1).flat_map(|animation| animation.channels()) {
        let reader = channel.reader(bytes.clone());
        let (times, outputs) =
            reader.read_inputs().zip(reader.read_outputs()).ok_or("a channel has no keys")?;
        let mut values: Vec<Vec4> = match outputs {
            ReadOutputs::Translations(all) | ReadOutputs::Scales(all) => {
                all.map(|xyz| Vec3::from(xyz).extend(0.0)).collect()
            }
            ReadOutputs::Rotations(all) => all.into_f32().map(Vec4::from).collect(),
            ReadOutputs::MorphTargetWeights(_) => continue,
        };
        if channel.sampler().interpolation() == Interpolation::CubicSpline {
            values = values.into_iter().skip(1).step_by(3).collect();
        }
        let (node, property) = (channel.target().node().index(), channel.target().property());
        channels.push(Channel { node, property, keys: times.zip(values).collect() });
    }
    Ok(channels)
}

fn sample(node: &Node<'_>, channels: &[Channel], time: f32) -> (Vec3, Quat, Vec3) {
    let (translation, rotation, scale) = node.transform().decomposed();
    let mut local =
        (Vec3::from(scale), Quat::from_array(rotation).normalize(), Vec3::from(translation));
    for Channel { property, keys, .. } in
        channels.iter().filter(|it| it.node == node.index() && !it.keys.is_empty())
    {
        let next = keys.partition_point(|key| key.0 <= time);
        let ((start, from), (end, to)) =
            (keys[next.saturating_sub(1)], keys[next.min(keys.len() - 1)]);
        let amount = if end > start { (time - start) / (end - start) } else { 0.0 };
        match property {
            Property::Scale => local.0 = from.lerp(to, amount).truncate(),
            Property::Rotation => {
                local.1 =
                    Quat::from_vec4(from).normalize().lerp(Quat::from_vec4(to).normalize(), amount)
            }
            _ => local.2 = from.lerp(to, amount).truncate(),
        }
    }
    local
}

/// Scales and moves it so that its first pose stands at the origin, as large as a person.
fn stood(character: Character) -> Result<Character> {
    let Character { vertices, parents, inverse_binds, keys: [first, ..], .. } = &character;
    let (k, skeleton) =
        (Kernel::detect(), Skeleton::new(parents)?.with_inverse_binds(inverse_binds)?);
    let mut palette = vec![Mat4::IDENTITY; parents.len()];
    k.crowd(&skeleton, &first.scales, &first.rotations, &first.translations)?
        .palettes(&mut palette)?;
    let influences = vertices.iter().map(|vertex| vertex.joints.into_iter().zip(vertex.weights));
    let skin =
        Skin::new(matlane::Source::member(vertices, |vertex| &vertex.position)?, influences)?;
    let bounds = k.pose(&skin, Matrices::from(&palette))?.bounds();

    let scale = HEIGHT / 2.0 / Vec3::from(bounds.half_extents()).max_element();
    if bounds.is_empty() || !scale.is_normal() {
        return Err("its skinned mesh has no triangles, or no finite size".into());
    }
    let feet = Vec3::from(bounds.center()).with_y(bounds.min[1]);
    Ok(Character {
        stand: Affine3A::from_scale(Vec3::splat(scale)) * Affine3A::from_translation(-feet),
        ..character
    })
}
