//! Many small meshes in one call.

mod cut;
mod plain;
mod scalar;
#[cfg(any_simd)]
pub(super) mod simd;

use crate::run::{AnyBackend, Work};
use crate::view::FloatPass;
use crate::{Error, Kernel, Matrices, Source, WriteOnly};
use cut::Meshes;
#[cfg(any_simd)]
pub(super) use plain::Mesh;
pub(super) use plain::{Counts, PlainMeshes};

dispatch! {
    fn batch_points(meshes: &PlainMeshes<'_>, pass: &FloatPass<'_, 3, 3>);
    fn batch_directions(meshes: &PlainMeshes<'_>, pass: &FloatPass<'_, 3, 3>);
    #[unfused]
    fn batch_normals(meshes: &PlainMeshes<'_>, pass: &FloatPass<'_, 3, 3>);
    #[unfused]
    fn batch_tangents(meshes: &PlainMeshes<'_>, pass: &FloatPass<'_, 4, 4>);
    fn batch_points_2d(meshes: &PlainMeshes<'_>, pass: &FloatPass<'_, 2, 2>);
    fn batch_directions_2d(meshes: &PlainMeshes<'_>, pass: &FloatPass<'_, 2, 2>);
    fn batch_vec4s(meshes: &PlainMeshes<'_>, pass: &FloatPass<'_, 4, 4>);
    fn batch_to_clip(meshes: &PlainMeshes<'_>, pass: &FloatPass<'_, 3, 4>);
    fn batch_project(meshes: &PlainMeshes<'_>, pass: &FloatPass<'_, 3, 3>);
}

/// A kernel with many matrices, and a rule for which vertices go with each: see
/// [`Kernel::instances`] and [`Kernel::runs`].
///
/// Each method gives the bits that the [`Kernel`] method of its name would, called for each matrix
/// in turn, but checks its arguments once and has next to no cost for each mesh.
///
/// # Errors
///
/// For instances, if the target is not as long as the source times the matrices. For runs, if there
/// is not one count for each matrix, the counts do not add up to the source, or the target is not
/// as long as that.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Batch<'a> {
    pub(super) kernel: Kernel,
    matrices: Matrices<'a>,
    /// `None` for instances.
    counts: Option<&'a [u32]>,
}

/// # Many small meshes
impl Kernel {
    /// The whole source under each matrix in turn, one copy after another in the target.
    ///
    /// ```
    /// # use matlane::*;
    /// # let kernel = Kernel::detect();
    /// let models = [10.0, 20.0].map(|x| Mat4::from_translation([x, 0.0, 0.0]));
    /// let mut world = [[0.0; 3]; 4];
    /// kernel.instances(&models).transform_points(&[[1.0, 0.0, 0.0], [2.0, 0.0, 0.0]], &mut world)?;
    /// assert_eq!(world.map(|[x, ..]| x), [11.0, 12.0, 21.0, 22.0]);
    /// # Ok::<(), Error>(())
    /// ```
    #[inline]
    pub fn instances<'a>(&self, matrices: impl Into<Matrices<'a>>) -> Batch<'a> {
        Batch { kernel: *self, matrices: matrices.into(), counts: None }
    }

    /// The next `counts[i]` vertices of the source under matrix `i`. A count may be zero.
    ///
    /// ```
    /// # use matlane::*;
    /// # let kernel = Kernel::detect();
    /// let models = [10.0, 20.0].map(|x| Mat4::from_translation([x, 0.0, 0.0]));
    /// let mut world = [[0.0; 3]; 3];
    /// kernel.runs(&models, &[2, 1]).transform_points(&[[1.0, 0.0, 0.0]; 3], &mut world)?;
    /// assert_eq!(world.map(|[x, ..]| x), [11.0, 11.0, 21.0]);
    /// # Ok::<(), Error>(())
    /// ```
    #[inline]
    pub fn runs<'a>(&self, matrices: impl Into<Matrices<'a>>, counts: &'a [u32]) -> Batch<'a> {
        Batch { kernel: *self, matrices: matrices.into(), counts: Some(counts) }
    }
}

/// Defines a method that takes `I` floats to `O`, and may have a `short!` form.
macro_rules! operation {
    ($name:ident: $from:literal => $to:literal, $operation:ident $(or $short:ident)?) => {
        #[doc = concat!("[`Kernel::", stringify!($name), "`] for each matrix.")]
        ///
        /// # Errors
        ///
        /// If the [lengths](Batch#errors) do not agree.
        #[cfg_attr(release, inline(always))]
        pub fn $name<'s, 't>(
            &self,
            source: impl Into<Source<'s, $from>>,
            target: impl Into<WriteOnly<'t, $to>>,
        ) -> Result<(), Error> {
            let (source, target) = (source.into(), target.into());
            let meshes = self.checked(source.len(), target.len())?;
            $(if $short!(self.kernel, $operation(self.kernel.backend, meshes, &source, &target)) == Some(()) {
                return Ok(());
            })?
            self.attribute(meshes, source, target, AnyBackend::$operation);
            Ok(())
        }
    };
}

impl<'a> Batch<'a> {
    operation!(transform_points: 3 => 3, batch_points or short);
    operation!(transform_directions: 3 => 3, batch_directions or short);
    operation!(transform_normals: 3 => 3, batch_normals);
    operation!(transform_tangents: 4 => 4, batch_tangents);
    operation!(transform_points_2d: 2 => 2, batch_points_2d or short);
    operation!(transform_directions_2d: 2 => 2, batch_directions_2d or short);
    operation!(transform_vec4s: 4 => 4, batch_vec4s or short);
    operation!(to_clip: 3 => 4, batch_to_clip or short);
    operation!(project_points: 3 => 3, batch_project or short);

    #[inline(always)]
    fn attribute<const I: usize, const O: usize>(
        &self,
        meshes: Meshes<'_>,
        source: Source<'_, I>,
        target: WriteOnly<'_, O>,
        operation: fn(AnyBackend, &PlainMeshes<'_>, &FloatPass<'_, I, O>),
    ) {
        self.kernel.run(
            Work::vertices(target.len()),
            target,
            meshes,
            #[inline(always)]
            move |backend, target, meshes| {
                meshes.resolve(
                    backend,
                    source,
                    target,
                    #[inline(always)]
                    move |meshes, pass| operation(backend, meshes, pass),
                )
            },
        );
    }

    #[inline(always)]
    pub(super) fn checked(&self, source: usize, target: usize) -> Result<Meshes<'a>, Error> {
        let matrices = self.matrices.len();
        let (counts, len) = match self.counts {
            None => {
                let overflow = Error::TooManyInstances { instances: matrices, vertices: source };
                (Counts::Instances(source), matrices.checked_mul(source).ok_or(overflow)?)
            }
            Some(counts) => {
                Error::check_length("counts", matrices, counts.len())?;
                let sum = |counts: &[u32]| counts.iter().copied().map(u64::from).sum::<u64>();
                let total = counts.chunks(u32::MAX as usize).map(sum).fold(0, u64::saturating_add);
                if total != source as u64 {
                    return Err(Error::CountMismatch { total, vertices: source });
                }
                (Counts::Runs(counts), source)
            }
        };
        Error::check_length("target", len, target)?;
        Ok(Meshes::all(self.matrices, counts, len))
    }
}
