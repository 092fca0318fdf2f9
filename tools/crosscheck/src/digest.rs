//! One number for the results of each operation and builder, to compare between machines and
//! between releases. Each has the same input whatever other rows there are.

use std::array;
use std::collections::BTreeMap;

use matlane::{Kernel, Mat4};

use crate::matrices::LAYOUTS_3D;
use crate::run::word;
use crate::sweeps::Scope;
use crate::{Case, OPERATIONS, Random, Shape, builders};

const RECORDED: &str = include_str!("../digests.txt");

/// Holds every digest on `kernel` to its line in `digests.txt`, and returns how many there are.
///
/// # Errors
///
/// Lists the lines that differ, or names an operation that writes outside its output.
pub fn check(kernel: Kernel, scope: Scope<'_>) -> Result<usize, String> {
    let in_scope = |line: &String| line.split_once(' ').is_some_and(|(_, name)| scope.has(name));
    let found = digests(kernel)?.0.into_iter().map(|(name, hash)| format!("{hash:016x} {name}"));
    let found = Vec::from_iter(found.filter(in_scope));
    let recorded = RECORDED.lines().filter(|line| !line.starts_with('#'));
    let recorded = Vec::from_iter(recorded.map(String::from).filter(in_scope));
    let lacking = |lines: &[String], others: &[String]| -> String {
        lines.iter().filter(|line| !others.contains(line)).map(|line| format!("\n{line}")).collect()
    };
    match (lacking(&found, &recorded), lacking(&recorded, &found)) {
        (new, old) if new.is_empty() && old.is_empty() => Ok(found.len()),
        (new, old) => Err(format!("{kernel} gives:{new}\nbut digests.txt has:{old}")),
    }
}

/// Runs every operation in both roundings, and every builder, on seeded input. The scalar reference
/// stands in for a back end that cannot fuse.
fn digests(kernel: Kernel) -> Result<Digests, String> {
    let fused = kernel.fused().or(Kernel::scalar().fused()).ok_or("the reference cannot fuse")?;
    let (mut random, mut digests) = (Random(2), Digests::default());
    for round in 0..64 {
        let percent = [0, 0, 5, 40][round % 4];
        let (uniform, elements) = (&random.pool(16, percent / 2), &random.pool(1021, percent));
        let case = Case {
            len: 17 + round,
            uniform,
            elements,
            source: Shape::PLAIN,
            target: Shape::PLAIN,
            in_place: false,
        };
        // The 2D layouts have a row of their own, so that the others keep their input.
        for operation in OPERATIONS {
            digests.add(operation.name, operation.run_among(LAYOUTS_3D, kernel, &case)?);
            digests.add(operation.name, operation.run_among(LAYOUTS_3D, fused, &case)?);
        }
        for floats in elements.chunks_exact(16).take(16) {
            let (floats, convention) =
                (array::from_fn(|i| floats[i]), builders::convention(round / 2));
            for (name, matrix) in builders::checked(&floats, convention) {
                digests.add(name, matrix.unwrap_or(Mat4::ZERO).to_cols_array().map(word));
            }
            for (name, results) in builders::unchecked(&floats, convention) {
                digests.add(name, results.into_iter().map(word));
            }
        }
    }
    Ok(digests)
}

/// An FNV-1a hash for each name.
#[derive(Default)]
struct Digests(BTreeMap<&'static str, u64>);

impl Digests {
    fn add(&mut self, name: &'static str, words: impl IntoIterator<Item = u32>) {
        let hash = self.0.entry(name).or_insert(0xcbf2_9ce4_8422_2325);
        for byte in words.into_iter().flat_map(u32::to_le_bytes) {
            *hash = (*hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
        }
    }
}
