use glam::Vec4Swizzles;
use matlane::{Convention, Frustum, Outcode, Ray, Viewport};
use matlane_crosscheck::builders;

use super::*;

#[derive(Clone, Copy, Debug)]
struct Camera {
    view: Mat4,
    projection: Mat4,
    convention: Convention,
}

impl Camera {
    fn matrix(&self) -> Mat4 {
        self.projection * self.view
    }

    fn viewport(&self) -> Viewport {
        Viewport::new(0.0, 0.0, 200.0, 100.0, self.convention).unwrap()
    }

    fn near_depth(&self) -> f64 {
        match (self.convention.is_reversed_z(), self.convention.is_depth_zero_to_one()) {
            (true, _) => 1.0,
            (false, true) => 0.0,
            (false, false) => -1.0,
        }
    }

    /// How far inside each side of the clip volume a point is.
    fn margins(&self, point: DVec3) -> [f64; 6] {
        let DVec4 { x, y, z, w } = precise(self.matrix()) * point.extend(1.0);
        let lowest = if self.convention.is_depth_zero_to_one() { 0.0 } else { -w };
        [w + x, w - x, w + y, w - y, z - lowest, w - z]
    }

    /// Whether the hull of `points` has to be kept, or has to be culled. Between those, either will do.
    fn verdict(&self, points: &[DVec3]) -> Option<bool> {
        let margins = Vec::from_iter(points.iter().map(|&point| self.margins(point)));
        let doubt = 1e-3 * points.iter().map(|point| 10.0 + point.length()).fold(0.0, f64::max);
        if margins.iter().any(|point| point.iter().all(|&margin| margin > 0.0)) {
            return Some(true);
        }
        (0..6).any(|side| margins.iter().all(|point| point[side] < -doubt)).then_some(false)
    }
}

/// Orthographic, perspective or infinite, and half the time with its near plane tilted as for a mirror.
fn camera() -> impl Strategy<Value = Camera> {
    let tilt = prop::option::of(prop::array::uniform2(-1.5f32..1.5));
    (0..32usize, 0..3, rotation(), point(), tilt).prop_map(|(convention, kind, turn, eye, tilt)| {
        let convention = builders::convention(convention);
        let projection = match kind {
            0 => Mat4::orthographic(-9.0, 8.0, -7.0, 10.0, 0.5, 30.0, convention),
            1 => Mat4::perspective(1.8, 1.5, 0.5, 30.0, convention),
            _ => Mat4::perspective(1.8, 1.5, 0.5, f32::INFINITY, convention),
        };
        let mut projection = projection.unwrap();
        // Adding x and y to the depth tilts the near plane about the point straight ahead.
        if let Some(tilt) = tilt {
            let mut entries = projection.to_cols_array();
            let steepness = (entries[10] - entries[11]).abs().clamp(0.03, 1.0);
            (entries[2], entries[6]) = (tilt[0] * steepness, tilt[1] * steepness);
            projection = Mat4::from_cols_array(&entries);
        }
        let view = from_glam(DMat4::from_rotation_translation(turn, widen(eye) / 2.0).as_mat4());
        Camera { view, projection, convention }
    })
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn from_a_point_to_its_pixel_and_back(camera in camera(), p in point()) {
        let (k, mvp, viewport) = (reference(), camera.matrix(), camera.viewport());
        let (expected, allowed) = product(mvp, widen(p).extend(1.0));
        let clip: [f32; 4] = one(|to| k.to_clip(&mvp, &[p], to));
        assert_within(&clip, expected, allowed);

        let mut codes = [Outcode::empty(); 2];
        k.outcodes(camera.convention, &[clip], &mut codes[..1])?;
        let [x, y, z, w] = one(|to: &mut [[f32; 4]]| k.to_screen(&mvp, &viewport, &[p], to, &mut codes[1..]).map(drop));
        let margins = camera.margins(widen(p));
        if margins.iter().all(|margin| margin.abs() > 1e-4) {
            let outside = margins.iter().filter(|&&margin| margin < 0.0).count() as u32;
            prop_assert_eq!(codes.map(|code| (code - Outcode::BAD_W).bits().count_ones()), [outside; 2]);
        }
        if expected.w > 0.1 {
            let device = expected / expected.w;
            let allowed = (allowed + device.abs() * allowed.w) / expected.w + ROUNDING;
            assert_within(&one::<[f32; 3]>(|to| k.perspective_divide(&[clip], to)), device, allowed);
            assert_within(&one::<[f32; 3]>(|to| k.project_points(&mvp, &[p], to)), device, allowed);
            let found: [f64; 3] = one(|to| k.project_points_f64(&precise(mvp), &[widen(p).to_array()], to));
            prop_assert!(DVec3::from(found).distance(device.xyz()) < 1e-10);

            let pixel = precise(viewport.matrix()).transform_point3(device.xyz());
            assert_within(&[x, y, z, w], pixel.extend(expected.w.recip()), allowed * 200.0);
            let back: [f32; 3] = one(|to| k.unproject(&mvp, &viewport, &[[x, y, z]], to));
            assert_within(&back, widen(p).extend(0.0), DVec4::splat(0.02));
        }
    }

    #[test]
    fn a_ray_starts_in_front_of_the_eye(camera in camera(), pixel in (0.0f32..200.0, 0.0f32..100.0)) {
        let (viewport, matrix) = (camera.viewport(), precise(camera.projection) * precise(camera.view));
        let device = precise(viewport.matrix()).inverse().transform_point3(widen([pixel.0, pixel.1, 0.0]));
        let start = matrix.inverse() * device.with_z(camera.near_depth()).extend(1.0);
        match viewport.ray(&camera.view, &camera.projection, pixel.into()) {
            Ok(Ray { origin, direction }) => {
                let start = start / start.w;
                assert_within(&origin, start, DVec4::splat(1e-5 * start.length()));
                let ahead = matrix * (start.xyz() + widen(direction) * start.length()).extend(1.0);
                prop_assert!(ahead.w > 0.0 && (ahead.xy() / ahead.w).distance(device.truncate()) < 1e-4);
                let deeper = ahead.z / ahead.w - camera.near_depth();
                prop_assert_eq!(deeper < 0.0, camera.convention.is_reversed_z());
            }
            Err(error) => prop_assert!(start.w <= 0.0, "{error}"),
        }
    }

    #[test]
    fn culling(camera in camera(), model in model(), aabb in aabb()) {
        let (k, m) = (reference(), model.matrix());
        let made = Frustum::from_matrix(&camera.matrix(), camera.convention);
        let in_parts = Frustum::from_view_projection(&camera.view, &camera.projection, camera.convention);
        let [min, max] = [aabb.min, aabb.max].map(widen);
        let (center, half) = (((min + max) / 2.0).as_vec3(), ((max - min) / 2.0).as_vec3());
        let around = |radius: f32| Aabb { min: (center - radius).into(), max: (center + radius).into() };
        let moved = |aabb| corners(aabb).map(|corner| precise(m).transform_point3(corner));
        let shrunk = Aabb { min: (center - half * 0.999).into(), max: (center + half * 0.999).into() };
        let sphere = [center.extend(half.x).to_array()];

        for frustum in [made, in_parts] {
            // Each shape lies between an inner and an outer box.
            let check = |call: &dyn Fn(&mut [bool]) -> Result<usize, matlane::Error>, inner: [DVec3; 8], outer: [DVec3; 8]| {
                let wrong = if call(&mut [false]) == Ok(1) { camera.verdict(&outer) == Some(false) } else { camera.verdict(&inner) == Some(true) };
                assert!(!wrong, "{frustum:?}");
            };
            let (inner, outer) = (around(half.x * 0.57), around(half.x));
            check(&|to| k.cull_boxes(&frustum, &[aabb], to), corners(aabb), corners(aabb));
            check(&|to| k.cull_spheres(&frustum, &sphere, to), corners(inner), corners(outer));
            check(&|to| k.each(&[m]).cull_boxes(&frustum, &[center], &[half], to), moved(shrunk), moved(aabb));
            check(&|to| k.each(&[m]).cull_spheres(&frustum, &sphere, to), moved(inner), moved(outer));
        }
    }

    #[test]
    fn a_projected_box_holds_what_is_in_front(camera in camera(), aabb in aabb()) {
        let found: Aabb = one(|to| reference().project_boxes(&camera.matrix(), &[aabb], to));
        let clips = corners(aabb).map(|corner| precise(camera.matrix()) * corner.extend(1.0));
        for device in clips.iter().filter(|clip| clip.w > 0.0).map(|clip| clip.xyz() / clip.w) {
            prop_assert!(widen(found.min).cmple(device).all() && device.cmple(widen(found.max)).all());
        }
        prop_assert!(found != Aabb::UNBOUNDED || clips.iter().any(|clip| clip.w < 1e-3));
    }
}
