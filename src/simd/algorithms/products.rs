//! Building matrices and multiplying them.

use crate::buffer::{Items, Source};
use crate::simd::records::store_matrices;
use crate::simd::shuffle::spread;
use crate::simd::splat::{Columns, Entries};
use crate::simd::stream::Reader;
use crate::simd::{Cpu, Lanes};
use crate::{Mat4, NO_PARENT};

pub(crate) fn concat_right<L: Lanes>(cpu: Cpu<L>, lefts: Items<'_, Mat4>, right: &Mat4) {
    enter!(cpu, {
        let right = Whole::read(cpu, right);
        lefts.map(inlined!(|_, left| right.then(left).to_mat4()));
    });
}

pub(crate) fn concat_pairs<L: Lanes>(cpu: Cpu<L>, lefts: &[Mat4], rights: Items<'_, Mat4>) {
    enter!(cpu, {
        let lefts = &lefts[..rights.len()];
        rights.map(inlined!(|index, right| Whole::read(cpu, right).then(&lefts[index]).to_mat4()));
    });
}

pub(crate) fn hierarchy<L: Lanes>(cpu: Cpu<L>, parents: &[u32], nodes: Items<'_, Mat4>) {
    enter!(cpu, {
        let mut nodes = nodes;
        for (index, &parent) in parents.iter().enumerate() {
            let local = Whole::read(cpu, &nodes.input()[index]);
            let worlds = nodes.output();
            let world =
                if parent == NO_PARENT { local } else { local.then(&worlds[parent as usize]) };
            worlds[index] = world.to_mat4();
        }
    });
}

pub(crate) fn compose<L: Lanes>(
    cpu: Cpu<L>,
    scales: Source<'_, 3>,
    rotations: Source<'_, 4>,
    translations: Source<'_, 3>,
    matrices: &mut [Mat4],
) {
    enter!(cpu, {
        let mut readers = (
            Reader::new(cpu, &scales),
            Reader::new(cpu, &rotations),
            Reader::new(cpu, &translations),
        );
        for run in readers.0.runs() {
            let (scales, rotations, translations) =
                (readers.0.open(run), readers.1.open(run), readers.2.open(run));
            for block in run.blocks::<L>() {
                let matrix = compose_block(
                    scales.load(block),
                    rotations.load(block),
                    translations.load(block),
                );
                store_matrices(matrix, &mut matrices[block.range()]);
            }
        }
    });
}

#[inline(always)]
fn compose_block<L: Lanes>(scale: [L; 3], [x, y, z, w]: [L; 4], translation: [L; 3]) -> Entries<L> {
    let (zero, one) = (x.cpu().splat(0.0), x.cpu().splat(1.0));
    let (x2, y2, z2) = (x + x, y + y, z + z);
    let axes = [
        [one - (y * y2 + z * z2), x * y2 + w * z2, x * z2 - w * y2, zero],
        [x * y2 - w * z2, one - (x * x2 + z * z2), y * z2 + w * x2, zero],
        [x * z2 + w * y2, y * z2 - w * x2, one - (x * x2 + y * y2), zero],
    ];
    let [a, b, c] = each!(|col| each!(|row| axes[col][row] * scale[col]));
    Entries([a, b, c, [translation[0], translation[1], translation[2], one]])
}

/// One matrix as it lies in memory, a column to a quad. That takes only the first `16 / WIDTH`
/// registers; the others repeat them, and the compiler drops them.
#[derive(Clone, Copy)]
pub(super) struct Whole<L>(pub(super) [L; 4]);

impl<L: Lanes> Whole<L> {
    #[inline(always)]
    pub(super) fn read(cpu: Cpu<L>, matrix: &Mat4) -> Self {
        Self(each!(|register| cpu.read(&matrix.cols.as_flattened()[register * L::WIDTH % 16..])))
    }

    #[inline(always)]
    fn then(self, next: &Mat4) -> Self {
        let next = Columns::splat(self.0[0].cpu(), next);
        Self(each!(|register| next.mul(spread(self.0[register]))))
    }

    #[inline(always)]
    fn to_mat4(self) -> Mat4 {
        let mut matrix = Mat4::ZERO;
        for register in 0..16 / L::WIDTH {
            self.0[register].write(&mut matrix.cols.as_flattened_mut()[register * L::WIDTH..]);
        }
        matrix
    }
}
