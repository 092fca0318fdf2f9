//! Linear blend skinning.

use super::unit::normalize;
use crate::Mat4;
use crate::buffer::{Influences, Pass};
use crate::matrix::unit_map::normalize_precisely;
use crate::simd::block::Block;
use crate::simd::lanes::MAX_WIDTH;
use crate::simd::shuffle::transpose;
use crate::simd::splat::{Entries, dot};
use crate::simd::store::Writer;
use crate::simd::{Cpu, Lanes};

pub(crate) fn skin<L: Lanes>(
    cpu: Cpu<L>,
    palette: &[Mat4],
    influences: Influences<'_>,
    points: &mut Pass<'_, 3, 3>,
    normals: Option<&mut Pass<'_, 3, 3>>,
) {
    enter!(cpu, {
        let (source, mut writer) = (points.source, Writer::new(cpu, &mut points.target));
        let mut normals = normals.map(|pass| (pass.source, Writer::new(cpu, &mut pass.target)));
        for block in writer.blocks() {
            let matrix = blend(cpu, palette, &influences, block);
            writer.store(block, matrix.mul_point(cpu.load(&source, block)));
            if let Some((source, writer)) = &mut normals {
                let normal = matrix.mul(cpu.load(source, block));
                writer.store(block, normalize(block, normal, normal, &normalize_precisely));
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
    palette: &[Mat4],
    influences: &Influences<'_>,
    block: Block,
) -> Entries<L> {
    let weights = cpu.load(&influences.weights, block);
    let weights: [[f32; MAX_WIDTH]; 4] = each!(|slot| weights[slot].to_array());

    // Quad `q` of `columns[lane][c]` is column `c` of vertex `4 * q + lane`.
    let mut columns = [[cpu.splat(0.0); 4]; 4];
    for (lane, columns) in columns.iter_mut().enumerate() {
        *columns = L::unzip_quads(each!(|register| {
            let (quad, within) = (register * L::WIDTH / 16, register * L::WIDTH % 16);
            let vertex = 4 * quad + lane;
            let joints = influences.joints.at(block.start + vertex.min(block.len - 1));
            let matrices: [L; 4] =
                each!(|slot| cpu
                    .read(&palette[usize::from(joints[slot])].cols.as_flattened()[within..]));
            dot(matrices, each!(|slot| cpu.splat(weights[slot][vertex])))
        }));
    }
    Entries(each!(|col| transpose(each!(|lane| columns[lane][col]))))
}
