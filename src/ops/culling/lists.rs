//! From flags and masks to lists of indices.

use super::MOST_VIEWS;
#[cfg(any_simd)]
use super::simd;
use crate::matrix::check;
use crate::{Error, Kernel};

/// # Lists of what is visible
impl Kernel {
    /// The indices, in order, of the `masks` in which the bit of one `view` is set: its draw list, after
    /// [`cull_boxes_in_views`](crate::Each::cull_boxes_in_views). They are the front of `indices`, which
    /// needs room for all, and whose rest is left with no meaning.
    ///
    /// ```
    /// let mut room = [0; 4];
    /// let list = matlane::Kernel::detect().visible_in_view(&[0b10, 0b01, 0b11, 0], 1, &mut room)?;
    /// assert_eq!(list, [0, 2]);
    /// # Ok::<(), matlane::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the lengths differ, `view` is 32 or more, or there are more objects than a `u32` counts.
    #[inline]
    pub fn visible_in_view<'i>(
        &self,
        masks: &[u32],
        view: usize,
        indices: &'i mut [u32],
    ) -> Result<&'i mut [u32], Error> {
        Error::check_length("indices", masks.len(), indices.len())?;
        check::that(view < MOST_VIEWS, "view", "is past the 32 that a mask holds")?;
        check_count(indices)?;
        let kept: Option<usize> = short_unfused!(self, list_view(masks, view, indices));
        let kept = kept.unwrap_or_else(|| self.backend.list_view(masks, view, indices));
        Ok(&mut indices[..kept])
    }
}

/// Lists the `masks` that have the bit of a `view`, numbered from `first` on, and returns how many.
#[cfg(any_simd)]
#[inline]
pub(super) fn of_masks(masks: &[u32], view: usize, first: u32, indices: &mut [u32]) -> usize {
    let pattern = |four: &[u32; 4]| {
        (wide::i32x4::from_array(four.map(u32::cast_signed)) << (31 - view as u32)).to_bitmask()
    };
    compact(masks, pattern, first, indices)
}

#[inline]
fn check_count(indices: &[u32]) -> Result<(), Error> {
    check::that(u32::try_from(indices.len()).is_ok(), "indices", "is longer than a u32 counts")
}

/// Fills the front of `indices` with those whose flags are set. `flag` is asked for a few at a time, in
/// order, and is told the index of the first.
pub(super) fn list(
    indices: &mut [u32],
    mut flag: impl FnMut(usize, &mut [bool]),
) -> Result<&mut [u32], Error> {
    check_count(indices)?;
    // The product has the lowest bit of each byte in its top byte.
    let pattern =
        |four: &[bool; 4]| u32::from_le_bytes(four.map(u8::from)).wrapping_mul(0x0102_0408) >> 24;
    let (len, mut flags, mut kept) = (indices.len(), [false; 1024], 0);
    for first in (0..len).step_by(flags.len()) {
        let flags = &mut flags[..(len - first).min(1024)];
        flag(first, flags);
        kept += compact(flags, pattern, first as u32, &mut indices[kept..]);
    }
    Ok(&mut indices[..kept])
}

/// For each pattern of four flags, the places of those that are set, and how many they are.
const PATTERNS: [([u32; 4], usize); 16] = {
    let (mut patterns, mut bit) = ([([0; 4], 0); 16], 0);
    while bit < 4 * patterns.len() {
        let ((places, count), place) = (&mut patterns[bit / 4], bit % 4);
        places[*count] = place as u32;
        *count += (bit / 4) >> place & 1;
        bit += 1;
    }
    patterns
};

/// Writes the index, from `first`, of each item that is kept, and returns how many are. The `pattern` of
/// four has a bit for each of those, which the default item never is.
fn compact<T: Copy + Default>(
    items: &[T],
    pattern: impl Fn(&[T; 4]) -> u32,
    first: u32,
    indices: &mut [u32],
) -> usize {
    // Each is written and then kept or not, since a branch would be mispredicted.
    let ((fours, rest), mut kept, mut next) = (items.as_chunks::<4>(), 0, [first; 4]);
    for four in fours {
        let (places, count) = PATTERNS[pattern(four) as usize % 16];
        let four: [u32; 4] = each!(|i| next[i] + places[i]);
        indices[kept..][..4].copy_from_slice(&four);
        (kept, next) = (kept + count, each!(|i| next[i].wrapping_add(4)));
    }
    let last = each!(|i| rest.get(i).copied().unwrap_or_default());
    let (places, count) = PATTERNS[pattern(&last) as usize % 16];
    indices[kept..][..count]
        .iter_mut()
        .zip(places)
        .for_each(|(index, place)| *index = next[0] + place);
    kept + count
}
