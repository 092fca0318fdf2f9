//! From a file's bytes to its JSON and its buffers.
//!
//! The `gltf` crate refuses a byte-order mark, a GLB with a chunk that it does not know, and a file of
//! which any buffer is lost, even one that is not drawn.

use std::collections::BTreeSet;
use std::path::Path;

use base64::Engine;
use base64::prelude::BASE64_STANDARD_NO_PAD;
use percent_encoding::percent_decode_str;
use serde_json::Value;

use super::file::list;
use crate::Result;
use crate::load::text;

/// The JSON, and the binary chunk of a GLB.
pub fn open(bytes: &[u8]) -> Result<(Value, Option<&[u8]>)> {
    let (json, binary) = if bytes.starts_with(b"glTF") { chunks(bytes)? } else { (bytes, None) };
    let json: Value = serde_json::from_str(text(json).trim_end_matches('\0'))
        .map_err(|error| format!("the JSON is malformed: {error}"))?;
    let version = &json["asset"]["version"];
    // Version 1 keeps its meshes by name, and some of its files do not say what they are.
    if version.to_string().trim_start_matches('"').starts_with(['0', '1'])
        || json["meshes"].is_object()
    {
        return Err(OLD.into());
    }
    if !version.to_string().trim_start_matches('"').starts_with('2') {
        return Err(format!(
            "this is not glTF 2: its asset.version is {:.20}",
            version.to_string()
        )
        .into());
    }
    if let Some(least) = json["asset"]["minVersion"]
        .as_str()
        .filter(|least| least.parse::<f32>().is_ok_and(|least| least > 2.0))
    {
        return Err(format!("the file needs glTF {least:.20}, and only 2.0 can be read").into());
    }
    Ok((json, binary))
}

const OLD: &str = "this is glTF 1.0, and only 2.0 can be read";

fn chunks(bytes: &[u8]) -> Result<(&[u8], Option<&[u8]>)> {
    let word = |at: usize| Some(u32::from_le_bytes(*bytes.get(at..)?.first_chunk()?) as usize);
    if word(4) == Some(1) {
        return Err(OLD.into());
    }
    let (mut json, mut binary, mut at) = (None, None, 12);
    let end = word(8).unwrap_or(0).min(bytes.len());
    while let (true, Some(len), Some(kind)) = (at < end, word(at), bytes.get(at + 4..at + 8)) {
        let chunk = bytes[at + 8..].get(..len).ok_or_else(|| {
            format!(
                "the GLB is cut short: a chunk needs {len} bytes, and {} are left",
                bytes.len() - at - 8
            )
        })?;
        // Chunks of other kinds are to be ignored.
        json = json.or((kind == b"JSON").then_some(chunk));
        binary = binary.or((kind == b"BIN\0").then_some(chunk));
        at += 8 + len;
    }
    Ok((json.ok_or("the GLB has no JSON chunk")?, binary))
}

/// One that changes only how things look costs a note.
pub fn check_extensions(root: &Value, notes: &mut BTreeSet<String>) -> Result<()> {
    const READ: [&str; 4] = [
        "KHR_mesh_quantization",
        "EXT_mesh_gpu_instancing",
        "KHR_animation_pointer",
        "KHR_node_visibility",
    ];
    const OF_APPEARANCE: [&str; 5] = ["material", "texture", "light", "technique", "xmp"];
    for name in list(root, "extensionsRequired")
        .iter()
        .filter_map(Value::as_str)
        .filter(|name| !READ.contains(name))
    {
        let shown = name.escape_debug().to_string();
        if name.contains("draco") {
            return Err(DRACO.into());
        }
        if !OF_APPEARANCE.iter().any(|topic| name.contains(topic)) {
            return Err(
                format!("the file needs the extension {shown:.80}, which cannot be read").into()
            );
        }
        notes.insert(format!("the required extension {shown:.80} is skipped"));
    }
    Ok(())
}

pub const DRACO: &str =
    "the mesh is compressed with Draco (KHR_draco_mesh_compression), which cannot be read";

pub fn fetch(
    buffer: &gltf::Buffer<'_>,
    binary: Option<&[u8]>,
    directory: &Path,
) -> Result<Vec<u8>> {
    let (source, index) = (buffer.source(), buffer.index());
    let gltf::buffer::Source::Uri(uri) = source else {
        let binary = binary.filter(|_| index == 0);
        return Ok(binary
            .ok_or_else(|| format!("buffer {index} has no uri, and no binary chunk"))?
            .into());
    };
    if let Some(data) = uri.strip_prefix("data:") {
        let (_, code) = data
            .split_once(";base64,")
            .ok_or_else(|| format!("buffer {index} is not in base64"))?;
        let bytes = BASE64_STANDARD_NO_PAD.decode(code.trim_end_matches('='));
        return Ok(bytes.map_err(|error| format!("buffer {index} is damaged: {error}"))?);
    }
    let name = percent_decode_str(uri).decode_utf8_lossy().replace('\\', "/");
    let path = directory.join(&name);
    let read = || -> std::io::Result<Vec<u8>> {
        // A device or a pipe may never end.
        if !path.metadata()?.is_file() {
            return Err(std::io::Error::other("it is not a plain file"));
        }
        std::fs::read(&path)
    };
    Ok(read().map_err(|error| {
        format!("buffer {index}, {:.200}: {error}", name.escape_debug().to_string())
    })?)
}
