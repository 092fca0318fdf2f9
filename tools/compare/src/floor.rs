//! The least time that moving a scenario's bytes can take.
//!
//! `memcpy` is no floor: on some pairs of addresses, `rep movsb` is many times slower than a loop.

use std::hint::black_box;

use multiversion::multiversion;

#[derive(Clone, Copy)]
#[repr(C, align(64))]
struct CacheLine([u32; 16]);

/// Copies this many bytes from one aligned buffer to another, as often as it is told.
pub(crate) fn copier(bytes: usize) -> impl FnMut(u64) {
    let from = vec![CacheLine([1; 16]); bytes.div_ceil(size_of::<CacheLine>())];
    let mut to = from.clone();
    move |repeats| (0..repeats).for_each(|_| copy(black_box(&from), black_box(&mut to)))
}

#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn copy(from: &[CacheLine], to: &mut [CacheLine]) {
    for (from, to) in from.iter().zip(to) {
        *to = *from;
        // Or the compiler would turn the loop into `memcpy`.
        black_box(());
    }
}
