//! What plain WebAssembly lacks, and `scripts/run-wasm.mjs` lends it.

use std::time::Duration;

use matlane::Kernel;
use matlane_compare::{Contender, Peer};

use crate::Result;

#[link(wasm_import_module = "host")]
unsafe extern "C" {
    safe fn print(text: *const u8, len: usize);
    safe fn milliseconds() -> f64;
    /// Writes at most `len` bytes of the arguments, one to a line, and returns how many.
    fn read_arguments(text: *mut u8, len: usize) -> usize;
}

pub fn say(line: &str) {
    print(line.as_ptr(), line.len());
}

pub fn time(work: impl FnOnce()) -> Duration {
    let start = milliseconds();
    work();
    Duration::from_secs_f64((milliseconds() - start) / 1e3)
}

pub fn arguments() -> Vec<String> {
    let mut text = [0; 4096];
    // SAFETY: that many bytes are writable.
    let len = unsafe { read_arguments(text.as_mut_ptr(), text.len()) };
    String::from_utf8_lossy(&text[..len]).lines().map(String::from).collect()
}

/// WebAssembly cannot load another build.
pub struct Builds;

impl Builds {
    pub fn new(_native: bool, released: bool) -> Result<Self> {
        if released { Err("--released needs a native build".into()) } else { Ok(Self) }
    }

    pub fn native(&self, _: &str) -> Result<Vec<Peer>> {
        Ok(Vec::new())
    }

    pub fn released(&self, _: &str, _: Kernel) -> Result<Option<Contender>> {
        Ok(None)
    }
}
