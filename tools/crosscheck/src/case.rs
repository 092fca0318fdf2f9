//! What one check runs on.

use std::fmt;

use crate::Placement;

/// How vertices lie in a buffer.
#[derive(Clone, Copy, Debug)]
pub enum Layout {
    /// A slice of arrays.
    Packed,
    /// Bytes, with this many between one element and the next.
    Interleaved(u8),
    /// A slice for each component.
    Planar,
    /// xyz in 16 bytes, like glam's `Vec3A`. Other element sizes are packed.
    Padded,
    /// Backwards, and read through indices. As a target it is packed.
    Indexed,
}

/// A layout, somewhere in memory.
#[derive(Clone, Copy, Debug)]
pub struct Shape(pub Layout, pub Placement);

impl Shape {
    /// Packed and aligned.
    pub const PLAIN: Self = Self(Layout::Packed, Placement::Offset(0));
}

/// The input of an operation. The pools of floats are read round and round.
#[derive(Clone, Copy, Debug)]
pub struct Case<'a> {
    /// The number of elements.
    pub len: usize,
    /// The pool for the single matrix that most operations take.
    pub uniform: &'a [f32],
    /// The pool for everything that comes in arrays.
    pub elements: &'a [f32],
    /// The shape of every input.
    pub source: Shape,
    /// The shape of every output.
    pub target: Shape,
    /// Whether to take the in-place form, where there is one.
    pub in_place: bool,
}

impl fmt::Display for Case<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { len, source, target, in_place, .. } = self;
        write!(f, "{len} elements from {source:?} to {target:?}, in place: {in_place}")
    }
}

/// The floats that break arithmetic.
pub const SPECIAL: [f32; 16] = [
    0.0,
    -0.0,
    1.0,
    -1.0,
    f32::NAN,
    f32::INFINITY,
    f32::NEG_INFINITY,
    f32::MAX,
    f32::MIN,
    f32::MIN_POSITIVE,
    1e-40,
    -1e-45,
    1e-20,
    -1e20,
    1e13,
    1.0 + f32::EPSILON,
];

/// SplitMix64. The digest depends on every bit of it, so it lives here where no update changes it.
#[derive(Debug)]
pub struct Random(pub u64);

impl Random {
    /// 32 random bits.
    pub fn bits(&mut self) -> u32 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        ((mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb) >> 32) as u32
    }

    /// A float from -4 to 4.
    pub fn ordinary(&mut self) -> f32 {
        self.bits() as i32 as f32 / (1 << 29) as f32
    }

    /// Ordinary floats, of which about `percent` are special or raw bits instead.
    pub fn pool(&mut self, len: usize, percent: u32) -> Vec<f32> {
        let float = |_| match (self.bits() % 100 < percent, self.bits() % 4) {
            (false, _) => self.ordinary(),
            (true, 0) => f32::from_bits(self.bits()),
            (true, _) => SPECIAL[self.bits() as usize % SPECIAL.len()],
        };
        (0..len).map(float).collect()
    }
}
