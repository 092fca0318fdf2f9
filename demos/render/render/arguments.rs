//! The command line.

use std::ffi::OsString;
use std::path::PathBuf;
use std::str::FromStr;

use lexopt::Arg::{Long, Short, Value};
use lexopt::{Parser, ValueExt};

use crate::Result;
use crate::scene::Shot;

pub const HELP: &str = "\
Draws a mesh to a PNG, and checks every vertex against the scalar reference.

Usage: render [OPTIONS] [MESH]

  MESH                 An OBJ, glTF or GLB file [default: a generated knot]
  -o, --output FILE    Where the picture goes [default: render.png]
  --backend NAME       A back end to use in place of the detected one
  --time SECONDS       Pose a glTF model at this moment of its first animation, which loops
  --instances N        Draw a field of this many copies, up to a million
  --no-cull            Draw every copy, even those that are out of view
  --distance RADII     From the camera to the middle of the model; under 1 is inside it
  -h, --help           Print this
";

pub struct Arguments {
    pub mesh: Option<PathBuf>,
    pub output: PathBuf,
    pub backend: Option<String>,
    pub time: Option<f32>,
    pub shot: Shot,
}

impl Arguments {
    /// `None` if they ask for help.
    pub fn parse(words: impl IntoIterator<Item: Into<OsString>>) -> Result<Option<Self>> {
        let (mut mesh, mut output, mut backend, mut time) = (None, "render.png".into(), None, None);
        let mut shot = Shot { instances: 1, no_cull: false, distance: None };
        let parser = &mut Parser::from_args(words);
        while let Some(argument) = parser.next()? {
            match argument {
                Value(path) if mesh.is_none() => mesh = Some(path.into()),
                Short('o') | Long("output") => output = parser.value()?.into(),
                Long("backend") => backend = Some(parser.value()?.string()?),
                Long("time") => time = Some(number(parser, "--time")?),
                Long("instances") => shot.instances = number(parser, "--instances")?,
                Long("no-cull") => shot.no_cull = true,
                Long("distance") => shot.distance = Some(number(parser, "--distance")?),
                Short('h') | Long("help") => return Ok(None),
                _ => return Err(argument.unexpected().into()),
            }
        }
        if !(1..=1_000_000).contains(&shot.instances) {
            return Err(format!(
                "--instances is {}, but must be from 1 to 1000000",
                shot.instances
            )
            .into());
        }
        Ok(Some(Self { mesh, output, backend, time, shot }))
    }
}

fn number<T: FromStr<Err: std::error::Error + Send + Sync + 'static>>(
    parser: &mut Parser,
    flag: &str,
) -> Result<T> {
    Ok(parser.value()?.parse().map_err(|error| format!("{flag}: {error}"))?)
}
