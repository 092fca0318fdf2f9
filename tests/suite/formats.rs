//! Encoded, indexed and `f64` vertices.

use bytemuck::{cast_slice, cast_slice_mut};
use half::f16;
use matlane::{
    Convention, DMat4, Encoding, Error, Influences, Kernel, Mat4, Matrices, Outcode, Skin, Source,
    VertexIndex, VertexLayout, Viewport, WriteOnly,
};
use matlane_crosscheck::{ENCODINGS, Random};

use crate::common::{any_affine, any_matrix, bits, floats, many, on_each_kernel};

/// Gives x of a vertex whose y and z are 0 with its very bits, the sign of zero included.
const PICK_X: [f32; 4] = [1.0, -0.0, -0.0, -0.0];

fn decode(kernel: Kernel, encoding: Encoding, codes: &[u16]) -> Vec<f32> {
    let bytes: Vec<u8> = match encoding.size(1) {
        1 => codes.iter().flat_map(|&code| [code as u8, 0, 0]).collect(),
        _ => cast_slice(&Vec::from_iter(codes.iter().map(|&code| [code, 0, 0]))).to_vec(),
    };
    let source = Source::encoded(&bytes, encoding, 0, encoding.size(3), codes.len()).unwrap();
    let mut values = vec![0.0; codes.len()];
    kernel.plane_distances(PICK_X, source, &mut values).unwrap();
    values
}

fn encode(kernel: Kernel, encoding: Encoding, values: &[f32]) -> Vec<u16> {
    let points = Vec::from_iter(values.iter().map(|&value| [value, 0.0, 0.0]));
    let mut codes = vec![0u16; values.len()];
    let low_byte = usize::from(cfg!(target_endian = "big") && encoding.size(1) == 1);
    let target = WriteOnly::encoded(&mut codes, encoding, low_byte, 2, values.len()).unwrap();
    kernel.plane_distances(PICK_X, &points, target).unwrap();
    codes
}

/// The values, what lies halfway between each two, and the floats on either side of that.
fn with_ties(values: &[f32]) -> Vec<f32> {
    let ties = values.windows(2).map(|two| (two[0] + two[1]) / 2.0);
    let extremes = [65519.99, 65520.0, -65520.0, 1e30, f32::NEG_INFINITY, f32::NAN, 1e-45];
    let near = ties.flat_map(|tie| [tie.next_down(), tie, tie.next_up()]);
    near.chain(values.iter().copied()).chain(extremes).collect()
}

#[test]
fn every_half_is_that_of_the_half_crate() {
    let codes = Vec::from_iter(0..=u16::MAX);
    let values = Vec::from_iter(codes.iter().map(|&code| f16::from_bits(code).to_f32()));
    let inputs = with_ties(&values);
    let alike = |half: f16| if half.is_nan() { f16::NAN } else { half }.to_bits();
    let expected = Vec::from_iter(inputs.iter().map(|&value| alike(f16::from_f32(value))));
    on_each_kernel(|k| {
        assert!(bits(&decode(k, Encoding::Float16, &codes)) == bits(&values));
        let found = encode(k, Encoding::Float16, &inputs);
        assert!(found.into_iter().map(f16::from_bits).map(alike).eq(expected.iter().copied()));
    });
}

#[test]
fn every_integer_code_follows_gltf() {
    let forms = [
        (Encoding::Snorm8, -128, 127, true),
        (Encoding::Unorm8, 0, 255, true),
        (Encoding::Snorm16, -32768, 32767, true),
        (Encoding::Unorm16, 0, 65535, true),
        (Encoding::Sint8, -128, 127, false),
        (Encoding::Uint8, 0, 255, false),
        (Encoding::Sint16, -32768, 32767, false),
        (Encoding::Uint16, 0, 65535, false),
    ];
    for (encoding, min, max, is_normalized) in forms {
        let (mask, one) = ((max - min) as u16, if is_normalized { max as f32 } else { 1.0 });
        let lowest = if is_normalized { (min as f32).max(-one) } else { min as f32 };
        let codes = Vec::from_iter((min..=max).map(|code: i32| code as u16 & mask));
        let values = Vec::from_iter((min..=max).map(|code| (code as f32).max(lowest) / one));
        let inputs = with_ties(&values);
        let code = |&value: &f32| (value * one).clamp(lowest, max as f32).round_ties_even() as i32;
        let expected = Vec::from_iter(inputs.iter().map(|value| code(value) as u16 & mask));
        on_each_kernel(|k| {
            assert!(bits(&decode(k, encoding, &codes)) == bits(&values), "{encoding:?}");
            assert!(encode(k, encoding, &inputs) == expected, "{encoding:?}");
        });
    }
}

#[test]
fn the_packed_form_has_x_lowest_and_w_in_two_bits() {
    let word = |x: u32, y: u32, z: u32, w: u32| x | y << 10 | z << 20 | w << 30;
    let cases = [
        (Encoding::Snorm10_10_10_2, word(511, 513, 1, 3), [1.0, -1.0, 1.0 / 511.0, -1.0]),
        (Encoding::Unorm10_10_10_2, word(1023, 0, 341, 1), [1.0, 0.0, 1.0 / 3.0, 1.0 / 3.0]),
    ];
    for (encoding, word, vertex) in cases {
        on_each_kernel(|k| {
            let (mut words, mut vertices) = ([word; 20], [[0.0; 4]; 20]);
            let source = Source::encoded(cast_slice(&words), encoding, 0, 4, 20).unwrap();
            k.transform_vec4s(&Mat4::IDENTITY, source, &mut vertices).unwrap();
            assert_eq!(vertices, [vertex; 20]);

            let xyz = Source::field(&vertices, 0).unwrap();
            let target = WriteOnly::encoded(&mut words, encoding, 0, 4, 20).unwrap();
            k.transform_points(&Mat4::IDENTITY, xyz, target).unwrap();
            assert_eq!(words, [word << 2 >> 2; 20]);
        });
    }
}

/// Long enough for several pieces on the stack, and for two windows of a skin.
const LEN: usize = 4500;

#[test]
fn every_kind_of_call_writes_to_an_encoded_target() {
    fn check<const N: usize>(call: impl Fn(WriteOnly<'_, N>)) {
        let (mut plain, mut halves) = (vec![[0.0; N]; LEN], vec![0u16; N * LEN]);
        call((&mut plain).into());
        call(WriteOnly::encoded(&mut halves, Encoding::Float16, 0, 2 * N, LEN).unwrap());
        assert!(plain.as_flattened().iter().map(|&x| f16::from_f32(x).to_bits()).eq(halves));
    }
    let random = &mut Random(1);
    let (points, weights) = (many::<3>(random, LEN), many::<4>(random, LEN));
    let models = Vec::from_iter((0..1500).map(|_| any_affine(random)));
    let joints = Vec::from_iter((0..LEN).map(|i| [i as u8 % 7, 1, 2, 3]));
    let influences = Influences::new(&joints, &weights).unwrap();
    let skin = Skin::new(&points, influences).unwrap().with_normals(&points).unwrap();
    let skin = skin.with_tangents(&weights).unwrap();
    let viewport = Viewport::new(0.0, 0.0, 1.0, 1.0, Convention::WGPU).unwrap();
    let (m, spare) = (models[0], || vec![[0.0; 3]; LEN]);
    on_each_kernel(|k| {
        check(|to| k.transform_normals(&m, &points, to).unwrap());
        check(|to| {
            k.to_screen(&m, &viewport, &points, to, &mut [Outcode::empty(); LEN]).unwrap();
        });
        check(|to| k.transform_spheres_each(&models.repeat(3), &weights, to).unwrap());
        check(|to| k.instances(&models).to_clip(&points[..3], to).unwrap());
        check(|to| k.runs(&models[..3], &[1, 4400, 99]).transform_points(&points, to).unwrap());
        check(|to| {
            let (points, spare) = (&points, &mut spare());
            k.skin_points_and_normals(&models, &influences, points, points, spare, to).unwrap()
        });
        let pose = k.pose(&skin, &models).unwrap();
        check(|to| pose.points(to).unwrap());
        check(|to| pose.points_normals_and_tangents(&mut spare(), &mut spare(), to).unwrap());
    });
}

#[test]
fn instances_of_a_large_encoded_mesh_are_those_of_its_floats() {
    let random = &mut Random(2);
    let codes = Vec::from_iter((0..700).map(|_| random.bits()));
    let source = Source::encoded(cast_slice(&codes), Encoding::Snorm8, 1, 4, 700).unwrap();
    let (plain, models) = (Vec::from_iter(source.iter()), [(); 3].map(|()| any_matrix(random)));
    on_each_kernel(|k| {
        let [found, expected] = [source, Source::from(&plain)].map(|source| {
            let mut halves = vec![[0u16; 3]; 2100];
            let target = WriteOnly::encoded(&mut halves, Encoding::Float16, 0, 6, 2100).unwrap();
            k.instances(&models).transform_points(source, target).unwrap();
            halves
        });
        assert!(found == expected);
    });
}

#[test]
fn signed_attributes_have_the_bits_of_the_single_calls() {
    let random = &mut Random(3);
    let (model, len) = (any_affine(random), 600);
    let is_signed = |(encoding, _): &(Encoding, _)| !format!("{encoding:?}").starts_with('U');
    for (encoding, _) in ENCODINGS.into_iter().filter(is_signed) {
        let layout = VertexLayout::new(31, 9).unwrap().with_encoded_normal(1, encoding).unwrap();
        let layout = layout.with_encoded_tangent(22, encoding).unwrap();
        // Small bytes make no NaN, and leave the spare bits of a packed normal at zero.
        let mesh = Vec::from_iter((0..31 * len).map(|_| random.bits() as u8 % 64));
        on_each_kernel(|k| {
            let (mut found, mut expected) = (vec![0u8; mesh.len()], mesh.clone());
            k.transform_vertices(&model, &layout, &mesh, &mut found).unwrap();
            k.transform_points_in_place(
                &model,
                matlane::Target::interleaved(&mut expected, 9, 31, len).unwrap(),
            );
            let to = WriteOnly::encoded(&mut expected, encoding, 1, 31, len).unwrap();
            k.transform_normals(&model, Source::encoded(&mesh, encoding, 1, 31, len).unwrap(), to)
                .unwrap();
            let to = WriteOnly::encoded(&mut expected, encoding, 22, 31, len).unwrap();
            k.transform_tangents(
                &model,
                Source::encoded(&mesh, encoding, 22, 31, len).unwrap(),
                to,
            )
            .unwrap();
            assert!(found == expected, "{encoding:?}");
        });
    }
}

#[test]
fn packed_normals_survive_the_identity_with_any_spare_bits() {
    for (encoding, codes) in [
        (Encoding::Unorm10_10_10_2, 205 | 921 << 10 | 512 << 20),
        (Encoding::Snorm10_10_10_2, 511 << 10),
    ] {
        let layout = VertexLayout::new(16, 0).unwrap().with_encoded_normal(12, encoding).unwrap();
        let before = Vec::from_iter((0..21u32).map(|spare| [0, 0, 0, codes | (spare % 4) << 30]));
        on_each_kernel(|k| {
            let mut after = before.clone();
            k.transform_vertices_in_place(&Mat4::IDENTITY, &layout, &mut after).unwrap();
            assert_eq!(after, before);
        });
    }
}

#[test]
fn unsigned_integers_are_refused_for_a_direction() {
    let layout = VertexLayout::encoded(32, 0, Encoding::Uint16).unwrap();
    for encoding in [Encoding::Uint8, Encoding::Uint16] {
        let normal = layout.with_encoded_normal(8, encoding).unwrap_err().to_string();
        let tangent = layout.with_encoded_tangent(8, encoding).unwrap_err().to_string();
        assert!(normal.starts_with("the encoding of a normal is of unsigned integers"), "{normal}");
        assert!(tangent.starts_with("the encoding of a tangent is of unsigned"), "{tangent}");
    }
}

#[test]
fn a_packed_normal_keeps_its_spare_bits_and_a_pose_writes_one() {
    let layout = VertexLayout::new(16, 0).unwrap();
    let layout = layout.with_encoded_normal(12, Encoding::Snorm10_10_10_2).unwrap();
    let (k, mirror) = (Kernel::detect(), Mat4::from_scale([-1.0, 1.0, 1.0]));
    let mut vertices = [[0, 0, 0, 511u32 | 3 << 30]; 20];
    k.transform_vertices_in_place(&mirror, &layout, &mut vertices).unwrap();
    assert_eq!(vertices[19][3], 513 | 3 << 30);

    let skin = Skin::without_joints(&[[1.0; 3]; 20]).with_normals(&[[0.0, 2.0, 0.0]; 20]).unwrap();
    k.pose(&skin, &[mirror]).unwrap().vertices(&layout, &mut vertices).unwrap();
    assert_eq!((cast_slice_mut::<_, f32>(&mut vertices[19])[2], vertices[19][3]), (1.0, 511 << 10));
}

#[test]
fn indices_pick_from_any_source_and_may_be_chained_once() {
    let doubles = Vec::from_iter((0..300).map(|i| [f64::from(i) + 1e9, 1.0]));
    let shorts = Vec::from_iter((0..300u16).map(|i| [i, 1]));
    let xs = Vec::from_iter((0..300u16).map(f32::from));
    let sources = [
        Source::relative(&doubles, [1e9, 0.0]),
        Source::encoded(cast_slice(&shorts), Encoding::Uint16, 0, 4, 300).unwrap(),
        Source::planar([&xs, &[1.0; 300]]).unwrap(),
    ];
    for source in sources {
        let twice = source.indexed(&[299u32, 7, 0]).unwrap().indexed(&[1u16, 0, 1]).unwrap();
        assert_eq!(Vec::from_iter(twice.iter()), [[7.0, 1.0], [299.0, 1.0], [7.0, 1.0]]);
        assert!(twice.indexed(&[0u16]).unwrap_err().to_string().contains("indexed twice"));
    }
}

#[test]
fn one_wrong_index_is_found_anywhere_in_a_long_list() {
    fn check<I: VertexIndex + Into<u32>>(len: usize, last: I, wrong: I) {
        let (source, mut indices) = (Source::repeat(&[0.0; 3], len), [last; 150]);
        assert!(source.indexed(&indices).is_ok(), "{len}");
        for at in 0..indices.len() {
            indices[at] = wrong;
            let error = source.indexed(&indices).unwrap_err();
            assert!(
                matches!(error, Error::IndexOutOfRange { position, index, .. } if (position, index) == (at, wrong.into())),
                "{error:?}"
            );
            indices[at] = last;
        }
    }
    for len in [1, 300, 1 << 15, u16::MAX] {
        check(len.into(), len - 1, len);
        check(len.into(), len - 1, u16::MAX);
    }
    for len in [1, 70_000, (1 << 31) - 1, 1 << 31, u32::MAX] {
        check(len as usize, len - 1, len);
        check(len as usize, len - 1, u32::MAX);
    }
}

#[test]
fn what_does_not_fit_is_refused_with_its_numbers() {
    let points = Source::from(&[[0.0; 3]; 5]);
    let layout = VertexLayout::encoded(12, 0, Encoding::Snorm16).unwrap();
    let cases = [
        (points.indexed(&[4u16, 0, 5, 9]).err(), "index 5 at position 2 is past the source of 5"),
        (points.indexed(&[u32::MAX]).err(), "index 4294967295 at position 0"),
        (Source::<3>::encoded(&[0; 13], Encoding::Float16, 0, 8, 2).err(), "need 14"),
        (WriteOnly::<4>::encoded(&mut [0u8; 9], Encoding::Unorm8, 0, 3, 2).err(), "stride of 3"),
        (Source::relative_interleaved(&[0; 50], [0.0; 3], 3, 24, 2).err(), "need 51"),
        (layout.with_encoded_normal(5, Encoding::Snorm8).err(), "offsets 0 and 5 overlap"),
        (layout.with_encoded_tangent(6, Encoding::Float16).err(), "8 bytes at offset 6"),
    ];
    for (error, cause) in cases {
        assert!(error.expect(cause).to_string().contains(cause), "{error:?}");
    }
}

#[test]
fn a_relative_view_rounds_once() {
    let (random, origin) = (&mut Random(4), [6_378_137.1, -1.5e11, 0.3]);
    let near = |random: &mut Random| {
        glam::DVec3::from(origin) + glam::Vec3::from(floats(random)).as_dvec3() / 3.0
    };
    let points = Vec::from_iter((0..700).map(|_| near(random).to_array()));
    let less = |&point: &[f64; 3]| {
        (glam::DVec3::from(point) - glam::DVec3::from(origin)).as_vec3().to_array()
    };
    let expected = Vec::from_iter(points.iter().map(less));
    let models = Vec::from_iter(points.iter().copied().map(DMat4::from_translation));
    on_each_kernel(|k| {
        let mut found = vec![[0.0; 3]; 700];
        k.transform_points(&Mat4::IDENTITY, Source::relative(&points, origin), &mut found).unwrap();
        assert_eq!(found, expected);
        k.instances(Matrices::relative(&models, origin))
            .transform_points(&[[0.0; 3]], &mut found)
            .unwrap();
        assert_eq!(found, expected);
    });
}

#[test]
fn doubles_have_the_bits_of_glam() {
    let random = &mut Random(5);
    let [a, b] = [(); 2].map(|()| floats::<16>(random).map(|entry| f64::from(entry) / 3.0));
    let (ours, theirs) = (DMat4::from_cols_array(&a), glam::DMat4::from_cols_array(&a));
    let product = theirs * glam::DMat4::from_cols_array(&b);
    assert_eq!((ours * DMat4::from_cols_array(&b)).to_cols_array(), product.to_cols_array());
    let inverse = glam::DMat4::from_cols_array(&ours.try_inverse().unwrap().to_cols_array());
    assert!(inverse.abs_diff_eq(theirs.inverse(), 1e-12));
    assert_eq!(DMat4::from_scale([1.0, 0.0, 1.0]).try_inverse(), None);

    let points =
        Vec::from_iter(many::<3>(random, 601).iter().map(|p| p.map(|x| f64::from(x) / 7.0)));
    let by_glam = |apply: fn(&glam::DMat4, glam::DVec3) -> glam::DVec3| {
        Vec::from_iter(points.iter().map(|&point| apply(&theirs, point.into()).to_array()))
    };
    on_each_kernel(|k| {
        let mut found = points.clone();
        k.project_points_f64_in_place(&ours, &mut found);
        assert_eq!(found, by_glam(glam::DMat4::project_point3));
        k.transform_points_f64(&ours, &points, &mut found).unwrap();
        assert_eq!(found, by_glam(glam::DMat4::transform_point3));
        k.transform_directions_f64(&ours, &points, &mut found).unwrap();
        assert_eq!(found, by_glam(glam::DMat4::transform_vector3));
        assert!(k.transform_points_f64(&ours, &points[1..], &mut found).is_err());
    });
}
