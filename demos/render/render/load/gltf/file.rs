//! A `gltf::Document` from a file that the crate would refuse as a whole.
//!
//! It refuses integers that are spelled as `3.0`, extensions that it does not know, positions without
//! bounds, and any flaw in what is not drawn. So it gets only what is drawn, an item at a time. A flawed
//! item is replaced, and is an error only if something uses it.

use std::collections::{BTreeSet, HashMap};

use gltf::json::validation::{Error, Validate};
use gltf::json::{self, Path, Root};
use serde_json::{Value, from_value, json};

use crate::Result;

pub struct File {
    /// An item may be looked into only once it has passed [`check`](Self::check).
    pub document: gltf::Document,
    /// For what the document loses: extensions, and translations in `f64`.
    pub json: Value,
    flaws: HashMap<(&'static str, usize), String>,
}

impl File {
    /// Adds to `notes` the channels of the first animation that it leaves out.
    pub fn new(mut json: Value, notes: &mut BTreeSet<String>) -> Self {
        respell(&mut json);
        let mut items = Items { json: &json, flaws: HashMap::new() };
        let no_accessor = json!({"count": 0, "componentType": 5126, "type": "SCALAR"});
        let mut root = Root {
            buffers: items.read("buffers", |buffer| only(buffer, &["uri"]), |_| json!({})),
            buffer_views: items.read(
                "bufferViews",
                view,
                |_| json!({"buffer": 0, "byteLength": 0}),
            ),
            accessors: items.read("accessors", accessor, |_| no_accessor.clone()),
            meshes: items.read("meshes", mesh, |_| json!({"primitives": []})),
            skins: items.read("skins", skin, |_| json!({"joints": []})),
            nodes: items.read("nodes", node, |node| only(node, &["children"])),
            scenes: items.read("scenes", scene, |_| json!({"nodes": []})),
            ..Root::default()
        };
        items.validate(
            &root,
            "bufferViews",
            &Vec::from_iter(root.buffer_views.iter().map(|view| view.buffer)),
        );
        items.validate(&root, "accessors", &root.accessors);
        items.validate(&root, "skins", &root.skins);
        items.validate(&root, "nodes", &root.nodes);
        items.validate(&root, "scenes", &root.scenes);
        // The crate's own check of a primitive panics on a position that does not exist.
        let parts = |p: &json::mesh::Primitive| {
            (
                Vec::from_iter(p.attributes.values().copied().chain(p.indices)),
                p.mode,
                p.targets.clone(),
            )
        };
        for (index, mesh) in root.meshes.iter().enumerate() {
            for (accessors, mode, targets) in mesh.primitives.iter().map(parts) {
                let missing = accessors.iter().find(|accessor| root.get(**accessor).is_none());
                let missing = missing.map(|accessor| format!("accessor {accessor} does not exist"));
                let flaw =
                    missing.or(flaw(&root, "mode", &mode)).or(flaw(&root, "targets", &targets));
                items.flaws.extend(flaw.map(|flaw| (("meshes", index), flaw)));
            }
        }
        let first = list(&json, "animations").first();
        root.animations = Vec::from_iter(first.map(|first| animation(&root, first, notes)));
        Self {
            flaws: items.flaws,
            document: gltf::Document::from_json_without_validation(root),
            json,
        }
    }

    /// Fails if an item of a list at the top of the file is flawed.
    pub fn check(&self, list: &'static str, index: usize) -> Result<()> {
        match self.flaws.get(&(list, index)) {
            Some(flaw) => Err(format!("{list}[{index}]: {flaw}").into()),
            None => Ok(()),
        }
    }
}

struct Items<'a> {
    json: &'a Value,
    flaws: HashMap<(&'static str, usize), String>,
}

impl Items<'_> {
    /// What is `drawn` of each item of a list, or else its `stand_in`.
    fn read<T: serde::de::DeserializeOwned>(
        &mut self,
        name: &'static str,
        drawn: fn(&Value) -> Value,
        stand_in: impl Fn(&Value) -> Value,
    ) -> Vec<T> {
        let read = |(index, item): (usize, &Value)| {
            from_value(drawn(item)).unwrap_or_else(|error| {
                self.flaws.insert((name, index), format!("{:.100}", error.to_string()));
                from_value(stand_in(item))
                    .or_else(|_| from_value(stand_in(&Value::Null)))
                    .expect("a valid stand-in")
            })
        };
        list(self.json, name).iter().enumerate().map(read).collect()
    }

    fn validate(&mut self, root: &Root, name: &'static str, items: &[impl Validate]) {
        for (index, item) in items.iter().enumerate() {
            if let Some(flaw) = flaw(root, "", item) {
                self.flaws.entry((name, index)).or_insert(flaw);
            }
        }
    }
}

/// What the crate finds wrong with an item. An accessor may lack data.
fn flaw(root: &Root, name: &str, item: &impl Validate) -> Option<String> {
    let mut first = None;
    item.validate(root, || Path::new().field(name), &mut |path, error| {
        if error != Error::Missing {
            first.get_or_insert_with(|| {
                format!("{}: {error}", path().as_str().trim_start_matches('.'))
            });
        }
    });
    first
}

/// Makes whole numbers integers, and drops nulls.
fn respell(value: &mut Value) {
    match value {
        Value::Array(items) => items.iter_mut().for_each(respell),
        Value::Object(fields) => {
            fields.retain(|_, field| !field.is_null());
            fields.values_mut().for_each(respell);
        }
        Value::Number(number) => {
            let whole = number.as_f64().filter(|number| {
                number.fract() == 0.0 && (0.0..=f64::from(u32::MAX)).contains(number)
            });
            *value = whole.map_or(value.clone(), |whole| json!(whole as u32));
        }
        _ => {}
    }
}

pub fn list<'a>(item: &'a Value, key: &str) -> &'a [Value] {
    item[key].as_array().map_or(&[], Vec::as_slice)
}

fn only(item: &Value, keys: &[&str]) -> Value {
    keys.iter().filter_map(|&key| Some((key, item.get(key)?.clone()))).collect()
}

fn view(view: &Value) -> Value {
    let mut drawn = only(view, &["buffer", "byteOffset", "byteStride"]);
    drawn["byteLength"] = view.get("byteLength").cloned().unwrap_or(json!(u32::MAX));
    drawn
}

fn accessor(accessor: &Value) -> Value {
    let mut drawn =
        only(accessor, &["bufferView", "byteOffset", "componentType", "count", "type", "sparse"]);
    drawn["normalized"] = json!(accessor["normalized"] == true);
    drawn
}

fn mesh(mesh: &Value) -> Value {
    let primitive = |primitive: &Value| {
        let is_drawn = |name: &str| {
            let set = name.strip_prefix("JOINTS_").or(name.strip_prefix("WEIGHTS_"));
            matches!(name, "POSITION" | "NORMAL")
                || set.is_some_and(|set| set.parse::<u32>().is_ok())
        };
        let attributes = primitive["attributes"].as_object().into_iter().flatten();
        let targets = list(primitive, "targets").iter().map(|it| only(it, &["POSITION", "NORMAL"]));
        let mut drawn = only(primitive, &["indices", "mode"]);
        drawn["attributes"] = attributes
            .filter(|(name, _)| is_drawn(name))
            .map(|(name, index)| (name.as_str(), index.clone()))
            .collect();
        drawn["targets"] = targets.collect();
        drawn
    };
    json!({"primitives": Value::from_iter(list(mesh, "primitives").iter().map(primitive)), "weights": list(mesh, "weights")})
}

fn skin(skin: &Value) -> Value {
    json!({"joints": list(skin, "joints"), "inverseBindMatrices": skin["inverseBindMatrices"]})
}

fn node(node: &Value) -> Value {
    let mut drawn =
        only(node, &["mesh", "skin", "scale", "rotation", "translation", "matrix", "weights"]);
    drawn["children"] = json!(list(node, "children"));
    drawn
}

fn scene(scene: &Value) -> Value {
    json!({"nodes": list(scene, "nodes")})
}

/// The channels that can be played, each with a sampler of its own.
fn animation(root: &Root, animation: &Value, notes: &mut BTreeSet<String>) -> json::Animation {
    let (mut channels, mut samplers) = (Vec::new(), Vec::new());
    for channel in list(animation, "channels") {
        let target = &channel["target"];
        let read = || -> Result<(json::animation::Channel, json::animation::Sampler)> {
            if target["extensions"].get("KHR_animation_pointer").is_some() {
                return Err("it uses KHR_animation_pointer".into());
            }
            target.get("node").ok_or("it names no node")?;
            let sampler = channel["sampler"]
                .as_u64()
                .and_then(|index| list(animation, "samplers").get(index as usize));
            let sampler = from_value(only(
                sampler.ok_or("it has no sampler")?,
                &["input", "output", "interpolation"],
            ))?;
            let channel: json::animation::Channel = from_value(
                json!({"sampler": samplers.len(), "target": only(target, &["node", "path"])}),
            )?;
            match flaw(root, "target", &channel.target).or(flaw(root, "sampler", &sampler)) {
                Some(flaw) => Err(flaw.into()),
                None => Ok((channel, sampler)),
            }
        };
        match read() {
            Ok((channel, sampler)) => {
                channels.push(channel);
                samplers.push(sampler);
            }
            Err(cause) => notes.extend([format!("a channel of the animation is skipped: {cause}")]),
        }
    }
    json::Animation { channels, samplers, extensions: None, extras: Default::default() }
}
