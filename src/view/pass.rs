//! An input with its output.

use bytemuck::Pod;

use super::{Cells, Read, Readable, Sink, Source, Target, Writable, Write, WriteOnly};
use crate::Error;
use crate::run::{AnyBackend, Resolve, Room, Split};

/// An input with its output. In place they share their memory, so each element has to be read before
/// it is written.
#[derive(Debug)]
pub(crate) struct Pass<S, T> {
    pub(crate) source: S,
    pub(crate) target: T,
}

/// Vertices as the caller gave them.
pub(crate) type ViewPass<'a, const I: usize, const O: usize> =
    Pass<Source<'a, I>, WriteOnly<'a, O>>;
/// Vertices as plain floats.
pub(crate) type FloatPass<'a, const I: usize, const O: usize> =
    Pass<Readable<'a, I>, Writable<'a, O>>;
/// Boxes, doubles or whole vertices.
pub(crate) type CellPass<'a> = Pass<Cells<Read<'a>>, Cells<Write<'a>>>;

impl<'a, const I: usize, const O: usize> ViewPass<'a, I, O> {
    #[inline]
    pub(crate) fn new(source: Source<'a, I>, target: WriteOnly<'a, O>) -> Result<Self, Error> {
        Error::check_length("target", source.len(), target.len())?;
        Ok(Self { source, target })
    }

    /// Whether both sides are plain floats, and neither is planar.
    #[inline(always)]
    pub(crate) fn is_linear(&self) -> bool {
        self.in_memory().is_some_and(|Pass { source, target }| {
            source.layout().linear().is_some() && target.layout().linear().is_some()
        })
    }
}

impl<'a, const N: usize> ViewPass<'a, N, N> {
    #[inline]
    pub(crate) fn in_place(Target(floats): Target<'a, N>) -> Self {
        let Pass { source, target } = floats.in_place();
        Self { source: Source::of(source), target: WriteOnly(Sink::Floats(target)) }
    }
}

impl<const I: usize, const O: usize> FloatPass<'_, I, O> {
    /// Writes `formula` of each element of the source to the target.
    #[inline]
    pub(crate) fn map(&self, mut formula: impl FnMut(usize, [f32; I]) -> [f32; O]) {
        let write = self.target.writer();
        for (index, element) in self.source.iter().enumerate() {
            write(index, formula(index, element));
        }
    }
}

impl<'a> CellPass<'a> {
    #[inline]
    pub(crate) fn of_slices<T: Pod>(source: &'a [T], target: &'a mut [T]) -> Result<Self, Error> {
        Error::check_length("target", source.len(), target.len())?;
        Ok(Self { source: Cells::read(source), target: Cells::write(target) })
    }

    #[inline]
    pub(crate) fn of_slice<T: Pod>(target: &'a mut [T]) -> Self {
        Cells::read_write(target).in_place()
    }

    /// Writes `formula` of each element of the source to the target.
    #[inline]
    pub(crate) fn map<T: Pod>(&self, mut formula: impl FnMut(usize, T) -> T) {
        for index in 0..self.source.len() {
            self.target.set(index, 0, formula(index, self.source.get(index, 0)));
        }
    }
}

impl<S: Split, T: Split> Split for Pass<S, T> {
    #[inline]
    fn split_at(self, mid: usize) -> (Self, Self) {
        let (head, tail) = (self.source, self.target).split_at(mid);
        (Self { source: head.0, target: head.1 }, Self { source: tail.0, target: tail.1 })
    }
}

impl<'r, const I: usize, const O: usize> Resolve<'r> for ViewPass<'_, I, O> {
    type Plain = FloatPass<'r, I, O>;

    #[inline]
    fn len(&self) -> usize {
        self.source.len()
    }

    #[inline(always)]
    fn in_memory(&'r self) -> Option<Self::Plain> {
        Some(Pass { source: self.source.in_memory()?, target: self.target.in_memory()? })
    }

    fn bytes_to_resolve(&self) -> usize {
        self.source.bytes_to_resolve() + self.target.bytes_to_resolve()
    }

    #[inline]
    fn resolve<R>(
        &'r self,
        backend: AnyBackend,
        mut room: Room<'r>,
        then: impl FnOnce(Self::Plain, Room<'r>) -> R,
    ) -> R {
        let source = self.source.floats(backend, &mut room);
        self.target.resolve(backend, room, |target, room| then(Pass { source, target }, room))
    }
}
