//! Back ends, conventions and viewports.

use std::ffi::{CStr, c_char};
use std::sync::LazyLock;

use matlane::{Convention, Kernel, Viewport};

use crate::region::write;
use crate::status::{Failure, Result, matlane_status, report};

/// Which instructions to use. All give the same bits.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
#[expect(missing_docs, reason = "the names say it")]
pub enum matlane_backend {
    /// The fastest for this CPU.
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

pub(crate) fn kernel(backend: u32) -> Result<Kernel> {
    type Choice = Result<(Kernel, Option<Kernel>), matlane::Error>;
    static KERNELS: LazyLock<[Choice; 8]> = LazyLock::new(|| {
        let named = |index: usize| Kernel::named(&NAMES[index].to_string_lossy());
        std::array::from_fn(|index| {
            index
                .checked_sub(1)
                .map_or(Ok(Kernel::detect()), named)
                .map(|kernel| (kernel, kernel.fused()))
        })
    });
    let (plain, fused) = (*KERNELS
        .get((backend & !MATLANE_FUSED) as usize)
        .ok_or_else(|| unknown("backend", backend))?)?;
    match backend & MATLANE_FUSED {
        0 => Ok(plain),
        _ => fused.ok_or_else(|| {
            Failure(matlane_status::Unsupported, format!("back end {plain} cannot fuse"))
        }),
    }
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
    let api = flags.iter().fold(bits, |rest, (flag, _)| rest & !flag);
    let api = *apis.get(api as usize).ok_or_else(|| unknown("convention", bits))?;
    Ok(flags
        .into_iter()
        .filter(|(flag, _)| bits & flag != 0)
        .fold(api, |convention, (_, apply)| apply(convention)))
}

impl matlane_viewport {
    pub(crate) fn checked(self) -> Result<Viewport> {
        let viewport =
            Viewport::new(self.x, self.y, self.width, self.height, convention(self.convention)?)?;
        Ok(viewport.with_depth_range(self.min_depth, self.max_depth)?)
    }
}

pub(crate) fn unknown(argument: &str, value: u32) -> Failure {
    Failure(matlane_status::UnknownEnum, format!("{argument} has the unknown value {value:#x}"))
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
