//! The clip test, and the ways to and from the screen.

use super::transform::divide;
use crate::buffer::{Pass, Source};
use crate::camera::Unprojection;
use crate::simd::block::{Block, Blocks};
use crate::simd::map::map_blocks;
use crate::simd::splat::Entries;
use crate::simd::store::store_bytes;
use crate::simd::{Cpu, Lanes};
use crate::{ClipSummary, Convention, Mat4, Outcode, Viewport};

pub(crate) fn outcodes<L: Lanes>(
    cpu: Cpu<L>,
    convention: Convention,
    clip: Source<'_, 4>,
    codes: &mut [Outcode],
) -> ClipSummary {
    enter!(cpu, {
        let mut test = ClipTest::new(cpu, convention, codes);
        for block in Blocks::new(cpu, clip.len()) {
            test.record(block, cpu.load(&clip, block));
        }
        test.summary()
    })
}

pub(crate) fn to_screen<L: Lanes>(
    cpu: Cpu<L>,
    mvp: &Mat4,
    viewport: &Viewport,
    pass: &mut Pass<'_, 3, 4>,
    codes: &mut [Outcode],
) -> ClipSummary {
    enter!(cpu, {
        let mvp = Entries::splat(cpu, mvp);
        let scale: [L; 3] = each!(|axis| cpu.splat(viewport.scale[axis]));
        let offset: [L; 3] = each!(|axis| cpu.splat(viewport.offset[axis]));
        let mut test = ClipTest::new(cpu, viewport.convention(), codes);
        map_blocks(
            cpu,
            pass,
            inlined!(|block, point| {
                let clip = mvp.mul_point(point);
                test.record(block, clip);
                let device = divide(clip);
                let [x, y, depth] = each!(|axis| device[axis].mul_add(scale[axis], offset[axis]));
                [x, y, depth, clip[3].recip()]
            }),
        );
        test.summary()
    })
}

pub(crate) fn unproject<L: Lanes>(cpu: Cpu<L>, back: &Unprojection, pass: &mut Pass<'_, 3, 3>) {
    enter!(cpu, {
        let matrix = Entries::splat(cpu, &back.matrix);
        let origin: [L; 3] = each!(|axis| cpu.splat(back.origin[axis]));
        map_blocks(
            cpu,
            pass,
            inlined!(|_, pixel| divide(matrix.mul_point(each!(|axis| pixel[axis] - origin[axis])))),
        );
    });
}

/// Writes outcodes and keeps their AND and OR. Each lane holds a code as its bits.
struct ClipTest<'a, L> {
    planes: [[L; 2]; 3],
    /// A mask that holds if depth starts at -w, not at 0.
    symmetric_depth: L,
    and: L,
    or: L,
    codes: &'a mut [u8],
}

impl<'a, L: Lanes> ClipTest<'a, L> {
    #[inline(always)]
    fn new(cpu: Cpu<L>, convention: Convention, codes: &'a mut [Outcode]) -> Self {
        let planes = convention.planes();
        Self {
            planes: each!(|axis| each!(|side| splat_code(cpu, planes[axis][side]))),
            symmetric_depth: cpu.splat_bits(if convention.is_depth_zero_to_one() { 0 } else { !0 }),
            and: splat_code(cpu, ClipSummary::EMPTY.and),
            or: splat_code(cpu, ClipSummary::EMPTY.or),
            codes: bytemuck::must_cast_slice_mut(codes),
        }
    }

    #[inline(always)]
    fn record(&mut self, block: Block, clip @ [x, y, z, w]: [L; 4]) {
        let (cpu, minus_w) = (w.cpu(), w.times(-1.0));
        let lowest = [minus_w, minus_w, minus_w & self.symmetric_depth];
        let [in_x, in_y, in_z] = each!(|axis| {
            let [low, high] = self.planes[axis];
            (clip[axis].lt(lowest[axis]) & low) | (w.lt(clip[axis]) & high)
        });
        // Zero times the coordinates is zero if all are finite, and NaN if not.
        let poison = x.times(0.0) * y * z * w;
        let divisible = cpu.splat(f32::MIN_POSITIVE).le(w + poison);
        let bad_w = divisible.select(cpu.splat_bits(0), splat_code(cpu, Outcode::BAD_W));

        let code = in_x | in_y | in_z | bad_w;
        if block.len == L::WIDTH {
            (self.and, self.or) = (self.and & code, self.or | code);
        } else {
            self.and = block.fill(self.and & code, self.and);
            self.or = block.fill(self.or | code, self.or);
        }
        store_bytes(code, &mut self.codes[block.range()]);
    }

    #[inline(always)]
    fn summary(&self) -> ClipSummary {
        let (and, or) = (self.and.to_bytes(), self.or.to_bytes());
        let lanes = (0..L::WIDTH).map(|lane| ClipSummary {
            and: Outcode::from_bits_retain(and[lane]),
            or: Outcode::from_bits_retain(or[lane]),
        });
        lanes.fold(ClipSummary::EMPTY, ClipSummary::union)
    }
}

#[inline(always)]
fn splat_code<L: Lanes>(cpu: Cpu<L>, code: Outcode) -> L {
    cpu.splat_bits(code.bits().into())
}
