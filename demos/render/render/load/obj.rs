//! Wavefront OBJ, with its positions in `f64`.

use std::collections::HashMap;

use earcut::Earcut;
use earcut::utils3d::project3d_to_2d;
use glam::DVec3;

use crate::Result;
use crate::model::{Model, Shapes};

/// The indices of a position and of a normal.
type Corner = (usize, Option<usize>);

/// A face, a line or some points, and its line in the file.
struct Element {
    keyword: u8,
    corners: std::ops::Range<usize>,
    line: usize,
}

#[derive(Default)]
struct Obj {
    positions: Vec<[f64; 3]>,
    normals: Vec<[f32; 3]>,
    corners: Vec<Corner>,
    elements: Vec<Element>,
}

pub fn load(text: &str) -> Result<Model> {
    let (mut obj, mut model, mut statement) = (Obj::default(), Model::of_one_node(), String::new());
    for (line, text) in (1..).zip(text.replace("\r\n", "\n").split(['\n', '\r']).chain([""])) {
        let text = text.split('#').next().unwrap_or_default().trim_end();
        statement.extend([text.trim_end_matches('\\'), " "]);
        if !text.ends_with('\\') {
            let skipped =
                obj.read(&statement, line).map_err(|error| format!("line {line}: {error}"))?;
            model.notes.extend(skipped.map(String::from));
            statement.clear();
        }
    }
    if obj.elements.is_empty() && !obj.positions.is_empty() {
        // A point cloud, which may have a normal for each point.
        let normals = (obj.normals.len() == obj.positions.len()).then_some(&obj.normals[..]);
        model.add_mesh(
            &obj.positions,
            normals,
            Shapes::Points((0..obj.positions.len() as u32).collect()),
        );
    }
    let [triangles, lines, points] = obj.shapes()?;
    obj.add(&mut model, &triangles, |indices| Shapes::Triangles(indices.as_chunks().0.into()));
    obj.add(&mut model, &lines, |indices| Shapes::Lines(indices.as_chunks().0.into()));
    obj.add(&mut model, &points, Shapes::Points);
    Ok(model)
}

impl Obj {
    /// Takes one statement, and says what of it is not drawn.
    fn read(&mut self, statement: &str, line: usize) -> Result<Option<&'static str>> {
        let mut words = statement.split_whitespace();
        match words.next().unwrap_or_default() {
            // A weight or a colour may follow a position.
            "v" => match xyz(words)? {
                position if position.iter().all(|x| x.is_finite()) => self.positions.push(position),
                position => return Err(format!("the position {position:?} is not finite").into()),
            },
            "vn" => self.normals.push(xyz(words)?.map(|x| x as f32)),
            keyword @ ("f" | "fo" | "l" | "p") => {
                let start = self.corners.len();
                for word in words {
                    let mut parts = word.split('/');
                    let position = index(parts.next().unwrap_or_default(), self.positions.len())?;
                    let normal = parts.nth(1).filter(|part| !part.is_empty());
                    self.corners.push((
                        position,
                        normal.map(|part| index(part, self.normals.len())).transpose()?,
                    ));
                }
                let corners = start..self.corners.len();
                self.elements.push(Element { keyword: keyword.as_bytes()[0], corners, line });
            }
            "curv" | "curv2" | "surf" => {
                return Ok(Some("free-form curves and surfaces are skipped"));
            }
            "usemtl" => return Ok(Some("materials are skipped")),
            _ => {}
        }
        Ok(None)
    }

    /// The corners of all triangles, of all lines, and of all points.
    fn shapes(&self) -> Result<[Vec<Corner>; 3]> {
        let [mut triangles, mut lines, mut points] = [const { Vec::new() }; 3];
        let mut earcut = Earcut::new();
        for Element { keyword, corners, line } in &self.elements {
            let corners = &self.corners[corners.clone()];
            for &(position, normal) in corners {
                for (kind, index, len) in [
                    ("vertex", Some(position), self.positions.len()),
                    ("normal", normal, self.normals.len()),
                ] {
                    if let Some(index) = index.filter(|&index| index >= len) {
                        return Err(format!(
                            "line {line}: {kind} {} is out of bounds, of {len}",
                            index + 1
                        )
                        .into());
                    }
                }
            }
            match (keyword, corners.len()) {
                (b'p', _) | (_, ..=1) => points.extend(corners),
                (b'l', _) | (_, 2) => lines.extend(corners.windows(2).flatten()),
                (_, 3) => triangles.extend(corners),
                _ => triangles
                    .extend(self.triangulate(&mut earcut, corners).into_iter().map(|i| corners[i])),
            }
        }
        Ok([triangles, lines, points])
    }

    /// Cuts a polygon, convex or not, into triangles that turn as it does.
    fn triangulate(&self, earcut: &mut Earcut<f64>, corners: &[Corner]) -> Vec<usize> {
        let position = |&(index, _): &Corner| DVec3::from(self.positions[index]);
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
    fn add(&self, model: &mut Model, corners: &[Corner], shapes: impl Fn(Vec<u32>) -> Shapes) {
        let has_normals = corners.iter().all(|(_, normal)| normal.is_some());
        let (mut known, mut positions, mut normals) = (HashMap::new(), Vec::new(), Vec::new());
        let vertex = |&(position, normal): &Corner| {
            let normal = normal.filter(|_| has_normals);
            *known.entry((position, normal)).or_insert_with(|| {
                positions.push(self.positions[position]);
                normals.extend(normal.map(|normal| self.normals[normal]));
                positions.len() as u32 - 1
            })
        };
        let indices = Vec::from_iter(corners.iter().map(vertex));
        if !indices.is_empty() {
            model.add_mesh(&positions, has_normals.then_some(&normals), shapes(indices));
        }
    }
}

fn xyz<'a>(mut words: impl Iterator<Item = &'a str>) -> Result<[f64; 3]> {
    let mut next = || -> Result<f64> {
        let word = words.next().ok_or("there are fewer than three coordinates")?;
        Ok(word.parse().map_err(|_| format!("`{word:.20}` is not a number"))?)
    };
    Ok([next()?, next()?, next()?])
}

/// Indices count from 1, or back from the last of the `defined`.
fn index(word: &str, defined: usize) -> Result<usize> {
    let index = match word.parse::<isize>().map_err(|_| format!("`{word:.20}` is not an index"))? {
        forward @ 0.. => forward.cast_unsigned().checked_sub(1),
        back => defined.checked_add_signed(back),
    };
    Ok(index.ok_or_else(|| format!("index {word} is out of bounds, of {defined}"))?)
}
