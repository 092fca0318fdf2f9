//! A mesh that is prepared once and posed every frame.

use alloc::vec::Vec;
use core::{array, fmt, iter};

use super::arrange::Arrangement;
use super::order::{self, Vertex};
use super::rig::{BLOCKS, Block, Delta, LANES, MorphWeights, Planes, Rig, WINDOW};
use crate::grow::{Grow, collected};
use crate::matrix::check;
use crate::{Aabb, Error, Source};

/// A mesh with its joints and morph targets, prepared once so that
/// [`Kernel::pose`](crate::Kernel::pose) is fast.
///
/// It keeps its own copy of the vertices, sorted so that neighbours share their joints. Results come
/// in your order, and each depends on its own vertex alone. They come soonest if your order is its
/// [`fastest_order`](Self::fastest_order).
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
    points: Vec<Planes<3>>,
    normals: Option<Vec<Planes<3>>>,
    tangents: Option<Vec<Planes<4>>>,
    targets: Vec<[[usize; 2]; 3]>,
    deltas: Vec<Delta>,
}

impl Skin {
    /// The most `(joint, weight)` that one vertex may be given, those of weight zero included.
    pub const MAX_INFLUENCES: usize = 1 << 20;

    /// Prepares the rest `points`, from any number of `(joint, weight)` for each. An
    /// [`Influences`](crate::Influences) is such an iterator.
    ///
    /// Weights are used as they are. Those of one joint are added up, and a weight of zero is dropped
    /// whatever its joint. A vertex that is left with none is moved by no joint.
    ///
    /// # Errors
    ///
    /// If the lengths differ, a weight is not finite, a vertex has more than
    /// [`MAX_INFLUENCES`](Self::MAX_INFLUENCES), there are more than `u32::MAX` vertices, or memory
    /// runs out.
    pub fn new<'s>(
        points: impl Into<Source<'s, 3>>,
        influences: impl IntoIterator<Item: IntoIterator<Item = (u32, f32)>>,
    ) -> Result<Self, Error> {
        /// The most surplus vertices that are counted for an error.
        const MOST_COUNTED: usize = 1 << 20;

        let (points, mut influences) = (points.into(), influences.into_iter());
        let expected = points.len();
        check::that(
            u32::try_from(expected).is_ok(),
            "the mesh",
            "has more than 2^32 - 1 vertices",
        )?;
        let arrangement = Arrangement::new(expected, &mut |vertex, list| {
            let missing = Error::LengthMismatch { buffer: "influences", expected, found: vertex };
            for influence in influences.next().ok_or(missing)? {
                if list.len() == Self::MAX_INFLUENCES {
                    return Err(Error::TooManyInfluences { vertex, limit: Self::MAX_INFLUENCES });
                }
                list.try_push(influence)?;
            }
            Ok(())
        })?;
        let surplus = influences.take(MOST_COUNTED + 1).count();
        if surplus > MOST_COUNTED {
            let counted = expected.saturating_add(MOST_COUNTED);
            return Err(Error::TooLong { buffer: "influences", expected, counted });
        }
        Error::check_length("influences", expected, expected + surplus)?;
        let points = attribute(&arrangement, "points", points)?;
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
    ///
    /// # Panics
    ///
    /// If it does not fit in memory, as a `Vec` does. [`new`](Self::new) gives an error for that.
    pub fn without_joints<'s>(points: impl Into<Source<'s, 3>>) -> Self {
        let points = points.into();
        Self::new(points, iter::repeat_n([], points.len())).expect("a mesh that fits in memory")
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
    /// If there is not one for each vertex, or memory runs out.
    pub fn with_normals<'s>(mut self, normals: impl Into<Source<'s, 3>>) -> Result<Self, Error> {
        self.normals = Some(attribute(&self.arrangement, "normals", normals.into())?);
        Ok(self)
    }

    /// Adds rest tangents, as glTF has them. Posed, xyz is of unit length, and w flips under a mirror.
    ///
    /// # Errors
    ///
    /// If there is not one for each vertex, or memory runs out.
    pub fn with_tangents<'s>(mut self, tangents: impl Into<Source<'s, 4>>) -> Result<Self, Error> {
        self.tangents = Some(attribute(&self.arrangement, "tangents", tangents.into())?);
        Ok(self)
    }

    /// Adds a morph target, from how far it moves each point at a weight of one. Only the parts
    /// that move are kept.
    ///
    /// # Errors
    ///
    /// If there is not a delta for each vertex, or memory runs out.
    pub fn with_morph_target<'s>(self, points: impl Into<Source<'s, 3>>) -> Result<Self, Error> {
        self.with_morph_deltas(Some(points.into()), None, None)
    }

    /// Adds a morph target that moves any of the points, the normals and the xyz of the tangents.
    ///
    /// # Errors
    ///
    /// If one of them has not a delta for each vertex, or memory runs out.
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
            let blocks = gather(&self.arrangement, name, source)?;
            let moved = blocks.filter(|(_, xyz)| xyz.iter().any(|floats| floats.0 != [0.0; _]));
            self.deltas.try_extend(moved.map(|(block, xyz)| Delta { block, xyz }))?;
            *range = [start, self.deltas.len()];
        }
        self.targets.try_push(ranges)?;
        Ok(self)
    }

    /// The order of the vertices in which this mesh is posed soonest, as `order[new] = old`.
    ///
    /// Apply it once to every attribute and to the indices, and prepare a skin from the result. That
    /// one writes its vertices [in order](Self::writes_in_order), whole registers at a time, and gives
    /// each the same bits. Triangles keep their order, so the GPU's vertex cache works as before.
    ///
    /// ```
    /// use matlane::Skin;
    ///
    /// let points = [[0.0, 0.0, 0.0], [0.0, 1.0, 0.0], [1.0, 0.0, 0.0]];
    /// let influences = [vec![(0, 1.0)], vec![(0, 0.5), (1, 0.5)], vec![(0, 1.0)]];
    /// let mut triangles = [[0, 1, 2]];
    ///
    /// let order = Skin::new(&points, influences.clone())?.fastest_order();
    /// let mut new_index = vec![0; order.len()];
    /// for (new, &old) in (0..).zip(&order) {
    ///     new_index[old as usize] = new;
    /// }
    /// triangles.as_flattened_mut().iter_mut().for_each(|index| *index = new_index[*index]);
    /// let points = Vec::from_iter(order.iter().map(|&old| points[old as usize]));
    /// let skin = Skin::new(&points, order.iter().map(|&old| influences[old as usize].clone()))?;
    ///
    /// assert_eq!((order, triangles), (vec![0, 2, 1], [[0, 2, 1]]));
    /// assert!(skin.writes_in_order());
    /// # Ok::<(), matlane::Error>(())
    /// ```
    ///
    /// # Panics
    ///
    /// If memory runs out. [`try_fastest_order`](Self::try_fastest_order) gives an error for that.
    pub fn fastest_order(&self) -> Vec<u32> {
        self.try_fastest_order().expect("memory to sort the mesh in")
    }

    /// [`fastest_order`](Self::fastest_order), for a program that must outlive a lack of memory.
    ///
    /// # Errors
    ///
    /// If memory runs out.
    pub fn try_fastest_order(&self) -> Result<Vec<u32>, Error> {
        let (rig, mut influences, mut vertices) =
            (self.rig(MorphWeights::IDLE), Vec::new(), Vec::new());
        let all = rig.vertices().flat_map(|vertex| rig.influences(vertex));
        influences.try_extend(all.map(|(joint, weight)| (joint as u32, weight)))?;
        let mut rest = &influences[..];
        vertices.try_extend(rig.vertices().map(|vertex| {
            let own = rest.split_off(..rig.influences(vertex).count());
            Vertex::new(vertex.index as u32, own.unwrap_or_default())
        }))?;
        order::sort(&mut vertices, self.arrangement.is_large());
        collected(vertices.iter().map(|vertex| vertex.index))
    }

    /// Whether a pose writes from the first vertex to the last, which is fastest and suits
    /// write-combined memory. It does for a mesh in its [`fastest_order`](Self::fastest_order), and
    /// for any other that sorting would not help.
    pub fn writes_in_order(&self) -> bool {
        self.arrangement.is_in_order
    }

    /// Writes, for each joint, the box at rest around the vertices that it moves, as
    /// [`Crowd::bounds`](crate::Crowd::bounds) takes them. A joint that moves none gets an empty box.
    ///
    /// Each has room for all the morph targets at once, at any weights from 0 to 1. Other weights can
    /// take a vertex outside. A vertex without joints is in no box.
    ///
    /// # Errors
    ///
    /// If there are fewer `boxes` than the [`joint_count`](Self::joint_count), or memory runs out.
    pub fn joint_boxes(&self, boxes: &mut [Aabb]) -> Result<(), Error> {
        self.check_palette(boxes.len())?;
        let (ones, list) = (collected(iter::repeat_n(1.0, self.morph_target_count()))?, &mut None);
        let rig = self.rig(MorphWeights::new(&ones, list));
        boxes.fill(Aabb::EMPTY);
        // The vertices of a block come together, and share its deltas.
        let (mut block, mut reach) = (usize::MAX, [Aabb::EMPTY; LANES]);
        for vertex in rig.vertices() {
            if block != vertex.tile * BLOCKS + vertex.slot / LANES {
                block = vertex.tile * BLOCKS + vertex.slot / LANES;
                reach = reach_of_block(&rig, block);
            }
            for (joint, _) in rig.influences(vertex) {
                boxes[joint] = boxes[joint].union(reach[vertex.slot % LANES]);
            }
        }
        Ok(())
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

    /// A [range of a pose](crate::Pose::range) may be cut at each multiple of this many vertices.
    pub fn range_step(&self) -> usize {
        WINDOW
    }

    /// Whether it was given normals.
    pub fn has_normals(&self) -> bool {
        self.normals.is_some()
    }

    /// Whether it was given tangents.
    pub fn has_tangents(&self) -> bool {
        self.tangents.is_some()
    }

    pub(super) fn check_palette(&self, palette: usize) -> Result<(), Error> {
        match self.arrangement.highest {
            Some((joint, vertex)) if joint as usize >= palette => {
                Err(Error::PaletteTooShort { vertex, joint, palette })
            }
            _ => Ok(()),
        }
    }

    /// A skin that is in order reads and writes so regularly that the last level of the cache will do.
    fn waits_for_memory(&self) -> bool {
        if self.writes_in_order() { self.len() >= 1 << 20 } else { self.arrangement.is_large() }
    }

    #[inline(always)]
    pub(super) fn rig<'a>(&'a self, morph_weights: MorphWeights<'a>) -> Rig<'a> {
        let Arrangement { tiles, groups, weights, shared_joints, mixed_joints, .. } =
            &self.arrangement;
        Rig {
            tiles,
            skipped: 0,
            first: 0,
            len: self.len(),
            is_large: self.waits_for_memory(),
            is_in_order: self.writes_in_order(),
            groups,
            weights,
            shared_joints,
            mixed_joints,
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

/// Where the morph targets can take each point of a block.
fn reach_of_block(rig: &Rig<'_>, block: usize) -> [Aabb; LANES] {
    let rest = rig.points[block / BLOCKS].each_ref().map(|plane| plane[block % BLOCKS]);
    let mut reach = array::from_fn(|lane| {
        let point = rest.map(|floats| floats.0[lane]);
        Aabb { min: point, max: point }
    });
    let deltas = rig.morphs(0, block).filter_map(|(_, deltas)| deltas.first());
    for delta in deltas.filter(|delta| delta.block == block) {
        for (lane, Aabb { min, max }) in reach.iter_mut().enumerate() {
            for (axis, Block(moves)) in delta.xyz.iter().enumerate() {
                min[axis] += moves[lane].min(0.0);
                max[axis] += moves[lane].max(0.0);
            }
        }
    }
    reach
}

fn attribute<const N: usize>(
    arrangement: &Arrangement,
    name: &'static str,
    source: Source<'_, N>,
) -> Result<Vec<Planes<N>>, Error> {
    let (blocks, mut tiles) = (gather(arrangement, name, source)?, Vec::new());
    tiles.make_room(arrangement.tiles.len())?;
    tiles.resize(arrangement.tiles.len(), [[Block::default(); BLOCKS]; N]);
    for (block, components) in blocks {
        for (plane, floats) in tiles[block / BLOCKS].iter_mut().zip(components) {
            plane[block % BLOCKS] = floats;
        }
    }
    Ok(tiles)
}

/// The elements of `source` in each block that is in use, with its number.
fn gather<const N: usize>(
    arrangement: &Arrangement,
    name: &'static str,
    source: Source<'_, N>,
) -> Result<impl Iterator<Item = (usize, [Block; N])>, Error> {
    Error::check_length(name, arrangement.len, source.len())?;
    let blocks = arrangement.tiles.iter().enumerate().flat_map(|(index, tile)| {
        let used = arrangement.groups[tile.groups.end - 1].slots.end.div_ceil(LANES);
        let places = &tile.places.as_chunks::<LANES>().0[..used];
        (index * BLOCKS..).zip(places).map(|(block, places)| (block, tile.window, places))
    });
    let element = source.reader();
    Ok(blocks.map(move |(block, window, places)| {
        let elements = places.map(|place| element(window + usize::from(place)));
        // Without -0, adding the zero delta of a vertex whose neighbour moves changes no bit.
        (block, array::from_fn(|i| Block(elements.map(|element| element[i] + 0.0))))
    }))
}
