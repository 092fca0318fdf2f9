//! Elements that are picked by a list of indices.

use super::Read;
use super::cells::Cells;
use crate::Error;
use crate::run::{Room, Split};

/// The type of the indices of [`Source::indexed`](crate::Source::indexed): `u16` or `u32`.
pub trait VertexIndex: Copy + sealed::Sealed {}

impl VertexIndex for u16 {}
impl VertexIndex for u32 {}

mod sealed {
    pub trait Sealed: Sized {
        fn list(indices: &[Self]) -> super::List<'_>;
    }

    impl Sealed for u16 {
        #[inline]
        fn list(indices: &[Self]) -> super::List<'_> {
            super::List::U16(indices)
        }
    }

    impl Sealed for u32 {
        #[inline]
        fn list(indices: &[Self]) -> super::List<'_> {
            super::List::U32(indices)
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub enum List<'a> {
    U16(&'a [u16]),
    U32(&'a [u32]),
}

impl List<'_> {
    #[inline]
    fn len(self) -> usize {
        match self {
            Self::U16(indices) => indices.len(),
            Self::U32(indices) => indices.len(),
        }
    }

    #[inline]
    fn at(self, position: usize) -> u32 {
        match self {
            Self::U16(indices) => indices[position].into(),
            Self::U32(indices) => indices[position],
        }
    }

    /// Checks that every index is below `len`.
    fn check(self, len: usize) -> Result<(), Error> {
        // A pass with no early exit is vectorised.
        fn reach<I: Copy + Ord + TryFrom<usize>>(indices: &[I], len: usize) -> bool {
            I::try_from(len)
                .is_ok_and(|len| indices.iter().fold(false, |any, &index| any | (index >= len)))
        }
        let is_wrong = match self {
            Self::U16(indices) => reach(indices, len),
            Self::U32(indices) => reach(indices, len),
        };
        let suspects = 0..if is_wrong { self.len() } else { 0 };
        let mut indices = suspects.map(|position| (position, self.at(position)));
        match indices.find(|&(_, index)| index as usize >= len) {
            Some((position, index)) => Err(Error::IndexOutOfRange { position, index, len }),
            None => Ok(()),
        }
    }
}

type Gather = for<'r> fn(&Indices<'_>, Cells<Read<'_>>, &mut Room<'r>) -> Cells<Read<'r>>;

#[derive(Clone, Copy, Debug)]
pub(super) struct Indices<'a> {
    list: List<'a>,
    /// The list into which that one points, if it does not point at the elements.
    through: Option<List<'a>>,
    /// A pointer, so that only a program with an indexed view links the function.
    gather: Gather,
}

impl<'a> Indices<'a> {
    /// Indices into `len` elements, which may be picked by `earlier` ones.
    #[inline]
    pub(super) fn new<I: VertexIndex>(
        indices: &'a [I],
        len: usize,
        earlier: Option<Self>,
    ) -> Result<Self, Error> {
        if earlier.is_some_and(|earlier| earlier.through.is_some()) {
            let problem = "is indexed twice already, which is the most";
            return Err(Error::InvalidArgument { argument: "source", problem });
        }
        let list = I::list(indices);
        list.check(len)?;
        Ok(Self { list, through: earlier.map(|earlier| earlier.list), gather })
    }

    #[inline]
    pub(super) fn len(&self) -> usize {
        self.list.len()
    }

    /// The list, if it points straight at the elements.
    #[inline]
    pub(super) fn direct(&self) -> Option<List<'a>> {
        self.through.is_none().then_some(self.list)
    }

    /// A packed copy of the cells that it picks.
    #[inline]
    pub(super) fn gather<'r>(
        &self,
        cells: Cells<Read<'_>>,
        room: &mut Room<'r>,
    ) -> Cells<Read<'r>> {
        (self.gather)(self, cells, room)
    }
}

fn gather<'r>(
    indices: &Indices<'_>,
    cells: Cells<Read<'_>>,
    room: &mut Room<'r>,
) -> Cells<Read<'r>> {
    let list = match indices.through {
        None => indices.list,
        Some(through) => {
            let followed = room.filled(indices.len(), 0);
            for (position, index) in followed.iter_mut().enumerate() {
                *index = through.at(indices.list.at(position) as usize);
            }
            List::U32(followed)
        }
    };
    match list {
        List::U16(list) => cells.gather(list, room),
        List::U32(list) => cells.gather(list, room),
    }
}

impl Split for Indices<'_> {
    #[inline]
    fn split_at(self, mid: usize) -> (Self, Self) {
        let (head, tail) = match self.list {
            List::U16(list) => (List::U16(&list[..mid]), List::U16(&list[mid..])),
            List::U32(list) => (List::U32(&list[..mid]), List::U32(&list[mid..])),
        };
        (Self { list: head, ..self }, Self { list: tail, ..self })
    }
}
