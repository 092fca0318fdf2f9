//! The peers built with `-C target-cpu=native`, loaded into this process so that they run on the
//! same buffers, in turn with everything else.

use std::error::Error;
use std::process::Command;
use std::{env, mem, slice};

use libloading::{Library, library_filename};
use matlane_compare::{ExportedPeer, Job, Peer};

pub struct Peers(&'static Library);

impl Peers {
    pub fn build() -> Result<Self, Box<dyn Error>> {
        let directory = env::current_exe()?.with_file_name("native");
        let status = Command::new(env!("CARGO"))
            .current_dir(env!("CARGO_MANIFEST_DIR"))
            .env("RUSTFLAGS", "-C target-cpu=native")
            .args(["build", "--release", "--lib", "--quiet", "--target-dir"])
            .arg(&directory)
            .status()?;
        if !status.success() {
            return Err("the native build of the peers failed".into());
        }
        // SAFETY: it is this package's own library, which runs nothing when it is loaded.
        let library = unsafe {
            Library::new(directory.join("release").join(library_filename("matlane_compare")))?
        };
        Ok(Self(Box::leak(Box::new(library))))
    }

    pub fn of(&self, scenario: usize) -> Result<Vec<Peer>, Box<dyn Error>> {
        // SAFETY: that is the signature of `exported_peer`.
        let export =
            unsafe { self.0.get::<extern "C" fn(usize, usize) -> ExportedPeer>(b"exported_peer")? };
        let exported =
            (0..).map(|peer| export(scenario, peer)).take_while(|peer| !peer.name.is_null());
        // SAFETY: these are the parts of a `Peer` in a library that is never unloaded.
        let import = |peer: ExportedPeer| unsafe {
            let name =
                str::from_utf8_unchecked(slice::from_raw_parts(peer.name.cast(), peer.name_len));
            (name, mem::transmute::<*const (), fn(&mut Job<'_>)>(peer.run))
        };
        Ok(exported.map(import).collect())
    }
}
