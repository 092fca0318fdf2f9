//! Batches that are large enough for threads, or too large for the cache, which prefetch or stream.

use matlane::{Kernel, Mat4, Skin, Source};

use crate::prepared::{self, Weights, influences, palette, posed};

/// A crowd and a skin that are just large enough to be shared between threads.
pub fn threads(kernel: Kernel, parents: &[i8], vertices: &[Weights], extra: usize) {
    prepared::skeleton(kernel.parallel(), parents, 8192 / parents.len().max(1) + extra);
    let vertices = Vec::from_iter(vertices.iter().copied().cycle().take(16_384 + extra));
    prepared::skin(kernel.parallel(), &vertices, 256, 4096..8192);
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

/// Just over 16 MiB, from any offset in a cache line.
pub fn output(kernel: Kernel, extra: usize) {
    let (len, skipped) = (1_398_110 + extra, extra % 16);
    let points = Vec::from_iter((0..len).map(|index| [index as f32, 1.0, 2.0]));
    let mut moved = vec![[f32::NAN; 3]; skipped + len];
    kernel.transform_points(&Mat4::IDENTITY, &points, &mut moved[skipped..]).unwrap();
    assert!(moved[skipped..] == points && moved[..skipped].iter().all(|point| point[2].is_nan()));
}
