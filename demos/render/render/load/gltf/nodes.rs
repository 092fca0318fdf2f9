//! The tree of nodes, and which of them are drawn.

use gltf::Accessor;
use matlane::{DMat4, NO_PARENT, NodeOrder};
use serde_json::from_value;

use super::Loader;
use crate::Result;
use crate::model::Node;

impl<'a> Loader<'a> {
    pub fn add_nodes(&mut self) -> Result<()> {
        let described = &self.file.document.as_json().nodes;
        let mut parents = vec![NO_PARENT; described.len()];
        for (parent, node) in (0..).zip(described) {
            for child in node.children.iter().flatten() {
                let slot = parents.get_mut(child.value());
                let slot = slot.ok_or_else(|| {
                    format!("node {parent} has the child {child}, which does not exist")
                })?;
                if std::mem::replace(slot, parent) != NO_PARENT {
                    return Err(format!("node {child} has two parents").into());
                }
            }
        }
        for (index, (node, &parent)) in described.iter().zip(&parents).enumerate() {
            // The crate rounds these two to `f32`, which leaves nothing of a model far from the origin.
            let precise = &self.file.json["nodes"][index];
            let matrix =
                from_value(precise["matrix"].clone()).ok().map(|all| DMat4::from_cols_array(&all));
            self.model.nodes.push(Node {
                parent: (parent != NO_PARENT).then_some(parent as usize),
                scale: node.scale.unwrap_or(Node::ROOT.scale),
                rotation: node.rotation.map_or(Node::ROOT.rotation, |rotation| rotation.0),
                translation: from_value(precise["translation"].clone()).unwrap_or_default(),
                // Some exporters write the identity beside the other three.
                matrix: matrix.filter(|&matrix| matrix != DMat4::IDENTITY),
                ..Node::ROOT
            });
        }
        self.model.order =
            NodeOrder::parents_first(&parents)?.nodes().iter().map(|&node| node as usize).collect();
        Ok(())
    }

    /// The visible nodes of the default scene, or of the first that has any, or of the whole file.
    pub fn nodes_to_draw(&mut self) -> Result<Vec<gltf::Node<'a>>> {
        let (document, json) = (&self.file.document, &self.file.json);
        let mut scenes = document.scenes().filter(|scene| scene.nodes().len() > 0);
        if scenes.clone().count() > 1 {
            self.model.notes.insert("all scenes but one are skipped".into());
        }
        let default = json.get("scene").map(|index| {
            let scene = index.as_u64().and_then(|index| document.scenes().nth(index as usize));
            scene.ok_or_else(|| {
                format!("the default scene {:.20} does not exist", index.to_string())
            })
        });
        let scene = default.transpose()?.or(scenes.next()).or(document.scenes().next());
        let len = self.model.nodes.len();
        let (mut is_drawn, mut is_hidden) = (vec![scene.is_none(); len], vec![false; len]);
        if let Some(scene) = scene {
            self.file.check("scenes", scene.index())?;
            scene.nodes().for_each(|top| is_drawn[top.index()] = true);
        }
        for &index in &self.model.order {
            let parent = self.model.nodes[index].parent;
            let is_visible = &json["nodes"][index]["extensions"]["KHR_node_visibility"]["visible"];
            is_drawn[index] |= parent.is_some_and(|parent| is_drawn[parent]);
            is_hidden[index] =
                *is_visible == false || parent.is_some_and(|parent| is_hidden[parent]);
        }
        let drawn =
            document.nodes().filter(|node| is_drawn[node.index()] && !is_hidden[node.index()]);
        drawn.map(|node| self.file.check("nodes", node.index()).map(|()| node)).collect()
    }

    /// The matrices of a node's `EXT_mesh_gpu_instancing`, or else just the identity.
    pub fn copies(&mut self, node: usize, count: usize) -> Result<Vec<DMat4>> {
        let [translations, rotations, scales] = self.instance_attributes(node)?;
        let translations = translations.map(|all| self.floats::<3>(&all)).transpose()?;
        let rotations = rotations.map(|all| self.floats::<4>(&all)).transpose()?;
        let scales = scales.map(|all| self.floats::<3>(&all)).transpose()?;
        let copy = |index: usize| {
            let matrix = glam::Mat4::from_scale_rotation_translation(
                scales.as_ref().map_or([1.0; 3], |all| all[index]).into(),
                glam::Quat::from_vec4(rotations.as_ref().map_or(glam::Vec4::W, |all| {
                    glam::Vec4::from(all[index]).normalize_or(glam::Vec4::W)
                })),
                translations.as_ref().map_or([0.0; 3], |all| all[index]).into(),
            );
            DMat4::from_cols_array(&matrix.as_dmat4().to_cols_array())
        };
        Ok((0..count).map(copy).collect())
    }

    fn instance_attributes(&self, node: usize) -> Result<[Option<Accessor<'a>>; 3]> {
        let attributes =
            &self.file.json["nodes"][node]["extensions"]["EXT_mesh_gpu_instancing"]["attributes"];
        let link = |name: &str| {
            attributes
                .get(name)
                .map(|index| {
                    let accessor = index
                        .as_u64()
                        .and_then(|index| self.file.document.accessors().nth(index as usize));
                    accessor.ok_or_else(|| {
                        format!("the {name} of the instances of node {node} does not exist")
                    })
                })
                .transpose()
        };
        Ok([link("TRANSLATION")?, link("ROTATION")?, link("SCALE")?])
    }

    /// How many times a node draws its mesh.
    pub fn count_copies(&self, node: usize) -> Result<usize> {
        let mut counts = Vec::new();
        for accessor in self.instance_attributes(node)?.into_iter().flatten() {
            self.file.check("accessors", accessor.index())?;
            counts.push(accessor.count().min(u32::MAX as usize));
        }
        match counts[..] {
            [] => Ok(1),
            [first, ref others @ ..] if others.iter().all(|&count| count == first) => Ok(first),
            _ => {
                Err(format!("the instances of node {node} have attributes of {counts:?} elements")
                    .into())
            }
        }
    }
}
