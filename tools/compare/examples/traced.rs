//! Runs scenarios between marks, for `scripts/traces.py`. Its arguments are a size and their names.

use matlane::{Error, Kernel};
use matlane_compare::{Job, scenarios};

#[unsafe(no_mangle)]
#[inline(never)]
fn trace_mark() {
    std::hint::black_box(());
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let (all, mut arguments) = (scenarios(), std::env::args().skip(1));
    let size = arguments.next().ok_or("no size is given")?.parse()?;
    for name in arguments {
        let scenario =
            all.iter().find(|it| it.name == name).ok_or(format!("no case is called {name}"))?;
        let mut data = (scenario.data)(size);
        // Two calls less one leave just the call.
        let mut trace = |library: &str, run: &dyn Fn(&mut Job<'_>) -> Result<(), Error>| {
            println!("{name}\t{library}\t{}", data.len);
            // The first call may ask the CPU what it has.
            run(&mut data.job(1))?;
            [1, 2].into_iter().try_for_each(|repeats| {
                let mut job = data.job(repeats);
                trace_mark();
                run(&mut job).map(|()| trace_mark())
            })
        };
        trace("matlane", &|job| (scenario.matlane)(Kernel::detect(), job))?;
        for (_, peer) in scenario.peers.iter().filter(|(name, _)| name.starts_with("glam")) {
            trace("glam", &|job| {
                peer(job);
                Ok(())
            })?;
        }
    }
    Ok(())
}
