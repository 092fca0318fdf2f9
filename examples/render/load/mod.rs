//! Reading model files.

mod accessor;
mod gltf;
mod obj;
mod rig;

use std::borrow::Cow;
use std::path::Path;
use std::{fs, panic};

use crate::Result;
use crate::model::Model;

pub fn file(path: &Path) -> Result<Model> {
    let bytes = fs::read(path)?;
    if bytes.trim_ascii().is_empty() {
        return Err("the file is empty".into());
    }
    let model = match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
        Some("obj") => contain_panics(|| obj::load(&text(&bytes)))?,
        Some("gltf" | "glb") => {
            contain_panics(|| gltf::load(&bytes, path.parent().unwrap_or(path)))?
        }
        _ => return Err("the name must end in .obj, .gltf or .glb".into()),
    };
    if model.parts.iter().all(|part| part.triangles.is_empty()) {
        return Err("the file holds no triangles".into());
    }
    for part in &model.parts {
        if let Some(bad) = model
            .source::<3>(part.positions)?
            .iter()
            .find(|position| !position.iter().all(|x| x.is_finite()))
        {
            return Err(format!("the position {bad:?} is not finite").into());
        }
    }
    Ok(model)
}

/// Decodes by the byte-order mark, or else as UTF-8. Only names and comments can hold other
/// encodings, so bytes that do not decode are harmless.
fn text(bytes: &[u8]) -> Cow<'_, str> {
    let encoding = match bytes {
        [1..=255, 0, ..] => encoding_rs::UTF_16LE,
        [0, 1..=255, ..] => encoding_rs::UTF_16BE,
        _ => encoding_rs::UTF_8,
    };
    encoding.decode(bytes).0
}

/// The parsers panic on some malformed files. This turns that into an error like any other.
fn contain_panics(load: impl FnOnce() -> Result<Model> + panic::UnwindSafe) -> Result<Model> {
    // Tests run side by side, and need their hook.
    let hook = (!cfg!(test)).then(|| (panic::take_hook(), panic::set_hook(Box::new(|_| {}))).0);
    let outcome = panic::catch_unwind(load);
    if let Some(hook) = hook {
        panic::set_hook(hook);
    }
    outcome.unwrap_or_else(|payload| {
        let cause = payload
            .downcast_ref::<String>()
            .map(String::as_str)
            .or(payload.downcast_ref::<&str>().copied());
        Err(format!(
            "the file is malformed: {}",
            cause.and_then(|cause| cause.lines().next()).unwrap_or("the parser gave up")
        )
        .into())
    })
}
