//! What a call needs from its surroundings: a place for each thread's last error, and an end for a panic.
//!
//! The standard library has both, but its panics bring a backtrace printer of 300 KiB into every
//! program. On Linux and Emscripten the C library can stand in for it.

pub(crate) use host::{contain_panics, last_error, set_last_error};

#[cfg(feature = "std")]
mod host {
    use std::cell::RefCell;
    use std::ffi::{CString, c_char};
    use std::{fmt, panic};

    thread_local! {
        static LAST_ERROR: RefCell<CString> = RefCell::default();
    }

    pub(crate) fn set_last_error(message: fmt::Arguments<'_>) {
        // A thread that is ending has nowhere to keep the message, but still gets the status.
        let message = CString::new(message.to_string()).unwrap_or_default();
        let _ = LAST_ERROR.try_with(|last| last.replace(message));
    }

    pub(crate) fn last_error() -> *const c_char {
        LAST_ERROR.try_with(|last| last.borrow().as_ptr()).unwrap_or(c"".as_ptr())
    }

    #[inline(always)]
    pub(crate) fn contain_panics<R>(call: impl FnOnce() -> R) -> Option<R> {
        panic::catch_unwind(panic::AssertUnwindSafe(call)).ok()
    }
}

#[cfg(not(feature = "std"))]
mod host {
    use core::alloc::{GlobalAlloc, Layout};
    use core::ffi::{c_char, c_void};
    use core::fmt::{self, Write};
    use core::panic::PanicInfo;
    use core::ptr;
    use core::sync::atomic::{AtomicU32, Ordering};

    /// Longer than any, with its numbers.
    type Message = arrayvec::ArrayString<400>;

    const NO_KEY: u32 = u32::MAX;
    /// Under it, each thread keeps a string from `malloc`.
    static KEY: AtomicU32 = AtomicU32::new(NO_KEY);

    fn key() -> Option<libc::pthread_key_t> {
        if KEY.load(Ordering::Acquire) == NO_KEY {
            let mut key = 0;
            // SAFETY: `free` suits the values, and a key that lost the race has never been used.
            unsafe {
                if libc::pthread_key_create(&mut key, Some(libc::free)) != 0 {
                    return None;
                }
                if KEY.compare_exchange(NO_KEY, key, Ordering::AcqRel, Ordering::Acquire).is_err() {
                    libc::pthread_key_delete(key);
                }
            }
        }
        Some(KEY.load(Ordering::Acquire))
    }

    pub(crate) fn set_last_error(message: fmt::Arguments<'_>) {
        let (mut text, Some(key)) = (Message::new(), key()) else { return };
        let _ = text.write_fmt(message);
        // SAFETY: the key is live, and only this thread has its value. Null stands for no message.
        unsafe {
            let (old, new) =
                (libc::pthread_getspecific(key), libc::strndup(text.as_ptr().cast(), text.len()));
            libc::free(if libc::pthread_setspecific(key, new.cast()) == 0 {
                old
            } else {
                new.cast()
            });
        }
    }

    pub(crate) fn last_error() -> *const c_char {
        // SAFETY: the key is live.
        let text = key().map(|key| unsafe { libc::pthread_getspecific(key) });
        text.filter(|text| !text.is_null()).map_or(c"".as_ptr(), |text| text.cast())
    }

    #[inline(always)]
    pub(crate) fn contain_panics<R>(call: impl FnOnce() -> R) -> Option<R> {
        Some(call())
    }

    #[panic_handler]
    fn abort(panic: &PanicInfo<'_>) -> ! {
        let mut text = Message::new();
        let _ = writeln!(text, "matlane {panic}");
        // SAFETY: those bytes are the text's.
        unsafe {
            libc::write(libc::STDERR_FILENO, text.as_ptr().cast(), text.len());
            libc::abort()
        }
    }

    // Rust's own libraries come compiled for unwinding, and so name this. Nothing unwinds, so it is never
    // called, and it gives way to the real one.
    #[cfg(not(target_family = "wasm"))]
    core::arch::global_asm!(
        ".pushsection .text.rust_eh_personality,\"ax\"",
        ".weak rust_eh_personality",
        ".hidden rust_eh_personality",
        "rust_eh_personality: .long 0",
        ".popsection",
    );

    #[link(name = "c")]
    unsafe extern "C" {}

    struct Malloc;

    #[global_allocator]
    static ALLOCATOR: Malloc = Malloc;

    // SAFETY: `posix_memalign` gives memory of that size and alignment, which `free` takes back.
    unsafe impl GlobalAlloc for Malloc {
        unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
            let (mut memory, align) =
                (ptr::null_mut(), layout.align().max(size_of::<*mut c_void>()));
            // SAFETY: the alignment is a power of two, and at least that of a pointer.
            let status = unsafe { libc::posix_memalign(&mut memory, align, layout.size()) };
            if status == 0 { memory.cast() } else { ptr::null_mut() }
        }

        unsafe fn dealloc(&self, memory: *mut u8, _: Layout) {
            // SAFETY: it came from `alloc`.
            unsafe { libc::free(memory.cast()) }
        }
    }
}
