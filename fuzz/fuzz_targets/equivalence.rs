//! Every back end against the scalar reference, over raw float bits, lengths, offsets and strides.
#![no_main]

use libfuzzer_sys::arbitrary::{self, Arbitrary};
use matlane_crosscheck::{Case, Layout, OPERATIONS, Placement, Shape, check, kernels};

#[derive(Arbitrary, Debug)]
struct Input<'a> {
    operation: u8,
    len: u16,
    source: [u8; 3],
    target: [u8; 3],
    in_place: bool,
    uniform: [f32; 16],
    /// Bytes, since an arbitrary `Vec` is as likely as not to end at each float.
    elements: &'a [u8],
}

fn shape([layout, gap, placement]: [u8; 3]) -> Shape {
    let layouts = [
        Layout::Packed,
        Layout::Planar,
        Layout::Padded,
        Layout::Indexed,
        Layout::Interleaved(gap % 64),
    ];
    let placement = match placement {
        0..128 => Placement::Offset(placement),
        128..160 => Placement::AfterGuard,
        160.. => Placement::BeforeGuard,
    };
    Shape(layouts[usize::from(layout) % layouts.len()], placement)
}

libfuzzer_sys::fuzz_target!(|input: Input<'_>| {
    // Mostly short, which is quick; sometimes long enough for aligned stores, and for several pieces.
    let len = usize::from(input.len) % if input.len < 0xf000 { 72 } else { 1200 };
    let elements: Vec<f32> =
        input.elements.as_chunks().0.iter().copied().map(f32::from_le_bytes).collect();
    let case = Case {
        len,
        uniform: &input.uniform,
        elements: &elements,
        source: shape(input.source),
        target: shape(input.target),
        in_place: input.in_place,
    };
    check(&OPERATIONS[usize::from(input.operation) % OPERATIONS.len()], &case, &kernels()).unwrap();
});
