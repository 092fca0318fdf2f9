//! Whole vertices, instances and runs.

use std::mem::MaybeUninit;

use matlane::{Batch, Error, Kernel, Mat4, Matrices, Target, VertexLayout};
use matlane_crosscheck::Random;

use crate::common::*;

/// Holds every method of `batch` to the single calls on `meshes`: a matrix, and a range of the source.
pub fn assert_is_single_calls(
    k: Kernel,
    batch: Batch<'_>,
    meshes: &[(Mat4, std::ops::Range<usize>)],
) {
    let source_len = meshes.iter().map(|mesh| mesh.1.end).max().unwrap_or(0);
    let len = meshes.iter().map(|mesh| mesh.1.len()).sum();
    macro_rules! check {
        ($method:ident, $from:literal => $to:literal) => {
            let source = many::<$from>(&mut Random(7), source_len);
            let [mut found, mut expected] = [(); 2].map(|()| vec![[f32::NAN; $to]; len]);
            batch.$method(&source, &mut found).unwrap();
            let mut rest = &mut expected[..];
            for (model, range) in meshes {
                let target = rest.split_off_mut(..range.len()).unwrap();
                k.$method(model, &source[range.clone()], target).unwrap();
            }
            assert!(bits(&found) == bits(&expected), stringify!($method));
        };
    }
    check!(transform_points, 3 => 3);
    check!(transform_directions, 3 => 3);
    check!(transform_normals, 3 => 3);
    check!(transform_points_2d, 2 => 2);
    check!(to_clip, 3 => 4);
    check!(project_points, 3 => 3);

    // Whole vertices are held to a call for each attribute, as one mesh runs the same code as many.
    let layout = VertexLayout::new(48, 0).unwrap().with_normal(12).unwrap();
    let (source, mut found) = (many::<12>(&mut Random(7), source_len), vec![[f32::NAN; 12]; len]);
    batch.transform_vertices(&layout.with_tangent(32).unwrap(), &source, &mut found).unwrap();
    let expected = meshes.iter().flat_map(|(model, range)| {
        let mut mesh = source[range.clone()].to_vec();
        k.transform_points_in_place(model, Target::field(&mut mesh, 0).unwrap());
        k.transform_normals_in_place(model, Target::field(&mut mesh, 12).unwrap());
        k.transform_tangents_in_place(model, Target::field(&mut mesh, 32).unwrap());
        mesh
    });
    assert!(bits(&found) == bits(&Vec::from_iter(expected)), "transform_vertices");
}

/// Instances of each size, and runs of all of them, from matrices in memory and from a mapped view.
pub fn assert_batches_are_single_calls(k: Kernel, sizes: &[u32], vertices: usize) {
    let mut random = Random(1);
    let mut check = |counts: &[u32], are_instances: bool| {
        let models = Vec::from_iter(counts.iter().map(|_| any_matrix(&mut random)));
        let mut end = 0;
        let meshes = Vec::from_iter(models.iter().zip(counts).map(|(&model, &count)| {
            let start = if are_instances { 0 } else { end };
            end = start + count as usize;
            (model, start..end)
        }));
        for matrices in [Matrices::from(&models), Matrices::mapped(&models, &Mat4::clone)] {
            let batch =
                if are_instances { k.instances(matrices) } else { k.runs(matrices, counts) };
            assert_is_single_calls(k, batch, &meshes);
        }
    };
    for &size in sizes {
        check(&vec![size; vertices.div_ceil(size.max(1) as usize)], true);
    }
    let rounds = vertices.div_ceil(sizes.iter().sum::<u32>() as usize);
    check(&[&[0; 200], &sizes.repeat(rounds)[..], &[0; 200]].concat(), false);
}

#[test]
fn instances_and_runs_have_the_bits_of_the_single_calls() {
    on_each_kernel(|k| {
        assert_batches_are_single_calls(k, &[0, 1, 4, 7, 8, 0, 9, 36, 128, 129, 600], 1200)
    });
}

fn layouts() -> impl Iterator<Item = VertexLayout> {
    let layouts = [
        (32, 0, Some(12), None),
        (48, 0, Some(12), Some(32)),
        (40, 28, Some(16), Some(0)),
        (13, 1, None, None),
        (20, 4, None, None),
        (24, 0, None, None),
        (41, 25, Some(12), None),
        (300, 100, None, Some(200)),
    ];
    layouts.into_iter().map(|(stride, position, normal, tangent)| {
        let mut layout = VertexLayout::new(stride, position).unwrap();
        layout = normal.map_or(layout, |offset| layout.with_normal(offset).unwrap());
        tangent.map_or(layout, |offset| layout.with_tangent(offset).unwrap())
    })
}

/// The top bit of an exponent is clear in each.
fn bytes_without_nan(random: &mut Random, len: usize) -> Vec<u8> {
    Vec::from_iter((0..len).map(|_| random.bits() as u8 & 0xbf))
}

#[test]
fn whole_vertices_have_the_bits_of_the_single_calls_and_keep_the_other_bytes() {
    let mut random = Random(2);
    for layout in layouts() {
        let (stride, position) = (layout.stride(), layout.position());
        let (normal, tangent) = (layout.normal(), layout.tangent());
        let model = any_affine(&mut random);
        let source = bytes_without_nan(&mut random, 37 * stride);
        on_each_kernel(|k| {
            let mut expected = source.clone();
            k.transform_points_in_place(
                &model,
                Target::interleaved(&mut expected, position, stride, 37).unwrap(),
            );
            if let Some(offset) = normal {
                k.transform_normals_in_place(
                    &model,
                    Target::interleaved(&mut expected, offset, stride, 37).unwrap(),
                );
            }
            if let Some(offset) = tangent {
                k.transform_tangents_in_place(
                    &model,
                    Target::interleaved(&mut expected, offset, stride, 37).unwrap(),
                );
            }

            let (mut in_place, mut room) =
                (source.clone(), vec![MaybeUninit::<u8>::uninit(); source.len()]);
            k.transform_vertices_in_place(&model, &layout, &mut in_place).unwrap();
            k.transform_vertices(&model, &layout, &source, &mut room).unwrap();
            // SAFETY: the call returned `Ok`.
            let apart = Vec::from_iter(room.iter().map(|byte| unsafe { byte.assume_init() }));
            assert!(in_place == expected && apart == expected, "{layout:?}");
        });
    }
}

#[test]
fn small_meshes_of_whole_vertices_have_the_bits_of_a_call_for_each() {
    let mut random = Random(3);
    let mut models = Vec::from_iter((0..61).map(|_| any_affine(&mut random)));
    // One is hidden, and the normals of another need `f64`.
    models[11] = Mat4::from_uniform_scale(0.0);
    models[37] = Mat4::from_scale([1.0, 1e-25, 0.0]);
    let mut counts = Vec::from_iter(models.iter().map(|_| 1 + random.bits() % 7));
    (counts[5], counts[19], counts[28]) = (15, 0, 16);
    let total = counts.iter().sum::<u32>() as usize;
    for layout in layouts() {
        let stride = layout.stride();
        let source = bytes_without_nan(&mut random, total * stride);
        on_each_kernel(|k| {
            let alone = |model: &Mat4, mesh: &[u8]| {
                let mut moved = mesh.to_vec();
                k.transform_vertices_in_place(model, &layout, &mut moved).unwrap();
                moved
            };
            let (mut left, mut found) = (&source[..], vec![0; source.len()]);
            let expected =
                Vec::from_iter(models.iter().zip(&counts).flat_map(|(model, &count)| {
                    alone(model, left.split_off(..count as usize * stride).unwrap())
                }));
            k.runs(&models, &counts).transform_vertices(&layout, &source, &mut found).unwrap();
            assert!(found == expected, "runs of {layout:?}");

            for len in [1, 3, 4, 6, 11] {
                let mesh = &source[..len * stride];
                let expected = Vec::from_iter(models.iter().flat_map(|model| alone(model, mesh)));
                let mut found = vec![0; expected.len()];
                k.instances(&models).transform_vertices(&layout, mesh, &mut found).unwrap();
                assert!(found == expected, "instances of {len} of {layout:?}");
            }
        });
    }
}

#[test]
fn a_layout_that_cannot_be_is_refused_with_the_numbers() {
    let layout = VertexLayout::new(32, 4).unwrap();
    for (result, message) in [
        (VertexLayout::new(0, 0), "field of 12 bytes at offset 0 leaves the vertex of 0"),
        (layout.with_normal(21), "field of 12 bytes at offset 21 leaves the vertex of 32"),
        (layout.with_tangent(usize::MAX), "field of 16 bytes at offset"),
        (layout.with_normal(15), "attributes at offsets 4 and 15 overlap at stride 32"),
        (
            layout.with_tangent(16).and_then(|layout| layout.with_normal(20)),
            "attributes at offsets 20 and 16",
        ),
    ] {
        let found = result.unwrap_err().to_string();
        assert!(found.starts_with(message), "{found}");
    }
}

#[test]
fn lengths_that_do_not_agree_are_refused_and_nothing_is_written() {
    let (k, layout, models) =
        (Kernel::detect(), VertexLayout::new(16, 0).unwrap(), [Mat4::IDENTITY; 2]);
    let (points, mut out) = ([[1.0_f32; 3]; 4], [[0.0_f32; 3]; 8]);
    let endless = Matrices::mapped(&[(); usize::MAX], &|()| Mat4::IDENTITY);
    let cases: [(Result<(), Error>, &str); 9] = [
        (
            k.instances(&models).transform_points(&points, &mut out[..7]),
            "length of target is 7, but must be 8",
        ),
        (
            k.runs(&models, &[4]).transform_points(&points, &mut out[..4]),
            "length of counts is 1, but must be 2",
        ),
        (
            k.runs(&models, &[1, 2]).transform_normals(&points, &mut out[..4]),
            "counts add up to 3, but the source has 4",
        ),
        (
            k.runs(&models, &[u32::MAX, 5]).project_points(&points, &mut out[..4]),
            "counts add up to 4294967300",
        ),
        (
            k.runs(&models, &[1, 3]).transform_points(&points, &mut out),
            "length of target is 8, but must be 4",
        ),
        (k.instances(endless).transform_points(&points, &mut out), "size overflows"),
        (
            k.instances(&models).transform_vertices(&layout, &points[..3], &mut out),
            "source has 36 bytes, which do not divide into vertices of 16",
        ),
        (
            k.transform_vertices(&models[0], &layout, &points, &mut out),
            "length of target is 6, but must be 3",
        ),
        (
            k.transform_vertices_in_place(
                &Mat4::from_translation([1.0; 3]),
                &layout,
                &mut out[..7],
            ),
            "target has 84 bytes",
        ),
    ];
    for (result, message) in cases {
        let found = result.unwrap_err().to_string();
        assert!(found.starts_with(message), "{found}");
    }
    assert_eq!(out, [[0.0; 3]; 8]);
    assert_eq!(k.instances(endless).transform_points(&points[..0], &mut out[..0]), Ok(()));
}
