#![cfg(feature = "rayon")]

use matlane::{Influences, Kernel, Mat4};
use matlane_crosscheck::{Case, Layout, OPERATIONS, Placement, Random, Shape, check};

#[test]
fn a_batch_that_is_split_gives_the_same_bits() {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(3).build().unwrap();
    let mut random = Random(1);
    let (uniform, elements) = (&random.pool(16, 0), &random.pool(100_003, 1));
    let kernels = [Kernel::detect().parallel()];
    let plans = [
        (Layout::Packed, false),
        (Layout::Planar, false),
        (Layout::Padded, false),
        (Layout::Interleaved(1), true),
    ];
    for (layout, in_place) in plans {
        let shape = Shape(layout, Placement::Offset(4));
        let case = Case { len: 66_001, uniform, elements, source: shape, target: shape, in_place };
        for operation in OPERATIONS {
            pool.install(|| check(operation, &case, &kernels)).unwrap();
        }
    }
}

#[test]
fn an_error_names_the_same_vertex_and_nothing_is_written() {
    let mut joints = vec![[0u8; 4]; 100_000];
    (joints[70_000], joints[99_000]) = ([1; 4], [2; 4]);
    let (weights, points) = (vec![[0.25; 4]; 100_000], vec![[1.0; 3]; 100_000]);
    let influences = Influences::new(&joints, &weights).unwrap();
    let mut out = vec![[0.0; 3]; 100_000];
    let errors = [Kernel::detect(), Kernel::detect().parallel()]
        .map(|k| k.skin_points(&[Mat4::IDENTITY], &influences, &points, &mut out).unwrap_err());
    assert_eq!(errors[0], errors[1]);
    assert!(out.iter().all(|&point| point == [0.0; 3]));
}
