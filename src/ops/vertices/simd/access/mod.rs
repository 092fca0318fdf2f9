//! Whole vertices: some attributes to work on, and other bytes to copy.

mod buffers;

use core::marker::PhantomData;

use wide::f32x4;

use super::formulas::Attributes;
use crate::simd::access::{Load, Side, Single, Store, Strided, gather, scatter};
use crate::simd::isa::memory::{opaque_index, read, write};
use crate::simd::isa::shuffle::transpose;
use crate::simd::isa::{Cpu, Lanes};
use crate::simd::rare::cold;
use crate::unroll::resize;
pub(crate) use buffers::Buffers;

/// The most meshes that go side by side.
pub(crate) const ABREAST: usize = 8;

/// A block is four registers for each of the three attributes, with a vertex in each lane.
#[derive(Clone, Copy)]
pub(crate) struct Interleaved<const NORMAL: bool, const TANGENT: bool> {
    first: *mut u8,
    /// The vertices from which a store copies the other bytes.
    original: *const u8,
    stride: usize,
    offsets: [usize; 3],
    /// Whether an xyz moves with the four bytes after it, which halves its stores. Those are then
    /// part of the vertex, and of no attribute that is stored earlier.
    is_wide: [bool; 2],
    /// Whether the normal follows the position, with eight more bytes after it. That commonest of
    /// layouts moves as two quads.
    is_joined: bool,
    /// Whether that is all of the vertex, as a constant.
    is_common: bool,
    /// From the first to the last byte that those stores leave out, if there is one.
    others: [usize; 2],
}

/// One vertex at a time. It is loaded into every lane, and each attribute is stored from a quad.
#[derive(Clone, Copy)]
pub(crate) struct OneVertex<const NORMAL: bool, const TANGENT: bool>(Interleaved<NORMAL, TANGENT>);

impl<'a, const NORMAL: bool, const TANGENT: bool, const WRITABLE: bool>
    Side<'a, Interleaved<NORMAL, TANGENT>, WRITABLE>
{
    #[inline(always)]
    pub(crate) fn one_by_one(self) -> Side<'a, OneVertex<NORMAL, TANGENT>, WRITABLE> {
        // SAFETY: that is another way to reach the same elements.
        unsafe { self.with(OneVertex(self.accessor())) }
    }

    #[inline(always)]
    pub(crate) fn is_in_place(self) -> bool {
        self.accessor().original == self.accessor().first
    }
}

/// How the vertices of a block lie behind its first.
trait Spacing: Copy {
    /// The address of each, by quad and lane.
    fn addresses(self, first: *mut u8) -> impl Fn([usize; 2]) -> *mut f32 + Copy;
}

/// At a stride. If the order of the lanes is free, neighbours can go in one register, `across` its quads.
/// They are then stored in the order of their addresses.
#[derive(Clone, Copy)]
struct Evenly<L> {
    stride: usize,
    across: bool,
    lanes: PhantomData<L>,
}

impl<L: Lanes> Spacing for Evenly<L> {
    #[inline(always)]
    fn addresses(self, first: *mut u8) -> impl Fn([usize; 2]) -> *mut f32 + Copy {
        let first = Strided::<4> { first: first.cast(), stride: self.stride };
        let quads = first.quads(0);
        inlined!(|[quad, lane]: [usize; 2]| if self.across {
            first.skip(L::QUADS * lane + quad).first
        } else {
            quads[quad].skip(lane).first
        })
    }
}

/// At so many bytes each.
impl Spacing for &[usize; ABREAST] {
    #[inline(always)]
    fn addresses(self, first: *mut u8) -> impl Fn([usize; 2]) -> *mut f32 + Copy {
        inlined!(|[quad, lane]: [usize; 2]| first.wrapping_add(self[4 * quad + lane]).cast())
    }
}

impl<const NORMAL: bool, const TANGENT: bool> Interleaved<NORMAL, TANGENT> {
    #[inline(always)]
    fn skip(self, vertices: usize) -> Self {
        let bytes = vertices * self.stride;
        Self {
            first: self.first.wrapping_add(bytes),
            original: self.original.wrapping_add(bytes),
            ..self
        }
    }

    #[inline(always)]
    fn evenly<L: Lanes>(self) -> Evenly<L> {
        Evenly { stride: self.stride, across: self.is_common, lanes: PhantomData }
    }

    /// Where one attribute of its first vertex lies.
    #[inline(always)]
    fn attribute(self, index: usize) -> *mut u8 {
        self.first.wrapping_add(self.offsets[index])
    }

    /// # Safety
    ///
    /// The `WIDTH` vertices must be among those of an input, in rising order.
    #[inline(always)]
    unsafe fn load_spaced<L: Lanes>(self, cpu: Cpu<L>, spacing: impl Spacing) -> Attributes<L> {
        let attribute = inlined!(|index| spacing.addresses(self.attribute(index)));
        // SAFETY: the caller promises the vertices, and all bytes from the first to the last are
        // initialised.
        unsafe {
            let xyz = inlined!(|index: usize| if self.is_wide[index] {
                gather::<L, 4>(cpu, attribute(index))
            } else {
                resize(gather::<L, 3>(cpu, attribute(index)))
            });
            let absent = [cpu.splat(0.0); 4];
            let [position, normal] = if NORMAL && self.is_joined {
                let vertex = attribute(0);
                let lanes: [[L; 2]; 4] = each!(|lane| {
                    L::load_octets(cpu, inlined!(|quad| vertex([quad, lane]).cast_const()))
                });
                let [[x, y, z, a], [b, c, u, v]] =
                    each!(|four| transpose(each!(|lane| lanes[lane][four])));
                [[x, y, z, u], [a, b, c, v]]
            } else {
                [xyz(0), if const { NORMAL } { xyz(1) } else { absent }]
            };
            [position, normal, if const { TANGENT } { gather(cpu, attribute(2)) } else { absent }]
        }
    }

    /// Leaves out the `others`.
    ///
    /// # Safety
    ///
    /// The `WIDTH` vertices must be among those of an output.
    #[inline(always)]
    unsafe fn store_spaced<L: Lanes>(self, spacing: impl Spacing, attributes: Attributes<L>) {
        let attribute = inlined!(|index| spacing.addresses(self.attribute(index)));
        // SAFETY: the caller promises the vertices, which hold their attributes.
        unsafe {
            let four = inlined!(|index: usize| scatter(attributes[index], attribute(index)));
            let xyz = inlined!(|index: usize| if self.is_wide[index] {
                four(index)
            } else {
                scatter::<L, 3>(resize(attributes[index]), attribute(index))
            });
            if NORMAL && self.is_joined {
                let ([[x, y, z, u], [a, b, c, v], _], vertex) = (attributes, attribute(0));
                let (low, high) = (transpose([x, y, z, a]), transpose([b, c, u, v]));
                unroll!(lane in 0..4 => {
                    L::store_octets::<8>([low[lane], high[lane]], inlined!(|quad| vertex([quad, lane])))
                });
            } else {
                xyz(0);
                if const { NORMAL } {
                    xyz(1);
                }
            }
            if const { TANGENT } {
                four(2);
            }
        }
    }

    /// Copies at least the bytes from `start` to `end` of `count` vertices, which are a block at most.
    ///
    /// # Safety
    ///
    /// The vertices must be among those of an output and of its originals, and hold those bytes.
    #[inline(always)]
    unsafe fn copy(
        self,
        [start, end]: [usize; 2],
        count: usize,
        from: impl Spacing,
        to: impl Spacing,
    ) {
        if self.original == self.first || start == end {
            return;
        }
        let pieces = inlined!(|byte: usize| (
            from.addresses(self.original.cast_mut().wrapping_add(byte)),
            to.addresses(self.first.wrapping_add(byte)),
        ));
        // SAFETY: each piece lies within its vertex, which has at least 12 bytes.
        unsafe {
            let Some(last) = self.stride.checked_sub(size_of::<f32x4>()) else {
                cold();
                for byte in [0, self.stride - size_of::<u64>()] {
                    copy_pieces::<u64>(pieces(opaque_index(byte)), count);
                }
                return;
            };
            let mut byte = start - start % size_of::<f32x4>();
            while byte < end {
                copy_pieces::<f32x4>(pieces(byte.min(last)), count);
                byte = opaque_index(byte + size_of::<f32x4>());
            }
        }
    }
}

/// # Safety
///
/// A `T` must be readable at each of the first `count` addresses of one, and writable at those of the other.
#[inline(always)]
unsafe fn copy_pieces<T: Copy>(
    (from, to): (impl Fn([usize; 2]) -> *mut f32, impl Fn([usize; 2]) -> *mut f32),
    count: usize,
) {
    unroll!(quad in 0..4 => unroll!(lane in 0..4 => if 4 * quad + lane < count {
        // SAFETY: the caller promises both.
        unsafe { write(to([quad, lane]), read::<T>(from([quad, lane]))) }
    }));
}

impl<L: Lanes, const NORMAL: bool, const TANGENT: bool> Load<L> for Interleaved<NORMAL, TANGENT> {
    type Block = Attributes<L>;
    const AHEAD: bool = false;

    #[inline(always)]
    unsafe fn load(self, cpu: Cpu<L>, at: usize) -> Self::Block {
        // SAFETY: the caller promises the vertices.
        unsafe { self.skip(at).load_spaced(cpu, self.evenly::<L>()) }
    }
}

impl<L: Lanes, const NORMAL: bool, const TANGENT: bool> Store<L> for Interleaved<NORMAL, TANGENT> {
    type Block = Attributes<L>;

    #[inline(always)]
    unsafe fn store(self, at: usize, attributes: Self::Block) {
        let (block, spacing) = (self.skip(at), self.evenly::<L>());
        // SAFETY: the caller promises the vertices.
        unsafe {
            block.copy(self.others, L::WIDTH, spacing, spacing);
            block.store_spaced(spacing, attributes);
        }
    }
}

impl<L: Lanes, const NORMAL: bool, const TANGENT: bool> Load<L> for OneVertex<NORMAL, TANGENT> {
    type Block = Attributes<L>;
    const STEP: usize = 1;
    const AHEAD: bool = false;

    #[inline(always)]
    unsafe fn load(self, cpu: Cpu<L>, at: usize) -> Self::Block {
        let vertex = self.0.skip(at);
        let float = inlined!(|[index, component]: [usize; 2]| match (index, component) {
            (0 | 1, 3) if NORMAL && vertex.is_joined =>
                vertex.attribute(0).wrapping_add(24 + 4 * index),
            (0 | 1, 3) if !vertex.is_wide[index] => vertex.attribute(index),
            _ => vertex.attribute(index).wrapping_add(4 * component),
        });
        each!(|index| each!(|component| match [true, NORMAL, TANGENT][index] {
            // SAFETY: the caller promises the vertex, which holds its attributes and what moves with them.
            true => cpu.splat(unsafe { read(float([index, component]).cast()) }),
            false => cpu.splat(0.0),
        }))
    }
}

impl<L: Lanes, const NORMAL: bool, const TANGENT: bool> Store<L> for OneVertex<NORMAL, TANGENT> {
    type Block = [L; 3];
    const STEP: usize = 1;

    #[inline(always)]
    unsafe fn store(self, at: usize, [position, normal, tangent]: Self::Block) {
        let (vertex, spacing) = (self.0.skip(at), self.0.evenly::<L>());
        // SAFETY: the caller promises the vertex, which holds its attributes.
        unsafe {
            vertex.copy([0, vertex.stride], 1, spacing, spacing);
            single::<3>(vertex.attribute(0)).store(0, position);
            if const { NORMAL } {
                single::<3>(vertex.attribute(1)).store(0, normal);
            }
            if const { TANGENT } {
                single::<4>(vertex.attribute(2)).store(0, tangent);
            }
        }
    }
}

#[inline(always)]
fn single<const N: usize>(attribute: *mut u8) -> Single<N> {
    Single { vertices: Strided { first: attribute.cast(), stride: 0 }, padded: false }
}
