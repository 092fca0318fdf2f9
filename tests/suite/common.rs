use std::array;

use glam::{DMat4, DVec3};
use matlane::{Convention, Kernel, Mat4};
pub use matlane_crosscheck::kernels;
use matlane_crosscheck::{Random, builders};

pub const QUARTER_TURN: f32 = std::f32::consts::FRAC_PI_2;

/// Runs `check` on every back end and rounding, and names the one that fails.
pub fn on_each_kernel(check: impl Fn(Kernel)) {
    for kernel in kernels() {
        println!("on {kernel}");
        check(kernel);
    }
}

pub fn conventions() -> impl Iterator<Item = Convention> {
    (0..32).map(builders::convention)
}

/// Clip = (x, y, -2z - 2, -z).
pub fn simple_perspective() -> Mat4 {
    Mat4::perspective(QUARTER_TURN, 1.0, 1.0, 2.0, Convention::DIRECTX).unwrap()
}

pub fn floats<const N: usize>(random: &mut Random) -> [f32; N] {
    array::from_fn(|_| random.ordinary())
}

pub fn many<const N: usize>(random: &mut Random, len: usize) -> Vec<[f32; N]> {
    (0..len).map(|_| floats(random)).collect()
}

pub fn any_matrix(random: &mut Random) -> Mat4 {
    Mat4::from_cols_array(&floats(random))
}

/// With shear, and with a mirror half the time.
pub fn any_affine(random: &mut Random) -> Mat4 {
    Mat4::from_basis(array::from_fn(|_| floats(random)), floats(random))
}

pub fn any_rigid(random: &mut Random) -> Mat4 {
    Mat4::from_scale_rotation_translation([1.0; 3], floats(random), floats(random)).unwrap()
}

pub fn as_glam(matrix: Mat4) -> glam::Mat4 {
    glam::Mat4::from_cols_array(&matrix.to_cols_array())
}

pub fn from_glam(matrix: glam::Mat4) -> Mat4 {
    Mat4::from_cols_array(&matrix.to_cols_array())
}

pub fn precise(matrix: Mat4) -> DMat4 {
    as_glam(matrix).as_dmat4()
}

pub fn widen(vector: [f32; 3]) -> DVec3 {
    vector.map(f64::from).into()
}

/// The bits of any floats, with all NaNs alike.
pub fn bits<T: bytemuck::Pod>(values: &[T]) -> Vec<u32> {
    let floats: &[f32] = bytemuck::cast_slice(values);
    floats.iter().map(|float| if float.is_nan() { u32::MAX } else { float.to_bits() }).collect()
}

/// Within `tolerance`, absolute for small values and relative for large ones.
#[track_caller]
pub fn assert_close<T: bytemuck::Pod>(found: T, expected: T, tolerance: f32) {
    let [found, expected] =
        [found, expected].map(|value| bytemuck::cast_slice::<T, f32>(&[value]).to_vec());
    approx::assert_relative_eq!(
        found[..],
        expected[..],
        epsilon = tolerance,
        max_relative = tolerance
    );
}
