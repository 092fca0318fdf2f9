//! Which path a call takes, on every SIMD back end.

use std::cell::RefCell;

use glam::{Affine2, Affine3A, Mat3A, Vec3A, Vec4};
use matlane::*;

const LEN: usize = 960;
const MODEL: Mat4 = Mat4::from_uniform_scale(2.0);

thread_local! {
    static TAKEN: RefCell<Vec<&'static str>> = const { RefCell::new(Vec::new()) };
}

/// Checks that a call takes some paths and avoids others. A loop goes by the type of its input.
/// Returns how often the back end that does so most was entered.
#[track_caller]
fn check<R>(
    takes: &[&str],
    avoids: &[&str],
    mut call: impl FnMut(Kernel) -> Result<R, Error>,
) -> usize {
    let mut most = 0;
    for kernel in Kernel::available().skip(1) {
        __PATH_OBSERVER.set(Some(|path| TAKEN.with_borrow_mut(|taken| taken.push(path))));
        call(kernel).unwrap();
        __PATH_OBSERVER.set(None);
        let mut taken = TAKEN.take();
        most = most.max(taken.iter().filter(|&&path| path == "enter").count());
        taken.sort_unstable();
        taken.dedup();
        let took = |name: &&str| taken.iter().any(|path| path.contains(name));
        assert!(takes.iter().all(took) && !avoids.iter().any(took), "{kernel} took {taken:#?}");
    }
    most
}

#[test]
fn a_few_vertices_stay_in_the_caller() {
    let few = [[1.0; 3]; 4];
    check(&["Single"], &["enter"], |k| k.transform_points(&MODEL, &few[..3], &mut [[0.0; 3]; 3]));
    check(&["xyz in lanes"], &["enter"], |k| k.transform_points(&MODEL, &few, &mut { few }));
    check(&["xyz in lanes", "Single"], &["enter"], |k| {
        k.transform_points(&MODEL, &[[1.0; 3]; 7], &mut [[0.0; 3]; 7])
    });
    let padded = [Vec3A::ONE; 24];
    check(&["padded"], &["enter"], |k| k.transform_points(&MODEL, &padded, &mut { padded }));
    check(&["Single"], &["enter"], |k| {
        k.transform_points(&MODEL, Source::field(&[[1.0_f32; 8]; 4], 0)?, &mut { few })
    });
    check(&["xy in pairs"], &["enter"], |k| {
        k.transform_points_2d(&MODEL, &[[1.0; 2]; 5], &mut [[0.0; 2]; 5])
    });
    check(&["Single"], &["enter"], |k| k.to_clip(&MODEL, &few, &mut [[0.0; 4]; 4]));
    check(&["known layouts"], &["enter"], |k| k.concat(&MODEL, &[MODEL; 3], &mut [MODEL; 3]));
    check(&["a few small meshes"], &["enter"], |k| {
        k.instances(&[MODEL; 3]).transform_points(&few, &mut [[0.0; 3]; 12])
    });
}

#[test]
fn a_few_elements_of_any_kind_go_one_by_one() {
    #[track_caller]
    fn stays<R>(call: impl FnMut(Kernel) -> Result<R, Error>) {
        check(&["one by one"], &["enter", "in pieces"], call);
    }
    let (xyz, xyzw, amounts) = ([[1.0; 3]; 3], [[0.5; 4]; 3], [0.5; 3]);
    let (models, affine, flags) = ([MODEL; 3], [Affine3A::IDENTITY; 3], [false; 3]);
    let (boxes, cube) = (
        [Aabb { min: [0.0; 3], max: [1.0; 3] }; 3],
        Frustum::from_matrix(&MODEL, Convention::OPENGL),
    );
    let (viewport, codes) =
        (Viewport::new(0.0, 0.0, 8.0, 8.0, Convention::OPENGL).unwrap(), [Outcode::empty(); 3]);

    stays(|k| k.lerp_vectors(&xyz, &xyz, Source::repeat(&[0.5], 3), &mut { xyz }));
    stays(|k| k.nlerp_quats(&xyzw, &xyzw, &amounts, &mut { xyzw }));
    stays(|k| k.slerp_quats(&xyzw, &xyzw, &amounts, &mut { xyzw }));
    stays(|k| k.compose(&xyz, &xyzw, &xyz, &mut { models }));
    stays(|k| k.inverses(&models, &mut { models }, &mut { flags }));
    stays(|k| k.each(&affine).normal_matrices(&mut [Mat3A::ZERO; 3], &mut { flags }));

    stays(|k| k.transform_boxes(&MODEL, &boxes, &mut { boxes }));
    stays(|k| k.transform_boxes_each(&models, &boxes, &mut { boxes }));
    stays(|k| k.project_boxes(&MODEL, &boxes, &mut { boxes }));
    stays(|k| k.project_boxes_clipped(&MODEL, Convention::OPENGL, &boxes, &mut { boxes }));
    stays(|k| k.transform_spheres(&MODEL, &xyzw, &mut { xyzw }));
    stays(|k| k.transform_spheres_each(&models, &xyzw, &mut { xyzw }));
    stays(|k| k.each(&affine).transform_boxes(&xyz, &xyz, &mut { boxes }));
    stays(|k| k.each(&affine).bounds(&xyz, &xyz));

    stays(|k| k.cull_spheres(&cube, &xyzw, &mut { flags }));
    stays(|k| k.cull_boxes(&cube, &boxes, &mut { flags }));
    stays(|k| k.cull_centered_boxes(&cube, &xyz, &xyz, &mut { flags }));
    stays(|k| k.cull_boxes_in_views(&[cube; 2], &boxes, &mut [0; 3]));
    stays(|k| k.each(&affine).cull_boxes(&cube, &xyz, &xyz, &mut { flags }));
    stays(|k| k.each(&affine).visible_spheres(&cube, &xyzw, &mut [0; 3]).map(drop));
    stays(|k| k.each(&affine).cull_spheres_in_views(&[cube; 2], &xyzw, &mut [0; 3]));
    stays(|k| k.visible_in_view(&[1; 3], 0, &mut [0; 3]).map(drop));
    stays(|k| k.plane_distances([1.0; 4], &xyz, &mut { amounts }));
    stays(|k| k.distances_squared([1.0; 3], &xyz, &mut { amounts }));

    stays(|k| k.transform_normals(&MODEL, &xyz, &mut { xyz }));
    stays(|k| k.transform_tangents(&MODEL, &xyzw, &mut { xyzw }));
    stays(|k| k.normalize_vectors(&xyz, &mut { xyz }));
    stays(|k| k.normalize_quats(&xyzw, &mut { xyzw }));
    stays(|k| k.perspective_divide(&xyzw, &mut { xyz }));
    stays(|k| k.outcodes(Convention::OPENGL, &xyzw, &mut { codes }));
    stays(|k| k.to_screen(&MODEL, &viewport, &xyz, &mut { xyzw }, &mut { codes }));
    stays(|k| k.unproject(&MODEL, &viewport, &xyz, &mut { xyz }));
    stays(|k| k.transform_points_f64(&DMat4::IDENTITY, &[[1.0; 3]; 3], &mut [[0.0; 3]; 3]));
    let packed = VertexLayout::new(16, 0)
        .and_then(|it| it.with_encoded_normal(12, Encoding::Snorm8))
        .unwrap();
    stays(|k| k.transform_vertices(&MODEL, &packed, &xyzw, &mut { xyzw }));
    stays(|k| k.transform_vertices(&MODEL, &VertexLayout::new(16, 0)?, &xyzw, &mut { xyzw }));
    stays(|k| {
        k.skin_points(&models, &Influences::new(&[[1_u8; 4]; 3], &xyzw)?, &xyz, &mut { xyz })
    });

    let halves = Source::encoded(&[1; 18], Encoding::Float16, 0, 6, 3).unwrap();
    let (planar, picked) = (
        Source::planar([&amounts[..]; 3]).unwrap(),
        Source::from(&xyz).indexed(&[2_u16; 3]).unwrap(),
    );
    for source in [halves, planar, picked, Source::relative(&[[1.0; 3]; 3], [0.0; 3])] {
        stays(|k| k.transform_points(&MODEL, source, &mut { xyz }));
    }
    stays(|k| {
        k.to_clip(&MODEL, &xyz, WriteOnly::encoded(&mut [0_u8; 12], Encoding::Snorm8, 0, 4, 3)?)
    });

    let (known, listed) =
        (&["known layouts"], Matrices::from(&affine).indexed(&[2_u32; 3]).unwrap());
    check(known, &["enter"], |k| k.each(&affine).concat_pairs(&affine, &mut { affine }));
    check(known, &["enter"], |k| k.each(&affine).hierarchy(&[NO_PARENT, 0, 0], &mut { affine }));
    check(known, &["enter"], |k| k.each(listed).concat(&MODEL, &mut { models }));
    check(known, &["enter"], |k| k.each(listed).convert(&mut { models }));
    let far = Matrices::relative(&[DMat4::IDENTITY; 3], [0.0; 3]);
    stays(|k| k.each(far).concat(&MODEL, &mut { models }));
}

#[test]
fn a_fused_kernel_leaves_what_never_fuses_to_the_caller_too() {
    let fused = |kernel: Kernel| kernel.fused().unwrap_or(kernel);
    let (mut vectors, mut boxes) = ([[1.0; 3]; 3], [Aabb::EMPTY; 3]);
    check(&["one by one"], &["enter"], |k| {
        fused(k).normalize_vectors(&[[1.0; 3]; 3], &mut vectors)
    });
    check(&["one by one"], &["enter"], |k| {
        fused(k).transform_boxes(&MODEL, &[Aabb::EMPTY; 3], &mut boxes)
    });
}

#[test]
fn a_batch_that_is_not_whole_blocks_needs_no_stage_unless_it_is_in_place() {
    let (mut inverses, mut flags) = ([MODEL; 21], [false; 21]);
    check(&["an overlapping tail"], &["a stage"], |k| {
        k.inverses(&[MODEL; 21], &mut inverses, &mut flags)
    });
    check(&["a stage"], &["an overlapping tail"], |k| {
        k.inverses_in_place(&mut inverses, &mut flags)
    });
    check(&["known layouts"], &["a stage"], |k| {
        k.each(&[Affine3A::IDENTITY; 21]).inverses(&mut [Affine3A::ZERO; 21], &mut flags)
    });
    // Two or three that do not stay in the caller are sooner inverted in a stage than by the reference.
    for list in [&[0_u32; 2][..], &[0; 3]] {
        check(&["a stage"], &["one by one"], |k| {
            let (picked, len) = (Matrices::from(&[MODEL]).indexed(list)?, list.len());
            k.each(picked).inverses(&mut inverses[..len], &mut flags[..len])
        });
    }
    for len in 1..21 {
        check(&[], &["a stage"], |k| {
            k.inverses(&[MODEL; 21][..len], &mut inverses[..len], &mut flags[..len])
        });
    }
}

#[test]
fn the_common_views_have_loops_of_their_own() {
    let (points, mut out, mut others) =
        (vec![[1.0; 3]; LEN], vec![[0.0; 3]; LEN], vec![[0.0; 8]; LEN]);
    let (vertices, indices, plane) = (vec![[1.0; 8]; LEN], vec![7_u16; LEN], vec![1.0; LEN]);
    let (strided, general) =
        (Source::field(&vertices, 0).unwrap(), &["Vertices", "Unfenced", "in pieces"]);
    check(&["packed::"], general, |k| k.transform_points(&MODEL, &points, &mut out));
    check(&["packed::"], general, |k| k.transform_normals(&MODEL, &points, &mut out));
    check(&["Strided"], general, |k| {
        k.transform_points(&MODEL, strided, Target::field::<[f32; 8]>(&mut others, 0)?)
    });
    let planar = Source::planar([&plane[..]; 3]).unwrap();
    check(&["Planar"], general, |k| k.transform_points(&MODEL, planar, &mut out));
    check(&["Planar"], general, |k| k.transform_points(&MODEL, planar, &mut [Vec3A::ZERO; LEN]));
    for source in [planar, Source::from(&points)] {
        check(&["packed::"], general, |k| {
            k.transform_points(&MODEL, source, Target::field::<[f32; 8]>(&mut others, 0)?)
        });
    }
    let mut planes = [[0.0; 24]; 3];
    for source in [Source::from(&points[..24]), Source::field(&vertices[..24], 0).unwrap()] {
        check(&["enter"], general, |k| {
            let planes = Target::planar(planes.each_mut().map(|plane| &mut plane[..]))?;
            k.transform_points(&MODEL, source, planes)
        });
    }
    check(&["InOrder"], general, |k| Ok(k.bounds(&points)));
    check(&["InOrder"], general, |k| k.lerp_vectors(&points, &points, &plane, &mut out));
    check(&["InOrder"], general, |k| {
        k.lerp_vectors_in_place(&mut out[..24], &points[..24], Source::repeat(&[0.5], 24))
    });
    check(&["InOrder"], general, |k| {
        k.transform_points_2d(&MODEL, &[[1.0; 2]; LEN], &mut [[0.0; 2]; LEN])
    });
    check(&["Indexed"], general, |k| {
        k.transform_points(&MODEL, Source::from(&points).indexed(&indices)?, &mut out)
    });
    for (encoding, accessor) in [(Encoding::Snorm16, "Codes"), (Encoding::Float16, "Halves")] {
        let codes = Source::encoded(&[1; 8 * LEN], encoding, 0, 8, LEN).unwrap();
        check(&[accessor], general, |k| k.transform_points(&MODEL, codes, &mut out));
    }
    let cube = Frustum::from_matrix(&MODEL, Convention::OPENGL);
    check(&["Planar"], general, |k| {
        k.cull_spheres(&cube, Source::planar([&plane[..]; 4])?, &mut [false; LEN])
    });
}

#[test]
fn an_output_that_bypasses_the_cache_has_a_loop_of_its_own() {
    let (points, mut out) = (vec![[1.0; 3]; 1 << 20], vec![Vec4::ZERO; 1 << 20]);
    check(&["packed::"], &["Vertices", "Unfenced"], |k| k.to_clip(&MODEL, &points, &mut out));
}

#[test]
fn zeros_are_settled_in_the_lanes() {
    let normals = Vec::from_iter((0..LEN).map(|i| [(i % 3) as f32; 3]));
    let (mut out, hidden) = (normals.clone(), Mat4::from_uniform_scale(0.0));
    check(&[], &["in f64"], |k| k.transform_normals(&MODEL, &normals, &mut out));
    check(&[], &["in f64"], |k| k.transform_normals(&hidden, &normals, &mut out));
    check(&[], &["in f64"], |k| k.normalize_vectors(&normals, &mut out));
    let models = [MODEL, hidden].repeat(32);
    check(&[], &["in f64"], |k| k.inverses(&models, &mut models.clone(), &mut [false; 64]));
    check(&[], &["in f64"], |k| k.normal_matrices(&models, &mut models.clone(), &mut [false; 64]));
    check(&["in f64"], &[], |k| k.normalize_vectors(&[[1e-30; 3]; LEN], &mut out));
}

#[test]
fn small_meshes_are_not_dispatched_one_by_one() {
    let (models, counts, points) = (vec![MODEL; LEN / 4], vec![4; LEN / 4], vec![[1.0; 3]; LEN]);
    let (mut out, mut planes) = (points.clone(), [(); 3].map(|()| vec![0.0; LEN]));
    let layout =
        VertexLayout::new(16, 0).and_then(|it| it.with_encoded_normal(12, Encoding::Snorm8));
    let (layout, vertices) = (layout.unwrap(), vec![[1.0_f32; 4]; LEN]);
    let entries = [
        check(&[], &[], |k| k.instances(&models).transform_normals(&points[..4], &mut out)),
        check(&[], &[], |k| k.runs(&models, &counts).transform_normals(&points, &mut out)),
        check(&[], &[], |k| {
            let target = Target::planar(planes.each_mut().map(|plane| &mut plane[..]))?;
            k.instances(&models).transform_points(&points[..4], target)
        }),
        check(&[], &[], |k| {
            k.runs(&models, &counts).transform_vertices(&layout, &vertices, &mut vertices.clone())
        }),
    ];
    // Their normal matrices are made at least four at a time.
    assert!(entries.iter().all(|&entries| entries < models.len() * 2 / 3), "{entries:?}");

    let (sprites, mut corners) = (vec![Affine2::IDENTITY; LEN / 4], vec![[0.0; 2]; LEN]);
    check(&["instances of four"], &["a mesh alone"], |k| {
        k.instances(&sprites).transform_points_2d(&[[1.0; 2]; 4], &mut corners)
    });
    check(&["instances of eight"], &[], |k| {
        k.instances(&models[..LEN / 8]).transform_points(&points[..8], &mut out)
    });
}

#[test]
fn small_meshes_of_whole_vertices_fill_the_lanes() {
    let (models, counts, vertices) =
        (vec![MODEL; LEN / 4], vec![4; LEN / 4], vec![[1.0_f32; 8]; LEN]);
    let (plain, mut out) = (VertexLayout::new(32, 0).unwrap(), vertices.clone());
    let lit = plain.with_normal(12).unwrap();
    check(&["instances of four"], &["Interleaved"], |k| {
        k.instances(&models).transform_vertices(&plain, &vertices[..4], &mut out)
    });
    check(&["meshes abreast"], &["Interleaved", "OneVertex"], |k| {
        k.instances(&models).transform_vertices(&lit, &vertices[..4], &mut out)
    });
    check(&["meshes abreast"], &["Interleaved", "OneVertex"], |k| {
        k.runs(&models, &counts).transform_vertices(&lit, &vertices, &mut out)
    });
    check(&["meshes abreast"], &["Interleaved", "OneVertex"], |k| {
        k.instances(&models[..6]).transform_vertices(&lit, &vertices[..4], &mut out[..24])
    });
}

#[test]
fn a_mesh_of_more_than_a_block_needs_no_room_after_it() {
    let (normals, mut out) = ([[1.0; 3]; 21], [[0.0; 3]; 42]);
    check(&["enter"], &["a mesh alone"], |k| {
        k.instances(&[MODEL; 2]).transform_normals(&normals, &mut out)
    });
}

#[test]
fn the_matrices_of_engines_are_read_where_they_lie() {
    let (models, mut mvps, list) =
        (vec![Affine3A::IDENTITY; LEN], vec![MODEL; LEN], vec![7_u32; LEN]);
    let (visible, copied) =
        (Matrices::from(&models).indexed(&list).unwrap(), &["in pieces", "by the stack"]);
    check(&["known layouts"], copied, |k| k.each(&models).concat(&MODEL, &mut mvps));
    check(&["known layouts", "Picked"], copied, |k| k.each(visible).concat(&MODEL, &mut mvps));
    check(&[], copied, |k| k.each(&models).inverses(&mut mvps, &mut [false; LEN]));
    check(&["known layouts"], copied, |k| {
        k.each(&models).inverses(&mut models.clone(), &mut [false; LEN])
    });
    check(&["known layouts"], copied, |k| {
        k.each(&models).normal_matrices(&mut [Mat3A::ZERO; LEN], &mut [false; LEN])
    });
    let one = Source::repeat(&[1.0; 3], LEN);
    check(&["ColumnQuads"], copied, |k| k.each(&models).bounds(one, one));
    let boxes = vec![Vec3A::ONE; LEN];
    check(&["XyzQuads"], &["Lazy"], |k| k.each(&models).bounds(&boxes, &boxes));
    check(&["XyzQuads"], &["Lazy"], |k| {
        k.each(&models).transform_boxes(&boxes, &boxes, &mut [Aabb::EMPTY; LEN])
    });
}

#[test]
fn pairs_go_backwards_where_their_stores_would_hold_up_their_loads() {
    /// The matrices in a page.
    const PAGE: usize = 64;
    let product = |kernel: Kernel, len: usize, after: usize| {
        let mut all =
            Vec::from_iter((0..4 * PAGE).map(|i| {
                Mat4::from_rotation_y(i as f32).then(Mat4::from_translation([i as f32; 3]))
            }));
        let (factors, rest) = all.split_at_mut(2 * PAGE);
        let target = &mut rest[after..][..len];
        kernel.concat_pairs(&factors[..len], &factors[PAGE..][..len], target).unwrap();
        all
    };
    for kernel in Kernel::available() {
        for (len, after) in [(0, 1), (1, 1), (33, 1), (PAGE, 8), (PAGE, 9), (PAGE, 0)] {
            __PATH_OBSERVER.set(Some(|path| TAKEN.with_borrow_mut(|taken| taken.push(path))));
            let all = product(kernel, len, after);
            __PATH_OBSERVER.set(None);
            let is_expected = kernel.name() == "avx512" && len > 1 && (1..=8).contains(&after);
            assert_eq!(TAKEN.take().contains(&"backwards"), is_expected, "{kernel} {len} {after}");
            assert_eq!(all, product(Kernel::scalar(), len, after), "{kernel} {len} {after}");
        }
    }
}

#[test]
fn a_crowd_has_a_character_in_each_lane() {
    let (skeleton, mut worlds) = (Skeleton::new(&[NO_PARENT, 0, 1]).unwrap(), vec![MODEL; LEN]);
    let (vectors, rotations) = (vec![[1.0; 3]; LEN], vec![[0.0, 0.0, 0.0, 1.0]; LEN]);
    let mut pose = |k: Kernel, len: usize| {
        k.crowd(&skeleton, &vectors[..len], &rotations[..len], &vectors[..len])?
            .worlds(&mut worlds[..len])
    };
    check(&[], &["a character alone", "by the stack"], |k| pose(k, LEN));
    check(&["a character alone"], &["by the stack"], |k| pose(k, 3));

    let bound = |k: Kernel, characters: usize| {
        let (vectors, rotations) = (&vectors[..3 * characters], &rotations[..3 * characters]);
        let boxes = &mut vec![Aabb::EMPTY; characters];
        k.crowd(&skeleton, vectors, rotations, vectors)?.bounds(&[Aabb::UNBOUNDED; 3], boxes)
    };
    for characters in [4, 8, 16] {
        check(&[], &["a character alone"], |k| bound(k, characters));
    }
    for characters in [1, 3, 5, 17] {
        check(&["a character alone"], &[], |k| bound(k, characters));
    }
}

#[test]
fn a_sorted_skin_is_written_in_sequence_under_any_palette() {
    let (points, mut out) = (vec![[1.0; 3]; LEN], vec![[0.0; 3]; LEN]);
    let influences = (0..LEN as u32).map(|vertex| [(vertex / 96, 0.5), (299, 0.5)]);
    let (skin, palette) = (Skin::new(&points, influences).unwrap(), vec![Affine3A::IDENTITY; 300]);
    check(&["in sequence"], &["any joints"], |k| k.pose(&skin, &palette)?.points(&mut out));
}

#[test]
fn vertices_that_share_no_joints_read_a_large_palette_where_it_lies() {
    let (points, mut out) = (vec![[1.0; 3]; LEN], vec![[0.0; 3]; LEN]);
    let influences = (0..LEN as u32).map(|vertex| [(vertex % 149, 0.5), (149 + vertex % 151, 0.5)]);
    let (skin, palette) = (Skin::new(&points, influences).unwrap(), vec![Affine3A::IDENTITY; 300]);
    let slower = &["any joints", "matrix by matrix"];
    check(&[], slower, |k| k.pose(&skin, &palette)?.points(&mut out));
    check(&["any joints"], &["matrix by matrix"], |k| Ok(k.pose(&skin, &palette)?.bounds()));
    let made = Matrices::mapped(&palette, &|matrix: &Affine3A| *matrix);
    check(&["matrix by matrix"], &[], |k| k.pose(&skin, made)?.points(&mut out));
}

#[test]
fn a_pose_settles_zero_normals_and_hidden_joints_in_its_first_pass() {
    let normals = Vec::from_iter((0..LEN).map(|i| [(i % 3) as f32; 3]));
    let tangents = vec![[1.0, 0.0, 0.0, 1.0]; LEN];
    let skin = Skin::new(&normals, (0..LEN as u32).map(|vertex| [(vertex / 320, 1.0)])).unwrap();
    let skin = skin.with_normals(&normals).and_then(|it| it.with_tangents(&tangents)).unwrap();
    let palette = [2.0, 0.0, -2.0].map(Mat4::from_uniform_scale);
    let mut out = (normals.clone(), normals, tangents);
    check(&["in sequence"], &["any joints", "in f64"], |k| {
        k.pose(&skin, &palette)?.points_normals_and_tangents(&mut out.0, &mut out.1, &mut out.2)
    });
}
