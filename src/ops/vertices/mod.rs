//! Whole vertices: a position, a normal and a tangent among other bytes.

mod encoded;
mod layout;
mod scalar;
#[cfg(any_simd)]
mod simd;
mod staged;

use core::slice;

use bytemuck::{AnyBitPattern, Pod};

use super::meshes::PlainMeshes;
use crate::run::{AnyBackend, Work};
use crate::view::{CellPass, Cells, Pass, Read, Write};
use crate::{Batch, Error, Kernel, Mat4, ToMat4};
#[cfg(feature = "alloc")]
pub(super) use layout::Attribute;
pub use layout::VertexLayout;

dispatch! {
    fn batch_vertices(layout: &VertexLayout, meshes: &PlainMeshes<'_>, pass: &CellPass<'_>);
}

/// # Whole vertices
impl Kernel {
    /// Transforms whole vertices in one pass: the position, normal and tangent that `layout` names
    /// get the bits of [`transform_points`](Self::transform_points),
    /// [`transform_normals`](Self::transform_normals) and
    /// [`transform_tangents`](Self::transform_tangents), and all other bytes are copied.
    ///
    /// The slices may be of bytes or of any [`Pod`] type. `target` is never read, and may also be of
    /// [`MaybeUninit`](core::mem::MaybeUninit), as spare capacity and mapped buffers are.
    ///
    /// A mirror turns triangles inside out. If [`Mat4::is_mirroring`](crate::Mat4::is_mirroring)
    /// says that `model` is one, swap two indices of each triangle, or flip the front face.
    ///
    /// ```
    /// # use matlane::*;
    /// # let kernel = Kernel::detect();
    /// // Position, normal and uv.
    /// let layout = VertexLayout::new(32, 0)?.with_normal(12)?;
    /// let (mesh, mut world) = ([[1.0f32, 1.0, 1.0, 0.0, 0.0, 1.0, 0.25, 0.5]], [[0.0f32; 8]]);
    /// kernel.transform_vertices(&Mat4::from_scale([2.0, 2.0, -2.0]), &layout, &mesh, &mut world)?;
    /// assert_eq!(world, [[2.0, 2.0, -2.0, 0.0, 0.0, -1.0, 0.25, 0.5]]);
    /// # Ok::<(), Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If a buffer is not whole vertices, or they do not hold equally many.
    #[inline]
    pub fn transform_vertices<S: Pod, T: AnyBitPattern>(
        &self,
        model: &impl ToMat4,
        layout: &VertexLayout,
        source: &[S],
        target: &mut [T],
    ) -> Result<(), Error> {
        let pass = layout.pass(Cells::read(source), Cells::write(target))?;
        self.one_mesh(&model.lend_mat4(), layout, pass)
    }

    /// [`transform_vertices`](Self::transform_vertices) in place.
    ///
    /// # Errors
    ///
    /// If `target` is not whole vertices.
    #[inline]
    pub fn transform_vertices_in_place<T: Pod>(
        &self,
        model: &impl ToMat4,
        layout: &VertexLayout,
        target: &mut [T],
    ) -> Result<(), Error> {
        let pass = layout.vertices("target", Cells::read_write(target))?.in_place();
        self.one_mesh(&model.lend_mat4(), layout, pass)
    }

    #[inline(always)]
    fn one_mesh(
        &self,
        model: &Mat4,
        layout: &VertexLayout,
        pass: CellPass<'_>,
    ) -> Result<(), Error> {
        if short!(self, transform_vertices(model, layout, &pass)) == Some(()) {
            return Ok(());
        }
        self.instances(slice::from_ref(model)).vertices(layout, pass)
    }
}

impl Batch<'_> {
    /// [`Kernel::transform_vertices`] for each matrix.
    ///
    /// # Errors
    ///
    /// If a buffer is not whole vertices, or the [lengths](Batch#errors), in vertices, do not agree.
    #[inline]
    pub fn transform_vertices<S: Pod, T: AnyBitPattern>(
        &self,
        layout: &VertexLayout,
        source: &[S],
        target: &mut [T],
    ) -> Result<(), Error> {
        self.transform_bytes(layout, Cells::read(source), Cells::write(target))
    }

    #[inline]
    pub(crate) fn transform_bytes(
        &self,
        layout: &VertexLayout,
        source: Cells<Read<'_>>,
        target: Cells<Write<'_>>,
    ) -> Result<(), Error> {
        self.vertices(layout, layout.pass(source, target)?)
    }

    #[inline(always)]
    fn vertices(
        &self,
        layout: &VertexLayout,
        Pass { source, target }: CellPass<'_>,
    ) -> Result<(), Error> {
        let meshes = self.checked(source.len(), target.len())?;
        let operation = match layout.codecs {
            Some(codecs) => codecs.transform,
            None => AnyBackend::batch_vertices,
        };
        self.kernel.share(
            Work::matrices(target.len()),
            (meshes, target),
            #[inline(always)]
            move |backend, (meshes, target)| {
                meshes.with_plain_matrices(
                    Pass { source, target },
                    #[inline(always)]
                    move |meshes, pass| operation(backend, layout, meshes, pass),
                )
            },
        );
        Ok(())
    }
}
