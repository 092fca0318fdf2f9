//! What a scene asks for, counted from its description before any of that is allocated.

use gltf::{Accessor, Primitive};

use super::Use;
use super::file::File;
use crate::Result;

/// These count every copy.
const MOST_VERTICES: u64 = 100_000_000;
const MOST_INDICES: u64 = 6 * MOST_VERTICES;
const MOST_INSTANCES: u64 = 2_000_000;
/// How many elements may be unpacked beyond one for each byte of the file. Accessors without data, and
/// those that are used again and again, let a small file stand for any number.
const MOST_UNBACKED: u64 = 8_000_000;

#[derive(Default)]
pub struct Tally {
    vertices: u64,
    indices: u64,
    instances: u64,
    unpacked: u64,
}

impl Tally {
    /// A primitive, with the nodes that share its vertices.
    pub fn add_part(
        &mut self,
        file: &File,
        primitive: &Primitive<'_>,
        positions: Option<&Accessor<'_>>,
        uses: &[Use<'_>],
    ) -> Result<()> {
        let (vertices, indices) = (count(positions), count(primitive.indices().as_ref()));
        let copies = uses.iter().map(|user| user.copies as u64).sum::<u64>();
        self.vertices = self.vertices.saturating_add(vertices.saturating_mul(copies));
        self.indices = self.indices.saturating_add(indices.saturating_mul(copies));
        self.instances += copies;
        self.unpacked += vertices + indices;
        for target in primitive.morph_targets() {
            self.unpacked += 1;
            for deltas in [target.positions(), target.normals()].iter().flatten() {
                self.add_deltas(file, deltas)?;
            }
        }
        if let Some(skin) = uses[0].node.skin() {
            self.unpacked += 4 * vertices * super::rig::influence_sets(primitive).len() as u64;
            self.unpacked += skin.joints().len() as u64;
        }
        self.check_scene()
    }

    /// A node keeps a weight for each morph target of its mesh.
    pub fn add_weights(&mut self, targets: usize) {
        self.unpacked += targets as u64;
    }

    /// Most of a sparse morph target is zeros, which take a moment to pass and are not kept.
    fn add_deltas(&mut self, file: &File, deltas: &Accessor<'_>) -> Result<()> {
        file.check("accessors", deltas.index())?;
        let (all, moved) =
            (count(Some(deltas)), deltas.sparse().map_or(0, |sparse| clamped(sparse.count())));
        self.unpacked += if deltas.view().is_some() { all } else { all / 32 + moved };
        Ok(())
    }

    pub fn add_animation(&mut self, animation: &gltf::Animation<'_>) {
        for sampler in animation.samplers() {
            self.unpacked += count(Some(&sampler.input())) + count(Some(&sampler.output()));
        }
    }

    fn check_scene(&self) -> Result<()> {
        let counts = [
            (self.vertices, MOST_VERTICES, "vertices"),
            (self.indices, MOST_INDICES, "indices"),
            (self.instances, MOST_INSTANCES, "instances"),
        ];
        match counts.into_iter().find(|(count, most, _)| count > most) {
            Some((count, most, name)) => {
                Err(format!("the scene has at least {count} {name}, over the limit of {most}")
                    .into())
            }
            None => Ok(()),
        }
    }

    pub fn check_backing(&self, bytes: usize) -> Result<()> {
        let (unpacked, bytes) = (self.unpacked, bytes as u64);
        if unpacked > bytes + MOST_UNBACKED {
            let limit = format!("the limit of {MOST_UNBACKED} more than it has bytes");
            return Err(format!("a file of {bytes} bytes asks for {unpacked} vertices, indices and keys, over {limit}").into());
        }
        Ok(())
    }
}

fn count(accessor: Option<&Accessor<'_>>) -> u64 {
    accessor.map_or(0, |accessor| clamped(accessor.count()))
}

/// More than this is over every limit anyway, and could overflow a sum.
fn clamped(count: usize) -> u64 {
    count.min(u32::MAX as usize) as u64
}
