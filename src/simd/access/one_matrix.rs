//! Matrices in any layout, one at a time.

use core::mem::MaybeUninit;

use wide::f32x4;

use super::{Input, Load, Output, Side, Store};
use crate::simd::isa::memory::{XYZ, opaque_address, prefetch, read, read_padded, read_xyz, write};
use crate::simd::isa::shuffle::pick;
use crate::simd::isa::{Cpu, Lanes};
use crate::view::{InMemory, Stored, specialize};
use crate::{Mat4, MatrixLayout, MatrixTarget};

/// Matrices in the layout that it names. As a block, see `matrices.rs`.
#[derive(Clone, Copy)]
pub(crate) struct AnyLayout {
    pub(crate) first: *mut f32,
    pub(crate) stride: usize,
    pub(crate) layout: MatrixLayout,
}

impl<'a> Input<'a, AnyLayout> {
    #[inline(always)]
    pub(crate) fn matrices(matrices: InMemory<'a>) -> Self {
        // SAFETY: they are readable.
        unsafe { Self::new(AnyLayout::of(&matrices), matrices.len()) }
    }
}

impl<'a> Output<'a, AnyLayout> {
    #[inline(always)]
    pub(crate) fn matrices(target: MatrixTarget<'a>) -> Self {
        // SAFETY: they are writable.
        unsafe { Self::new(AnyLayout::of(&target.0), target.len()) }
    }
}

impl<const WRITABLE: bool> Side<'_, AnyLayout, WRITABLE> {
    /// The same side with its layout as a constant, if that is its layout.
    #[inline(always)]
    pub(crate) fn known(self, layout: MatrixLayout) -> Option<Self> {
        // SAFETY: that is another way to reach the same elements.
        (self.accessor.layout == layout)
            .then_some(unsafe { self.with(AnyLayout { layout, ..self.accessor }) })
    }

    /// The same, for a side that has just been written to memory and is about to be copied. That would otherwise
    /// take two words at a time, and wait for their stores.
    #[inline(always)]
    pub(crate) fn word_by_word(self) -> Self {
        Self {
            accessor: AnyLayout { first: opaque_address(self.accessor.first), ..self.accessor },
            ..self
        }
    }

    /// All but the first `done`. Panics past the end.
    #[inline(always)]
    pub(crate) fn after(self, done: usize) -> Self {
        assert!(done <= self.len);
        Self { accessor: self.accessor.skip(done), len: self.len - done, ..self }
    }

    /// From the last to the first, for a loop with a step of one that turns all its sides so.
    #[inline(always)]
    pub(crate) fn reversed(self) -> Self {
        let AnyLayout { stride, layout, .. } = self.accessor;
        let last = self.accessor.address(self.len.saturating_sub(1));
        // SAFETY: these are the same elements, and addresses wrap.
        unsafe { self.with(AnyLayout { first: last, stride: stride.wrapping_neg(), layout }) }
    }
}

impl AnyLayout {
    #[inline(always)]
    pub(crate) fn of<B>(matrices: &Stored<B>) -> Self {
        Self { first: matrices.address(0), stride: matrices.stride(), layout: matrices.layout() }
    }

    #[inline(always)]
    pub(crate) fn packed(first: *mut Mat4) -> Self {
        Self { first: first.cast(), stride: size_of::<Mat4>(), layout: MatrixLayout::Columns }
    }

    /// Whether each lies a few matrices after that of `other`, if only the place within a page counts.
    #[inline(always)]
    pub(crate) fn is_just_after(self, other: Self) -> bool {
        let distance = self.first.addr().wrapping_sub(other.first.addr()) % 4096;
        self.stride == other.stride && (1..=512).contains(&distance)
    }

    /// Wide registers often straddle two cache lines, and Intel's CPUs have few of those in flight.
    #[inline(always)]
    pub(super) fn prefetch_matrix<L: Lanes>(self, index: usize) {
        if const { L::QUADS > 1 } {
            prefetch::<1>(self.address(index));
        }
    }

    #[inline(always)]
    pub(crate) fn address(self, index: usize) -> *mut f32 {
        self.first.wrapping_byte_add(index.wrapping_mul(self.stride))
    }

    /// # Safety
    ///
    /// The matrix must be readable, and its entries initialised.
    #[inline(always)]
    pub(crate) unsafe fn read(self, index: usize) -> [f32x4; 4] {
        // SAFETY: the caller's promise is the same.
        unsafe { specialize!(self.layout, read_columns(self.address(index))) }
    }

    /// # Safety
    ///
    /// The matrix must be writable.
    #[inline(always)]
    pub(crate) unsafe fn write(self, index: usize, columns: [f32x4; 4]) {
        // SAFETY: the caller's promise is the same.
        unsafe { specialize!(self.layout, write_columns(self.address(index), columns)) }
    }
}

/// Where a quad of a matrix starts. The last of six or nine floats overlaps the one before.
#[inline(always)]
fn start(layout: MatrixLayout, quad: usize) -> usize {
    (4 * quad).min(layout.floats() - 4)
}

// These two are not `inline(always)`, so that the compiler optimises each before it copies it.

/// # Safety
///
/// As for [`AnyLayout::read`].
#[inline]
unsafe fn read_columns<const LAYOUT: u8>(matrix: *const f32) -> [f32x4; 4] {
    let layout = const { MatrixLayout::numbered(LAYOUT) };
    if layout == MatrixLayout::Rows {
        // SAFETY: the matrix is four rows.
        return f32x4::transpose(unsafe { read(matrix) });
    }
    let quads: [[f32; 4]; 4] = each!(|quad| {
        let from = matrix.wrapping_add(start(layout, quad));
        // SAFETY: every quad lies within the matrix, and padding is never taken for a number.
        unsafe { if layout.is_padded() { read_xyz::<0>(from) } else { read(from) } }.to_array()
    });
    each!(|col| f32x4::from_array(each!(|row| match layout.position(col, row) {
        Some(position) => quads[position / 4][position - start(layout, position / 4)],
        None => Mat4::IDENTITY.cols[col][row],
    })))
}

/// # Safety
///
/// As for [`AnyLayout::write`].
#[inline]
unsafe fn write_columns<const LAYOUT: u8>(matrix: *mut f32, columns: [f32x4; 4]) {
    let layout = const { MatrixLayout::numbered(LAYOUT) };
    if layout == MatrixLayout::Rows {
        // SAFETY: the matrix is four rows.
        return unsafe { write(matrix, f32x4::transpose(columns)) };
    }
    let columns = columns.map(f32x4::to_array);
    for quad in 0..layout.floats().div_ceil(4) {
        let mut floats = [0.0; 4];
        for (position, float) in (start(layout, quad)..).zip(&mut floats) {
            *float = layout.entry(position).map_or(0.0, |[col, row]| columns[col][row]);
        }
        // SAFETY: every quad lies within the matrix.
        unsafe { write(matrix.add(start(layout, quad)), f32x4::from_array(floats)) }
    }
}

/// A block is one matrix as a `Mat4` lies in memory, a column to a quad. That takes only the first
/// `16 / WIDTH` of four registers; the others repeat them, and the compiler drops them.
#[derive(Clone, Copy)]
pub(crate) struct WholeMatrix(pub(crate) AnyLayout);

/// One side of a product. Unless its bottom row is needed, that may hold anything, so padding is loaded
/// as it lies.
#[derive(Clone, Copy)]
pub(crate) struct Factor<const IS_LEFT: bool> {
    pub(crate) matrices: AnyLayout,
    pub(crate) needs_bottom_row: bool,
}

/// A block is one matrix, with each column in every quad of its register.
pub(crate) type LeftFactor = Factor<true>;

/// A block is that of [`WholeMatrix`].
type RightFactor = Factor<false>;

impl<'a, const WRITABLE: bool> Side<'a, AnyLayout, WRITABLE> {
    #[inline(always)]
    pub(crate) fn whole(self) -> Side<'a, WholeMatrix, WRITABLE> {
        // SAFETY: that is another way to reach the same elements.
        unsafe { self.with(WholeMatrix(self.accessor)) }
    }

    /// Just one of them. Panics past the end.
    #[inline(always)]
    pub(crate) fn one(self, index: usize) -> Self {
        assert!(index < self.len);
        let accessor = AnyLayout { first: self.accessor.address(index), ..self.accessor };
        Self { accessor, len: 1, ..self }
    }
}

impl Input<'_, AnyLayout> {
    /// One matrix as a [`LeftFactor`], with anything in the bottom row unless that is `needed`. Panics
    /// past the end.
    #[inline(always)]
    pub(crate) fn columns<L: Lanes>(self, cpu: Cpu<L>, index: usize, needed: bool) -> [L; 4] {
        let room = &mut MaybeUninit::uninit();
        let from = self.locate(index, needed, room);
        // SAFETY: there are four columns, each with a fourth float that is initialised if needed.
        each!(|col| unsafe {
            let column = from.add(4 * col);
            if needed {
                L::from_quads(cpu, inlined!(|_| read(column)))
            } else {
                L::splat_xyz(cpu, column)
            }
        })
    }

    /// The same with a constant layout, if each column is a quad. They lose their bottom rows.
    #[inline(always)]
    pub(crate) fn by_columns(self) -> Option<Self> {
        let layout = MatrixLayout::AffineColumnsPadded;
        // SAFETY: that reaches some of the same floats.
        matches!(self.accessor.layout, MatrixLayout::Columns | MatrixLayout::AffineColumnsPadded)
            .then_some(unsafe { self.with(AnyLayout { layout, ..self.accessor }) })
    }

    /// Four matrices, by the number of their group. Panics past the end.
    #[inline(always)]
    pub(crate) fn four(self, group: usize) -> Self {
        assert!(group < self.len / 4);
        Self {
            accessor: AnyLayout {
                first: opaque_address(self.accessor.address(4 * group)),
                ..self.accessor
            },
            len: 4,
            ..self
        }
    }

    /// The x and y of each column of one matrix, in every pair of lanes, as the 2D calls take them.
    #[inline(always)]
    pub(crate) fn xy_columns<L: Lanes>(self, cpu: Cpu<L>, index: usize) -> [L; 4] {
        let (room, layout) = (&mut MaybeUninit::uninit(), self.accessor.layout);
        let splat = inlined!(|from: *const f32| {
            // SAFETY: it is given the start of a column, which has an x and a y.
            let xy = unsafe { read::<f64>(from) };
            L::from_quads(cpu, inlined!(|_| bytemuck::must_cast([xy; 2])))
        });
        if layout.is_2d() {
            assert!(index < self.len);
            let (first, apart) = (self.accessor.address(index), layout.floats() / 3);
            let [x, y, origin] = each!(|col| splat(first.wrapping_add(col * apart)));
            return [x, y, cpu.splat(-0.0), origin];
        }
        let first = self.locate(index, false, room);
        each!(|col| splat(first.wrapping_add(4 * col)))
    }

    /// [`xy_columns`](Self::xy_columns) with the first two exchanged in every second pair of lanes, if
    /// they lie side by side. That takes one load for both.
    #[inline(always)]
    pub(crate) fn crossed_columns<L: Lanes>(self, cpu: Cpu<L>, index: usize) -> Option<[L; 4]> {
        if self.accessor.layout != MatrixLayout::Affine2dColumns {
            return None;
        }
        let [.., z, origin] = self.xy_columns(cpu, index);
        // SAFETY: that has checked the index, and such a matrix starts with those four floats.
        let axes = L::from_quads(cpu, inlined!(|_| unsafe { read(self.accessor.address(index)) }))
            .opaque();
        Some([axes, axes.shuffle::<{ pick(2, 3, 0, 1) }>(axes), z, origin])
    }

    /// [`columns`](Self::columns) with each entry across a register.
    #[inline(always)]
    pub(crate) fn entries<L: Lanes>(self, cpu: Cpu<L>, index: usize, needed: bool) -> [[L; 4]; 4] {
        let room = &mut MaybeUninit::uninit();
        let from = self.locate(index, needed, room);
        // SAFETY: as in `columns`.
        let entry = inlined!(|position| unsafe { read(from.add(position)) });
        each!(|col| each!(|row| cpu.splat(if row < 3 || needed {
            entry(4 * col + row)
        } else {
            0.0
        })))
    }

    /// Where a matrix lies as four columns of four floats. It is copied to `room` if it has to be.
    #[inline(always)]
    fn locate(self, index: usize, needed: bool, room: &mut MaybeUninit<[f32x4; 4]>) -> *const f32 {
        assert!(index < self.len);
        let (layout, first) = (self.accessor.layout, self.accessor.address(index));
        if layout == MatrixLayout::Columns || layout == MatrixLayout::AffineColumnsPadded && !needed
        {
            return first;
        }
        // SAFETY: the matrix exists.
        unsafe { read_aside(first, layout, room) }
    }
}

/// # Safety
///
/// A matrix of this `layout` must be readable at `first`.
#[cold]
#[inline(never)]
unsafe fn read_aside(
    first: *mut f32,
    layout: MatrixLayout,
    copy: &mut MaybeUninit<[f32x4; 4]>,
) -> *mut f32 {
    // SAFETY: the caller's promise is the same.
    copy.write(unsafe { AnyLayout { first, stride: 0, layout }.read(0) }).as_mut_ptr().cast()
}

impl WholeMatrix {
    #[inline(always)]
    pub(crate) fn of<L: Lanes>(_: Cpu<L>, matrix: &Mat4) -> [L; 4] {
        // SAFETY: it is a `Mat4`.
        unsafe { Self::read(matrix.cols.as_flattened().as_ptr()) }
    }

    /// # Safety
    ///
    /// A `Mat4` must be readable at `from`, and the CPU must have `L`.
    #[inline(always)]
    unsafe fn read<L: Lanes>(from: *const f32) -> [L; 4] {
        // SAFETY: `WIDTH` divides the 16 floats.
        each!(|register| unsafe { read(from.add(register * L::WIDTH % 16)) })
    }
}

impl<L: Lanes> Load<L> for WholeMatrix {
    type Block = [L; 4];
    const STEP: usize = 1;
    const AHEAD: bool = false;

    #[inline(always)]
    unsafe fn load(self, cpu: Cpu<L>, at: usize) -> [L; 4] {
        let from = self.0.address(at);
        // SAFETY: the caller promises the matrix, and `WIDTH` divides the 16 floats of a whole one.
        let cols = unsafe {
            match self.0.layout {
                MatrixLayout::Columns => return Self::read(from),
                MatrixLayout::AffineColumnsPadded => {
                    return each!(|i| {
                        let first = i * L::QUADS % 4;
                        let bottom = each!(|quad| Mat4::IDENTITY.cols[(first + quad) % 4][3]);
                        read_padded(cpu, from.add(4 * first), bottom)
                    });
                }
                _ => self.0.read(at),
            }
        };
        each!(|i| L::from_quads(cpu, inlined!(|quad| cols[(i * L::QUADS + quad) % 4])))
    }
}

impl<L: Lanes> Store<L> for WholeMatrix {
    type Block = [L; 4];
    const STEP: usize = 1;

    #[inline(always)]
    unsafe fn store(self, at: usize, registers: [L; 4]) {
        let (to, cpu) = (self.0.address(at), registers[0].cpu());
        // SAFETY: the caller promises the matrix, and `WIDTH` divides the 16 floats of a whole one.
        unsafe {
            let put = inlined!(|kept: L| {
                unroll!(i in 0..16 / L::WIDTH => write(to.add(i * L::WIDTH), registers[i] & kept))
            });
            match self.0.layout {
                MatrixLayout::Columns => put(cpu.splat_bits(!0)),
                MatrixLayout::AffineColumnsPadded => put(L::from_quads(cpu, |_| XYZ)),
                // The general way compiles to single floats here, and takes up to seven times as long.
                MatrixLayout::AffineRows => L::store_rows(registers, to),
                _ => self.0.write(at, each!(|col| registers[col / L::QUADS].quad(col % L::QUADS))),
            }
        }
    }

    #[inline(always)]
    fn prefetch(self, at: usize) {
        self.0.prefetch_matrix::<L>(at);
    }
}

impl<'a> Input<'a, AnyLayout> {
    /// The bottom row of the left side reaches only that of a product, which is of that `layout`.
    #[inline(always)]
    pub(crate) fn left_factors(self, layout: MatrixLayout) -> Input<'a, LeftFactor> {
        self.factors(layout.has_bottom_row())
    }

    /// A product knows the bottom row of a padded affine matrix.
    #[inline(always)]
    pub(crate) fn right_factors(self) -> Input<'a, RightFactor> {
        self.factors(false)
    }

    #[inline(always)]
    pub(crate) fn factors<const IS_LEFT: bool>(
        self,
        needs_bottom_row: bool,
    ) -> Input<'a, Factor<IS_LEFT>> {
        // SAFETY: that is another way to reach the same elements.
        unsafe { self.with(Factor { matrices: self.accessor, needs_bottom_row }) }
    }
}

impl<L: Lanes, const IS_LEFT: bool> Load<L> for Factor<IS_LEFT> {
    type Block = [L; 4];
    const STEP: usize = 1;
    const AHEAD: bool = false;

    #[inline(always)]
    unsafe fn load(self, cpu: Cpu<L>, at: usize) -> [L; 4] {
        let Self { matrices, needs_bottom_row } = self;
        let is_padded = matrices.layout == MatrixLayout::AffineColumnsPadded;
        // SAFETY: the caller promises the matrix, and a padded one has four floats for each column.
        unsafe {
            if const { IS_LEFT || L::QUADS == 1 } && is_padded && !needs_bottom_row {
                let column = inlined!(|col: usize| matrices.address(at).add(4 * col));
                // A right factor is spread float by float, which WebAssembly does as it loads.
                return each!(|col| if const { !IS_LEFT && cfg!(backend_simd128) } {
                    L::from_quads(cpu, inlined!(|_| read_xyz::<0>(column(col))))
                } else {
                    L::splat_xyz(cpu, column(col))
                });
            }
            if const { !IS_LEFT } {
                return WholeMatrix(matrices).load(cpu, at);
            }
            let cols = matrices.read(at);
            each!(|col| L::from_quads(cpu, inlined!(|_| cols[col])))
        }
    }

    #[inline(always)]
    fn prefetch(self, at: usize) {
        self.matrices.prefetch_matrix::<L>(at);
    }
}

/// A `Mat4` as two pairs of columns, for registers of one quad. Of the eight floats of a pair, its first
/// register has the two at either end, and its second the four between.
#[derive(Clone, Copy)]
pub(crate) struct ColumnPairs(AnyLayout);

impl<'a> Output<'a, AnyLayout> {
    #[inline(always)]
    pub(crate) fn column_pairs(self) -> Option<Output<'a, ColumnPairs>> {
        // SAFETY: that is another way to reach the same elements.
        Some(unsafe { self.with(ColumnPairs(self.known(MatrixLayout::Columns)?.accessor)) })
    }
}

impl<L: Lanes> Store<L> for ColumnPairs {
    type Block = [[L; 2]; 2];
    const STEP: usize = 1;

    #[inline(always)]
    unsafe fn store(self, at: usize, pairs: Self::Block) {
        // SAFETY: the caller promises 16 floats, and each quad lies within its eight.
        unroll!(pair in 0..2 => unsafe {
            let (to, [ends, middle]) = (self.0.address(at).add(8 * pair), pairs[pair]);
            write(to, ends.quad(0));
            write(to.add(4), ends.quad(0));
            write(to.add(2), middle.quad(0));
        });
    }
}
