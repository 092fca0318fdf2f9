//! An attribute of a tile, on the stack.

use crate::ops::pose::rig::{BLOCKS, Block, Planes};
use crate::run::Room;

/// Most poses never use theirs, so it is cleared only once it is needed.
pub(super) struct Scratch<'r, const N: usize> {
    room: Room<'r>,
    planes: Option<&'r mut Planes<N>>,
}

impl<'r, const N: usize> Scratch<'r, N> {
    /// It takes no room unless it `is_wanted`, and then must not be used.
    #[inline(always)]
    pub(super) fn new(room: &mut Room<'r>, is_wanted: bool) -> Self {
        Self { room: room.part(if is_wanted { size_of::<Planes<N>>() } else { 0 }), planes: None }
    }

    #[inline(always)]
    pub(super) fn get(&mut self) -> &mut Planes<N> {
        self.planes.get_or_insert_with(|| {
            let blocks = self.room.filled(N * BLOCKS, Block::default());
            blocks.as_chunks_mut().0.first_chunk_mut().expect("as many planes as were taken")
        })
    }
}
