//! A small rasteriser: near-plane clipping, a depth test and shading.

use glam::{DVec2, Vec2, Vec3, Vec4};
use matlane::{Mat4, Outcode, Viewport};

use crate::model::Shapes;
use crate::scene::Instance;
use crate::vertex::Vertices;

/// Each pixel is the mean of this many samples, squared.
const OVERSAMPLING: usize = 2;
/// Half the width of a point or a line, in samples.
const PEN: f32 = 2.0;

#[derive(Clone, Copy)]
struct Corner {
    /// Clip coordinates until it is clipped, and then x, y, depth and 1/w.
    position: Vec4,
    normal: Vec3,
}

pub struct Canvas {
    viewport: Viewport,
    view_projection: Mat4,
    size: usize,
    colors: Vec<Vec3>,
    /// Depth is reversed: greater is nearer, and zero is nothing.
    depths: Vec<f32>,
}

impl Canvas {
    /// For a square viewport.
    pub fn new(viewport: Viewport, view_projection: Mat4) -> Self {
        let size = viewport.rect()[2] as usize;
        let sky = |sample: usize| {
            Vec3::new(0.03, 0.04, 0.06)
                .lerp(Vec3::splat(0.006), (sample / size) as f32 / size as f32)
        };
        Self {
            viewport,
            view_projection,
            size,
            colors: (0..size * size).map(sky).collect(),
            depths: vec![0.0; size * size],
        }
    }

    pub fn draw(&mut self, shapes: &Shapes, vertices: &Vertices, copies: &[Instance]) {
        for (index, copy) in copies.iter().enumerate() {
            let first = index * (vertices.world.len() / copies.len());
            let (vertex, color) = (|index: u32| first + index as usize, Vec3::from(copy.color));
            match shapes {
                Shapes::Triangles(all) => all
                    .iter()
                    .for_each(|corners| self.triangle(vertices, corners.map(vertex), color)),
                Shapes::Lines(all) => {
                    all.iter().for_each(|&[a, b]| self.stroke(vertices, [a, b].map(vertex), color))
                }
                Shapes::Points(all) => {
                    all.iter().for_each(|&a| self.stroke(vertices, [vertex(a); 2], color))
                }
            }
        }
    }

    fn triangle(&mut self, vertices: &Vertices, indices: [usize; 3], color: Vec3) {
        let flat = || {
            let [a, b, c] = indices.map(|index| Vec3::from(vertices.world[index]).as_dvec3());
            let normal = (b - a).cross(c - a).normalize_or_zero().as_vec3();
            // The side that is seen, whatever the winding: the sign of the area on screen.
            let [a, b, c] =
                indices.map(|index| Vec4::from(self.to_clip(vertices, index)).as_dvec4());
            let turn = a
                .truncate()
                .with_z(a.w)
                .dot(b.truncate().with_z(b.w).cross(c.truncate().with_z(c.w)));
            if turn < 0.0 { -normal } else { normal }
        };
        let normals = indices.map(|index| normal_of(vertices, index).unwrap_or_else(flat));
        self.on_screen(vertices, indices, normals, |canvas, corners| canvas.fill(corners, color));
    }

    /// A line, or a point if its ends are the same, as a triangle with no width.
    fn stroke(&mut self, vertices: &Vertices, [a, b]: [usize; 2], color: Vec3) {
        let normals = [a, b, b].map(|index| normal_of(vertices, index).unwrap_or(Vec3::Z));
        self.on_screen(vertices, [a, b, b], normals, |canvas, [from, to, _]| {
            let along =
                (to.position - from.position).truncate().truncate().normalize_or(Vec2::X) * PEN;
            let moved = |corner: Corner, by: Vec2| Corner {
                position: corner.position + by.extend(0.0).extend(0.0),
                ..corner
            };
            let [a, b] = [1.0, -1.0].map(|side| moved(from, along.perp() * side - along));
            let [c, d] = [1.0, -1.0].map(|side| moved(to, along.perp() * side + along));
            canvas.fill([a, b, c], color);
            canvas.fill([b, d, c], color);
        });
    }

    /// Hands `draw` what can be seen of a triangle.
    fn on_screen(
        &mut self,
        vertices: &Vertices,
        indices: [usize; 3],
        normals: [Vec3; 3],
        draw: impl Fn(&mut Self, [Corner; 3]),
    ) {
        let [a, b, c] = indices.map(|index| vertices.outcodes[index]);
        if !(a & b & c).is_empty() {
            return;
        }
        let corners = |positions: [[f32; 4]; 3]| {
            std::array::from_fn(|i| Corner { position: positions[i].into(), normal: normals[i] })
        };
        if !(a | b | c).intersects(Outcode::NEAR | Outcode::BAD_W) {
            return draw(self, corners(indices.map(|index| vertices.screen[index])));
        }
        // Part of it is behind the camera, where screen coordinates mean nothing.
        let polygon = self.clip(corners(indices.map(|index| self.to_clip(vertices, index))));
        for fan in 2..polygon.len() {
            draw(self, [polygon[0], polygon[fan - 1], polygon[fan]]);
        }
    }

    fn to_clip(&self, vertices: &Vertices, index: usize) -> [f32; 4] {
        let [x, y, z] = vertices.world[index];
        self.view_projection * [x, y, z, 1.0]
    }

    /// The part of a triangle beyond the near plane, on screen.
    fn clip(&self, [a, b, c]: [Corner; 3]) -> Vec<Corner> {
        // With reversed depth, the near plane is z = w.
        let beyond = |corner: Corner| corner.position.w - corner.position.z;
        let mut polygon = Vec::new();
        for (from, to) in [(a, b), (b, c), (c, a)] {
            if beyond(from) >= 0.0 {
                polygon.push(from);
            }
            if (beyond(from) >= 0.0) != (beyond(to) >= 0.0) {
                let t = beyond(from) / (beyond(from) - beyond(to));
                polygon.push(Corner {
                    position: from.position.lerp(to.position, t),
                    normal: from.normal.lerp(to.normal, t),
                });
            }
        }
        for Corner { position, .. } in &mut polygon {
            let pixel =
                self.viewport.matrix().transform_point((position.truncate() / position.w).into());
            *position = Vec3::from(pixel).extend(position.w.recip());
        }
        polygon
    }

    fn fill(&mut self, corners: [Corner; 3], color: Vec3) {
        let [a, b, c] = corners.map(|corner| corner.position.truncate().truncate().as_dvec2());
        let area = (b - a).perp_dot(c - a);
        if !area.is_normal() {
            return;
        }
        let limit = DVec2::splat(self.size as f64);
        let [low, high] = [a.min(b).min(c), a.max(b).max(c)]
            .map(|end| end.round().clamp(DVec2::ZERO, limit).as_usizevec2());
        let [depths, reciprocals] =
            [2, 3].map(|part| Vec3::from(corners.map(|corner| corner.position[part])));
        for y in low.y..high.y {
            // A long, thin triangle covers little of its box.
            let row = y as f64 + 0.5;
            let crossed = [(a, b), (b, c), (c, a)]
                .into_iter()
                .filter(|(p, q)| p.y != q.y && (p.y - row) * (q.y - row) <= 0.0);
            let ends = crossed.map(|(p, q)| p.x + (q.x - p.x) * (row - p.y) / (q.y - p.y));
            let (left, right) =
                ends.fold((f64::MAX, f64::MIN), |(left, right), x| (left.min(x), right.max(x)));
            for x in low.x.max((left - 1.0) as usize)..high.x.min((right + 2.0) as usize) {
                let sample = DVec2::new(x as f64 + 0.5, y as f64 + 0.5);
                let weights = Vec3::from(
                    [(b, c), (c, a), (a, b)]
                        .map(|(p, q)| ((p - sample).perp_dot(q - sample) / area) as f32),
                );
                let (depth, index) = (weights.dot(depths), y * self.size + x);
                if weights.min_element() >= 0.0 && depth > self.depths[index] {
                    // Weighting by 1/w undoes the perspective.
                    let normal: Vec3 =
                        (0..3).map(|i| corners[i].normal * weights[i] * reciprocals[i]).sum();
                    (self.depths[index], self.colors[index]) =
                        (depth, shade(normal.normalize_or_zero(), color));
                }
            }
        }
    }

    #[cfg(test)]
    pub fn depths(&self) -> &[f32] {
        &self.depths
    }

    #[cfg(test)]
    pub fn colors(&self) -> &[Vec3] {
        &self.colors
    }

    pub fn to_png(&self) -> Result<Vec<u8>, png::EncodingError> {
        let side = self.size / OVERSAMPLING;
        let pixel = |index: usize| {
            let first = (index / side * self.size + index % side) * OVERSAMPLING;
            let rows = self.colors[first..].chunks(self.size).take(OVERSAMPLING);
            let sum: Vec3 = rows.flat_map(|row| &row[..OVERSAMPLING]).sum();
            (sum / OVERSAMPLING.pow(2) as f32)
                .to_array()
                .map(|linear| (linear.powf(1.0 / 2.2) * 255.0).round() as u8)
        };
        let mut bytes = Vec::new();
        let mut encoder = png::Encoder::new(&mut bytes, side as u32, side as u32);
        encoder.set_color(png::ColorType::Rgb);
        encoder
            .write_header()?
            .write_image_data(&Vec::from_iter((0..side * side).flat_map(pixel)))?;
        Ok(bytes)
    }
}

fn normal_of(vertices: &Vertices, index: usize) -> Option<Vec3> {
    vertices
        .normals
        .get(index)
        .copied()
        .map(Vec3::from)
        .filter(|normal| normal.length_squared() > 0.0)
}

/// A warm key light with a highlight, a cool fill light, and some light from the sky.
fn shade(normal: Vec3, color: Vec3) -> Vec3 {
    let lit = |towards: Vec3| normal.dot(towards.normalize()).max(0.0);
    let key = Vec3::new(1.0, 0.95, 0.85) * lit(Vec3::new(-0.2, 0.8, 0.8));
    let fill = Vec3::new(0.12, 0.2, 0.4) * lit(Vec3::new(1.0, -0.2, -0.1));
    color * (key + fill + 0.07 + 0.04 * normal.y) + 0.45 * lit(Vec3::new(0.2, 0.6, 1.0)).powi(60)
}
