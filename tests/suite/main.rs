//! The tests, as one program so that they link once.

mod algebra;
mod backends;
mod buffers;
mod cameras;
mod common;
mod cross_check;
mod crowds;
mod errors;
mod flat;
mod formats;
mod interop;
mod layouts;
mod meshes;
mod model;
mod objects;
mod oracle;
#[cfg(debug_assertions)]
mod paths;
mod precision;
mod reference;
mod scenes;
mod skins;
mod sprites;
mod stage;
mod threads;
mod vectors;
mod volumes;
