//! What the CPU does in a frame, through matlane and through plain glam. It knows nothing of wgpu, so
//! that `tools/compare` can time it too.
//!
//! It blends two poses of each character, makes its palette and its bounds, composes each object, and
//! culls all of those for a camera and its shadow cascades. The palettes and the visible objects' matrices
//! go to the GPU.

pub mod by_glam;
pub mod by_matlane;
pub mod character;
pub mod scene;

use matlane::{Error, MatrixTarget};

pub const CASCADES: usize = 4;
/// The camera, and then its cascades.
pub const VIEWS: usize = 1 + CASCADES;

/// The top three rows of a matrix, as the shaders take it.
pub type Rows = [f32; 12];

/// Room for matrices that is written and never read.
pub trait Upload {
    /// Some of it, for matlane.
    fn target(&mut self, first: usize, count: usize) -> Result<MatrixTarget<'_>, Error>;
    /// Writes one, for glam.
    fn write(&mut self, index: usize, rows: Rows);
}

/// Where a frame goes.
#[derive(Debug)]
pub struct Buffers<U> {
    /// For each joint of each character.
    pub palettes: U,
    /// Each view has room for every object, and gets those that it sees at the front of that.
    pub instances: U,
}

/// What one view draws.
#[derive(Clone, Debug, Default)]
pub struct DrawList {
    pub objects: usize,
    pub characters: Vec<u32>,
}
