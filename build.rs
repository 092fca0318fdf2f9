//! Sets one `cfg` for each back end that the target can hold. It looks at the target and the profile,
//! never at the machine that runs the build.

use std::env;

fn main() {
    let target = |key: &str| env::var(format!("CARGO_CFG_TARGET_{key}")).unwrap_or_default();
    let (arch, features) = (target("ARCH"), target("FEATURE"));
    let has = |feature: &str| features.split(',').any(|enabled| enabled == feature);

    // These must not touch vector registers, whatever features are turned on. On x86 no `cfg` says
    // so, but every target without an operating system is soft-float, and so is UEFI.
    let is_x86 = matches!(arch.as_str(), "x86" | "x86_64");
    let soft_float =
        target("ABI") == "softfloat" || is_x86 && matches!(target("OS").as_str(), "none" | "uefi");

    let x86 = is_x86 && has("sse2") && !soft_float;
    // 32-bit ARM is left out: its NEON flushes subnormals to zero, which would change the bits.
    let neon = arch == "aarch64" && has("neon") && target("ENDIAN") == "little" && !soft_float;
    let simd128 = arch == "wasm32" && has("simd128");

    let is_sanitized = env::var("CARGO_CFG_SANITIZE").is_ok_and(|all| all.contains("memory"));
    let checks_padding = is_sanitized || env::var_os("CARGO_CFG_MIRI").is_some();

    for (name, enabled) in [
        ("backend_x86", x86),
        ("backend_neon", neon),
        ("backend_simd128", simd128),
        // MemorySanitizer, Miri and WebAssembly do not let assembly give padding a value.
        ("can_freeze", (x86 || neon) && !checks_padding),
        ("any_simd", x86 || neon || simd128),
        // Without optimisation no two variables share a stack slot, so forced inlining would take megabytes.
        ("optimised", env::var("OPT_LEVEL").map_or(true, |level| level != "0")),
        // For the same reason, a public call is forced inline only where its caller is likely to be optimised.
        ("release", env::var("PROFILE").is_ok_and(|profile| profile == "release")),
    ] {
        println!("cargo::rustc-check-cfg=cfg({name})");
        if enabled {
            println!("cargo::rustc-cfg={name}");
        }
    }
    println!("cargo::rerun-if-changed=build.rs");
}
