//! Whole vertices: some attributes to work on, and other bytes to copy.

use wide::f32x4;

use crate::VertexLayout;
use crate::ops::meshes::Mesh;
use crate::simd::access::{Input, Load, Output, Side, Single, Store, Strided};
use crate::simd::isa::memory::{opaque_index, read, write};
use crate::simd::isa::shuffle::transpose;
use crate::simd::isa::{Cpu, Lanes};
use crate::unroll::resize;
use crate::view::{CellPass, Pass};

/// Where the attributes of a pass lie: its position, and perhaps a normal and a tangent.
#[derive(Clone, Copy)]
pub(crate) struct Buffers<'a, const NORMAL: bool, const TANGENT: bool> {
    pass: &'a CellPass<'a>,
    vertices: Interleaved<NORMAL, TANGENT>,
}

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

/// One vertex at a time, with each attribute as [`Single`] has it.
#[derive(Clone, Copy)]
pub(crate) struct OneVertex<const NORMAL: bool, const TANGENT: bool>(Interleaved<NORMAL, TANGENT>);

impl<'a, const NORMAL: bool, const TANGENT: bool> Buffers<'a, NORMAL, TANGENT> {
    /// Panics if the layout has other attributes or encoded ones, or is not that of the pass.
    #[inline(always)]
    pub(crate) fn of(layout: &VertexLayout, pass: &'a CellPass<'a>) -> Self {
        let (Pass { source, target }, stride) = (pass, layout.stride());
        assert!([source.size(), source.stride(), target.size(), target.stride()] == [stride; 4]);
        assert!(layout.normal().is_some() == NORMAL && layout.tangent().is_some() == TANGENT);
        assert!(layout.codecs.is_none());
        let offsets @ [position, normal, _] =
            [layout.position(), layout.normal().unwrap_or(0), layout.tangent().unwrap_or(0)];
        let room_after_normal = if normal < position { position } else { stride } - normal;
        let is_wide = [stride - position >= 16, room_after_normal >= 16];
        let is_joined = NORMAL && normal == position + 12 && stride - position >= 32;
        let sizes = [
            if is_joined { 32 } else { 12 + 4 * usize::from(is_wide[0]) },
            if NORMAL { 12 + 4 * usize::from(is_wide[1]) } else { 0 },
            if TANGENT { 16 } else { 0 },
        ];
        let stored: [_; 3] = each!(|i| [offsets[i], offsets[i] + sizes[i]]);
        let mut others = [0, stride];
        // Attributes may follow each other in any order.
        for [start, end] in [stored; 3].into_iter().flatten() {
            others[0] = if (start..end).contains(&others[0]) { end } else { others[0] };
            others[1] = if (start + 1..=end).contains(&others[1]) { start } else { others[1] };
        }
        // A vertex of attributes alone needs no copy.
        let others = if others[0] < others[1] { others } else { [0; 2] };
        let vertices = Interleaved {
            first: target.address(0),
            original: source.address(0),
            stride,
            offsets,
            is_wide,
            is_joined,
            is_common: false,
            others,
        };
        Self { pass, vertices }
    }

    /// The same with the layout as a constant, if it is the commonest: a position, a normal and eight
    /// more bytes.
    #[inline(always)]
    pub(crate) fn common(self) -> Option<Self> {
        let vertices = Interleaved {
            stride: 32,
            offsets: [0, 12, 0],
            is_joined: true,
            is_common: true,
            others: [0; 2],
            ..self.vertices
        };
        let is_common = NORMAL && !TANGENT && self.vertices.is_joined && self.vertices.stride == 32;
        is_common.then_some(Self { vertices, ..self })
    }

    #[inline(always)]
    pub(crate) fn has(self, Mesh { from, to, len, .. }: Mesh) -> bool {
        from + len <= self.pass.source.len() && to + len <= self.pass.target.len()
    }

    /// Panics if the pass lacks the mesh.
    #[inline(always)]
    pub(crate) fn sides(
        self,
        mesh: Mesh,
    ) -> (Input<'a, Interleaved<NORMAL, TANGENT>>, Output<'a, Interleaved<NORMAL, TANGENT>>) {
        assert!(self.has(mesh));
        let Interleaved { first, original, stride, .. } = self.vertices;
        let (original, first) =
            (original.wrapping_add(mesh.from * stride), first.wrapping_add(mesh.to * stride));
        let output = Interleaved { first, original, ..self.vertices };
        let input = Interleaved { first: original.cast_mut(), ..output };
        // SAFETY: the pass has the mesh, and a vertex overlaps at most the one that it is made from.
        unsafe { (Input::new(input, mesh.len), Output::new(output, mesh.len)) }
    }
}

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

impl<const NORMAL: bool, const TANGENT: bool> Interleaved<NORMAL, TANGENT> {
    #[inline(always)]
    fn attribute<const N: usize>(self, index: usize) -> Strided<N> {
        Strided { first: self.first.wrapping_add(self.offsets[index]).cast(), stride: self.stride }
    }

    #[inline(always)]
    fn joined(self) -> Octets {
        Octets { vertices: self.attribute(0), is_whole: self.is_common }
    }

    #[inline(always)]
    fn single<const N: usize>(self, index: usize) -> Single<N> {
        Single { vertices: self.attribute(index), padded: false }
    }

    /// Copies at least the bytes from `start` to `end` of `count` vertices from `at` on, which are a
    /// block at most.
    ///
    /// # Safety
    ///
    /// The vertices must be among those of an [`Output`], and hold those bytes.
    #[inline(always)]
    unsafe fn copy(self, [start, end]: [usize; 2], at: usize, count: usize) {
        if self.original == self.first || start == end {
            return;
        }
        let from = Strided::<4> { first: self.original.cast_mut().cast(), stride: self.stride };
        let to = Strided::<4> { first: self.first.cast(), ..from };
        // SAFETY: each piece lies within its vertex, which has at least 12 bytes.
        unsafe {
            let Some(last) = self.stride.checked_sub(size_of::<f32x4>()) else {
                return copy_bytes(from.skip(at).first, to.skip(at).first, self.stride * count);
            };
            let mut byte = start - start % size_of::<f32x4>();
            while byte < end {
                let piece = inlined!(|side: Strided<4>| Strided {
                    first: side.first.byte_add(byte.min(last)),
                    ..side
                });
                let (from, to) = (piece(from).quads(at), piece(to).quads(at));
                unroll!(quad in 0..4 => unroll!(lane in 0..4 => if 4 * quad + lane < count {
                    write(to[quad].skip(lane).first, read::<f32x4>(from[quad].skip(lane).first));
                }));
                byte = opaque_index(byte + size_of::<f32x4>());
            }
        }
    }
}

/// # Safety
///
/// As for `ptr::copy`.
#[cold]
#[inline(never)]
unsafe fn copy_bytes(from: *const f32, to: *mut f32, len: usize) {
    // SAFETY: the caller's promise is the same.
    unsafe { to.cast::<u8>().copy_from(from.cast(), len) }
}

impl<L: Lanes, const NORMAL: bool, const TANGENT: bool> Load<L> for Interleaved<NORMAL, TANGENT> {
    type Block = [[L; 4]; 3];
    const AHEAD: bool = false;

    #[inline(always)]
    unsafe fn load(self, cpu: Cpu<L>, at: usize) -> Self::Block {
        // SAFETY: the caller promises the vertices, all of whose bytes are initialised.
        unsafe {
            let xyz = inlined!(|index: usize| if self.is_wide[index] {
                self.attribute::<4>(index).load(cpu, at)
            } else {
                resize(self.attribute::<3>(index).load(cpu, at))
            });
            let absent = [cpu.splat(0.0); 4];
            let [position, normal] = if NORMAL && self.is_joined {
                let [[x, y, z, a], [b, c, u, v]] = self.joined().load(cpu, at);
                [[x, y, z, u], [a, b, c, v]]
            } else {
                [xyz(0), if const { NORMAL } { xyz(1) } else { absent }]
            };
            [
                position,
                normal,
                if const { TANGENT } { self.attribute::<4>(2).load(cpu, at) } else { absent },
            ]
        }
    }
}

impl<L: Lanes, const NORMAL: bool, const TANGENT: bool> Store<L> for Interleaved<NORMAL, TANGENT> {
    type Block = [[L; 4]; 3];

    #[inline(always)]
    unsafe fn store(self, at: usize, attributes: Self::Block) {
        // SAFETY: the caller promises the vertices, of at least three floats each.
        unsafe {
            let xyz = inlined!(|index: usize| if self.is_wide[index] {
                self.attribute::<4>(index).store(at, attributes[index]);
            } else {
                self.attribute::<3>(index).store(at, resize(attributes[index]));
            });
            self.copy(self.others, at, L::WIDTH);
            if NORMAL && self.is_joined {
                let [[x, y, z, u], [a, b, c, v], _] = attributes;
                self.joined().store(at, [[x, y, z, a], [b, c, u, v]]);
            } else {
                xyz(0);
                if const { NORMAL } {
                    xyz(1);
                }
            }
            if const { TANGENT } {
                self.attribute::<4>(2).store(at, attributes[2]);
            }
        }
    }
}

impl<L: Lanes, const NORMAL: bool, const TANGENT: bool> Load<L> for OneVertex<NORMAL, TANGENT> {
    type Block = [[L; 4]; 3];
    const STEP: usize = 1;
    const AHEAD: bool = false;

    #[inline(always)]
    unsafe fn load(self, cpu: Cpu<L>, at: usize) -> Self::Block {
        // SAFETY: the caller promises the vertex, which holds its attributes.
        unsafe {
            let xyz = inlined!(|index| resize(self.0.single::<3>(index).load(cpu, at)));
            let absent = [cpu.splat(0.0); 4];
            let tangent =
                if const { TANGENT } { self.0.single::<4>(2).load(cpu, at) } else { absent };
            [xyz(0), if const { NORMAL } { xyz(1) } else { absent }, tangent]
        }
    }
}

impl<L: Lanes, const NORMAL: bool, const TANGENT: bool> Store<L> for OneVertex<NORMAL, TANGENT> {
    type Block = [L; 3];
    const STEP: usize = 1;

    #[inline(always)]
    unsafe fn store(self, at: usize, [position, normal, tangent]: Self::Block) {
        // SAFETY: the caller promises the vertex, which holds its attributes and so three floats.
        unsafe {
            self.0.copy([0, self.0.stride], at, 1);
            self.0.single::<3>(0).store(at, position);
            if const { NORMAL } {
                self.0.single::<3>(1).store(at, normal);
            }
            if const { TANGENT } {
                self.0.single::<4>(2).store(at, tangent);
            }
        }
    }
}

/// Eight floats of each vertex, at any stride. A block is a register for each, in two fours.
#[derive(Clone, Copy)]
struct Octets {
    /// It holds the first four floats.
    vertices: Strided<4>,
    /// Whether they are all of the vertex. The order of the lanes is then free.
    is_whole: bool,
}

impl Octets {
    /// The vertex of each quad and lane of a block.
    #[inline(always)]
    fn addresses<L: Lanes>(self, at: usize) -> impl Fn([usize; 2]) -> *mut f32 + Copy {
        let (first, quads) = (self.vertices.skip(at), self.vertices.quads(at));
        inlined!(|[quad, lane]: [usize; 2]| if self.is_whole && L::QUADS == 4 {
            // With neighbours in one register, it is loaded and stored whole.
            first.skip(4 * lane + quad).first
        } else {
            quads[quad].skip(lane).first
        })
    }
}

impl<L: Lanes> Load<L> for Octets {
    type Block = [[L; 4]; 2];

    #[inline(always)]
    unsafe fn load(self, cpu: Cpu<L>, at: usize) -> Self::Block {
        let vertex = self.addresses::<L>(at);
        // SAFETY: the caller promises `WIDTH` vertices of eight floats.
        let lanes: [[L; 2]; 4] = each!(|lane| unsafe {
            L::load_octets(cpu, inlined!(|quad| vertex([quad, lane]).cast_const()))
        });
        each!(|four| transpose(each!(|lane| lanes[lane][four])))
    }
}

impl<L: Lanes> Store<L> for Octets {
    type Block = [[L; 4]; 2];

    #[inline(always)]
    unsafe fn store(self, at: usize, fours: Self::Block) {
        let (vertex, [low, high]): (_, [[L; 4]; 2]) =
            (self.addresses::<L>(at), each!(|i| transpose(fours[i])));
        // SAFETY: the caller promises `WIDTH` vertices of eight floats.
        unroll!(lane in 0..4 => unsafe {
            L::store_octets::<8>([low[lane], high[lane]], inlined!(|quad| vertex([quad, lane])))
        });
    }
}
