//! Cameras with a long range or far from the origin, against `f64`.

use glam::{DMat4, DVec3};
use matlane::{Aabb, Convention, Frustum, Kernel, Mat4, Outcode, Ray, Viewport};
use matlane_crosscheck::Random;

use crate::common::*;

const DX: Convention = Convention::DIRECTX;
const UP: [f32; 3] = [0.0, 1.0, 0.0];

struct Camera {
    view: Mat4,
    projection: Mat4,
    convention: Convention,
    near: f64,
    far: f64,
    is_orthographic: bool,
}

impl Camera {
    fn any(random: &mut Random, convention: Convention, ratio: f32, away: f32) -> Self {
        let near = 10f32.powf(0.5 * random.ordinary());
        let (far, kind) = (near * ratio, random.bits() % 4);
        let [left, right, bottom, top] = floats(random).map(|edge| 0.1 + 0.3 * edge.abs());
        let is_orthographic = kind == 0 && far.is_finite();
        let projection = match kind {
            _ if is_orthographic => {
                let [l, r, b, t] = [-left, right, -bottom, top].map(|edge| edge * far);
                Mat4::orthographic(l, r, b, t, near, far, convention)
            }
            1 => {
                let [l, r, b, t] = [left, left + right, -bottom, top].map(|edge| edge * near);
                Mat4::frustum(l, r, b, t, near, far, convention)
            }
            _ => Mat4::perspective(2.0 * top, 0.5 + right, near, far, convention),
        };
        let eye = floats(random).map(|part| part * away / 4.0);
        let view = Mat4::look_to(eye, floats(random), UP, convention).unwrap();
        let (projection, near, far) = (projection.unwrap(), near.into(), far.into());
        Self { view, projection, convention, near, far, is_orthographic }
    }

    fn forward(&self) -> f64 {
        if self.convention.is_left_handed() { 1.0 } else { -1.0 }
    }

    /// The point at these normalised device coordinates and this distance ahead.
    fn point(&self, [x, y]: [f64; 2], distance: f64) -> DVec3 {
        let (p, z) = (precise(self.projection), distance * self.forward());
        let w = if self.is_orthographic { 1.0 } else { distance };
        let [x, y] = [(0, x), (1, y)]
            .map(|(i, device)| (device * w - p.z_axis[i] * z - p.w_axis[i]) / p.col(i)[i]);
        precise(self.view).inverse().transform_point3(DVec3::new(x, y, z))
    }

    fn is_in_range(&self, point: [f32; 3]) -> bool {
        let distance = precise(self.view).transform_point3(widen(point)).z * self.forward();
        (self.near..=self.far).contains(&distance)
    }

    fn frustums(&self) -> [Frustum; 2] {
        [
            Frustum::from_matrix(&(self.projection * self.view), self.convention),
            Frustum::from_view_projection(&self.view, &self.projection, self.convention),
        ]
    }

    fn viewport(&self) -> Viewport {
        Viewport::new(10.0, 20.0, 1000.0, 500.0, self.convention).unwrap()
    }
}

/// Whether each point is kept: as a sphere, as a box and alone, which must agree with the batch.
fn kept(frustum: &Frustum, points: &[[f32; 3]]) -> Vec<[bool; 2]> {
    let spheres = Vec::from_iter(points.iter().map(|&[x, y, z]| [x, y, z, 0.0]));
    let boxes = Vec::from_iter(points.iter().map(|&point| Aabb { min: point, max: point }));
    let [mut as_spheres, mut as_boxes] = [(); 2].map(|()| vec![false; points.len()]);
    Kernel::detect().cull_spheres(frustum, &spheres, &mut as_spheres).unwrap();
    Kernel::detect().cull_boxes(frustum, &boxes, &mut as_boxes).unwrap();
    let both = Vec::from_iter(as_spheres.into_iter().zip(as_boxes).map(<[bool; 2]>::from));
    for ((&point, aabb), &flags) in points.iter().zip(&boxes).zip(&both) {
        assert_eq!([frustum.contains_point(point), frustum.intersects_box(aabb)], flags);
    }
    both
}

#[test]
fn culling_keeps_all_in_range_that_to_screen_calls_inside() {
    let (mut random, mut checked) = (Random(1), 0);
    let ratios = [2.0, 1e3, 1e4, 1e5, 5e5, 1e6, 1e7, 1e8, 1e12, f32::INFINITY];
    let settings = ratios.into_iter().flat_map(|ratio| [0.0, 1e2, 1e6].map(|away| (ratio, away)));
    for (ratio, away) in settings {
        for convention in conventions() {
            let camera = Camera::any(&mut random, convention, ratio, away);
            // Most lie within a few roundings of a side, or of either end of the range.
            let mut edge = || 10f64.powf(-2.0 * f64::from(random.ordinary().abs()));
            let point = |i: usize| {
                let sides = [0, 1].map(|bit| (1.0 - edge()) * [1.0, -1.0][i >> bit & 1]);
                let far = camera.far.min(camera.near * 1e15);
                let distance = [camera.near * (1.0 + edge()), far * (1.0 - edge())][i / 4 % 2];
                camera.point(sides, distance).as_vec3().to_array()
            };
            let points = Vec::from_iter((0..128).map(point));
            let (mvp, mut codes) = (camera.projection * camera.view, [Outcode::empty(); 128]);
            Kernel::detect()
                .to_screen(&mvp, &camera.viewport(), &points, &mut [[0.0; 4]; 128], &mut codes)
                .unwrap();
            for frustum in camera.frustums() {
                for (i, flags) in kept(&frustum, &points).into_iter().enumerate() {
                    if codes[i].is_empty() && camera.is_in_range(points[i]) {
                        assert_eq!(flags, [true; 2], "{:?}, {ratio}, {away}", points[i]);
                        checked += 1;
                    }
                }
            }
        }
    }
    assert!(checked > 50_000, "{checked}");
}

#[test]
fn a_sphere_on_the_horizon_is_visible() {
    let view = Mat4::look_to([0.0; 3], [-3.0, -1.0, -2.0], UP, DX).unwrap();
    let frustum =
        Frustum::from_matrix(&(Mat4::perspective(1.0, 1.5, 0.1, 1e6, DX).unwrap() * view), DX);
    assert!(frustum.intersects_sphere([-790_000.0, -190_000.0, -20_000.0, 1000.0]));
    assert_eq!(frustum.planes()[5][3], f32::INFINITY);
}

#[test]
fn what_is_just_outside_is_still_culled() {
    let mut random = Random(2);
    for convention in conventions() {
        let camera = Camera::any(&mut random, convention, 1e3, 0.0);
        let middle = camera.far / 2.0;
        let far = if convention.is_reversed_z() && convention.is_depth_zero_to_one() {
            1.0001
        } else {
            1.001
        };
        let outside = [
            camera.point([1.0001, 0.0], middle),
            camera.point([0.0, -1.0001], middle),
            camera.point([0.0; 2], camera.near * 0.99),
            camera.point([0.9, -0.9], camera.far * far),
        ];
        for frustum in camera.frustums() {
            assert_eq!(kept(&frustum, &outside.map(|p| p.as_vec3().into())), [[false; 2]; 4]);
        }
    }
}

#[test]
fn culling_and_picking_hold_a_million_units_away() {
    let view = Mat4::look_to([1e6, 2.0, 0.0], [2.0, 0.0, -1.0], UP, DX).unwrap();
    let projection = Mat4::perspective(1.0, 1.0, 0.01, 1000.0, DX).unwrap();
    let viewport = Viewport::new(0.0, 0.0, 1000.0, 1000.0, DX).unwrap();
    let Ray { origin, direction } = viewport.ray(&view, &projection, [750.0, 500.0]).unwrap();
    assert_close(origin, [1e6, 2.0, 0.0], 0.05);
    assert_close(direction, DVec3::new(1016.6, 0.0, -202.9).normalize().as_vec3().into(), 1e-4);

    let along = |t: f64| (widen(origin) + widen(direction) * t).as_vec3().to_array();
    let points = [-5.0, 1.0, 500.0, 1030.0, 1100.0].map(along);
    let frustum = Frustum::from_view_projection(&view, &projection, DX);
    assert_eq!(kept(&frustum, &points), [false, true, true, true, false].map(|flag| [flag; 2]));
    assert_eq!(
        kept(&Frustum::from_matrix(&(projection * view), DX), &points[1..4]),
        [[true; 2]; 3]
    );
}

#[test]
fn a_ray_runs_from_the_near_plane_through_its_pixel() {
    let mut random = Random(3);
    for (ratio, away) in [(10.0, 10.0), (1e8, 0.0), (1e5, 1e6), (f32::INFINITY, 1e6)] {
        for convention in conventions() {
            let camera = Camera::any(&mut random, convention, ratio, away);
            let (viewport, [x, y]) = (camera.viewport(), floats(&mut random));
            let pixel = [500.0 + 150.0 * x, 300.0 + 70.0 * y];
            let Ray { origin, direction } =
                viewport.ray(&camera.view, &camera.projection, pixel).unwrap();

            let from_pixels: DMat4 = precise(viewport.matrix()).inverse();
            let device = from_pixels.transform_point3(widen([pixel[0], pixel[1], 0.0])).truncate();
            let [start, end] = [1.0, 1e6].map(|t| camera.point(device.into(), t * camera.near));
            let allowed = 2e-7 * (start.length() + camera.near);
            assert!(start.distance(widen(origin)) < allowed, "{origin:?} for {start}");
            assert_close(direction, (end - start).normalize().as_vec3().into(), 2e-7);
        }
    }
}

#[test]
fn a_ray_needs_a_camera() {
    let viewport = Viewport::new(0.0, 0.0, 100.0, 100.0, DX).unwrap();
    let (good, flat) = (Mat4::IDENTITY, Mat4::from_scale([1.0, 0.0, 1.0]));
    for (view, projection, pixel, message) in [
        (flat, good, [0.0; 2], "view is singular"),
        (good, flat, [0.0; 2], "projection is singular"),
        (good * f32::NAN, good, [0.0; 2], "view is not finite"),
        (good, good, [f32::NAN; 2], "pixel is not finite"),
    ] {
        let found = viewport.ray(&view, &projection, pixel).unwrap_err().to_string();
        assert!(found.starts_with(message), "{found}");
    }
}

#[test]
fn unproject_names_the_alternative_when_rounding_has_ruined_a_camera() {
    let (viewport, mvp) = (
        Viewport::new(0.0, 0.0, 100.0, 100.0, DX).unwrap(),
        Mat4::perspective(1.0, 1.0, 0.01, f32::INFINITY, DX).unwrap()
            * Mat4::from_translation([0.0, 0.0, 1e6]),
    );
    let error = Kernel::detect().unproject_in_place(&mvp, &viewport, &mut [[0.0; 3]]).unwrap_err();
    assert!(error.to_string().contains("Viewport::ray"), "{error}");
}

#[test]
fn swapped_planes_point_to_reversed_z() {
    for result in [
        Mat4::perspective(1.0, 1.0, 100.0, 0.1, DX),
        Mat4::perspective(1.0, 1.0, f32::INFINITY, 0.1, DX),
        Mat4::frustum(-1.0, 1.0, -1.0, 1.0, f32::INFINITY, 0.1, DX),
    ] {
        assert!(result.unwrap_err().to_string().contains("reversed_z"));
    }
}

#[test]
fn a_ray_can_miss_an_oblique_near_plane() {
    let plain = Mat4::perspective(QUARTER_TURN, 1.0, 1.0, 10.0, DX).unwrap();
    let projection =
        Mat4::from_cols(plain.row(0), plain.row(1), [0.0, -1.0, 0.0, -2.0], plain.row(3))
            .transpose();
    let viewport = Viewport::new(0.0, 0.0, 100.0, 100.0, DX).unwrap();
    let ray = |pixel| viewport.ray(&Mat4::IDENTITY, &projection, pixel);
    assert_eq!(ray([50.0, 25.0]).unwrap_err().to_string(), "pixel misses the near plane");
    assert_close(ray([50.0, 75.0]).unwrap().origin, [0.0, -2.0, -4.0], 1e-6);

    // This one has the eye on its inner side.
    let facing = Mat4::from_cols(plain.row(0), plain.row(1), [0.0, -1.0, 0.0, 2.0], plain.row(3));
    assert!(viewport.ray(&Mat4::IDENTITY, &facing.transpose(), [50.0, 25.0]).is_err());
}
