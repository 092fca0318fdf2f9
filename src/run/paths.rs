//! Lets the tests see which path a call takes. All give the same bits, so a fast one could die unnoticed.

/// Names the path that the code has just taken. Outside the tests, it is nothing.
macro_rules! took {
    ($path:expr) => {
        #[cfg(all(feature = "__paths", debug_assertions))]
        $crate::run::paths::OBSERVER.get().inspect(|observe| observe($path));
    };
}

#[cfg(all(feature = "__paths", debug_assertions))]
std::thread_local! {
    /// Is told each path that this thread takes. It is no part of the API.
    pub static OBSERVER: core::cell::Cell<Option<fn(&'static str)>> = const { core::cell::Cell::new(None) };
}
