//! Matrices as input.

use bytemuck::Pod;

use super::mapped::Mapped;
use super::{
    Cells, InMemory, Indices, MatrixLayout, Stored, StoredMatrix, VertexIndex, from_containers,
};
use crate::run::{AnyBackend, Resolve, Room, Split};
use crate::{DMat4, Error, Mat4};

/// Matrices to read, in any [`MatrixLayout`], wherever they lie. None has to be aligned.
///
/// A reference to a slice, array or `Vec` of any [`StoredMatrix`] converts into one, so packed
/// matrices need no constructor. [`Kernel::each`](crate::Kernel::each) takes it.
#[derive(Clone, Copy, Debug)]
pub struct Matrices<'a> {
    kind: Kind<'a>,
    indices: Option<Indices<'a>>,
}

#[derive(Clone, Copy, Debug)]
enum Kind<'a> {
    InMemory(InMemory<'a>),
    Mapped(Mapped<'a>),
}

impl<'a> Matrices<'a> {
    #[inline]
    fn new(kind: Kind<'a>) -> Self {
        Self { kind, indices: None }
    }

    #[inline]
    pub(super) fn of(matrices: InMemory<'a>) -> Self {
        Self::new(Kind::InMemory(matrices))
    }

    /// `count` matrices, `stride` bytes apart from `offset`. The last needs only its own bytes.
    ///
    /// ```
    /// # use matlane::{Mat4, Matrices, MatrixLayout};
    /// // A 3D Godot `MultiMesh` with colours: three rows, and then RGBA.
    /// let buffer: [f32; 16] = [1., 0., 0., 7., 0., 1., 0., 8., 0., 0., 1., 9., 1., 1., 1., 1.];
    /// let bytes = bytemuck::cast_slice(&buffer);
    /// let instances = Matrices::interleaved(bytes, MatrixLayout::AffineRows, 0, 64, 1)?;
    /// assert_eq!(instances.get(0), Some(Mat4::from_translation([7.0, 8.0, 9.0])));
    /// # Ok::<(), matlane::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If `stride` is smaller than a matrix, `bytes` is too short, or the size overflows.
    #[inline]
    pub fn interleaved(
        bytes: &'a [u8],
        layout: MatrixLayout,
        offset: usize,
        stride: usize,
        count: usize,
    ) -> Result<Self, Error> {
        Stored::interleaved(Cells::read(bytes), layout, offset, stride, count).map(Self::of)
    }

    /// The matrix at `offset` bytes in each of your own objects.
    ///
    /// # Errors
    ///
    /// If the matrix reaches past the end of the object.
    #[inline]
    pub fn field<T: Pod>(
        objects: &'a [T],
        layout: MatrixLayout,
        offset: usize,
    ) -> Result<Self, Error> {
        Stored::field(Cells::read(objects), layout, offset).map(Self::of)
    }

    /// The field that `select` borrows from each object, of a type that need not be [`Pod`].
    ///
    /// ```
    /// # use matlane::{Mat4, Matrices};
    /// struct Node { name: String, world: Mat4 }
    /// let nodes = [Node { name: "root".into(), world: Mat4::IDENTITY }];
    /// let worlds = Matrices::member(&nodes, |node| &node.world)?;
    /// assert_eq!(worlds.get(0), Some(Mat4::IDENTITY));
    /// # Ok::<(), matlane::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Unless the field lies within each object, at one offset. [`mapped`](Self::mapped) takes any
    /// other.
    #[inline]
    pub fn member<T, M: StoredMatrix>(
        objects: &'a [T],
        select: impl Fn(&T) -> &M,
    ) -> Result<Self, Error> {
        Stored::member(objects, select).map(Self::of)
    }

    /// The matrix that `function` makes of each object, for an engine type that hides its own.
    ///
    /// Each call that takes the view runs `function`, on a few objects at a time, and keeps the
    /// results on the stack. That costs a copy, which [`member`](Self::member) avoids.
    ///
    /// ```
    /// # use matlane::{Mat4, Matrices};
    /// struct Sprite { x: f32, y: f32 }
    /// let sprites = [Sprite { x: 1.0, y: 2.0 }];
    /// let models = Matrices::mapped(&sprites, &|sprite| Mat4::from_translation([sprite.x, sprite.y, 0.0]));
    /// assert_eq!(models.get(0), Some(Mat4::from_translation([1.0, 2.0, 0.0])));
    /// ```
    #[inline]
    pub fn mapped<T: Sync, M: StoredMatrix, F: Fn(&T) -> M + Sync>(
        objects: &'a [T],
        function: &'a F,
    ) -> Self {
        Self::new(Kind::Mapped(Mapped::new(objects, function)))
    }

    /// Each of the `models` with `origin` taken off its translation in `f64`, and then rounded. They
    /// may be of any type that converts into a [`DMat4`], and are made as [`mapped`](Self::mapped)
    /// ones are.
    ///
    /// ```
    /// # use matlane::{DMat4, Mat4, Matrices};
    /// let models = [DMat4::from_translation([6_378_000.125, 0.0, 0.0])];
    /// let near = Matrices::relative(&models, [6_378_000.0, 0.0, 0.0]);
    /// assert_eq!(near.get(0), Some(Mat4::from_translation([0.125, 0.0, 0.0])));
    /// ```
    #[inline]
    pub fn relative<M: Into<DMat4> + Copy + Sync>(models: &'a [M], origin: [f64; 3]) -> Self {
        Self::new(Kind::Mapped(Mapped::relative(models, origin)))
    }

    /// One matrix, `count` times.
    ///
    /// ```
    /// # use matlane::{Mat4, Matrices};
    /// let same = Matrices::repeat(&Mat4::IDENTITY, 500);
    /// assert_eq!((same.len(), same.get(499)), (500, Some(Mat4::IDENTITY)));
    /// ```
    #[inline]
    pub fn repeat<M: StoredMatrix>(matrix: &'a M, count: usize) -> Self {
        Self::of(Stored::repeat(matrix, count))
    }

    /// The matrices that `indices` name, in that order and as often, such as those of a
    /// [visible list](crate::Each::visible_boxes). The indices are checked here, once. The result can
    /// be indexed once more, as by the list of a second cull.
    ///
    /// ```
    /// # use matlane::{Mat4, Matrices};
    /// let models = [1.0, 2.0, 3.0].map(Mat4::from_uniform_scale);
    /// let picked = Matrices::from(&models).indexed(&[2u32, 0])?;
    /// assert_eq!((picked.len(), picked.get(0)), (2, Some(models[2])));
    /// # Ok::<(), matlane::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If an index is past the end, or these matrices are indexed twice already.
    #[inline]
    pub fn indexed<I: VertexIndex>(self, indices: &'a [I]) -> Result<Self, Error> {
        Ok(Self { indices: Some(Indices::new(indices, self.len(), self.indices)?), ..self })
    }

    /// The number of matrices.
    #[inline]
    pub fn len(&self) -> usize {
        match (&self.indices, &self.kind) {
            (Some(indices), _) => indices.len(),
            (None, Kind::InMemory(matrices)) => matrices.len(),
            (None, Kind::Mapped(objects)) => objects.len(),
        }
    }

    /// Whether there are no matrices.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// One matrix, or `None` past the end.
    pub fn get(&self, index: usize) -> Option<Mat4> {
        (index < self.len()).then(|| self.one(index, &mut room!(size_of::<Mat4>())).at(0))
    }

    /// A view of just one, which is made in `room` if it has to be made. Panics past the end.
    #[inline(always)]
    pub(crate) fn one<'r>(&self, position: usize, room: &mut Room<'r>) -> InMemory<'r>
    where
        'a: 'r,
    {
        let index = match &self.indices {
            Some(indices) => indices.at(position),
            None => position,
        };
        match self.kind {
            Kind::InMemory(matrices) => matrices.part(index..index + 1),
            Kind::Mapped(objects) => objects.part(index..index + 1).make(None, room),
        }
    }

    /// The matrices, if they are a slice of `Mat4`.
    #[cfg(feature = "alloc")]
    pub(crate) fn as_slice(&self) -> Option<&'a [Mat4]> {
        self.plain()?.as_slice()
    }

    #[inline(always)]
    fn plain(&self) -> Option<InMemory<'a>> {
        let (Kind::InMemory(matrices), None) = (&self.kind, &self.indices) else { return None };
        Some(*matrices)
    }

    /// All the matrices and the indices into them, if it is an indexed view of memory.
    #[inline(always)]
    pub(crate) fn picked(&self) -> Option<(InMemory<'a>, Indices<'a>)> {
        let (Kind::InMemory(matrices), Some(indices)) = (&self.kind, &self.indices) else {
            return None;
        };
        Some((*matrices, *indices))
    }

    /// The matrices, made in `room` if they have to be made.
    #[inline(always)]
    pub(crate) fn made<'r>(&self, room: &mut Room<'r>) -> InMemory<'r>
    where
        'a: 'r,
    {
        match (&self.kind, &self.indices) {
            (Kind::InMemory(matrices), None) => *matrices,
            (Kind::InMemory(matrices), Some(indices)) => matrices.gather(indices, room),
            (Kind::Mapped(objects), indices) => objects.make(indices.as_ref(), room),
        }
    }
}

impl Split for Matrices<'_> {
    #[inline]
    fn split_at(self, mid: usize) -> (Self, Self) {
        if let Some(indices) = self.indices {
            let (head, tail) = indices.split_at(mid);
            return (Self { indices: Some(head), ..self }, Self { indices: Some(tail), ..self });
        }
        match self.kind {
            Kind::InMemory(matrices) => {
                let (head, tail) = matrices.split_at(mid);
                (Self::of(head), Self::of(tail))
            }
            Kind::Mapped(objects) => {
                let (head, tail) = objects.split_at(mid);
                (Self::new(Kind::Mapped(head)), Self::new(Kind::Mapped(tail)))
            }
        }
    }
}

impl<'r> Resolve<'r> for Matrices<'_> {
    type Plain = InMemory<'r>;

    #[inline]
    fn len(&self) -> usize {
        self.len()
    }

    #[inline(always)]
    fn in_memory(&'r self) -> Option<Self::Plain> {
        self.plain()
    }

    fn bytes_to_resolve(&self) -> usize {
        if self.in_memory().is_some() { 0 } else { size_of::<Mat4>() }
    }

    #[inline]
    fn resolve<R>(
        &'r self,
        _: AnyBackend,
        mut room: Room<'r>,
        then: impl FnOnce(Self::Plain, Room<'r>) -> R,
    ) -> R {
        then(self.made(&mut room), room)
    }
}

impl<'a, M: StoredMatrix> From<&'a [M]> for Matrices<'a> {
    #[inline]
    fn from(matrices: &'a [M]) -> Self {
        Self::of(Stored::of_slice(matrices))
    }
}

from_containers!(impl[M: StoredMatrix] From<&[M]> for Matrices<'a>);
