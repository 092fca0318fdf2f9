//! What a scene asks for, counted from its JSON before any of that is allocated.

use super::json::Item;
use super::{Use, accessor};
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
        primitive: Item<'_>,
        positions: Option<Item<'_>>,
        uses: &[Use<'_>],
    ) -> Result<()> {
        let (vertices, indices) =
            (count(positions)?, count(primitive.link("indices", "accessors")?)?);
        let copies = uses.iter().map(|user| user.copies as u64).sum::<u64>();
        self.vertices = self.vertices.saturating_add(vertices.saturating_mul(copies));
        self.indices = self.indices.saturating_add(indices.saturating_mul(copies));
        self.instances += copies;
        self.unpacked += vertices + indices;
        for target in primitive.items("targets") {
            self.unpacked += 1;
            for deltas in ["POSITION", "NORMAL"].map(|name| target.link(name, "accessors")) {
                self.add_deltas(deltas?)?;
            }
        }
        if uses[0].skin.is_some() {
            self.unpacked += 4 * vertices * super::rig::influence_sets(primitive)?.len() as u64;
            self.unpacked += uses[0].skin.map_or(0, |skin| skin.items("joints").len() as u64);
        }
        self.check_scene()
    }

    /// A node keeps a weight for each morph target of its mesh.
    pub fn add_weights(&mut self, targets: usize) {
        self.unpacked += targets as u64;
    }

    /// Most of a sparse morph target is zeros, which take a moment to pass and are not kept.
    fn add_deltas(&mut self, deltas: Option<Item<'_>>) -> Result<()> {
        let moved = count(deltas.and_then(|deltas| deltas.get("sparse")))?;
        let is_dense = deltas.is_some_and(|deltas| deltas.get("bufferView").is_some());
        self.unpacked += if is_dense { count(deltas)? } else { count(deltas)? / 32 + moved };
        Ok(())
    }

    pub fn add_animation(&mut self, animation: Item<'_>) {
        let samplers = Vec::from_iter(animation.items("samplers"));
        for channel in animation.items("channels") {
            // A channel that is broken is skipped later.
            let sampler =
                channel.integer("sampler").ok().flatten().and_then(|index| samplers.get(index));
            for key in ["input", "output"] {
                let keys = sampler.and_then(|sampler| sampler.link(key, "accessors").ok()?);
                self.unpacked += count(keys).unwrap_or(0);
            }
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

fn count(accessor: Option<Item<'_>>) -> Result<u64> {
    accessor.map_or(Ok(0), accessor::count).map(|count| count as u64)
}
