//! Statuses and their messages.

use std::cell::RefCell;
use std::ffi::{CString, c_char};
use std::panic::{self, AssertUnwindSafe};

use matlane::Error;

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
    /// A parent or joint index is out of range.
    BadIndex = 8,
    /// There is no memory for the copy that this call needs to work in place.
    OutOfMemory = 9,
    /// A bug in matlane.
    Internal = 10,
}

pub(crate) struct Failure(pub(crate) matlane_status, pub(crate) String);

pub(crate) type Result<T = (), E = Failure> = std::result::Result<T, E>;

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let status = match error {
            Error::StrideTooSmall { .. } | Error::SizeOverflow { .. } => matlane_status::BadStride,
            Error::UnknownBackend { .. } | Error::UnsupportedBackend { .. } => {
                matlane_status::Unsupported
            }
            Error::Singular { .. } => matlane_status::Singular,
            Error::InvalidParent { .. } | Error::JointOutOfRange { .. } => matlane_status::BadIndex,
            _ => matlane_status::InvalidArgument,
        };
        Self(status, error.to_string())
    }
}

thread_local! {
    static LAST_ERROR: RefCell<CString> = RefCell::default();
}

/// Runs the body of a call, and turns an error or a panic into a status.
pub(crate) fn report(call: impl FnOnce() -> Result) -> matlane_status {
    let Failure(status, message) = match panic::catch_unwind(AssertUnwindSafe(call)) {
        Ok(Ok(())) => return matlane_status::Ok,
        Ok(Err(failure)) => failure,
        Err(_) => Failure(matlane_status::Internal, "matlane panicked".into()),
    };
    // A thread that is ending has nowhere to keep the message, but still gets the status.
    let _ = LAST_ERROR.try_with(|last| last.replace(CString::new(message).unwrap_or_default()));
    status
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
    ];
    messages.get(status as usize).unwrap_or(&c"unknown status").as_ptr()
}

/// The cause of this thread's last failure, with its names and numbers, or "" if there was none. It
/// is valid until the thread's next failure.
#[unsafe(no_mangle)]
pub extern "C" fn matlane_last_error() -> *const c_char {
    LAST_ERROR.try_with(|last| last.borrow().as_ptr()).unwrap_or(c"".as_ptr())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_becomes_a_status() {
        assert_eq!(report(|| panic!("on purpose")), matlane_status::Internal);
    }
}
