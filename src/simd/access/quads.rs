//! The few vertices of a small mesh. A block is two registers, with a vertex in each quad.
//!
//! A mesh is too short to have edges of its own. These run over its end instead, into vertices that
//! are written next, so each keeps one element at the end of its buffer in reserve.

use bytemuck::must_cast as cast;
use wide::f32x4;

use super::{Input, Load, Side, Single, Store, Strided};
use crate::run::Room;
use crate::simd::isa::memory::{read, read_xyz, write};
use crate::simd::isa::shuffle::spread;
use crate::simd::isa::{Cpu, Lanes};
use crate::unroll::resize;
use crate::view::Readable;

const REGISTERS: usize = 2;

/// The vertices in a block.
pub(crate) const fn step<L: Lanes>() -> usize {
    REGISTERS * L::QUADS
}

#[derive(Clone, Copy)]
pub(crate) struct Quads<const N: usize>(Single<N>);

impl<'a, const N: usize, const WRITABLE: bool> Side<'a, Single<N>, WRITABLE> {
    #[inline(always)]
    pub(crate) fn quads(self) -> Side<'a, Quads<N>, WRITABLE> {
        // SAFETY: these are the same elements, but for the last.
        unsafe { Side::new(Quads(self.accessor), self.len.saturating_sub(1)) }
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

/// Each component fills the quad of its vertex.
impl<L: Lanes, const N: usize> Load<L> for Quads<N> {
    type Block = [[L; N]; REGISTERS];
    const STEP: usize = step::<L>();
    const AHEAD: bool = false;

    #[inline(always)]
    unsafe fn load(self, cpu: Cpu<L>, at: usize) -> Self::Block {
        const { assert!(N == 2 || N == 3) };
        let vertex = inlined!(|index| {
            let from = self.address(at + index);
            // SAFETY: the caller promises the vertex, and a source may read up to the next.
            unsafe { if N == 2 { cast([read::<f64>(from), 0.0]) } else { read_xyz::<0>(from) } }
        });
        each!(|i| resize(spread(L::from_quads(cpu, inlined!(|quad| vertex(i * L::QUADS + quad))))))
    }
}

impl<L: Lanes, const N: usize> Store<L> for Quads<N> {
    type Block = [L; REGISTERS];
    const STEP: usize = step::<L>();

    #[inline(always)]
    unsafe fn store(self, at: usize, registers: Self::Block) {
        registers[0].cpu().common(inlined!(
            || unroll!(register in 0..REGISTERS => unroll!(quad in 0..L::QUADS => {
                let (index, lanes) = (at + register * L::QUADS + quad, registers[register]);
                // SAFETY: the caller promises the vertex, and one more follows it. A packed xyz spills a
                // float into that one.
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
pub(crate) const SPREAD_BYTES: usize = SPREAD * 3 * size_of::<f32x4>();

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
        let (blocks, vertex) = (mesh.len().div_ceil(step::<L>()), &mesh.reader());
        let room = room.take::<[[L; N]; REGISTERS]>(blocks);
        for (block, slot) in room.iter_mut().enumerate() {
            slot.write(each!(|register| {
                let first = (block * REGISTERS + register) * L::QUADS;
                let quad =
                    inlined!(|quad: usize| resize(vertex((first + quad).min(mesh.len() - 1))));
                resize(spread(L::from_quads(cpu, inlined!(|i| f32x4::from_array(quad(i))))))
            }));
        }
        // SAFETY: that many blocks were just written.
        unsafe { Self::new(Spread(room.as_ptr().cast()), blocks * step::<L>()) }
    }
}

impl<L: Lanes, const N: usize> Load<L> for Spread<L, N> {
    type Block = [[L; N]; REGISTERS];
    const STEP: usize = step::<L>();
    const AHEAD: bool = false;

    #[inline(always)]
    unsafe fn load(self, _: Cpu<L>, at: usize) -> Self::Block {
        // SAFETY: the caller promises the elements from `at`, so the block that holds it exists.
        unsafe { *self.0.add(at / step::<L>()) }
    }
}
