
// `matlane-compare --released` adds this to the end of the release's `compare/src/lib.rs`.

/// The released library's way to do a scenario on a kernel, if it has both.
#[unsafe(no_mangle)]
pub fn contender(name: &str, backend: &str, fused: bool) -> Option<Box<dyn Fn(&mut Job<'_>)>> {
    let scenario = scenarios().into_iter().find(|scenario| scenario.name == name)?;
    let kernel = Kernel::named(backend).ok()?;
    let kernel = if fused { kernel.fused()? } else { kernel };
    Some(Box::new(move |job| (scenario.matlane)(kernel, job).expect("valid arguments")))
}
