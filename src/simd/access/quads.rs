//! The few vertices of a small mesh. A block is two registers, with a vertex in each quad. Of xy,
//! a quad holds two, and a block is as many registers as four of them take.
//!
//! A mesh is too short to have edges of its own. These run over its end instead, into vertices that
//! are written next, and a packed xyz spills a float into the one that follows it.

use bytemuck::must_cast as cast;
use wide::f32x4;

use super::{Input, Load, Output, Side, Single, Store, Strided};
use crate::run::Room;
use crate::simd::isa::memory::{read, write};
use crate::simd::isa::shuffle::{pick, spread};
use crate::simd::isa::{Cpu, Lanes};
use crate::unroll::resize;
use crate::view::Readable;

const REGISTERS: usize = 2;

/// The vertices in a block.
pub(crate) const fn step<L: Lanes, const N: usize>() -> usize {
    assert!(L::QUADS <= 2, "a wider register holds more than a block of xy");
    if N == 2 { 4 } else { REGISTERS * L::QUADS }
}

#[derive(Clone, Copy)]
pub(crate) struct Quads<const N: usize>(Single<N>);

impl<'a, const N: usize, const WRITABLE: bool> Side<'a, Single<N>, WRITABLE> {
    #[inline(always)]
    pub(crate) fn quads(self) -> Side<'a, Quads<N>, WRITABLE> {
        let quads = Quads(self.accessor);
        let in_reserve = usize::from(WRITABLE && N == 3 && quads.is_packed());
        // SAFETY: these are the same elements, but for a last one that takes a spill.
        unsafe { Side::new(quads, self.len.saturating_sub(in_reserve)) }
    }
}

impl<const N: usize, const WRITABLE: bool> Side<'_, Quads<N>, WRITABLE> {
    /// The `len` elements from `start` on, if it has them.
    #[inline(always)]
    pub(crate) fn part(self, start: usize, len: usize) -> Option<Self> {
        let Quads(all) = self.accessor;
        let accessor = Quads(Single { vertices: all.vertices.skip(start), ..all });
        (start + len <= self.len).then_some(Self { accessor, len, ..self })
    }

    /// The same side with its stride as a constant, if it is packed.
    #[inline(always)]
    pub(crate) fn dense(self) -> Option<Self> {
        let vertices = Strided { stride: size_of::<[f32; N]>(), ..self.accessor.0.vertices };
        // SAFETY: that is another way to reach the same elements.
        self.accessor
            .is_packed()
            .then_some(unsafe { self.with(Quads(Single { vertices, padded: false })) })
    }
}

impl<const N: usize> Output<'_, Quads<N>> {
    /// Four meshes of four vertices, by the number of their group. Panics past the end.
    #[inline(always)]
    pub(crate) fn four(self, group: usize) -> Self {
        assert!(group < self.len / 4 / 4);
        let Quads(all) = self.accessor;
        Self {
            accessor: Quads(Single { vertices: all.vertices.skip(16 * group), ..all }),
            len: 16,
            ..self
        }
    }

    /// Stores the one or two blocks of a mesh of four vertices, by its number. Panics past the end.
    #[inline(always)]
    pub(crate) fn put_four<L: Lanes>(self, mesh: usize, blocks: [[L; REGISTERS]; 2]) {
        const { assert!(4 % step::<L, N>() == 0) };
        assert!(mesh < self.len / 4);
        // SAFETY: it has those four vertices.
        unroll!(i in 0..4 / step::<L, N>() => unsafe { self.accessor.store(4 * mesh + i * step::<L, N>(), blocks[i]) });
    }
}

impl<const N: usize> Quads<N> {
    #[inline(always)]
    fn is_packed(self) -> bool {
        self.0.vertices.stride == size_of::<[f32; N]>()
    }

    #[inline(always)]
    fn address(self, index: usize) -> *mut f32 {
        self.0.vertices.skip(index).first
    }
}

/// Each component fills the lanes of its vertex.
impl<L: Lanes, const N: usize> Load<L> for Quads<N> {
    type Block = [[L; N]; REGISTERS];
    const STEP: usize = step::<L, N>();
    const AHEAD: bool = false;

    #[inline(always)]
    unsafe fn load(self, cpu: Cpu<L>, at: usize) -> Self::Block {
        let from = inlined!(|index: usize| self.address(at + index));
        // SAFETY: the caller promises the vertices, and only their own floats are read.
        each!(|i| unsafe {
            if const { N == 2 } {
                let first = 2 * i * L::QUADS % 4;
                let pairs = if self.is_packed() {
                    read(from(first))
                } else {
                    let pair = inlined!(|index| read::<f64>(from(first + index)));
                    L::from_quads(cpu, inlined!(|quad| cast([pair(2 * quad), pair(2 * quad + 1)])))
                };
                return resize([
                    pairs.shuffle::<{ pick(0, 0, 2, 2) }>(pairs),
                    pairs.shuffle::<{ pick(1, 1, 3, 3) }>(pairs),
                ]);
            }
            let vertex = inlined!(|quad| from(i * L::QUADS + quad));
            if const { N == 4 } {
                return resize(spread(L::from_quads(cpu, inlined!(|quad| read(vertex(quad))))));
            }
            each!(|axis| L::from_quads(
                cpu,
                inlined!(|quad| f32x4::splat(read(vertex(quad).add(axis))))
            ))
        })
    }
}

impl<L: Lanes, const N: usize> Store<L> for Quads<N> {
    type Block = [L; REGISTERS];
    const STEP: usize = step::<L, N>();

    #[inline(always)]
    unsafe fn store(self, at: usize, registers: Self::Block) {
        if const { N == 2 } {
            // SAFETY: the caller promises four vertices.
            return unroll!(register in 0..2_usize.div_ceil(L::QUADS) => unsafe {
                let (first, pairs) = (at + 2 * register, registers[register]);
                if self.is_packed() {
                    return write(self.address(first), pairs);
                }
                unroll!(i in 0..2 * L::QUADS => write(self.address(first + i), cast::<_, [f64; 2]>(pairs.opaque().quad(i / 2))[i % 2]));
            });
        }
        registers[0].cpu().common(inlined!(
            || unroll!(register in 0..REGISTERS => unroll!(quad in 0..L::QUADS => {
                let (index, lanes) = (at + register * L::QUADS + quad, registers[register]);
                // SAFETY: the caller promises the vertex, and after a packed xyz one is in reserve for its
                // spill.
                unsafe {
                    match N {
                        4 if self.is_packed() => if quad == 0 { write(self.address(index), lanes) },
                        3 if self.is_packed() => write(self.address(index), lanes.quad(quad)),
                        _ => self.0.store_quad(index, lanes, quad),
                    }
                }
            }))
        ));
    }
}

/// The most vertices that are spread.
pub(crate) const SPREAD: usize = 128;

/// The room that those take, at a quad for each component.
pub(crate) const SPREAD_BYTES: usize = SPREAD * 4 * size_of::<f32x4>();

/// A mesh that is used again and again, as blocks that need no shuffle.
pub(crate) struct Spread<L, const N: usize>(*const [[L; N]; REGISTERS]);

impl<L, const N: usize> Clone for Spread<L, N> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<L, const N: usize> Copy for Spread<L, N> {}

impl<'a, L: Lanes, const N: usize> Input<'a, Spread<L, N>> {
    /// The last vertex is repeated to the end of its block. Panics if the room is too small.
    #[inline(always)]
    pub(crate) fn spread(cpu: Cpu<L>, mesh: &Readable<'_, N>, room: &mut Room<'a>) -> Self {
        let (blocks, vertex) = (mesh.len().div_ceil(step::<L, N>()), &mesh.reader());
        let room = room.take::<[[L; N]; REGISTERS]>(blocks);
        for (block, slot) in room.iter_mut().enumerate() {
            let mut stage: [[f32; N]; 4] =
                each!(|i| vertex((block * step::<L, N>() + i).min(mesh.len() - 1)));
            let vertices =
                Strided::<N> { first: stage.as_mut_ptr().cast(), stride: size_of::<[f32; N]>() };
            // SAFETY: the stage holds a block.
            slot.write(unsafe { Quads(Single { vertices, padded: false }).load(cpu, 0) });
        }
        // SAFETY: that many blocks were just written.
        unsafe { Self::new(Spread(room.as_ptr().cast()), blocks * step::<L, N>()) }
    }
}

impl<L: Lanes, const N: usize> Load<L> for Spread<L, N> {
    type Block = [[L; N]; REGISTERS];
    const STEP: usize = step::<L, N>();
    const AHEAD: bool = false;

    #[inline(always)]
    unsafe fn load(self, _: Cpu<L>, at: usize) -> Self::Block {
        // SAFETY: the caller promises the elements from `at`, so the block that holds it exists.
        unsafe { *self.0.add(at / step::<L, N>()) }
    }
}
