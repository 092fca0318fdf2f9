//! Matrices. A block is a register for each entry, by columns, with a matrix in each lane.
//!
//! The layouts that engines use most are transposed where they lie, and the rest by way of the stack.

use core::ops::Range;

use wide::f32x4;

use super::{
    AnyLayout, AsPacked, Deferred, Load, Reach, Records, Stage, StageIn, StageOut, Store, span,
};
use crate::Mat4;
use crate::MatrixLayout::{self, AffineColumnsPadded, AffineRows, Columns, LinearColumnsPadded};
use crate::simd::isa::memory::{opaque_address, opaque_index, read, read_xyz, write};
use crate::simd::isa::shuffle::transpose;
use crate::simd::isa::{Cpu, Lanes, MAX_WIDTH};
use crate::view::specialize;

/// The address of each matrix of a block, by quad and lane.
trait Addresses: Fn([usize; 2]) -> *mut f32 + Copy {}

impl<F: Fn([usize; 2]) -> *mut f32 + Copy> Addresses for F {}

impl AnyLayout {
    #[inline(always)]
    pub(super) fn skip(self, matrices: usize) -> Self {
        Self { first: self.address(matrices), ..self }
    }

    /// With the first of each quad hidden, the compiler does not keep a pointer for every lane.
    #[inline(always)]
    fn addresses(self) -> impl Addresses {
        let quads: [_; 4] = each!(|quad| opaque_address(self.address(4 * quad)));
        inlined!(|[quad, lane]: [usize; 2]| Self { first: quads[quad], ..self }.address(lane))
    }

    #[inline(always)]
    fn over(stage: &mut Stage<Mat4>) -> Self {
        Self::packed(stage.as_mut_ptr().cast())
    }
}

impl Records<Mat4> {
    #[inline(always)]
    fn addresses(self, at: usize) -> impl Addresses {
        inlined!(|[quad, lane]: [usize; 2]| self.floats(at + 4 * quad + lane))
    }
}

impl AsPacked for AnyLayout {
    type Packed = Records<Mat4>;

    #[inline(always)]
    fn as_packed(self) -> Option<Records<Mat4>> {
        let is_packed = self.layout == Columns && self.stride == size_of::<Mat4>();
        (is_packed && self.first.is_aligned()).then_some(Records(self.first.cast()))
    }
}

/// Fills `len` matrices of `to` from the `available` of `from`, the last of which is repeated.
///
/// # Safety
///
/// They must be writable and readable, at least one must be available, and one side must be of `Columns`.
#[inline(always)]
unsafe fn convert(from: AnyLayout, available: usize, to: AnyLayout, len: usize) {
    // Taking the fields one by one keeps the caller's in registers.
    #[cold]
    #[inline(never)]
    unsafe fn rare(
        firsts: [*mut f32; 2],
        strides: [usize; 2],
        layouts: [MatrixLayout; 2],
        counts: [usize; 2],
    ) {
        let [from, to] =
            each!(|i| AnyLayout { first: firsts[i], stride: strides[i], layout: layouts[i] });
        took!("matrices by the stack");
        // SAFETY: the caller promises both.
        unsafe {
            match layouts {
                [_, Columns] => specialize!(from.layout, copy_from(from, to, counts)),
                _ => specialize!(to.layout, copy_to(from, to, counts)),
            }
        }
    }
    // With the layouts as constants, a matrix takes a few shuffles and no branch.
    #[inline(always)]
    unsafe fn copy_from<const LAYOUT: u8>(from: AnyLayout, to: AnyLayout, counts: [usize; 2]) {
        let layout = const { MatrixLayout::numbered(LAYOUT) };
        // SAFETY: the caller's promise is the same, and these are the layouts.
        unsafe { copy(AnyLayout { layout, ..from }, AnyLayout { layout: Columns, ..to }, counts) }
    }
    #[inline(always)]
    unsafe fn copy_to<const LAYOUT: u8>(from: AnyLayout, to: AnyLayout, counts: [usize; 2]) {
        let layout = const { MatrixLayout::numbered(LAYOUT) };
        // SAFETY: the caller's promise is the same, and these are the layouts.
        unsafe { copy(AnyLayout { layout: Columns, ..from }, AnyLayout { layout, ..to }, counts) }
    }
    #[inline(always)]
    unsafe fn copy(from: AnyLayout, to: AnyLayout, [available, len]: [usize; 2]) {
        for index in 0..len {
            // SAFETY: the caller promises both.
            unsafe { to.write(index, from.read(index.min(available - 1))) };
        }
    }
    // SAFETY: the caller's promise is the same.
    unsafe {
        rare(
            [from.first, to.first],
            [from.stride, to.stride],
            [from.layout, to.layout],
            [available, len],
        )
    }
}

impl<L: Lanes> Load<L> for AnyLayout {
    type Block = [[L; 4]; 4];
    const AHEAD: bool = false;

    #[inline(always)]
    unsafe fn load(self, cpu: Cpu<L>, at: usize) -> Self::Block {
        let (mut block, mut stage) = (self.skip(opaque_index(at)), Stage::uninit());
        let (zero, one) = (cpu.splat(0.0), cpu.splat(1.0));
        // SAFETY: the caller promises `WIDTH` matrices, each with the quads that its arm takes, and
        // the stage has room for them.
        unsafe {
            if self.layout == AffineColumnsPadded {
                let [x, y, z, w] = load::<L, 4, true>(cpu, block.addresses());
                let with = inlined!(|([x, y, z, _], w): ([L; 4], L)| [x, y, z, w]);
                return [with((x, zero)), with((y, zero)), with((z, zero)), with((w, one))];
            }
            if self.layout == AffineRows {
                let [x, y, z] = load::<L, 3, false>(cpu, block.addresses());
                return each!(|col| [x[col], y[col], z[col], if col == 3 { one } else { zero }]);
            }
            if self.layout != Columns {
                let staged = Self::over(&mut stage);
                convert(block, L::WIDTH, staged, L::WIDTH);
                block = staged;
            }
            load::<L, 4, false>(cpu, block.addresses())
        }
    }
}

impl<L: Lanes> Load<L> for Records<Mat4> {
    type Block = [[L; 4]; 4];
    const AHEAD: bool = false;

    #[inline(always)]
    unsafe fn load(self, cpu: Cpu<L>, at: usize) -> Self::Block {
        // SAFETY: the caller promises `WIDTH` matrices.
        unsafe { load::<L, 4, false>(cpu, self.addresses(at)) }
    }
}

impl<L: Lanes> Deferred<Records<Mat4>, L> {
    #[inline(always)]
    pub(crate) fn column(self, col: usize) -> [L; 4] {
        assert!(col < 4);
        let matrix = self.accessor.addresses(self.at);
        let column = inlined!(|place| matrix(place).wrapping_add(4 * col));
        // SAFETY: it was promised `WIDTH` matrices, and each has that column.
        unsafe {
            // Sixteen lanes have registers for all, and the compiler shares them between the columns.
            if const { L::QUADS == 4 } {
                load::<L, 4, false>(self.cpu, matrix)[col]
            } else {
                load::<L, 1, false>(self.cpu, column)[0]
            }
        }
    }
}

/// A register for each float of the first `N` quads of the matrices.
///
/// # Safety
///
/// Those must be readable, and initialised but for every fourth if they are `PADDED`.
#[inline(always)]
unsafe fn load<L: Lanes, const N: usize, const PADDED: bool>(
    cpu: Cpu<L>,
    matrix: impl Addresses,
) -> [[L; 4]; N] {
    // SAFETY: the caller promises the quads.
    let records = each!(|lane| unsafe {
        L::try_load_records::<N, PADDED>(cpu, inlined!(|quad| matrix([quad, lane])))
    });
    if let [Some(a), Some(b), Some(c), Some(d)] = records {
        return each!(|part| transpose([a[part], b[part], c[part], d[part]]));
    }
    let lanes = inlined!(|part: usize| each!(|lane| {
        let from = inlined!(|quad| matrix([quad, lane]).wrapping_add(4 * part));
        // SAFETY: the caller promises the quad.
        unsafe {
            if const { PADDED } {
                L::from_quads(cpu, inlined!(|quad| read_xyz::<0>(from(quad))))
            } else {
                L::from_quads(cpu, inlined!(|quad| read(from(quad)))).opaque()
            }
        }
    }));
    each!(|part| transpose(cpu.common(inlined!(|| lanes(part)))))
}

impl<L: Lanes> Store<L> for AnyLayout {
    type Block = [[L; 4]; 4];

    #[inline(always)]
    unsafe fn store(self, at: usize, cols: Self::Block) {
        let (block, mut stage) = (self.skip(opaque_index(at)), Stage::uninit());
        let is_padded = matches!(self.layout, AffineColumnsPadded | LinearColumnsPadded);
        let unless_padded = cols[0][0].cpu().splat_bits(if is_padded { 0 } else { !0 });
        let padded: [[L; 4]; 4] = each!(|col| {
            let [x, y, z, w] = cols[col];
            [x, y, z, w & unless_padded]
        });
        // SAFETY: the caller promises `WIDTH` matrices, each with the quads that its arm takes, and
        // the stage has room for them.
        unsafe {
            match self.layout {
                Columns | AffineColumnsPadded => store(block.addresses(), padded),
                AffineRows => {
                    store::<L, 3>(block.addresses(), each!(|row| each!(|col| cols[col][row])))
                }
                LinearColumnsPadded => store::<L, 3>(block.addresses(), each!(|col| padded[col])),
                _ => {
                    let staged = Self::over(&mut stage);
                    store(staged.addresses(), cols);
                    convert(staged, L::WIDTH, block, L::WIDTH);
                }
            }
        }
    }

    #[inline(always)]
    fn prefetch(self, at: usize) {
        for lane in 0..L::WIDTH {
            self.prefetch_matrix::<L>(at + lane);
        }
    }
}

impl<L: Lanes> Store<L> for Records<Mat4> {
    type Block = [[L; 4]; 4];

    #[inline(always)]
    unsafe fn store(self, at: usize, cols: Self::Block) {
        // SAFETY: the caller promises `WIDTH` matrices.
        unsafe { store(self.addresses(at), cols) }
    }

    #[inline(always)]
    fn prefetch(self, at: usize) {
        let all = AnyLayout { first: self.floats(0), stride: size_of::<Mat4>(), layout: Columns };
        Store::<L>::prefetch(all, at);
    }
}

/// # Safety
///
/// `4 * N` floats of each matrix must be writable.
#[inline(always)]
unsafe fn store<L: Lanes, const N: usize>(matrix: impl Addresses, floats: [[L; 4]; N]) {
    // Quad `q` of `parts[p][lane]` is quad `p` of the matrix at `[q, lane]`.
    let parts: [[L; 4]; N] = each!(|part| transpose(floats[part]));
    if const { N == 3 && L::QUADS == 2 } {
        // Such records share cache lines, so some CPUs store them faster in order.
        // SAFETY: the caller promises the floats.
        return unroll!(quad in 0..2 => unroll!(lane in 0..4 => unsafe {
            write::<[f32x4; N]>(matrix([quad, lane]), each!(|part| parts[part][lane].opaque().quad(quad)))
        }));
    }
    unroll!(lane in 0..4 => {
        let records: [L; N] = each!(|part| parts[part][lane]);
        // SAFETY: the caller promises the floats.
        records[0].cpu().common(inlined!(|| unsafe { L::store_records(records, inlined!(|quad| matrix([quad, lane]))) }));
    });
}

impl Reach for AnyLayout {
    fn any_span(self, elements: &Range<usize>, test: impl Fn(Range<usize>) -> bool + Copy) -> bool {
        test(span(self.first, self.stride, self.layout.floats() * size_of::<f32>(), elements))
    }
}

impl StageIn for AnyLayout {
    unsafe fn stage_in<R>(self, edge: Range<usize>, load: impl FnOnce(Self) -> R) -> R {
        let mut stage = Stage::uninit();
        let staged = Self::over(&mut stage);
        // SAFETY: the caller promises those matrices, and the stage has room for them.
        unsafe { convert(self.skip(edge.start), edge.len(), staged, MAX_WIDTH) };
        load(staged)
    }
}

impl StageOut for AnyLayout {
    unsafe fn stage_out<R>(self, edge: Range<usize>, store: impl FnOnce(Self) -> R) -> R {
        let mut stage = Stage::uninit();
        let staged = Self::over(&mut stage);
        let result = store(staged);
        // SAFETY: the caller promises those matrices, and the stage holds them.
        unsafe { convert(staged, edge.len(), self.skip(edge.start), edge.len()) };
        result
    }
}
