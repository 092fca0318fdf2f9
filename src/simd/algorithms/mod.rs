//! The operations, in safe code. Each computes exactly what the scalar reference does.
#![forbid(unsafe_code)]

pub(crate) mod bounds;
pub(crate) mod cull;
pub(crate) mod inverse;
pub(crate) mod products;
pub(crate) mod screen;
pub(crate) mod skin;
pub(crate) mod transform;
pub(crate) mod unit;
pub(crate) mod volumes;

use super::Lanes;

/// `|x| + |y| + |z|`.
#[inline(always)]
fn size<L: Lanes>([x, y, z]: [L; 3]) -> L {
    x.abs() + y.abs() + z.abs()
}

#[inline(always)]
fn abs<L: Lanes>(vector: [L; 3]) -> [L; 3] {
    each!(|axis| vector[axis].abs())
}
