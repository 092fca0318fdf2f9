//! Every back end against the scalar reference.

use matlane::{Kernel, Mat4};
use matlane_crosscheck::{
    Case, Layout, OPERATIONS, Placement, Random, SPECIAL, Shape, check, digest, sweeps,
};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::common::{any_affine, bits, floats, kernels};

fn run(sweep: sweeps::Sweep) {
    assert!(sweep(sweeps::Scope::full(&kernels())).unwrap() > 0);
}

#[test]
fn every_length_against_unmapped_pages() {
    run(sweeps::lengths);
}

#[test]
fn every_pairing_of_layouts() {
    run(sweeps::layout_pairings);
}

#[test]
fn every_alignment() {
    run(sweeps::alignments);
}

#[test]
fn special_values() {
    run(sweeps::special_values);
}

#[test]
fn special_values_in_short_calls() {
    run(sweeps::few_special_values);
}

#[test]
fn indexed_input_to_every_operation() {
    run(sweeps::indices);
}

#[test]
fn every_code_of_every_encoding() {
    run(sweeps::codes);
}

#[test]
fn outputs_that_bypass_the_cache() {
    run(sweeps::streaming);
}

#[test]
fn no_call_takes_more_than_48_kib_of_stack() {
    run(sweeps::little_stack);
}

#[test]
fn the_digests_are_those_of_every_other_machine_and_release() {
    for kernel in Kernel::available() {
        assert!(digest::check(kernel, sweeps::Scope::full(&[kernel])).unwrap() > OPERATIONS.len());
    }
}

fn float() -> impl Strategy<Value = f32> {
    prop_oneof![
        20 => -100.0f32..100.0,
        1 => prop::sample::select(&SPECIAL[..]),
        1 => any::<u32>().prop_map(f32::from_bits),
    ]
}

fn shape() -> impl Strategy<Value = Shape> {
    let layout = prop_oneof![
        Just(Layout::Packed),
        Just(Layout::Planar),
        Just(Layout::Padded),
        (0..40u8).prop_map(Layout::Interleaved)
    ];
    let placement = prop_oneof![
        Just(Placement::AfterGuard),
        Just(Placement::BeforeGuard),
        (0..64u8).prop_map(Placement::Offset)
    ];
    (layout, placement).prop_map(|(layout, placement)| Shape(layout, placement))
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 128,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Default::default()
    })]

    #[test]
    fn any_case(
        len in 0..600usize,
        uniform in vec(float(), 16),
        elements in vec(float(), 1..100),
        source in shape(),
        target in shape(),
        in_place: bool,
    ) {
        let case = Case { len, uniform: &uniform, elements: &elements, source, target, in_place };
        for operation in OPERATIONS {
            check(operation, &case, &kernels()).map_err(TestCaseError::fail)?;
        }
    }
}

#[test]
fn a_few_normals_have_the_bits_of_the_reference_under_a_model_of_any_size() {
    let sizes = [0.0, 1e-44, 1e-30, 1e-12, 1.0, 1.0, 1.0, 1e12, 3e38, f32::INFINITY, f32::NAN];
    let mut random = Random(7);
    for round in 0..4000 {
        // Each model mixes two sizes, so that many are neither zero nor NaN.
        let two = [(); 2].map(|()| sizes[random.bits() as usize % sizes.len()]);
        let mut columns: [[f32; 4]; 4] = bytemuck::cast(any_affine(&mut random));
        for entry in columns[..3].iter_mut().flat_map(|column| &mut column[..3]) {
            *entry *= two[usize::from(random.bits() % 9 < round % 9)];
        }
        let model: Mat4 = bytemuck::cast(columns);
        let tangents = [floats(&mut random), [0.0, -0.0, 0.0, 1.0], [1e-20, 0.0, -1e-25, -1.0]];
        let turned = |k: Kernel| {
            let (mut normals, mut tangents) = (tangents.map(|[x, y, z, _]| [x, y, z]), tangents);
            k.transform_normals_in_place(&model, &mut normals);
            k.transform_tangents_in_place(&model, &mut tangents);
            [bits(&normals), bits(&tangents)]
        };
        let expected = turned(Kernel::scalar());
        Kernel::available().for_each(|k| assert_eq!(turned(k), expected, "{k} {model:?}"));
    }
}
