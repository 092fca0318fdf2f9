//! Sets one `cfg` for each back end that the target can hold. It looks at the target alone, never
//! at the machine that runs the build.

use std::env;

fn main() {
    let target = |key: &str| env::var(format!("CARGO_CFG_TARGET_{key}")).unwrap_or_default();
    let (arch, features) = (target("ARCH"), target("FEATURE"));
    let has = |feature: &str| features.split(',').any(|enabled| enabled == feature);

    // An x86 target without SSE2 is either x87 or soft-float, and must not touch vector registers.
    let x86 = matches!(arch.as_str(), "x86" | "x86_64") && has("sse2");
    // 32-bit ARM is left out: its NEON flushes subnormals to zero, which would change the bits.
    let neon = arch == "aarch64" && has("neon") && target("ENDIAN") == "little";
    let simd128 = arch == "wasm32" && has("simd128");

    for (name, enabled) in [
        ("backend_x86", x86),
        ("backend_neon", neon),
        ("backend_simd128", simd128),
        ("any_simd", x86 || neon || simd128),
    ] {
        println!("cargo::rustc-check-cfg=cfg({name})");
        if enabled {
            println!("cargo::rustc-cfg={name}");
        }
    }
    println!("cargo::rerun-if-changed=build.rs");
}
