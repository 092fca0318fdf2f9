use matlane::{Error, Kernel, Mat4};
use matlane_crosscheck::Random;

use crate::common::*;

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
fn the_trait_gives_the_results_and_the_errors_of_its_kernel() {
    let mut random = Random(1);
    let (m, points, clip) =
        (any_matrix(&mut random), many::<3>(&mut random, 37), many::<4>(&mut random, 37));
    let matrices = [(); 37].map(|()| any_matrix(&mut random));
    on_each_kernel(|k| {
        macro_rules! agree {
            ($method:ident($($argument:expr),*) -> $element:expr) => {
                let [mut expected, mut found] = [[$element; 37]; 2];
                k.$method($($argument,)* &mut expected).unwrap();
                let refused = k.backend().$method($($argument,)* &mut found[1..]).unwrap_err();
                assert!(found == [$element; 37] && Err(refused) == k.$method($($argument,)* &mut found[1..]));
                k.backend().$method($($argument,)* &mut found).unwrap();
                assert_eq!(bits(&found), bits(&expected), stringify!($method));
            };
        }
        agree!(transform_points(&m, &points) -> [0.0f32; 3]);
        agree!(transform_directions(&m, &points) -> [0.0f32; 3]);
        agree!(to_clip(&m, &points) -> [0.0f32; 4]);
        agree!(perspective_divide(&clip) -> [0.0f32; 3]);
        agree!(project_points(&m, &points) -> [0.0f32; 3]);
        agree!(concat(&m, &matrices) -> Mat4::ZERO);
    });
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
