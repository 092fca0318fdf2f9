//! Checks this machine: `cargo run --release -p matlane-crosscheck [-- BACKEND [N]]`. The back end
//! may be `all`. With `N` it takes one case in that many, and with `--detect` it only prints which back end is picked.
//! `--no-half-writes`, after `N`, leaves out what rounds to halves. `--unoptimised`, after `N`, checks only
//! the stack that such a build may take.

use std::num::NonZero;
use std::process::ExitCode;

use matlane::Kernel;
use matlane_crosscheck::{digest, roundings, sweeps};

fn main() -> ExitCode {
    match run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(problem) => {
            say(&format!("FAILED: {problem}"));
            ExitCode::FAILURE
        }
    }
}

fn run() -> Result<(), String> {
    say(&format!("detected: {}", Kernel::detect()));
    let backends: Vec<Kernel> = match std::env::args().nth(1) {
        Some(flag) if flag == "--detect" => return Ok(()),
        Some(name) if name != "all" => {
            vec![Kernel::named(&name).map_err(|error| format!("{name}: {error}"))?]
        }
        _ => Kernel::available().collect(),
    };
    let kernels: Vec<Kernel> = backends.iter().copied().flat_map(roundings).collect();
    say(&format!("checking: {}", Vec::from_iter(kernels.iter().map(Kernel::to_string)).join(" ")));
    let one_in = std::env::args().nth(2).map_or(Ok(NonZero::<u32>::MIN), |n| n.parse());
    let one_in = one_in.map_err(|error| format!("the share of cases: {error}"))?.get();
    let writes_halves = std::env::args().all(|word| word != "--no-half-writes");
    let scope = sweeps::Scope { kernels: &kernels, one_in, writes_halves };
    if std::env::args().any(|word| word == "--unoptimised") {
        say(&format!("512 KiB of stack: {} cases agree", sweeps::within_stack(scope, 512)?));
        return Ok(());
    }
    for (name, sweep) in sweeps::ALL {
        say(&format!("{name}: {} cases agree", sweep(scope)?));
    }
    for backend in backends {
        say(&format!("digests on {backend}: {} are as recorded", digest::check(backend, scope)?));
    }
    Ok(())
}

#[cfg(not(target_os = "unknown"))]
fn say(line: &str) {
    println!("{line}");
}

/// Plain WebAssembly has no standard output, so `scripts/run-wasm.mjs` lends it one.
#[cfg(target_os = "unknown")]
fn say(line: &str) {
    #[link(wasm_import_module = "host")]
    unsafe extern "C" {
        safe fn print(text: *const u8, len: usize);
    }
    print(line.as_ptr(), line.len());
}
