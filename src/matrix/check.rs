//! Checks on the arguments of builders. Each widens what it accepts to `f64`.

use super::precise::DVec3;
use super::{DMat4, Mat4};
use crate::Error;

pub(crate) fn number(
    argument: &'static str,
    value: f32,
    valid: bool,
    requirement: &'static str,
) -> Result<f64, Error> {
    if valid {
        Ok(value.into())
    } else {
        Err(Error::InvalidNumber { argument, value, requirement })
    }
}

pub(crate) fn finite(argument: &'static str, value: f32) -> Result<f64, Error> {
    number(argument, value, value.is_finite(), "finite")
}

pub(crate) fn positive(argument: &'static str, value: f32) -> Result<f64, Error> {
    number(argument, value, value > 0.0 && value.is_finite(), "positive and finite")
}

pub(crate) fn that(
    valid: bool,
    argument: &'static str,
    problem: &'static str,
) -> Result<(), Error> {
    if valid { Ok(()) } else { Err(Error::InvalidArgument { argument, problem }) }
}

pub(crate) fn all_finite(argument: &'static str, values: &[f32]) -> Result<(), Error> {
    that(values.iter().all(|value| value.is_finite()), argument, "is not finite")
}

pub(crate) fn vector(argument: &'static str, vector: [f32; 3]) -> Result<DVec3, Error> {
    all_finite(argument, &vector).map(|()| vector.into())
}

/// A vector of any length but zero, brought to unit length.
pub(crate) fn direction(argument: &'static str, direction: [f32; 3]) -> Result<DVec3, Error> {
    that(direction != [0.0; 3], argument, "has zero length")?;
    vector(argument, direction).map(DVec3::normalize_or_zero)
}

/// The coefficients of a plane, at any scale.
pub(crate) fn plane(argument: &'static str, plane: [f32; 4]) -> Result<[f64; 4], Error> {
    all_finite(argument, &plane)?;
    that(plane[..3] != [0.0; 3], argument, "has a zero normal").map(|()| plane.map(f64::from))
}

/// Rounds a finished matrix, and blames `argument` if it does not fit.
pub(crate) fn fits(argument: &'static str, matrix: DMat4) -> Result<Mat4, Error> {
    let problem = "makes the matrix overflow f32";
    matrix.round_finite().ok_or(Error::InvalidArgument { argument, problem })
}
