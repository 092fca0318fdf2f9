//! Batches that are large enough for threads or several pieces, or too large for the cache.

use std::array;

use matlane::{Error, Influences, Joints, Kernel, Mat4, Skin, Source};

use crate::prepared::{self, Weights, influences, palette, posed};

/// A crowd and a skin that are just large enough to be shared between threads.
pub fn threads(kernel: Kernel, parents: &[i8], vertices: &[Weights], extra: usize) {
    prepared::skeleton(kernel.parallel(), parents, 8192 / parents.len().max(1) + extra);
    let vertices = Vec::from_iter(vertices.iter().copied().cycle().take(16_384 + extra));
    prepared::skin(kernel.parallel(), &vertices, 256, 4096..8192);
    unprepared(kernel.parallel(), &vertices, extra);
}

/// The same without a `Skin`, from both widths of joint, into a target that starts anywhere in a cache line.
fn unprepared(kernel: Kernel, vertices: &[Weights], skipped: usize) {
    let slots = || vertices.iter().map(|&[a, b, c]| [a, b, c, (0, 0)]);
    let narrow = Vec::from_iter(slots().map(|slots| slots.map(|(joint, _)| joint)));
    let wide = Vec::from_iter(narrow.iter().map(|joints| joints.map(u16::from)));
    let weights = Vec::from_iter(slots().map(|slots| slots.map(|(_, weight)| f32::from(weight))));
    let origins = vec![[0.0; 3]; vertices.len()];
    for joints in [Joints::from(&narrow[..]), Joints::from(&wide[..])] {
        let influences = Influences::new(joints, &weights).unwrap();
        let points = &mut vec![[f32::NAN; 3]; skipped + vertices.len()][skipped..];
        kernel.skin_points(&palette(256), &influences, &origins, &mut *points).unwrap();
        assert!(points.iter().copied().eq(vertices.iter().map(posed)));
    }
}

/// Instances of a mesh that may be too large to decode at once.
pub fn instances(kernel: Kernel, len: usize) {
    let mesh = Vec::from_iter((0..len).map(|index| [1e9, 1e9 + index as f64, 1e9]));
    let mut points = vec![[f32::NAN; 3]; 3 * len];
    let source = Source::relative(&mesh, [1e9; 3]);
    kernel.instances(&palette(3)).transform_points(source, &mut points).unwrap();
    let expected = |index: usize| [(index / len) as f32, (index % len) as f32, 0.0];
    assert!(points.into_iter().eq((0..3 * len).map(expected)));
}

/// The `vertices` over and over, in stretches that share their joints or not.
pub fn skin(kernel: Kernel, vertices: &[Weights], is_sorted: bool) {
    const LEN: usize = 1 << 18;
    let stretch = if is_sorted { 1000 } else { 1 };
    let vertex = |index: usize| {
        let any = [(index as u8, 1), ((index >> 8) as u8, 2), (7, 1)];
        vertices.get(index / stretch % (vertices.len() + 1)).copied().unwrap_or(any)
    };
    let skin = Skin::new(Source::repeat(&[0.0; 3], LEN), (0..LEN).map(|i| influences(&vertex(i))));
    let mut points = vec![[f32::NAN; 3]; LEN];
    kernel.pose(&skin.unwrap(), &palette(256)).unwrap().points(&mut points).unwrap();
    assert!(points.into_iter().eq((0..LEN).map(|index| posed(&vertex(index)))));
}

/// The transforms stream by loops of their own, and tangents by the general one.
pub fn outputs(kernel: Kernel, extra: usize) {
    let point = |index: usize| [index as f32, 1.0, 2.0];
    copied(extra, point, |from, to| kernel.transform_points(&Mat4::IDENTITY, from, to));
    let pair = |index: usize| [index as f32, 1.0];
    copied(extra, pair, |from, to| kernel.transform_points_2d(&Mat4::IDENTITY, from, to));
    let vector = |index: usize| [index as f32, 1.0, 2.0, 3.0];
    copied(extra, vector, |from, to| kernel.transform_vec4s(&Mat4::IDENTITY, from, to));
    let tangent = |index: usize| array::from_fn(|axis| f32::from(axis == index % 3 || axis == 3));
    copied(extra, tangent, |from, to| kernel.transform_tangents(&Mat4::IDENTITY, from, to));
}

/// Just over 16 MiB, from any offset in a cache line, through a `call` that changes no element.
fn copied<const N: usize>(
    extra: usize,
    element: impl Fn(usize) -> [f32; N],
    call: impl Fn(&[[f32; N]], &mut [[f32; N]]) -> Result<(), Error>,
) {
    let (len, skipped) = ((16 << 20) / size_of::<[f32; N]>() + 9 + extra, extra % 16);
    let source = Vec::from_iter((0..len).map(element));
    let mut target = vec![[f32::NAN; N]; skipped + len];
    call(&source, &mut target[skipped..]).unwrap();
    assert!(target[skipped..] == source);
    assert!(target[..skipped].as_flattened().iter().all(|float| float.is_nan()));
}
