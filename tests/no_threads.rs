//! A program of its own, since the global pool gets one chance to start.

use std::io::Error;

use matlane::{Kernel, Mat4};

#[test]
fn the_caller_does_the_work_when_no_thread_can_start() {
    let pool = rayon::ThreadPoolBuilder::new().spawn_handler(|_| Err(Error::other("no threads")));
    assert!(pool.build_global().is_err());

    let mut points = vec![[1.0; 3]; 200_000];
    for _ in 0..2 {
        Kernel::detect().parallel().transform_points_in_place(&(Mat4::IDENTITY * 2.0), &mut points);
    }
    assert!(points.iter().all(|&point| point == [4.0; 3]));
}
