//! Skins and morph targets, as a `Skin`.

use matlane::{DMat4, Skin, Source};

use super::json::Item;
use super::{Loader, Use};
use crate::Result;
use crate::model::{Part, Placement, Rig};

/// The weights that a node starts with, one for each morph target of its mesh.
pub fn morph_weights(node: Item<'_>, mesh: Item<'_>, targets: usize) -> Result<Vec<f32>> {
    let given = if node.get("weights").is_some() { node } else { mesh }.numbers("weights")?;
    Ok((0..targets).map(|target| given.get(target).map_or(0.0, |&weight| weight as f32)).collect())
}

/// Each `JOINTS_n` with its `WEIGHTS_n`.
pub fn influence_sets(primitive: Item<'_>) -> Result<Vec<[Item<'_>; 2]>> {
    let attribute = |name: String| primitive.get("attributes")?.get(&name);
    let set = |n: u32| attribute(format!("JOINTS_{n}")).zip(attribute(format!("WEIGHTS_{n}")));
    (0..)
        .map_while(set)
        .map(|(joints, weights)| Ok([joints.follow("accessors")?, weights.follow("accessors")?]))
        .collect()
}

impl Loader<'_> {
    /// `None` if nothing moves the vertices of `part`. Otherwise they are put in the order that is
    /// posed soonest, and its shapes follow them.
    pub fn rig(
        &mut self,
        part: &mut Part,
        primitive: Item<'_>,
        user: &Use<'_>,
    ) -> Result<Option<Rig>> {
        let (sets, targets) =
            (influence_sets(primitive)?, self.model.nodes[user.node.index].morph_weights.len());
        let len = part.positions.count;
        let (influences, joints) = match user.skin.filter(|_| !sets.is_empty()) {
            Some(skin) => (self.influences(&sets, len)?, self.joints(skin)?),
            None if targets == 0 => return Ok(None),
            None => (vec![Vec::new(); len], Vec::new()),
        };
        let (points, of_vertex) =
            (self.model.source(part.positions)?, |&old: &u32| influences[old as usize].clone());
        let order = Skin::new(points, influences.clone())?.fastest_order();
        part.shapes.reorder(&order);
        // glTF asks for weights that sum to one, but exporters that drop a joint leave them short.
        let mut skin = Skin::new(points.indexed(&order)?, order.iter().map(of_vertex))?
            .with_normalized_weights();
        if skin.joint_count() > joints.len() {
            return Err(format!(
                "{primitive} uses joint {} of {}",
                skin.joint_count() - 1,
                joints.len()
            )
            .into());
        }
        if let Some(normals) = part.normals {
            skin = skin.with_normals(self.model.source(normals)?.indexed(&order)?)?;
        }
        for target in primitive.items("targets") {
            let mut deltas = |name: &str| -> Result<Option<Vec<[f32; 3]>>> {
                let Some(accessor) = target.link(name, "accessors")? else { return Ok(None) };
                super::check_count(accessor, len)?;
                let all = self.floats::<3>(accessor)?;
                Ok(Some(order.iter().map(|&old| all[old as usize]).collect()))
            };
            let (points, normals) = (deltas("POSITION")?, deltas("NORMAL")?);
            skin = skin.with_morph_deltas(
                points.as_ref().map(Source::from),
                normals.as_ref().map(Source::from),
                None,
            )?;
        }
        // Another primitive of the mesh may have more.
        while skin.morph_target_count() < targets {
            skin = skin.with_morph_deltas(None, None, None)?;
        }
        Ok(Some(Rig { skin, joints }))
    }

    fn influences(&mut self, sets: &[[Item<'_>; 2]], len: usize) -> Result<Vec<Vec<(u32, f32)>>> {
        let mut influences = vec![Vec::new(); len];
        for &[joints, weights] in sets {
            for attribute in [joints, weights] {
                super::check_count(attribute, len)?;
            }
            let (joints, weights) =
                (self.decode::<4, u32>(joints, |joint| joint as u32)?, self.floats::<4>(weights)?);
            for ((list, joints), weights) in influences.iter_mut().zip(joints).zip(weights) {
                list.extend(joints.into_iter().zip(weights));
            }
        }
        Ok(influences)
    }

    fn joints(&mut self, skin: Item<'_>) -> Result<Vec<Placement>> {
        let joints = skin.items("joints");
        // Without data they would be zeros, and flatten the mesh.
        let matrices = match skin
            .link("inverseBindMatrices", "accessors")?
            .filter(|&all| super::accessor::has_data(all))
        {
            Some(matrices) => {
                let count = super::accessor::count(matrices)?;
                if !(joints.len()..joints.len() + (1 << 16)).contains(&count) {
                    return Err(format!(
                        "{skin} has {count} inverse bind matrices for {} joints",
                        joints.len()
                    )
                    .into());
                }
                self.decode::<16, f64>(matrices, |entry| entry)?
            }
            None => vec![DMat4::IDENTITY.to_cols_array(); joints.len()],
        };
        let joint = |(node, matrix): (Item<'_>, &[f64; 16])| {
            Ok(Placement {
                node: node.follow("nodes")?.index,
                matrix: DMat4::from_cols_array(matrix),
            })
        };
        joints.zip(&matrices).map(joint).collect()
    }
}
