//! From one register for each component to any layout.

use core::mem::MaybeUninit;
use core::slice;

use super::block::{Block, Blocks};
use super::load::Staged;
use super::shuffle::transpose;
use super::{Cpu, Lanes, resize};
use crate::buffer::WriteOnly;
use crate::buffer::view::{Layout, View};

/// Writes blocks to a target, and fences its streaming stores when it is dropped.
pub(super) struct Writer<'a, 'b, L: Lanes, const N: usize> {
    cpu: Cpu<L>,
    target: &'a mut WriteOnly<'b, N>,
    /// Copies, which the compiler can keep in registers across stores.
    view: View<N>,
    streaming: bool,
}

impl<'a, 'b, L: Lanes, const N: usize> Writer<'a, 'b, L, N> {
    #[inline(always)]
    pub(super) fn new(cpu: Cpu<L>, target: &'a mut WriteOnly<'b, N>) -> Self {
        Self { cpu, view: *target.view(), streaming: target.streaming, target }
    }

    /// Blocks that cover the target, cut so that their stores are aligned where they can be.
    #[inline(always)]
    pub(super) fn blocks(&self) -> Blocks {
        let head = match self.view.layout {
            Layout::Packed(first) => head::<L>(first, N, self.view.len),
            Layout::Padded(first) => head::<L>(first, 4, self.view.len),
            Layout::Planar(planes) => head::<L>(planes[0], 1, self.view.len),
            Layout::Strided(..) => 0,
        };
        Blocks::new(self.cpu, self.view.len).after_head(head)
    }

    #[inline(always)]
    pub(super) fn store(&mut self, block: Block, components: [L; N]) {
        assert!(block.end() <= self.view.len);
        let whole = block.len == L::WIDTH;
        // SAFETY: the arms that write to the target have a whole block within it, and write only
        // its elements. The last arm scatters `WIDTH` elements, which fit in a `Staged`, and reads
        // back only the floats that it wrote.
        unsafe {
            let mut staged = MaybeUninit::<Staged>::uninit();
            let (first, stride) = match self.view.layout {
                Layout::Packed(first) if whole => {
                    return self.packed(components, first.add(block.start * N));
                }
                Layout::Padded(first) if whole && N == 3 => {
                    return self.packed::<4>(resize(components), first.add(block.start * 4));
                }
                Layout::Planar(planes) if whole => {
                    return self.put(components, each!(|c| planes[c].add(block.start)));
                }
                Layout::Strided(first, stride) if whole => {
                    (first.byte_add(block.start * stride), stride)
                }
                _ => (staged.as_mut_ptr().cast(), 16),
            };
            scatter(components, first, stride);
            if !whole {
                unstage(self.target, block, first);
            }
        }
    }

    /// # Safety
    ///
    /// `M * WIDTH` floats must be writable.
    #[inline(always)]
    unsafe fn packed<const M: usize>(&self, components: [L; M], to: *mut f32) {
        // SAFETY: either way writes `M` registers from `to`.
        unsafe {
            if self.streaming {
                self.put(L::zip(components), each!(|register| to.add(register * L::WIDTH)));
            } else {
                L::store_packed(components, to, L::WIDTH);
            }
        }
    }

    /// # Safety
    ///
    /// `WIDTH` floats must be writable at each address.
    #[inline(always)]
    unsafe fn put<const M: usize>(&self, registers: [L; M], to: [*mut f32; M]) {
        let mut addresses = 0;
        for address in to {
            addresses |= address.addr();
        }
        if self.streaming && addresses.is_multiple_of(size_of::<L>()) {
            // SAFETY: every address is aligned, the target is never read, and `drop` fences.
            let _: [(); M] = each!(|i| unsafe { registers[i].stream(to[i]) });
        } else {
            // SAFETY: the caller's promise is the same.
            let _: [(); M] = each!(|i| unsafe { registers[i].store(to[i], L::WIDTH) });
        }
    }
}

impl<L: Lanes, const N: usize> Drop for Writer<'_, '_, L, N> {
    #[inline(always)]
    fn drop(&mut self) {
        if self.streaming {
            L::fence(self.cpu);
        }
    }
}

/// How many elements of this many floats to handle first, so that the rest start on a register
/// boundary. A store that straddles two cache lines costs two, but a short batch gains too little.
#[inline(always)]
pub(super) fn head<L: Lanes>(first: *const f32, floats: usize, len: usize) -> usize {
    if len < 32 * L::WIDTH {
        return 0;
    }
    let gap = first.addr().wrapping_neg() / size_of::<f32>() % L::WIDTH;
    // 11 is the inverse of 3 modulo 4, 8 and 16.
    if floats == 3 { gap * 11 % L::WIDTH } else { gap / floats }
}

/// # Safety
///
/// `WIDTH` elements, `stride` bytes apart, must be writable.
#[inline(always)]
unsafe fn scatter<L: Lanes, const N: usize>(components: [L; N], first: *mut f32, stride: usize) {
    let vertices = transpose(resize(components));
    let mut to = first;
    for quad in 0..L::QUADS {
        let _: [(); 4] = each!(|lane| {
            // SAFETY: `to` visits each of the elements once.
            unsafe { vertices[lane].store_quad(quad, to, N) };
            to = to.wrapping_byte_add(stride);
        });
    }
}

/// # Safety
///
/// `staged` must hold an element for each of the block's, 16 bytes apart.
#[cold]
#[inline(never)]
unsafe fn unstage<const N: usize>(target: &mut WriteOnly<'_, N>, block: Block, staged: *const f32) {
    for (slot, index) in block.range().enumerate() {
        // SAFETY: the caller promises this element.
        target.set(index, unsafe { staged.add(4 * slot).cast::<[f32; N]>().read() });
    }
}

/// [`Lanes::store_packed`] by shuffles and plain stores.
///
/// # Safety
///
/// `N * count` floats must be writable.
#[inline(always)]
pub(super) unsafe fn by_registers<L: Lanes, const N: usize>(
    components: [L; N],
    to: *mut f32,
    count: usize,
) {
    let registers = L::zip(components);
    let _: [(); N] = each!(|register| {
        let skipped = register * L::WIDTH;
        // SAFETY: it writes only what is left of the floats after `skipped`.
        unsafe {
            registers[register].store(to.wrapping_add(skipped), (N * count).saturating_sub(skipped))
        }
    });
}

/// Stores lanes that hold integers below 128, for as many bytes as there are.
#[inline(always)]
pub(super) fn store_bytes<L: Lanes>(lanes: L, to: &mut [u8]) {
    let bytes = lanes.to_bytes();
    if to.len() == L::WIDTH {
        to.copy_from_slice(&bytes[..L::WIDTH])
    } else {
        copy_prefix(&{ bytes }, to)
    }
}

#[cold]
#[inline(never)]
pub(super) fn copy_prefix<T: Copy>(from: &[T], to: &mut [T]) {
    to.copy_from_slice(&from[..to.len()]);
}

/// Stores `true` for the lanes where `mask` does not hold, and returns how many those are.
#[inline(always)]
pub(super) fn store_unless<L: Lanes>(mask: L, to: &mut [bool]) -> usize {
    let (cpu, block) = (mask.cpu(), Block { start: 0, len: to.len() });
    let ones = mask.select(cpu.splat_bits(0), cpu.splat_bits(1));
    // SAFETY: a `bool` is one byte, and only 0 and 1 are written.
    store_bytes(ones, unsafe { slice::from_raw_parts_mut(to.as_mut_ptr().cast(), to.len()) });
    (!mask.mask_bits() & block.lane_bits()).count_ones() as usize
}
