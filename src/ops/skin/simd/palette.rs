//! The matrices and weights that skin each vertex.

use core::array;
use core::ops::Range;

use crate::ops::skin::influences::Weighted;
use crate::simd::access::{
    AsPacked, Deferred, Input, Load, Packed, Reach, Stage, StageIn, Store, Vertices, WholeMatrix,
};
use crate::simd::isa::memory::{opaque_index, read, write};
use crate::simd::isa::{Cpu, Lanes, MAX_WIDTH};
use crate::{Influences, Joints, Mat4};

/// A block is the four matrices of one vertex.
#[derive(Clone, Copy)]
pub(crate) struct JointsOf<'a> {
    /// It holds every joint.
    matrices: &'a [Mat4],
    /// Four for each vertex: `u16` if `wide`, and `u8` if not.
    first: *const u8,
    stride: usize,
    wide: bool,
}

impl<'a> Input<'a, JointsOf<'a>> {
    /// It is empty if a joint lies past the palette.
    #[inline(always)]
    pub(super) fn joints(matrices: &'a [Mat4], influences: &Influences<'a>) -> Self {
        // SAFETY: influences know their highest joint.
        unsafe { Self::up_to(influences.highest_joint, matrices, influences.joints) }
    }

    /// # Safety
    ///
    /// No joint may be above the `highest`.
    #[inline(always)]
    unsafe fn up_to(highest: u16, matrices: &'a [Mat4], joints: Joints<'a>) -> Self {
        let len = if usize::from(highest) < matrices.len() { joints.len() } else { 0 };
        let Joints { bytes, stride, wide, .. } = joints;
        // SAFETY: that many vertices have joints, all within the palette.
        unsafe { Self::new(JointsOf { matrices, first: bytes.as_ptr(), stride, wide }, len) }
    }
}

impl JointsOf<'_> {
    /// # Safety
    ///
    /// The vertex must exist.
    #[inline(always)]
    unsafe fn numbers(self, vertex: usize) -> [u16; 4] {
        let from = self.first.wrapping_add(vertex * self.stride).cast();
        // SAFETY: the caller promises the four joints.
        unsafe { if self.wide { read(from) } else { read::<[u8; 4]>(from).map(u16::from) } }
    }
}

impl<'a, L: Lanes> Load<L> for JointsOf<'a> {
    type Block = [&'a Mat4; 4];
    const STEP: usize = 1;
    const AHEAD: bool = false;

    #[inline(always)]
    unsafe fn load(self, _: Cpu<L>, at: usize) -> Self::Block {
        // Loaded together, as `numbers` has them, each joint would need a shift.
        let from = self.first.wrapping_add(at * self.stride);
        // SAFETY: the caller promises the vertex, and the palette holds its joints.
        unsafe {
            let joints: [usize; 4] = if self.wide {
                each!(|slot| read::<u16>(from.add(2 * slot).cast()).into())
            } else {
                each!(|slot| read::<u8>(from.add(slot).cast()).into())
            };
            each!(|slot| self.matrices.get_unchecked(joints[slot]))
        }
    }
}

/// A block is too much for the registers, so it is only ever loaded [`Deferred`].
#[derive(Clone, Copy)]
pub(crate) struct Palette<'a> {
    joints: JointsOf<'a>,
    weights: Vertices<4>,
}

impl<'a> Input<'a, Palette<'a>> {
    /// It is empty if a joint lies past the palette.
    pub(crate) fn palette(matrices: &'a [Mat4], influences: Weighted<'a>) -> Self {
        // SAFETY: influences know their highest joint, and a palette is another way to reach both sides.
        unsafe {
            let joints = Input::up_to(influences.highest_joint, matrices, influences.joints);
            let both = joints.and(Input::vertices(&influences.weights));
            both.with(Palette { joints: both.accessor().0, weights: both.accessor().1 })
        }
    }
}

impl<L: Lanes> Deferred<Palette<'_>, L> {
    /// Gives the matrix, [`WholeMatrix`], and the weight of each of the four slots and each lane. The
    /// `tables` take influences that are not packed, or not `u16`.
    #[inline(always)]
    pub(crate) fn terms(
        self,
        tables: &mut (Stage<[u16; 4]>, Stage<[f32; 4]>),
    ) -> impl Fn([usize; 2]) -> ([L; 4], L) {
        let (cpu, Palette { joints: palette, weights }, at) =
            (self.cpu, self.accessor, opaque_index(self.at));
        // SAFETY: `WIDTH` vertices from `at` were promised, the tables have room for them, and the
        // palette holds their joints.
        unsafe {
            let mut joints = palette.first.add(at * palette.stride);
            if !(palette.wide && palette.stride == 8) {
                let table = tables.0.as_mut_ptr().cast::<[u16; 4]>();
                if palette.stride == 4 {
                    let four =
                        inlined!(|quad: usize| read::<[u8; 16]>(joints.add(16 * quad).cast()));
                    unroll!(quad in 0..L::QUADS => write(table.add(4 * quad).cast(), four(quad).map(u16::from)));
                } else {
                    for lane in 0..L::WIDTH {
                        table.add(lane).write(palette.numbers(at + lane));
                    }
                }
                joints = table.cast();
            }
            let table = tables.1.as_mut_ptr().cast();
            let weights = match weights.as_packed() {
                Some(Packed(first)) => first.add(4 * at),
                None => {
                    Packed::<4>(table).store(0, weights.load(cpu, at));
                    table
                }
            };
            inlined!(|[slot, lane]: [usize; 2]| {
                let place = 4 * (lane % L::WIDTH) + slot % 4;
                let joint = usize::from(read::<u16>(joints.add(2 * place).cast()));
                let matrix = WholeMatrix::of(cpu, palette.matrices.get_unchecked(joint));
                (matrix, cpu.splat(read(weights.add(place))))
            })
        }
    }
}

/// The joints and the matrices are borrowed as slices, which no output can overlap.
impl Reach for Palette<'_> {
    fn any_span(self, elements: &Range<usize>, test: impl Fn(Range<usize>) -> bool + Copy) -> bool {
        self.weights.any_span(elements, test)
    }
}

impl StageIn for Palette<'_> {
    unsafe fn stage_in<R>(self, edge: Range<usize>, load: impl FnOnce(Self) -> R) -> R {
        // SAFETY: the caller promises those vertices.
        unsafe {
            let joints: [[u16; 4]; MAX_WIDTH] =
                array::from_fn(|lane| self.joints.numbers((edge.start + lane).min(edge.end - 1)));
            let (first, stride) = (joints.as_ptr().cast(), size_of::<[u16; 4]>());
            let joints = JointsOf { first, stride, wide: true, ..self.joints };
            self.weights.stage_in(edge, |weights| load(Self { joints, weights }))
        }
    }
}
