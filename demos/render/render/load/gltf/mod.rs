//! glTF and GLB, through the `gltf` crate: geometry, instances, skins, morph targets and the first animation.

mod accessor;
mod channels;
mod container;
mod file;

mod limits;
mod nodes;
mod rig;

use std::collections::{BTreeMap, HashMap};
use std::path::Path;

use glam::Vec3;
use gltf::mesh::Mode;
use gltf::{Accessor, Mesh, Primitive, Semantic};
use matlane::Kernel;

use self::file::{File, list};
use self::limits::Tally;
use crate::Result;
use crate::model::{Attribute, Model, Part, Placement, Shapes};

struct Loader<'a> {
    file: &'a File,
    model: Model,
    binary: Option<&'a [u8]>,
    directory: &'a Path,
    /// Which of the model's buffers each of the file's is, once it has been needed.
    buffers: HashMap<usize, usize>,
    /// The same by their uri, which many may share.
    fetched: HashMap<String, usize>,
}

/// A node that draws a mesh.
struct Use<'a> {
    node: gltf::Node<'a>,
    copies: usize,
}

pub fn load(bytes: &[u8], directory: &Path) -> Result<Model> {
    let ((json, binary), mut model) = (container::open(bytes)?, Model::default());
    container::check_extensions(&json, &mut model.notes)?;
    let (file, (buffers, fetched)) = (&File::new(json, &mut model.notes), Default::default());
    let mut loader = Loader { file, model, binary, directory, buffers, fetched };
    loader.add_nodes()?;
    let meshes = loader.meshes_to_draw()?;

    let (mut tally, mut parts) = (Tally::default(), Vec::new());
    for (mesh, uses) in &meshes {
        // Nodes share the vertices of a mesh, unless they move them.
        let targets = mesh.primitives().map(|it| it.morph_targets().len()).max().unwrap_or(0);
        let is_moved = |user: &Use<'_>| targets > 0 || user.node.skin().is_some();
        for uses in uses.chunk_by(|a, b| !is_moved(a) && !is_moved(b)) {
            tally.add_weights(targets);
            for primitive in mesh.primitives() {
                let positions = loader.positions(mesh, &primitive)?;
                tally.add_part(file, &primitive, positions.as_ref(), uses)?;
                parts.extend(
                    positions.map(|positions| (primitive, positions, uses, (mesh, targets))),
                );
            }
        }
    }
    let animation = file.document.animations().next();
    animation.iter().for_each(|animation| tally.add_animation(animation));
    // One that is missing is reported if it is needed.
    file.document.buffers().for_each(|buffer| drop(loader.buffer(&buffer)));
    tally.check_backing(bytes.len().max(loader.model.buffers.iter().map(Vec::len).sum()))?;

    for (primitive, positions, uses, (mesh, targets)) in parts {
        let node = &uses[0].node;
        let weights = &mut loader.model.nodes[node.index()].morph_weights;
        if weights.len() < targets {
            *weights = rig::morph_weights(node, mesh, targets);
        }
        let added = loader.add_part(&primitive, &positions, uses);
        added.map_err(|error| format!("mesh {}: {error}", mesh.index()))?;
    }
    animation.iter().for_each(|animation| loader.add_animation(animation));
    if !list(&file.json, "materials").is_empty() && !loader.model.parts.is_empty() {
        loader.model.notes.insert("materials are skipped".into());
    }
    Ok(loader.model)
}

impl<'a> Loader<'a> {
    fn buffer(&mut self, buffer: &gltf::Buffer<'_>) -> Result<usize> {
        if let Some(&index) = self.buffers.get(&buffer.index()) {
            return Ok(index);
        }
        self.file.check("buffers", buffer.index())?;
        let name = match buffer.source() {
            gltf::buffer::Source::Uri(uri) if !uri.starts_with("data:") => Some(uri),
            _ => None,
        };
        let index = match name.and_then(|name| self.fetched.get(name)) {
            Some(&index) => index,
            None => {
                self.model.buffers.push(container::fetch(buffer, self.binary, self.directory)?);
                self.model.buffers.len() - 1
            }
        };
        self.fetched.extend(name.map(|name| (name.into(), index)));
        self.buffers.insert(buffer.index(), index);
        Ok(index)
    }

    fn meshes_to_draw(&mut self) -> Result<Vec<(Mesh<'a>, Vec<Use<'a>>)>> {
        let mut meshes = BTreeMap::new();
        for node in self.nodes_to_draw()? {
            let Some(mesh) = node.mesh() else { continue };
            let copies = self.count_copies(node.index())?;
            if copies > 0 {
                self.file.check("meshes", mesh.index())?;
                meshes
                    .entry(mesh.index())
                    .or_insert((mesh, Vec::new()))
                    .1
                    .push(Use { node, copies });
            }
        }
        if meshes.is_empty() && self.file.document.meshes().len() > 0 {
            self.model.skip("the file has meshes, but its default scene shows none");
        }
        Ok(meshes.into_values().collect())
    }

    /// `None`, and a note, if there are none.
    fn positions(
        &mut self,
        mesh: &Mesh<'_>,
        primitive: &Primitive<'a>,
    ) -> Result<Option<Accessor<'a>>> {
        let positions = self.with_data(primitive.get(&Semantic::Positions))?;
        let extensions =
            &self.file.json["meshes"][mesh.index()]["primitives"][primitive.index()]["extensions"];
        if positions.is_none() && extensions.get("KHR_draco_mesh_compression").is_some() {
            return Err(container::DRACO.into());
        }
        if positions.is_none() {
            self.model.skip("a primitive without positions is skipped");
        }
        Ok(positions)
    }

    fn add_part(
        &mut self,
        primitive: &Primitive<'_>,
        positions: &Accessor<'_>,
        uses: &[Use<'_>],
    ) -> Result<()> {
        let positions = self.attribute(positions)?;
        let shapes = self.shapes(primitive, positions.count)?;
        if shapes.indices().is_empty() {
            self.model.skip("a primitive with too few vertices is skipped");
            return Ok(());
        }
        let normals = self.with_data(primitive.get(&Semantic::Normals))?;
        normals.iter().try_for_each(|normals| check_count(normals, positions.count))?;
        let normals = normals.map(|normals| self.attribute(&normals)).transpose()?;
        let mut placements = Vec::new();
        for Use { node, copies } in uses {
            let (node, matrices) = (node.index(), self.copies(node.index(), *copies)?);
            placements.extend(matrices.into_iter().map(|matrix| Placement { node, matrix }));
        }
        let mut part = Part { positions, normals, shapes, placements, rig: None };
        part.rig = self.rig(&mut part, primitive, &uses[0].node)?;
        let near = self.near_their_origin(positions)?;
        part.positions = if part.rig.is_some() { positions } else { near };
        self.model.parts.push(part);
        Ok(())
    }

    /// Checks the positions. Those that are far from zero get an origin of their own, or a matrix
    /// would round away what detail they have.
    fn near_their_origin(&mut self, positions: Attribute) -> Result<Attribute> {
        let source = self.model.source(positions)?;
        if let Some(bad) = source.iter().find(|&position| !Vec3::from(position).is_finite()) {
            return Err(format!("the position {bad:?} is not finite").into());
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

    fn shapes(&mut self, primitive: &Primitive<'_>, vertices: usize) -> Result<Shapes> {
        let all: Vec<u32> = match primitive.indices() {
            Some(indices) => {
                self.decode::<1, u32>(&indices, |index| index as u32)?.into_flattened()
            }
            None => (0..vertices as u32).collect(),
        };
        if let Some(index) = all.iter().find(|&&index| index as usize >= vertices) {
            return Err(format!("a primitive uses vertex {index} of {vertices}").into());
        }
        let strip = || all.windows(2).map(|two| [two[0], two[1]]);
        Ok(match primitive.mode() {
            Mode::Points => Shapes::Points(all),
            Mode::Lines => Shapes::Lines(all.as_chunks().0.into()),
            Mode::LineLoop => {
                Shapes::Lines(strip().chain(all.last().map(|&last| [last, all[0]])).collect())
            }
            Mode::LineStrip => Shapes::Lines(strip().collect()),
            Mode::Triangles => Shapes::Triangles(all.as_chunks().0.into()),
            Mode::TriangleStrip => Shapes::Triangles(
                all.windows(3)
                    .enumerate()
                    .map(|(i, v)| [v[0], v[1 + i % 2], v[2 - i % 2]])
                    .collect(),
            ),
            Mode::TriangleFan => {
                Shapes::Triangles(strip().skip(1).map(|[b, c]| [all[0], b, c]).collect())
            }
        })
    }
}

fn check_count(attribute: &Accessor<'_>, vertices: usize) -> Result<()> {
    match attribute.count() {
        count if count == vertices => Ok(()),
        count => Err(format!(
            "accessor {} has {count} elements for {vertices} positions",
            attribute.index()
        )
        .into()),
    }
}
