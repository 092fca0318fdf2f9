use std::sync::atomic::{AtomicUsize, Ordering};

use base64::Engine;

use serde_json::{Value, json};

use super::*;
use crate::model::Form;

const CUBE: &str = "v -1 -1 -1\nv 1 -1 -1\nv 1 1 -1\nv -1 1 -1\nv -1 -1 1\nv 1 -1 1\nv 1 1 1\nv -1 1 1\n\
    f 1 4 3 2\nf 5 6 7 8\nf 1 2 6 5\nf 2 3 7 6\nf 3 4 8 7\nf 4 1 5 8\n";
const SHOT: Shot = Shot { instances: 1, no_cull: false, distance: None };

fn load_bytes(name: &str, bytes: impl AsRef<[u8]>) -> Result<Model> {
    static NEXT: AtomicUsize = AtomicUsize::new(0);
    let path = std::env::temp_dir().join(format!(
        "matlane-{}-{}-{name}",
        std::process::id(),
        NEXT.fetch_add(1, Ordering::Relaxed)
    ));
    fs::write(&path, bytes).unwrap();
    let model = load::file(&path);
    fs::remove_file(path).unwrap();
    model
}

fn geometry(model: &Model) -> Vec<[[f32; 3]; 3]> {
    let parts = pose::pose(Kernel::detect(), model, None).unwrap();
    let (positions, indices) = (parts[0].positions().unwrap(), parts[0].shapes().indices());
    Vec::from_iter(positions.indexed(indices).unwrap().iter()).as_chunks().0.into()
}

fn picture(name: &str, bytes: impl AsRef<[u8]>) -> Canvas {
    let frame = draw(Kernel::detect(), &load_bytes(name, bytes).unwrap(), None, &SHOT).unwrap();
    assert_eq!(frame.mismatches, 0);
    frame.canvas
}

fn covered(canvas: &Canvas) -> f64 {
    let depths = canvas.depths();
    depths.iter().filter(|&&depth| depth > 0.0).count() as f64 / depths.len() as f64
}

fn differences(a: &Canvas, b: &Canvas) -> usize {
    a.depths().iter().zip(b.depths()).filter(|(a, b)| (*a - *b).abs() > 1e-6).count()
}

/// A cube of eight shared vertices in `i16`, without normals. Accessor 2 has three places for it.
fn cube() -> Value {
    let corners: [[i16; 4]; 8] =
        std::array::from_fn(|i| [1, 2, 4, 0].map(|bit| i16::from(i & bit != 0)));
    let faces: [u8; 36] = [
        0, 2, 3, 0, 3, 1, 4, 5, 7, 4, 7, 6, 0, 1, 5, 0, 5, 4, 2, 6, 7, 2, 7, 3, 0, 4, 6, 0, 6, 2,
        1, 3, 7, 1, 7, 5,
    ];
    let places = [0.0f32, 0.0, 0.0, 3.0, 0.0, 0.0, 0.0, 3.0, 0.0];
    let bytes =
        [bytemuck::cast_slice(&corners), &faces[..], bytemuck::cast_slice(&places)].concat();
    let uri = format!("data:;base64,{}", base64::prelude::BASE64_STANDARD.encode(bytes));
    json!({
        "asset": {"version": "2.0"}, "scenes": [{"nodes": [0]}], "nodes": [{"mesh": 0}],
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0}, "indices": 1}]}],
        "buffers": [{"byteLength": 136, "uri": uri}],
        "bufferViews": [{"buffer": 0, "byteLength": 64, "byteStride": 8}, {"buffer": 0, "byteOffset": 64, "byteLength": 72}],
        "accessors": [
            {"bufferView": 0, "count": 8, "componentType": 5122, "type": "VEC3"},
            {"bufferView": 1, "count": 36.0, "componentType": 5121, "type": "SCALAR"},
            {"bufferView": 1, "byteOffset": 36, "count": 3, "componentType": 5126, "type": "VEC3"},
            {"count": 8, "componentType": 5126, "type": "VEC3"}]
    })
}

fn cube_with(change: impl Fn(&mut Value)) -> String {
    let mut gltf = cube();
    change(&mut gltf);
    gltf.to_string()
}

fn push(list: &mut Value, item: Value) {
    list.as_array_mut().unwrap().push(item);
}

/// One triangle, interleaved, whose last vertex follows a joint that slides 4 along x in 2 seconds.
fn skinned_triangle() -> String {
    let mut bytes = Vec::new();
    for (position, joint) in [([0.0f32, 0.0, 0.0], 0u8), ([1.0, 0.0, 0.0], 0), ([0.0, 1.0, 0.0], 1)]
    {
        bytes.extend(bytemuck::bytes_of(&position));
        bytes.extend([joint, 0, 0, 0, 100, 0, 0, 0]); // A weight that falls short of one.
    }
    bytes.extend(bytemuck::bytes_of(&[0.0f32, 2.0, 0.0, 0.0, 0.0, 4.0, 0.0, 0.0]));
    let data = base64::prelude::BASE64_STANDARD.encode(bytes);
    format!(
        r#"{{"asset": {{"version": "2.0"}}, "scenes": [{{"nodes": [0, 2]}}],
        "nodes": [{{"mesh": 0, "skin": 0}}, {{}}, {{"children": [1], "translation": [0, 0, 5]}}],
        "skins": [{{"joints": [2, 1]}}], "images": [{{"uri": "missing.png"}}],
        "meshes": [{{"primitives": [{{"attributes": {{"POSITION": 0, "JOINTS_0": 1, "WEIGHTS_0": 2}}}}]}}],
        "animations": [{{"channels": [{{"sampler": 0, "target": {{"node": 1, "path": "translation"}}}}], "samplers": [{{"input": 3, "output": 4}}]}}],
        "buffers": [{{"byteLength": 92, "uri": "data:application/gltf-buffer;base64,{data}"}}],
        "bufferViews": [{{"buffer": 0, "byteLength": 60, "byteStride": 20}}, {{"buffer": 0, "byteOffset": 60, "byteLength": 32}}],
        "accessors": [
            {{"bufferView": 0, "count": 3, "componentType": 5126, "type": "VEC3", "min": [0, 0, 0], "max": [1, 1, 0]}},
            {{"bufferView": 0, "byteOffset": 12, "count": 3, "componentType": 5121, "type": "VEC4"}},
            {{"bufferView": 0, "byteOffset": 16, "count": 3, "componentType": 5121, "normalized": true, "type": "VEC4"}},
            {{"bufferView": 1, "count": 2, "componentType": 5126, "type": "SCALAR"}},
            {{"bufferView": 1, "byteOffset": 8, "count": 2, "componentType": 5126, "type": "VEC3"}}]}}"#
    )
}

#[test]
fn an_obj_loads_alike_however_it_was_saved() {
    let expected = geometry(&load_bytes("cube.obj", CUBE).unwrap());
    assert_eq!(expected.len(), 12);
    let utf16: Vec<u8> =
        format!("\u{feff}{CUBE}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let variants = [
        CUBE.replace('\n', "\r\n").into_bytes(),
        CUBE.replace('\n', "\r").into_bytes(),
        CUBE.replace('\n', " # note\n").into_bytes(),
        CUBE.replace("f 5 6", "g lid\nusemtl gone\nf\t5 \\\n 6").into_bytes(),
        format!("\u{feff}{CUBE}").into_bytes(),
        format!("mtllib missing.mtl\n{}", CUBE.trim_end()).into_bytes(),
        [b"# caf\xe9\n", CUBE.as_bytes()].concat(),
        utf16,
    ];
    for (index, variant) in variants.iter().enumerate() {
        assert_eq!(
            geometry(&load_bytes("CUBE.OBJ", variant).unwrap()),
            expected,
            "variant {index}"
        );
    }
}

/// A sparse accessor of any size, without a buffer view.
fn huge(vertices: usize, nodes: usize) -> String {
    cube_with(|g| {
        g["accessors"][0] = json!({"count": vertices, "componentType": 5126, "type": "VEC3", "sparse": {
            "count": 1, "indices": {"bufferView": 1, "componentType": 5121}, "values": {"bufferView": 1}}});
        g["nodes"] = json!(vec![json!({"mesh": 0}); nodes]);
        g["scenes"][0]["nodes"] = json!(Vec::from_iter(0..nodes));
    })
}

#[test]
fn a_bad_file_gets_one_line_that_names_the_cause() {
    let gltf = skinned_triangle();
    let cases = [
        ("a.obj", String::new(), "empty"),
        ("a.stl", CUBE.into(), ".obj, .gltf or .glb"),
        ("a.obj", "o empty\n".into(), "nothing to draw"),
        ("a.obj", CUBE.replace("v 1 1 -1", "v 1 one -1"), "line 3"),
        ("a.obj", CUBE.replace("v 1 1 -1", "v 1 nan -1"), "not finite"),
        ("a.obj", CUBE.replace("f 5", "f 55"), "out of bounds"),
        ("a.glb", "glTF\x02\0\0\0\0\0\0\0".into(), "GLB"),
        ("a.gltf", gltf[..200].into(), "EOF"),
        ("a.gltf", gltf.replace(r#""POSITION": 0"#, r#""POSITION": 9"#), "accessor 9"),
        ("a.gltf", gltf.replacen(r#""count": 3"#, r#""count": 4"#, 1), "needs 72"),
        ("a.gltf", gltf.replace("{}, ", r#"{"children": [2]}, "#), "cycle"),
        ("a.gltf", gltf.replace("data:application/gltf-buffer;base64,", "lost.bin?"), "lost.bin"),
        ("a.gltf", cube_with(|g| g["scenes"] = json!([{}])), "nothing to draw"),
        (
            "a.gltf",
            cube_with(|g| g["extensionsRequired"] = json!(["KHR_draco_mesh_compression"])),
            "Draco",
        ),
        (
            "a.gltf",
            cube_with(|g| g["extensionsRequired"] = json!(["EXT_meshopt_compression"])),
            "meshopt",
        ),
        ("a.gltf", cube_with(|g| g["asset"]["version"] = json!("1.0")), "glTF 1.0"),
        ("a.glb", "glTF\x01\0\0\0".into(), "glTF 1.0"),
        ("a.gltf", huge(16_777_215, 8), "vertices, over the limit of 100000000"),
        ("a.gltf", huge(16_777_215, 1), "over the limit of 8000000"),
        (
            "a.gltf",
            cube_with(|g| {
                g["accessors"][3]["count"] = json!(3_000_000);
                g["nodes"][0]["extensions"] =
                    json!({"EXT_mesh_gpu_instancing": {"attributes": {"SCALE": 3}}});
            }),
            "instances, over the limit",
        ),
    ];
    for (name, content, cause) in cases {
        let message = load_bytes(name, content).err().expect(cause).to_string();
        assert!(message.contains(cause) && message.lines().count() == 1, "{cause}: {message}");
    }
}

#[test]
fn a_skin_follows_its_animation_and_positions_are_read_in_place() {
    let model = load_bytes("a.gltf", format!("\u{feff}{}", skinned_triangle())).unwrap();
    let positions = model.parts[0].positions;
    assert_eq!((positions.buffer, positions.stride), (0, 20));
    for (time, x) in [(None, 0.0), (Some(0.5), 1.0), (Some(2.0), 4.0), (Some(3.0), 2.0)] {
        let parts = pose::pose(Kernel::detect(), &model, time).unwrap();
        let posed = Vec::from_iter(parts[0].positions().unwrap().iter());
        assert_eq!(posed, [[0.0; 3], [1.0, 0.0, 0.0], [x, 1.0, 0.0]]);
    }
}

fn last_vertex(gltf: &str, time: Option<f32>) -> [f32; 3] {
    let model = load_bytes("a.gltf", gltf).unwrap();
    let parts = pose::pose(Kernel::detect(), &model, time).unwrap();
    parts[0].matrices[0].transform_point(parts[0].positions().unwrap().get(2).unwrap())
}

#[test]
fn every_set_of_joints_counts() {
    // The low byte of each x is zero, so the new accessor names the joint that stays.
    let first_joint = r#", {"bufferView": 0, "count": 3, "componentType": 5121, "type": "VEC4"}]}"#;
    let gltf = skinned_triangle()
        .replace(r#""JOINTS_0": 1"#, r#""JOINTS_0": 5, "JOINTS_1": 1, "WEIGHTS_1": 2"#);
    let gltf = format!("{}{first_joint}", gltf.strip_suffix("]}").unwrap());
    assert_eq!(last_vertex(&gltf, Some(2.0)), [2.0, 1.0, 0.0]);
}

#[test]
fn morph_targets_follow_their_weights_with_joints_and_without() {
    let skinned = skinned_triangle()
        .replace(r#"2}}]}]"#, r#"2}, "targets": [{"POSITION": 0}]}], "weights": [0.5]}]"#)
        .replace(r#""node": 1, "path": "translation""#, r#""node": 0, "path": "weights""#)
        .replace(r#""output": 4"#, r#""output": 3"#);
    let plain = skinned.replace(r#""skin": 0"#, r#""translation": [0, 0, 5]"#);
    for gltf in [skinned, plain] {
        assert_eq!(
            [None, Some(1.0)].map(|time| last_vertex(&gltf, time)),
            [[0.0, 1.5, 0.0], [0.0, 2.0, 0.0]]
        );
    }
}

#[test]
fn culling_does_not_change_the_picture() {
    let model = load_bytes("cube.obj", CUBE).unwrap();
    let [culled, whole] = [false, true].map(|no_cull| {
        draw(Kernel::detect(), &model, None, &Shot { instances: 300, no_cull, ..SHOT }).unwrap()
    });
    assert!((100..300).contains(&culled.culled) && whole.culled == 0);
    assert_eq!(culled.mismatches, 0);
    assert!(culled.canvas.depths() == whole.canvas.depths());
}

#[test]
fn a_camera_inside_a_closed_model_sees_walls_everywhere() {
    let model = load_bytes("cube.obj", CUBE).unwrap();
    let covered = |distance| {
        covered(&draw(Kernel::detect(), &model, None, &Shot { distance, ..SHOT }).unwrap().canvas)
    };
    assert_eq!(covered(Some(0.05)), 1.0);
    assert!((0.2..0.8).contains(&covered(None)));
}

#[test]
fn a_concave_face_keeps_its_notch_and_its_winding() {
    let corners = "v 2 1 0\nv 1 1 0\nv 1 2 0\nv 0 2 0\nv 0 0 0\nv 2 0 0\n";
    for (face, sign) in [("f 6 1 2 3 4 5", 1.0), ("f -2 -3 -4 -5 -6 -1", -1.0)] {
        let triangles = geometry(&load_bytes("l.obj", format!("{corners}{face}")).unwrap());
        let area = |[a, b, c]: [glam::Vec3; 3]| sign * (b - a).cross(c - a).z / 2.0;
        let areas =
            Vec::from_iter(triangles.into_iter().map(|corners| area(corners.map(Into::into))));
        assert!(
            areas.iter().all(|&area| area >= 0.0) && areas.iter().sum::<f32>() == 3.0,
            "{areas:?}"
        );
    }
}

#[test]
fn a_model_far_from_the_origin_draws_as_it_does_near_it() {
    let obj = |far: f64| {
        CUBE.replace(" -1", &format!(" {}", far - 0.01))
            .lines()
            .map(|line| {
                if line.starts_with('v') {
                    line.replace(" 1", &format!(" {}", far + 0.01)) + "\n"
                } else {
                    format!("{line}\n")
                }
            })
            .collect::<String>()
    };
    assert!(differences(&picture("a.obj", obj(0.0)), &picture("a.obj", obj(6_378_000.0))) < 10);

    let gltf = |far: f64| {
        cube_with(|g| {
            g["nodes"] = json!([{"children": [1, 2], "rotation": [0.6, 0, 0, 0.8]},
            {"mesh": 0, "translation": [far, far, far]}, {"mesh": 0, "translation": [far + 1.3, far, far]}]);
        })
    };
    assert!(differences(&picture("a.gltf", gltf(0.0)), &picture("a.gltf", gltf(6_378_000.0))) < 10);
}

#[test]
fn gpu_instances_draw_as_nodes_do_and_quantised_positions_are_read_in_place() {
    let instanced = cube_with(|g| {
        g["nodes"][0]["extensions"] =
            json!({"EXT_mesh_gpu_instancing": {"attributes": {"TRANSLATION": 2}}});
    });
    let nodes = cube_with(|g| {
        g["nodes"] = json!([{"mesh": 0, "children": [1, 2]}, {"mesh": 0, "translation": [3, 0, 0]}, {"mesh": 0, "translation": [0, 3, 0]}]);
    });
    let model = load_bytes("a.gltf", &instanced).unwrap();
    let positions = model.parts[0].positions;
    assert_eq!(
        (model.vertex_count(), positions.buffer, positions.form),
        (24, 0, Form::Encoded(matlane::Encoding::Sint16))
    );
    assert_eq!(differences(&picture("a.gltf", instanced), &picture("a.gltf", nodes)), 0);
}

#[test]
fn gltf_without_normals_has_flat_faces_that_are_lit_even_in_a_mirror() {
    let colors = |scale: f64| {
        let canvas =
            picture("a.gltf", cube_with(|g| g["nodes"][0]["scale"] = json!([scale, 1, 1])));
        let lit = canvas.colors().iter().zip(canvas.depths()).filter(|(_, depth)| **depth > 0.0);
        std::collections::BTreeSet::from_iter(lit.map(|(color, _)| (color.x * 50.0) as u32))
    };
    assert_eq!((colors(1.0).len(), colors(-1.0)), (3, colors(1.0)));
}

#[test]
fn points_and_lines_are_drawn() {
    let corners = CUBE.split("f ").next().unwrap();
    let [cloud, points, lines] = ["", "p 1 2 3 4 5 6 7 8", "l 1 2 3 4 1 5 6 7 8 5"]
        .map(|shapes| picture("a.obj", format!("{corners}{shapes}")));
    assert!(covered(&cloud) > 0.0 && covered(&cloud) == covered(&points));
    assert!((50.0 * covered(&points)..0.05).contains(&covered(&lines)));
    let [points, pairs, closed, open] = [0, 1, 2, 3].map(|mode| {
        covered(&picture(
            "a.gltf",
            cube_with(|g| {
                g["meshes"][0]["primitives"][0] =
                    json!({"attributes": {"POSITION": 0}, "mode": mode})
            }),
        ))
    });
    assert!(0.0 < points && points < pairs && pairs < open && open < closed);
}

#[test]
fn what_is_not_drawn_does_not_stop_the_rest() {
    let animated = |target: Value| move |g: &mut Value| g["animations"] = json!([{"channels": [{"sampler": 0, "target": target}], "samplers": [{"input": 1, "output": 2}]}]);
    let pointer = json!({"path": "pointer", "extensions": {"KHR_animation_pointer": {"pointer": "/cameras/0"}}});
    let cases = [
        (cube_with(|g| g["scenes"] = json!([{}, {"nodes": [0]}])), ""),
        (
            cube_with(|g| push(&mut g["meshes"][0]["primitives"], json!({"attributes": {}}))),
            "without positions",
        ),
        (
            cube_with(|g| {
                push(&mut g["meshes"][0]["primitives"], json!({"attributes": {"POSITION": 3}}))
            }),
            "without positions",
        ),
        (cube_with(|g| g["meshes"][0]["primitives"][0]["attributes"]["NORMAL"] = json!(3)), ""),
        (cube_with(|g| push(&mut g["buffers"], json!({"uri": "lost.bin"}))), ""),
        (
            cube_with(|g| {
                g["materials"] = json!([{"pbrMetallicRoughness": {"baseColorFactor": [1, 1, 1]}}])
            }),
            "materials",
        ),
        (cube_with(animated(json!({"path": "scale"}))), "names no node"),
        (cube_with(animated(pointer)), "KHR_animation_pointer"),
    ];
    for (gltf, note) in cases {
        let model = load_bytes("a.gltf", gltf).unwrap();
        assert_eq!(
            (geometry(&model).len(), model.notes.len()),
            (12, usize::from(!note.is_empty())),
            "{note}"
        );
        assert!(model.notes.iter().all(|found| found.contains(note)), "{:?}", model.notes);
        assert_eq!(
            pose::pose(Kernel::detect(), &model, Some(1.0)).is_ok(),
            model.animation.is_some()
        );
    }
}

/// When this fails, a crate has learnt something that `load` need no longer do by hand.
#[test]
fn what_is_read_by_hand_is_what_the_crates_refuse_or_lose() {
    let faces = |text: &str| {
        let options = tobj::LoadOptions::default();
        let read = tobj::load_obj_buf(&mut text.as_bytes(), &options, |_| unreachable!());
        read.map(|(models, _)| Vec::from_iter(models.iter().map(|it| it.mesh.indices.len())))
    };
    let three = "v 0 0 0\nv 1 0 0\nv 0 1 0\n";
    assert_eq!(faces(&format!("{three}f 1 2 3\n")), Ok(vec![3]));
    for refused in ["f 1 2 \\\n3\n", "f 1 2 3 # a comment\n", "vt 0.5\nf 1 2 3\n"] {
        assert!(faces(&format!("{three}{refused}")).is_err(), "{refused}");
        assert!(load_bytes("a.obj", format!("{three}{refused}")).is_ok(), "{refused}");
    }
    for lost in ["", "p 1 2 3\n"] {
        assert_eq!(faces(&format!("{three}{lost}")), Ok(vec![0]), "{lost}");
        assert!(covered(&picture("a.obj", format!("{three}{lost}"))) > 0.0, "{lost}");
    }

    let clean = skinned_triangle();
    assert!(gltf::Gltf::from_slice(clean.as_bytes()).is_ok());
    for (right, flawed) in [
        (r#""count": 2,"#, r#""count": 2.0,"#),
        (r#", "min": [0, 0, 0], "max": [1, 1, 0]"#, ""),
        (r#""images""#, r#""textures": [{"source": 7}], "images""#),
        (r#""images""#, r#""extensionsRequired": ["KHR_mesh_quantization"], "images""#),
    ] {
        let flawed = clean.replace(right, flawed);
        assert!(gltf::Gltf::from_slice(flawed.as_bytes()).is_err(), "{flawed}");
        assert_eq!(last_vertex(&flawed, Some(1.0)), last_vertex(&clean, Some(1.0)));
    }
}

/// Those of each corner of the triangles.
fn normals(obj: &str) -> Vec<[f32; 3]> {
    let model = load_bytes("model.obj", obj).unwrap();
    let all = model.source(model.parts[0].normals.unwrap()).unwrap();
    all.indexed(model.parts[0].shapes.indices()).unwrap().iter().collect()
}

#[test]
fn faces_are_flat_where_smoothing_is_off_or_an_edge_is_sharp() {
    let is_along_an_axis = |normal: &[f32; 3]| normal.iter().any(|part| part.abs() == 1.0);
    assert!(normals(CUBE).iter().all(is_along_an_axis));

    let bent = |first: &str, second: &str| {
        format!(
            "v 0 0 0\nv 0 1 0\nv -1 0 0\nv 1 0 0.2\n{first}\nf 1 2 3\n{second}\nf 1 4 2\nf 3 2 1\nf 2 4 1\n"
        )
    };
    for (first, second, is_smooth) in
        [("", "", true), ("s 2", "", true), ("s off", "", false), ("s 1", "s 2", false)]
    {
        let normals = normals(&bent(first, second));
        assert_eq!(
            (normals[0] == normals[3], normals[0] != [0.0, 0.0, 1.0]),
            (is_smooth, is_smooth),
            "{first}, {second}"
        );
        assert!(normals[0][2] > 0.9 && normals[6][2] < -0.9);
    }
}

#[test]
fn a_flat_model_is_framed_whole() {
    let canvas = picture("square.obj", "v -1 0 -1\nv -1 0 1\nv 1 0 1\nv 1 0 -1\nf 1 2 3 4\n");
    let rows = Vec::from_iter(canvas.depths().chunks(canvas.depths().len().isqrt()));
    let ends = rows.iter().flat_map(|row| [&row[0], &row[row.len() - 1]]);
    assert!(
        covered(&canvas) > 0.1
            && ends.chain(rows[0]).chain(rows[rows.len() - 1]).all(|&depth| depth == 0.0)
    );
}

#[test]
fn a_flaw_in_an_obj_swallows_nothing() {
    let expected = geometry(&load_bytes("cube.obj", CUBE).unwrap());
    for (before, note) in
        [("\u{feff}", ""), ("g C:\\lid\\\n", ""), ("vn -1.#IND00 0 0\n", "not three finite")]
    {
        let model =
            load_bytes("cube.obj", CUBE.replace("v 1 1 1", &format!("{before}v 1 1 1"))).unwrap();
        assert!(
            geometry(&model) == expected && Vec::from_iter(model.notes).concat().contains(note),
            "{before}"
        );
    }
    let model =
        load_bytes("cube.obj", CUBE.replace("f 5 6 7 8", "f 5//1 6//1 7//-1 8//0")).unwrap();
    assert!(geometry(&model) == expected && model.notes.iter().any(|note| note.contains("lacks")));
}

#[test]
fn a_face_of_ten_thousand_corners_is_drawn() {
    let corner = |i: u16| (f32::from(i) * std::f32::consts::TAU / 1e4).sin_cos();
    let positions =
        String::from_iter((0..10_000).map(corner).map(|(x, y)| format!("v {x} {y} 0\n")));
    let face = String::from_iter((1..=10_000).map(|index| format!(" {index}")));
    assert!(covered(&picture("disc.obj", format!("{positions}f{face}"))) > 0.25);
}

#[test]
fn primitives_do_not_pay_for_the_morph_targets_of_another() {
    let gltf = cube_with(|gltf| {
        let plain = gltf["meshes"][0]["primitives"][0].clone();
        gltf["meshes"][0]["primitives"] = vec![plain; 1000].into();
        gltf["meshes"][0]["primitives"][0]["targets"] = vec![json!({"POSITION": 3}); 1000].into();
    });
    let model = load_bytes("cube.gltf", gltf).unwrap();
    assert_eq!(model.parts.iter().filter(|part| part.rig.is_some()).count(), 1);
    assert_eq!(pose::pose(Kernel::detect(), &model, None).unwrap().len(), 1000);
}

#[test]
fn a_refusal_names_the_real_cause() {
    let empty_default = |gltf: &mut Value| {
        push(&mut gltf["scenes"], json!({}));
        gltf["scene"] = json!(1);
    };
    for (name, text, cause) in [
        ("a.obj", "usemtl red\n".into(), "no triangles, lines or points"),
        ("a.obj", "v 1 2 3\n".into(), "one point"),
        ("a.gltf", cube_with(empty_default), "default scene shows none"),
        ("a.gltf", cube_with(|gltf| gltf["asset"]["minVersion"] = json!("2.1")), "needs glTF 2.1"),
    ] {
        let error = load_bytes(name, text)
            .and_then(|model| draw(Kernel::detect(), &model, None, &SHOT))
            .err()
            .unwrap();
        assert!(error.to_string().contains(cause), "{error}");
    }
    let unknown = cube_with(|gltf| gltf["extensionsRequired"] = json!(["ACME_materials_fur"]));
    assert!(load_bytes("a.gltf", unknown).unwrap().notes.iter().any(|note| note.contains("ACME")));
}

#[test]
fn an_unknown_chunk_of_a_glb_is_passed_over() {
    let chunk =
        |kind: &[u8], bytes: &[u8]| [&(bytes.len() as u32).to_le_bytes(), kind, bytes].concat();
    let chunks = [chunk(b"JSON", cube().to_string().as_bytes()), chunk(b"XTRA", b"1234")].concat();
    let glb = [b"glTF\x02\0\0\0", &(12 + chunks.len() as u32).to_le_bytes()[..], &chunks].concat();
    assert_eq!(geometry(&load_bytes("a.glb", glb).unwrap()).len(), 12);
}

#[test]
fn the_flags_are_read_in_every_spelling() {
    let words = "--time -1.5 a.obj -ob.png --instances=7 --no-cull --distance 2 --backend scalar";
    let Arguments { mesh, output, backend, time, shot } =
        Arguments::parse(words.split(' ')).unwrap().unwrap();
    assert_eq!(
        (mesh, output, backend, time),
        (Some("a.obj".into()), "b.png".into(), Some("scalar".into()), Some(-1.5))
    );
    assert_eq!((shot.instances, shot.no_cull, shot.distance), (7, true, Some(2.0)));
    assert!(
        ["--instances=0", "--time=soon", "--what"]
            .iter()
            .all(|word| Arguments::parse([word]).is_err())
    );
}

#[test]
fn a_different_bit_counts_as_a_mismatch() {
    let with = |x: f32| Vertices { screen: vec![[x, f32::NAN, 0.0, 0.0]], ..Default::default() };
    assert_eq!((with(0.0).differences(&with(0.0)), with(0.0).differences(&with(-0.0))), (0, 1));
}
