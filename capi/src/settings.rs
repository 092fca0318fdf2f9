//! Back ends, conventions and viewports.

use core::ffi::{CStr, c_char};

use matlane::{Convention, Kernel, Viewport};

use crate::region::write;
use crate::status::{Failure, Result, failure, matlane_status, report};

/// The version of this header, as `matlane_version` gives that of the library.
pub const MATLANE_VERSION_MAJOR: u32 = 0;
/// A later minor version runs every program that was built for an earlier one.
pub const MATLANE_VERSION_MINOR: u32 = 1;
/// The last part of the version.
pub const MATLANE_VERSION_PATCH: u32 = 0;

/// Which instructions to use. All give the same bits.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
#[expect(missing_docs, reason = "the names say it")]
pub enum matlane_backend {
    /// The widest that does not lower this CPU's clock.
    Auto = 0,
    Scalar = 1,
    Sse2 = 2,
    Avx = 3,
    Avx2 = 4,
    Avx512 = 5,
    Neon = 6,
    Simd128 = 7,
}

/// With a back end: use fused multiply-add, which is faster and gives bits of its own.
pub const MATLANE_FUSED: u32 = 0x100;

/// A graphics API's depth range, y direction and window origin. All are right-handed.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
#[expect(missing_docs, reason = "the names say it")]
pub enum matlane_convention {
    Opengl = 0,
    Directx = 1,
    Vulkan = 2,
    Metal = 3,
    Wgpu = 4,
}

/// The same conventions, with values that no back end has. Every call takes these, and one that is
/// marked so takes no others, so a back end in their place is refused.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
#[expect(missing_docs, reason = "the names say it")]
pub enum matlane_api {
    Opengl = 0x10000,
    Directx = 0x10001,
    Vulkan = 0x10002,
    Metal = 0x10003,
    Wgpu = 0x10004,
}

const API: u32 = matlane_api::Opengl as u32;

/// With a convention: the camera looks along +z.
pub const MATLANE_LEFT_HANDED: u32 = 0x100;
/// With a convention: the near plane is at depth 1.
pub const MATLANE_REVERSED_Z: u32 = 0x200;
/// With a convention: depth runs from 0 to 1.
pub const MATLANE_ZERO_TO_ONE: u32 = 0x400;
/// With a convention: clip-space y points the other way.
pub const MATLANE_FLIP_Y: u32 = 0x800;

/// A rectangle of pixels and a depth range, which is usually 0 to 1.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
#[expect(missing_docs, reason = "the names say it")]
pub struct matlane_viewport {
    pub x: f32,
    pub y: f32,
    pub width: f32,
    pub height: f32,
    pub min_depth: f32,
    pub max_depth: f32,
    pub convention: u32,
}

/// By `matlane_backend`, after `Auto`.
const NAMES: [&CStr; 7] = [c"scalar", c"sse2", c"avx", c"avx2", c"avx512", c"neon", c"simd128"];

#[inline(always)]
pub(crate) fn kernel(backend: u32) -> Result<Kernel> {
    if backend == matlane_backend::Auto as u32 { Ok(Kernel::detect()) } else { chosen(backend) }
}

#[inline(never)]
fn chosen(backend: u32) -> Result<Kernel> {
    /// A call for each name, so that the compiler compares constants.
    macro_rules! named {
        ($($value:literal)*) => {
            match backend & !MATLANE_FUSED {
                0 => Kernel::detect(),
                $($value => Kernel::named(const { text(NAMES[$value - 1]) })?,)*
                _ => return Err(unknown("backend", backend)),
            }
        };
    }
    const fn text(name: &CStr) -> &str {
        if let Ok(text) = name.to_str() { text } else { panic!("the names are ASCII") }
    }
    let plain = named!(1 2 3 4 5 6 7);
    if backend & MATLANE_FUSED == 0 {
        return Ok(plain);
    }
    plain.fused().ok_or_else(|| failure!(Unsupported, "back end {plain} cannot fuse"))
}

pub(crate) fn convention(bits: u32) -> Result<Convention> {
    let flip_y = |convention: Convention| {
        if convention.is_y_down() { convention.y_up() } else { convention.y_down() }
    };
    let flags = [
        (MATLANE_LEFT_HANDED, Convention::left_handed as fn(Convention) -> Convention),
        (MATLANE_REVERSED_Z, Convention::reversed_z),
        (MATLANE_ZERO_TO_ONE, Convention::depth_zero_to_one),
        (MATLANE_FLIP_Y, flip_y),
    ];
    let apis = [
        Convention::OPENGL,
        Convention::DIRECTX,
        Convention::VULKAN,
        Convention::METAL,
        Convention::WGPU,
    ];
    let api = flags.iter().fold(bits & !API, |rest, (flag, _)| rest & !flag);
    let api = *apis.get(api as usize).ok_or_else(|| unknown("convention", bits))?;
    Ok(flags
        .into_iter()
        .filter(|(flag, _)| bits & flag != 0)
        .fold(api, |convention, (_, apply)| apply(convention)))
}

/// A convention that must be a `matlane_api`.
pub(crate) fn api(bits: u32) -> Result<Convention> {
    if bits & API == 0 {
        return Err(failure!(
            UnknownEnum,
            "convention is {bits:#x}, but must be a MATLANE_API_ value"
        ));
    }
    convention(bits)
}

impl matlane_viewport {
    pub(crate) fn checked(self) -> Result<Viewport> {
        let viewport =
            Viewport::new(self.x, self.y, self.width, self.height, convention(self.convention)?)?;
        Ok(viewport.with_depth_range(self.min_depth, self.max_depth)?)
    }
}

pub(crate) fn unknown(argument: &'static str, value: u32) -> Failure {
    failure!(UnknownEnum, "{argument} has the unknown value {value:#x}")
}

/// Gives the name of the back end that `backend` selects, as a string that lives for ever. It fails
/// if that cannot run here, so it also tells what is available.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matlane_backend_name(
    backend: u32,
    name: *mut *const c_char,
) -> matlane_status {
    report(|| {
        let chosen = kernel(backend)?.name().as_bytes();
        let found = NAMES.into_iter().find(|name| name.to_bytes() == chosen).unwrap_or_default();
        // SAFETY: the caller keeps the header's contract.
        unsafe { write("name", name, found.as_ptr()) }
    })
}

/// The version of the library, such as "0.1.0", as a string that lives for ever.
#[unsafe(no_mangle)]
pub extern "C" fn matlane_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}
