//! Prepared skins.

use glam::{DMat3, DMat4, DVec3};
use matlane::{Error, Influences, Kernel, Mat4, Matrices, Skin, Source, VertexLayout};
use matlane_crosscheck::Random;

use crate::common::*;

type Weights = Vec<(u32, f32)>;

struct Mesh {
    influences: Vec<Weights>,
    attributes: [Vec<[f32; 3]>; 2],
    tangents: Vec<[f32; 4]>,
    /// One that moves everything, and one that moves a few points.
    deltas: [Vec<[f32; 3]>; 2],
}

type Output = (Vec<[f32; 3]>, Vec<[f32; 3]>, Vec<[f32; 4]>);

impl Mesh {
    /// Up to eight joints for a vertex, which half the vertices share with many others.
    fn any(random: &mut Random, len: usize, joints: u32) -> Self {
        let of_vertex = |i: usize| {
            let mut picker = Random(if i.is_multiple_of(2) { i as u64 % 40 } else { i as u64 });
            Vec::from_iter(
                (0..picker.bits() % 9)
                    .map(|_| (picker.bits() % joints, random.ordinary().abs() / 8.0)),
            )
        };
        let influences = (0..len).map(of_vertex).collect();
        let few = (0..len).map(|i| if i % 97 == 3 { floats(random) } else { [0.0; 3] }).collect();
        let (attributes, tangents) = ([many(random, len), many(random, len)], many(random, len));
        Self { influences, attributes, tangents, deltas: [many(random, len), few] }
    }

    fn pick(&self, order: &[u32]) -> Self {
        Self {
            influences: pick(&self.influences, order),
            attributes: self.attributes.each_ref().map(|all| pick(all, order)),
            tangents: pick(&self.tangents, order),
            deltas: self.deltas.each_ref().map(|all| pick(all, order)),
        }
    }

    fn skin(&self) -> Result<Skin, Error> {
        let all = Some(Source::from(&self.deltas[0]));
        Skin::new(&self.attributes[0], self.influences.clone())?
            .with_normals(&self.attributes[1])?
            .with_tangents(&self.tangents)?
            .with_morph_deltas(all, all, all)?
            .with_morph_target(&self.deltas[1])
    }

    fn posed<'a>(&self, k: Kernel, palette: impl Into<Matrices<'a>>, morphs: [f32; 2]) -> Output {
        let (skin, mut out) = (
            self.skin().unwrap(),
            (self.deltas[0].clone(), self.deltas[0].clone(), self.tangents.clone()),
        );
        let pose = k.pose(&skin, palette.into()).unwrap().morphed(&morphs).unwrap();
        pose.points_normals_and_tangents(&mut out.0, &mut out.1, &mut out.2).unwrap();
        assert_eq!(pose.bounds(), k.bounds(&out.0));
        out
    }
}

fn pick<T: Clone>(all: &[T], order: &[u32]) -> Vec<T> {
    order.iter().map(|&index| all[index as usize].clone()).collect()
}

fn all_bits((points, normals, tangents): &Output) -> [Vec<u32>; 3] {
    [bits(points), bits(normals), bits(tangents)]
}

#[test]
fn a_pose_matches_f64_and_its_normals_stay_perpendicular() {
    let (mut random, morphs) = (Random(1), [0.25, -2.0]);
    let (mesh, palette) =
        (Mesh::any(&mut random, 9000, 30), [(); 30].map(|()| any_affine(&mut random)));
    on_each_kernel(|k| {
        let (points, normals, tangents) = mesh.posed(k, &palette, morphs);
        for (i, influences) in mesh.influences.iter().enumerate() {
            let terms = influences
                .iter()
                .map(|&(joint, w)| precise(palette[joint as usize]) * f64::from(w));
            let matrix = terms.reduce(|a, b| a + b).unwrap_or(DMat4::IDENTITY);
            let (linear, [all, few]) = (
                DMat3::from_mat4(matrix),
                [0, 1].map(|t| widen(mesh.deltas[t][i]) * f64::from(morphs[t])),
            );
            let point =
                linear * (widen(mesh.attributes[0][i]) + all + few) + matrix.w_axis.truncate();
            assert!(point.distance(widen(points[i])) < 1e-4, "vertex {i}");

            let size = linear.to_cols_array().into_iter().map(f64::abs).fold(0.0, f64::max);
            if linear.determinant().abs() > 0.05 * size.powi(3) {
                let [x, y, z, w] = mesh.tangents[i];
                let normal: DVec3 =
                    linear.inverse().transpose() * (widen(mesh.attributes[1][i]) + all);
                let tangent = (linear * (widen([x, y, z]) + all)).normalize();
                let sign = f64::from(w) * linear.determinant().signum();
                assert_close(normals[i], normal.normalize().as_vec3().into(), 1e-4);
                assert_close(tangents[i], tangent.extend(sign).as_vec4().into(), 1e-4);
            }
        }
    });
}

#[test]
fn a_vertex_has_the_same_bits_alone() {
    let mut random = Random(2);
    let mut mesh = Mesh::any(&mut random, 400, 12);
    mesh.attributes[0].iter_mut().step_by(3).for_each(|point| point[0] = -0.0);
    let mut palette = [(); 12].map(|()| any_affine(&mut random));
    (palette[3], palette[7]) = (palette[3] * f32::NAN, Mat4::from_scale([-1.0, 1.0, 1.0]));
    on_each_kernel(|k| {
        let (points, normals, tangents) = mesh.posed(k, &palette, [0.0, 1.5]);
        for i in 0..400 {
            let together = (vec![points[i]], vec![normals[i]], vec![tangents[i]]);
            assert_eq!(
                all_bits(&mesh.pick(&[i as u32]).posed(k, &palette, [0.0, 1.5])),
                all_bits(&together)
            );
        }
    });
}

#[test]
fn a_large_palette_in_any_form_and_any_number_of_threads_give_the_same_bits() {
    let mut random = Random(3);
    let mesh = Mesh::any(&mut random, 20_000, 70_000);
    let palette = Vec::from_iter((0..70_000).map(|_| any_affine(&mut random)));
    let k = Kernel::detect();
    let expected = all_bits(&mesh.posed(k, &palette, [1.0; 2]));
    assert!(
        expected == all_bits(&mesh.posed(k, Matrices::mapped(&palette, &Mat4::clone), [1.0; 2]))
    );
    assert!(expected == all_bits(&mesh.posed(k.parallel(), &palette, [1.0; 2])));
}

#[test]
fn zeros_keep_their_bits_under_joints_that_mirror_flatten_or_hide() {
    let mut mesh = Mesh::any(&mut Random(5), 3000, 6);
    let odd = [0.0, -0.0, 1e-30, f32::INFINITY];
    for (vertex, part) in (0..3000).step_by(3).zip(odd.into_iter().cycle()) {
        mesh.attributes[1][vertex] = [part, 0.0, 0.0];
        mesh.tangents[vertex + vertex % 2] = [0.0, part, 0.0, -1.0];
    }
    let scales = [[1.0; 3], [0.0; 3], [-1.0, 2.0, 1.0], [1.0, 0.0, 1.0], [1e-25; 3], [1e25; 3]];
    let mut palettes = Vec::from_iter(scales.map(|scale| [Mat4::from_scale(scale); 6]));
    palettes.push(scales.map(Mat4::from_scale));
    for palette in &palettes {
        let posed = |k: Kernel| all_bits(&mesh.posed(k, palette, [0.0; 2]));
        let expected = posed(Kernel::scalar());
        assert!(Kernel::available().all(|k| posed(k) == expected), "{palette:?}");
    }
}

#[test]
fn a_zero_tangent_flips_under_a_mirror_whose_determinant_overflows_the_other_way() {
    let axes = [[1e13, -1e13, 0.0], [0.0, 1e13, -1e13], [4e12, -3e12, -3e12]];
    let (palette, mut xyz) = ([Mat4::from_basis(axes, [0.0; 3])], [[[1.0; 3]; 16]; 2]);
    let skin = Skin::new(&xyz[0], [[(0, 1.0)]; 16]).and_then(|it| it.with_normals(&xyz[1]));
    let skin = skin.and_then(|it| it.with_tangents(&[[0.0, 0.0, 0.0, 1.0]; 16])).unwrap();
    for k in Kernel::available() {
        let ([points, normals], mut tangents) = (&mut xyz, [[9.0; 4]; 16]);
        let pose = k.pose(&skin, &palette).unwrap();
        pose.points_normals_and_tangents(points, normals, &mut tangents).unwrap();
        assert_eq!(tangents, [[0.0, 0.0, 0.0, -1.0]; 16], "{k}");
    }
}

#[test]
fn ordinary_rigs_are_right() {
    let mut palette = Vec::from_iter((0..8).map(|j| Mat4::from_translation([j as f32, 0.0, 0.0])));
    palette.extend([
        Mat4::IDENTITY * f32::NAN,
        Mat4::from_scale([2.0, 1.0, 1.0]),
        Mat4::from_scale([1e-20, 1e-20, -1e-20]),
    ]);
    let (half, up) = (std::f32::consts::FRAC_1_SQRT_2, [0.0, 0.0, 1.0]);
    let cases: [(Weights, [f32; 3], f32, [f32; 3]); 8] = [
        ((0..8).map(|joint| (joint, 0.125)).collect(), up, 4.5, up),
        (vec![(1, 1.0), (255, 0.0), (65535, -0.0)], up, 2.0, up),
        (vec![(8, 0.0), (2, 1.0)], up, 3.0, up),
        (vec![(5, 0.0); 4], up, 1.0, up),
        (vec![(3, 0.5), (3, 0.5)], up, 4.0, up),
        (vec![(2, 2.0)], up, 6.0, up),
        (vec![(9, 1.0)], [half, half, 0.0], 2.0, [0.447_213_6, 0.894_427_2, 0.0]),
        (vec![(10, 1.0)], up, 1e-20, [0.0, 0.0, -1.0]),
    ];
    let skin = Skin::new(&[[1.0, 0.0, 0.0]; 8], cases.clone().map(|case| case.0)).unwrap();
    let skin = skin.with_normals(&cases.clone().map(|case| case.1)).unwrap();
    assert_eq!(skin.joint_count(), 11);
    on_each_kernel(|k| {
        let [mut points, mut normals] = [[[0.0; 3]; 8]; 2];
        k.pose(&skin, &palette).unwrap().points_and_normals(&mut points, &mut normals).unwrap();
        assert_eq!(points, cases.clone().map(|case| [case.2, 0.0, 0.0]));
        assert_close(normals, cases.clone().map(|case| case.3), 2e-7);

        k.pose(&skin.clone().with_normalized_weights(), &palette)
            .unwrap()
            .points(&mut points)
            .unwrap();
        assert_eq!([points[3][0], points[5][0]], [1.0, 3.0]);
    });
}

#[test]
fn influences_convert_and_interleaved_vertices_keep_their_other_bytes() {
    fn is_shareable(_: &(impl Send + Sync + Clone)) {}
    let influences =
        Influences::new(&[[0u8, 1, 255, 255]; 11], &[[0.75, 0.25, 0.0, 0.0]; 11]).unwrap();
    let skin = Skin::new(&[[1.0; 3]; 11], influences)
        .unwrap()
        .with_tangents(&[[0.0, 2.0, 0.0, -1.0]; 11])
        .unwrap();
    is_shareable(&skin);
    let layout = VertexLayout::new(36, 20).unwrap().with_tangent(0).unwrap();
    let palette = [Mat4::IDENTITY, Mat4::from_translation([4.0, 0.0, 0.0])];
    on_each_kernel(|k| {
        let mut vertices = [[7.0_f32; 9]; 11];
        k.pose(&skin, &palette).unwrap().vertices(&layout, &mut vertices).unwrap();
        assert_eq!(vertices, [[0.0, 1.0, 0.0, -1.0, 7.0, 2.0, 1.0, 1.0, 7.0]; 11]);
    });
}

#[test]
fn morph_targets_need_no_joints_and_one_at_zero_does_nothing() {
    let skin = Skin::without_joints(&[[1.0; 3]; 9]).with_morph_target(&[[f32::NAN; 3]; 9]).unwrap();
    let skin = skin.with_morph_target(&[[2.0, 0.0, 0.0]; 9]).unwrap();
    on_each_kernel(|k| {
        let (mut points, palette) = ([[0.0; 3]; 9], &[Mat4::ZERO; 0]);
        k.pose(&skin, palette).unwrap().morphed(&[0.0, 0.5]).unwrap().points(&mut points).unwrap();
        assert_eq!(points, [[2.0, 1.0, 1.0]; 9]);
    });
    let empty = Skin::without_joints(&[[0.0; 3]; 0]);
    assert!(Kernel::detect().pose(&empty, &[Mat4::ZERO]).unwrap().bounds().is_empty());
}

#[test]
fn what_cannot_be_posed_is_named_and_nothing_is_written() {
    let (k, rest, one) = (Kernel::detect(), [[1.0; 3]; 3], [(0, 1.0)]);
    let skin = Skin::new(&rest, [one, [(70_000, 1.0)], one]).unwrap();
    let simple = Skin::new(&rest, [one; 3]).unwrap().with_morph_target(&rest).unwrap();
    let (pose, [mut out, mut other]) =
        (k.pose(&simple, &[Mat4::IDENTITY]).unwrap(), [[[0.0; 3]; 3]; 2]);
    let with_tangent = VertexLayout::new(28, 0).unwrap().with_tangent(12).unwrap();
    let cases: [(Result<(), Error>, &str); 13] = [
        (
            Skin::new(&rest, [one, one, [(4, f32::NAN)]]).map(drop),
            "vertex 2 gives joint 4 the weight NaN",
        ),
        (
            Skin::new(&rest[..1], [[(1, f32::MAX); 2]]).map(drop),
            "vertex 0 gives joint 1 the weight inf",
        ),
        (Skin::new(&rest, [one; 2]).map(drop), "length of influences is 2, but must be 3"),
        (Skin::new(&rest, [one; 5]).map(drop), "length of influences is 5, but must be 3"),
        (skin.clone().with_normals(&rest[..2]).map(drop), "length of normals is 2"),
        (skin.clone().with_morph_target(&rest[..1]).map(drop), "length of point deltas is 1"),
        (
            k.pose(&skin, &[Mat4::ZERO; 2]).map(drop),
            "vertex 1 uses joint 70000, past the palette of 2",
        ),
        (pose.morphed(&[]).map(drop), "length of morph weights is 0, but must be 1"),
        (pose.morphed(&[f32::INFINITY]).map(drop), "morph target 0 has the weight inf"),
        (pose.points(&mut out[..2]), "length of the target of the points is 2, but must be 3"),
        (pose.points_and_normals(&mut out, &mut other), "the skin has no normals"),
        (pose.vertices(&with_tangent, &mut [0u8; 84]), "the skin has no tangents"),
        (pose.vertices(&with_tangent, &mut out), "target has 36 bytes"),
    ];
    for (result, message) in cases {
        let found = result.unwrap_err().to_string();
        assert!(found.starts_with(message), "{found}");
    }
    assert_eq!([out, other], [[[0.0; 3]; 3]; 2]);
}

#[test]
fn a_mesh_in_its_fastest_order_is_written_in_order_with_the_same_bits() {
    let mut random = Random(4);
    let palette = [(); 12].map(|()| any_affine(&mut random));
    // The last is large enough to be prefetched in its own order.
    for len in [0, 1, 700, 4097, 8200, 270_000] {
        let mesh = Mesh::any(&mut random, len, 12);
        let (skin, kernels) = (mesh.skin().unwrap(), kernels());
        let order = skin.fastest_order();
        let (mut all, sorted) = (order.clone(), mesh.pick(&order));
        all.sort_unstable();
        assert!(all.into_iter().eq(0..len as u32));
        assert_eq!(
            (skin.writes_in_order(), sorted.skin().unwrap().writes_in_order()),
            (len < 2, true)
        );

        let kernels = if len < 10_000 { kernels } else { vec![Kernel::detect().parallel()] };
        for k in kernels {
            let (points, normals, tangents) = mesh.posed(k, &palette, [0.5, 1.5]);
            let expected = (pick(&points, &order), pick(&normals, &order), pick(&tangents, &order));
            assert!(
                all_bits(&sorted.posed(k, &palette, [0.5, 1.5])) == all_bits(&expected),
                "{len} on {k}"
            );
        }
    }
}

#[test]
fn a_skin_in_order_that_is_prefetched_moves_each_vertex_by_its_joint() {
    let (len, joint) = ((1 << 20) + 5, |vertex: usize| vertex / 100_000);
    let rest = Vec::from_iter((0..len).map(|vertex| [vertex as f32, 0.0, 1.0]));
    let skin = Skin::new(&rest, (0..len).map(|vertex| [(joint(vertex) as u32, 1.0)])).unwrap();
    assert!(skin.writes_in_order());
    let palette = Vec::from_iter((0..11).map(|y| Mat4::from_translation([0.0, y as f32, 0.0])));
    let mut points = vec![[f32::NAN; 3]; len];
    Kernel::detect().pose(&skin, &palette).unwrap().points(&mut points).unwrap();
    let expected = (0..len).map(|vertex| [vertex as f32, joint(vertex) as f32, 1.0]);
    assert!(points.into_iter().eq(expected));
}

#[test]
fn endless_iterators_and_wild_hints_get_a_quick_answer() {
    struct Boastful(Option<(u32, f32)>);
    impl Iterator for Boastful {
        type Item = (u32, f32);

        fn next(&mut self) -> Option<Self::Item> {
            self.0.take()
        }

        fn size_hint(&self) -> (usize, Option<usize>) {
            (usize::MAX >> 8, None)
        }
    }
    let (rest, endless) = ([[1.0; 3]], std::iter::repeat((0, 1.0)));
    assert_eq!(Skin::new(&rest, [Boastful(Some((2, 1.0)))]).unwrap().joint_count(), 3);
    assert_eq!(
        Skin::new(&rest, [endless.clone()]).unwrap_err().to_string(),
        "vertex 0 has more than 1048576 influences, which is the limit"
    );
    let vertices =
        [endless.clone().take(1)].into_iter().chain(std::iter::repeat(endless.take(usize::MAX)));
    assert_eq!(
        Skin::new(&rest, vertices).unwrap_err().to_string(),
        "length of influences is more than 1048577, but must be 1 to match the input"
    );
}

#[test]
fn the_ranges_of_a_pose_make_the_whole() -> Result<(), Error> {
    let random = &mut Random(9);
    let (mesh, palette) = (
        Mesh::any(random, 10_000, 12),
        Vec::from_iter((0..12).map(|i| Mat4::from_rotation_x(i as f32))),
    );
    let (skin, kernel) = (mesh.skin()?, Kernel::detect());
    let (pose, step) = (kernel.pose(&skin, &palette)?.morphed(&[0.5, 2.0])?, skin.range_step());
    let whole = mesh.posed(kernel, &palette, [0.5, 2.0]);

    for range in [0..0, 0..step, step..2 * step, step..10_000, 2 * step..10_000, 10_000..10_000] {
        let (part, len) = (pose.range(range.clone())?, range.len());
        let mut out = (vec![[0.0; 3]; len], vec![[0.0; 3]; len], vec![[0.0; 4]; len]);
        part.points_normals_and_tangents(&mut out.0, &mut out.1, &mut out.2)?;
        assert!(
            out.0 == whole.0[range.clone()]
                && out.1 == whole.1[range.clone()]
                && out.2 == whole.2[range]
        );
        assert_eq!(part.bounds(), kernel.bounds(&out.0));
    }
    let last = pose.range(step..10_000)?.range(step..10_000 - step)?;
    assert_eq!(last.bounds(), kernel.bounds(&whole.0[2 * step..]));

    for (start, end) in [(1, step), (0, 100), (0, 3 * step), (2 * step, step)] {
        let message = pose.range(start..end).unwrap_err().to_string();
        assert!(
            message.contains(&format!("{start} to {end}")) && message.contains(&step.to_string())
        );
    }
    Ok(())
}
