//! The clip test, and the ways to and from the screen.

use super::transform::divide;
use crate::buffer::{Pass, Source};
use crate::camera::Unprojection;
use crate::simd::splat::Entries;
use crate::simd::stream::{self, Bytes, Reader, Writer};
use crate::simd::{Cpu, Lanes};
use crate::{ClipSummary, Convention, Mat4, Outcode, Viewport};

pub(crate) fn outcodes<L: Lanes>(
    cpu: Cpu<L>,
    convention: Convention,
    clip: Source<'_, 4>,
    codes: &mut [Outcode],
) -> ClipSummary {
    enter!(cpu, {
        let (mut test, mut bytes) = (ClipTest::new(cpu, convention), Bytes::new());
        let mut reader = Reader::new(cpu, &clip);
        for run in reader.runs() {
            let input = reader.open(run);
            for block in run.blocks::<L>() {
                bytes.store(block, test.code(input.load(block)));
            }
            bytes.finish(run, bytemuck::must_cast_slice_mut(codes));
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
        let (mut test, mut bytes) = (ClipTest::new(cpu, viewport.convention()), Bytes::new());
        let (mut reader, mut writer) =
            (Reader::new(cpu, &pass.source), Writer::new(cpu, &mut pass.target));
        for run in writer.runs() {
            let (input, mut output) = (reader.open(run), writer.open(run));
            for block in run.blocks::<L>() {
                let clip = mvp.mul_point(input.load(block));
                let (device, reciprocal) = (divide(clip), clip[3].recip());
                bytes.store(block, test.code(clip));
                let [x, y, depth] = each!(|axis| device[axis].mul_add(scale[axis], offset[axis]));
                output.push([x, y, depth, reciprocal]);
            }
            output.finish();
            bytes.finish(run, bytemuck::must_cast_slice_mut(codes));
        }
        test.summary()
    })
}

pub(crate) fn unproject<L: Lanes>(cpu: Cpu<L>, back: &Unprojection, pass: &mut Pass<'_, 3, 3>) {
    enter!(cpu, {
        let matrix = Entries::splat(cpu, &back.matrix);
        let origin: [L; 3] = each!(|axis| cpu.splat(back.origin[axis]));
        stream::map(
            cpu,
            pass,
            inlined!(|_, pixel| divide(matrix.mul_point(each!(|axis| pixel[axis] - origin[axis])))),
        );
    });
}

/// Finds outcodes and keeps their AND and OR. Each lane holds a code as its bits.
struct ClipTest<L> {
    planes: [[L; 2]; 3],
    /// A mask that holds if depth starts at -w, not at 0.
    symmetric_depth: L,
    and: L,
    or: L,
}

impl<L: Lanes> ClipTest<L> {
    #[inline(always)]
    fn new(cpu: Cpu<L>, convention: Convention) -> Self {
        let planes = convention.planes();
        Self {
            planes: each!(|axis| each!(|side| splat_code(cpu, planes[axis][side]))),
            symmetric_depth: cpu.splat_bits(if convention.is_depth_zero_to_one() { 0 } else { !0 }),
            and: splat_code(cpu, ClipSummary::EMPTY.and),
            or: splat_code(cpu, ClipSummary::EMPTY.or),
        }
    }

    #[inline(always)]
    fn code(&mut self, clip @ [x, y, z, w]: [L; 4]) -> L {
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
        (self.and, self.or) = (self.and & code, self.or | code);
        code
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
