//! Other crates' types go straight in.

#[cfg(feature = "glam")]
#[test]
fn glam() {
    use ::glam::{Affine3A, Mat4, Quat, Vec2, Vec3, Vec3A, Vec4};
    let (k, m) =
        (matlane::Kernel::detect(), Mat4::from_translation(Vec3::X) * Mat4::from_rotation_z(1.0));
    let points = Vec::from_iter((0..21).map(|i| Vec3::new(i as f32, 2.0, 3.0)));
    let (mut padded, mut clip) = (vec![Vec3A::ZERO; 21], vec![Vec4::ZERO; 21]);
    k.transform_points(&m, &points, &mut padded).unwrap();
    k.to_clip(&m, &padded, &mut clip).unwrap();
    assert_eq!(clip[20], m * m.transform_point3(points[20]).extend(1.0));

    let (mut flat, mut matrices) = ([Vec2::ONE], [Mat4::ZERO]);
    k.transform_points_2d_in_place(&m, &mut flat);
    assert_eq!(flat[0], m.transform_point3(Vec3::new(1.0, 1.0, 0.0)).truncate());
    k.compose(&[Vec3::ONE], &[Quat::from_rotation_x(1.0)], &[Vec3A::Y], &mut matrices).unwrap();
    k.concat_in_place(&m, &mut matrices);
    assert_eq!(
        matrices[0],
        m * Mat4::from_rotation_translation(Quat::from_rotation_x(1.0), Vec3::Y)
    );
    assert_eq!(Mat4::from(matlane::Mat4::from(Affine3A::from_mat4(m))), m);
}

/// Each type is the layout that it claims, going in and coming out.
macro_rules! affine_and_linear {
    ($glam:ident, $feature:literal) => {
        #[cfg(feature = $feature)]
        mod $glam {
            use ::$glam::{Affine3, Affine3A, Mat3, Mat3A, Mat4, Vec3A};

            #[test]
            fn affine_and_linear_types_convert() {
                let k = matlane::Kernel::detect();
                let affine = Affine3A::from_cols_array(&std::array::from_fn(|i| i as f32));
                let (mut full, mut tight) = ([Mat4::ZERO; 9], [Affine3::ZERO; 9]);
                let (mut linear, mut padded) = ([Mat3::ZERO; 9], [Mat3A::ZERO; 9]);
                k.each(&[affine; 9]).convert(&mut tight).unwrap();
                k.each(&tight).convert(&mut full).unwrap();
                k.each(&full).convert(&mut linear).unwrap();
                k.each(&linear).convert(&mut padded).unwrap();
                assert_eq!((full[8], padded[8]), (Mat4::from(affine), affine.matrix3));

                let mut points = [Vec3A::ONE; 21];
                k.transform_points_in_place(&full[0], &mut points);
                assert_eq!(points[20], affine.transform_point3a(Vec3A::ONE));
            }
        }
    };
}

affine_and_linear!(glam, "glam");
affine_and_linear!(glam033, "glam033");
affine_and_linear!(glam032, "glam032");

/// An affine type goes wherever one matrix does, beside arguments of other types.
macro_rules! single_matrices {
    ($name:ident, $glam:ident, $feature:literal) => {
        #[cfg(feature = $feature)]
        #[test]
        fn $name() {
            use ::$glam::{Affine2, Affine3A, Mat4, Vec2, Vec3};
            use matlane::{Convention, Frustum};
            let k = matlane::Kernel::detect();
            let affine = Affine3A::from_cols_array(&std::array::from_fn(|i| (i * i) as f32));
            let (mut points, mut product) = ([Vec3::ONE; 21], [Mat4::ZERO]);
            k.transform_points_in_place(&affine, &mut points);
            k.each(&[matlane::Mat4::IDENTITY]).concat(&affine, &mut product).unwrap();
            assert_eq!(
                (points[20], product[0]),
                (affine.transform_point3(Vec3::ONE), Mat4::from(affine))
            );
            assert_eq!(
                Frustum::from_matrix(&affine, Convention::WGPU),
                Frustum::from_matrix(&product[0], Convention::WGPU)
            );

            let (flat, mut corners) =
                (Affine2::from_cols_array(&[1.0, 2.0, 3.0, 4.0, 5.0, 6.0]), [Vec2::ONE; 2]);
            k.instances(&[Affine2::IDENTITY, flat])
                .transform_points_2d(&[Vec2::X], &mut corners)
                .unwrap();
            k.transform_points_2d_in_place(&flat, &mut corners);
            assert_eq!(corners, [Vec2::new(6.0, 8.0), Vec2::new(35.0, 50.0)]);
        }
    };
}

single_matrices!(glam_single_matrices, glam, "glam");
single_matrices!(glam033_single_matrices, glam033, "glam033");
single_matrices!(glam032_single_matrices, glam032, "glam032");
single_matrices!(glam030_single_matrices, glam030, "glam030");

/// Released programs may leave the type of any argument of a shorthand to the others.
#[cfg(feature = "glam")]
#[test]
fn the_shorthands_still_infer_their_one_type() {
    let (k, from, mut to) = (matlane::Kernel::detect(), [1.0f32; 16], [0.0f32; 16]);
    k.concat(
        &matlane::Mat4::IDENTITY,
        bytemuck::cast_slice(&from),
        bytemuck::cast_slice_mut(&mut to),
    )
    .unwrap();
    let mut models = [matlane::Mat4::from_cols_array(&to)];
    k.concat_in_place(&(::glam::Mat4::IDENTITY * 2.0).into(), &mut models);
    assert_eq!(models[0].to_cols_array(), [2.0; 16]);
}

#[cfg(feature = "nalgebra034")]
#[test]
fn nalgebra034() {
    use nalgebra034::{Matrix2x3, Matrix4, Point2, Vector3};
    let (k, mut points, mut flat) =
        (matlane::Kernel::detect(), [Vector3::x(); 21], [Point2::new(1.0, 1.0)]);
    k.transform_points_in_place(&Matrix4::new_translation(&Vector3::y()), &mut points);
    k.transform_points_2d_in_place(&Matrix2x3::new(1.0, 2.0, 3.0, 4.0, 5.0, 6.0), &mut flat);
    assert_eq!((points[20], flat[0]), (Vector3::new(1.0, 1.0, 0.0), Point2::new(6.0, 15.0)));
}

#[cfg(feature = "nalgebra")]
#[test]
fn nalgebra() {
    use nalgebra::{Matrix4, Point3, UnitQuaternion, Vector3};
    let (k, m) =
        (matlane::Kernel::detect(), Matrix4::new_translation(&Vector3::new(1.0, 2.0, 3.0)));
    let mut moved = vec![Vector3::zeros(); 21];
    k.transform_points(&m, &vec![Point3::new(1.0, 1.0, 1.0); 21], &mut moved).unwrap();
    assert_eq!(moved[20], Vector3::new(2.0, 3.0, 4.0));

    let (rotation, mut matrices) = (UnitQuaternion::from_euler_angles(0.1, 0.2, 0.3), [m]);
    k.compose(&[[1.0; 3]], &[rotation], &[[0.0; 3]], &mut matrices).unwrap();
    assert!((matrices[0] - rotation.to_homogeneous()).amax() < 1e-6);
    assert_eq!(matlane::Mat4::from(m), matlane::Mat4::from_translation([1.0, 2.0, 3.0]));
    assert_eq!(Matrix4::from(matlane::Mat4::from(m)), m);

    let (mut affine, mut linear) = ([nalgebra::Matrix3x4::zeros()], [nalgebra::Matrix3::zeros()]);
    k.each(&[m * matrices[0]]).convert(&mut affine).unwrap();
    k.each(&affine).convert(&mut linear).unwrap();
    assert_eq!(affine[0], (m * matrices[0]).fixed_rows::<3>(0));
    assert_eq!(linear[0], affine[0].fixed_columns::<3>(0));
}

#[cfg(feature = "mint")]
#[test]
fn mint() {
    use mint::{ColumnMatrix4, Point3, RowMatrix4, Vector4};
    let m = matlane::Mat4::from_translation([1.0, 2.0, 3.0]);
    let (columns, rows) = (ColumnMatrix4::from(m), RowMatrix4::from(m));
    assert_eq!((columns.w.y, rows.y.w), (2.0, 2.0));
    assert_eq!((columns.into(), rows.into()), (m, m));
    let mut clip = [Vector4::from([0.0; 4]); 21];
    matlane::Kernel::detect().to_clip(&columns, &[Point3::from([1.0; 3]); 21], &mut clip).unwrap();
    assert_eq!(clip[20], [2.0, 3.0, 4.0, 1.0].into());

    let (k, mut affine) = (matlane::Kernel::detect(), [mint::RowMatrix3x4::from([0.0; 12])]);
    let mut by_columns = [mint::ColumnMatrix3x4::from([0.0; 12])];
    k.each(&[rows]).convert(&mut affine).unwrap();
    k.each(&affine).convert(&mut by_columns).unwrap();
    assert_eq!((affine[0].y.w, by_columns[0].w.y), (2.0, 2.0));
    let mut flat = [mint::ColumnMatrix2x3::from([0.0; 6])];
    k.each(&affine).convert(&mut flat).unwrap();
    assert_eq!(flat[0].z, [1.0, 2.0].into());
}

#[cfg(feature = "approx")]
#[test]
fn approx() {
    let [one, next, far] = [1.0, 1.0 + f32::EPSILON, 1.01].map(matlane::Mat4::from_uniform_scale);
    approx::assert_abs_diff_eq!(one, far, epsilon = 0.02);
    approx::assert_abs_diff_ne!(one, far);
    approx::assert_relative_eq!(one, next);
    approx::assert_relative_ne!(one, far);
    approx::assert_ulps_eq!(one, next);
    approx::assert_ulps_ne!(one, far);

    approx05::assert_abs_diff_ne!(one, far);
    approx05::assert_relative_eq!(one, next);
    approx05::assert_ulps_eq!(one, next);
}

#[test]
fn any_pod_matrix_casts() {
    let foreign = [::glam::Mat4::from_translation(::glam::Vec3::X).to_cols_array(); 2];
    let mut out = [matlane::Mat4::ZERO; 2];
    matlane::Kernel::detect()
        .concat(&matlane::Mat4::IDENTITY, bytemuck::cast_slice(&foreign), &mut out)
        .unwrap();
    assert_eq!(out[1].col(3), [1.0, 0.0, 0.0, 1.0]);
}

/// A crate's matrix and point of `f64` go in as they are, and its matrix converts both ways.
macro_rules! doubles {
    ($name:ident, $feature:literal, $matrix:ty, $point:ty) => {
        #[cfg(feature = $feature)]
        #[test]
        fn $name() {
            let ours = matlane::DMat4::from_translation([1e9, 2.0, 3.0]);
            let (theirs, mut points) = (<$matrix>::from(ours), [<$point>::from([0.5; 3]); 9]);
            matlane::Kernel::detect().transform_points_f64_in_place(&theirs, &mut points);
            let near = matlane::Source::relative(&points, [1e9, 0.0, 0.0]);
            assert_eq!((near.get(8), theirs.into()), (Some([0.5, 2.5, 3.5]), ours));
        }
    };
}

doubles!(glam_doubles, "glam", ::glam::DMat4, ::glam::DVec3);
doubles!(glam033_doubles, "glam033", ::glam033::DMat4, ::glam033::DVec3);
doubles!(glam032_doubles, "glam032", ::glam032::DMat4, ::glam032::DVec3);
doubles!(glam030_doubles, "glam030", ::glam030::DMat4, ::glam030::DVec3);
doubles!(nalgebra_doubles, "nalgebra", ::nalgebra::Matrix4<f64>, ::nalgebra::Point3<f64>);
doubles!(mint_doubles, "mint", ::mint::RowMatrix4<f64>, ::mint::Vector3<f64>);

#[test]
#[cfg(feature = "wgpu")]
fn the_mapped_buffers_of_wgpu_get_what_a_slice_does() -> Result<(), matlane::Error> {
    use matlane::*;
    type Mapped<'a> = wgpu_types::WriteOnly<'a, [u8]>;
    let (k, model, points) =
        (Kernel::detect(), [Mat4::from_translation([0.5; 3])], [[0.25; 3]; 20]);
    let (layout, skin) = (VertexLayout::new(12, 0)?, Skin::new(&points, [[(0, 1.0)]; 20])?);
    let written = |write: &dyn Fn(Mapped<'_>) -> Result<(), Error>| {
        let mut floats = [9.0_f32; 60];
        write(Mapped::from_mut(bytemuck::cast_slice_mut(&mut floats))).map(|()| floats)
    };

    assert_eq!(
        written(&|to| k.transform_points(
            &model[0],
            &points,
            WriteOnly::interleaved_wgpu(to, 0, 12, 20)?
        ))?,
        [0.75; 60]
    );
    assert_eq!(
        written(&|to| k.instances(&model).transform_vertices_wgpu(&layout, &points, to))?,
        [0.75; 60]
    );
    assert_eq!(written(&|to| k.pose(&skin, &model)?.vertices_wgpu(&layout, to))?, [0.75; 60]);
    let rows = written(&|to| {
        k.each(&model).convert(MatrixTarget::interleaved_wgpu(
            to,
            MatrixLayout::AffineRows,
            4,
            48,
            1,
        )?)
    })?;
    assert_eq!([rows[0], rows[1], rows[4], rows[13]], [9.0, 1.0, 0.5, 9.0]);
    let codes = written(&|to| {
        k.to_clip(&model[0], &points, WriteOnly::encoded_wgpu(to, Encoding::Unorm8, 0, 4, 20)?)
    })?;
    assert_eq!((codes[19].to_ne_bytes(), codes[20]), ([191, 191, 191, 255], 9.0));

    let error =
        written(&|to| WriteOnly::<3>::interleaved_wgpu(to, 4, 12, 20).map(drop)).unwrap_err();
    assert!(matches!(error, Error::BufferTooShort { needed: 244, found: 240, .. }));
    Ok(())
}
