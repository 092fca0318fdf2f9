//! Prints matlane's speed beside its peers: `cargo run --release -p matlane-compare`.

#[cfg(not(target_os = "unknown"))]
mod builds;
mod chart;
#[cfg_attr(target_os = "unknown", path = "node.rs")]
mod host;
mod measure;
#[cfg(not(target_os = "unknown"))]
mod mesh;
mod report;

use std::error::Error;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;
use matlane::Kernel;
use matlane_compare::scenarios;

use crate::host::{Builds, say};
use crate::measure::Row;

type Result<T, E = Box<dyn Error>> = std::result::Result<T, E>;

/// How many scenarios, from the first, are timed at every size.
const CORE: usize = 6;
const SIZES: [usize; 7] = [4, 24, 512, 1003, IN_CACHE, LARGE, 8_000_003];
const IN_CACHE: usize = 4096;
const LARGE: usize = 262_144;
const HUGE: usize = 80_000_003;

#[derive(Parser)]
#[command(about)]
struct Arguments {
    /// Time only the scenarios whose names contain one of these
    filters: Vec<String>,
    /// Take each filter for a whole name
    #[arg(long)]
    exact: bool,
    /// Time at these numbers of vertices, not the usual ones
    #[arg(long, value_delimiter = ',')]
    sizes: Vec<usize>,
    /// Time these kernels, such as avx2 or avx2+fused [default: the detected one, avx2 and sse2]
    #[arg(long, value_delimiter = ',')]
    backends: Vec<String>,
    /// Also time matlane as it was last released, at commit 5da3ac3
    #[arg(long)]
    released: bool,
    /// Leave out the peers that are built with `-C target-cpu=native`
    #[arg(long)]
    no_native: bool,
    /// Time only the poses of this skinned glTF file, in its own order and in its fastest
    #[cfg(not(target_os = "unknown"))]
    #[arg(long)]
    mesh: Option<PathBuf>,
    /// Draw the core operations at 4,096 vertices into this SVG file
    #[arg(long)]
    chart: Option<PathBuf>,
}

fn main() -> ExitCode {
    let outcome = match Arguments::try_parse_from(host::arguments()) {
        Ok(arguments) => run(&arguments),
        Err(help) if !help.use_stderr() => {
            say(&help.to_string());
            Ok(())
        }
        Err(error) => Err(error.into()),
    };
    outcome
        .inspect_err(|error| say(&error.to_string()))
        .map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}

fn run(arguments: &Arguments) -> Result<()> {
    let kernels = kernels(&arguments.backends)?;
    let builds = Builds::new(!arguments.no_native, arguments.released)?;
    let is_chosen = |name: &str| {
        let matches = |filter: &String| name == filter || !arguments.exact && name.contains(filter);
        arguments.filters.is_empty() || arguments.filters.iter().any(matches)
    };

    report::heading();
    #[cfg(not(target_os = "unknown"))]
    if let Some(path) = &arguments.mesh {
        return mesh::time_poses(path, &kernels, &builds);
    }
    let (mut rows, mut threaded): (Vec<Row>, Vec<Row>) = Default::default();
    for (index, scenario) in scenarios().iter().enumerate().filter(|(_, s)| is_chosen(&s.name)) {
        let name = scenario.name.as_str();
        let sizes = match (&arguments.sizes[..], name) {
            ([], _) if cfg!(target_os = "unknown") => vec![IN_CACHE],
            ([], "points") => [&SIZES[..], &[HUGE]].concat(),
            ([], _) if index < CORE => SIZES.to_vec(),
            ([], _) => vec![IN_CACHE],
            (chosen, _) => chosen.to_vec(),
        };
        for size in sizes {
            let row = measure::row(scenario, size, &kernels, &builds)?;
            report::row(&row);
            rows.push(row);
        }
        if matches!(name, "to_screen" | "skin") && report::cores() > 1 {
            let both = [kernels[0], kernels[0].parallel()];
            threaded.push(measure::row(scenario, LARGE, &both, &builds)?);
        }
    }
    report::threads(&threaded);

    if let Some(path) = &arguments.chart {
        let core = rows.iter().filter(|row| row.size == IN_CACHE).take(CORE);
        std::fs::write(path, chart::draw(&Vec::from_iter(core))?)?;
    }
    Ok(())
}

fn kernels(names: &[String]) -> Result<Vec<Kernel>> {
    if names.is_empty() {
        let detected = Kernel::detect();
        let others = ["avx2", "sse2"].into_iter().flat_map(Kernel::named);
        let own = [Some(detected), detected.fused()].into_iter().flatten();
        return Ok(own.chain(others.filter(|&kernel| kernel != detected)).collect());
    }
    let named = |name: &String| match name.strip_suffix("+fused") {
        Some(name) => Ok(Kernel::named(name)?.fused().ok_or(format!("{name} cannot fuse"))?),
        None => Ok(Kernel::named(name)?),
    };
    names.iter().map(named).collect()
}
