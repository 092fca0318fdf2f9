//! Plain slices. How a block of them reaches the registers depends on the type of the records.

use core::ops::Range;

use bytemuck::Pod;

use super::{ANY_STEP, AsPacked, Input, Load, Output, Reach, StageIn, StageOut, Store, span};
use crate::simd::isa::memory::{read, write};
use crate::simd::isa::shuffle::{collate, unzip, unzip_pairs, zip, zip_pairs};
use crate::simd::isa::{Cpu, Lanes, MAX_WIDTH};
use crate::view::{CellPass, Pass};
use crate::{Aabb, Outcode};

#[derive(Clone, Copy)]
pub(crate) struct Records<T>(pub(crate) *mut T);

/// Both sides of a pass. Panics unless they are slices of `T`.
#[inline(always)]
pub(crate) fn records<'a, T: Pod>(
    Pass { source, target }: &'a CellPass<'_>,
) -> (Input<'a, Records<T>>, Output<'a, Records<T>>) {
    let (from, to) = (source.address(0).cast::<T>(), target.address(0).cast::<T>());
    assert!(source.is_slice_of(size_of::<T>()) && target.is_slice_of(size_of::<T>()));
    assert!(from.is_aligned() && to.is_aligned());
    // SAFETY: the cells are readable and writable, and any bytes are a `Pod`.
    unsafe { (Input::new(Records(from), source.len()), Output::new(Records(to), target.len())) }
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
    const STEP: usize = ANY_STEP;

    #[inline(always)]
    unsafe fn store(self, _: usize, (): ()) {}
}

impl<T> Records<T> {
    /// Where a record starts.
    #[inline(always)]
    pub(crate) fn floats(self, at: usize) -> *mut f32 {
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

impl<T: Copy> Reach for Records<T> {
    fn any_span(self, elements: &Range<usize>, test: impl Fn(Range<usize>) -> bool + Copy) -> bool {
        test(span(self.0, size_of::<T>(), size_of::<T>(), elements))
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

impl Records<Aabb> {
    /// With each pair of floats taken for a double. That pays where permutes span a whole register.
    #[inline(always)]
    fn as_doubles(self) -> Records<[f64; 3]> {
        Records(self.0.cast())
    }
}

/// A block is the minimum and maximum corners, with a box in each lane. A box is three pairs of floats,
/// `a`, `b` and `c`, so two boxes are three quads: `a0 b0`, `c0 a1`, `b1 c1`.
impl<L: Lanes> Load<L> for Records<Aabb> {
    type Block = [[L; 3]; 2];

    #[inline(always)]
    unsafe fn load(self, cpu: Cpu<L>, at: usize) -> Self::Block {
        let [a, b, c] = if const { L::QUADS == 4 } {
            // SAFETY: the caller promises `WIDTH` boxes, and each is as large as three doubles.
            let [first, second] =
                each!(|half| unsafe { self.as_doubles().load(cpu, at + half * L::WIDTH / 2) });
            each!(|pair| L::unpack([first[pair], second[pair]]))
        } else {
            // SAFETY: the caller promises `WIDTH` boxes, which are six quads for each four.
            let [first, second] = each!(|half| unzip_pairs(each!(|i| unsafe {
                L::load_quads(cpu, self.floats(at + 2 * half).add(4 * i), 24)
            })));
            each!(|pair| unzip([first[pair].opaque(), second[pair].opaque()]))
        };
        [[a[0], a[1], b[0]], [b[1], c[0], c[1]]]
    }

    #[inline(always)]
    fn head(self) -> Option<usize> {
        (L::QUADS == 4).then(|| Store::<L>::head(self.as_doubles()))
    }
}

impl<L: Lanes> Store<L> for Records<Aabb> {
    type Block = [[L; 3]; 2];

    #[inline(always)]
    unsafe fn store(self, at: usize, [min, max]: Self::Block) {
        let pairs = [[min[0], min[1]], [min[2], max[0]], [max[1], max[2]]];
        if const { L::QUADS == 4 } {
            let [a, b, c] = each!(|pair| L::pack(pairs[pair]));
            // SAFETY: the caller promises `WIDTH` boxes, and each is as large as three doubles.
            return unroll!(half in 0..2 => unsafe {
                self.as_doubles().store(at + half * L::WIDTH / 2, [a[half], b[half], c[half]])
            });
        }
        let [a, b, c] = each!(|pair| zip(pairs[pair]));
        let quads: [[L; 3]; 2] =
            each!(|half| zip_pairs([a[half].opaque(), b[half].opaque(), c[half].opaque()]));
        unroll!(half in 0..2 => {
            unroll!(i in 0..3 => {
                let register = 3 * half + i;
                let lanes = collate(quads.as_flattened(), register);
                // SAFETY: the caller promises `WIDTH` boxes, which are six registers.
                unsafe { write(self.floats(at).add(register * L::WIDTH), lanes) }
            });
        });
    }
}

/// A block is a register for each component, with a vertex in each two lanes.
impl<L: Lanes> Load<L> for Records<[f64; 3]> {
    type Block = [L; 3];
    const STEP: usize = L::WIDTH / 2;

    #[inline(always)]
    unsafe fn load(self, cpu: Cpu<L>, at: usize) -> [L; 3] {
        // SAFETY: the caller promises `STEP` vertices, which are three registers.
        unsafe { L::load_doubles(cpu, self.floats(at)) }
    }
}

impl<L: Lanes> Store<L> for Records<[f64; 3]> {
    type Block = [L; 3];
    const STEP: usize = L::WIDTH / 2;

    #[inline(always)]
    unsafe fn store(self, at: usize, components: [L; 3]) {
        let packed = L::pack_doubles(components);
        // SAFETY: the caller promises `STEP` vertices, which are three registers.
        unroll!(i in 0..3 => unsafe { write(self.floats(at).add(i * L::WIDTH), packed[i]) });
    }

    #[inline(always)]
    fn head(self) -> usize {
        // 3 is its own inverse modulo 2, 4 and 8.
        self.0.addr().wrapping_neg() / size_of::<f64>() * 3 % (L::WIDTH / 2)
    }
}

/// Each lane of a block holds a code as its bits.
impl<L: Lanes> Store<L> for Records<Outcode> {
    type Block = L;

    #[inline(always)]
    unsafe fn store(self, at: usize, codes: L) {
        // SAFETY: the caller promises `WIDTH` codes, and any byte is one.
        unsafe { store_bytes::<L>(codes.to_bytes(), self.0.add(at).cast()) }
    }
}

/// Each lane of a block holds a word as its bits.
impl<L: Lanes> Load<L> for Records<u32> {
    type Block = L;

    #[inline(always)]
    unsafe fn load(self, _: Cpu<L>, at: usize) -> L {
        // SAFETY: the caller promises `WIDTH` words, and the `Cpu` proves `L`.
        unsafe { read(self.floats(at)) }
    }
}

impl<L: Lanes> Store<L> for Records<u32> {
    type Block = L;

    #[inline(always)]
    unsafe fn store(self, at: usize, words: L) {
        // SAFETY: the caller promises `WIDTH` words, and any bits are one.
        unsafe { write(self.floats(at), words) }
    }
}

/// A block is a mask.
impl<L: Lanes> Store<L> for Records<bool> {
    type Block = L;

    #[inline(always)]
    unsafe fn store(self, at: usize, mask: L) {
        // SAFETY: the caller promises `WIDTH` flags, and each gets a 0 or a 1.
        unsafe { store_bytes::<L>(mask.to_flags(), self.0.add(at).cast()) }
    }
}

/// # Safety
///
/// `WIDTH` bytes must be writable.
#[inline(always)]
unsafe fn store_bytes<L: Lanes>(bytes: [u8; MAX_WIDTH], to: *mut u8) {
    // SAFETY: the caller's promise is the same.
    unsafe { to.copy_from_nonoverlapping(bytes.as_ptr(), L::WIDTH) }
}
