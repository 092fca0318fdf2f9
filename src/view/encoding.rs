//! The ways in which a vertex is stored in less than floats.

/// How the components of a vertex are stored, in the CPU's byte order. The names are wgpu's.
///
/// Decoding is as in glTF and Vulkan: a normalised code `c` stands for `max(c / MAX, -1)`, and any
/// other integer for itself. Encoding an integer form clamps, multiplies by `MAX` in `f32` if it is
/// normalised, and rounds to nearest even; NaN becomes 0. `Float16` rounds as IEEE 754 does, so it
/// keeps NaN, and overflows to infinity.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Encoding {
    /// A half-precision float.
    Float16,
    /// An `i8`, for -1 to 1.
    Snorm8,
    /// A `u8`, for 0 to 1.
    Unorm8,
    /// An `i16`, for -1 to 1.
    Snorm16,
    /// A `u16`, for 0 to 1.
    Unorm16,
    /// An `i8`.
    Sint8,
    /// A `u8`.
    Uint8,
    /// An `i16`.
    Sint16,
    /// A `u16`.
    Uint16,
    /// One `u32` for a whole vertex, with x in its lowest ten bits and w in its highest two, each
    /// for -1 to 1: Vulkan's `A2B10G10R10_SNORM_PACK32` and OpenGL's `INT_2_10_10_10_REV`. A view of
    /// fewer than four components ignores the others when it reads, and writes them as zero.
    Snorm10_10_10_2,
    /// The same for 0 to 1: Direct3D's `R10G10B10A2_UNORM`.
    Unorm10_10_10_2,
}

impl Encoding {
    #[cfg(any_simd)]
    pub(crate) const ALL: [Self; 11] = {
        use Encoding::*;
        [
            Float16,
            Snorm8,
            Unorm8,
            Snorm16,
            Unorm16,
            Sint8,
            Uint8,
            Sint16,
            Uint16,
            Snorm10_10_10_2,
            Unorm10_10_10_2,
        ]
    };

    /// The bytes in a vertex of this many `components`.
    ///
    /// ```
    /// use matlane::Encoding;
    /// assert_eq!((Encoding::Snorm16.size(3), Encoding::Snorm10_10_10_2.size(3)), (6, 4));
    /// ```
    #[inline]
    pub const fn size(self, components: usize) -> usize {
        if self.is_packed() { 4 } else { components.saturating_mul(self.bits() as usize / 8) }
    }

    /// Whether all components share one word.
    #[inline]
    pub(crate) const fn is_packed(self) -> bool {
        matches!(self, Self::Snorm10_10_10_2 | Self::Unorm10_10_10_2)
    }

    /// The bits of x, and from one component to the next.
    #[inline]
    pub(crate) const fn bits(self) -> u32 {
        match self {
            Self::Snorm8 | Self::Unorm8 | Self::Sint8 | Self::Uint8 => 8,
            Self::Snorm10_10_10_2 | Self::Unorm10_10_10_2 => 10,
            Self::Float16 | Self::Snorm16 | Self::Unorm16 | Self::Sint16 | Self::Uint16 => 16,
        }
    }

    #[inline]
    pub(crate) const fn is_signed(self) -> bool {
        use Encoding::*;
        matches!(self, Float16 | Snorm8 | Snorm16 | Sint8 | Sint16 | Snorm10_10_10_2)
    }

    #[inline]
    pub(crate) const fn is_normalized(self) -> bool {
        !matches!(self, Self::Float16 | Self::Sint8 | Self::Uint8 | Self::Sint16 | Self::Uint16)
    }
}
