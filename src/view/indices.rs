//! Elements that are picked by a list of indices.

use super::Read;
use super::cells::Cells;
use crate::run::{AnyBackend, Resolve, Room, Split};
use crate::{Error, Kernel};

/// Fewer indices than this are checked sooner in the caller.
const FEW: usize = 64;

/// The type of the indices of [`Source::indexed`](crate::Source::indexed) and
/// [`Matrices::indexed`](crate::Matrices::indexed): `u16` or `u32`.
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
    #[inline]
    fn check(self, len: usize) -> Result<(), Error> {
        if self.len() < FEW && !self.may_reach(len, !cfg!(backend_x86)) {
            return Ok(());
        }
        self.check_all(len)
    }

    fn check_all(self, len: usize) -> Result<(), Error> {
        // A view belongs to no kernel, so this takes the detected back end.
        let may_be_wrong = match_backend!(
            Kernel::detect().backend,
            |const FUSED| self.may_reach(len, true),
            |cpu| {
                let cpu = cpu.at_most_8().unfused_with_avx2();
                cpu.enter(inlined!(|| self.may_reach(len, cpu.has_unsigned_max())))
            }
        );
        let suspects = 0..if may_be_wrong { self.len() } else { 0 };
        let mut indices = suspects.map(|position| (position, self.at(position)));
        match indices.find(|&(_, index)| index as usize >= len) {
            Some((position, index)) => Err(Error::IndexOutOfRange { position, index, len }),
            None => Ok(()),
        }
    }

    /// False only if every index is below `len`. With no early exit, the compiler vectorises it.
    #[inline(always)]
    fn may_reach(self, len: usize, has_unsigned_max: bool) -> bool {
        match self {
            Self::U16(indices) => usize::from(indices.iter().copied().fold(0, u16::max)) >= len,
            Self::U32(indices) if has_unsigned_max => {
                indices.iter().copied().fold(0, u32::max) as usize >= len
            }
            Self::U32(indices) => {
                let spare = (1_usize << 31).saturating_sub(len) as u32;
                indices.iter().fold(0, |any, &index| any | index | index.wrapping_add(spare)) >> 31
                    != 0
            }
        }
    }
}

type Gather = for<'r> fn(&Indices<'_>, Cells<Read<'_>>, &mut Room<'r>) -> Cells<Read<'r>>;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Indices<'a> {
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

    /// The same, if it is of `u32`.
    #[inline]
    pub(crate) fn words(&self) -> Option<&'a [u32]> {
        let List::U32(list) = self.direct()? else { return None };
        Some(list)
    }

    /// The element that is picked at a position. Panics past the end.
    #[inline(always)]
    pub(super) fn at(&self, position: usize) -> usize {
        let index = self.list.at(position) as usize;
        self.through.map_or(index, |through| through.at(index) as usize)
    }

    /// Hands `visit` each position, and the element that is picked there.
    #[inline(always)]
    pub(super) fn for_each(&self, mut visit: impl FnMut(usize, usize)) {
        for position in 0..self.len() {
            visit(position, self.at(position));
        }
    }

    /// One list of `u32` that points straight at the elements.
    fn followed<'r>(&self, room: &mut Room<'r>) -> &'r [u32] {
        let followed = room.zeroed(self.len());
        match self.direct() {
            Some(List::U16(list)) => {
                followed.iter_mut().zip(list).for_each(|(to, &from)| *to = from.into())
            }
            _ => self.for_each(|position, index| followed[position] = index as u32),
        }
        followed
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
    match indices.direct().unwrap_or_else(|| List::U32(indices.followed(room))) {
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

impl<'r> Resolve<'r> for Indices<'_> {
    type Plain = &'r [u32];

    #[inline]
    fn len(&self) -> usize {
        self.len()
    }

    #[inline]
    fn in_memory(&'r self) -> Option<Self::Plain> {
        self.words()
    }

    fn bytes_to_resolve(&self) -> usize {
        size_of::<u32>()
    }

    #[inline]
    fn resolve<R>(
        &'r self,
        _: AnyBackend,
        mut room: Room<'r>,
        then: impl FnOnce(Self::Plain, Room<'r>) -> R,
    ) -> R {
        then(self.followed(&mut room), room)
    }
}
