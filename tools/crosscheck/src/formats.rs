//! Vertices that are encoded, indexed or of `f64`.

use bytemuck::{cast_slice, cast_slice_mut};
use matlane::{DMat4, Encoding, Error, Kernel, Mat4, Source, VertexLayout, WriteOnly};

use crate::memory::{MARKER, Memory};
use crate::meshes::Meshes;
use crate::run::{Run, word};
use crate::{Layout, Shape};

/// Every encoding, with the bytes in one component, or none if all share four.
pub const ENCODINGS: [(Encoding, usize); 11] = [
    (Encoding::Float16, 2),
    (Encoding::Snorm8, 1),
    (Encoding::Unorm8, 1),
    (Encoding::Snorm16, 2),
    (Encoding::Unorm16, 2),
    (Encoding::Sint8, 1),
    (Encoding::Uint8, 1),
    (Encoding::Sint16, 2),
    (Encoding::Uint16, 2),
    (Encoding::Snorm10_10_10_2, 0),
    (Encoding::Unorm10_10_10_2, 0),
];

/// Elements of any size, in bytes of their own.
struct Cells {
    memory: Memory,
    size: usize,
    stride: usize,
    len: usize,
}

impl Cells {
    fn new(Shape(layout, placement): Shape, size: usize, len: usize) -> Self {
        let stride = match layout {
            Layout::Interleaved(gap) => size + usize::from(gap),
            Layout::Padded => size.next_multiple_of(8),
            Layout::Planar => size.next_multiple_of(4),
            Layout::Packed | Layout::Indexed => size,
        };
        let memory = Memory::new((len * stride).saturating_sub(stride - size), 1, placement);
        Self { memory, size, stride, len }
    }

    fn elements(&mut self) -> impl Iterator<Item = &mut [u8]> {
        self.memory.bytes().chunks_mut(self.stride).map(|cell| &mut cell[..self.size])
    }
}

/// Vertices of `N` components in some encoding.
pub(crate) struct Encoded<const N: usize> {
    encoding: Encoding,
    /// The bytes in a word of the CPU's byte order.
    word: usize,
    cells: Cells,
}

impl<const N: usize> Encoded<N> {
    fn new(run: &mut Run<'_>, shape: Shape) -> Self {
        let (encoding, word, size) = any_encoding(run, N);
        Self { encoding, word, cells: Cells::new(shape, size, run.case.len) }
    }

    pub(crate) fn input(run: &mut Run<'_>) -> Self {
        let mut codes = Self::new(run, run.case.source);
        codes.cells.elements().for_each(|element| fill(run, element, codes.word));
        codes
    }

    pub(crate) fn source(&mut self) -> Result<Source<'_, N>, Error> {
        let Cells { memory, stride, len, .. } = &mut self.cells;
        Source::encoded(memory.bytes(), self.encoding, 0, *stride, *len)
    }

    /// Lends an output to a call, records it, and checks the bytes around it.
    pub(crate) fn write(
        run: &mut Run<'_>,
        call: impl FnOnce(&mut Run<'_>, WriteOnly<'_, N>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let Self { encoding, word, mut cells } = Self::new(run, run.case.target);
        call(run, WriteOnly::encoded(cells.memory.bytes(), encoding, 0, cells.stride, cells.len)?)?;
        cells.elements().for_each(|element| drain(run, element, encoding, word));
        run.record([].into_iter(), cells.memory.holds_only_markers());
        Ok(())
    }
}

/// An encoding, with the bytes in one of its words and in a vertex.
fn any_encoding(run: &mut Run<'_>, components: usize) -> (Encoding, usize, usize) {
    // Halves have code of their own, so they come more often.
    match ENCODINGS[run.choice(ENCODINGS.len() + 3).saturating_sub(3)] {
        (encoding, 0) => (encoding, 4, 4),
        (encoding, word) => (encoding, word, word * components),
    }
}

fn fill(run: &mut Run<'_>, bytes: &mut [u8], size: usize) {
    for bytes in bytes.chunks_mut(size) {
        let bits = word(run.float());
        bytes.copy_from_slice(&(bits ^ bits >> 16 ^ bits << 19).to_le_bytes()[..size]);
        if cfg!(target_endian = "big") {
            bytes.reverse();
        }
    }
}

/// Records each word, with all NaNs alike, and puts markers in its place.
fn drain(run: &mut Run<'_>, bytes: &mut [u8], encoding: Encoding, size: usize) {
    let code = |bytes: &[u8]| match *bytes {
        [a, b, c, d] => u32::from_ne_bytes([a, b, c, d]),
        [a, b] => match u16::from_ne_bytes([a, b]) {
            half if encoding == Encoding::Float16 && half & 0x7fff > 0x7c00 => 0x7e00,
            code => code.into(),
        },
        _ => bytes[0].into(),
    };
    run.record(bytes.chunks(size).map(code), true);
    bytes.fill(MARKER);
}

/// A double with more bits than a float.
pub(crate) fn double(run: &mut Run<'_>) -> f64 {
    f64::from(run.float()) * (1.0 + 1.0 / 3e7)
}

/// Vertices of `N` doubles.
pub(crate) struct Doubles<const N: usize> {
    origin: [f64; N],
    cells: Cells,
}

impl<const N: usize> Doubles<N> {
    pub(crate) fn input(run: &mut Run<'_>) -> Self {
        let mut cells = Cells::new(run.case.source, 8 * N, run.case.len);
        let doubles = cells.elements().flat_map(|element| element.as_chunks_mut().0);
        doubles.for_each(|bytes| *bytes = double(run).to_ne_bytes());
        Self { origin: std::array::from_fn(|_| double(run)), cells }
    }

    pub(crate) fn source(&mut self) -> Result<Source<'_, N>, Error> {
        let Cells { memory, stride, len, .. } = &mut self.cells;
        Source::relative_interleaved(memory.bytes(), self.origin, 0, *stride, *len)
    }
}

pub(crate) fn precise_matrix(matrix: Mat4) -> DMat4 {
    DMat4::from_cols_array(&matrix.to_cols_array().map(|entry| f64::from(entry) / 3.0))
}

/// Runs a call on points of `f64`. In place, the source is `None`.
pub(crate) fn either_f64(
    run: &mut Run<'_>,
    call: impl FnOnce(Option<&[[f64; 3]]>, &mut [[f64; 3]]) -> Result<(), Error>,
) -> Result<(), Error> {
    let [mut input, mut output] = [run.case.source, run.case.target]
        .map(|Shape(_, placement)| Memory::new(24 * run.case.len, align_of::<f64>(), placement));
    cast_slice_mut(input.bytes()).fill_with(|| double(run));
    if run.case.in_place {
        call(None, cast_slice_mut(input.bytes()))?;
        output = input;
    } else {
        call(Some(cast_slice(input.bytes())), cast_slice_mut(output.bytes()))?;
    }
    for &double in cast_slice::<_, f64>(output.bytes()) {
        let bits = if double.is_nan() { u64::MAX } else { double.to_bits() };
        run.record([bits as u32, (bits >> 32) as u32].into_iter(), true);
    }
    output.bytes().fill(MARKER);
    run.record([].into_iter(), output.holds_only_markers());
    Ok(())
}

/// A vertex of an encoded position, normal and tangent, with gaps between them.
pub(crate) struct EncodedVertex {
    pub(crate) layout: VertexLayout,
    /// The offset and the encoding of each, and the bytes in one of its words and in all.
    attributes: [(usize, Encoding, usize, usize); 3],
}

impl EncodedVertex {
    pub(crate) fn new(run: &mut Run<'_>) -> Result<Self, Error> {
        let mut stride = 0;
        let attributes @ [position, normal, tangent] = [3, 3, 4].map(|components| {
            let (offset, (encoding, word, size)) = (stride, any_encoding(run, components));
            stride += size + run.choice(3);
            (offset, encoding, word, size)
        });
        // Unsigned integers hold no direction.
        let unit = |encoding| match encoding {
            Encoding::Uint8 => Encoding::Sint8,
            Encoding::Uint16 => Encoding::Sint16,
            other => other,
        };
        let layout = VertexLayout::encoded(stride, position.0, position.1)?
            .with_encoded_normal(normal.0, unit(normal.1))?
            .with_encoded_tangent(tangent.0, unit(tangent.1))?;
        Ok(Self { layout, attributes })
    }

    fn input(&self, run: &mut Run<'_>, len: usize) -> Memory {
        let mut input = Memory::new(self.layout.stride() * len, 1, run.case.source.1);
        for vertex in input.bytes().chunks_mut(self.layout.stride()) {
            vertex.fill(run.choice(256) as u8);
            for (offset, _, word, size) in self.attributes {
                fill(run, &mut vertex[offset..offset + size], word);
            }
        }
        input
    }

    pub(crate) fn output(&self, run: &Run<'_>) -> Memory {
        Memory::new(self.layout.stride() * run.case.len, 1, run.case.target.1)
    }

    pub(crate) fn record(&self, run: &mut Run<'_>, mut output: Memory) {
        for vertex in output.bytes().chunks_mut(self.layout.stride()) {
            for (offset, encoding, word, size) in self.attributes {
                drain(run, &mut vertex[offset..offset + size], encoding, word);
            }
            drain(run, vertex, Encoding::Uint8, 1);
        }
        run.record([].into_iter(), output.holds_only_markers());
    }
}

pub(crate) fn transform_vertices(kernel: Kernel, run: &mut Run<'_>) -> Result<(), Error> {
    let vertex = EncodedVertex::new(run)?;
    let (mut input, mut output) = (vertex.input(run, run.case.len), vertex.output(run));
    if run.case.in_place {
        kernel.transform_vertices_in_place(&run.matrix(), &vertex.layout, input.bytes())?;
        output = input;
    } else {
        kernel.transform_vertices(&run.matrix(), &vertex.layout, input.bytes(), output.bytes())?;
    }
    vertex.record(run, output);
    Ok(())
}

pub(crate) fn batch_vertices(kernel: Kernel, run: &mut Run<'_>) -> Result<(), Error> {
    let (vertex, mut meshes) = (EncodedVertex::new(run)?, Meshes::new(run));
    let (mut input, mut output) = (vertex.input(run, meshes.source_len), vertex.output(run));
    meshes.batch(kernel).transform_vertices(&vertex.layout, input.bytes(), output.bytes())?;
    vertex.record(run, output);
    Ok(())
}

/// Points have loops that decode as they go, and a batch decodes a long source in pieces.
pub(crate) fn decoded_points(kernel: Kernel, run: &mut Run<'_>) -> Result<(), Error> {
    let (matrix, mut codes) = (run.matrix(), Encoded::input(run));
    let (source, counts) = (codes.source()?, [run.case.len / 3, run.case.len - run.case.len / 3]);
    run.write_vertices(|_, target| kernel.transform_points(&matrix, source, target))?;
    let (mut models, counts) = (run.stored(2), counts.map(|count| count as u32));
    run.write_vertices(|_, target| {
        kernel.runs(models.source(), &counts).transform_points(source, target)
    })
}

/// Decodes every code of an encoding, and encodes each result and what lies halfway to the next.
/// It returns what each of those two steps gave.
pub(crate) fn every_code(
    kernel: Kernel,
    encoding: Encoding,
    size: usize,
    batch: usize,
) -> Result<[Vec<u32>; 2], Error> {
    let codes: Vec<u8> = match size {
        1 => (0..=u8::MAX).flat_map(|code| [code; 4]).collect(),
        2 => (0..=u16::MAX).flat_map(|code| [code.to_ne_bytes(); 4]).flatten().collect(),
        _ => (0..1024u32).flat_map(|code| code.wrapping_mul(0x4010_0401).to_ne_bytes()).collect(),
    };
    let (stride, mut values) = (encoding.size(4), vec![[0.0; 4]; codes.len() / encoding.size(4)]);
    // Zeros would make NaN of an infinity. These keep it, and are too small to change any other code.
    let tiny = Mat4::from_cols_array(&[f32::MIN_POSITIVE; 16]) + Mat4::IDENTITY;
    for (codes, values) in codes.chunks(batch * stride).zip(values.chunks_mut(batch)) {
        kernel.transform_vec4s(
            &tiny,
            Source::encoded(codes, encoding, 0, stride, values.len())?,
            values,
        )?;
    }
    let halfway =
        values.windows(2).map(|two| std::array::from_fn(|i| (two[0][i] + two[1][i]) / 2.0));
    let values = Vec::from_iter(values.iter().copied().chain(halfway));
    let mut again = vec![0_u8; stride * values.len()];
    for (values, codes) in values.chunks(batch).zip(again.chunks_mut(batch * stride)) {
        kernel.transform_vec4s(
            &tiny,
            values,
            WriteOnly::encoded(codes, encoding, 0, stride, values.len())?,
        )?;
    }
    let again = Source::<4>::encoded(&again, encoding, 0, stride, values.len())?;
    let mut decoded = values.clone();
    Kernel::scalar().transform_vec4s(&tiny, again, &mut decoded)?;
    Ok([values, decoded].map(|floats| floats.into_iter().flatten().map(word).collect()))
}
