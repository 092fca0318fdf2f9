//! The trait that the scalar reference and every instruction set implement.

use core::fmt::Debug;
use core::panic::RefUnwindSafe;

use crate::{Error, Mat4};

/// One implementation of the core operations: the scalar reference, or an instruction set.
///
/// [`Kernel::backend`](crate::Kernel::backend) gives one. Its methods take plain slices, run on the
/// calling thread, and have the results and errors of the [`Kernel`](crate::Kernel) methods of the
/// same names. The trait is sealed, so that methods can be added.
///
/// ```
/// use matlane::{Backend, Kernel, Mat4};
///
/// let backend: &dyn Backend = Kernel::scalar().backend();
/// assert_eq!((backend.name(), backend.lanes(), backend.is_fused()), ("scalar", 1, false));
///
/// let mut moved = [[0.0; 3]];
/// backend.transform_points(&Mat4::from_uniform_scale(2.0), &[[1.0, 2.0, 3.0]], &mut moved)?;
/// assert_eq!(moved, [[2.0, 4.0, 6.0]]);
/// # Ok::<(), matlane::Error>(())
/// ```
pub trait Backend: Sealed + Debug + Send + Sync + RefUnwindSafe {
    /// The name that [`Kernel::named`](crate::Kernel::named) takes.
    fn name(&self) -> &'static str;

    /// How many `f32` one of its registers holds.
    fn lanes(&self) -> usize;

    /// Whether it fuses multiplications with additions.
    fn is_fused(&self) -> bool;

    /// [`Kernel::transform_points`](crate::Kernel::transform_points): each point, with a w of 1.
    ///
    /// # Errors
    ///
    /// If the lengths differ.
    fn transform_points(
        &self,
        matrix: &Mat4,
        source: &[[f32; 3]],
        target: &mut [[f32; 3]],
    ) -> Result<(), Error>;

    /// [`Kernel::transform_directions`](crate::Kernel::transform_directions): each direction, with a w of 0.
    ///
    /// # Errors
    ///
    /// If the lengths differ.
    fn transform_directions(
        &self,
        matrix: &Mat4,
        source: &[[f32; 3]],
        target: &mut [[f32; 3]],
    ) -> Result<(), Error>;

    /// [`Kernel::to_clip`](crate::Kernel::to_clip): each point to clip coordinates.
    ///
    /// # Errors
    ///
    /// If the lengths differ.
    fn to_clip(
        &self,
        mvp: &Mat4,
        source: &[[f32; 3]],
        target: &mut [[f32; 4]],
    ) -> Result<(), Error>;

    /// [`Kernel::perspective_divide`](crate::Kernel::perspective_divide): x, y and z over w.
    ///
    /// # Errors
    ///
    /// If the lengths differ.
    fn perspective_divide(&self, source: &[[f32; 4]], target: &mut [[f32; 3]])
    -> Result<(), Error>;

    /// [`Kernel::project_points`](crate::Kernel::project_points): those two in one pass.
    ///
    /// # Errors
    ///
    /// If the lengths differ.
    fn project_points(
        &self,
        mvp: &Mat4,
        source: &[[f32; 3]],
        target: &mut [[f32; 3]],
    ) -> Result<(), Error>;

    /// [`Kernel::concat`](crate::Kernel::concat): `left` times each matrix.
    ///
    /// # Errors
    ///
    /// If the lengths differ.
    fn concat(&self, left: &Mat4, rights: &[Mat4], target: &mut [Mat4]) -> Result<(), Error>;
}

/// Other crates cannot name this, and so cannot implement [`Backend`].
pub trait Sealed {}
