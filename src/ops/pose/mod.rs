//! Posing a prepared skin.

mod arrange;
mod order;
mod rig;
mod scalar;
#[cfg(any_simd)]
mod simd;
mod skin;

use core::ops::Range;

use bytemuck::AnyBitPattern;

use self::rig::{MorphWeights, Planes, Rig, WINDOW};
use super::skin::{COPIED_JOINTS, is_aligned};
use super::vertices::Attribute;
use crate::matrix::check;
use crate::merge::Merge;
use crate::run::{AnyBackend, Room, Split, Work};
use crate::view::{Cells, Floats, Sink, Write};
use crate::{Aabb, Error, Kernel, Mat4, Matrices, VertexLayout, WriteOnly};
pub use skin::Skin;

/// The points, then the normals and the tangents.
type Targets<'a> = (WriteOnly<'a, 3>, (Option<WriteOnly<'a, 3>>, Option<WriteOnly<'a, 4>>));

/// The largest copy of a palette, and two tiles each of points and tangents. Under a smaller palette
/// the normals fit too.
const POSE_ROOM: usize = COPIED_JOINTS * size_of::<Mat4>() + 2 * size_of::<Planes<{ 3 + 4 }>>();

// A pose writes in any order, so it encodes for itself, on the back end that it is given.
dispatch! {
    fn pose(encoding: AnyBackend, rig: &Rig<'_>, palette: Matrices<'_>, targets: &Targets<'_>, room: Room<'_>);
    fn pose_bounds(rig: &Rig<'_>, palette: Matrices<'_>, room: Room<'_>) -> Aabb;
}

/// A [`Skin`] under one palette and one set of morph weights. Nothing is worked out until an
/// attribute is asked for, and nothing is allocated.
///
/// A vertex is first morphed, target by target. Then it goes through the weighted sum of its
/// joints' matrices, of which the bottom row is not used.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Pose<'a> {
    kernel: Kernel,
    skin: &'a Skin,
    /// Just the matrices up to the skin's highest joint.
    palette: Matrices<'a>,
    morph_weights: &'a [f32],
    /// Those of its vertices that are posed.
    first: usize,
    len: usize,
}

/// # Posing a prepared skin
impl Kernel {
    /// `skin` under a `palette`, which has a matrix for each joint.
    ///
    /// It may be in any layout. Beyond 256 joints, a slice of 4x4 matrices is the fastest.
    ///
    /// # Errors
    ///
    /// If a joint that has a weight lies past the palette.
    #[inline]
    pub fn pose<'a>(
        &self,
        skin: &'a Skin,
        palette: impl Into<Matrices<'a>>,
    ) -> Result<Pose<'a>, Error> {
        let palette = palette.into();
        skin.check_palette(palette.len())?;
        Ok(Pose {
            kernel: *self,
            skin,
            palette: palette.split_at(skin.joint_count()).0,
            morph_weights: &[],
            first: 0,
            len: skin.len(),
        })
    }
}

impl<'a> Pose<'a> {
    /// The same with a weight for each morph target. A target at zero costs nothing.
    ///
    /// # Errors
    ///
    /// If there is not one weight for each target, or one is not finite.
    pub fn morphed(self, weights: &'a [f32]) -> Result<Self, Error> {
        Error::check_length("morph weights", self.skin.morph_target_count(), weights.len())?;
        // Without an early exit, this goes at SIMD width.
        let are_finite = weights.iter().fold(true, |all, weight| all & weight.is_finite());
        match if are_finite { None } else { weights.iter().position(|weight| !weight.is_finite()) }
        {
            Some(target) => Err(Error::InvalidMorphWeight { target, weight: weights[target] }),
            None => Ok(Self { morph_weights: weights, ..self }),
        }
    }

    /// The same for only some `vertices`, which are counted from the first of this pose. Its targets hold
    /// just those, so that the threads of a job system can each take a range, and their part of a buffer.
    ///
    /// ```
    /// # use matlane::*;
    /// let skin = Skin::new(Source::repeat(&[1.0; 3], 10_000), [[(0, 1.0)]; 10_000])?;
    /// let (palette, mut points) = ([Mat4::from_uniform_scale(2.0)], vec![[0.0; 3]; 10_000]);
    /// let (pose, step) = (Kernel::detect().pose(&skin, &palette)?, skin.range_step());
    /// std::thread::scope(|jobs| {
    ///     for (first, part) in (0..).step_by(step).zip(points.chunks_mut(step)) {
    ///         let range = pose.range(first..first + part.len())?;
    ///         jobs.spawn(move || range.points(part));
    ///     }
    ///     Ok(())
    /// })?;
    /// assert_eq!(points[9_999], [2.0; 3]);
    /// # Ok::<(), Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Unless it lies within the pose, and each of its ends is a multiple of [`Skin::range_step`] or the
    /// end of the pose.
    pub fn range(self, vertices: Range<usize>) -> Result<Self, Error> {
        let (Range { start, end }, len, step) = (vertices, self.len, self.skin.range_step());
        let is_cut = |at: usize| at.is_multiple_of(step) || at == len;
        if start > end || end > len || !is_cut(start) || !is_cut(end) {
            return Err(Error::InvalidRange { start, end, len, step });
        }
        Ok(Self { first: self.first + start, len: end - start, ..self })
    }

    /// Writes the points.
    ///
    /// # Errors
    ///
    /// If `target` is not as long as the pose.
    #[inline]
    pub fn points<'t>(&self, target: impl Into<WriteOnly<'t, 3>>) -> Result<(), Error> {
        self.write((target.into(), (None, None)))
    }

    /// Writes the points and the normals.
    ///
    /// # Errors
    ///
    /// If the skin has no normals, or a target is not as long as the pose.
    #[inline]
    pub fn points_and_normals<'p, 'n>(
        &self,
        points: impl Into<WriteOnly<'p, 3>>,
        normals: impl Into<WriteOnly<'n, 3>>,
    ) -> Result<(), Error> {
        self.write((points.into(), (Some(normals.into()), None)))
    }

    /// Writes the points, the normals and the tangents.
    ///
    /// # Errors
    ///
    /// If the skin has no normals or no tangents, or a target is not as long as the pose.
    #[inline]
    pub fn points_normals_and_tangents<'p, 'n, 't>(
        &self,
        points: impl Into<WriteOnly<'p, 3>>,
        normals: impl Into<WriteOnly<'n, 3>>,
        tangents: impl Into<WriteOnly<'t, 4>>,
    ) -> Result<(), Error> {
        self.write((points.into(), (Some(normals.into()), Some(tangents.into()))))
    }

    /// Writes the attributes of `layout` into interleaved vertices, and leaves their other bytes
    /// alone. `target` is as for [`Kernel::transform_vertices`].
    ///
    /// It is never read, so the two spare bits of a packed position or normal are written as zero.
    /// Write-combined GPU memory wants a skin that [writes in order](Skin::writes_in_order).
    ///
    /// # Errors
    ///
    /// If the skin lacks an attribute of `layout`, or `target` is not as many whole vertices.
    #[inline]
    pub fn vertices<T: AnyBitPattern>(
        &self,
        layout: &VertexLayout,
        target: &mut [T],
    ) -> Result<(), Error> {
        self.write_bytes(layout, Cells::write(target))
    }

    #[inline]
    pub(crate) fn write_bytes(
        &self,
        layout: &VertexLayout,
        target: Cells<Write<'_>>,
    ) -> Result<(), Error> {
        let vertices = &layout.vertices("target", target)?;
        let normals = layout.normal.map(|normal| attribute(layout, vertices, normal));
        let tangents = layout.tangent.map(|tangent| attribute(layout, vertices, tangent));
        self.write((attribute(layout, vertices, layout.position), (normals, tangents)))
    }

    /// The [bounds](Kernel::bounds) of the points, without storing them.
    pub fn bounds(&self) -> Aabb {
        self.run((), |backend, rig, palette, (), room| backend.pose_bounds(rig, palette, room))
    }

    fn write(&self, targets: Targets<'_>) -> Result<(), Error> {
        let (points, (normals, tangents)) = &targets;
        let len = self.len;
        Error::check_length("the target of the points", len, points.len())?;
        if let Some(normals) = normals {
            check::that(self.skin.has_normals(), "the skin", "has no normals")?;
            Error::check_length("the target of the normals", len, normals.len())?;
        }
        if let Some(tangents) = tangents {
            check::that(self.skin.has_tangents(), "the skin", "has no tangents")?;
            Error::check_length("the target of the tangents", len, tangents.len())?;
        }
        self.run(targets, |backend, rig, palette, targets, room| {
            backend.pose(backend, rig, palette, &targets, room)
        });
        Ok(())
    }

    fn run<B: Split, R: Merge>(
        &self,
        buffers: B,
        operation: impl Fn(AnyBackend, &Rig<'_>, Matrices<'_>, B, Room<'_>) -> R + Sync,
    ) -> R {
        let list = &mut None;
        let rig = self.skin.rig(MorphWeights::new(self.morph_weights, list));
        let rig =
            if self.len == rig.len { rig } else { rig.part(self.first..self.first + self.len) };
        // Only mixed groups load whole matrices, and so care how those lie.
        let wants_alignment = rig.mixed_joints.len() > 4 * self.palette.len();
        let lies_well =
            self.palette.as_slice().is_some_and(|slice| !wants_alignment || is_aligned(slice));

        let work = Work::posed(self.len, WINDOW);
        // Inlined, its room would be on the stack twice when the calling thread joins the pool.
        self.kernel.share(
            work,
            (rig, buffers),
            #[inline(never)]
            |backend, (rig, buffers)| {
                let mut room = room!(POSE_ROOM);
                let palette = if lies_well || self.palette.len() > COPIED_JOINTS {
                    self.palette
                } else {
                    self.kernel.aligned_copy(self.palette, &mut room).into()
                };
                operation(backend, &rig, palette, buffers, room)
            },
        )
    }
}

fn attribute<'a, const N: usize>(
    layout: &VertexLayout,
    vertices: &'a Cells<Write<'_>>,
    attribute: Attribute,
) -> WriteOnly<'a, N> {
    let cells = attribute.of(vertices.lend(), N);
    match attribute.format(N).zip(layout.codecs) {
        Some((format, codecs)) => WriteOnly(Sink::Encoded((codecs.encoder)(cells, format))),
        None => WriteOnly::of(Floats::new(cells)),
    }
}
