//! Each matlane operation beside the same work done with other libraries. The `matlane-compare`
//! command and the criterion benches both run this table.

mod counting;
mod floor;
mod job;
mod scenarios;

pub use counting::Counting;
pub use job::{Data, Job};
use matlane::{Error, Kernel};
pub use scenarios::{all as scenarios, real_rig, skin_preparation};

/// Another library's way to do a scenario, by name. The name's first word is the library's.
pub type Peer = (&'static str, fn(&mut Job<'_>));

/// One operation on one pairing of layouts.
#[derive(Debug)]
pub struct Scenario {
    /// What the reports call it.
    pub name: String,
    /// Makes the buffers for this many vertices. Operations on matrices take a quarter as many.
    pub data: fn(usize) -> Data,
    /// The matlane call.
    pub matlane: fn(Kernel, &mut Job<'_>) -> Result<(), Error>,
    /// The others. The first is the obvious glam loop.
    pub peers: Vec<Peer>,
}

/// One way to do a scenario, with whatever it has prepared.
pub type Contender = Box<dyn FnMut(&mut Job<'_>)>;

/// matlane's way to do a scenario, which the command takes from a build against the last release.
/// `None` if that lacks the scenario or the kernel.
#[unsafe(no_mangle)]
pub fn contender(name: &str, backend: &str, fused: bool) -> Option<Contender> {
    let scenario = scenarios().into_iter().find(|scenario| scenario.name == name)?;
    let kernel = Kernel::named(backend).ok()?;
    let kernel = if fused { kernel.fused()? } else { kernel };
    let mut skin = None;
    Some(Box::new(move |job| {
        // The job's own skin was prepared by another version of the library.
        if job.skin.is_some() && skin.is_none() {
            skin = scenarios::prepare_skin(job.inputs).ok();
        }
        (scenario.matlane)(kernel, &mut job.with_skin(skin.as_ref())).expect("valid arguments")
    }))
}

/// The peers of a scenario, which the command takes from a second build of this library.
#[unsafe(no_mangle)]
pub fn peers_of(name: &str) -> Vec<Peer> {
    scenarios().into_iter().filter(|scenario| scenario.name == name).flat_map(|s| s.peers).collect()
}
