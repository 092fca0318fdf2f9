//! Posing the joints and weights of a real mesh.

use std::fs;
use std::path::Path;

use base64::prelude::{BASE64_STANDARD, Engine};
use gltf::buffer::Source;
use matlane::Kernel;
use matlane_compare::{real_rig, scenarios};

use crate::host::Builds;
use crate::{Result, measure, report};

pub fn time_poses(path: &Path, kernels: &[Kernel], builds: &Builds) -> Result<()> {
    let influences = read(path).map_err(|error| format!("{}: {error}", path.display()))?;
    let all = scenarios();
    for (name, has_normals) in [("pose", false), ("pose with normals", true)] {
        // The peers of the first take vertices in any order.
        for (like, order, is_sorted) in
            [("random joints", "as filed", false), ("sorted", "sorted", true)]
        {
            let like = format!("{name}, {like}");
            let scenario = all.iter().find(|scenario| scenario.name == like).ok_or(like)?;
            let data = real_rig(&influences, has_normals, is_sorted);
            let mut row = measure::row_on(data, scenario, influences.len(), kernels, builds)?;
            row.name = format!("{name}, {order}");
            report::row(&row);
        }
    }
    Ok(())
}

/// Those of the first skinned primitive.
fn read(path: &Path) -> Result<Vec<([u16; 4], [f32; 4])>> {
    let gltf::Gltf { document, blob } = gltf::Gltf::open(path)?;
    let load = |buffer: gltf::Buffer<'_>| -> Result<Vec<u8>> {
        let Source::Uri(uri) = buffer.source() else { return Ok(blob.clone().unwrap_or_default()) };
        Ok(match uri.split_once(";base64,") {
            Some((_, data)) => BASE64_STANDARD.decode(data)?,
            None => fs::read(path.with_file_name(uri))?,
        })
    };
    let buffers = document.buffers().map(load).collect::<Result<Vec<_>>>()?;
    let skinned = document.meshes().flat_map(|mesh| mesh.primitives()).find_map(|primitive| {
        let reader = primitive.reader(|buffer| Some(&buffers[buffer.index()][..]));
        Some(reader.read_joints(0)?.into_u16().zip(reader.read_weights(0)?.into_f32()).collect())
    });
    Ok(skinned.ok_or("no mesh has joints and weights")?)
}
