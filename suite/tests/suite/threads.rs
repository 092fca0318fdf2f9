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
        (Layout::Indexed, false),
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

#[test]
fn a_call_does_not_wait_for_a_busy_pool() {
    use std::sync::{Arc, Barrier, Condvar, Mutex};

    // Every thread is held until the call has returned, or so long that it never will.
    let started = Arc::new(Barrier::new(rayon::current_num_threads() + 1));
    let state = Arc::new((Mutex::new((false, false)), Condvar::new()));
    let (theirs, shared) = (started.clone(), state.clone());
    rayon::spawn_broadcast(move |_| {
        theirs.wait();
        let (patience, state) = (std::time::Duration::from_secs(60), shared.0.lock().unwrap());
        let (mut state, wait) = shared.1.wait_timeout_while(state, patience, |s| !s.0).unwrap();
        state.1 |= wait.timed_out();
    });
    started.wait();

    let mut points = vec![[1.0; 3]; 200_000];
    Kernel::detect().parallel().transform_points_in_place(&(Mat4::IDENTITY * 2.0), &mut points);
    let (_, gave_up) = std::mem::replace(&mut *state.0.lock().unwrap(), (true, false));
    state.1.notify_all();
    assert!(!gave_up && points.iter().all(|&point| point == [2.0; 3]));
}

#[test]
#[should_panic = "no matrix"]
fn a_panic_in_a_mapped_view_reaches_the_caller() {
    let objects = Vec::from_iter(0..100_000);
    let matrix = |&i: &u32| if i < 5000 { Mat4::ZERO } else { panic!("no matrix") };
    let each = Kernel::detect().parallel().each(matlane::Matrices::mapped(&objects, &matrix));
    let _ = each.convert(&mut vec![Mat4::ZERO; 100_000]);
}

#[test]
fn meshes_of_any_size_are_shared() {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(3).build().unwrap();
    let kernel = Kernel::detect().parallel();
    pool.install(|| {
        crate::meshes::assert_batches_are_single_calls(kernel, &[0, 5, 40_001], 70_000)
    });
}
