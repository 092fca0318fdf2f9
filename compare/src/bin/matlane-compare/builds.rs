//! Contenders from other builds, loaded into this process so that they run on the same buffers, in
//! turn with everything else. One compiler makes all the builds, so they agree on how to call.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use libloading::{Library, library_filename};
use matlane::Kernel;
use matlane_compare::Peer;

use crate::Result;
use crate::measure::Released;

pub struct Builds {
    /// The peers, with `-C target-cpu=native`.
    native: Option<&'static Library>,
    /// matlane as it was released, in a default build.
    released: Option<&'static Library>,
}

impl Builds {
    pub fn new(native: bool, released: bool) -> Result<Self> {
        let package = Path::new(env!("CARGO_MANIFEST_DIR"));
        Ok(Self {
            native: native.then(|| build("native", package, "-C target-cpu=native")).transpose()?,
            released: released.then(|| build("released", &unpack(package)?, "")).transpose()?,
        })
    }

    pub fn native(&self, scenario: &str) -> Result<Vec<Peer>> {
        let Some(library) = self.native else { return Ok(Vec::new()) };
        // SAFETY: that is the signature of `peers_of`, and its library is never unloaded.
        Ok(unsafe { library.get::<fn(&str) -> Vec<Peer>>(b"peers_of") }?(scenario))
    }

    pub fn released(&self, scenario: &str, kernel: Kernel) -> Result<Option<Released>> {
        let Some(library) = self.released else { return Ok(None) };
        // SAFETY: that is the signature of `contender`, and its library is never unloaded. `Job`
        // is `repr(C)`, and has the fields that it had then.
        let find = unsafe { library.get::<fn(&str, &str, bool) -> Option<Released>>(b"contender") };
        Ok(find?(scenario, kernel.name(), kernel.is_fused()))
    }
}

/// Unpacks the release, and returns where its comparison lies.
fn unpack(package: &Path) -> Result<PathBuf> {
    let (from, to) = (package.join("../released"), env::current_exe()?.with_file_name("4c68bfa"));
    let entry = to.join("compare/src/lib.rs");
    if !entry.exists() {
        fs::create_dir_all(&to)?;
        run(Command::new("tar").arg("-xzf").arg(from.join("4c68bfa.tar.gz")).current_dir(&to))?;
        fs::write(&entry, [fs::read(&entry)?, fs::read(from.join("contender.rs"))?].concat())?;
    }
    Ok(to.join("compare"))
}

fn build(name: &str, package: &Path, flags: &str) -> Result<&'static Library> {
    let directory = env::current_exe()?.with_file_name(name);
    run(Command::new(env!("CARGO"))
        .current_dir(package)
        .env("RUSTFLAGS", flags)
        .args(["build", "--release", "--lib", "--quiet", "--target-dir"])
        .arg(&directory))?;
    let path = directory.join("release").join(library_filename("matlane_compare"));
    // SAFETY: it is a build of this package's library, which runs nothing when it is loaded.
    Ok(Box::leak(Box::new(unsafe { Library::new(path) }?)))
}

fn run(command: &mut Command) -> Result<()> {
    if command.status()?.success() { Ok(()) } else { Err(format!("{command:?} failed").into()) }
}
