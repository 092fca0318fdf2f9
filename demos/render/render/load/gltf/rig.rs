//! Skins and morph targets, as a `Skin`.

use gltf::{Accessor, Mesh, Node, Primitive, Semantic};
use matlane::{DMat4, Skin, Source};

use super::Loader;
use crate::Result;
use crate::model::{Part, Placement, Rig};

/// The weights that a node starts with, one for each morph target of its mesh.
pub fn morph_weights(node: &Node<'_>, mesh: &Mesh<'_>, targets: usize) -> Vec<f32> {
    let given = node.weights().or(mesh.weights()).unwrap_or_default();
    (0..targets).map(|target| given.get(target).copied().unwrap_or_default()).collect()
}

/// Each `JOINTS_n` with its `WEIGHTS_n`.
pub fn influence_sets<'a>(primitive: &Primitive<'a>) -> Vec<[Accessor<'a>; 2]> {
    (0..)
        .map_while(|set| {
            Some([primitive.get(&Semantic::Joints(set))?, primitive.get(&Semantic::Weights(set))?])
        })
        .collect()
}

impl Loader<'_> {
    /// `None` if nothing moves the vertices of `part`. Otherwise they are put in the order that is
    /// posed soonest, and its shapes follow them.
    pub fn rig(
        &mut self,
        part: &mut Part,
        primitive: &Primitive<'_>,
        node: &Node<'_>,
    ) -> Result<Option<Rig>> {
        let (sets, targets) = (influence_sets(primitive), primitive.morph_targets().len());
        let len = part.positions.count;
        let (influences, joints) = match node.skin().filter(|_| !sets.is_empty()) {
            Some(skin) => (self.influences(&sets, len)?, self.joints(&skin)?),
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
                "node {} uses joint {} of {}",
                node.index(),
                skin.joint_count() - 1,
                joints.len()
            )
            .into());
        }
        if let Some(normals) = part.normals {
            skin = skin.with_normals(self.model.source(normals)?.indexed(&order)?)?;
        }
        for target in primitive.morph_targets() {
            let mut deltas = |accessor: Option<Accessor<'_>>| -> Result<Option<Vec<[f32; 3]>>> {
                let Some(accessor) = &accessor else { return Ok(None) };
                super::check_count(accessor, len)?;
                let all = self.floats::<3>(accessor)?;
                Ok(Some(order.iter().map(|&old| all[old as usize]).collect()))
            };
            let (points, normals) = (deltas(target.positions())?, deltas(target.normals())?);
            skin = skin.with_morph_deltas(
                points.as_ref().map(Source::from),
                normals.as_ref().map(Source::from),
                None,
            )?;
        }
        Ok(Some(Rig { skin, joints }))
    }

    fn influences(
        &mut self,
        sets: &[[Accessor<'_>; 2]],
        len: usize,
    ) -> Result<Vec<Vec<(u32, f32)>>> {
        let mut influences = vec![Vec::new(); len];
        for [joints, weights] in sets {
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

    fn joints(&mut self, skin: &gltf::Skin<'_>) -> Result<Vec<Placement>> {
        self.file.check("skins", skin.index())?;
        let joints = skin.joints();
        // Without data they would be zeros, and flatten the mesh.
        let matrices = match self.with_data(skin.inverse_bind_matrices())? {
            Some(matrices) => {
                let count = matrices.count();
                if !(joints.len()..joints.len() + (1 << 16)).contains(&count) {
                    return Err(format!(
                        "skin {} has {count} inverse bind matrices for {} joints",
                        skin.index(),
                        joints.len()
                    )
                    .into());
                }
                self.decode::<16, f64>(&matrices, |entry| entry)?
            }
            None => vec![DMat4::IDENTITY.to_cols_array(); joints.len()],
        };
        let joint = |(node, matrix): (Node<'_>, &[f64; 16])| Placement {
            node: node.index(),
            matrix: DMat4::from_cols_array(matrix),
        };
        Ok(joints.zip(&matrices).map(joint).collect())
    }
}
