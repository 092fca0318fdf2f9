//! Linear blend skinning.

use super::products::Whole;
use super::unit::normalize;
use crate::Mat4;
use crate::buffer::{Influences, Pass};
use crate::matrix::unit_map::normalize_precisely;
use crate::simd::palette::Palette;
use crate::simd::run::{Block, RUN};
use crate::simd::shuffle::transpose;
use crate::simd::splat::{Entries, dot};
use crate::simd::stream::{Input, Reader, Writer};
use crate::simd::{Cpu, Lanes};

pub(crate) fn skin<L: Lanes>(
    cpu: Cpu<L>,
    palette: &[Mat4],
    influences: Influences<'_>,
    points: &mut Pass<'_, 3, 3>,
    normals: Option<&mut Pass<'_, 3, 3>>,
) {
    enter!(cpu, {
        let mut room = None;
        let Some(mut palette) = Palette::new(palette, influences.len(), &mut room) else { return };
        let mut weights = Reader::new(cpu, &influences.weights);
        let (mut reader, mut writer) =
            (Reader::new(cpu, &points.source), Writer::new(cpu, &mut points.target));
        let mut normals = normals
            .map(|Pass { source, target }| (Reader::new(cpu, source), Writer::new(cpu, target)));
        for run in writer.runs() {
            palette.open(&influences.joints, run);
            let (weights, input, mut output) =
                (weights.open(run), reader.open(run), writer.open(run));
            let mut normals =
                normals.as_mut().map(|(reader, writer)| (reader.open(run), writer.open(run)));
            for block in run.blocks::<L>() {
                let matrix = blend(cpu, &palette, &weights, block);
                output.push(matrix.mul_point(input.load(block)));
                if let Some((input, output)) = &mut normals {
                    let normal = matrix.mul(input.load(block));
                    output.push(normalize(normal, normal, &normalize_precisely));
                }
            }
            output.finish();
            if let Some((_, output)) = normals {
                output.finish();
            }
        }
    });
}

/// The weighted sum of each vertex's four matrices.
///
/// It is summed as the matrices lie in memory, with whole-register loads, and only then transposed.
#[inline(always)]
fn blend<L: Lanes>(
    cpu: Cpu<L>,
    palette: &Palette<'_>,
    weights: &Input<'_, L, 4>,
    block: Block,
) -> Entries<L> {
    let first = block.index * L::WIDTH % RUN;
    // Quad `q` of `columns[lane][c]` is column `c` of vertex `4 * q + lane`.
    let columns: [[L; 4]; 4] = each!(|lane| {
        L::unzip_quads(each!(|register| {
            let vertex = 4 * (register * L::QUADS / 4) + lane;
            let weights = weights.get(block, vertex);
            let part = register % (4 / L::QUADS);
            let matrices: [L; 4] =
                each!(|slot| Whole::read(cpu, palette.get(first + vertex, slot)).0[part]);
            dot(matrices, each!(|slot| cpu.splat(weights[slot])))
        }))
    });
    Entries(each!(|col| transpose(each!(|lane| columns[lane][col]))))
}
