//! Matrices as engines store them.

use std::mem::MaybeUninit;

use glam::DVec3;
use matlane::{
    Convention, Frustum, Kernel, Mat4, Matrices, MatrixLayout, MatrixTarget, NO_PARENT, Source,
    Target,
};
use matlane_crosscheck::{MATRIX_LAYOUTS, Random};

use crate::common::*;

/// The floats of a layout, by a table that the library does not see.
fn stored(matrices: &[Mat4], entries: &[usize], padding: f32) -> Vec<f32> {
    let floats = |m: &Mat4| {
        let all = m.to_cols_array();
        entries.iter().map(move |&entry| all.get(entry).copied().unwrap_or(padding))
    };
    matrices.iter().flat_map(floats).collect()
}

fn kept(matrix: &Mat4, entries: &[usize]) -> Mat4 {
    let pick = |i| if entries.contains(&i) { matrix } else { &Mat4::IDENTITY }.to_cols_array()[i];
    Mat4::from_cols_array(&std::array::from_fn(pick))
}

#[test]
fn any_layout_pairs_with_any_other_and_has_the_bits_of_the_slice_calls() {
    const LEN: usize = 37;
    let mut random = Random(1);
    let (all, m) = ([(); LEN].map(|()| any_matrix(&mut random)), any_matrix(&mut random));
    let (vectors, quats) = (many::<3>(&mut random, LEN), many::<4>(&mut random, LEN));
    on_each_kernel(|k| {
        for (from, from_entries) in MATRIX_LAYOUTS {
            let (plain, floats) =
                (all.map(|m| kept(&m, from_entries)), stored(&all, from_entries, f32::NAN));
            let bytes = bytemuck::cast_slice(&floats);
            let view = Matrices::interleaved(bytes, from, 0, from.size(), LEN).unwrap();
            assert_eq!((view.get(LEN - 1), view.get(LEN)), (Some(plain[LEN - 1]), None));

            let (mut expected, flags) = ([plain; 7], &mut [false; LEN]);
            k.concat(&m, &plain, &mut expected[1]).unwrap();
            expected[2] = plain.map(|left| product(k, left, m));
            expected[3] = plain.map(|left| product(k, left, left));
            k.inverses(&plain, &mut expected[4], flags).unwrap();
            k.normal_matrices(&plain, &mut expected[5], flags).unwrap();
            k.compose(&vectors, &quats, &vectors, &mut expected[6]).unwrap();
            for (to, to_entries) in MATRIX_LAYOUTS {
                for (call, expected) in expected.iter().enumerate() {
                    let mut found = vec![f32::NAN; LEN * to_entries.len()];
                    let bytes = bytemuck::cast_slice_mut(&mut found);
                    let target = MatrixTarget::interleaved(bytes, to, 0, to.size(), LEN).unwrap();
                    match call {
                        0 => k.each(view).convert(target),
                        1 => k.each(view).concat(&m, target),
                        2 => k.each(view).concat_right(&m, target),
                        3 => k.each(view).concat_pairs(view, target),
                        4 => k.each(view).inverses(target, flags).map(drop),
                        5 => k.each(view).normal_matrices(target, flags).map(drop),
                        _ => k.compose_into(&vectors, &quats, &vectors, target),
                    }
                    .unwrap();
                    let expected = stored(expected, to_entries, 0.0);
                    assert_eq!(bits(&found), bits(&expected), "call {call}, {from:?} to {to:?}");
                }
            }
        }
    });
}

/// In the kernel's rounding.
fn product(k: Kernel, left: Mat4, right: Mat4) -> Mat4 {
    let mut product = [right];
    k.concat_in_place(&left, &mut product);
    product[0]
}

#[test]
fn a_hierarchy_runs_through_affine_layouts_and_mapped_views() {
    let mut random = Random(2);
    let locals = Vec::from_iter((0..300).map(|_| any_rigid(&mut random)));
    let parents = Vec::from_iter((0..300u32).map(|i| (random.bits() % (i + 1)).wrapping_sub(1)));
    on_each_kernel(|k| {
        let mut expected: Vec<Mat4> = Vec::new();
        for (&local, &parent) in locals.iter().zip(&parents) {
            expected.push(if parent == NO_PARENT {
                local
            } else {
                product(k, expected[parent as usize], local)
            });
        }
        for (layout, entries) in &MATRIX_LAYOUTS[..5] {
            let mut found = vec![f32::NAN; 300 * entries.len()];
            let bytes = bytemuck::cast_slice_mut(&mut found);
            let target = MatrixTarget::interleaved(bytes, *layout, 0, layout.size(), 300).unwrap();
            k.each(Matrices::mapped(&locals, &Mat4::clone)).hierarchy(&parents, target).unwrap();
            assert_eq!(found, stored(&expected, entries, 0.0), "{layout:?}");
        }
    });
}

#[test]
fn members_of_any_type_and_uninitialised_memory_go_straight_in() {
    struct Node {
        name: String,
        world: Mat4,
        position: [f32; 3],
    }
    let (k, shift) = (Kernel::detect(), Mat4::from_translation([1.0, 2.0, 3.0]));
    let node = |i: usize| Node { name: i.to_string(), world: Mat4::ZERO, position: [1.0; 3] };
    let mut nodes = Vec::from_iter((0..21).map(node));
    k.each(&[shift; 21])
        .convert(MatrixTarget::member(&mut nodes, |n| &mut n.world).unwrap())
        .unwrap();
    k.transform_points_in_place(&shift, Target::member(&mut nodes, |n| &mut n.position).unwrap());
    assert_eq!((&*nodes[20].name, nodes[20].position), ("20", [2.0, 3.0, 4.0]));

    let mut room = [MaybeUninit::<[f32; 12]>::uninit(); 21];
    let target = MatrixTarget::field_uninit(&mut room, MatrixLayout::AffineRows, 0).unwrap();
    k.each(Matrices::member(&nodes, |n| &n.world).unwrap()).convert(target).unwrap();
    // SAFETY: the call returned `Ok`.
    assert_eq!(unsafe { room[20].assume_init() }[..], shift.to_rows_array()[..12]);
}

#[test]
fn views_and_calls_refuse_with_the_numbers() {
    let (k, rows) = (Kernel::detect(), MatrixLayout::AffineRows);
    let message = |result: Result<Matrices<'_>, matlane::Error>| result.unwrap_err().to_string();
    assert_eq!(
        message(Matrices::interleaved(&[0; 100], rows, 4, 50, 2)),
        "buffer has 100 bytes, but its elements need 102"
    );
    assert_eq!(
        message(Matrices::interleaved(&[0; 100], rows, 0, 47, 2)),
        "stride of 47 bytes is smaller than the element of 48"
    );
    assert!(
        message(Matrices::interleaved(&[], rows, 0, usize::MAX, 3)).starts_with("size overflows")
    );
    assert!(
        message(Matrices::field(&[[0u8; 64]], rows, 20))
            .starts_with("field of 48 bytes at offset 20")
    );
    assert!(
        message(Matrices::member(&[Box::new(Mat4::ZERO)], |boxed| &**boxed)).contains("object 0")
    );
    let pairs = [(false, [Mat4::ZERO; 2]), (true, [Mat4::ZERO; 2])];
    assert!(
        message(Matrices::member(&pairs, |(which, both)| &both[usize::from(*which)]))
            .contains("object 1")
    );
    assert!(Source::<3>::member(&[0u8], |_| &[0.0; 3]).is_err());

    let (each, frustum) =
        (k.each(&[Mat4::IDENTITY; 3]), Frustum::from_matrix(&Mat4::IDENTITY, Convention::WGPU));
    let (mut out, mut flags, mut indices, xyz) =
        ([Mat4::ZERO; 3], [false; 3], [9; 3], [[0.0; 3]; 3]);
    for (result, buffer) in [
        (each.convert(&mut out[..2]), "target"),
        (each.concat(&Mat4::IDENTITY, &mut out[..2]), "target"),
        (each.concat_right(&Mat4::IDENTITY, &mut out[..2]), "target"),
        (each.concat_pairs(&[Mat4::IDENTITY; 2], &mut out), "rights"),
        (each.hierarchy(&[NO_PARENT; 2], &mut out), "parents"),
        (each.inverses(&mut out, &mut flags[..2]).map(drop), "singular"),
        (each.normal_matrices(&mut out[..2], &mut flags).map(drop), "target"),
        (each.cull_boxes(&frustum, &xyz[..2], &xyz, &mut flags).map(drop), "centers"),
        (each.cull_boxes(&frustum, &xyz, &xyz[..2], &mut flags).map(drop), "half_extents"),
        (each.cull_spheres(&frustum, &[[0.0; 4]; 3], &mut flags[..2]).map(drop), "visible"),
        (each.visible_spheres(&frustum, &[[0.0; 4]; 2], &mut indices).map(drop), "source"),
        (each.visible_boxes(&frustum, &xyz, &xyz, &mut indices[..2]).map(drop), "indices"),
    ] {
        let found = result.unwrap_err().to_string();
        assert!(found.starts_with(&format!("length of {buffer} is 2, but must be 3")), "{found}");
    }
    assert_eq!((out, flags, indices), ([Mat4::ZERO; 3], [false; 3], [9; 3]));
}

#[test]
fn shapes_in_model_space_are_culled_as_in_f64() {
    const LEN: usize = 2500;
    let mut random = Random(3);
    for (convention, away) in conventions().step_by(3).zip([0.0, 1e3, 1e6].into_iter().cycle()) {
        let shift = Mat4::from_translation([away, 0.0, -away]);
        let view = any_rigid(&mut random) * shift.inverse_rigid();
        let projection = Mat4::perspective(1.0, 1.5, 0.5, 30.0, convention).unwrap();
        let frustum = Frustum::from_view_projection(&view, &projection, convention);
        let place = |random: &mut Random| Mat4::from_translation(floats(random).map(|x| 8.0 * x));
        let models = Vec::from_iter((0..LEN).map(|_| {
            shift * place(&mut random) * (any_affine(&mut random) * Mat4::from_uniform_scale(0.2))
        }));
        let (spheres, halves) = (many::<4>(&mut random, LEN), many::<3>(&mut random, LEN));
        let centers = Source::<3>::field(&spheres, 0).unwrap();

        let (each, mut flags) = (Kernel::detect().each(&models), [[false; LEN]; 2]);
        let counts = [
            each.cull_boxes(&frustum, centers, &halves, &mut flags[0]).unwrap(),
            each.cull_spheres(&frustum, &spheres, &mut flags[1]).unwrap(),
        ];
        let (mapped, [mut a, mut b]) =
            (Kernel::detect().each(Matrices::mapped(&models, &Mat4::clone)), [[0; LEN]; 2]);
        let lists = [
            mapped.visible_boxes(&frustum, centers, &halves, &mut a).unwrap(),
            each.visible_spheres(&frustum, &spheres, &mut b).unwrap(),
        ];
        for shape in 0..2 {
            assert_eq!(
                lists[shape],
                Vec::from_iter((0..LEN as u32).filter(|&i| flags[shape][i as usize]))
            );
            assert!(counts[shape] == lists[shape].len() && (100..LEN / 2).contains(&counts[shape]));
            for (i, &[x, y, z, radius]) in spheres.iter().enumerate() {
                let inside = |plane: [f32; 4]| {
                    let plane = precise(models[i]).transpose() * glam::Vec4::from(plane).as_dvec4();
                    let normal: DVec3 = plane.truncate();
                    let reach = [
                        normal.abs().dot(widen(halves[i]).abs()),
                        normal.length() * f64::from(radius.abs()),
                    ];
                    plane.dot(widen([x, y, z]).extend(1.0)) + reach[shape]
                };
                let depth = frustum.planes().map(inside).into_iter().fold(f64::MAX, f64::min);
                let clearly = 1e-3 + 4e-6 * f64::from(away);
                assert!(if flags[shape][i] { depth > -clearly } else { depth < 0.0 }, "{depth}");
            }
        }
    }
}

#[test]
fn a_shape_that_touches_or_is_not_finite_is_visible() {
    let cube = Frustum::from_matrix(&Mat4::IDENTITY, Convention::OPENGL);
    let at = |x: f32| Mat4::from_translation([x, 0.0, 0.0]);
    let models = [
        at(2.0),
        at(2.001),
        at(f32::NAN),
        at(9.0),
        at(9.0),
        at(9.0) * Mat4::from_uniform_scale(0.0),
    ];
    let halves = [1.0, 1.0, 1.0, f32::INFINITY, f32::NAN, 1.0];
    on_each_kernel(|k| {
        let mut flags = [[false; 6]; 2];
        k.each(&models)
            .cull_boxes(&cube, &[[0.0; 3]; 6], &halves.map(|h| [h; 3]), &mut flags[0])
            .unwrap();
        k.each(&models)
            .cull_spheres(&cube, &halves.map(|r| [0.0, 0.0, 0.0, r]), &mut flags[1])
            .unwrap();
        assert_eq!(flags, [[true, false, true, true, true, false]; 2]);
    });
}

#[test]
fn planes_come_back_and_bad_ones_are_named() {
    let mut random = Random(4);
    for (convention, far) in conventions().zip([9.0, f32::INFINITY].into_iter().cycle()) {
        let m = Mat4::perspective(1.0, 1.5, 0.5, far, convention).unwrap() * any_rigid(&mut random);
        let frustum = Frustum::from_matrix(&m, convention);
        assert_eq!(Frustum::from_planes(frustum.planes()), Ok(frustum));
        let scaled = frustum.planes().map(|plane| plane.map(|part| part * 1e-20));
        assert_close(Frustum::from_planes(scaled).unwrap().planes(), frustum.planes(), 1e-6);
    }
    for (index, plane, message) in [
        (0, [0.0, 0.0, 0.0, 1.0], "the left plane has a zero normal"),
        (3, [1.0, 0.0, 0.0, f32::NAN], "the top plane is not finite"),
        (4, [1.0, 0.0, 0.0, f32::NEG_INFINITY], "the near plane is not finite"),
        (5, [f32::NAN, 0.0, 0.0, 1.0], "the far plane is not finite"),
    ] {
        let mut planes = [[1.0, 0.0, 0.0, 0.0]; 6];
        planes[index] = plane;
        assert_eq!(Frustum::from_planes(planes).unwrap_err().to_string(), message);
    }
}

#[test]
fn everything_is_inside_an_absent_plane() {
    let (nan, endless) = (f32::NAN, f32::INFINITY);
    let mut planes = Frustum::from_matrix(&Mat4::IDENTITY, Convention::OPENGL).planes();
    for absent in
        [[nan, nan, nan, endless], [0.0, 0.0, 0.0, f32::MAX], [0.0, endless, 0.0, endless]]
    {
        planes[5] = absent;
        let frustum = Frustum::from_planes(planes).unwrap();
        let spheres = [[0.0, 0.0, 1e30, 0.0], [0.0, 0.0, -2.0, 0.0]].repeat(10);
        on_each_kernel(|k| {
            assert_eq!(k.cull_spheres(&frustum, &spheres, &mut [false; 20]), Ok(10))
        });
    }
}

#[test]
fn a_member_is_just_its_floats() {
    let mut objects = [(7u8, glam::Vec3A::from_vec4(glam::Vec4::new(1.0, 2.0, 3.0, 9.0))); 20];
    let target = Target::member(&mut objects, |object| &mut object.1).unwrap();
    Kernel::detect().transform_points_in_place(&Mat4::from_uniform_scale(2.0), target);
    // SAFETY: all four floats were initialised.
    let floats = unsafe { std::mem::transmute::<glam::Vec3A, [f32; 4]>(objects[19].1) };
    assert_eq!(floats, [2.0, 4.0, 6.0, 9.0]);
}
