//! One number for the results of everything, to compare between machines.

use std::array;

use matlane::{Frustum, Kernel, Mat4};

use crate::run::word;
use crate::{Case, OPERATIONS, Random, Shape, builders};

/// The digest on every target. It changes only when a row is added or a wrong result is corrected.
pub const EXPECTED: u64 = 0x0517_3a4f_2450_be7b;

/// The FNV-1a hash of every operation in both roundings and of every builder, on seeded input. The
/// scalar reference stands in for a back end that cannot fuse.
///
/// # Errors
///
/// If an operation writes outside its output.
pub fn of(kernel: Kernel) -> Result<u64, String> {
    let fused = kernel.fused().or(Kernel::scalar().fused()).ok_or("the reference cannot fuse")?;
    let mut random = Random(2);
    let mut words = Vec::new();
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
        for operation in OPERATIONS {
            words.extend(operation.run(kernel, &case)?);
            words.extend(operation.run(fused, &case)?);
        }
        for floats in elements.chunks_exact(16).take(16) {
            let (floats, convention) =
                (array::from_fn(|i| floats[i]), builders::convention(round / 2));
            let checked = builders::checked(&floats, convention)
                .into_iter()
                .map(|(_, matrix)| matrix.unwrap_or(Mat4::ZERO));
            words.extend(
                checked
                    .chain(builders::unchecked(&floats))
                    .flat_map(|matrix| matrix.to_cols_array().map(word)),
            );
            let frustum = Frustum::from_matrix(&Mat4::from_cols_array(&floats), convention);
            words.extend(frustum.planes().into_iter().flatten().map(word));
        }
    }
    let bytes = words.into_iter().flat_map(u32::to_le_bytes);
    Ok(bytes.fold(0xcbf2_9ce4_8422_2325, |hash, byte| {
        (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3)
    }))
}
