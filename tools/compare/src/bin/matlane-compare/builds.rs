//! Contenders from other builds, loaded into this process so that they run on the same buffers, in
//! turn with everything else. One compiler makes all the builds, so they agree on how to call.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use libloading::{Library, library_filename};
use matlane::Kernel;
use matlane_compare::{Contender, Peer};

use crate::Result;

/// The last release.
const RELEASE: &str = "5da3ac3";

pub struct Builds {
    /// The peers, with `-C target-cpu=native`.
    native: Option<&'static Library>,
    /// Today's scenarios on the last release, in a default build.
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

    pub fn released(&self, scenario: &str, kernel: Kernel) -> Result<Option<Contender>> {
        let Some(library) = self.released else { return Ok(None) };
        // SAFETY: that is the signature of `contender`, and its library is never unloaded.
        let find =
            unsafe { library.get::<fn(&str, &str, bool) -> Option<Contender>>(b"contender") };
        Ok(find?(scenario, kernel.name(), kernel.is_fused()))
    }
}

/// Unpacks the release from git history, and puts today's scenarios in the place of its own.
/// Returns where that package lies.
fn unpack(package: &Path) -> Result<PathBuf> {
    let root = env::current_exe()?.with_file_name(RELEASE);
    let (archive, comparison) = (root.with_extension("tar"), root.join("compare"));
    if !root.exists() {
        let mut git = Command::new("git");
        git.current_dir(package.join("../..")).args(["archive", RELEASE, "--output"]).arg(&archive);
        run(&mut git).map_err(|_| format!("--released needs commit {RELEASE} in git history"))?;
        fs::create_dir_all(&root)?;
        run(Command::new("tar").arg("-xf").arg(&archive).current_dir(&root))?;
    }
    let manifest = fs::read_to_string(package.join("Cargo.toml"))?
        .replace("[lib]", &format!("[lib]\npath = {:?}", package.join("src/lib.rs")))
        .replace(r#"default = ["unreleased"]"#, "")
        .replace(r#"path = "../..""#, r#"path = "..""#);
    fs::write(comparison.join("Cargo.toml"), manifest)?;
    fs::copy(package.join("../../Cargo.lock"), root.join("Cargo.lock"))?;
    Ok(comparison)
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
