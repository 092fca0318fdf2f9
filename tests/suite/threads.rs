//! Batches that are shared over a pool.

use std::cell::Cell;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc;
use std::time::Duration;

use matlane::{Kernel, Mat4, Matrices};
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

thread_local! {
    static IS_CALLER: Cell<bool> = const { Cell::new(false) };
    static HAS_ASKED: Cell<bool> = const { Cell::new(false) };
}

/// Runs `view` for each of many matrices on a pool of two, and makes sure that both threads do.
fn on_both_threads(view: impl Fn(u32) -> Mat4 + Send + Sync + 'static) -> (usize, Vec<bool>) {
    let (sender, receiver) = mpsc::channel();
    std::thread::spawn(move || {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(2).build().unwrap();
        let (objects, started) =
            (Vec::from_iter(0..40_000), [(); 2].map(|()| AtomicBool::new(false)));
        let matrix = |&object: &u32| {
            started[rayon::current_thread_index().unwrap()].store(true, Ordering::Relaxed);
            while !started.iter().all(|thread| thread.load(Ordering::Relaxed)) {
                std::thread::yield_now();
            }
            view(object)
        };
        let (mut out, mut singular) = (vec![Mat4::ZERO; 40_000], vec![false; 40_000]);
        let count = pool.install(|| {
            IS_CALLER.set(true);
            let each = Kernel::detect().parallel().each(Matrices::mapped(&objects, &matrix));
            each.inverses(&mut out, &mut singular).unwrap()
        });
        sender.send((count, singular))
    });
    receiver.recv_timeout(Duration::from_secs(120)).expect("a call that returns")
}

#[test]
fn what_the_threads_find_is_added_up_and_lands_in_its_place() {
    let (count, singular) =
        on_both_threads(|object| Mat4::from_uniform_scale((object % 1000) as f32));
    assert_eq!(count, 40);
    assert!(singular.iter().enumerate().all(|(object, &flag)| flag == (object % 1000 == 0)));
}

#[test]
fn a_mapped_view_may_broadcast_to_the_pool() {
    let (count, _) = on_both_threads(|_| {
        // The helper then needs the caller, which has nothing left to do but wait for it.
        if !IS_CALLER.get() && !HAS_ASKED.replace(true) {
            assert_eq!(rayon::broadcast(|context| context.index()), [0, 1]);
        }
        Mat4::IDENTITY
    });
    assert_eq!(count, 0);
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
        let (patience, state) = (Duration::from_secs(60), shared.0.lock().unwrap());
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
    let each = Kernel::detect().parallel().each(Matrices::mapped(&objects, &matrix));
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

/// An overflow aborts the tests.
#[test]
fn a_parallel_pose_takes_little_stack() {
    let points = vec![[1.0; 3]; 40_000];
    let skin = matlane::Skin::new(&points, (0..40_000).map(|i| [(i / 157, 1.0)])).unwrap();
    let (k, mut posed) = (Kernel::detect().parallel(), points.clone());
    let palette = [glam::Affine3A::from_translation(glam::Vec3::X); 256];
    let pose = k.pose(&skin, &palette).unwrap();
    std::thread::scope(|threads| {
        let small = std::thread::Builder::new().stack_size((48 + 8) * 1024);
        small.spawn_scoped(threads, || pose.points(&mut posed).unwrap()).unwrap();
    });
    assert!(posed.iter().all(|&point| point == [2.0, 1.0, 1.0]));
}
