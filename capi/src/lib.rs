//! The C interface. The contract that every function shares is at the top of `include/matlane.h`.
#![cfg_attr(not(feature = "std"), no_std)]
#![expect(clippy::missing_safety_doc, reason = "the header states it once for all")]

extern crate alloc;

pub mod cameras;
pub mod descriptors;
pub mod each;
pub mod matrices;
pub mod meshes;
pub mod pose;
mod region;
mod runtime;
pub mod settings;
pub mod skin;
pub mod status;
pub mod vertices;
pub mod volumes;
