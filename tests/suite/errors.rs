//! A call that fails names the cause and writes nothing.

use bytemuck::Zeroable;
use matlane::{
    Aabb, Convention, Error, Frustum, Influences, Kernel, Mat4, NO_PARENT, Outcode, Viewport,
};

const M: Mat4 = Mat4::IDENTITY;
const XYZ: [[f32; 3]; 3] = [[1.0; 3]; 3];
const XYZW: [[f32; 4]; 3] = [[1.0; 4]; 3];
const BOXES: [Aabb; 3] = [Aabb { min: [1.0; 3], max: [2.0; 3] }; 3];

/// Checks that a call on a zeroed output of `len` fails with `message` and leaves the output
/// zeroed.
#[track_caller]
fn refuses<T: Zeroable + Clone + PartialEq, R>(
    len: usize,
    message: &str,
    call: impl FnOnce(&mut [T]) -> Result<R, Error>,
) {
    let mut output = vec![T::zeroed(); len];
    let found = call(&mut output).err().expect("an error").to_string();
    assert!(found.contains(message), "{found}");
    assert!(output.iter().all(|item| *item == T::zeroed()));
}

fn viewport() -> Viewport {
    Viewport::new(0.0, 0.0, 8.0, 8.0, Convention::OPENGL).unwrap()
}

#[test]
fn a_target_of_another_length_is_refused() {
    let (k, frustum) = (Kernel::detect(), Frustum::from_matrix(&M, Convention::OPENGL));
    let influences = Influences::new(&[[0u8; 4]; 3], &XYZW).unwrap();
    for len in [0, 2, 4] {
        let message = &format!("is {len}, but must be 3");
        refuses::<[f32; 3], _>(len, message, |out| k.transform_points(&M, &XYZ, out));
        refuses::<[f32; 3], _>(len, message, |out| k.transform_directions(&M, &XYZ, out));
        refuses::<[f32; 3], _>(len, message, |out| k.transform_normals(&M, &XYZ, out));
        refuses::<[f32; 3], _>(len, message, |out| k.project_points(&M, &XYZ, out));
        refuses::<[f32; 3], _>(len, message, |out| k.perspective_divide(&XYZW, out));
        refuses::<[f32; 3], _>(len, message, |out| k.unproject(&M, &viewport(), &XYZ, out));
        refuses::<[f32; 3], _>(len, message, |out| k.skin_points(&[M], &influences, &XYZ, out));
        refuses::<[f32; 2], _>(len, message, |out| k.transform_points_2d(&M, &[[1.0; 2]; 3], out));
        refuses::<[f32; 2], _>(len, message, |out| {
            k.transform_directions_2d(&M, &[[1.0; 2]; 3], out)
        });
        refuses::<[f32; 4], _>(len, message, |out| k.transform_vec4s(&M, &XYZW, out));
        refuses::<[f32; 4], _>(len, message, |out| k.transform_tangents(&M, &XYZW, out));
        refuses::<[f32; 4], _>(len, message, |out| k.to_clip(&M, &XYZ, out));
        refuses::<[f32; 4], _>(len, message, |out| k.transform_spheres(&M, &XYZW, out));
        refuses(len, message, |out| k.outcodes(Convention::OPENGL, &XYZW, out));
        refuses(len, message, |out| k.concat(&M, &[M; 3], out));
        refuses(len, message, |out| k.concat_right(&[M; 3], &M, out));
        refuses(len, message, |out| k.concat_pairs(&[M; 3], &[M; 3], out));
        refuses(len, message, |out| k.concat_pairs_in_place(&[M; 3], out));
        refuses::<Mat4, _>(len, message, |out| k.compose(&XYZ, &XYZW, &XYZ, out));
        refuses(len, message, |out| k.hierarchy(&[NO_PARENT; 3], &[M; 3], out));
        refuses(len, message, |out| k.inverses(&[M; 3], out, &mut [false; 3]));
        refuses(len, message, |out| k.transform_boxes(&M, &BOXES, out));
        refuses(len, message, |out| k.project_boxes(&M, &BOXES, out));
        refuses::<[f32; 3], _>(len, message, |out| k.normalize_vectors(&XYZ, out));
        refuses::<[f32; 4], _>(len, message, |out| k.normalize_quats(&XYZW, out));
        refuses::<f32, _>(len, message, |out| k.plane_distances([1.0; 4], &XYZ, out));
        refuses(len, message, |out| k.cull_spheres(&frustum, &XYZW, out));
        refuses(len, message, |out| k.cull_boxes(&frustum, &BOXES, out));
    }
}

#[test]
fn any_other_buffer_of_another_length_is_named() {
    let k = Kernel::detect();
    let influences = Influences::new(&[[0u8; 4]; 2], &XYZW[..2]).unwrap();
    refuses::<[f32; 4], _>(3, "outcodes is 1", |out| {
        k.to_screen(&M, &viewport(), &XYZ, out, &mut [Outcode::empty()])
    });
    refuses(3, "rights is 1", |out| k.concat_pairs(&[M; 3], &[M], out));
    refuses::<Mat4, _>(3, "rotations is 1", |out| k.compose(&XYZ, &XYZW[..1], &XYZ, out));
    refuses::<Mat4, _>(3, "translations is 1", |out| k.compose(&XYZ, &XYZW, &XYZ[..1], out));
    refuses(3, "locals is 3", |out| k.hierarchy(&[NO_PARENT], &[M; 3], out));
    refuses(3, "singular is 1", |out| k.normal_matrices(&[M; 3], out, &mut [false]));
    refuses(3, "matrices is 1", |out| k.transform_boxes_each(&[M], &BOXES, out));
    refuses::<[f32; 4], _>(3, "matrices is 1", |out| k.transform_spheres_each(&[M], &XYZW, out));
    refuses::<[f32; 3], _>(3, "influences is 2", |out| k.skin_points(&[M], &influences, &XYZ, out));
    refuses::<[f32; 3], _>(2, "normal_target is 1", |out| {
        k.skin_points_and_normals(&[M], &influences, &XYZ[..2], &XYZ[..2], out, &mut [[0.0; 3]])
    });
    refuses::<u8, _>(0, "weights is 3", |_| Influences::new(&[[0u8; 4]], &XYZW));
}

#[test]
fn a_late_parent_anywhere_leaves_all_worlds_unwritten() {
    for (k, nodes) in Kernel::available().flat_map(|k| (1..40).map(move |nodes| (k, nodes))) {
        for (node, parent) in (0..nodes).flat_map(|i| [(i, i as u32), (i, NO_PARENT - 1)]) {
            let mut parents = Vec::from_iter((0..nodes as u32).map(|i| i.wrapping_sub(1)));
            parents[node] = parent;
            let mut worlds = vec![Mat4::ZERO; nodes];
            let result = k.hierarchy(&parents, &vec![Mat4::IDENTITY; nodes], &mut worlds);
            let Err(Error::InvalidParent { node: named, .. }) = result else {
                panic!("{k} {parents:?}")
            };
            assert_eq!((named, worlds), (node, vec![Mat4::ZERO; nodes]), "{k}");
        }
    }
}

#[test]
fn a_bad_parent_or_joint_is_named() {
    let k = Kernel::detect();
    refuses(3, "node 2 has parent 3, out of range for 3", |out| {
        k.hierarchy(&[NO_PARENT, 0, 3], &[M; 3], out)
    });
    refuses(3, "node 1 has parent 2, but parents must come first", |out| {
        k.hierarchy(&[NO_PARENT, 2, 0], &[M; 3], out)
    });
    refuses(3, "node 0 has parent 0", |out| k.hierarchy(&[0, 0, 0], &[M; 3], out));

    let mut joints = vec![[0u16, 1, 0, 1]; 600];
    (joints[555][3], joints[599][0]) = (2, 9);
    let (weights, points) = (vec![[1.0, 0.0, 0.0, 0.0]; 600], vec![[1.0; 3]; 600]);
    let influences = Influences::new(&joints, &weights).unwrap();
    refuses::<[f32; 3], _>(600, "vertex 555 uses joint 2, past the palette of 2", |out| {
        k.skin_points(&[M; 2], &influences, &points, out)
    });
    refuses::<[f32; 3], _>(600, "vertex 0 uses joint 1", |out| {
        k.skin_points::<Mat4>(&[], &influences, &points, out)
    });
}

#[test]
fn unproject_needs_a_way_back() {
    let (k, flat) = (Kernel::detect(), viewport().with_depth_range(0.5, 0.5).unwrap());
    refuses::<[f32; 3], _>(3, "mvp is singular", |out| {
        k.unproject(&Mat4::from_scale([1.0, 0.0, 1.0]), &viewport(), &XYZ, out)
    });
    refuses::<[f32; 3], _>(3, "viewport has an empty depth range", |out| {
        k.unproject(&M, &flat, &XYZ, out)
    });
}

#[test]
fn empty_input_is_fine() {
    let (k, none): (_, &[[f32; 3]]) = (Kernel::detect(), &[]);
    assert_eq!(k.concat(&M, &[], &mut []), Ok(()));
    assert_eq!(k.transform_points(&M, none, &mut [[0.0; 3]; 0]), Ok(()));
    let influences = Influences::new(&[[0u8; 4]; 0], &XYZW[..0]).unwrap();
    assert_eq!(k.skin_points::<Mat4>(&[], &influences, none, &mut [[0.0; 3]; 0]), Ok(()));
}
