//! Bounding volumes and culling.

use glam::DVec3;
use matlane::{Aabb, Convention, Frustum, Kernel, Mat4};
use matlane_crosscheck::Random;

use crate::common::*;

fn any_box(random: &mut Random) -> Aabb {
    Kernel::scalar().bounds(&many::<3>(random, 2))
}

fn corners(aabb: Aabb) -> [[f32; 3]; 8] {
    std::array::from_fn(|corner| {
        std::array::from_fn(
            |axis| if corner >> axis & 1 == 0 { aabb.min[axis] } else { aabb.max[axis] },
        )
    })
}

/// Affine, at scales from 1e-24 to 1e24.
fn wild_affine(random: &mut Random) -> Mat4 {
    any_affine(random) * Mat4::from_uniform_scale(10f32.powf(6.0 * random.ordinary()))
}

#[test]
fn a_moved_box_holds_its_corners_and_little_more() {
    let mut random = Random(1);
    let (matrices, boxes): (Vec<_>, Vec<_>) =
        (0..3000).map(|_| (wild_affine(&mut random), any_box(&mut random))).unzip();
    let mut moved = boxes.clone();
    Kernel::detect().transform_boxes_each_in_place(&matrices, &mut moved).unwrap();
    for ((m, aabb), moved) in matrices.into_iter().zip(boxes).zip(moved) {
        let exact = corners(aabb).map(|corner| precise(m).transform_point3(widen(corner)));
        let (min, max) = (
            exact.into_iter().reduce(DVec3::min).unwrap(),
            exact.into_iter().reduce(DVec3::max).unwrap(),
        );
        let spare = [min - widen(moved.min), widen(moved.max) - max];
        let allowed = 2e-6 * precise(m).abs().transform_point3(DVec3::splat(4.0));
        assert!(
            spare.iter().all(|spare| spare.cmpge(DVec3::ZERO).all() && spare.cmple(allowed).all()),
            "{spare:?}"
        );
        assert!(corners(aabb).into_iter().all(|corner| moved.contains(m.transform_point(corner))));
    }
}

#[test]
fn an_empty_box_stays_empty_and_an_infinite_one_infinite() {
    let everything = Aabb { min: [f32::NEG_INFINITY; 3], max: [f32::INFINITY; 3] };
    on_each_kernel(|k| {
        let mut boxes = [
            k.bounds(&[[0.0; 3]; 0]),
            Aabb { min: [0.0, 1.0, 0.0], max: [1.0, 0.0, 1.0] },
            everything,
        ];
        k.transform_boxes_in_place(&Mat4::from_rotation_y(1.0), &mut boxes);
        assert_eq!(boxes, [Aabb::EMPTY, Aabb::EMPTY, everything]);
    });
}

#[test]
fn a_moved_sphere_holds_the_shape() {
    let mut random = Random(2);
    let (matrices, spheres): (Vec<_>, Vec<_>) =
        (0..2000).map(|_| (wild_affine(&mut random), floats::<4>(&mut random))).unzip();
    let mut moved = spheres.clone();
    Kernel::detect().transform_spheres_each_in_place(&matrices, &mut moved).unwrap();
    for ((m, [x, y, z, radius]), [a, b, c, found]) in matrices.into_iter().zip(spheres).zip(moved) {
        let linear = nalgebra::Matrix4::from(precise(m).to_cols_array_2d())
            .fixed_view::<3, 3>(0, 0)
            .into_owned();
        let stretch = (linear / linear.amax()).singular_values().max() * linear.amax();
        let drift = precise(m).transform_point3(widen([x, y, z])).distance(widen([a, b, c]));
        let needed = stretch * f64::from(radius.abs()) + drift;
        assert!(
            needed <= f64::from(found) && f64::from(found) < 1.4 * needed + 2e-5 * (1.0 + stretch),
            "{found} for {needed}"
        );
    }
}

#[test]
fn a_sphere_is_tight_under_mirrors_and_uneven_scale() {
    let turned = Mat4::from_rotation_z(QUARTER_TURN / 2.0).then(Mat4::from_scale([4.0, 1.0, 1.0]));
    on_each_kernel(|k| {
        for (m, radius) in [(Mat4::from_uniform_scale(-13.0), 13.0), (turned, 4.0)] {
            let mut sphere = [[0.0, 0.0, 0.0, 1.0]];
            k.transform_spheres_in_place(&m, &mut sphere);
            assert!((radius..radius * 1.000_002).contains(&sphere[0][3]), "{sphere:?}");
        }
    });
}

#[test]
fn culling_agrees_with_the_clip_test_in_f64() {
    let (k, mut random) = (Kernel::detect(), Random(3));
    for (convention, far) in
        conventions().flat_map(|convention| [(convention, 5.0), (convention, f32::INFINITY)])
    {
        let m = Mat4::perspective(1.5, 1.5, 0.5, far, convention).unwrap() * any_rigid(&mut random);
        let lowest = if convention.is_depth_zero_to_one() { 0.0 } else { -1.0 };
        let [x, y, z, w] = [0, 1, 2, 3].map(|row| precise(m).row(row));
        let planes = [w + x, w - x, w + y, w - y, z - w * lowest, w - z]
            .map(|plane| plane / plane.truncate().length());
        // How far a shape of these points reaches inside the plane that hides it best.
        let depth = |points: &[[f32; 3]]| {
            let inside = |plane: &glam::DVec4| {
                points
                    .iter()
                    .map(|&point| plane.dot(widen(point).extend(1.0)))
                    .fold(f64::MIN, f64::max)
            };
            planes.iter().filter(|plane| plane.is_finite()).map(inside).fold(f64::MAX, f64::min)
        };

        // Every other sphere only just touches.
        let sphere = |(i, center @ [x, y, z]): (usize, [f32; 3])| {
            [x, y, z, if i % 2 == 0 { 0.5 } else { (-depth(&[center]) as f32).next_up().max(0.0) }]
        };
        let spheres = Vec::from_iter(many(&mut random, 100).into_iter().enumerate().map(sphere));
        let boxes = Vec::from_iter((0..100).map(|_| any_box(&mut random)));
        let (frustum, mut visible) = (Frustum::from_matrix(&m, convention), [[false; 100]; 2]);
        let counts = [
            k.cull_spheres(&frustum, &spheres, &mut visible[0]).unwrap(),
            k.cull_boxes(&frustum, &boxes, &mut visible[1]).unwrap(),
        ];
        assert_eq!(counts, visible.map(|flags| flags.into_iter().filter(|&flag| flag).count()));
        for (i, &[x, y, z, radius]) in spheres.iter().enumerate() {
            for (reach, visible) in [
                (depth(&[[x, y, z]]) + f64::from(radius), visible[0][i]),
                (depth(&corners(boxes[i])), visible[1][i]),
            ] {
                assert!(
                    if visible { reach > -1e-4 } else { reach < 0.0 },
                    "{visible} at {reach} in {convention:?}"
                );
            }
        }
    }
}

#[test]
fn an_infinite_far_plane_and_nan_cull_nothing() {
    let convention = Convention::DIRECTX.reversed_z();
    let frustum = Frustum::from_matrix(
        &Mat4::perspective(QUARTER_TURN, 1.0, 1.0, f32::INFINITY, convention).unwrap(),
        convention,
    );
    let spheres = [
        [0.0, 0.0, -1e18, 0.1],
        [0.0, 0.0, -0.5, 0.1],
        [f32::NAN, 0.0, 9.0, 0.1],
        [0.0, 0.0, 9.0, f32::NAN],
        [0.0, 0.0, 9.0, f32::INFINITY],
    ];
    let boxes =
        spheres.map(|[x, y, z, r]| Aabb { min: [x - r, y - r, z - r], max: [x + r, y + r, z + r] });
    on_each_kernel(|k| {
        let mut visible = [[false; 5]; 2];
        assert_eq!(k.cull_spheres(&frustum, &spheres, &mut visible[0]), Ok(4));
        assert_eq!(k.cull_boxes(&frustum, &boxes, &mut visible[1]), Ok(4));
        assert_eq!(visible, [[true, false, true, true, true]; 2]);
        assert_eq!(k.cull_boxes(&frustum, &[Aabb::EMPTY], &mut [true]), Ok(0));
    });
}

#[test]
fn a_projected_box_holds_its_points_and_little_more() {
    let (mut random, mut bounded) = (Random(4), 0);
    for convention in conventions() {
        let view = Mat4::look_at([9.0, 2.0, 1.0], floats(&mut random), [0.0, 1.0, 0.0], convention);
        let mvp = Mat4::perspective(1.0, 1.5, 0.1, 100.0, convention).unwrap() * view.unwrap();
        let mvp = mvp * Mat4::from_uniform_scale(2.0);
        let boxes = Vec::from_iter((0..100).map(|_| any_box(&mut random)));
        let mut projected = boxes.clone();
        Kernel::detect().project_boxes_in_place(&mvp, &mut projected);
        for (aabb, found) in boxes.into_iter().zip(projected) {
            let clip = corners(aabb).map(|corner| precise(mvp) * widen(corner).extend(1.0));
            let nearest = clip.iter().map(|clip| clip.w).fold(f64::MAX, f64::min);
            if nearest <= 0.0 || found == Aabb::UNBOUNDED {
                assert!(nearest < 1e-4 && found == Aabb::UNBOUNDED);
                continue;
            }
            let exact = clip.map(|clip| clip.truncate() / clip.w);
            let [min, max] = [DVec3::min, DVec3::max].map(|f| exact.into_iter().reduce(f).unwrap());
            let allowed = 1e-4 / nearest * (1.0 + min.abs().max(max.abs()));
            for spare in [min - widen(found.min), widen(found.max) - max] {
                assert!(spare.cmpge(DVec3::ZERO).all() && spare.cmple(allowed).all(), "{spare}");
            }
            assert!(corners(aabb).into_iter().all(|p| found.contains(mvp.project_point(p))));
            bounded += 1;
        }
    }
    assert!((1000..3200).contains(&bounded), "{bounded}");
}

#[test]
fn projected_boxes_are_right_in_the_hard_cases() {
    let mvp = Mat4::perspective(QUARTER_TURN, 1.0, 1.0, 10.0, Convention::DIRECTX).unwrap();
    let ahead = Aabb { min: [1.0, 1.0, -4.0], max: [2.0, 2.0, -2.0] };
    on_each_kernel(|k| {
        let with_max = |max: [f32; 3]| Aabb { max, ..ahead };
        let mut boxes = [
            ahead,
            Aabb::EMPTY,
            with_max([2.0, 2.0, 0.0]),
            with_max([f32::NAN, 2.0, -2.0]),
            with_max([f32::INFINITY, 2.0, -2.0]),
        ];
        k.project_boxes_in_place(&mvp, &mut boxes);
        let expected = Aabb { min: [0.25, 0.25, 5.0 / 9.0], max: [1.0, 1.0, 5.0 / 6.0] };
        assert_close(boxes[0], expected, 1e-5);
        assert_eq!(boxes[1..], [Aabb::EMPTY, Aabb::UNBOUNDED, Aabb::UNBOUNDED, Aabb::UNBOUNDED]);
    });
}

#[test]
fn an_endless_box_is_centred_on_the_origin() {
    assert_eq!(Aabb::UNBOUNDED.center(), [0.0; 3]);
    let ground = Aabb { min: [f32::NEG_INFINITY, 1.0, 0.0], max: [f32::INFINITY, 3.0, 0.0] };
    assert_eq!(ground.center(), [0.0, 2.0, 0.0]);
}

#[test]
fn spheres_within_a_few_roundings_of_a_plane_get_one_verdict() {
    let mut random = Random(9);
    let projection = Mat4::perspective(1.0, 1.5, 0.5, 50.0, Convention::WGPU).unwrap();
    let frustum = Frustum::from_matrix(&(projection * any_rigid(&mut random)), Convention::WGPU);
    // One in each block is bisected to the edge, and then moved by a few floats.
    let spheres = Vec::from_iter((0..40_000u32).map(|i| {
        let [x, y, z] = floats(&mut random).map(|part| 20.0 * part);
        let mut radii = [0.0, 1000f32].map(f32::to_bits);
        while i % 16 == 5 && radii[1] - radii[0] > 1 {
            let middle = radii[0].midpoint(radii[1]);
            radii[usize::from(frustum.intersects_sphere([x, y, z, f32::from_bits(middle)]))] =
                middle;
        }
        [x, y, z, f32::from_bits((radii[1] + i % 5).saturating_sub(2))]
    }));
    let verdicts = |k: Kernel| {
        let mut visible = vec![false; spheres.len()];
        assert!(k.cull_spheres(&frustum, &spheres, &mut visible).unwrap() < 39_500);
        visible
    };
    on_each_kernel(|k| {
        let reference =
            if k.is_fused() { Kernel::scalar().fused().unwrap() } else { Kernel::scalar() };
        assert!(verdicts(k) == verdicts(reference));
    });
}
