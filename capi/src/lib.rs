//! The C interface. The contract that every function shares is at the top of `include/matlane.h`.
#![cfg_attr(not(feature = "std"), no_std)]
#![expect(clippy::missing_safety_doc, reason = "the header states it once for all")]

extern crate alloc;

pub mod animation;
pub mod cameras;
pub mod culling;
pub mod descriptors;
pub mod each;
mod growth;
pub mod matrices;
pub mod meshes;
mod owned;
pub mod pose;
pub mod prepare;
mod region;
mod runtime;
pub mod settings;
pub mod skin;
pub mod status;
pub mod vertices;
pub mod volumes;
