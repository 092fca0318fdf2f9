//! An input with its output, which may be the same memory.

use super::elements::Elements;
use super::write_only::Sink;
use super::{Readable, Source, Target, Writable, WriteOnly};
use crate::Error;

/// A source and a target of one length, as the caller gave them.
#[derive(Debug)]
pub(crate) struct Pair<'a, const I: usize, const O: usize> {
    pub(crate) source: Source<'a, I>,
    pub(crate) target: WriteOnly<'a, O>,
}

impl<'a, const I: usize, const O: usize> Pair<'a, I, O> {
    #[inline]
    pub(crate) fn new(source: Source<'a, I>, target: WriteOnly<'a, O>) -> Result<Self, Error> {
        Error::check_length("target", source.len(), target.len())?;
        Ok(Self { source, target })
    }
}

impl<'a, const N: usize> Pair<'a, N, N> {
    #[inline]
    pub(crate) fn in_place(target: Target<'a, N>) -> Self {
        let view = target.into_view();
        // SAFETY: a `Target` is both readable and writable. The two halves reach it through raw
        // pointers only, and stay together on one thread. What was just read is in the cache, so
        // there is nothing to gain from streaming.
        let (source, target) = unsafe { (Readable::new(view), Writable::new(view, false)) };
        Self {
            source: Source::new(Elements::Floats(source)),
            target: WriteOnly(Sink::Floats(target)),
        }
    }
}

/// The same as plain floats. In place they share their memory, so each element must be read before
/// it is written.
#[derive(Debug)]
pub struct Pass<'a, const I: usize, const O: usize> {
    pub(crate) source: Readable<'a, I>,
    pub(crate) target: Writable<'a, O>,
}

impl<const I: usize, const O: usize> Pass<'_, I, O> {
    /// The same, for as long as this one is not used.
    #[inline]
    pub(crate) fn lend(&mut self) -> Pass<'_, I, O> {
        // SAFETY: the target is borrowed.
        let target = unsafe { Writable::new(*self.target.view(), self.target.streaming) };
        Pass { source: self.source, target }
    }

    /// Writes `formula` of each element of the source to the target.
    #[inline]
    pub(crate) fn map(&mut self, mut formula: impl FnMut(usize, [f32; I]) -> [f32; O]) {
        let mut write = self.target.writer();
        for (index, element) in self.source.iter().enumerate() {
            write(index, formula(index, element));
        }
    }
}

/// The same for boxes and doubles, which lie in plain slices.
#[derive(Debug)]
pub enum Items<'a, T> {
    Apart(&'a [T], &'a mut [T]),
    InPlace(&'a mut [T]),
}

impl<'a, T> Items<'a, T> {
    #[inline]
    pub(crate) fn new(input: &'a [T], output: &'a mut [T]) -> Result<Self, Error> {
        Error::check_length("target", input.len(), output.len())?;
        Ok(Self::Apart(input, output))
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        let (Self::Apart(_, items) | Self::InPlace(items)) = self;
        items.len()
    }

    /// Writes `formula` of each item of the input to the output.
    #[inline(always)]
    pub(crate) fn map(self, mut formula: impl FnMut(usize, &T) -> T) {
        match self {
            Self::Apart(input, output) => {
                for (index, (input, output)) in input.iter().zip(output).enumerate() {
                    *output = formula(index, input);
                }
            }
            Self::InPlace(items) => {
                for (index, item) in items.iter_mut().enumerate() {
                    *item = formula(index, item);
                }
            }
        }
    }
}
