//! Every back end against the scalar reference.

use matlane::Kernel;
use matlane_crosscheck::{
    Case, Layout, OPERATIONS, Placement, SPECIAL, Shape, check, digest, sweeps,
};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::common::kernels;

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
