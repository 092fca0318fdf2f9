use std::mem::{MaybeUninit, offset_of};

use matlane::{Error, Joints, Kernel, Mat4, Outcode, Source, Target, WriteOnly};

use crate::common::*;

#[derive(Clone, Copy, Debug, PartialEq, bytemuck_derive::Pod, bytemuck_derive::Zeroable)]
#[repr(C)]
struct Vertex {
    position: [f32; 3],
    marker: u32,
}

const SHIFT: Mat4 = Mat4::from_translation([10.0, 0.0, 0.0]);

#[test]
fn a_neighbouring_attribute_is_left_alone() {
    on_each_kernel(|k| {
        let mut vertices = [Vertex { position: [1.0; 3], marker: 7 }; 37];
        let mut target = Target::field(&mut vertices, offset_of!(Vertex, position)).unwrap();
        k.transform_points(&SHIFT, &[[2.0; 3]; 37], &mut target).unwrap();
        k.transform_points_in_place(&SHIFT, target);
        assert_eq!(vertices, [Vertex { position: [22.0, 2.0, 2.0], marker: 7 }; 37]);
    });
}

#[test]
fn the_last_vertex_needs_only_its_own_bytes() {
    assert_eq!(Source::<3>::interleaved(&[0; 88], 12, 32, 3).unwrap().len(), 3);
    assert_eq!(Target::<3>::interleaved(&mut [0; 88], 12, 32, 3).unwrap().len(), 3);
    let errors = [
        Source::<3>::interleaved(&[0; 87], 12, 32, 3).unwrap_err(),
        Target::<3>::interleaved(&mut [0; 87], 12, 32, 3).unwrap_err(),
    ];
    assert!(
        errors
            .iter()
            .all(|error| matches!(error, Error::BufferTooShort { needed: 88, found: 87, .. }))
    );
}

#[test]
fn one_element_takes_any_stride_and_none_takes_any_offset() {
    on_each_kernel(|k| {
        let mut point = [1.0f32; 3];
        k.transform_points_in_place(
            &SHIFT,
            Target::interleaved(bytemuck::bytes_of_mut(&mut point), 0, usize::MAX, 1).unwrap(),
        );
        k.transform_normals_in_place(
            &SHIFT,
            Target::interleaved(&mut [], usize::MAX, usize::MAX, 0).unwrap(),
        );
        let source = Source::interleaved(bytemuck::bytes_of(&point), 0, usize::MAX, 1).unwrap();
        assert_eq!(k.bounds(source).max, [11.0, 1.0, 1.0]);
    });
}

#[test]
fn constructors_refuse_with_the_numbers() {
    let bytes = [0; 64];
    let cases = [
        (
            Source::<3>::interleaved(&bytes, 0, 11, 2).err(),
            "stride of 11 bytes is smaller than the element of 12",
        ),
        (Source::<3>::interleaved(&bytes, 0, 0, 0).err(), "stride of 0 bytes"),
        (
            Source::<4>::interleaved(&bytes, 4, 16, 4).err(),
            "buffer has 64 bytes, but its elements need 68",
        ),
        (
            Source::<2>::interleaved(&bytes, 0, usize::MAX / 2, 4).err(),
            "size overflows: 4 elements",
        ),
        (
            Source::<2>::interleaved(&bytes, usize::MAX, 8, 1).err(),
            "size overflows: 1 elements at stride 8",
        ),
        (Source::<3>::flat(&[0.0; 7]).err(), "7 floats do not divide into elements of 3"),
        (
            Source::planar([&[0.0; 2], &[0.0; 2], &[0.0; 5]]).err(),
            "length of the z plane is 5, but must be 2",
        ),
        (
            Target::planar([&mut [0.0; 2], &mut [0.0; 1]]).err(),
            "length of the y plane is 1, but must be 2",
        ),
        (
            Source::<3>::field::<Vertex>(&[], 8).err(),
            "field of 12 bytes at offset 8 leaves the vertex of 16",
        ),
        (Source::<3>::field::<Vertex>(&[], usize::MAX).err(), "leaves the vertex"),
        (
            Joints::interleaved_u16(&bytes, 0, 4, 2).err(),
            "stride of 4 bytes is smaller than the element of 8",
        ),
        (Joints::interleaved_u8(&bytes, 61, 4, 1).err(), "need 65"),
    ];
    for (error, expected) in cases {
        let message = error.expect(expected).to_string();
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn a_pair_of_targets_is_refused_exactly_when_they_share_a_byte() {
    for (stride, count) in [(12, 1), (12, 3), (20, 2), (24, 3), (32, 3), (32, 0)] {
        for second in 0..120 {
            let bytes_of = |offset: usize| {
                (0..count).flat_map(move |i| (0..12).map(move |byte| offset + i * stride + byte))
            };
            let share = bytes_of(40).any(|byte| bytes_of(second).any(|other| other == byte));
            let result =
                WriteOnly::<3>::interleaved_pair(&mut [0; 256], [40, second], stride, count)
                    .map(drop);
            assert_eq!(
                matches!(result, Err(Error::AttributesOverlap { .. })),
                share,
                "{second}, {stride}, {count}"
            );
        }
    }
}

#[test]
fn uninitialised_memory_is_filled_in_every_layout() {
    // Marked, so that reading a float that was skipped would be a failure and not undefined.
    fn assume_written<const N: usize>(floats: [MaybeUninit<f32>; N]) -> [f32; N] {
        // SAFETY: every float starts out initialised.
        floats.map(|float| unsafe { float.assume_init() })
    }
    on_each_kernel(|k| {
        let mut planes = [[MaybeUninit::new(f32::NAN); 19]; 3];
        let target = WriteOnly::planar(planes.each_mut().map(|plane| &mut plane[..])).unwrap();
        k.transform_points(&SHIFT, &[[1.0, 2.0, 3.0]; 19], target).unwrap();
        assert_eq!(planes.map(assume_written), [[11.0; 19], [2.0; 19], [3.0; 19]]);

        let mut vertices = [MaybeUninit::new(Vertex { position: [0.0; 3], marker: 7 }); 19];
        k.transform_points(&SHIFT, &[[1.0; 3]; 19], WriteOnly::field(&mut vertices, 0).unwrap())
            .unwrap();
        // SAFETY: every vertex starts out initialised.
        let vertices = vertices.map(|vertex| unsafe { vertex.assume_init() });
        assert_eq!(vertices, [Vertex { position: [11.0, 1.0, 1.0], marker: 7 }; 19]);
    });
}

/// Only Miri can see a load of the padding as a number. Elsewhere this checks the results.
#[test]
fn padding_between_elements_may_be_uninitialised() {
    let mut vertices = [[MaybeUninit::<f32>::uninit(); 4]; 19];
    for vertex in &mut vertices {
        vertex[..3].fill(MaybeUninit::new(1.0));
    }
    // SAFETY: the memory is readable and outlives the view, and every element is initialised.
    let source = unsafe { Source::<3>::from_raw_parts(vertices.as_ptr().cast(), 16, 19) }.unwrap();
    on_each_kernel(|k| {
        let mut moved = [[0.0; 3]; 19];
        k.transform_points(&SHIFT, source, &mut moved).unwrap();
        assert_eq!(moved, [[11.0, 1.0, 1.0]; 19]);
        assert_eq!(k.bounds(source).max, [1.0; 3]);
    });
}

#[test]
fn flat_slices_and_containers_go_straight_in() {
    let (mut flat, mut boxed) = ([0.0; 6], Box::from(&[[0.0; 3]; 2][..]));
    let k = Kernel::detect();
    k.transform_points(&SHIFT, &vec![[1.0; 3]; 2], Target::flat(&mut flat).unwrap()).unwrap();
    k.transform_points(&SHIFT, Source::flat(&flat).unwrap(), &mut boxed).unwrap();
    assert_eq!(boxed, Box::<[[f32; 3]]>::from([[21.0, 1.0, 1.0]; 2]));
}

#[test]
fn a_large_output_is_whole_when_another_thread_gets_it() {
    let mut out = vec![[0.0; 3]; 1_500_001];
    Kernel::detect().transform_points(&SHIFT, &vec![[1.0; 3]; out.len()], &mut out).unwrap();
    assert!(
        std::thread::spawn(move || out.iter().all(|&point| point == [11.0, 1.0, 1.0]))
            .join()
            .unwrap()
    );
}

#[test]
fn the_stored_layouts_are_fixed() {
    assert_eq!((size_of::<Mat4>(), align_of::<Mat4>()), (64, 4));
    assert_eq!(bytemuck::cast::<_, [f32; 16]>(SHIFT)[12], 10.0);
    let codes = [
        Outcode::LEFT,
        Outcode::RIGHT,
        Outcode::BOTTOM,
        Outcode::TOP,
        Outcode::NEAR,
        Outcode::FAR,
        Outcode::BAD_W,
    ];
    assert_eq!(bytemuck::cast::<_, [u8; 7]>(codes), [1, 2, 4, 8, 16, 32, 64]);
}
