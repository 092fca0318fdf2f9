//! `cargo bench` runs the criterion benches of `compare/`. They live there, or cargo would build all
//! that they need for the example too.

use std::env;
use std::process::{Command, ExitCode};

fn main() -> std::io::Result<ExitCode> {
    // `cargo test --benches` runs this too, without the flag.
    if env::args().all(|word| word != "--bench") {
        return Ok(ExitCode::SUCCESS);
    }
    let status = Command::new(env!("CARGO"))
        .args(["bench", "--package", "matlane-compare", "--bench", "operations", "--"])
        .args(env::args().skip(1).filter(|word| word != "--bench"))
        .status()?;
    Ok(if status.success() { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
