use std::sync::atomic::{AtomicUsize, Ordering};

use base64::Engine;

use super::*;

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
    let positions = model.source::<3>(model.parts[0].positions).unwrap();
    model.parts[0]
        .triangles
        .iter()
        .map(|triangle| triangle.map(|index| positions.get(index as usize).unwrap()))
        .collect()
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

#[test]
fn a_bad_file_gets_one_line_that_names_the_cause() {
    let gltf = skinned_triangle();
    let cases = [
        ("a.obj", String::new(), "empty"),
        ("a.stl", CUBE.into(), ".obj, .gltf or .glb"),
        ("a.obj", "v 0 0 0\n".into(), "no triangles"),
        ("a.obj", CUBE.replace("v 1 1 -1", "v 1 one -1"), "line 3"),
        ("a.obj", CUBE.replace("v 1 1 -1", "v 1 nan -1"), "not finite"),
        ("a.obj", CUBE.replace("f 5", "f 55"), "out of bounds"),
        ("a.glb", "glTF\x02\0\0\0\0\0\0\0".into(), "GLB"),
        ("a.gltf", gltf[..200].into(), "EOF"),
        ("a.gltf", gltf.replace(r#""POSITION": 0"#, r#""POSITION": 9"#), "accessor 9"),
        ("a.gltf", gltf.replacen(r#""count": 3"#, r#""count": 4"#, 1), "needs 72"),
        ("a.gltf", gltf.replace("{}, ", r#"{"children": [2]}, "#), "cycle"),
        ("a.gltf", gltf.replace("data:application/gltf-buffer;base64,", "lost.bin?"), "lost.bin"),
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
        assert_eq!(posed, [[0.0, 0.0, 5.0], [1.0, 0.0, 5.0], [x, 1.0, 5.0]]);
    }
}

fn last_vertex(gltf: &str, time: Option<f32>) -> [f32; 3] {
    let model = load_bytes("a.gltf", gltf).unwrap();
    let parts = pose::pose(Kernel::detect(), &model, time).unwrap();
    parts[0].matrix.transform_point(parts[0].positions().unwrap().get(2).unwrap())
}

#[test]
fn every_set_of_joints_counts() {
    // The low byte of each x is zero, so the new accessor names the joint that stays.
    let first_joint = r#", {"bufferView": 0, "count": 3, "componentType": 5121, "type": "VEC4"}]}"#;
    let gltf = skinned_triangle()
        .replace(r#""JOINTS_0": 1"#, r#""JOINTS_0": 5, "JOINTS_1": 1, "WEIGHTS_1": 2"#);
    let gltf = format!("{}{first_joint}", gltf.strip_suffix("]}").unwrap());
    assert_eq!(last_vertex(&gltf, Some(2.0)), [2.0, 1.0, 5.0]);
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
            [[0.0, 1.5, 5.0], [0.0, 2.0, 5.0]]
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
        let frame = draw(Kernel::detect(), &model, None, &Shot { distance, ..SHOT }).unwrap();
        let depths = frame.canvas.depths();
        depths.iter().filter(|&&depth| depth > 0.0).count() as f64 / depths.len() as f64
    };
    assert_eq!(covered(Some(0.05)), 1.0);
    assert!((0.2..0.8).contains(&covered(None)));
}

#[test]
fn a_different_bit_counts_as_a_mismatch() {
    let with = |x: f32| Vertices { screen: vec![[x, f32::NAN, 0.0, 0.0]], ..Default::default() };
    assert_eq!((with(0.0).differences(&with(0.0)), with(0.0).differences(&with(-0.0))), (0, 1));
}
