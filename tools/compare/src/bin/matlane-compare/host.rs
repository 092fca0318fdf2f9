//! What the comparison needs of an operating system. `node.rs` takes its place on WebAssembly.

use std::time::{Duration, Instant};

pub use crate::builds::Builds;

pub fn say(line: &str) {
    println!("{line}");
}

pub fn time(work: impl FnOnce()) -> Duration {
    let start = Instant::now();
    work();
    start.elapsed()
}

pub fn arguments() -> Vec<String> {
    std::env::args().collect()
}
