//! Draws a mesh to a PNG, with every vertex going through matlane.
//!
//! To learn the API, read `pose.rs`, `scene.rs` and `vertex.rs`, in that order. `load/` reads files,
//! and `raster.rs` fills pixels.

mod animation;
mod arguments;
mod joints;
mod knot;
mod load;
mod model;
mod pose;
mod raster;
mod scene;
mod smoothing;
#[cfg(test)]
mod tests;
mod vertex;

use std::error::Error;
use std::fs;
use std::path::Path;
use std::process::ExitCode;
use std::time::{Duration, Instant};

use matlane::Kernel;

use crate::arguments::{Arguments, HELP};
use crate::model::Model;
use crate::pose::Posed;
use crate::raster::Canvas;
use crate::scene::{Scene, Shot};
use crate::vertex::Vertices;

type Result<T, E = Box<dyn Error>> = std::result::Result<T, E>;

fn main() -> ExitCode {
    let (error, code) = match Arguments::parse(std::env::args_os().skip(1)) {
        Ok(Some(arguments)) => (run(&arguments).err(), ExitCode::FAILURE),
        Ok(None) => {
            print!("{HELP}");
            (None, ExitCode::SUCCESS)
        }
        Err(error) => (Some(format!("{error}; try --help").into()), ExitCode::from(2)),
    };
    error.inspect(|error| eprintln!("error: {error}")).map_or(ExitCode::SUCCESS, |_| code)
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

    model.notes.iter().for_each(|note| eprintln!("note: {note}"));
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

    let mut canvas = Canvas::new(scene.viewport, scene.view_projection);
    let mut mismatches = scene.instances.len().abs_diff(scalar_scene.instances.len());
    let (mut vertices, mut expected) = (Vertices::default(), Vertices::default());
    for (part, scalar_part) in parts.iter().zip(&scalar_parts) {
        let scalar_batches = scene::batches(&scalar_scene.instances, scalar_part);
        for (copies, scalar_copies) in scene::batches(&scene.instances, part).zip(scalar_batches) {
            let summary = vertices.process(kernel, part, &copies, &scene)?;
            expected.process(scalar, scalar_part, &scalar_copies, &scalar_scene)?;
            mismatches += vertices.differences(&expected);
            if !summary.is_outside() {
                canvas.draw(part.shapes(), &vertices, &copies);
            }
        }
    }
    let nanoseconds = time_of_one_model(kernel, &parts, &scene, &mut vertices)?.as_secs_f64() * 1e9
        / model.vertex_count() as f64;
    Ok(Frame { canvas, culled: scene.culled, mismatches, nanoseconds })
}

/// The best of as many runs of the vertex stage as fit in 50 ms.
fn time_of_one_model(
    kernel: Kernel,
    parts: &[Posed<'_>],
    scene: &Scene,
    vertices: &mut Vertices,
) -> Result<Duration> {
    let (begun, mut best) = (Instant::now(), Duration::MAX);
    while best == Duration::MAX || begun.elapsed() < Duration::from_millis(50) {
        let start = Instant::now();
        for part in parts {
            for copies in scene::batches(&[scene.centerpiece], part) {
                vertices.process(kernel, part, &copies, scene)?;
            }
        }
        best = best.min(start.elapsed());
    }
    Ok(best)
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
