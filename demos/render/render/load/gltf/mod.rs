//! glTF and GLB: geometry, instances, skins, morph targets and the first animation.

mod accessor;
mod channels;
mod container;
mod json;
mod limits;
mod nodes;
mod rig;

use std::collections::{BTreeMap, HashMap};
use std::path::Path;

use glam::Vec3;
use matlane::Kernel;

use self::json::Item;
use self::limits::Tally;
use crate::Result;
use crate::model::{Attribute, Model, Part, Placement, Shapes};

struct Loader<'a> {
    model: Model,
    binary: Option<&'a [u8]>,
    directory: &'a Path,
    /// Which of the model's buffers each of the file's is, once it has been needed.
    buffers: HashMap<usize, usize>,
    /// The same by their uri, which many may share.
    fetched: HashMap<String, usize>,
}

/// A node that draws a mesh.
#[derive(Clone, Copy)]
struct Use<'a> {
    node: Item<'a>,
    skin: Option<Item<'a>>,
    copies: usize,
}

pub fn load(bytes: &[u8], directory: &Path) -> Result<Model> {
    let (json, binary) = container::open(bytes)?;
    let (root, (model, buffers, fetched)) = (Item::root(&json), Default::default());
    let mut loader = Loader { model, binary, directory, buffers, fetched };
    loader.add_nodes(root)?;
    let meshes = loader.meshes_to_draw(root)?;

    let (mut tally, mut parts) = (Tally::default(), Vec::new());
    for (mesh, uses) in &meshes {
        // Nodes share the vertices of a mesh, unless they move them.
        let targets =
            mesh.items("primitives").map(|it| it.items("targets").len()).max().unwrap_or(0);
        let is_moved = |user: &Use<'_>| targets > 0 || user.skin.is_some();
        for uses in uses.chunk_by(|a, b| !is_moved(a) && !is_moved(b)) {
            tally.add_weights(targets);
            for primitive in mesh.items("primitives") {
                let positions = loader.positions(primitive)?;
                tally.add_part(primitive, positions, uses)?;
                parts.extend(
                    positions.map(|positions| (primitive, positions, uses, (*mesh, targets))),
                );
            }
        }
    }
    let animation = root.all("animations").next();
    animation.inspect(|&animation| tally.add_animation(animation));
    // One that is missing is reported if it is needed.
    root.all("buffers").for_each(|buffer| drop(loader.buffer(buffer)));
    tally.check_backing(bytes.len().max(loader.model.buffers.iter().map(Vec::len).sum()))?;

    for (primitive, positions, uses, (mesh, targets)) in parts {
        loader.model.nodes[uses[0].node.index].morph_weights =
            rig::morph_weights(uses[0].node, mesh, targets)?;
        loader.add_part(primitive, positions, uses)?;
    }
    animation.inspect(|&animation| loader.add_animation(animation));
    if root.all("materials").len() > 0 && !loader.model.parts.is_empty() {
        loader.model.notes.insert("materials are skipped".into());
    }
    Ok(loader.model)
}

impl Loader<'_> {
    fn buffer(&mut self, buffer: Item<'_>) -> Result<usize> {
        if let Some(&index) = self.buffers.get(&buffer.index) {
            return Ok(index);
        }
        let name = buffer.text("uri").filter(|uri| !uri.starts_with("data:"));
        let index = match name.and_then(|name| self.fetched.get(name)) {
            Some(&index) => index,
            None => {
                self.model.buffers.push(container::fetch(buffer, self.binary, self.directory)?);
                self.model.buffers.len() - 1
            }
        };
        self.fetched.extend(name.map(|name| (name.into(), index)));
        self.buffers.insert(buffer.index, index);
        Ok(index)
    }

    fn meshes_to_draw<'a>(&mut self, root: Item<'a>) -> Result<Vec<(Item<'a>, Vec<Use<'a>>)>> {
        let mut meshes = BTreeMap::new();
        for node in self.nodes_to_draw(root)? {
            let Some(mesh) = node.link("mesh", "meshes")? else { continue };
            let user =
                Use { node, skin: node.link("skin", "skins")?, copies: nodes::count_copies(node)? };
            if user.copies > 0 {
                meshes.entry(mesh.index).or_insert((mesh, Vec::new())).1.push(user);
            }
        }
        Ok(meshes.into_values().collect())
    }

    /// `None`, and a note, if there are none.
    fn positions<'a>(&mut self, primitive: Item<'a>) -> Result<Option<Item<'a>>> {
        let positions = attribute(primitive, "POSITION")?;
        if positions.is_none() && primitive.extension("KHR_draco_mesh_compression").is_some() {
            return Err(container::DRACO.into());
        }
        if positions.is_none() {
            self.model.notes.insert("a primitive without positions is skipped".into());
        }
        Ok(positions)
    }

    fn add_part(
        &mut self,
        primitive: Item<'_>,
        positions: Item<'_>,
        uses: &[Use<'_>],
    ) -> Result<()> {
        let positions = self.attribute(positions)?;
        let shapes = self.shapes(primitive, positions.count)?;
        if shapes.indices().is_empty() {
            self.model.notes.insert("a primitive with too few vertices is skipped".into());
            return Ok(());
        }
        let normals = attribute(primitive, "NORMAL")?;
        normals.map(|normals| check_count(normals, positions.count)).transpose()?;
        let normals = normals.map(|normals| self.attribute(normals)).transpose()?;
        let mut placements = Vec::new();
        for &Use { node, copies, .. } in uses {
            placements.extend(
                self.copies(node, copies)?
                    .into_iter()
                    .map(|matrix| Placement { node: node.index, matrix }),
            );
        }
        let mut part = Part { positions, normals, shapes, placements, rig: None };
        part.rig = self.rig(&mut part, primitive, &uses[0])?;
        let near = self.near_their_origin(primitive, positions)?;
        part.positions = if part.rig.is_some() { positions } else { near };
        self.model.parts.push(part);
        Ok(())
    }

    /// Checks the positions. Those that are far from zero get an origin of their own, or a matrix
    /// would round away what detail they have.
    fn near_their_origin(
        &mut self,
        primitive: Item<'_>,
        positions: Attribute,
    ) -> Result<Attribute> {
        let source = self.model.source(positions)?;
        if let Some(bad) = source.iter().find(|&position| !Vec3::from(position).is_finite()) {
            return Err(format!("the position {bad:?} of {primitive} is not finite").into());
        }
        let bounds = Kernel::detect().bounds(source);
        if Vec3::from(bounds.center()).abs().max_element()
            <= 100.0 * Vec3::from(bounds.half_extents()).max_element()
        {
            return Ok(positions);
        }
        let doubles = Vec::from_iter(source.iter().map(|position| position.map(f64::from)));
        Ok(self.model.store_doubles(&doubles))
    }

    fn shapes(&mut self, primitive: Item<'_>, vertices: usize) -> Result<Shapes> {
        let all: Vec<u32> = match primitive.link("indices", "accessors")? {
            Some(indices) => self.decode::<1, u32>(indices, |index| index as u32)?.into_flattened(),
            None => (0..vertices as u32).collect(),
        };
        if let Some(index) = all.iter().find(|&&index| index as usize >= vertices) {
            return Err(format!("{primitive} uses vertex {index} of {vertices}").into());
        }
        let strip = || all.windows(2).map(|two| [two[0], two[1]]);
        Ok(match primitive.integer("mode")?.unwrap_or(4) {
            0 => Shapes::Points(all),
            1 => Shapes::Lines(all.as_chunks().0.into()),
            2 => Shapes::Lines(strip().chain(all.last().map(|&last| [last, all[0]])).collect()),
            3 => Shapes::Lines(strip().collect()),
            4 => Shapes::Triangles(all.as_chunks().0.into()),
            5 => Shapes::Triangles(
                all.windows(3)
                    .enumerate()
                    .map(|(i, v)| [v[0], v[1 + i % 2], v[2 - i % 2]])
                    .collect(),
            ),
            6 => Shapes::Triangles(strip().skip(1).map(|[b, c]| [all[0], b, c]).collect()),
            mode => return Err(format!("{primitive} has the unknown mode {mode}").into()),
        })
    }
}

/// An attribute, unless it is absent or has no data.
fn attribute<'a>(primitive: Item<'a>, name: &str) -> Result<Option<Item<'a>>> {
    let link = primitive.get("attributes").map_or(Ok(None), |all| all.link(name, "accessors"))?;
    Ok(link.filter(|&accessor| accessor::has_data(accessor)))
}

fn check_count(attribute: Item<'_>, vertices: usize) -> Result<()> {
    match accessor::count(attribute)? {
        count if count == vertices => Ok(()),
        count => Err(format!("{attribute} has {count} elements for {vertices} positions").into()),
    }
}
