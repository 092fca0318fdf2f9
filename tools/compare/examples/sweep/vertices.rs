//! Each operation on vertices, from every source to every target, alone and in batches.

use bytemuck::{cast_slice, cast_slice_mut};
use matlane::{Batch, Encoding, Error, Kernel, Mat4, Source, Target, WriteOnly};

use crate::{Cell, LEN, time};

type Alone<const I: usize, const O: usize> =
    fn(&Kernel, &Mat4, Source<'_, I>, WriteOnly<'_, O>) -> Result<(), Error>;
type Batched<const I: usize, const O: usize> =
    fn(&Batch<'_>, Source<'_, I>, WriteOnly<'_, O>) -> Result<(), Error>;

#[derive(Clone, Copy, Debug)]
enum Batching {
    Alone,
    Instances(usize),
    Runs(usize),
}

const BATCHINGS: [Batching; 5] = [
    Batching::Alone,
    Batching::Instances(4),
    Batching::Instances(36),
    Batching::Runs(4),
    Batching::Runs(30),
];
const SOURCES: [&str; 7] =
    ["packed", "stride 32", "planar", "Snorm16", "Float16", "indexed", "f64"];
const TARGETS: [&str; 5] = ["packed", "stride 32", "planar", "Snorm16", "Float16"];

pub fn all(kernel: Kernel) -> Result<Vec<Cell>, Error> {
    macro_rules! sweep {
        ($($name:ident),*) => {[$(
            sweep(kernel, stringify!($name), |k, m, from, to| k.$name(m, from, to), |batch, from, to| batch.$name(from, to))?
        ),*]};
    }
    let cells = sweep!(
        transform_points,
        transform_directions,
        transform_normals,
        transform_tangents,
        transform_points_2d,
        transform_vec4s,
        to_clip,
        project_points
    );
    Ok(cells.into_iter().flatten().collect())
}

fn sweep<const I: usize, const O: usize>(
    kernel: Kernel,
    name: &str,
    alone: Alone<I, O>,
    batched: Batched<I, O>,
) -> Result<Vec<Cell>, Error> {
    let model = Mat4::from_rotation_x(1.0) * Mat4::from_translation([0.25; 3]);
    let (input, models, mut output) = (Input::new(), vec![model; LEN], vec![0.0; 8 * LEN]);
    let mut cells = Vec::new();
    for batching in BATCHINGS {
        let (len, size) = match batching {
            Batching::Alone => (LEN, LEN),
            Batching::Instances(size) => (size, size),
            Batching::Runs(size) => (LEN, size),
        };
        let (models, counts) = (&models[..LEN / size], vec![size as u32; LEN / size]);
        for (from, to) in SOURCES.into_iter().flat_map(|from| TARGETS.map(|to| (from, to))) {
            let source = input.view(from, len)?;
            let time = time(|| match (batching, target(to, &mut output)?) {
                (Batching::Alone, target) => alone(&kernel, &model, source, target),
                (Batching::Instances(_), target) => {
                    batched(&kernel.instances(models), source, target)
                }
                (Batching::Runs(_), target) => {
                    batched(&kernel.runs(models, &counts), source, target)
                }
            })?;
            cells.push(Cell {
                operation: format!("{name}, {batching:?}"),
                views: format!("{from} to {to}"),
                time,
            });
        }
    }
    Ok(cells)
}

/// Ordinary numbers in each form.
struct Input {
    floats: Vec<f32>,
    doubles: Vec<f64>,
    codes: Vec<u16>,
    indices: Vec<u16>,
}

impl Input {
    fn new() -> Self {
        let floats = Vec::from_iter((0..8 * LEN).map(|i| 0.1 + (i % 97) as f32 / 128.0));
        Self {
            doubles: floats.iter().copied().map(f64::from).collect(),
            codes: floats.iter().map(|&float| half::f16::from_f32(float).to_bits()).collect(),
            indices: (0..LEN).map(|i| (i * 7 % LEN) as u16).collect(),
            floats,
        }
    }

    fn view<const N: usize>(&self, kind: &str, len: usize) -> Result<Source<'_, N>, Error> {
        let Self { floats, doubles, codes, indices } = self;
        match kind {
            "packed" => Source::flat(&floats[..N * len]),
            "stride 32" => Source::interleaved(cast_slice(floats), 0, 32, len),
            "planar" => Source::planar(std::array::from_fn(|i| &floats[i * len..][..len])),
            "Snorm16" => Source::encoded(cast_slice(codes), Encoding::Snorm16, 0, 8, len),
            "Float16" => Source::encoded(cast_slice(codes), Encoding::Float16, 0, 8, len),
            "indexed" => Source::flat(&floats[..N * LEN])?.indexed(&indices[..len]),
            _ => Source::relative_interleaved(cast_slice(doubles), [0.0; N], 0, 8 * N, len),
        }
    }
}

fn target<'a, const N: usize>(
    kind: &str,
    floats: &'a mut [f32],
) -> Result<WriteOnly<'a, N>, Error> {
    match kind {
        "packed" => Target::flat(&mut floats[..N * LEN]).map(Into::into),
        "stride 32" => Target::interleaved(cast_slice_mut(floats), 0, 32, LEN).map(Into::into),
        "planar" => {
            let mut planes = floats.chunks_mut(LEN);
            Target::planar([(); N].map(|()| planes.next().unwrap_or_default())).map(Into::into)
        }
        "Snorm16" => WriteOnly::encoded(floats, Encoding::Snorm16, 0, 8, LEN),
        _ => WriteOnly::encoded(floats, Encoding::Float16, 0, 8, LEN),
    }
}
