//! Statuses and their messages.

use core::ffi::c_char;
use core::fmt;

use matlane::Error;

use crate::runtime;

/// How a call went.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(C)]
pub enum matlane_status {
    /// It succeeded.
    Ok = 0,
    /// A pointer is null, or is not aligned for its type.
    BadPointer = 1,
    /// A stride is smaller than its element, or a size overflows.
    BadStride = 2,
    /// Buffers overlap other than in place.
    Overlap = 3,
    /// A value is none of its enum's.
    UnknownEnum = 4,
    /// This CPU cannot run the back end, or the back end cannot fuse.
    Unsupported = 5,
    /// An argument describes no transform.
    InvalidArgument = 6,
    /// A matrix has no finite inverse.
    Singular = 7,
    /// A parent, joint, index or range is out of range, or parents form a cycle.
    BadIndex = 8,
    /// There is no memory for what is being prepared, or for the copy that this call needs to work in place.
    OutOfMemory = 9,
    /// A bug in matlane.
    Internal = 10,
    /// Counts that must agree do not.
    BadCount = 11,
}

impl matlane_status {
    /// Undoes [`report`], for a call that hands on to another.
    #[inline(always)]
    pub(crate) fn into_result(self) -> Result {
        if self == Self::Ok { Ok(()) } else { Err(Failure(self)) }
    }
}

/// A status whose message has been stored. It fits a register, so checks cost little to pass.
pub(crate) struct Failure(matlane_status);

pub(crate) type Result<T = (), E = Failure> = core::result::Result<T, E>;

impl Failure {
    #[cold]
    #[inline(never)]
    pub(crate) fn new(status: matlane_status, message: fmt::Arguments<'_>) -> Self {
        runtime::set_last_error(message);
        Self(status)
    }
}

/// A [`Failure`] from the name of a status and a message, whose arguments are copied only then.
macro_rules! failure {
    ($status:ident, $message:literal $(, $argument:expr)* $(,)?) => {
        $crate::status::cold(move || {
            let status = $crate::status::matlane_status::$status;
            $crate::status::Failure::new(status, format_args!($message $(, $argument)*))
        })
    };
}
pub(crate) use failure;

#[cold]
#[inline(never)]
pub(crate) fn cold(failure: impl FnOnce() -> Failure) -> Failure {
    failure()
}

impl From<Error> for Failure {
    #[cold]
    #[inline(never)]
    fn from(error: Error) -> Self {
        let status = match error {
            Error::StrideTooSmall { .. }
            | Error::SizeOverflow { .. }
            | Error::TooManyInstances { .. }
            | Error::FieldOutsideVertex { .. } => matlane_status::BadStride,
            Error::AttributesOverlap { .. } => matlane_status::Overlap,
            Error::UnknownBackend { .. } | Error::UnsupportedBackend { .. } => {
                matlane_status::Unsupported
            }
            Error::OutOfMemory { .. } => matlane_status::OutOfMemory,
            Error::Singular { .. } => matlane_status::Singular,
            Error::InvalidParent { .. }
            | Error::ParentCycle { .. }
            | Error::InvalidRange { .. }
            | Error::JointOutOfRange { .. }
            | Error::PaletteTooShort { .. }
            | Error::IndexOutOfRange { .. } => matlane_status::BadIndex,
            Error::LengthMismatch { .. }
            | Error::CountMismatch { .. }
            | Error::PartialCharacter { .. } => matlane_status::BadCount,
            _ => matlane_status::InvalidArgument,
        };
        // These two give advice, which has to name what C has.
        match error {
            Error::InvalidParent { node, parent, nodes, .. } if (parent as usize) < nodes => {
                failure!(
                    BadIndex,
                    "node {node} has parent {parent}, but parents must come first: matlane_parents_first \
                 finds such an order"
                )
            }
            Error::Singular { argument: "mvp", .. } => failure!(
                Singular,
                "mvp is singular: it has no finite inverse. Rounding does that to a camera with a \
                 long range or far from the origin, which matlane_pick can take"
            ),
            _ => Self::new(status, format_args!("{error}")),
        }
    }
}

/// Runs the body of a call, and turns an error, or a panic that can be caught, into a status.
#[inline(always)]
pub(crate) fn report(call: impl FnOnce() -> Result) -> matlane_status {
    match runtime::contain_panics(call)
        .unwrap_or_else(|| Err(failure!(Internal, "matlane panicked")))
    {
        Ok(()) => matlane_status::Ok,
        Err(Failure(status)) => status,
    }
}

/// What a status means, as a string that lives for ever.
#[unsafe(no_mangle)]
pub extern "C" fn matlane_status_message(status: u32) -> *const c_char {
    let messages = [
        c"success",
        c"a pointer is null or misaligned",
        c"a stride is too small or a size overflows",
        c"buffers overlap",
        c"unknown enum value",
        c"the back end is not supported here",
        c"an argument describes no transform",
        c"a matrix is singular",
        c"an index is out of range",
        c"out of memory",
        c"internal error",
        c"counts do not agree",
    ];
    messages.get(status as usize).unwrap_or(&c"unknown status").as_ptr()
}

/// The cause of this thread's last failure, with its names and numbers, or "" if there was none. It
/// is valid until the thread's next failure.
#[unsafe(no_mangle)]
pub extern "C" fn matlane_last_error() -> *const c_char {
    runtime::last_error()
}

#[cfg(all(test, feature = "std"))]
mod tests {
    use super::*;

    #[test]
    fn a_panic_becomes_a_status() {
        assert_eq!(report(|| panic!("on purpose")), matlane_status::Internal);
    }
}
