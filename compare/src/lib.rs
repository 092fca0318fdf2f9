//! Each matlane operation beside the same work done with other libraries. The `matlane-compare`
//! command and the criterion benches both run this table.

mod job;
mod scenarios;

use std::ffi::c_char;

pub use job::{Data, Job};
use matlane::{Error, Kernel};
pub use scenarios::all as scenarios;

/// Another library's way to do a scenario, by name.
pub type Peer = (&'static str, fn(&mut Job<'_>));

/// One operation on one pairing of layouts.
#[derive(Debug)]
pub struct Scenario {
    /// What the reports call it.
    pub name: String,
    /// Makes the buffers for this many vertices. Operations on matrices take a quarter as many.
    pub data: fn(usize) -> Data,
    /// The matlane call.
    pub matlane: fn(Kernel, &mut Job<'_>) -> Result<(), Error>,
    /// The others. The first is the obvious glam loop.
    pub peers: Vec<Peer>,
}

/// A peer, as it crosses from the native build to the default one. Both come from one compiler and
/// one source, so they agree on how `run` is called.
#[derive(Debug)]
#[repr(C)]
pub struct ExportedPeer {
    /// The name's bytes, or null past the last peer.
    pub name: *const c_char,
    /// How many bytes the name has.
    pub name_len: usize,
    /// The address of the function.
    pub run: *const (),
}

/// Peer number `peer` of scenario number `scenario`.
#[unsafe(no_mangle)]
pub extern "C" fn exported_peer(scenario: usize, peer: usize) -> ExportedPeer {
    match scenarios()[scenario].peers.get(peer) {
        Some(&(name, run)) => {
            ExportedPeer { name: name.as_ptr().cast(), name_len: name.len(), run: run as *const () }
        }
        None => ExportedPeer { name: std::ptr::null(), name_len: 0, run: std::ptr::null() },
    }
}
