//! Views of pointers and of uninitialised memory, on allocations that end with the last element.

use std::mem::MaybeUninit;

use matlane::{Kernel, Mat4, Matrices, MatrixTarget, Source, Target, WriteOnly};
use matlane_crosscheck::{ENCODINGS, MATRIX_LAYOUTS};

use crate::explained;

pub fn views(kernel: Kernel, stride: usize, count: usize, choice: usize) {
    let (stride, count, zero) = (stride % 100, count % 70, &Mat4::ZERO);
    let bytes =
        |size: usize| vec![1_u8; count.checked_sub(1).map_or(0, |last| last * stride + size)];
    let zeros = |bytes: &[u8]| bytes.iter().filter(|&&byte| byte == 0).count();
    let (encoding, _) = ENCODINGS[choice % ENCODINGS.len()];
    let (layout, entries) = MATRIX_LAYOUTS[choice % MATRIX_LAYOUTS.len()];
    let (code_size, matrix_size) = (encoding.size(3), 4 * entries.len());

    let (floats, codes, doubles) = (bytes(12), bytes(code_size), bytes(24));
    // SAFETY: each allocation holds its elements, and is only read.
    let sources: [(Result<Source<'_, 3>, _>, _); 3] = unsafe {
        [
            (Source::from_raw_parts(floats.as_ptr().cast(), stride, count), 12),
            (Source::encoded_from_raw_parts(codes.as_ptr(), encoding, stride, count), code_size),
            (
                Source::relative_from_raw_parts(doubles.as_ptr().cast(), [-1.0; 3], stride, count),
                24,
            ),
        ]
    };
    for (source, size) in sources {
        assert_eq!(source.is_ok(), stride >= size);
        let Ok(source) = explained(source) else { continue };
        let [mut floats, mut in_place, mut codes] = [12, 12, code_size].map(bytes);
        // SAFETY: each allocation holds its elements, and nothing else touches it until the calls end.
        let targets: [Result<WriteOnly<'_, 3>, _>; 3] = unsafe {
            [
                WriteOnly::from_raw_parts(floats.as_mut_ptr().cast(), stride, count),
                Target::from_raw_parts(in_place.as_mut_ptr().cast(), stride, count).map(Into::into),
                WriteOnly::encoded_from_raw_parts(codes.as_mut_ptr(), encoding, stride, count),
            ]
        };
        let mut spare = vec![MaybeUninit::uninit(); bytes(12).len()];
        let mut planes = [(); 3].map(|()| vec![MaybeUninit::uninit(); count]);
        let others = [
            WriteOnly::interleaved(&mut spare, 0, stride, count),
            WriteOnly::planar(planes.each_mut().map(|plane| &mut plane[..])),
        ];
        for target in targets.into_iter().chain(others).flatten() {
            kernel.transform_points(zero, source, target).unwrap();
        }
        for (written, size) in [(floats, 12), (in_place, 12), (codes, code_size)] {
            assert_eq!(zeros(&written), if stride >= size { size * count } else { 0 });
        }
    }

    let (from, one, mut to) = (bytes(matrix_size), vec![1_u8; matrix_size], bytes(matrix_size));
    // SAFETY: as above.
    let (models, same, target) = unsafe {
        (
            Matrices::from_raw_parts(from.as_ptr().cast(), layout, stride, count),
            Matrices::repeat_from_raw_parts(one.as_ptr().cast(), layout, count),
            MatrixTarget::from_raw_parts(to.as_mut_ptr().cast(), layout, stride, count),
        )
    };
    assert_eq!([models.is_ok(), target.is_ok()], [stride >= matrix_size; 2]);
    if let (Ok(models), Ok(target)) = (models, target) {
        let mut spare = vec![MaybeUninit::uninit(); from.len()];
        let uninit =
            MatrixTarget::interleaved_uninit(&mut spare, layout, 0, stride, count).unwrap();
        kernel.each(models).concat_pairs(same, uninit).unwrap();
        kernel.each(same).concat(zero, target).unwrap();
        assert_eq!(zeros(&to), matrix_size * count);
    }
}
