//! The tables, in Markdown.

use crate::host::say;
use crate::measure::{Row, Times};

pub fn heading() {
    say("Times are nanoseconds per element. The other figures are matlane's speed-ups.\n");
    say(
        "| case | count | kernel | time | glam | any library | multiversion | native | released | copy | spread |",
    );
    say("|---|--:|---|--:|--:|--:|--:|--:|--:|--:|--:|");
}

/// A line for each kernel. The spread is that of its speed-up over glam.
pub fn row(row: &Row) {
    for timed in &row.kernels {
        let others = [
            Some(row.glam()),
            Some(row.best_library()),
            row.multiversion(),
            row.native(),
            timed.released.as_ref(),
            Some(&row.copy),
        ];
        let cell = |other: Option<&Times>| match other {
            Some(other) => format!(" {:.2}x |", timed.times.speedup_over(other).median()),
            None => " |".into(),
        };
        say(&format!(
            "| {} | {} | {} | {:.2} |{} ±{:.0}% |",
            row.name,
            row.len,
            timed.kernel,
            timed.times.median(),
            others.map(cell).concat(),
            100.0 * timed.times.speedup_over(row.glam()).spread()
        ));
    }
}

pub fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

/// Each row holds a kernel and its parallel form.
pub fn threads(rows: &[Row]) {
    if rows.is_empty() {
        return;
    }
    say(&format!("\n| case | count | one thread | {} threads | speed-up | spread |", cores()));
    say("|---|--:|--:|--:|--:|--:|");
    for row in rows {
        let (serial, parallel) = (&row.kernels[0].times, &row.kernels[1].times);
        let speedup = parallel.speedup_over(serial);
        say(&format!(
            "| {} | {} | {:.2} | {:.2} | {:.2}x | ±{:.0}% |",
            row.name,
            row.len,
            serial.median(),
            parallel.median(),
            speedup.median(),
            100.0 * speedup.spread()
        ));
    }
}
