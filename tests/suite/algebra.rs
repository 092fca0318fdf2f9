use matlane::Mat4;
use matlane_crosscheck::{Random, builders};

use crate::common::*;

#[test]
fn row_vector_products_read_left_to_right() {
    let a = Mat4::from_row_vector_array(&bytemuck::cast([
        [0f32, 0., -1., 0.],
        [0., 1., 0., 0.],
        [1., 0., 0., 0.],
        [0., 0., 0., 1.],
    ]));
    let b = Mat4::from_translation([3.0, 4.0, 5.0]);
    assert_close(a, Mat4::from_rotation_y(QUARTER_TURN), 1e-7);
    assert_eq!(a.then(b).to_row_vector_array()[12..], [3.0, 4.0, 5.0, 1.0]);
    assert_eq!(b.then(a).to_row_vector_array()[12..], [5.0, 4.0, -3.0, 1.0]);
}

#[test]
fn rows_are_not_taken_for_columns() {
    let floats = std::array::from_fn(|i| i as f32 + 1.0);
    let (by_columns, by_rows) = (Mat4::from_cols_array(&floats), Mat4::from_rows_array(&floats));
    assert_eq!(by_columns * [1.0, 0.0, 0.0, 0.0], [1.0, 2.0, 3.0, 4.0]);
    assert_eq!(by_rows * [1.0, 0.0, 0.0, 0.0], [1.0, 5.0, 9.0, 13.0]);
    assert_eq!((by_columns.to_cols_array(), by_rows.to_rows_array()), (floats, floats));
    assert_eq!((by_rows[(0, 1)], by_rows.transpose()), (2.0, by_columns));
    assert_eq!(format!("{by_rows:.1?}").lines().nth(1), Some("[ 1.0  2.0  3.0  4.0]"));
}

#[test]
fn an_iterator_multiplies_from_left_to_right() {
    let mut random = Random(1);
    let [a, b, c] = [(); 3].map(|()| any_matrix(&mut random));
    assert_eq!([a, b, c].iter().product::<Mat4>(), a * b * c);
    assert_eq!(std::iter::empty::<Mat4>().product::<Mat4>(), Mat4::IDENTITY);
}

#[test]
fn inverses_and_determinants_match_f64() {
    let mut random = Random(2);
    for _ in 0..500 {
        let (m, affine, rigid) =
            (any_matrix(&mut random), any_affine(&mut random), any_rigid(&mut random));
        let inverse = |m: Mat4| from_glam(precise(m).inverse().as_mat4());
        assert_close(m.try_inverse().unwrap(), inverse(m), 2e-7);
        assert_close(m.determinant(), precise(m).determinant() as f32, 2e-7);
        assert_close(affine.try_inverse_affine().unwrap(), inverse(affine), 2e-7);
        assert_close(rigid.inverse_rigid(), inverse(rigid), 1e-5);
        let normal = glam::Mat3::from_mat4(as_glam(inverse(affine))).transpose();
        assert_close(
            affine.normal_matrix().unwrap(),
            from_glam(glam::Mat4::from_mat3(normal)),
            2e-7,
        );
        assert_eq!(affine.is_mirroring(), affine.determinant() < 0.0);
        assert_eq!(
            [m, affine, rigid].map(|m| (m.is_affine(), m.is_orthogonal(1e-5))),
            [(false, false), (true, false), (true, true)]
        );
    }
}

#[test]
fn the_verdict_does_not_depend_on_scale() {
    for scale in [0.1, 1e-20, 1e13, 1e-38, 1e38] {
        let expected = Some(Mat4::from_uniform_scale(1.0 / scale));
        let m = Mat4::from_uniform_scale(scale);
        assert_eq!([m.try_inverse(), m.try_inverse_affine(), m.normal_matrix()], [expected; 3]);
    }
    let planet = Mat4::from_uniform_scale(1e-3)
        .then(Mat4::from_rotation_y(1.0))
        .then(Mat4::from_translation([1.5e11, 0.0, -7e10]));
    assert_close(
        planet.try_inverse().unwrap(),
        from_glam(precise(planet).inverse().as_mat4()),
        1e-6,
    );
}

#[test]
fn what_has_no_finite_inverse_gives_none() {
    let counting = Mat4::from_cols_array(&std::array::from_fn(|i| i as f32 + 1.0));
    let scaled = [[1e-39, 1.0, 1.0], [0.0; 3], [f32::NAN; 3], [f32::INFINITY, 1.0, 1.0]]
        .map(Mat4::from_scale);
    for m in scaled.into_iter().chain([counting, Mat4::ZERO]) {
        assert_eq!([m.try_inverse(), m.try_inverse_affine(), m.normal_matrix()], [None; 3], "{m}");
    }
    // Rounding leaves the determinant of most of these a little off zero.
    let mut random = Random(3);
    for _ in 0..500 {
        let [a, b, c] = [(); 3].map(|()| floats::<4>(&mut random));
        let twice = a.map(|x| 2.0 * x);
        assert_eq!(
            [Mat4::from_cols(a, b, twice, c), Mat4::from_rows(b, a, c, twice)]
                .map(|m| m.try_inverse()),
            [None; 2]
        );
        assert_eq!(Mat4::from_cols(a, b, twice, c).try_inverse_affine(), None);
    }
}

#[test]
fn a_builder_that_succeeds_gives_a_finite_matrix() {
    let mut random = Random(4);
    for round in 0..4000 {
        let floats = *random.pool(16, [5, 30, 100][round % 3]).first_chunk().unwrap();
        for (name, matrix) in builders::checked(&floats, builders::convention(round)) {
            assert!(matrix.is_none_or(|matrix| matrix.is_finite()), "{name} of {floats:?}");
        }
    }
}

#[test]
fn sums_and_multiples_have_the_bits_of_glam() {
    let mut random = Random(9);
    let (a, b, s) = (any_matrix(&mut random), any_matrix(&mut random), random.ordinary());
    let (x, y) = (as_glam(a), as_glam(b));
    let mut assigned = a;
    assigned += b;
    assigned -= a * s;
    assert_eq!(
        bits(&[a + b, a - b, -a, a * s, s * a, a / s, [a, b].iter().sum(), assigned]),
        bits(
            &[x + y, x - y, -x, x * s, s * x, x / s, x + y, x + y - x * s]
                .map(|m| m.to_cols_array())
        )
    );
}
