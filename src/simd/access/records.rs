//! Plain slices. How a block of them reaches the registers depends on the type of the records.

use core::ops::Range;

use super::{AsPacked, Input, Output, StageIn, StageOut, Store};
use crate::buffer::Items;
use crate::simd::isa::{Lanes, MAX_WIDTH};

#[derive(Clone, Copy)]
pub(crate) struct Records<T>(pub(super) *mut T);

/// Both sides of `items`.
#[inline(always)]
pub(crate) fn items<T: Copy>(
    items: Items<'_, T>,
) -> (Input<'_, Records<T>>, Output<'_, Records<T>>) {
    match items {
        Items::Apart(input, output) => (Input::records(input), Output::records(output)),
        Items::InPlace(items) => {
            let output = Output::records(items);
            // SAFETY: a slice is readable too, and each record overlaps only itself.
            (unsafe { Input::new(output.accessor, output.len) }, output)
        }
    }
}

impl<'a, T: Copy> Input<'a, Records<T>> {
    #[inline(always)]
    pub(crate) fn records(records: &'a [T]) -> Self {
        // SAFETY: the slice is readable.
        unsafe { Self::new(Records(records.as_ptr().cast_mut()), records.len()) }
    }
}

impl<'a, T: Copy> Output<'a, Records<T>> {
    #[inline(always)]
    pub(crate) fn records(records: &'a mut [T]) -> Self {
        // SAFETY: the slice is writable.
        unsafe { Self::new(Records(records.as_mut_ptr()), records.len()) }
    }
}

impl Output<'_, Records<()>> {
    /// The output of a formula that has only a summary.
    #[inline(always)]
    pub(crate) fn nothing() -> Self {
        // SAFETY: nothing is ever written.
        unsafe { Self::new(Records(core::ptr::dangling_mut()), usize::MAX) }
    }
}

impl<L: Lanes> Store<L> for Records<()> {
    type Block = ();

    #[inline(always)]
    unsafe fn store(self, _: usize, (): ()) {}
}

impl<T> Records<T> {
    /// Where a record starts.
    #[inline(always)]
    pub(super) fn floats(self, at: usize) -> *mut f32 {
        self.0.wrapping_add(at).cast()
    }
}

impl<T: Copy> AsPacked for Records<T> {
    type Packed = Self;

    #[inline(always)]
    fn as_packed(self) -> Option<Self> {
        Some(self)
    }
}

impl<T: Copy> StageIn for Records<T> {
    unsafe fn stage_in<R>(self, edge: Range<usize>, load: impl FnOnce(Self) -> R) -> R {
        // SAFETY: the caller promises those records, and the stage has room for them.
        let mut stage = unsafe {
            let mut stage = [self.0.add(edge.end - 1).read(); MAX_WIDTH];
            self.0.add(edge.start).copy_to_nonoverlapping(stage.as_mut_ptr(), edge.len());
            stage
        };
        load(Self(stage.as_mut_ptr()))
    }
}

impl<T: Copy + Default> StageOut for Records<T> {
    unsafe fn stage_out<R>(self, edge: Range<usize>, store: impl FnOnce(Self) -> R) -> R {
        let mut stage = [T::default(); MAX_WIDTH];
        let result = store(Self(stage.as_mut_ptr()));
        // SAFETY: the caller promises those records, and the stage holds them.
        unsafe { self.0.add(edge.start).copy_from_nonoverlapping(stage.as_ptr(), edge.len()) };
        result
    }
}
