use matlane::{Influences, Skin, VertexLayout};

use super::*;

proptest! {
    #![proptest_config(config())]

    #[test]
    fn points_and_directions(model in model(), p in point(), w in -2.0f32..2.0) {
        let (k, m, [x, y, z]) = (reference(), model.matrix(), p);
        let check = |found: &[f32], vector: [f32; 4]| {
            let (expected, allowed) = product(m, vector.map(f64::from).into());
            assert_within(found, expected, allowed);
        };
        check(&one::<[f32; 3]>(|to| k.transform_points(&m, &[p], to)), [x, y, z, 1.0]);
        check(&one::<[f32; 3]>(|to| k.transform_directions(&m, &[p], to)), [x, y, z, 0.0]);
        check(&one::<[f32; 2]>(|to| k.transform_points_2d(&m, &[[x, y]], to)), [x, y, 0.0, 1.0]);
        check(&one::<[f32; 2]>(|to| k.transform_directions_2d(&m, &[[x, y]], to)), [x, y, 0.0, 0.0]);
        check(&one::<[f32; 4]>(|to| k.transform_vec4s(&m, &[[x, y, z, w]], to)), [x, y, z, w]);
        check(&one::<[f32; 3]>(|to| k.instances(&[m]).transform_points(&[p], to)), [x, y, z, 1.0]);
        check(&one::<[f32; 3]>(|to| k.runs(&[m], &[1]).transform_directions(&[p], to)), [x, y, z, 0.0]);
        check(&one::<[f32; 1]>(|to| k.plane_distances(m.row(0), &[p], to)), [x, y, z, 1.0]);
        check(&k.transformed_bounds(&m, &[p]).max, [x, y, z, 1.0]);
    }

    #[test]
    fn doubles(model in model(), p in point()) {
        let (k, exact, p) = (reference(), model.exact(), widen(p));
        let allowed = 1e-12 * (1.0 + model.scale.length());
        let found: [f64; 3] = one(|to| k.transform_points_f64(&exact, &[p.to_array()], to));
        let turned = model.after * (model.scale * (model.before * p));
        prop_assert!(DVec3::from(found).distance(turned + model.translation) <= allowed);
        let found: [f64; 3] = one(|to| k.transform_directions_f64(&exact, &[p.to_array()], to));
        prop_assert!(DVec3::from(found).distance(turned) <= allowed);
    }

    #[test]
    fn lengths(unit in direction(), turn in rotation(), power in -37..37) {
        let (k, scale, allowed) = (reference(), 10f32.powi(power), DVec4::splat(ROUNDING));
        let found: [f32; 3] = one(|to| k.normalize_vectors(&[unit.map(|part| part * scale)], to));
        assert_within(&found, widen(unit).extend(0.0), allowed);
        let found: [f32; 4] = one(|to| k.normalize_quats(&[(turn.as_quat() * scale).to_array()], to));
        assert_within(&found, turn, allowed);
    }

    #[test]
    fn normals_and_tangents(model in model(), n in direction(), t in tangent()) {
        let (k, m) = (reference(), model.matrix());
        prop_assert_eq!(m.is_mirroring(), model.handedness() < 0.0);
        let check = |normal: &[f32], tangent: &[f32]| {
            assert_unit(normal, model.normal(n).map(|normal| normal.extend(0.0)));
            assert_unit(tangent, model.tangent(t));
        };
        let tangent: [f32; 4] = one(|to| k.transform_tangents(&m, &[t], to));
        check(&one::<[f32; 3]>(|to| k.transform_normals(&m, &[n], to)), &tangent);
        check(&one::<[f32; 3]>(|to| k.instances(&[m]).transform_normals(&[n], to)), &tangent);

        let layout = VertexLayout::new(40, 0)?.with_normal(12)?.with_tangent(24)?;
        let vertex = [&n[..], &n, &t].concat();
        let found: [f32; 10] = one(|to| k.transform_vertices(&m, &layout, &vertex, to));
        check(&found[3..6], &found[6..]);
        let found: [f32; 10] = one(|to| k.runs(&[m], &[1]).transform_vertices(&layout, &vertex, to));
        check(&found[3..6], &found[6..]);

        let skin = Skin::new(&[n], [[(0, 0.25), (1, 0.75)]])?.with_normals(&[n])?.with_tangents(&[t])?;
        let found: [f32; 10] = one(|to| k.pose(&skin, &[m, m])?.vertices(&layout, to));
        check(&found[3..6], &found[6..]);
    }

    #[test]
    fn a_thin_mirror_is_a_mirror_however_it_is_turned(turn in rotation(), power in -30..0) {
        let thin = Mat4::from_scale([1.0, -10f32.powi(power), 1.0]);
        let turn = from_glam(DMat4::from_quat(turn).as_mat4());
        for m in [turn * thin, thin * turn] {
            prop_assert!(m.is_mirroring() && m.normal_matrix().is_some() && m.try_inverse().is_some());
        }
    }

    #[test]
    fn skinning(
        models in prop::array::uniform4(model()),
        weights in prop::array::uniform4(0.0f32..1.0),
        (p, n, delta) in (point(), direction(), point()),
        morph in -1.0f32..1.0,
    ) {
        let (k, palette, joints) = (reference(), models.map(|model| model.matrix()), [[0u8, 1, 2, 3]]);
        let blended = |vector: DVec4| -> (DVec4, DVec4) {
            let terms = palette.iter().zip(weights).map(|(&m, w)| product(m, vector * f64::from(w)));
            terms.fold(Default::default(), |sum, term| (sum.0 + term.0, sum.1 + term.1))
        };
        let (weights, (expected, allowed)) = ([weights], blended(widen(p).extend(1.0)));
        let influences = Influences::new(&joints, &weights)?;
        assert_within(&one::<[f32; 3]>(|to| k.skin_points(&palette, &influences, &[p], to)), expected, allowed);

        let mut points = [[0.0; 3]];
        let normal: [f32; 3] = one(|to| k.skin_points_and_normals(&palette, &influences, &[p], &[n], &mut points, to));
        let (image, doubt) = blended(widen(n).extend(0.0));
        assert_within(&points[0], expected, allowed);
        assert_unit(&normal, (image.length() > 1e4 * doubt.length()).then(|| image.normalize()));

        let (skin, morphs) = (Skin::new(&[p], influences)?.with_morph_target(&[delta])?, [morph]);
        let (moved, doubt) = blended((widen(delta) * f64::from(morph)).extend(0.0));
        let pose = k.pose(&skin, &palette)?.morphed(&morphs)?;
        assert_within(&one::<[f32; 3]>(|to| pose.points(to)), expected + moved, allowed + doubt);
        assert_within(&pose.bounds().min, expected + moved, allowed + doubt);
    }
}
