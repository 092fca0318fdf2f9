//! Draws an animated crowd with shadow cascades to a PNG, with matlane doing the CPU's part of the frame.
//!
//! To learn the API, read `frame/by_matlane.rs`, and the top of `renderer.rs` for the way into a mapped
//! buffer.

mod frame;
mod gpu;
mod judge;
mod load;
mod renderer;

use std::fs;
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Instant;

use lexopt::prelude::*;
use matlane::Kernel;

use crate::frame::character::Character;
use crate::frame::scene::Scene;
use crate::frame::{by_glam, by_matlane};
use crate::gpu::Gpu;
use crate::renderer::{HEIGHT, WIDTH, draw};

type Result<T, E = Box<dyn std::error::Error>> = std::result::Result<T, E>;

const USAGE: &str = "usage: matlane-wgpu [CHARACTER.glb] [--output FILE.png] [--backend NAME]";
const CHARACTERS: usize = 256;
const OBJECTS: usize = 4096;
/// Rounding can move the edge of a triangle or a shadow across a pixel.
const MOST_DIFFERENT: usize = (WIDTH * HEIGHT) as usize / 10_000;

fn main() -> ExitCode {
    run()
        .inspect_err(|error| eprintln!("error: {error}"))
        .map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}

fn run() -> Result<()> {
    let (mut parser, mut k) = (lexopt::Parser::from_env(), Kernel::detect());
    let (mut file, mut output) = (None, PathBuf::from("crowd.png"));
    while let Some(argument) = parser.next()? {
        match argument {
            Long("output") => output = parser.value()?.into(),
            Long("backend") => k = Kernel::named(&parser.value()?.string()?)?,
            Value(path) if file.is_none() => file = Some(PathBuf::from(path)),
            Short('h') | Long("help") => {
                println!("{USAGE}");
                return Ok(());
            }
            _ => return Err(format!("{}; {USAGE}", argument.unexpected()).into()),
        }
    }
    let character = match file {
        Some(path) => {
            load::character(&path).map_err(|error| format!("{}: {error}", path.display()))?
        }
        None => Character::generated(),
    };
    let (scene, gpu) = (&Scene::new(character, CHARACTERS, OBJECTS)?, &Gpu::new()?);
    println!("adapter:  {}", gpu.name);
    println!(
        "scene:    {CHARACTERS} characters of {} joints, and {OBJECTS} objects",
        scene.skeleton.joint_count()
    );

    let picture = compare(gpu, k, scene)?;
    let [ordinary, reversed] = [judge::points(gpu, k, false)?, judge::points(gpu, k, true)?];
    println!(
        "points:   {ordinary} pixels are where to_screen says, and {reversed} with reversed depth"
    );

    let mut png = Vec::new();
    let mut encoder = png::Encoder::new(&mut png, WIDTH, HEIGHT);
    encoder.set_color(png::ColorType::Rgba);
    encoder.write_header()?.write_image_data(picture.as_flattened())?;
    fs::write(&output, png).map_err(|error| format!("{}: {error}", output.display()))?;
    println!("wrote:    {}", output.display());
    Ok(())
}

/// Times the frame both ways, and gives its picture unless another way draws another.
fn compare(gpu: &Gpu, k: Kernel, scene: &Scene) -> Result<Vec<[u8; 4]>> {
    let (mut ours, mut theirs) = (by_matlane::Frame::new(scene), by_glam::Frame::new(scene));
    let picture = draw(gpu, scene, |buffers| {
        // In turn, so that noise hits both alike. matlane writes last.
        let mut times = [Vec::new(), Vec::new()];
        for _ in 0..301 {
            let start = Instant::now();
            theirs.run(scene, true, buffers);
            let middle = Instant::now();
            ours.run(k, scene, true, buffers)?;
            times[0].push(middle.elapsed());
            times[1].push(middle - start);
        }
        let [fast, slow] =
            times.map(|mut times| times.select_nth_unstable(150).1.as_secs_f64() * 1e6);
        println!(
            "CPU time: {fast:.0} µs through matlane ({k}), {slow:.0} µs through glam: {:.1}x",
            slow / fast
        );
        Ok(ours.lists.clone())
    })?;
    let seen =
        ours.lists.each_ref().map(|list| format!("{}+{}", list.characters.len(), list.objects));
    println!(
        "drawn:    {} characters and objects, for the camera and each cascade",
        seen.join(", ")
    );

    for (name, uses_matlane, culls) in [
        ("matlane in fresh buffers", true, true),
        ("matlane without culling", true, false),
        ("glam", false, true),
        ("glam without culling", false, false),
    ] {
        let other = draw(gpu, scene, |buffers| {
            if uses_matlane {
                ours.run(k, scene, culls, buffers)?;
                return Ok(ours.lists.clone());
            }
            theirs.run(scene, culls, buffers);
            Ok(theirs.lists.clone())
        })?;
        let differs =
            |(a, b): &(&[u8; 4], [u8; 4])| a.iter().zip(b).any(|(a, b)| a.abs_diff(*b) > 2);
        // Culling may change nothing at all.
        let (count, most) = (
            picture.iter().zip(other).filter(differs).count(),
            if uses_matlane { 0 } else { MOST_DIFFERENT },
        );
        if count > most {
            return Err(
                format!("{count} pixels differ through {name}, which is over {most}").into()
            );
        }
        println!("compared: {count} pixels differ through {name}");
    }
    Ok(picture)
}
