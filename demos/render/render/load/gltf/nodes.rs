//! The tree of nodes, and which of them are drawn.

use matlane::{DMat4, NO_PARENT, NodeOrder};

use super::Loader;
use super::json::Item;
use crate::Result;
use crate::model::Node;

impl Loader<'_> {
    pub fn add_nodes(&mut self, root: Item<'_>) -> Result<()> {
        self.model.nodes = root.all("nodes").map(node).collect::<Result<_>>()?;
        let mut parents = vec![NO_PARENT; self.model.nodes.len()];
        for parent in root.all("nodes") {
            for child in parent.items("children") {
                let child = child.follow("nodes")?;
                if self.model.nodes[child.index].parent.replace(parent.index).is_some() {
                    return Err(format!("{child} has two parents").into());
                }
                parents[child.index] = parent.index as u32;
            }
        }
        self.model.order =
            NodeOrder::parents_first(&parents)?.nodes().iter().map(|&node| node as usize).collect();
        Ok(())
    }

    /// The visible nodes of the default scene, or of the first that has any, or of the whole file.
    pub fn nodes_to_draw<'a>(&mut self, root: Item<'a>) -> Result<Vec<Item<'a>>> {
        let mut scenes = root.all("scenes").filter(|scene| scene.items("nodes").len() > 0);
        if scenes.clone().count() > 1 {
            self.model.notes.insert("all scenes but one are skipped".into());
        }
        let scene = root.link("scene", "scenes")?.or(scenes.next()).or(root.all("scenes").next());
        let all = Vec::from_iter(root.all("nodes"));
        let (mut is_drawn, mut is_hidden) =
            (vec![scene.is_none(); all.len()], vec![false; all.len()]);
        for top in scene.iter().flat_map(|scene| scene.items("nodes")) {
            is_drawn[top.follow("nodes")?.index] = true;
        }
        for &index in &self.model.order {
            let parent = self.model.nodes[index].parent;
            let is_visible =
                all[index].extension("KHR_node_visibility").and_then(|it| it.flag("visible"));
            is_drawn[index] |= parent.is_some_and(|parent| is_drawn[parent]);
            is_hidden[index] =
                is_visible == Some(false) || parent.is_some_and(|parent| is_hidden[parent]);
        }
        Ok(all.into_iter().filter(|node| is_drawn[node.index] && !is_hidden[node.index]).collect())
    }

    /// The matrices of a node's `EXT_mesh_gpu_instancing`, or else just the identity.
    pub fn copies(&mut self, node: Item<'_>, count: usize) -> Result<Vec<DMat4>> {
        let [translations, rotations, scales] = instance_attributes(node)?;
        let translations = translations.map(|all| self.floats::<3>(all)).transpose()?;
        let rotations = rotations.map(|all| self.floats::<4>(all)).transpose()?;
        let scales = scales.map(|all| self.floats::<3>(all)).transpose()?;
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
}

fn node(item: Item<'_>) -> Result<Node> {
    Ok(Node {
        scale: item.vector("scale")?.map_or(Node::ROOT.scale, |xyz| xyz.map(|x| x as f32)),
        rotation: item
            .vector("rotation")?
            .map_or(Node::ROOT.rotation, |xyzw| xyzw.map(|x| x as f32)),
        translation: item.vector("translation")?.unwrap_or_default(),
        // Some exporters write the identity beside the other three.
        matrix: item
            .vector("matrix")?
            .map(|all| DMat4::from_cols_array(&all))
            .filter(|&matrix| matrix != DMat4::IDENTITY),
        ..Node::ROOT
    })
}

fn instance_attributes(node: Item<'_>) -> Result<[Option<Item<'_>>; 3]> {
    let attributes = node.extension("EXT_mesh_gpu_instancing").and_then(|it| it.get("attributes"));
    let link = |name: &str| attributes.map_or(Ok(None), |all| all.link(name, "accessors"));
    Ok([link("TRANSLATION")?, link("ROTATION")?, link("SCALE")?])
}

/// How many times a node draws its mesh.
pub fn count_copies(node: Item<'_>) -> Result<usize> {
    let counts = instance_attributes(node)?.into_iter().flatten().map(super::accessor::count);
    match counts.collect::<Result<Vec<usize>>>()?[..] {
        [] => Ok(1),
        [first, ref others @ ..] if others.iter().all(|&count| count == first) => Ok(first),
        ref counts => {
            Err(format!("the instances of {node} have attributes of {counts:?} elements").into())
        }
    }
}
