use matlane::{Error, Kernel};

/// What the standard library's own detection says should be there.
fn expected_names() -> Vec<&'static str> {
    #[cfg(target_arch = "x86_64")]
    let simd = [
        ("sse2", true),
        ("avx", is_x86_feature_detected!("avx")),
        ("avx2", is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma")),
        ("avx512", is_x86_feature_detected!("avx512vl") && is_x86_feature_detected!("avx512dq")),
    ];
    #[cfg(not(target_arch = "x86_64"))]
    let simd = [("neon", cfg!(target_arch = "aarch64"))];
    [("scalar", true)]
        .into_iter()
        .chain(simd)
        .filter(|(_, has)| *has)
        .map(|(name, _)| name)
        .collect()
}

#[test]
fn every_back_end_that_the_cpu_has_is_available() {
    assert_eq!(Vec::from_iter(Kernel::available().map(|kernel| kernel.name())), expected_names());
}

#[test]
fn detection_picks_the_widest_that_does_not_throttle() {
    let mut names = expected_names();
    #[cfg(target_arch = "x86_64")]
    names.retain(|&name| name != "avx512" || is_x86_feature_detected!("avx512vbmi2"));
    assert_eq!(Some(Kernel::detect().name()), names.pop());
}

#[test]
fn each_back_end_has_its_width_and_its_roundings() {
    for kernel in Kernel::available() {
        let (lanes, fuses) = match kernel.name() {
            "scalar" => (1, true),
            "sse2" => (4, false),
            "neon" => (4, true),
            "avx" => (8, false),
            "avx2" => (8, true),
            _ => (16, true),
        };
        assert_eq!((kernel.backend().lanes(), kernel.is_fused()), (lanes, false), "{kernel}");
        assert_eq!(
            kernel.fused().map(|fused| (fused.name(), fused.is_fused())),
            fuses.then_some((kernel.name(), true))
        );
        assert_eq!(Kernel::named(kernel.name()), Ok(kernel));
    }
}

#[test]
fn a_name_that_cannot_run_gives_those_that_can() {
    let (unknown, unsupported) =
        (Kernel::named("mmx").unwrap_err(), Kernel::named("simd128").unwrap_err());
    assert!(matches!(unknown, Error::UnknownBackend { .. }));
    assert!(matches!(unsupported, Error::UnsupportedBackend { name: "simd128", .. }));
    for error in [unknown, unsupported] {
        assert!(error.to_string().ends_with(&expected_names().join(", ")), "{error}");
    }
}

#[test]
fn a_kernel_can_go_anywhere() {
    fn handle<T: Copy + Send + Sync + std::panic::UnwindSafe + 'static>(value: T) -> T {
        value
    }
    let kernel = handle(Kernel::detect());
    assert_eq!(std::thread::spawn(move || kernel).join().unwrap(), Kernel::default());
}
