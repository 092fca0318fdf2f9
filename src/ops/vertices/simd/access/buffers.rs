//! A pass over whole vertices, and the parts of it that a loop may touch.

use wide::f32x4;

use super::{ABREAST, Interleaved, OneVertex};
use crate::VertexLayout;
use crate::ops::meshes::{Counts, Mesh};
use crate::ops::vertices::simd::formulas::Attributes;
use crate::simd::access::{Input, Load, Output};
use crate::simd::isa::memory::{XYZ, prefetch, read, write};
use crate::simd::isa::{Cpu, Lanes};
use crate::view::{CellPass, Pass};

/// The number of an instance of four vertices, and its positions.
type Sprite<L> = (usize, [L; 4]);

/// Where the attributes of a pass lie: its position, and perhaps a normal and a tangent.
#[derive(Clone, Copy)]
pub(crate) struct Buffers<'a, const NORMAL: bool, const TANGENT: bool> {
    pass: &'a CellPass<'a>,
    vertices: Interleaved<NORMAL, TANGENT>,
    /// Whether [`common`](Self::common) gives anything.
    has_common_layout: bool,
}

impl<'a, const NORMAL: bool, const TANGENT: bool> Buffers<'a, NORMAL, TANGENT> {
    /// Panics if the layout has other attributes or encoded ones, or is not that of the pass.
    #[inline(always)]
    pub(crate) fn of(layout: &VertexLayout, pass: &'a CellPass<'a>) -> Self {
        let (Pass { source, target }, stride) = (pass, layout.stride());
        assert!(source.is_slice_of(stride) && target.is_slice_of(stride));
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
        let stored = each!(|i| [offsets[i], offsets[i] + sizes[i]]);
        let is_common = Self::is_common(stride, offsets);
        let others = if is_common { [0; 2] } else { beside(stored, stride) };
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
        Self { pass, vertices, has_common_layout: is_common }
    }

    /// The stride and the offsets of the commonest layout: a position, a normal, eight more bytes, and
    /// then any tangent.
    const COMMON: (usize, [usize; 3]) = if TANGENT { (48, [0, 12, 32]) } else { (32, [0, 12, 0]) };

    #[inline(always)]
    fn is_common(stride: usize, offsets: [usize; 3]) -> bool {
        // Compared as arrays, the offsets would go by way of memory.
        let (common, [position, normal, tangent]) = Self::COMMON;
        NORMAL
            && (stride, offsets[0], offsets[1], offsets[2]) == (common, position, normal, tangent)
    }

    /// The same with the layout as a constant, if it is the commonest.
    #[inline(always)]
    pub(crate) fn common(self) -> Option<Self> {
        let (stride, offsets) = Self::COMMON;
        let vertices = Interleaved {
            stride,
            offsets,
            is_joined: true,
            is_common: true,
            others: [0; 2],
            ..self.vertices
        };
        self.has_common_layout.then_some(Self { vertices, ..self })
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
        let (input, output) = self.accessors(mesh.from, mesh.to);
        // SAFETY: the pass has the mesh, and a vertex overlaps at most the one that it is made from.
        unsafe { (Input::new(input, mesh.len), Output::new(output, mesh.len)) }
    }

    /// From a vertex of the source on, and from one of the target.
    #[inline(always)]
    fn accessors(
        self,
        from: usize,
        to: usize,
    ) -> (Interleaved<NORMAL, TANGENT>, Interleaved<NORMAL, TANGENT>) {
        let (original, first) = (self.vertices.skip(from).original, self.vertices.skip(to).first);
        let output = Interleaved { first, original, ..self.vertices };
        (Interleaved { first: original.cast_mut(), ..output }, output)
    }

    /// For instances of the first four vertices: their positions, with one in each quad, and a
    /// closure that stores an instance by its number, with other positions. That panics past the end.
    ///
    /// `None` unless a vertex is two quads, which may overlap: one that starts with its position, and
    /// one with the rest.
    #[inline(always)]
    pub(crate) fn sprite<L: Lanes>(self, cpu: Cpu<L>) -> Option<([L; 4], impl Fn(Sprite<L>))> {
        let Interleaved { stride, is_wide, others: [start, end], .. } = self.vertices;
        if NORMAL || TANGENT || !is_wide[0] || end - start > size_of::<f32x4>() {
            return None;
        }
        assert!(4 <= self.pass.source.len());
        let (mesh, instances) = (self.accessors(0, 0).0, self.pass.target.len() / 4);
        let [position, rest] = [mesh.offsets[0], start.min(stride - size_of::<f32x4>())];
        // SAFETY: the source has the four vertices, and each holds both quads.
        let quad = inlined!(|(vertex, offset): (usize, usize)| unsafe {
            read::<f32x4>(mesh.skip(vertex % 4).first.add(offset).cast())
        });
        let rests: [f32x4; 4] = each!(|vertex| quad((vertex, rest)));
        let originals: [L; 4] =
            each!(|i| L::from_quads(cpu, inlined!(|index| quad((i * L::QUADS + index, position)))));
        let xyz = L::from_quads(cpu, inlined!(|_| XYZ));
        let fourths: [L; 4] = each!(|i| originals[i] & xyz.not());
        let store = inlined!(|(instance, positions): Sprite<L>| {
            assert!(instance < instances);
            // Stores that miss the first cache would otherwise fetch their lines one after the other.
            let later = self.vertices.skip(4 * (instance + 8)).first.cast::<f32>();
            unroll!(line in 0..2 => prefetch::<1>(later.wrapping_add(16 * line)));
            // SAFETY: the target has the four vertices, and each holds both quads.
            unroll!(vertex in 0..4 => unsafe {
                let (to, i) = (self.vertices.skip(4 * instance + vertex).first, vertex / L::QUADS);
                let merged = (positions[i] & xyz | fourths[i]).opaque();
                write(to.add(rest).cast(), rests[vertex]);
                write(to.add(position).cast(), merged.quad(vertex % L::QUADS));
            });
        });
        Some((originals, store))
    }

    /// Takes `WIDTH` meshes of these `lens` through `formula`, with one in each lane. They follow each
    /// other from the `first` on. Returns false, perhaps having written some, if `formula` refuses a
    /// block, a mesh is empty, or the pass ends too soon.
    ///
    /// It goes from their last vertices to their first. A mesh that is shorter than another thus starts
    /// in those after it, before they are written.
    #[inline(always)]
    pub(crate) fn try_abreast<L: Lanes>(
        self,
        cpu: Cpu<L>,
        first: Mesh,
        counts: Counts<'_>,
        lens: [u16; ABREAST],
        formula: impl Fn(Attributes<L>) -> Option<Attributes<L>>,
    ) -> bool {
        let (mut starts, mut last, mut end) = ([0; ABREAST], 0, 0_usize);
        let (mut shortest, mut longest) = (usize::MAX, 0);
        for lane in 0..L::WIDTH {
            let len = usize::from(lens[lane]);
            (starts[lane], last, end) = (end.wrapping_mul(self.vertices.stride), end, end + len);
            (shortest, longest) = (shortest.min(len), longest.max(len));
        }
        let (starts, are_instances) = (&starts, matches!(counts, Counts::Instances(_)));
        let read = if are_instances { longest } else { last + longest };
        if shortest == 0
            || first.from + read > self.pass.source.len()
            || first.to + last + longest > self.pass.target.len()
        {
            return false;
        }
        for vertex in (0..longest).rev() {
            let (input, output) = self.accessors(first.from + vertex, first.to + vertex);
            // SAFETY: both sides reach that far, and each mesh starts after the one before.
            unsafe {
                let block = if are_instances {
                    OneVertex(input).load(cpu, 0)
                } else {
                    input.load_spaced(cpu, starts)
                };
                let Some(block) = formula(block) else { return false };
                if are_instances {
                    output.copy(output.others, L::WIDTH, &[0; ABREAST], starts);
                } else {
                    output.copy(output.others, L::WIDTH, starts, starts);
                }
                output.store_spaced(starts, block);
            }
        }
        true
    }
}

/// From the first to the last byte of a vertex that none of the `stored` ranges holds.
#[inline(always)]
fn beside(stored: [[usize; 2]; 3], stride: usize) -> [usize; 2] {
    let mut others = [0, stride];
    // Attributes may follow each other in any order.
    unroll!(_round in 0..3 => unroll!(i in 0..3 => {
        let [start, end] = stored[i];
        others[0] = if (start..end).contains(&others[0]) { end } else { others[0] };
        others[1] = if (start + 1..=end).contains(&others[1]) { start } else { others[1] };
    }));
    // A vertex of attributes alone needs no copy.
    if others[0] < others[1] { others } else { [0; 2] }
}
