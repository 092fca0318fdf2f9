//! Every operation and layout on every back end, beside a glam loop and a plain copy.
//!
//! `cargo bench -- 'project/'` runs one group. For ratios against all the peers, see docs/speed.md.

use std::time::Duration;

use criterion::{Bencher, Criterion, Throughput};
use matlane_compare::scenarios;

const VERTICES: usize = 4096;

fn main() {
    let mut criterion = Criterion::default()
        .warm_up_time(Duration::from_millis(200))
        .measurement_time(Duration::from_millis(600))
        .nresamples(2000)
        .configure_from_args();
    for scenario in scenarios() {
        let mut data = (scenario.data)(VERTICES);
        let mut group = criterion.benchmark_group(&scenario.name);
        group.throughput(Throughput::Elements(data.len as u64));
        for kernel in matlane_crosscheck::kernels() {
            group.bench_function(
                kernel.to_string(),
                timed(|repeats| {
                    (scenario.matlane)(kernel, &mut data.job(repeats)).expect("valid arguments")
                }),
            );
        }
        let (_, glam_loop) = scenario.peers[0];
        group.bench_function("glam", timed(|repeats| glam_loop(&mut data.job(repeats))));
        group.bench_function("copy", timed(data.copier()));
    }
    criterion.final_summary();
}

/// Times a contender that does its own repeating.
fn timed(mut repeat: impl FnMut(u64)) -> impl FnMut(&mut Bencher<'_>) {
    move |bencher| {
        bencher.iter_custom(|repeats| {
            let start = std::time::Instant::now();
            repeat(repeats);
            start.elapsed()
        });
    }
}
