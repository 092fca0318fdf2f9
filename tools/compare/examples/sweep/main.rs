//! Times operations by views by batching, and prints the cells that fall farthest behind their packed
//! twins: `cargo run --release -p matlane-compare --example sweep -- [BACKEND]`.

mod matrices;
mod vertices;

use std::time::Instant;

use matlane::{Error, Kernel};

/// The vertices or matrices of a call. Every size of mesh divides it.
const LEN: usize = 1440;
const SHOWN: usize = 20;

/// One operation on one pairing of views.
struct Cell {
    operation: String,
    views: String,
    time: f64,
}

/// Nanoseconds for each element, in the fastest of a few calls.
fn time(mut call: impl FnMut() -> Result<(), Error>) -> Result<f64, Error> {
    (0..40).try_fold(f64::INFINITY, |least, _| {
        let start = Instant::now();
        call().map(|()| least.min(start.elapsed().as_secs_f64() * 1e9 / LEN as f64))
    })
}

fn main() -> Result<(), Error> {
    let kernel =
        std::env::args().nth(1).map_or(Ok(Kernel::detect()), |name| Kernel::named(&name))?;
    for (family, cells) in
        [("vertices", vertices::all(kernel)?), ("matrices", matrices::all(kernel)?)]
    {
        println!(
            "\nThe worst pairing of each operation, among {} cells of {family} on {kernel}:\n",
            cells.len()
        );
        println!(
            "| operation | views | ns | packed | ratio | median ratio |\n|---|---|--:|--:|--:|--:|"
        );
        let mut rows = Vec::from_iter(cells.chunk_by(|a, b| a.operation == b.operation).map(row));
        rows.sort_by(|a, b| b.0.total_cmp(&a.0));
        rows.iter().take(SHOWN).for_each(|(_, row)| println!("{row}"));
    }
    Ok(())
}

/// The ratio of the worst of an operation's cells to the first, which is packed, and its line.
fn row(cells: &[Cell]) -> (f64, String) {
    let (packed, mut sorted) = (cells[0].time, Vec::from_iter(cells));
    sorted.sort_by(|a, b| b.time.total_cmp(&a.time));
    let (Cell { operation, views, time }, median) = (sorted[0], sorted[cells.len() / 2].time);
    let (ratio, median) = (time / packed, median / packed);
    (
        ratio,
        format!("| {operation} | {views} | {time:.2} | {packed:.2} | {ratio:.1} | {median:.1} |"),
    )
}
