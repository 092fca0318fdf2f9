//! Prints what preparing a `Skin` with normals costs, in time and in memory.

use std::time::{Duration, Instant};

use matlane::Error;
use matlane_compare::{Counting, skin_preparation};

#[global_allocator]
static ALLOCATOR: Counting = Counting;

fn main() -> Result<(), Error> {
    println!("| vertices | nanoseconds for each | bytes for each |\n|--:|--:|--:|");
    for len in [10_000, 100_000, 1_000_000] {
        let mut prepare = skin_preparation(len);
        let (mut times, mut bytes) = ([Duration::ZERO; 9], 0);
        for time in &mut times {
            let (before, start) = (Counting::bytes(), Instant::now());
            let _skin = prepare()?;
            (*time, bytes) = (start.elapsed(), Counting::bytes() - before);
        }
        times.sort();
        let nanoseconds = times[times.len() / 2].as_secs_f64() * 1e9;
        println!("| {len} | {:.0} | {:.0} |", nanoseconds / len as f64, bytes as f64 / len as f64);
    }
    Ok(())
}
