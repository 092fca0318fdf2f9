//! Skeletons, crowds and blends.

use std::mem::MaybeUninit;

use glam::{Affine3A, DQuat, Quat, Vec3};
use matlane::{Aabb, Error, Kernel, Mat4, NO_PARENT, Skeleton, Skin, Source};
use matlane_crosscheck::Random;

use crate::common::*;

#[derive(Clone, Copy)]
struct Local {
    scale: Vec3,
    is_selected: bool,
    rotation: Quat,
    translation: Vec3,
}

fn any_quat(random: &mut Random) -> Quat {
    Quat::from_array(floats(random)).normalize()
}

fn any_locals(random: &mut Random, len: usize) -> Vec<Local> {
    let local = |_| Local {
        scale: Vec3::from(floats(random)) * 0.02 + 1.0,
        is_selected: false,
        rotation: any_quat(random),
        translation: floats(random).into(),
    };
    (0..len).map(local).collect()
}

/// A forest in which children often come before their parents.
fn any_parents(random: &mut Random, joints: usize) -> Vec<u32> {
    let mut numbers = Vec::from_iter(0..joints as u32);
    numbers.sort_by_cached_key(|_| random.bits());
    let mut parents = vec![NO_PARENT; joints];
    for (position, &joint) in numbers.iter().enumerate() {
        let parent = position.checked_sub(1 + random.bits() as usize % 5);
        parents[joint as usize] = parent.map_or(NO_PARENT, |parent| numbers[parent]);
    }
    parents
}

fn crowd<'a>(k: Kernel, skeleton: &'a Skeleton, locals: &'a [Local]) -> matlane::Crowd<'a> {
    let scales = Source::member(locals, |local| &local.scale).unwrap();
    let rotations = Source::member(locals, |local| &local.rotation).unwrap();
    k.crowd(
        skeleton,
        scales,
        rotations,
        Source::member(locals, |local| &local.translation).unwrap(),
    )
    .unwrap()
}

fn world(locals: &[Local], parents: &[u32], placement: Option<Affine3A>, joint: usize) -> Affine3A {
    let Local { scale, rotation, translation, .. } = locals[joint];
    let local = Affine3A::from_scale_rotation_translation(scale, rotation, translation);
    match parents[joint] {
        NO_PARENT => placement.map_or(local, |placement| placement * local),
        parent => world(locals, parents, placement, parent as usize) * local,
    }
}

fn affine_bits(matrices: impl IntoIterator<Item = Affine3A>) -> Vec<u32> {
    bits(&Vec::from_iter(matrices.into_iter().map(|matrix| matrix.to_cols_array())))
}

#[test]
fn a_crowd_has_the_bits_of_glam() {
    let random = &mut Random(1);
    let affines = |random: &mut Random, len| {
        Vec::from_iter((0..len).map(|_| Affine3A::from_mat4(as_glam(any_affine(random)))))
    };
    for (characters, joints) in [(0, 5), (1, 1), (1, 60), (3, 17), (9, 24), (17, 5), (45, 33)] {
        let (parents, locals) =
            (any_parents(random, joints), any_locals(random, characters * joints));
        let (binds, placements) = (affines(random, joints), affines(random, characters));
        let skeleton = Skeleton::new(&parents).unwrap().with_inverse_binds(&binds).unwrap();
        assert!(locals.iter().all(|local| !local.is_selected));
        for (k, is_placed) in Kernel::available().flat_map(|k| [(k, false), (k, true)]) {
            let expected = Vec::from_iter((0..locals.len()).map(|i| {
                let placement = is_placed.then(|| placements[i / joints]);
                world(&locals[i - i % joints..], &parents, placement, i % joints)
            }));
            let mut all = crowd(k, &skeleton, &locals);
            if is_placed {
                all = all.placed(&placements).unwrap();
            }
            let mut worlds = vec![Affine3A::NAN; locals.len()];
            let mut mapped = vec![MaybeUninit::<Mat4>::uninit(); locals.len()];
            all.worlds_and_palettes(&mut worlds, &mut mapped[..]).unwrap();
            // SAFETY: the call returned `Ok`.
            let palettes =
                Vec::from_iter(mapped.iter().map(|matrix| unsafe { matrix.assume_init() }));
            assert!(palettes.iter().all(Mat4::is_affine));
            assert_eq!(affine_bits(worlds), affine_bits(expected.clone()), "on {k}");
            assert_eq!(
                affine_bits(
                    palettes.into_iter().map(|matrix| Affine3A::from_mat4(as_glam(matrix)))
                ),
                affine_bits(
                    expected.iter().zip(binds.iter().cycle()).map(|(&world, &bind)| world * bind)
                ),
            );
        }
    }
}

#[test]
fn a_skeleton_of_any_size_or_depth_fits_a_small_stack() {
    let joints = 20_001_u32;
    let chain = Vec::from_iter((0..joints).map(|joint| joint.wrapping_sub(1)));
    // Each vertebra has a rib, which comes after all the spine. A binary tree needs the most slots.
    let ribbed = Vec::from_iter(
        (0..joints).map(|i| if i > joints / 2 { i - joints / 2 - 1 } else { i.wrapping_sub(1) }),
    );
    let binary = Vec::from_iter((0..joints).map(|i| i.checked_sub(1).map_or(NO_PARENT, |i| i / 2)));
    for parents in [chain, ribbed, binary] {
        let (skeleton, len) = (Skeleton::new(&parents).unwrap(), 17 * parents.len());
        let mut depths = vec![1.0; parents.len()];
        (1..parents.len()).for_each(|joint| depths[joint] += depths[parents[joint] as usize]);
        let (mut worlds, mut boxes) = (vec![Affine3A::NAN; len], [Aabb::EMPTY; 17]);
        let points = vec![Aabb { min: [0.0; 3], max: [0.0; 3] }; parents.len()];
        let work = || {
            for k in Kernel::available() {
                let (scales, rotations) =
                    (Source::repeat(&Vec3::ONE, len), Source::repeat(&Quat::IDENTITY, len));
                let all =
                    k.crowd(&skeleton, scales, rotations, Source::repeat(&Vec3::X, len)).unwrap();
                all.worlds(&mut worlds).unwrap();
                all.bounds(&points, &mut boxes).unwrap();
                assert!(
                    worlds
                        .iter()
                        .zip(depths.iter().cycle())
                        .all(|(world, &x)| world.translation.x == x)
                );
                assert_close(boxes[16].max[0], depths.iter().copied().fold(0.0, f32::max), 1e-5);
            }
        };
        // The thread and this test, which is not optimised, take some of that.
        let small = std::thread::Builder::new().stack_size(64 << 10);
        std::thread::scope(|scope| small.spawn_scoped(scope, work).unwrap().join().unwrap());
    }
}

#[test]
fn threads_share_a_crowd_by_whole_characters() {
    let random = &mut Random(2);
    let (skeleton, locals) =
        (Skeleton::new(&any_parents(random, 23)).unwrap(), any_locals(random, 23 * 1001));
    let placements = Vec::from_iter((0..1001).map(|_| any_affine(random)));
    let results = |k| {
        let all = crowd(k, &skeleton, &locals).placed(&placements).unwrap();
        let (mut worlds, mut boxes) = (vec![Mat4::ZERO; locals.len()], vec![Aabb::EMPTY; 1001]);
        all.palettes(&mut worlds).unwrap();
        all.bounds(&[Aabb { min: [-1.0; 3], max: [1.0; 3] }; 23], &mut boxes).unwrap();
        (worlds, boxes)
    };
    let pool = rayon::ThreadPoolBuilder::new().num_threads(3).build().unwrap();
    assert!(pool.install(|| results(Kernel::detect().parallel())) == results(Kernel::detect()));
}

#[test]
fn the_bounds_of_a_character_hold_its_posed_vertices() {
    let (random, joints) = (&mut Random(3), 12);
    let binds = Vec::from_iter((0..joints).map(|_| any_rigid(random)));
    let skeleton =
        Skeleton::new(&any_parents(random, joints)).unwrap().with_inverse_binds(&binds).unwrap();
    // The last joint moves nothing, and a third of the vertices are rigid.
    let influences = Vec::from_iter((0..300).map(|i| {
        Vec::from_iter(
            (0..[1, 2, 4][i % 3]).map(|_| (random.bits() % 11, 0.1 + random.ordinary().abs())),
        )
    }));
    let [points, a, b] = [(); 3].map(|()| many::<3>(random, 300));
    let skin = Skin::new(&points, influences).unwrap().with_normalized_weights();
    let skin = skin.with_morph_target(&a).unwrap().with_morph_target(&b).unwrap();
    let mut joint_boxes = [Aabb::UNBOUNDED; 12];
    skin.joint_boxes(&mut joint_boxes).unwrap();
    assert!(joint_boxes[11].is_empty() && joint_boxes.iter().all(|aabb| aabb.max[0] < 12.0));

    let locals = any_locals(random, 21 * joints);
    on_each_kernel(|k| {
        let (mut palettes, mut boxes) = (vec![Mat4::ZERO; locals.len()], [Aabb::EMPTY; 21]);
        crowd(k, &skeleton, &locals).palettes(&mut palettes).unwrap();
        crowd(k, &skeleton, &locals).bounds(&joint_boxes, &mut boxes).unwrap();
        for (palette, aabb) in palettes.chunks(joints).zip(boxes) {
            let mut moved = joint_boxes;
            k.transform_boxes_each_in_place(palette, &mut moved).unwrap();
            assert_eq!(aabb, moved.into_iter().fold(Aabb::EMPTY, Aabb::union));
            for morphs in [[0.0, 0.0], [1.0, 0.0], [0.3, 1.0], [1.0, 1.0]] {
                assert_eq!(
                    aabb.union(k.pose(&skin, palette).unwrap().morphed(&morphs).unwrap().bounds()),
                    aabb
                );
            }
        }
    });
}

#[test]
fn lerp_has_the_bits_of_glam_in_place_too() {
    let random = &mut Random(4);
    let [from, to] = [(); 2].map(|()| Vec::from_iter(many(random, 37).into_iter().map(Vec3::from)));
    let amounts = floats::<37>(random);
    let expected = Vec::from_iter((0..37).map(|i| from[i].lerp(to[i], amounts[i])));
    on_each_kernel(|k| {
        let (mut apart, mut in_place) = (vec![Vec3::NAN; 37], from.clone());
        k.lerp_vectors(&from, &to, &amounts[..], &mut apart).unwrap();
        k.lerp_vectors_in_place(&mut in_place, &to, &amounts[..]).unwrap();
        assert!(apart == expected && in_place == expected);
    });
}

#[test]
fn quaternions_go_the_short_way_to_within_the_stated_error() {
    let (random, len) = (&mut Random(5), 100_000);
    let from = Vec::from_iter((0..len).map(|_| any_quat(random)));
    // Equal, opposite, close, half a turn apart, and at random.
    let to = Vec::from_iter(from.iter().enumerate().map(|(i, &q)| match i % 6 {
        0 => q,
        1 => -q,
        2 => (q + any_quat(random) * 1e-3).normalize(),
        3 => (q * Quat::from_rotation_x(3.13)).normalize(),
        _ => any_quat(random),
    }));
    let amounts = Vec::from_iter(
        (0..len).map(|i| [0.0, 1.0].get(i % 7).copied().unwrap_or(random.ordinary().abs() / 4.0)),
    );
    let exact = Vec::from_iter((0..len).map(|i| {
        let (a, b, t) = (from[i].as_dquat(), to[i].as_dquat(), f64::from(amounts[i]));
        let b = if a.dot(b) < 0.0 { -b } else { b };
        let angle = (2.0 * (a - b).length().atan2((a + b).length())).max(1e-9);
        let turned: DQuat = (a * ((1.0 - t) * angle).sin() + b * (t * angle).sin()) / angle.sin();
        [(a * (1.0 - t) + b * t).normalize(), turned]
    }));
    on_each_kernel(|k| {
        let [mut nlerps, mut slerps] = [from.clone(), from.clone()];
        k.nlerp_quats_in_place(&mut nlerps, &to, &amounts).unwrap();
        k.slerp_quats(&from, &to, &amounts, &mut slerps).unwrap();
        for (i, [nlerp, slerp]) in exact.iter().enumerate() {
            assert!(nlerps[i].as_dquat().abs_diff_eq(*nlerp, 3e-7), "{} for {nlerp}", nlerps[i]);
            assert!(slerps[i].as_dquat().abs_diff_eq(*slerp, 2e-6), "{} for {slerp}", slerps[i]);
        }
    });
}

#[test]
fn a_repeated_source_is_its_copies_in_any_call() {
    let (k, m) = (Kernel::detect(), any_affine(&mut Random(6)));
    let (repeated, mut out) =
        (Source::repeat(&glam::Vec3A::new(1.0, 2.0, 3.0), 1500), vec![[0.0; 3]; 1500]);
    k.transform_points(&m, repeated, &mut out).unwrap();
    assert_eq!(out, [m.transform_point([1.0, 2.0, 3.0]); 1500]);
    assert_eq!(k.bounds(repeated.indexed(&[7u16, 1499]).unwrap()).max, [1.0, 2.0, 3.0]);
    assert!(repeated.indexed(&[1500u16]).is_err());
    for len in [0, 1, 24, 256, 257, 1500] {
        let (to, mut blended) = (Source::repeat(&[4.0, 8.0, 12.0], len), vec![[0.0; 3]; len]);
        k.lerp_vectors_in_place(&mut blended, to, Source::repeat(&[0.25], len)).unwrap();
        assert_eq!(blended, vec![[1.0, 2.0, 3.0]; len]);
    }
}

#[test]
fn what_does_not_fit_is_named_and_nothing_is_written() {
    let (k, arm) = (Kernel::detect(), Skeleton::new(&[NO_PARENT, 0]).unwrap());
    let (vectors, quats, mut out) = ([[1.0f32; 3]; 4], [[0.5f32; 4]; 4], [[0.0f32; 3]; 4]);
    let (two, [mut worlds, mut palettes]) =
        (k.crowd(&arm, &vectors, &quats, &vectors).unwrap(), [[Mat4::ZERO; 4]; 2]);
    let (none, skin) = (Skeleton::new(&[]).unwrap(), Skin::new(&vectors, [[(2, 1.0)]; 4]).unwrap());
    let cases: [(Result<(), Error>, &str); 13] = [
        (Skeleton::new(&[1, 2, 1]).map(drop), "node 1 is its own ancestor, in a cycle of length 2"),
        (Skeleton::new(&[NO_PARENT, 7]).map(drop), "node 1 has parent 7, out of range for 2 nodes"),
        (
            arm.clone().with_inverse_binds(&[Mat4::ZERO]).map(drop),
            "length of inverse binds is 1, but must be 2",
        ),
        (
            k.crowd(&arm, &vectors[..3], &quats[..3], &vectors[..3]).map(drop),
            "3 local transforms do not divide into characters of 2 joints",
        ),
        (
            k.crowd(&none, &vectors, &quats, &vectors).map(drop),
            "4 local transforms do not divide into characters of 0",
        ),
        (
            k.crowd(&arm, &vectors, &quats[..2], &vectors).map(drop),
            "length of rotations is 2, but must be 4",
        ),
        (two.placed(&[Mat4::ZERO; 4]).map(drop), "length of placements is 4, but must be 2"),
        (
            two.worlds_and_palettes(&mut worlds, &mut palettes[..2]),
            "length of the target of the palettes is 2, but must be 4",
        ),
        (
            two.bounds(&[Aabb::EMPTY], &mut [Aabb::EMPTY; 2]),
            "length of joint boxes is 1, but must be 2",
        ),
        (two.bounds(&[Aabb::EMPTY; 2], &mut []), "length of target is 0, but must be 2"),
        (skin.joint_boxes(&mut [Aabb::EMPTY; 2]), "vertex 0 uses joint 2, past the palette of 2"),
        (
            k.lerp_vectors(&vectors, &vectors[..1], &[0.5; 4], &mut out),
            "length of to is 1, but must be 4",
        ),
        (
            k.lerp_vectors_in_place(&mut out, &vectors, &[0.5]),
            "length of amounts is 1, but must be 4",
        ),
    ];
    for (result, message) in cases {
        let found = result.unwrap_err().to_string();
        assert!(found.starts_with(message), "{found}");
    }
    assert!(out == [[0.0; 3]; 4] && worlds == [Mat4::ZERO; 4]);
}
