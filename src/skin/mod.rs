//! A mesh that is prepared once and posed every frame.

mod arrange;

use alloc::vec::Vec;
use core::{array, fmt};

use self::arrange::Arrangement;
use crate::buffer::rig::{Delta, Floats, Rig, WINDOW};
use crate::{Error, Source};

/// A mesh with its joints and morph targets, prepared once so that
/// [`Kernel::pose`](crate::Kernel::pose) is fast.
///
/// It keeps its own copy of the vertices, sorted so that neighbours share their joints. Results come
/// in your order, and each depends on its own vertex alone.
///
/// ```
/// use matlane::{Kernel, Mat4, Skin};
///
/// let rest = [[0.0, 0.0, 0.0], [0.0, 1.0, 0.0]];
/// let skin = Skin::new(&rest, [vec![(0, 1.0)], vec![(0, 0.5), (1, 0.5)]])?
///     .with_morph_target(&[[0.0; 3], [0.0, 2.0, 0.0]])?;
///
/// // Every frame:
/// let palette = [Mat4::IDENTITY, Mat4::from_translation([4.0, 0.0, 0.0])];
/// let mut posed = [[0.0; 3]; 2];
/// Kernel::detect().pose(&skin, &palette)?.morphed(&[0.5])?.points(&mut posed)?;
/// assert_eq!(posed, [[0.0, 0.0, 0.0], [2.0, 2.0, 0.0]]);
/// # Ok::<(), matlane::Error>(())
/// ```
#[derive(Clone)]
pub struct Skin {
    arrangement: Arrangement,
    points: Vec<[Floats; 3]>,
    normals: Option<Vec<[Floats; 3]>>,
    tangents: Option<Vec<[Floats; 4]>>,
    targets: Vec<[[usize; 2]; 3]>,
    deltas: Vec<Delta>,
}

impl Skin {
    /// Prepares the rest `points`, from any number of `(joint, weight)` for each. An
    /// [`Influences`](crate::Influences) is such an iterator.
    ///
    /// Weights are used as they are. Those of one joint are added up, and a weight of zero is dropped
    /// whatever its joint. A vertex that is left with none is moved by no joint.
    ///
    /// # Errors
    ///
    /// If the lengths differ, or a weight is not finite.
    pub fn new<'s>(
        points: impl Into<Source<'s, 3>>,
        influences: impl IntoIterator<Item: IntoIterator<Item = (u32, f32)>>,
    ) -> Result<Self, Error> {
        let points = points.into();
        let mut influences = influences.into_iter();
        let arrangement = Arrangement::new(points.len(), &mut |list| {
            influences.next().map(|of_vertex| list.extend(of_vertex)).is_some()
        })?;
        let points = gather(&arrangement, "points", points)?.collect();
        Ok(Self {
            arrangement,
            points,
            normals: None,
            tangents: None,
            targets: Vec::new(),
            deltas: Vec::new(),
        })
    }

    /// Prepares a mesh that only morph targets move. Any palette poses it, an empty one too.
    pub fn without_joints<'s>(points: impl Into<Source<'s, 3>>) -> Self {
        let points = points.into();
        Self::new(points, core::iter::repeat_n([], points.len()))
            .expect("no weights, for each point")
    }

    /// Scales the weights of each vertex so that they sum to one, unless they sum to zero.
    #[must_use]
    pub fn with_normalized_weights(mut self) -> Self {
        self.arrangement.normalize_weights();
        self
    }

    /// Adds rest normals. Posed, they are of unit length, and stay perpendicular to the surface under
    /// uneven scale and mirrors.
    ///
    /// # Errors
    ///
    /// If there is not one for each vertex.
    pub fn with_normals<'s>(mut self, normals: impl Into<Source<'s, 3>>) -> Result<Self, Error> {
        self.normals = Some(gather(&self.arrangement, "normals", normals.into())?.collect());
        Ok(self)
    }

    /// Adds rest tangents, as glTF has them. Posed, xyz is of unit length, and w flips under a mirror.
    ///
    /// # Errors
    ///
    /// If there is not one for each vertex.
    pub fn with_tangents<'s>(mut self, tangents: impl Into<Source<'s, 4>>) -> Result<Self, Error> {
        self.tangents = Some(gather(&self.arrangement, "tangents", tangents.into())?.collect());
        Ok(self)
    }

    /// Adds a morph target, from how far it moves each point at a weight of one. Only the parts
    /// that move are kept.
    ///
    /// # Errors
    ///
    /// If there is not a delta for each vertex.
    pub fn with_morph_target<'s>(self, points: impl Into<Source<'s, 3>>) -> Result<Self, Error> {
        self.with_morph_deltas(Some(points.into()), None, None)
    }

    /// Adds a morph target that moves any of the points, the normals and the xyz of the tangents.
    ///
    /// # Errors
    ///
    /// If one of them has not a delta for each vertex.
    pub fn with_morph_deltas(
        mut self,
        points: Option<Source<'_, 3>>,
        normals: Option<Source<'_, 3>>,
        tangents: Option<Source<'_, 3>>,
    ) -> Result<Self, Error> {
        let mut ranges = [[0; 2]; 3];
        let attributes =
            [("point deltas", points), ("normal deltas", normals), ("tangent deltas", tangents)];
        for (range, (name, source)) in ranges.iter_mut().zip(attributes) {
            let Some(source) = source else { continue };
            let start = self.deltas.len();
            let blocks = gather(&self.arrangement, name, source)?.enumerate();
            let moved = blocks.filter(|(_, xyz)| xyz.iter().any(|floats| floats.0 != [0.0; _]));
            self.deltas.extend(moved.map(|(block, xyz)| Delta { block, xyz }));
            *range = [start, self.deltas.len()];
        }
        self.targets.push(ranges);
        Ok(self)
    }

    /// The number of vertices.
    pub fn len(&self) -> usize {
        self.arrangement.len
    }

    /// Whether there are no vertices.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// How many matrices a palette needs: one more than the highest joint that has a weight.
    pub fn joint_count(&self) -> usize {
        self.arrangement.highest.map_or(0, |(joint, _)| (joint as usize).saturating_add(1))
    }

    /// How many weights [`Pose::morphed`](crate::Pose::morphed) takes.
    pub fn morph_target_count(&self) -> usize {
        self.targets.len()
    }

    /// Whether it was given normals.
    pub fn has_normals(&self) -> bool {
        self.normals.is_some()
    }

    /// Whether it was given tangents.
    pub fn has_tangents(&self) -> bool {
        self.tangents.is_some()
    }

    pub(crate) fn check_palette(&self, palette: usize) -> Result<(), Error> {
        match self.arrangement.highest {
            Some((joint, vertex)) if joint as usize >= palette => {
                Err(Error::PaletteTooShort { vertex, joint, palette })
            }
            _ => Ok(()),
        }
    }

    pub(crate) fn rig<'a>(&'a self, morph_weights: &'a [f32]) -> Rig<'a> {
        let Arrangement { windows, blocks, weights, joints, .. } = &self.arrangement;
        Rig {
            windows,
            len: self.len(),
            blocks,
            weights,
            joints,
            palette_len: self.joint_count(),
            points: &self.points,
            normals: self.normals.as_deref().unwrap_or_default(),
            tangents: self.tangents.as_deref().unwrap_or_default(),
            targets: &self.targets,
            deltas: &self.deltas,
            morph_weights,
        }
    }
}

impl fmt::Debug for Skin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Skin")
            .field("len", &self.len())
            .field("joints", &self.joint_count())
            .field("morph_targets", &self.morph_target_count())
            .finish_non_exhaustive()
    }
}

/// The elements of `source`, block by block.
fn gather<const N: usize>(
    arrangement: &Arrangement,
    name: &'static str,
    source: Source<'_, N>,
) -> Result<impl Iterator<Item = [Floats; N]>, Error> {
    Error::check_length(name, arrangement.len, source.len())?;
    let (element, mut window) = (source.reader(), 0);
    Ok(arrangement.blocks.iter().enumerate().map(move |(index, block)| {
        window += usize::from(index == arrangement.windows[window + 1]);
        let elements = block.vertices.map(|vertex| element(window * WINDOW + usize::from(vertex)));
        // Without -0, adding the zero delta of a vertex whose neighbour moves changes no bit.
        array::from_fn(|component| Floats(elements.map(|element| element[component] + 0.0)))
    }))
}
