//! From a scene to its draw lists: indexed matrices, many views, and boxes as engines hold them.

use std::array;
use std::cell::RefCell;

use glam::{Affine3A, DMat3, DQuat, DVec3, Vec3};
use matlane::{
    Aabb, Convention, Error, Frustum, Kernel, Mat4, Matrices, MatricesMut, NO_PARENT, Source,
};
use matlane_crosscheck::Random;

use crate::common::*;

fn corners(center: [f32; 3], half: [f32; 3]) -> [DVec3; 8] {
    array::from_fn(|corner| {
        widen(center)
            + widen(half)
                * DVec3::from_array([1, 2, 4].map(|bit| if corner & bit == 0 { -1.0 } else { 1.0 }))
    })
}

fn holds(aabb: &Aabb, point: DVec3) -> bool {
    widen(aabb.min).cmple(point).all() && widen(aabb.max).cmpge(point).all()
}

#[test]
fn an_indexed_view_is_the_matrices_that_it_names() {
    let mut random = Random(1);
    let (all, m) = ([(); 90].map(|()| any_affine(&mut random)), any_matrix(&mut random));
    let (first, second) =
        ([(); 700].map(|()| random.bits() % 90), [(); 5000].map(|()| (random.bits() % 700) as u16));
    let (affines, picked) = (
        all.map(|m| Affine3A::from_mat4(as_glam(m))),
        second.map(|i| all[first[usize::from(i)] as usize]),
    );
    on_each_kernel(|k| {
        let results = |view: Matrices<'_>| {
            let [mut a, mut b, mut c] = [(); 3].map(|()| vec![Mat4::ZERO; 5000]);
            let mut points = vec![[0.0; 3]; 10_000];
            k.each(view).convert(&mut a).unwrap();
            k.each(view).concat(&m, &mut b).unwrap();
            k.each(view).concat_pairs(view, &mut c).unwrap();
            k.instances(view).transform_points(&[[1.0, 2.0, 3.0]; 2], &mut points).unwrap();
            (bits(&[a, b, c].concat()), bits(&points), view.get(4999), view.get(5000))
        };
        for view in
            [Matrices::from(&all), Matrices::from(&affines), Matrices::mapped(&all, &Mat4::clone)]
        {
            assert!(
                results(view.indexed(&first).unwrap().indexed(&second).unwrap())
                    == results((&picked).into())
            );
        }
        assert!(
            results(Matrices::repeat(&affines[7], 5000)) == results((&vec![all[7]; 5000]).into())
        );
    });
}

#[test]
fn bad_indices_and_views_are_refused_by_name() {
    let (k, models, cube) = (
        Kernel::detect(),
        [Mat4::IDENTITY; 2],
        Frustum::from_matrix(&Mat4::IDENTITY, Convention::OPENGL),
    );
    let refused = Matrices::from(&models).indexed(&[1u16, 2]).unwrap_err();
    assert!(matches!(refused, Error::IndexOutOfRange { position: 1, index: 2, len: 2, .. }));
    let mut masks = [7; 2];
    let refused =
        k.each(&models).cull_spheres_in_views(&[cube; 33], &[[0.0; 4]; 2], &mut masks).unwrap_err();
    assert_eq!(
        (refused.to_string().as_str(), masks),
        ("33 frusta are given, but a mask holds 32", [7; 2])
    );
    assert!(k.visible_in_view(&masks, 32, &mut [0; 2]).unwrap_err().to_string().contains("view"));
    assert!(k.visible_in_view(&masks, 0, &mut [0; 1]).is_err());
    assert!(
        k.each(&models)
            .bounds(&[[0.0; 3]; 2], &[[0.0; 3]])
            .unwrap_err()
            .to_string()
            .contains("half_extents")
    );
}

#[test]
fn each_bit_of_a_mask_is_the_flag_of_its_view() {
    const LEN: usize = 1103;
    let mut random = Random(2);
    let projection = Mat4::perspective(1.0, 1.5, 0.1, 30.0, Convention::WGPU).unwrap();
    let frusta = [(); 32]
        .map(|()| Frustum::from_matrix(&(projection * any_rigid(&mut random)), Convention::WGPU));
    let models = Vec::from_iter((0..LEN).map(|_| any_affine(&mut random)));
    let (centers, halves) = (many::<3>(&mut random, LEN), many::<3>(&mut random, LEN));
    let spheres = many::<4>(&mut random, LEN);
    for k in Kernel::available() {
        let (each, [mut of_boxes, mut of_spheres, mut room, mut other]) =
            (k.each(&models), [[0; LEN]; 4]);
        let seen =
            each.cull_boxes_in_views(&frusta[..3], &centers, &halves, &mut of_boxes).unwrap();
        assert_eq!(seen, of_boxes.iter().filter(|mask| (1..8).contains(*mask)).count());
        each.cull_boxes_in_views(&frusta, &centers, &halves, &mut of_boxes).unwrap();
        each.cull_spheres_in_views(&frusta, &spheres, &mut of_spheres).unwrap();
        for (view, frustum) in frusta.iter().enumerate() {
            let mut flags = [false; LEN];
            assert!(
                (1..LEN)
                    .contains(&each.cull_boxes(frustum, &centers, &halves, &mut flags).unwrap())
            );
            let expected = Vec::from_iter((0..LEN as u32).filter(|&i| flags[i as usize]));
            assert_eq!(k.visible_in_view(&of_boxes, view, &mut room).unwrap(), expected);
            assert_eq!(
                k.visible_in_view(&of_spheres, view, &mut room),
                each.visible_spheres(frustum, &spheres, &mut other)
            );
        }
    }
}

#[test]
fn either_of_two_opposite_planes_can_hide_what_lies_outside_both() {
    let frustum =
        Frustum::from_matrix(&simple_perspective(), Convention::DIRECTX).without_near_plane();
    // Behind the eye, a rod lies along the left plane and reaches through the right one.
    let models = [Mat4::from_rotation_y(QUARTER_TURN / 2.0)
        .then(Mat4::from_translation([0.5, 0.0, 2.0])); 32];
    on_each_kernel(|k| {
        let visible = |half| {
            k.each(&models).cull_boxes(&frustum, &[[0.0; 3]; 32], &[half; 32], &mut [false; 32])
        };
        assert_eq!((visible([0.0, 0.0, 3.0]), visible([3.0; 3])), (Ok(0), Ok(32)));
    });
}

#[test]
fn a_frustum_without_a_plane_keeps_the_margins_of_the_others() {
    let projection =
        Mat4::perspective(QUARTER_TURN, 1.0, 0.1, 10_000.0, Convention::DIRECTX).unwrap();
    let whole = Frustum::from_matrix(&projection, Convention::DIRECTX);
    let (cascade, endless) = (whole.without_near_plane(), whole.without_far_plane());
    let sees =
        |z: f32| [whole, cascade, endless].map(|frustum| frustum.contains_point([0.0, 0.0, z]));
    assert_eq!(
        [-0.05, -9990.0, -1e9].map(sees),
        [[false, true, false], [true; 3], [false, false, true]]
    );
}

#[test]
fn world_boxes_hold_their_corners_tightly_and_bounds_are_their_union() {
    let mut random = Random(3);
    for round in 0..60 {
        let far = Mat4::from_translation([10f32.powi(round % 8); 3]);
        let models = Vec::from_iter((0..round).map(|_| far * any_affine(&mut random)));
        let (len, one) = (models.len(), [floats::<3>(&mut random), floats(&mut random)]);
        let own = [many::<3>(&mut random, len), many(&mut random, len)];
        for [centers, halves] in
            [own.each_ref().map(Source::from), one.map(|it| Source::repeat(&it, len))]
        {
            let (each, mut boxes) = (Kernel::detect().each(&models), vec![Aabb::EMPTY; len]);
            each.transform_boxes(centers, halves, &mut boxes).unwrap();
            for (i, aabb) in boxes.iter().enumerate() {
                let moved = corners(centers.get(i).unwrap(), halves.get(i).unwrap())
                    .map(|corner| precise(models[i]).transform_point3(corner));
                assert!(moved.iter().all(|&corner| holds(aabb, corner)));
                let highest = moved.into_iter().fold(moved[0], DVec3::max);
                assert!((widen(aabb.max) - highest).cmplt((highest.abs() + 100.0) * 2e-6).all());
            }
            assert_eq!(
                bits(&[each.bounds(centers, halves).unwrap()]),
                bits(&[boxes.into_iter().fold(Aabb::EMPTY, Aabb::union)])
            );
        }
    }
}

#[test]
fn one_nan_among_many_matrices_opens_its_axis() {
    for (k, place) in Kernel::available().flat_map(|k| [0, 17, 36].map(|place| (k, place))) {
        let mut models = [Mat4::IDENTITY; 37];
        models[place][(1, 3)] = f32::NAN;
        let all = k
            .each(&models)
            .bounds(Source::repeat(&[0.0; 3], 37), Source::repeat(&[1.0; 3], 37))
            .unwrap();
        assert!(all.contains([1.0, f32::MAX, -1.0]) && !all.contains([1.001, 0.0, 0.0]), "{k}");
    }
}

#[test]
fn centred_boxes_are_culled_as_their_corners_say() {
    let mut random = Random(4);
    let frustum =
        Frustum::from_matrix(&(simple_perspective() * any_rigid(&mut random)), Convention::DIRECTX);
    let (centers, halves, mut visible) =
        (many::<3>(&mut random, 3000), many::<3>(&mut random, 3000), [false; 3000]);
    on_each_kernel(|k| {
        let mut visible = visible;
        assert!(
            (100..2900).contains(
                &k.cull_centered_boxes(&frustum, &centers, &halves, &mut visible).unwrap()
            )
        );
        for (i, is_visible) in visible.into_iter().enumerate() {
            let inmost = |[x, y, z, d]: [f32; 4]| {
                corners(centers[i], halves[i])
                    .map(|p| p.dot(widen([x, y, z])) + f64::from(d))
                    .into_iter()
                    .fold(f64::MIN, f64::max)
            };
            let least = frustum.planes().map(inmost).into_iter().fold(f64::MAX, f64::min);
            assert!(is_visible == (least >= 0.0) || (-1e-4..0.0).contains(&least));
        }
    });
    // Boxes that all but touch a plane, where a fused estimate could disagree with the reference.
    let [x, y, z, d] = frustum.planes()[0];
    let onto = |(i, (&center, &half)): (usize, (&[f32; 3], &[f32; 3]))| {
        let (normal, center) = (Vec3::new(x, y, z), Vec3::from(center));
        (center
            - normal
                * (normal.dot(center)
                    + d
                    + normal.abs().dot(Vec3::from(half).abs())
                    + i as f32 * 1e-8))
            .to_array()
    };
    let centers = Vec::from_iter(centers.iter().zip(&halves).enumerate().map(onto));
    Kernel::scalar().cull_centered_boxes(&frustum, &centers, &halves, &mut visible).unwrap();
    on_each_kernel(|k| {
        let mut found = [false; 3000];
        k.cull_centered_boxes(&frustum, &centers, &halves, &mut found).unwrap();
        assert!(found == visible);
    });
}

#[test]
fn a_box_across_the_eye_is_clipped_at_the_near_plane() {
    let mvp = Mat4::perspective(QUARTER_TURN, 1.0, 1.0, 10.0, Convention::DIRECTX).unwrap();
    let across = Aabb { min: [1.0, -0.5, -4.0], max: [2.0, 0.5, 1.0] };
    on_each_kernel(|k| {
        let mut boxes =
            [across, Aabb { min: [-1.0, -1.0, -0.9], max: [1.0; 3] }, Aabb::EMPTY, Aabb::UNBOUNDED];
        k.project_boxes_clipped_in_place(&mvp, Convention::DIRECTX, &mut boxes);
        assert_close(boxes[0], Aabb { min: [0.25, -0.5, 0.0], max: [2.0, 0.5, 5.0 / 6.0] }, 1e-4);
        assert_eq!(boxes[1..], [Aabb::EMPTY, Aabb::EMPTY, Aabb::UNBOUNDED]);
    });
}

#[test]
fn a_clipped_box_holds_every_point_beyond_the_near_plane_and_little_else() {
    let (k, mut random, mut crossing) = (Kernel::detect(), Random(5), 0);
    for api in conventions() {
        let mvp = Mat4::perspective(1.0, 1.5, 0.5, 100.0, api).unwrap() * any_rigid(&mut random);
        let boxes = [(); 40].map(|()| k.bounds(&many::<3>(&mut random, 2)));
        let [mut found, mut whole] = [boxes; 2];
        k.project_boxes_clipped(&mvp, api, &boxes, &mut found).unwrap();
        k.project_boxes(&mvp, &boxes, &mut whole).unwrap();
        for ((aabb, found), whole) in boxes.iter().zip(found).zip(whole) {
            // Points along the edges, which is where the extremes are.
            let corners = corners(aabb.center(), aabb.half_extents())
                .map(|p| p.clamp(widen(aabb.min), widen(aabb.max)));
            let edges = (0..24).map(|i| (corners[i / 3], corners[(i / 3) ^ (1 << (i % 3))]));
            let points = edges.flat_map(|(a, b)| {
                (0..=200).map(move |i| precise(mvp) * a.lerp(b, f64::from(i) / 400.0).extend(1.0))
            });
            let depth = f64::from(api.near_depth());
            let beyond = Vec::from_iter(
                points
                    .filter(|p| (p.z - depth * p.w > 0.0) != api.is_reversed_z())
                    .map(|p| p.truncate() / p.w),
            );
            assert!(beyond.iter().all(|&point| holds(&found, point)));
            if beyond.len() == 24 * 201 {
                assert_eq!(found, whole);
            } else if beyond.len() > 100 {
                crossing += 1;
                let highest = beyond.into_iter().fold(DVec3::MIN, DVec3::max);
                assert!((widen(found.max) - highest).cmplt((highest.abs() + 1.0) * 0.15).all());
            }
        }
    }
    assert!(crossing > 100);
}

#[test]
fn squared_distances_have_the_bits_of_glam() {
    let (points, origin, mut found) = (many::<3>(&mut Random(6), 100), [0.1, 0.2, 0.3], [0.0; 100]);
    Kernel::detect().distances_squared(origin, &points, &mut found).unwrap();
    assert_eq!(
        found[..],
        Vec::from_iter(
            points.iter().map(|&point| Vec3::from(point).distance_squared(origin.into()))
        )
    );
}

#[test]
fn in_place_gives_what_each_does() {
    struct Node {
        _name: String,
        matrix: Affine3A,
    }
    let mut random = Random(7);
    let [mut expected, others] =
        [(); 2].map(|()| [(); 21].map(|()| Affine3A::from_mat4(as_glam(any_rigid(&mut random)))));
    let mut nodes = expected.map(|matrix| Node { _name: String::new(), matrix });
    let (k, parents, flags) = (
        Kernel::detect(),
        array::from_fn::<_, 21, _>(|i| if i == 0 { NO_PARENT } else { i as u32 / 2 }),
        &mut [false; 21],
    );
    for call in 0..7 {
        let mut mine =
            k.each_in_place(MatricesMut::member(&mut nodes, |node| &mut node.matrix).unwrap());
        let before = expected;
        let (each, to) = (k.each(&before), &mut expected);
        match call {
            0 => each.concat(&others[0], to).map(|()| mine.concat(&others[0])),
            1 => each.concat_right(&others[0], to).map(|()| mine.concat_right(&others[0])),
            2 => each.concat_pairs(&others, to).and(mine.concat_pairs(&others)),
            3 => k.each(&others).concat_pairs(&before, to).and(mine.concat_pairs_left(&others)),
            4 => each.hierarchy(&parents, to).and(mine.hierarchy(&parents)),
            5 => each.inverses(to, flags).and(mine.inverses(flags)).map(drop),
            _ => each.normal_matrices(to, flags).and(mine.normal_matrices(flags)).map(drop),
        }
        .unwrap();
        assert!(
            expected != before && nodes.iter().map(|node| node.matrix).eq(expected),
            "call {call}"
        );
    }
}

#[test]
fn a_member_may_lie_beside_a_cell_that_is_borrowed() {
    let lights = [(); 21].map(|()| (RefCell::new(String::new()), [1.0f32, 2.0, 3.0]));
    let (_held, mut moved) = (lights[3].0.borrow_mut(), [[0.0; 3]; 21]);
    let positions = Source::member(&lights, |light| &light.1).unwrap();
    Kernel::detect()
        .transform_points(&Mat4::from_uniform_scale(2.0), positions, &mut moved)
        .unwrap();
    assert_eq!(moved, [[2.0, 4.0, 6.0]; 21]);
}

#[test]
fn the_nearest_rotation_leaves_a_symmetric_stretch() {
    let child = Mat4::from_scale([3.0, 1.0, 1.0]) * Mat4::from_rotation_z(30f32.to_radians());
    assert_close(
        child.to_nearest_scale_rotation_translation().unwrap().1,
        [0.0, 0.0, 0.258_819, 0.965_926],
        1e-6,
    );
    assert!(simple_perspective().to_nearest_scale_rotation_translation().is_err());

    let mut random = Random(8);
    for round in 0..600 {
        // Solid, flat, and squashed to a line.
        let squash = Mat4::from_scale([[1.0; 3], [1.0, 0.0, 1.0], [0.0, 0.0, 1e-9]][round % 3]);
        let m = any_rigid(&mut random) * squash * any_affine(&mut random);
        let (scale, rotation, translation) = m.to_nearest_scale_rotation_translation().unwrap();
        let stretch = DMat3::from_quat(DQuat::from_array(rotation.map(f64::from))).transpose()
            * DMat3::from_mat4(precise(m));
        let tolerance = 1e-5 * stretch.to_cols_array().map(f64::abs).iter().sum::<f64>();
        assert!(
            widen(scale).abs_diff_eq(stretch.diagonal(), tolerance) && translation == m.col(3)[..3]
        );
        let stretch = stretch
            * DMat3::from_diagonal(DVec3::new(if m.is_mirroring() { -1.0 } else { 1.0 }, 1.0, 1.0));
        assert!(
            stretch.abs_diff_eq(stretch.transpose(), tolerance)
                && stretch.diagonal().min_element() > -tolerance,
            "{m}"
        );

        let plain = any_rigid(&mut random) * Mat4::from_scale(floats(&mut random));
        assert_eq!(
            plain.to_nearest_scale_rotation_translation(),
            plain.to_scale_rotation_translation()
        );
    }
}

#[test]
fn a_union_skips_nan_and_has_no_negative_zero() {
    let signalling = f32::from_bits(0x7f80_0001);
    let [a, b] = std::hint::black_box(
        [[signalling, -0.0, f32::NAN], [1.0, -0.0, f32::NAN]].map(|p| Aabb { min: p, max: p }),
    );
    let expected = [1.0, 0.0, f32::NAN];
    assert_eq!(bits(&[a.union(b), b.union(a)]), bits(&[expected; 4]));
}

#[test]
fn world_boxes_get_a_bit_for_the_flag_of_each_view() -> Result<(), matlane::Error> {
    let k = matlane::Kernel::detect();
    let view = |x| {
        matlane::Frustum::from_matrix(
            &matlane::Mat4::from_translation([x, 0.0, 0.0]),
            matlane::Convention::OPENGL,
        )
    };
    let frusta = Vec::from_iter((0..33).map(|i| view(-3.0 * i as f32)));
    let at = |x: f32| matlane::Aabb { min: [x, 0.0, 0.0], max: [x + 0.1; 3] };
    let boxes = Vec::from_iter((0..1100).map(|i| at(0.1 * i as f32)));
    let (mut masks, mut flags) = (vec![7; boxes.len()], vec![false; boxes.len()]);

    let seen = k.cull_boxes_in_views(&frusta[..32], &boxes, &mut masks)?;
    assert!(
        seen > 0 && seen < boxes.len() && seen == masks.iter().filter(|&&mask| mask != 0).count()
    );
    for (view, frustum) in frusta[..32].iter().enumerate() {
        k.cull_boxes(frustum, &boxes, &mut flags)?;
        assert!(masks.iter().map(|mask| mask >> view & 1 == 1).eq(flags.iter().copied()));
    }
    assert!(k.cull_boxes_in_views(&frusta, &boxes, &mut masks).is_err());
    assert!(k.cull_boxes_in_views(&[], &boxes[1..], &mut masks).is_err());
    Ok(())
}
