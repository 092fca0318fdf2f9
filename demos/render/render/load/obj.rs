//! Wavefront OBJ, through `tobj`, with its positions in `f64`.

use std::collections::HashMap;
use std::fmt::Write;

use earcut::Earcut;
use earcut::utils3d::project3d_to_2d;
use glam::DVec3;

use crate::model::{Model, Shapes};
use crate::{Result, smoothing};

/// The indices of a position and of a normal.
type Corner = (usize, Option<usize>);

pub fn load(text: &str) -> Result<Model> {
    let mut model = Model::of_one_node();
    let plain = Plain::new(text, &mut model);
    let mut unread = plain.text.as_bytes();
    let no_materials = |_: &_| Err(tobj::LoadError::OpenFileFailed);
    let (mut meshes, _) =
        tobj::load_obj_buf(&mut unread, &tobj::LoadOptions::default(), no_materials)
            .map_err(|error| plain.locate(error, unread))?;
    let Some(tobj::Model { mut mesh, .. }) = meshes.pop() else { return Ok(model) };
    let positions = mesh.positions.as_chunks::<3>().0;
    if let Some(position) = positions.iter().find(|&&position| !DVec3::from(position).is_finite()) {
        return Err(format!("the position {position:?} is not finite").into());
    }

    let ([mut triangles, lines, points], groups) = shapes(&mesh, &plain);
    if !plain.has_normals[0] {
        smooth(&mut mesh, &mut triangles, &groups);
    }
    add(&mut model, &mesh, &triangles, |indices| Shapes::Triangles(indices.as_chunks().0.into()));
    add(&mut model, &mesh, &lines, |indices| Shapes::Lines(indices.as_chunks().0.into()));
    add(&mut model, &mesh, &points, Shapes::Points);
    Ok(model)
}

/// Just the positions, normals and faces of a file, as `tobj` takes them.
///
/// It would refuse continued lines, comments after a statement and flaws in what is not drawn. It would
/// take a line of many vertices for a face, and lose points and the vertices of a point cloud.
#[derive(Default)]
struct Plain {
    text: String,
    /// For each line of that, its number in the file.
    numbers: Vec<usize>,
    /// Whether every corner has a normal: for faces, lines and points. `tobj` would make up the rest.
    has_normals: [bool; 3],
    /// The smoothing group of each face, line and point.
    groups: Vec<u32>,
    elements: usize,
    /// How many normals have been read, and how many the file has.
    normals: [usize; 2],
}

/// The smoothing group of the faces before the first `s`.
const UNGROUPED: u32 = u32::MAX;

impl Plain {
    fn new(text: &str, model: &mut Model) -> Self {
        // Files that were joined have a byte-order mark in the middle.
        let text = text.replace("\r\n", "\n").replace('\u{feff}', "");
        let lines = text.split(['\n', '\r']).chain([""]);
        let all_normals =
            lines.clone().filter(|line| line.split_whitespace().next() == Some("vn")).count();
        let mut plain =
            Self { has_normals: [true; 3], normals: [0, all_normals], ..Self::default() };
        let (mut statement, mut positions, mut group, mut is_cloud) =
            (String::new(), 0, UNGROUPED, true);
        for (number, line) in (1..).zip(lines) {
            let line = line.split('#').next().unwrap_or_default().trim_end();
            statement.extend([line.trim_end_matches('\\'), " "]);
            // A name or a path may end in a backslash.
            let is_named = matches!(
                statement.split_whitespace().next(),
                Some("g" | "o" | "usemtl" | "mtllib")
            );
            if line.ends_with('\\') && !is_named {
                continue;
            }
            let words = Vec::from_iter(statement.split_whitespace());

            match words[..] {
                // A weight or a colour may follow a position.
                ["v", ..] => {
                    plain.push(&words[..words.len().min(4)], number);
                    positions += 1;
                }
                ["vn", ..] => {
                    let is_number = |word: &&str| word.parse::<f64>().is_ok_and(f64::is_finite);
                    let normal = words.get(..4).filter(|words| words[1..].iter().all(is_number));
                    if normal.is_none() {
                        model
                            .notes
                            .insert("a normal that is not three finite numbers is skipped".into());
                    }
                    plain.push(normal.unwrap_or(&["vn 0 0 0"]), number);
                    plain.normals[0] += 1;
                }
                ["s", name, ..] => {
                    group = if name == "off" { 0 } else { name.parse().unwrap_or(UNGROUPED) }
                }
                ["f" | "fo" | "l" | "p", ..] => {
                    plain.element(&words, number, model);
                    plain.groups.resize(plain.elements, group);
                    is_cloud = false;
                }
                ["curv" | "curv2" | "surf", ..] => {
                    model.skip("free-form curves and surfaces are skipped");
                }
                ["usemtl", ..] => {
                    model.notes.insert("materials are skipped".into());
                }
                _ => {}
            }
            statement.clear();
        }
        if is_cloud {
            // A point cloud may have a normal for each point.
            plain.has_normals[2] = all_normals == positions;
            for point in 1..=positions {
                let normal = if plain.has_normals[2] { point.to_string() } else { String::new() };
                let _ = writeln!(plain.text, "f {point}//{normal}");
            }
        }
        plain
    }

    /// `tobj` reads a face of one corner as a point, and one of two as a line.
    fn element(&mut self, words: &[&str], number: usize, model: &mut Model) {
        let corners = &words[1..];
        let arity = match words[0] {
            "p" => 1,
            "l" => 2,
            _ => corners.len(),
        };
        // Only the position and the normal count.
        let mut plain = |corner: &&str| {
            let mut parts = corner.split('/');
            let (position, mut normal) =
                (parts.next().unwrap_or_default(), parts.nth(1).unwrap_or_default());
            if normal.parse().is_ok_and(|index| !self.has_normal(index)) {
                model.notes.insert(
                    "faces name normals that the file lacks, so theirs are worked out".into(),
                );
                normal = "";
            }
            format!("{position}//{normal}")
        };
        for corners in
            Vec::from_iter(corners.iter().map(&mut plain)).windows(arity.min(corners.len()).max(1))
        {
            self.has_normals[kind(corners.len())] &=
                corners.iter().all(|corner| !corner.ends_with('/'));
            self.push(&["f", &corners.join(" ")], number);
            self.elements += 1;
        }
    }

    /// An index counts from 1, or back from the last that has been read.
    fn has_normal(&self, index: isize) -> bool {
        (1..=self.normals[usize::from(index > 0)]).contains(&index.unsigned_abs())
    }

    fn push(&mut self, words: &[&str], number: usize) {
        self.text.extend([&words.join(" "), "\n"]);
        self.numbers.push(number);
    }

    /// `tobj` does not say where it failed, but it reads no further than that.
    fn locate(&self, error: tobj::LoadError, unread: &[u8]) -> String {
        use tobj::LoadError::{FaceParseError, NormalParseError, PositionParseError};
        let lines = self.text[..self.text.len() - unread.len()].lines();
        match (error, self.numbers.iter().zip(lines).last()) {
            (PositionParseError | NormalParseError | FaceParseError, Some((number, line))) => {
                format!("line {number}: {error} in `{line:.60}`")
            }
            _ => error.to_string(),
        }
    }
}

/// 0 for a face, 1 for a line and 2 for a point.
fn kind(corners: usize) -> usize {
    3 - corners.clamp(1, 3)
}

/// The corners of all triangles, of all lines, and of all points; and the smoothing group of each triangle.
fn shapes(mesh: &tobj::Mesh, plain: &Plain) -> ([Vec<Corner>; 3], Vec<u32>) {
    let (has_normals, mut of_elements, mut groups) =
        (plain.has_normals, plain.groups.iter().copied(), Vec::new());
    let (mut shapes, mut earcut, mut next) = ([const { Vec::new() }; 3], Earcut::new(), 0);
    // A mesh of triangles alone has no arities.
    let mut arities = mesh.face_arities.iter().map(|&arity| arity as usize);
    while next < mesh.indices.len() {
        let arity = arities.next().unwrap_or(3);
        let normal = |at: usize| mesh.normal_indices.get(at).filter(|_| has_normals[kind(arity)]);
        let corner =
            |at: usize| (mesh.indices[at] as usize, normal(at).map(|&index| index as usize));
        let corners = Vec::from_iter((next..next + arity).map(corner));
        if arity > 3 {
            shapes[0]
                .extend(triangulate(&mut earcut, mesh, &corners).into_iter().map(|i| corners[i]));
        } else {
            shapes[kind(arity)].extend(corners);
        }
        groups.resize(shapes[0].len() / 3, of_elements.next().unwrap_or(UNGROUPED));
        next += arity;
    }
    (shapes, groups)
}

/// Gives each corner of the triangles a normal, which it adds to the mesh.
fn smooth(mesh: &mut tobj::Mesh, corners: &mut [Corner], groups: &[u32]) {
    let triangles =
        corners.as_chunks::<3>().0.iter().map(|triangle| triangle.map(|corner| corner.0));
    let normals = smoothing::normals(
        mesh.positions.as_chunks().0,
        &Vec::from_iter(triangles.zip(groups.iter().copied())),
    );
    let mut known = HashMap::new();
    for (corner, normal) in corners.iter_mut().zip(normals) {
        corner.1 = Some(*known.entry(normal.map(f64::to_bits)).or_insert_with(|| {
            mesh.normals.extend(normal);
            mesh.normals.len() / 3 - 1
        }));
    }
}

/// Cuts a polygon, convex or not, into triangles that turn as it does. `tobj` would make a fan.
fn triangulate(earcut: &mut Earcut<f64>, mesh: &tobj::Mesh, corners: &[Corner]) -> Vec<usize> {
    let position = |&(index, _): &Corner| DVec3::from(mesh.positions.as_chunks().0[index]);
    let ring = Vec::from_iter(
        corners.iter().map(|corner| (position(corner) - position(&corners[0])).to_array()),
    );
    let (mut flat, mut indices) = (Vec::new(), Vec::new());
    // Seen from its front, it runs anticlockwise. One that has no area has no front.
    if project3d_to_2d(&ring, ring.len(), &mut flat) {
        earcut.earcut_slice(&flat, &[], &mut indices);
    }
    for triangle in indices.as_chunks_mut::<3>().0 {
        let [a, b, c] = triangle.map(|index: usize| glam::DVec2::from(flat[index]));
        if (b - a).perp_dot(c - a) < 0.0 {
            triangle.swap(1, 2);
        }
    }
    indices
}

/// OBJ indexes positions and normals apart, so each pair of them becomes a vertex.
fn add(
    model: &mut Model,
    mesh: &tobj::Mesh,
    corners: &[Corner],
    shapes: impl Fn(Vec<u32>) -> Shapes,
) {
    let has_normals = corners.iter().all(|(_, normal)| normal.is_some());
    let (mut known, mut positions, mut normals) = (HashMap::new(), Vec::new(), Vec::new());
    let vertex = |&(position, normal): &Corner| {
        *known.entry((position, normal)).or_insert_with(|| {
            positions.push(mesh.positions.as_chunks().0[position]);
            normals.extend(
                normal
                    .map(|normal| mesh.normals.as_chunks::<3>().0[normal].map(|part| part as f32)),
            );
            positions.len() as u32 - 1
        })
    };
    let indices = Vec::from_iter(corners.iter().map(vertex));
    if !indices.is_empty() {
        model.add_mesh(&positions, has_normals.then_some(&normals), shapes(indices));
    }
}
