//! A constructor accepts exactly what fits, and what it accepts can be used without a stray access.
#![no_main]

mod large;
mod objects;
mod prepared;
mod raw;

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use libfuzzer_sys::arbitrary::{self, Arbitrary};
use matlane::{
    Error, Influences, Joints, Kernel, Mat4, Matrices, MatricesMut, MatrixTarget, Skin, Source,
    Target, VertexLayout, WriteOnly,
};
use matlane_crosscheck::{ENCODINGS, MATRIX_LAYOUTS};

/// Small sizes fit, and large ones overflow.
#[derive(Arbitrary, Clone, Copy, Debug)]
enum Size {
    Small(u8),
    Huge(u8),
    Any(usize),
}

impl Size {
    fn get(self) -> usize {
        match self {
            Self::Small(size) => size.into(),
            Self::Huge(below) => usize::MAX - usize::from(below),
            Self::Any(size) => size,
        }
    }
}

/// `result`, once its error has given a message.
fn explained<T>(result: Result<T, Error>) -> Result<T, Error> {
    result.inspect_err(|error| assert!(error.to_string().contains(' ')))
}

libfuzzer_sys::fuzz_target!(|input: (u16, [Size; 4], u8, Vec<i8>, Vec<prepared::Weights>)| {
    let (len, [offset, stride, count, other]) =
        (usize::from(input.0 % 8192), input.1.map(Size::get));
    let kernel = Kernel::available().nth(usize::from(input.2) % Kernel::available().len()).unwrap();
    prepared::skeleton(kernel, &input.3, len % 20);
    prepared::skin(kernel, &input.4, len % 300, offset..count);
    objects::members(kernel, len % 50, other % 64);
    objects::fields(kernel, len % 50, offset);
    raw::views(kernel, stride, count, other);
    // A hash picks the few inputs that take seconds, so that their mutations are quick again.
    match BuildHasherDefault::<DefaultHasher>::new().hash_one((len, offset, &input.4)) % 50_000 {
        0 => large::skin(kernel, &input.4, len % 2 == 0),
        1..10 => Kernel::available().for_each(|kernel| large::outputs(kernel, len)),
        10..200 => large::threads(kernel, &input.3, &input.4, len % 20),
        200..1000 => large::instances(kernel, len),
        _ => {}
    }

    let fits = |element: usize| {
        let end = || offset as u128 + (count as u128 - 1) * stride as u128 + element as u128;
        stride >= element && (count == 0 || end() <= len as u128)
    };
    let (mut bytes, matrix) = (vec![1_u8; len], Mat4::ZERO);

    assert_eq!(explained(Source::<2>::interleaved(&bytes, offset, stride, count)).is_ok(), fits(8));
    assert_eq!(Target::<4>::interleaved(&mut bytes, offset, stride, count).is_ok(), fits(16));
    let joints = [
        (Joints::interleaved_u8(&bytes, offset, stride, count), 4),
        (Joints::interleaved_u16(&bytes, offset, stride, count), 8),
    ];
    for (joints, element) in joints {
        assert_eq!(joints.is_ok(), fits(element));
        if let Ok(joints) = joints {
            let (weights, points) = (vec![[1.0; 4]; count], vec![[1.0; 3]; count]);
            let influences = Influences::new(joints, &weights).unwrap();
            kernel.skin_points(&[matrix; 258], &influences, &points, &mut points.clone()).unwrap();
            let posed = kernel.skin_points(&[matrix], &influences, &points, &mut points.clone());
            assert_eq!(explained(posed).is_ok(), influences.is_empty());
            let skin = Skin::new(&points, influences).unwrap();
            assert_eq!((skin.len(), skin.is_empty()), (count, count == 0));
        }
    }

    let target = Target::<3>::interleaved(&mut bytes, offset, stride, count);
    assert_eq!(target.is_ok(), fits(12));
    if let Ok(mut target) = target {
        assert_eq!(kernel.bounds(target.as_source()).is_empty(), count == 0);
        kernel.transform_points_in_place(&matrix, &mut target);
        kernel.transform_normals_in_place(&matrix, target);
        assert_eq!(bytes.iter().filter(|&&byte| byte == 0).count(), 12 * count);
    }

    bytes.fill(1);
    if let Ok(pair) = WriteOnly::<3>::interleaved_pair(&mut bytes, [offset, other], stride, count) {
        pair.into_iter().for_each(|target| {
            kernel.transform_points(&matrix, &vec![[0.0; 3]; count], target).unwrap()
        });
        assert_eq!(bytes.iter().filter(|&&byte| byte == 0).count(), 24 * count);
    }

    let (encoding, word) = ENCODINGS[other % ENCODINGS.len()];
    let (size, from) = (if word == 0 { 4 } else { 3 * word }, vec![1_u8; len]);
    bytes.fill(1);
    let source = Source::<3>::encoded(&from, encoding, offset, stride, count);
    let target = WriteOnly::<3>::encoded(&mut bytes, encoding, offset, stride, count);
    assert_eq!([source.is_ok(), target.is_ok()], [fits(size); 2]);
    if let (Ok(source), Ok(target)) = (source, target) {
        kernel.transform_points(&matrix, source, target).unwrap();
        assert_eq!(bytes.iter().filter(|&&byte| byte == 0).count(), size * count);
    }
    let relative = Source::relative_interleaved(&from, [1.0; 3], offset, stride, count);
    assert_eq!(relative.is_ok(), fits(24));
    for source in [source, relative, Source::interleaved(&from, offset, stride, count)] {
        let indices = [other as u32; 9];
        let picked = explained(source.and_then(|source| source.indexed(&indices)));
        assert_eq!(picked.is_ok(), source.is_ok() && (indices[0] as usize) < count);
        assert!(picked.is_err() || !kernel.bounds(picked.unwrap()).is_empty());
    }

    let (layout, entries) = MATRIX_LAYOUTS[other % MATRIX_LAYOUTS.len()];
    let (size, from) = (4 * entries.len(), vec![0_u8; len]);
    bytes.fill(1);
    let source = Matrices::interleaved(&from, layout, offset, stride, count);
    let target = MatrixTarget::interleaved(&mut bytes, layout, offset, stride, count);
    assert_eq!([source.is_ok(), target.is_ok()], [fits(size); 2]);
    if let (Ok(source), Ok(mut target)) = (source, target) {
        kernel.each(source).inverses(&mut target, &mut vec![false; count]).unwrap();
        let indices = vec![other as u32; count];
        let picked = source.indexed(&indices);
        assert_eq!(picked.is_ok(), count == 0 || (other as u32 as usize) < count);
        kernel.each(picked.unwrap_or(source)).convert(target).unwrap();
        assert_eq!(bytes.iter().filter(|&&byte| byte == 0).count(), size * count);
    }

    let matrices = MatricesMut::interleaved(&mut bytes, layout, offset, stride, count);
    assert_eq!(matrices.is_ok(), fits(size));
    if let Ok(matrices) = matrices {
        kernel.each_in_place(matrices).concat(&matrix);
    }

    let fits = |offset: usize| offset as u128 + 12 <= stride as u128;
    let layout =
        explained(VertexLayout::new(stride, offset).and_then(|layout| layout.with_normal(other)));
    assert_eq!(layout.is_ok(), fits(offset) && fits(other) && offset.abs_diff(other) >= 12);
    if let Ok(layout) = layout {
        let counts = [count as u32, (len / stride).wrapping_sub(count) as u32];
        let result = explained(
            kernel.runs(&[matrix; 2], &counts).transform_vertices(&layout, &from, &mut bytes),
        );
        assert_eq!(
            result.is_ok(),
            len.is_multiple_of(stride) && counts[0] as usize <= len / stride
        );
        assert!(result.is_err() || bytes == from);
    }

    let mut vertices = vec![[1.0_f32; 5]; len % 40];
    match explained(Target::<3>::field(&mut vertices, offset)) {
        Ok(target) => kernel.transform_points_in_place(&matrix, target),
        Err(_) => assert!(offset > 8),
    }
    let floats = vertices.as_flattened();
    assert_eq!(Source::<3>::flat(floats).is_ok(), floats.len().is_multiple_of(3));
    let planes = [offset, stride, count].map(|len| &floats[..len.min(floats.len())]);
    match explained(Source::planar(planes)) {
        Ok(source) => assert_eq!(kernel.bounds(source).is_empty(), planes[0].is_empty()),
        Err(_) => assert!(planes.iter().any(|plane| plane.len() != planes[0].len())),
    }
});
