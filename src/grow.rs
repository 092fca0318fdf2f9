//! Filling a `Vec` without aborting the program when memory runs out.

use alloc::vec::Vec;

use crate::Error;

/// As many `items` as they say they are.
pub(crate) fn collected<T>(items: impl ExactSizeIterator<Item = T>) -> Result<Vec<T>, Error> {
    let mut all = Vec::new();
    all.make_room(items.len())?;
    all.extend(items);
    Ok(all)
}

pub(crate) trait Grow<T> {
    fn make_room(&mut self, additional: usize) -> Result<(), Error>;
    fn try_push(&mut self, item: T) -> Result<(), Error>;

    /// The size hint is not trusted.
    fn try_extend(&mut self, items: impl IntoIterator<Item = T>) -> Result<(), Error> {
        items.into_iter().try_for_each(|item| self.try_push(item))
    }
}

impl<T> Grow<T> for Vec<T> {
    fn make_room(&mut self, additional: usize) -> Result<(), Error> {
        self.try_reserve(additional).map_err(|_| Error::OutOfMemory {
            bytes: self.len().saturating_add(additional).saturating_mul(size_of::<T>()),
        })
    }

    fn try_push(&mut self, item: T) -> Result<(), Error> {
        self.make_room(1)?;
        self.push(item);
        Ok(())
    }
}
