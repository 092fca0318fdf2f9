//! Posing a prepared skin.

use bytemuck::AnyBitPattern;

use super::palette::Room;
use super::threads::Work;
use super::{Kernel, resolve};
use crate::backend::{Choice, Merge};
use crate::buffer::Writable;
use crate::buffer::rig::{self, MorphWeights, Posed, Rig, Targets, WINDOW};
use crate::buffer::split::Split;
use crate::matrix::check;
use crate::{Aabb, Error, Matrices, Skin, VertexLayout, WriteOnly};

/// A [`Skin`] under one palette and one set of morph weights. Nothing is worked out until an
/// attribute is asked for, and nothing is allocated.
///
/// A vertex is first morphed, target by target. Then it goes through the weighted sum of its
/// joints' matrices, of which the bottom row is not used.
///
/// Each [encoded](WriteOnly::encoded) output takes up to 64 KiB of stack.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Pose<'a> {
    kernel: Kernel,
    skin: &'a Skin,
    /// Just the matrices up to the skin's highest joint.
    palette: Matrices<'a>,
    morph_weights: &'a [f32],
}

impl Kernel {
    /// `skin` under a `palette`, which has a matrix for each joint.
    ///
    /// Up to 256 joints may be in any layout. Keep more in a slice of 4x4 matrices: in any other
    /// form they are posed by the scalar code.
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

    /// Writes the points.
    ///
    /// # Errors
    ///
    /// If `target` is not as long as the skin.
    #[inline]
    pub fn points<'t>(&self, target: impl Into<WriteOnly<'t, 3>>) -> Result<(), Error> {
        self.write((target.into(), (None, None)))
    }

    /// Writes the points and the normals.
    ///
    /// # Errors
    ///
    /// If the skin has no normals, or a target is not as long as the skin.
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
    /// If the skin has no normals or no tangents, or a target is not as long as the skin.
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
        self.write(rig::interleaved(layout, target)?)
    }

    /// The [bounds](Kernel::bounds) of the points, without storing them.
    pub fn bounds(&self) -> Aabb {
        self.run((), |backend, rig, palette, ()| backend.pose_bounds(rig, palette))
    }

    fn write(&self, targets: Targets<'_>) -> Result<(), Error> {
        let (points, (normals, tangents)) = &targets;
        let len = self.skin.len();
        Error::check_length("the target of the points", len, points.len())?;
        if let Some(normals) = normals {
            check::that(self.skin.has_normals(), "the skin", "has no normals")?;
            Error::check_length("the target of the normals", len, normals.len())?;
        }
        if let Some(tangents) = tangents {
            check::that(self.skin.has_tangents(), "the skin", "has no tangents")?;
            Error::check_length("the target of the tangents", len, tangents.len())?;
        }
        self.run(targets, |backend, &rig, palette, (points, (normals, tangents))| {
            let rest = ((normals, tangents), rig);
            resolve::target_by::<WINDOW, _, _, _>(
                backend,
                points,
                rest,
                |points, ((normals, tangents), rig)| {
                    let rest = ((points, tangents), rig);
                    optional(backend, normals, rest, |normals, ((points, tangents), rig)| {
                        let rest = ((points, normals), rig);
                        optional(backend, tangents, rest, |tangents, ((points, normals), rig)| {
                            backend.pose(&rig, palette, &mut Posed { points, normals, tangents })
                        })
                    })
                },
            )
        });
        Ok(())
    }

    fn run<B: Split, R: Merge>(
        &self,
        buffers: B,
        operation: impl Fn(Choice, &Rig<'_>, Matrices<'_>, B) -> R + Sync,
    ) -> R {
        let list = &mut None;
        let rig = self.skin.rig(MorphWeights::new(self.morph_weights, list));
        let work = Work::matrices(self.skin.len());
        // Only strangers load whole matrices, and so care how those lie.
        let has_many_strangers = rig.strangers_joints.len() > 4 * self.palette.len();
        let mut room = Room::new();
        let palette = match self.palette.as_slice() {
            Some(slice) if !(has_many_strangers && Room::improves(slice)) => self.palette,
            _ => room.copy(self.kernel, self.palette).map_or(self.palette, Matrices::from),
        };
        self.kernel.run(work.in_multiples_of(WINDOW), (rig, buffers), |backend, (rig, buffers)| {
            operation(backend, &rig, palette, buffers)
        })
    }
}

/// The vertices of a window come in any order, so an encoded target needs room for all of them.
fn optional<const N: usize, B: Split>(
    backend: Choice,
    target: Option<WriteOnly<'_, N>>,
    rest: B,
    mut operation: impl FnMut(Option<Writable<'_, N>>, B),
) {
    match target {
        Some(target) => {
            resolve::target_by::<WINDOW, N, B, ()>(backend, target, rest, |floats, rest| {
                operation(Some(floats), rest)
            })
        }
        None => operation(None, rest),
    }
}
