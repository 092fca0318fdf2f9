//! A small rasteriser: near-plane clipping, a depth test and smooth shading.

use glam::{DVec2, Vec3, Vec4};
use matlane::{Error, Outcode, Viewport};

use crate::pose::Posed;
use crate::vertex::Vertices;

/// Each pixel is the mean of this many samples, squared.
const OVERSAMPLING: usize = 2;

#[derive(Clone, Copy)]
struct Corner {
    /// Clip coordinates until it is clipped, and then x, y, depth and 1/w.
    position: Vec4,
    normal: Vec3,
}

pub struct Canvas {
    viewport: Viewport,
    size: usize,
    colors: Vec<Vec3>,
    /// Depth is reversed: greater is nearer, and zero is nothing.
    depths: Vec<f32>,
}

impl Canvas {
    /// For a square viewport.
    pub fn new(viewport: Viewport) -> Self {
        let size = viewport.rect()[2] as usize;
        let sky = |sample: usize| {
            Vec3::new(0.03, 0.04, 0.06)
                .lerp(Vec3::splat(0.006), (sample / size) as f32 / size as f32)
        };
        Self {
            viewport,
            size,
            colors: (0..size * size).map(sky).collect(),
            depths: vec![0.0; size * size],
        }
    }

    pub fn draw(
        &mut self,
        part: &Posed<'_>,
        vertices: &Vertices,
        color: [f32; 3],
    ) -> Result<(), Error> {
        let positions = part.positions()?;
        for triangle in part.triangles() {
            let indices = triangle.map(|index| index as usize);
            let [a, b, c] = indices.map(|index| vertices.outcodes[index]);
            if !(a & b & c).is_empty() {
                continue;
            }
            let corner = |index: usize, position: [f32; 4]| Corner {
                position: position.into(),
                normal: vertices.normals[index].into(),
            };
            if !(a | b | c).intersects(Outcode::NEAR | Outcode::BAD_W) {
                self.fill(indices.map(|index| corner(index, vertices.screen[index])), color.into());
                continue;
            }
            // Part of it is behind the camera, where screen coordinates mean nothing.
            let polygon = self.clip(indices.map(|index| {
                let [x, y, z] = positions.get(index).unwrap_or_default();
                corner(index, vertices.mvp * [x, y, z, 1.0])
            }));
            for fan in 2..polygon.len() {
                self.fill([polygon[0], polygon[fan - 1], polygon[fan]], color.into());
            }
        }
        Ok(())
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
            for x in low.x..high.x {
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

/// A warm key light with a highlight, a cool fill light, and some light from the sky.
fn shade(normal: Vec3, color: Vec3) -> Vec3 {
    let lit = |towards: Vec3| normal.dot(towards.normalize()).max(0.0);
    let key = Vec3::new(1.0, 0.95, 0.85) * lit(Vec3::new(-0.2, 0.8, 0.8));
    let fill = Vec3::new(0.12, 0.2, 0.4) * lit(Vec3::new(1.0, -0.2, -0.1));
    color * (key + fill + 0.07 + 0.04 * normal.y) + 0.45 * lit(Vec3::new(0.2, 0.6, 1.0)).powi(60)
}
