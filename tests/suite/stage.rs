//! Normals, the clip test, the screen and bounds.

use matlane::{Aabb, ClipSummary, Convention, Kernel, Mat4, Outcode, Viewport};
use matlane_crosscheck::Random;

use crate::common::*;

fn normal(k: Kernel, model: Mat4, normal: [f32; 3]) -> [f32; 3] {
    let mut normals = [normal; 19];
    k.transform_normals_in_place(&model, &mut normals);
    assert_eq!(bits(&normals), bits(&[normals[0]; 19]));
    normals[0]
}

fn outcode(k: Kernel, convention: Convention, clip: [f32; 4]) -> Outcode {
    let mut codes = [Outcode::all(); 19];
    let summary = k.outcodes(convention, &[clip; 19], &mut codes).unwrap();
    assert_eq!((codes, summary), ([codes[0]; 19], codes[0].into()));
    codes[0]
}

#[test]
fn normals_are_right_in_the_hard_cases() {
    let half = std::f32::consts::FRAC_1_SQRT_2;
    on_each_kernel(|k| {
        let under = |scale, n| normal(k, Mat4::from_scale(scale), n);
        approx::assert_ulps_eq!(
            under([1.0; 3], [3.0, 4.0, 0.0])[..],
            [0.6, 0.8, 0.0][..],
            epsilon = 0.0,
            max_ulps = 2
        );
        assert_close(
            under([2.0, 1.0, 1.0], [half, half, 0.0]),
            [0.447_213_6, 0.894_427_2, 0.0],
            2e-7,
        );
        assert_eq!(under([1.0, 1.0, -1.0], [0.0, 0.0, 1.0]), [0.0, 0.0, -1.0]);
        assert_eq!(under([1.0; 3], [0.0; 3]), [0.0; 3]);
        assert_eq!(under([0.0; 3], [1.0; 3]), [0.0; 3]);
        assert_eq!(under([1.0, 1.0, 0.0], [0.0, 0.0, 1.0]), [0.0, 0.0, 1.0]);
        assert_eq!(under([1e-38, 1.0, 1e38], [0.0, 0.0, 1.0]), [0.0, 0.0, 1.0]);
        for (scale, length) in [1e-44, 1e-20, 1.0, 3e38]
            .into_iter()
            .flat_map(|scale| [1e-44, 1e-20, 1.0, 3e38].map(|length| (scale, length)))
        {
            assert_close(under([scale; 3], [length, -length, 0.0]), [half, -half, 0.0], 2e-7);
        }
    });
}

#[test]
fn a_normal_whose_square_would_underflow_even_f64_has_unit_length() {
    let model = Mat4::from_basis(
        [[1.4e-44, 6.9e11, 6.9e-41], [-1.7e38, 8.8e-44, 0.0], [0.0, 1.6e-30, 0.0]],
        [0.0; 3],
    );

    on_each_kernel(|k| {
        assert_close(widen(normal(k, model, [0.0, 1.4e-41, 0.0])).length() as f32, 1.0, 2e-7)
    });
}

#[test]
fn normals_and_tangents_match_f64() {
    let mut random = Random(1);
    for _ in 0..300 {
        let model = any_rigid(&mut random)
            * Mat4::from_scale(floats(&mut random).map(|x| x + x.signum()))
            * Mat4::from_shear(0.5, 0.0, 0.0, 0.3, 0.0, 0.0);
        let v @ [x, y, z] = floats(&mut random);
        let expected = precise(model).inverse().transpose().transform_vector3(widen(v)).normalize();
        assert_close(normal(Kernel::detect(), model, v), expected.as_vec3().into(), 2e-6);

        let mut tangent = [[x, y, z, -1.0]];
        Kernel::detect().transform_tangents_in_place(&model, &mut tangent);
        let expected = precise(model)
            .transform_vector3(widen(v))
            .normalize()
            .extend(-precise(model).determinant().signum());
        assert_close(tangent[0], expected.as_vec4().into(), 2e-6);
    }
}

#[test]
fn finite_input_never_gives_a_nan_normal() {
    let mut random = Random(2);
    for _ in 0..3000 {
        let pool = Vec::from_iter(random.pool(200, 90).into_iter().filter(|x| x.is_finite()));
        let found = widen(normal(
            Kernel::detect(),
            Mat4::from_cols_array(pool.first_chunk().unwrap()),
            *pool.last_chunk().unwrap(),
        ));
        assert!(found.length() == 0.0 || (found.length() - 1.0).abs() < 1e-6, "{found}");
    }
}

#[test]
fn outcodes_keep_their_meaning_on_screen_in_every_convention() {
    let places = [
        ([0.0, 0.0, 3.0], Outcode::empty()),
        ([-4.0, 0.0, 3.0], Outcode::LEFT),
        ([4.0, 4.0, 3.0], Outcode::RIGHT | Outcode::TOP),
        ([0.0, -4.0, 3.0], Outcode::BOTTOM),
        ([0.0, 0.0, 0.9], Outcode::NEAR),
        ([0.0, 0.0, 9.0], Outcode::FAR),
    ];
    on_each_kernel(|k| {
        for convention in conventions() {
            let projection = Mat4::perspective(QUARTER_TURN, 1.0, 1.0, 8.0, convention).unwrap();
            for ([x, y, ahead], expected) in places {
                let z = if convention.is_left_handed() { ahead } else { -ahead };
                assert_eq!(
                    outcode(k, convention, projection * [x, y, z, 1.0]),
                    expected,
                    "{convention:?}"
                );
            }
        }
    });
}

#[test]
fn what_is_unsafe_to_divide_is_marked() {
    on_each_kernel(|k| {
        let code = |clip| outcode(k, Convention::DIRECTX, clip);
        let behind = simple_perspective() * [1.0, 1.0, 2.0, 1.0];
        assert_eq!(behind, [1.0, 1.0, -6.0, -2.0]);
        assert!(code(behind).contains(Outcode::NEAR | Outcode::BAD_W));
        assert_eq!(code(simple_perspective() * [0.0, 0.0, -0.75, 1.0]), Outcode::NEAR);
        assert_eq!(code(simple_perspective() * [0.0, 0.0, -1.0, 1.0]), Outcode::empty());
        assert_eq!([f32::MIN_POSITIVE, f32::MAX].map(|w| code([w; 4])), [Outcode::empty(); 2]);
        for w in [0.0, -0.0, 1e-40, -1.0] {
            assert!(code([0.0, 0.0, 0.0, w]).contains(Outcode::BAD_W));
        }
        for (slot, bad) in (0..4)
            .flat_map(|slot| [f32::NAN, f32::INFINITY, f32::NEG_INFINITY].map(|bad| (slot, bad)))
        {
            let mut clip = [0.0, 0.0, 0.5, 1.0];
            clip[slot] = bad;
            assert!(code(clip).contains(Outcode::BAD_W));
        }
    });
}

#[test]
fn to_screen_is_its_steps_and_unproject_undoes_it() {
    let (k, mut random) = (Kernel::detect(), Random(3));
    let points = many::<3>(&mut random, 100);
    for (convention, far) in
        conventions().flat_map(|convention| [(convention, 30.0), (convention, f32::INFINITY)])
    {
        let view = Mat4::look_at([3.0, 4.0, 12.0], [0.0; 3], [0.0, 1.0, 0.0], convention).unwrap();
        let mvp = Mat4::perspective(0.5, 1.5, 1.0, far, convention).unwrap() * view;
        let viewport = Viewport::new(10.0, 20.0, 300.0, 200.0, convention)
            .unwrap()
            .with_depth_range(0.25, 0.75)
            .unwrap();
        let (mut screen, mut codes) = ([[0.0; 4]; 100], [Outcode::empty(); 100]);
        let summary = k.to_screen(&mvp, &viewport, &points, &mut screen, &mut codes).unwrap();
        assert_eq!(
            summary,
            codes.map(ClipSummary::from).into_iter().fold(ClipSummary::EMPTY, ClipSummary::union)
        );
        assert!(!summary.is_inside() && !summary.is_outside());

        let mut back = screen.map(|[x, y, depth, _]| [x, y, depth]);
        k.unproject_in_place(&mvp, &viewport, &mut back).unwrap();
        for (i, &point @ [x, y, z]) in points.iter().enumerate() {
            let clip = mvp * [x, y, z, 1.0];
            let [x, y, depth] = viewport.matrix().transform_point(mvp.project_point(point));
            assert_eq!(
                (screen[i], codes[i]),
                ([x, y, depth, 1.0 / clip[3]], outcode(k, convention, clip))
            );
            assert_close(back[i], point, 2e-4);
        }
    }
}

#[test]
fn unproject_knows_the_depth_range() {
    let viewport = Viewport::new(10.0, 20.0, 200.0, 100.0, Convention::DIRECTX).unwrap();
    on_each_kernel(|k| {
        let (mut screen, mut back) = ([[0.0; 4]], [[9.0; 3]]);
        k.to_screen(
            &simple_perspective(),
            &viewport,
            &[[0.0, 0.0, -1.0]],
            &mut screen,
            &mut [Outcode::all()],
        )
        .unwrap();
        k.unproject(&simple_perspective(), &viewport, &[[110.0, 70.0, 0.0]], &mut back).unwrap();
        assert_eq!((screen, back), ([[110.0, 70.0, 0.0, 1.0]], [[0.0, 0.0, -1.0]]));
    });
}

#[test]
fn bounds_skip_nan_wherever_it_sits() {
    on_each_kernel(|k| {
        for (low, high) in (0..35)
            .flat_map(|low| (0..35).map(move |high| (low, high)))
            .filter(|(low, high)| low != high)
        {
            let nan = [f32::NAN, f32::from_bits(0x7f80_0001)][low % 2];
            let mut points = [[nan, -0.0, 5.0]; 35];
            (points[low], points[high][0]) = ([1.0, 0.0, 5.0], 3.0);
            assert_eq!(
                bits(&[k.bounds(&points)]),
                bits(&[Aabb { min: [1.0, 0.0, 5.0], max: [3.0, 0.0, 5.0] }])
            );
        }
        assert_eq!([k.bounds(&[[0.0; 3]; 0]), k.bounds(&[[f32::NAN; 3]; 5])], [Aabb::EMPTY; 2]);
    });
}

#[test]
fn transformed_bounds_are_the_bounds_of_the_transformed_points() {
    on_each_kernel(|k| {
        let mut random = Random(4);
        let (m, mut points) = (any_affine(&mut random), many::<3>(&mut random, 77));
        let bounds = k.transformed_bounds(&m, &points);
        k.transform_points_in_place(&m, &mut points);
        assert_eq!(bounds, k.bounds(&points));
    });
}
