//! Fields of the user's own objects, which a call must write without touching their neighbours.

use std::mem::MaybeUninit;

use matlane::{
    Kernel, Mat4, Matrices, MatricesMut, MatrixLayout, MatrixTarget, Source, Target, WriteOnly,
};

use crate::explained;

/// It owns memory, so a stray write shows when it is dropped. Only the fields that are `used` count.
#[derive(Clone, Debug, PartialEq)]
struct Object {
    name: Box<usize>,
    points: [[f32; 3]; 2],
    used: usize,
    models: [Mat4; 2],
}

/// The object with the number `odd` uses its other fields, and then no view may be made.
pub fn members(kernel: Kernel, len: usize, odd: usize) {
    let object = |index: usize, size: f32| Object {
        name: Box::new(index),
        points: [[size; 3], [0.0; 3]],
        used: usize::from(index == odd && index > 0),
        models: [Mat4::from_uniform_scale(size), Mat4::ZERO],
    };
    let all = |size: f32| Vec::from_iter((0..len).map(|index| object(index, size)));
    let (ones, mut objects, twice) = (all(1.0), all(0.0), Mat4::from_uniform_scale(2.0));
    let fits = !(1..len).contains(&odd);

    let points = explained(Source::member(&ones, |it| &it.points[it.used]));
    let target = Target::member(&mut objects, |it| &mut it.points[it.used]);
    assert_eq!([points.is_ok(), target.is_ok()], [fits; 2]);
    let (Ok(points), Ok(target)) = (points, target) else { return };
    assert_eq!((target.len(), target.is_empty()), (len, points.is_empty()));
    kernel.transform_points(&(twice * twice), points, target).unwrap();

    let models = Matrices::member(&ones, |it| &it.models[it.used]).unwrap();
    let target = MatrixTarget::member(&mut objects, |it| &mut it.models[it.used]).unwrap();
    assert_eq!(target.is_empty(), models.is_empty());
    kernel.each(models).concat(&twice, target).unwrap();
    let models = MatricesMut::member(&mut objects, |it| &mut it.models[it.used]).unwrap();
    assert_eq!((models.len(), models.is_empty()), (len, len == 0));
    kernel.each_in_place(models).concat_right(&twice);
    assert_eq!(objects, all(4.0));
}

/// Fields at any `offset` in objects of 96 bytes, which may be uninitialised.
pub fn fields(kernel: Kernel, len: usize, offset: usize) {
    let (rows, ones) = (MatrixLayout::AffineRows, vec![[1_u8; 96]; len]);
    let (mut bytes, mut spare) = (ones.clone(), vec![MaybeUninit::<[u8; 96]>::uninit(); len]);
    let zeros = |bytes: &[[u8; 96]]| bytes.as_flattened().iter().filter(|&&byte| byte == 0).count();

    let (points, target) =
        (Source::<3>::field(&ones, offset), WriteOnly::field(&mut spare, offset));
    assert_eq!([points.is_ok(), target.is_ok()], [offset <= 96 - 12; 2]);
    if let (Ok(points), Ok(mut target)) = (points, target) {
        assert_eq!(target.is_empty(), points.get(0).is_none());
        kernel.transform_points(&Mat4::ZERO, points, &mut target).unwrap();
        kernel.transform_directions(&Mat4::ZERO, points, target).unwrap();
    }

    let models = explained(Matrices::field(&ones, rows, offset));
    let targets = [
        MatrixTarget::field(&mut bytes, rows, offset),
        MatrixTarget::field_uninit(&mut spare, rows, offset),
    ];
    for target in targets {
        assert_eq!([models.is_ok(), target.is_ok()], [offset <= 96 - 48; 2]);
        let (Ok(models), Ok(target)) = (models, target) else { return };
        kernel.each(models).concat(&Mat4::ZERO, target).unwrap();
    }
    assert_eq!(zeros(&bytes), 48 * len);
    bytes.fill([1; 96]);
    kernel.each_in_place(MatricesMut::field(&mut bytes, rows, offset).unwrap()).concat(&Mat4::ZERO);
    assert_eq!(zeros(&bytes), 48 * len);
}
