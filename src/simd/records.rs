//! Loading and storing matrices and boxes, one to a lane.

use bytemuck::Pod;

use super::lanes::MAX_WIDTH;
use super::shuffle::transpose;
use super::splat::Entries;

use super::{Cpu, Lanes, quad};
use crate::{Aabb, Mat4};

/// A copy of a block's records, with zeros as filler.
#[cold]
#[inline(never)]
pub(super) fn padded<T: Pod>(records: &[T]) -> [T; MAX_WIDTH] {
    let mut padded = [T::zeroed(); MAX_WIDTH];
    padded[..records.len()].copy_from_slice(records);
    padded
}

#[cold]
#[inline(never)]
fn copy_prefix<T: Copy>(from: &[T], to: &mut [T]) {
    to.copy_from_slice(&from[..to.len()]);
}

#[inline(always)]
fn floats<T: Pod>(record: &T) -> &[f32] {
    bytemuck::must_cast_slice(core::slice::from_ref(record))
}

/// For each offset, the four floats from there on in each of up to `WIDTH` records.
#[inline(always)]
fn load<L: Lanes, T: Pod, const M: usize>(
    cpu: Cpu<L>,
    records: &[T],
    offsets: [usize; M],
) -> [[L; 4]; M] {
    let copy;
    let records = if records.len() == L::WIDTH {
        records
    } else {
        copy = padded(records);
        &copy[..L::WIDTH]
    };
    each!(|part| {
        transpose(each!(|lane| {
            L::from_quads(
                cpu,
                inlined!(|index| {
                    quad::from_slice(&floats(&records[4 * index + lane])[offsets[part]..])
                }),
            )
        }))
    })
}

/// Has `write` fill `WIDTH` records, and keeps as many as `records` holds.
#[inline(always)]
fn store<L: Lanes, T: Pod>(records: &mut [T], write: impl FnOnce(&mut [f32])) {
    let mut copy = None;
    let whole = if records.len() == L::WIDTH {
        &mut *records
    } else {
        &mut copy.insert(padded(&[]))[..L::WIDTH]
    };
    write(bytemuck::must_cast_slice_mut(whole));
    if let Some(copy) = &copy {
        copy_prefix(copy, records);
    }
}

#[inline(always)]
pub(super) fn load_matrices<L: Lanes>(cpu: Cpu<L>, matrices: &[Mat4]) -> Entries<L> {
    Entries(load(cpu, matrices, [0, 4, 8, 12]))
}

#[inline(always)]
pub(super) fn store_matrices<L: Lanes>(Entries(entries): Entries<L>, matrices: &mut [Mat4]) {
    store::<L, _>(
        matrices,
        #[inline(always)]
        |floats| {
            // Quad `q` of `columns[c][lane]` is column `c` of matrix `4 * q + lane`.
            let columns: [[L; 4]; 4] = each!(|col| transpose(entries[col]));
            let _: [(); 4] = each!(|lane| {
                let registers: [L; 4] = L::zip_quads(each!(|col| columns[col][lane]));
                let _: [(); 4] = each!(|register| {
                    let (quad, within) = (register * L::WIDTH / 16, register * L::WIDTH % 16);
                    registers[register].write(&mut floats[16 * (4 * quad + lane) + within..]);
                });
            });
        },
    );
}

/// The minimum and maximum corners. The two quads of a box overlap, so as to stay inside it.
#[inline(always)]
pub(super) fn load_boxes<L: Lanes>(cpu: Cpu<L>, boxes: &[Aabb]) -> [[L; 3]; 2] {
    let [[min_x, min_y, min_z, max_x], [_, _, max_y, max_z]] = load(cpu, boxes, [0, 2]);
    [[min_x, min_y, min_z], [max_x, max_y, max_z]]
}

#[inline(always)]
pub(super) fn store_boxes<L: Lanes>([min, max]: [[L; 3]; 2], boxes: &mut [Aabb]) {
    store::<L, _>(
        boxes,
        #[inline(always)]
        |floats| {
            // Six-way interleaving is a two-way one inside a three-way one.
            let [a, b, c]: [[L; 2]; 3] = each!(|axis| L::zip([min[axis], max[axis]]));
            let _: [(); 2] = each!(|half| {
                let registers = L::zip([a[half], b[half], c[half]]);
                let _: [(); 3] =
                    each!(|i| registers[i].write(&mut floats[(3 * half + i) * L::WIDTH..]));
            });
        },
    );
}
