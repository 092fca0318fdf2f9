//! The C interface. The contract that every function shares is at the top of `include/matlane.h`.
#![expect(clippy::missing_safety_doc, reason = "the header states it once for all")]

pub mod cameras;
pub mod matrices;
mod region;
pub mod settings;
pub mod skin;
pub mod status;
pub mod vertices;
pub mod volumes;
