//! Draws a mesh to a PNG, with every vertex going through matlane.
//!
//! To learn the API, read `pose.rs`, `scene.rs`, `vertex.rs` and `raster.rs`, in that order. The
//! rest loads files.

mod animation;
mod knot;
mod load;
mod model;
mod pose;
mod raster;
mod scene;
#[cfg(test)]
mod tests;
mod vertex;

use std::error::Error;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::{Duration, Instant};

use clap::Parser;
use matlane::Kernel;

use crate::model::Model;
use crate::pose::Posed;
use crate::raster::Canvas;
use crate::scene::{Scene, Shot};
use crate::vertex::Vertices;

type Result<T, E = Box<dyn Error>> = std::result::Result<T, E>;

/// Draws a mesh to a PNG, and checks every vertex against the scalar reference.
#[derive(Parser)]
#[command(name = "render")]
struct Arguments {
    /// An OBJ, glTF or GLB file [default: a generated knot]
    mesh: Option<PathBuf>,
    /// Where the picture goes
    #[arg(short, long, default_value = "render.png")]
    output: PathBuf,
    /// A back end to use in place of the detected one
    #[arg(long, value_name = "NAME")]
    backend: Option<String>,
    /// Pose a glTF model at this moment of its first animation, which loops
    #[arg(long, value_name = "SECONDS", allow_negative_numbers = true)]
    time: Option<f32>,
    #[command(flatten)]
    shot: Shot,
}

fn main() -> ExitCode {
    match run(&Arguments::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}

fn run(arguments: &Arguments) -> Result<()> {
    let kernel = match &arguments.backend {
        Some(name) => Kernel::named(name).map_err(|error| format!("--backend {name}: {error}"))?,
        None => Kernel::detect(),
    };
    let model = match &arguments.mesh {
        Some(path)
            if path.canonicalize().is_ok_and(|mesh| {
                arguments.output.canonicalize().is_ok_and(|output| output == mesh)
            }) =>
        {
            return Err("--output would overwrite the mesh".into());
        }
        Some(path) => load::file(path).map_err(|error| format!("{}: {error}", path.display()))?,
        None => knot::model(),
    };

    let frame = draw(kernel, &model, arguments.time, &arguments.shot)?;
    println!("back end:  {kernel}");
    println!("vertices:  {}", model.vertex_count());
    if arguments.shot.instances > 1 {
        println!("instances: {}, of which {} culled", arguments.shot.instances, frame.culled);
    }
    println!("time:      {:.2} ns per vertex", frame.nanoseconds);
    if frame.mismatches > 0 {
        return Err(format!("{} values differ from the scalar reference", frame.mismatches).into());
    }
    println!("compared:  identical to scalar, bit for bit");

    save(&frame.canvas.to_png()?, &arguments.output)
        .map_err(|error| format!("{}: {error}", arguments.output.display()))?;
    println!("wrote:     {}", arguments.output.display());
    Ok(())
}

struct Frame {
    canvas: Canvas,
    culled: usize,
    mismatches: usize,
    /// Per vertex.
    nanoseconds: f64,
}

/// Draws with `kernel`, and takes every step again with the scalar reference to compare.
fn draw(kernel: Kernel, model: &Model, time: Option<f32>, shot: &Shot) -> Result<Frame> {
    let scalar = Kernel::scalar();
    let (parts, scalar_parts) =
        (pose::pose(kernel, model, time)?, pose::pose(scalar, model, time)?);
    let (scene, scalar_scene) =
        (Scene::new(kernel, &parts, shot)?, Scene::new(scalar, &scalar_parts, shot)?);

    let mut canvas = Canvas::new(scene.viewport);
    let mut mismatches = scene.instances.len().abs_diff(scalar_scene.instances.len());
    let (mut vertices, mut expected) = (Vertices::default(), Vertices::default());
    for (instance, scalar_instance) in scene.instances.iter().zip(&scalar_scene.instances) {
        for (part, scalar_part) in parts.iter().zip(&scalar_parts) {
            let summary = vertices.process(kernel, part, instance, &scene.viewport)?;
            expected.process(scalar, scalar_part, scalar_instance, &scene.viewport)?;
            mismatches += vertices.differences(&expected);
            if !summary.is_outside() {
                canvas.draw(part, &vertices, instance.color)?;
            }
        }
    }
    let nanoseconds = time_per_vertex(kernel, &parts, &scene)?;
    Ok(Frame { canvas, culled: scene.culled, mismatches, nanoseconds })
}

/// The best of as many runs of the vertex stage as fit in 50 ms.
fn time_per_vertex(kernel: Kernel, parts: &[Posed<'_>], scene: &Scene) -> Result<f64> {
    let mut outputs: Vec<Vertices> = parts.iter().map(|_| Vertices::default()).collect();
    let (begun, mut best, mut runs) = (Instant::now(), Duration::MAX, 0);
    // The first run allocates, so there are always two.
    while runs < 2 || begun.elapsed() < Duration::from_millis(50) {
        let start = Instant::now();
        for (part, output) in parts.iter().zip(&mut outputs) {
            output.process(kernel, part, &scene.centerpiece, &scene.viewport)?;
        }
        (best, runs) = (best.min(start.elapsed()), runs + 1);
    }
    Ok(best.as_secs_f64() * 1e9
        / outputs.iter().map(|output| output.screen.len()).sum::<usize>() as f64)
}

/// Replaces a file in one step, so that a failure leaves the old one whole.
fn save(bytes: &[u8], path: &Path) -> std::io::Result<()> {
    if path.symlink_metadata().is_ok_and(|existing| !existing.is_file()) {
        return fs::write(path, bytes);
    }
    let partial = path.with_extension(format!("{}.partial", std::process::id()));
    fs::write(&partial, bytes)
        .and_then(|()| fs::rename(&partial, path))
        .inspect_err(|_| drop(fs::remove_file(&partial)))
}
