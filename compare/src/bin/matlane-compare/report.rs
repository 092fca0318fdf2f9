//! The tables, in Markdown.

use matlane::Kernel;

use crate::measure::{Row, fastest};

pub fn heading(kernels: &[Kernel]) {
    let names: String = kernels.iter().map(|kernel| format!(" {kernel} |")).collect();
    println!(
        "| case | count | glam loop | best default peer | best native peer | memcpy |{names} spread |"
    );
    println!("|---|--:|--:|---|---|--:|{}--:|", "---|".repeat(kernels.len()));
}

/// Times are nanoseconds per element. Each kernel's is followed by its speed-ups over the best
/// default peer and the best native one. The spread is the widest among those speed-ups.
pub fn row(row: &Row) {
    let peers = [fastest(&row.default_peers), fastest(&row.native_peers)];
    print!("| {} | {} | {:.2} |", row.name, row.len, row.default_peers[0].1.median());
    for (name, times) in peers {
        print!(" {:.2} {name} |", times.median());
    }
    print!(" {:.2} |", row.memcpy.median());
    let mut spread: f64 = 0.0;
    for (_, times) in &row.kernels {
        let [default, native] = peers.map(|peer| times.speedup_over(&peer.1));
        spread = spread.max(default.spread()).max(native.spread());
        print!(" {:.2} ({:.2}x, {:.2}x) |", times.median(), default.median(), native.median());
    }
    println!(" ±{:.0}% |", 100.0 * spread);
}

/// Each row holds a kernel and its parallel form.
pub fn threads(rows: &[Row]) {
    if rows.is_empty() {
        return;
    }
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    println!(
        "\n| case | count | one thread | {cores} threads | speed-up | spread |\n|---|--:|--:|--:|--:|--:|"
    );
    for row in rows {
        let (serial, parallel) = (&row.kernels[0].1, &row.kernels[1].1);
        let speedup = parallel.speedup_over(serial);
        println!(
            "| {} | {} | {:.2} | {:.2} | {:.2}x | ±{:.0}% |",
            row.name,
            row.len,
            serial.median(),
            parallel.median(),
            speedup.median(),
            100.0 * speedup.spread()
        );
    }
}
