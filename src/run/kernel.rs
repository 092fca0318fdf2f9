//! The handle that every batch operation is a method of.

use core::{fmt, mem};

use super::{AnyBackend, detect};
use crate::Error;

/// Runs batch operations on one back end. Holding one proves that the CPU can run it.
///
/// All back ends give the same bits. A call that returns an [`Error`] has written nothing. No call
/// takes more than 48 KiB of stack in a release build, and none allocates, except that `parallel`
/// makes a few small allocations to hand out work.
///
/// The methods below come in the order of a frame: animation, matrices, culling, vertices and the
/// screen.
///
/// Vertices come from anything that converts into a [`Source`](crate::Source). They go to anything
/// that converts into a [`Target`](crate::Target) or, unless the call is in place, a
/// [`WriteOnly`](crate::WriteOnly).
///
/// ```
/// use matlane::{Kernel, Mat4};
///
/// let points = vec![[1.0, 2.0, 3.0]; 1000];
/// let mut moved = vec![[0.0; 3]; 1000];
/// Kernel::detect().transform_points(&Mat4::from_translation([10.0, 0.0, 0.0]), &points, &mut moved)?;
/// assert_eq!(moved[999], [11.0, 2.0, 3.0]);
/// # Ok::<(), matlane::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct Kernel {
    pub(crate) backend: AnyBackend,
    pub(super) parallel: bool,
}

/// # Choosing a back end
impl Kernel {
    const fn of(entry: &detect::Entry) -> Self {
        Self { backend: entry.plain, parallel: false }
    }

    /// The widest back end that does not lower this CPU's clock. Only the first call asks the CPU.
    #[inline]
    pub fn detect() -> Self {
        Self::of(detect::fastest())
    }

    /// The scalar reference, which runs everywhere and defines every result.
    pub fn scalar() -> Self {
        Self::of(detect::scalar())
    }

    /// Every back end that this CPU can run, from scalar to the widest.
    ///
    /// ```
    /// # use matlane::Kernel;
    /// assert_eq!(Kernel::available().next(), Some(Kernel::scalar()));
    /// ```
    pub fn available() -> impl DoubleEndedIterator<Item = Self> + ExactSizeIterator + Clone {
        detect::supported().iter().map(Self::of)
    }

    /// The back end with this [`name`](Self::name).
    ///
    /// # Errors
    ///
    /// If there is no such back end, or this CPU cannot run it. The error lists those that it can.
    #[inline]
    pub fn named(name: &str) -> Result<Self, Error> {
        let available = detect::supported_names();
        let found = available.iter().zip(detect::supported()).find(|(known, _)| **known == name);
        found.map(|(_, entry)| Self::of(entry)).ok_or_else(|| {
            match detect::NAMES.into_iter().find(|&known| known == name) {
                Some(name) => Error::UnsupportedBackend { name, available },
                None => Error::UnknownBackend { available },
            }
        })
    }

    /// One of `scalar`, `sse2`, `avx`, `avx2`, `avx512`, `neon` and `simd128`.
    pub fn name(&self) -> &'static str {
        self.backend.name()
    }

    /// The same back end with fused multiply-add, or `None` for `sse2`, `avx` and `simd128`.
    ///
    /// It is faster, and rounds less often. Its bits differ from the default's, but are the same on
    /// every back end that has it. It changes the transforms of points, directions and vec4s, on
    /// their way to the screen or into bounds too, matrix products, and skinning.
    ///
    /// ```
    /// # use matlane::Kernel;
    /// let kernel = Kernel::detect();
    /// let fastest = kernel.fused().unwrap_or(kernel);
    /// assert_eq!(fastest.name(), kernel.name());
    /// ```
    #[inline]
    pub fn fused(&self) -> Option<Self> {
        let is_this =
            |choice: AnyBackend| mem::discriminant(&choice) == mem::discriminant(&self.backend);
        let entry = detect::supported()
            .iter()
            .find(|entry| is_this(entry.plain) || entry.fused.is_some_and(is_this))?;
        Some(Self { backend: entry.fused?, ..*self })
    }

    /// Whether this kernel came from [`fused`](Self::fused).
    pub fn is_fused(&self) -> bool {
        self.backend.is_fused()
    }

    /// The same kernel, splitting large batches over the current `rayon` pool. Small batches and
    /// [`hierarchy`](Self::hierarchy) run on the calling thread. Results and errors are identical.
    /// The calling thread works too, and never waits for a thread that is busy with something else.
    ///
    /// ```
    /// # use matlane::{Kernel, Mat4};
    /// let mut points = vec![[1.0; 3]; 1_000_000];
    /// Kernel::detect().parallel().transform_points_in_place(&Mat4::from_uniform_scale(2.0), &mut points);
    /// assert!(points.iter().all(|&point| point == [2.0; 3]));
    /// ```
    #[cfg(feature = "rayon")]
    #[must_use]
    pub fn parallel(&self) -> Self {
        Self { parallel: true, ..*self }
    }
}

/// The same as [`Kernel::detect`].
impl Default for Kernel {
    fn default() -> Self {
        Self::detect()
    }
}

impl PartialEq for Kernel {
    fn eq(&self, other: &Self) -> bool {
        let key = |kernel: &Self| (kernel.name(), kernel.is_fused(), kernel.parallel);
        key(self) == key(other)
    }
}

impl Eq for Kernel {}

/// The name, followed by `+fused` and `+parallel` where they apply.
impl fmt::Display for Kernel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let fused = if self.is_fused() { "+fused" } else { "" };
        let parallel = if self.parallel { "+parallel" } else { "" };
        write!(f, "{}{fused}{parallel}", self.name())
    }
}

impl fmt::Debug for Kernel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Kernel({self})")
    }
}
