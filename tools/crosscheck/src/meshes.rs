//! Many meshes in one call, and whole vertices.

use matlane::{Batch, Error, Kernel, VertexLayout};

use crate::matrices::MatrixBuffer;
use crate::memory::{MARKER, Memory};
use crate::run::{Run, word};
use crate::{Layout, Shape};

/// Instances or runs that come to the length of a case.
pub(crate) struct Meshes {
    matrices: MatrixBuffer,
    counts: Option<Vec<u32>>,
    pub(crate) source_len: usize,
}

impl Meshes {
    pub(crate) fn new(run: &mut Run<'_>) -> Self {
        let len = run.case.len;
        if run.choice(2) == 0 {
            let about = [4, 9, 40, 200][run.choice(4)];
            let source_len = (1..=about).rev().find(|&size| len.is_multiple_of(size)).unwrap_or(1);
            return Self { matrices: run.stored(len / source_len), counts: None, source_len };
        }
        let (longest, mut counts, mut left) = ([2, 12, 40, 700][run.choice(4)], Vec::new(), len);
        while left > 0 {
            // The pool may hold nothing but zeros, so two empty runs never follow each other.
            let count = run.choice(longest).max(usize::from(counts.last() == Some(&0))).min(left);
            counts.push(count as u32);
            left -= count;
        }
        counts.extend((run.choice(2) == 0).then_some(0));
        Self { matrices: run.stored(counts.len()), counts: Some(counts), source_len: len }
    }

    pub(crate) fn batch(&mut self, kernel: Kernel) -> Batch<'_> {
        match &self.counts {
            Some(counts) => kernel.runs(self.matrices.source(), counts),
            None => kernel.instances(self.matrices.source()),
        }
    }
}

/// Whole vertices in bytes of their own.
pub(crate) struct Vertices {
    pub(crate) layout: VertexLayout,
    memory: Memory,
}

impl Vertices {
    /// Some of the attributes, in any order and with gaps of any size.
    pub(crate) fn any_layout(run: &mut Run<'_>) -> Result<VertexLayout, Error> {
        let orders: [&[usize]; 10] = [
            &[0],
            &[0, 1],
            &[0, 1],
            &[1, 0],
            &[0, 2],
            &[2, 0],
            &[0, 1, 2],
            &[0, 1, 2],
            &[2, 1, 0],
            &[1, 2, 0],
        ];
        let (order, mut offsets) = (orders[run.choice(orders.len())], [None; 3]);
        let mut gap = || [0, 0, 0, 0, 4, 8, 8, 20, 1, 3][run.choice(10)];
        let mut end = gap();
        for &attribute in order {
            offsets[attribute] = Some(end);
            end += [12, 12, 16][attribute] + gap();
        }
        let layout = VertexLayout::new(end, offsets[0].unwrap_or_default())?;
        let layout = offsets[1].map_or(Ok(layout), |offset| layout.with_normal(offset))?;
        offsets[2].map_or(Ok(layout), |offset| layout.with_tangent(offset))
    }

    pub(crate) fn output(layout: VertexLayout, Shape(shape, placement): Shape, len: usize) -> Self {
        let alignment = if matches!(shape, Layout::Interleaved(_)) { 1 } else { 4 };
        Self { layout, memory: Memory::new(len * layout.stride(), alignment, placement) }
    }

    pub(crate) fn input(layout: VertexLayout, run: &mut Run<'_>, len: usize) -> Self {
        let mut vertices = Self::output(layout, run.case.source, len);
        (0..).zip(vertices.bytes()).for_each(|(index, byte): (u32, _)| *byte = (index % 251) as u8);
        vertices.for_each_float(|bytes| *bytes = run.float().to_ne_bytes());
        vertices
    }

    pub(crate) fn bytes(&mut self) -> &mut [u8] {
        self.memory.bytes()
    }

    /// Records the floats of the attributes, and then all other bytes.
    pub(crate) fn record(mut self, run: &mut Run<'_>) {
        let mut words = Vec::new();
        self.for_each_float(|bytes| words.push(word(f32::from_ne_bytes(std::mem::take(bytes)))));
        self.memory.recall();
        let hash = |bytes: &[u8]| {
            bytes.iter().fold(0, |hash: u32, &byte| hash.wrapping_mul(257) ^ u32::from(byte))
        };
        let stride = self.layout.stride();
        words.extend(self.bytes().chunks(stride).map(hash));
        self.bytes().fill(MARKER);
        run.record(words.into_iter(), self.memory.holds_only_markers());
    }

    fn for_each_float(&mut self, mut visit: impl FnMut(&mut [u8; 4])) {
        let layout = self.layout;
        let attributes =
            [(Some(layout.position()), 12), (layout.normal(), 12), (layout.tangent(), 16)];
        for vertex in self.bytes().chunks_mut(layout.stride()) {
            for (offset, size) in attributes {
                let bytes = offset.map_or(0..0, |offset| offset..offset + size);
                vertex[bytes].as_chunks_mut().0.iter_mut().for_each(&mut visit);
            }
        }
    }
}
