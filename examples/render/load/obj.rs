//! Wavefront OBJ.

use std::collections::HashMap;

use crate::Result;
use crate::model::Model;

pub fn load(text: &str) -> Result<Model> {
    let geometry = geometry_lines(text);
    let options = tobj::LoadOptions {
        triangulate: true,
        ignore_points: true,
        ignore_lines: true,
        ..Default::default()
    };
    let mut unread = geometry.as_bytes();
    let loaded = tobj::load_obj_buf(&mut unread, &options, |_| Ok(Default::default()));
    let (models, _) = loaded.map_err(|error| match error {
        // These are found only once the whole file is read.
        tobj::LoadError::FaceVertexOutOfBounds
        | tobj::LoadError::FaceNormalOutOfBounds
        | tobj::LoadError::FaceTexCoordOutOfBounds => error.to_string(),
        _ => format!("line {}: {error}", geometry[..geometry.len() - unread.len()].lines().count()),
    })?;
    let mesh = models.into_iter().next().map(|model| model.mesh).unwrap_or_default();
    let (positions, normals) = (mesh.positions.as_chunks().0, mesh.normals.as_chunks().0);
    let every_corner_has_a_normal = geometry
        .lines()
        .filter_map(|line| line.strip_prefix("f "))
        .flat_map(str::split_whitespace)
        .all(|corner| corner.split('/').nth(2).is_some_and(|normal| !normal.is_empty()));
    if !every_corner_has_a_normal || mesh.normal_indices.len() != mesh.indices.len() {
        return Ok(Model::of_mesh(positions, None, mesh.indices.as_chunks().0.to_vec()));
    }

    // OBJ indexes positions and normals apart, so each pair of them becomes a vertex.
    let (mut known, mut pairs) = (HashMap::new(), Vec::new());
    let mut vertex = |(&position, &normal): (&u32, &u32)| {
        *known.entry((position, normal)).or_insert_with(|| {
            pairs.push((positions[position as usize], normals[normal as usize]));
            pairs.len() as u32 - 1
        })
    };
    let indices: Vec<u32> =
        mesh.indices.iter().zip(&mesh.normal_indices).map(&mut vertex).collect();
    let (positions, normals): (Vec<[f32; 3]>, Vec<[f32; 3]>) = pairs.into_iter().unzip();
    Ok(Model::of_mesh(&positions, Some(&normals), indices.as_chunks().0.to_vec()))
}

/// Blanks comments, groups and materials, which leaves one mesh, and joins continued lines. Every
/// line ends with the number that it had.
fn geometry_lines(text: &str) -> String {
    let (mut geometry, mut statement) = (String::new(), String::new());
    for line in text.replace("\r\n", "\n").split(['\n', '\r']).chain([""]) {
        let line = line.split('#').next().unwrap_or_default().trim_end();
        statement.extend([line.trim_end_matches('\\'), " "]);
        if !line.ends_with('\\') {
            let words: Vec<&str> = statement.split_whitespace().collect();
            match words[..] {
                // Colours and alpha after a position are not drawn, and neither are textures.
                ["v", x, y, z, _, _, _, ..] => geometry += &["v", x, y, z].join(" "),
                ["v" | "vn" | "f", ..] => geometry += &words.join(" "),
                ["vt", ..] => geometry += "vt 0 0",
                _ => {}
            }
            statement.clear();
        }
        geometry.push('\n');
    }
    geometry
}
