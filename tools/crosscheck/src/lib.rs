//! The cross-check of every back end against the scalar reference. One table of [`OPERATIONS`]
//! serves `cargo test`, the fuzzer and the runs on emulated CPUs.

mod animation;
mod buffer;
pub mod builders;
mod case;
pub mod digest;
mod formats;
mod guarded;
mod matrices;
mod memory;
mod meshes;
mod operations;
mod run;
mod scenes;
mod skins;
pub mod sweeps;

pub use case::{Case, Layout, Random, SPECIAL, Shape};
pub use formats::ENCODINGS;
use matlane::Kernel;
pub use matrices::MATRIX_LAYOUTS;
pub use memory::Placement;
pub use operations::{OPERATIONS, Operation};

/// Every back end that this CPU can run, in every rounding that it has.
pub fn kernels() -> Vec<Kernel> {
    Kernel::available().flat_map(roundings).collect()
}

/// `kernel`, and its fused form if it has one.
pub fn roundings(kernel: Kernel) -> impl Iterator<Item = Kernel> {
    [Some(kernel), kernel.fused()].into_iter().flatten()
}

/// Runs a case on each kernel, and compares with the scalar reference on plain packed buffers.
///
/// # Errors
///
/// Names the operation, the back end, the case and the first difference.
pub fn check(operation: &Operation, case: &Case<'_>, kernels: &[Kernel]) -> Result<(), String> {
    let plain = Case { source: Shape::PLAIN, target: Shape::PLAIN, in_place: false, ..*case };
    for reference in roundings(Kernel::scalar()) {
        let mut expected = None;
        for &kernel in kernels.iter().filter(|kernel| kernel.is_fused() == reference.is_fused()) {
            let expected = expected.get_or_insert_with(|| operation.run(reference, &plain));
            compare(expected, &operation.run(kernel, case)).map_err(|problem| {
                format!("{} on {kernel}: {problem}, with {case}", operation.name)
            })?;
        }
    }
    Ok(())
}

fn compare(expected: &run::Outcome, found: &run::Outcome) -> Result<(), String> {
    let (expected, found) = (expected.as_ref()?, found.as_ref()?);
    if expected == found {
        return Ok(());
    }
    let at = expected.iter().zip(found).take_while(|(a, b)| a == b).count();
    Err(format!(
        "word {at} is {:08x?}, but the reference has {:08x?}",
        found.get(at),
        expected.get(at)
    ))
}
