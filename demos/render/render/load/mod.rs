//! Reading model files.

mod gltf;
mod obj;

use std::borrow::Cow;
use std::fs;
use std::path::Path;

use crate::Result;
use crate::model::Model;

pub fn file(path: &Path) -> Result<Model> {
    let is_obj = match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
        Some("obj") => true,
        Some("gltf" | "glb") => false,
        _ if !path.try_exists()? => return Err("there is no such file".into()),
        _ => return Err("the name must end in .obj, .gltf or .glb".into()),
    };
    let bytes = fs::read(path)?;
    if bytes.trim_ascii().is_empty() {
        return Err("the file is empty".into());
    }
    if bytes.starts_with(b"version https://git-lfs") {
        return Err("the file is a Git LFS pointer, not the model: run `git lfs pull`".into());
    }
    let model = if is_obj {
        obj::load(&text(&bytes))?
    } else {
        gltf::load(&bytes, path.parent().unwrap_or(path))?
    };
    if model.parts.is_empty() {
        let cause = model.lacks.unwrap_or("the file has no triangles, lines or points");
        return Err(format!("there is nothing to draw: {cause}").into());
    }
    Ok(model)
}

/// Decodes UTF-16 by its byte-order mark or its zeros, and all else as UTF-8. Only names and comments
/// can hold other encodings, so bytes that do not decode are harmless.
fn text(bytes: &[u8]) -> Cow<'_, str> {
    type Unit = fn([u8; 2]) -> u16;
    let (bytes, unit): (&[u8], Unit) = match bytes {
        [0xff, 0xfe, rest @ ..] | rest @ [1..=255, 0, ..] => (rest, u16::from_le_bytes),
        [0xfe, 0xff, rest @ ..] | rest @ [0, 1..=255, ..] => (rest, u16::from_be_bytes),
        [0xef, 0xbb, 0xbf, rest @ ..] | rest => return String::from_utf8_lossy(rest),
    };
    String::from_utf16_lossy(&Vec::from_iter(bytes.as_chunks().0.iter().copied().map(unit))).into()
}
