//! Skinning is mostly loads from the palette, and one that straddles two cache lines costs two. So a
//! palette is copied to the stack, a matrix to a line.

use core::mem::MaybeUninit;
use core::slice;

use super::Kernel;
use crate::{Mat4, Matrices};

#[repr(align(64))]
pub(super) struct Room([MaybeUninit<Mat4>; 256]);

impl Room {
    pub(super) fn new() -> Self {
        Self([const { MaybeUninit::uninit() }; _])
    }

    /// Whether a copy would lie better than `palette` does.
    pub(super) fn improves(palette: &[Mat4]) -> bool {
        !palette.as_ptr().cast::<Self>().is_aligned()
    }

    /// `None` if the palette does not fit.
    #[allow(unsafe_code)]
    pub(super) fn copy(&mut self, kernel: Kernel, palette: Matrices<'_>) -> Option<&[Mat4]> {
        let room = self.0.get_mut(..palette.len())?;
        kernel.each(palette).convert(&mut *room).ok()?;
        // SAFETY: the call has initialised them all.
        Some(unsafe { slice::from_raw_parts(room.as_ptr().cast(), room.len()) })
    }
}
