//! Prints matlane's speed beside its peers: `cargo run --release -p matlane-compare`.

mod chart;
mod measure;
mod native;
mod report;

use std::error::Error;
use std::path::PathBuf;

use clap::Parser;
use matlane::Kernel;
use matlane_compare::scenarios;

use crate::measure::Row;

/// How many scenarios, from the first, are timed at every size.
const CORE: usize = 6;
const SIZES: [usize; 7] = [4, 24, 512, 1003, IN_CACHE, LARGE, 8_000_003];
const IN_CACHE: usize = 8192;
const LARGE: usize = 262_144;
const HUGE: usize = 80_000_003;

#[derive(Parser)]
#[command(about)]
struct Arguments {
    /// Time only the scenarios whose names contain one of these
    filters: Vec<String>,
    /// Time at these numbers of vertices, not the usual ones
    #[arg(long, value_delimiter = ',')]
    sizes: Vec<usize>,
    /// Time these back ends [default: the detected one, avx2 and sse2]
    #[arg(long, value_delimiter = ',')]
    backends: Vec<String>,
    /// Draw the core operations at 8,192 vertices into this SVG file
    #[arg(long)]
    chart: Option<PathBuf>,
}

fn main() -> Result<(), Box<dyn Error>> {
    let arguments = Arguments::parse();
    let kernels = kernels(&arguments.backends)?;
    let native = native::Peers::build()?;

    report::heading(&kernels);
    let (mut rows, mut threaded): (Vec<Row>, Vec<Row>) = Default::default();
    for (index, scenario) in scenarios().iter().enumerate() {
        let name = scenario.name.as_str();
        if !arguments.filters.is_empty()
            && !arguments.filters.iter().any(|filter| name.contains(filter))
        {
            continue;
        }
        let sizes = match (&arguments.sizes[..], name) {
            ([], "points") => [&SIZES[..], &[HUGE]].concat(),
            ([], _) if index < CORE => SIZES.to_vec(),
            ([], _) => vec![IN_CACHE],
            (chosen, _) => chosen.to_vec(),
        };
        for size in sizes {
            let row = measure::row(scenario, size, &kernels, &native.of(index)?)?;
            report::row(&row);
            rows.push(row);
        }
        if matches!(name, "to_screen" | "skin") {
            threaded.push(measure::row(
                scenario,
                LARGE,
                &[kernels[0], kernels[0].parallel()],
                &[],
            )?);
        }
    }
    report::threads(&threaded);

    if let Some(path) = arguments.chart {
        let core = rows.iter().filter(|row| row.size == IN_CACHE).take(CORE);
        std::fs::write(path, chart::draw(&Vec::from_iter(core))?)?;
    }
    Ok(())
}

/// Each back end, followed by its fused form if it has one.
fn kernels(names: &[String]) -> Result<Vec<Kernel>, matlane::Error> {
    let mut plain = names.iter().map(|name| Kernel::named(name)).collect::<Result<Vec<_>, _>>()?;
    if plain.is_empty() {
        plain.push(Kernel::detect());
        plain.extend(
            ["avx2", "sse2"]
                .into_iter()
                .flat_map(Kernel::named)
                .filter(|&kernel| kernel != Kernel::detect()),
        );
    }
    Ok(plain.into_iter().flat_map(|kernel| [Some(kernel), kernel.fused()]).flatten().collect())
}
