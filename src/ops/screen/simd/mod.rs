//! The clip test, and the ways to and from the screen.

pub(super) mod short;

use crate::camera::Unprojection;
use crate::ops::transform::simd::{Divide, Points, Project, divide, transform};
use crate::simd::access::{self, Input, Output};
use crate::simd::drive::{Formula, Slow, drive_packed_apart};
use crate::simd::isa::{Cpu, Lanes};
use crate::simd::math::Entries;
use crate::unroll::resize;
use crate::view::{FloatPass, Readable};
use crate::{ClipSummary, Convention, Mat4, Outcode, Viewport};

pub(crate) fn to_clip<L: Lanes>(cpu: Cpu<L>, mvp: &Mat4, pass: &FloatPass<'_, 3, 4>) {
    transform::<Points, _, _, _>(cpu, mvp, pass);
}

pub(crate) fn perspective_divide<L: Lanes>(cpu: Cpu<L>, pass: &FloatPass<'_, 4, 3>) {
    transform::<Divide, _, _, _>(cpu, &Mat4::IDENTITY, pass);
}

pub(crate) fn project_points<L: Lanes>(cpu: Cpu<L>, mvp: &Mat4, pass: &FloatPass<'_, 3, 3>) {
    transform::<Project, _, _, _>(cpu, mvp, pass);
}

pub(crate) fn outcodes<L: Lanes>(
    cpu: Cpu<L>,
    convention: Convention,
    clip: Readable<'_, 4>,
    codes: &mut [Outcode],
) -> ClipSummary {
    let (input, output) = (Input::vertices(&clip), Output::records(codes));
    drive_packed_apart(cpu, input, output, inlined!(|cpu| ClipTest::new(cpu, convention)))
}

pub(crate) fn to_screen<L: Lanes>(
    cpu: Cpu<L>,
    mvp: &Mat4,
    viewport: &Viewport,
    pass: &FloatPass<'_, 3, 4>,
    codes: &mut [Outcode],
) -> ClipSummary {
    let (input, screen) = access::pass(pass);
    let output = screen.and(Output::records(codes));
    drive_packed_apart(cpu, input, output, inlined!(|cpu| ToScreen::new(cpu, mvp, viewport)))
}

pub(crate) fn unproject<L: Lanes>(cpu: Cpu<L>, back: &Unprojection, pass: &FloatPass<'_, 3, 3>) {
    let (input, output) = access::pass(pass);
    drive_packed_apart(cpu, input, output, inlined!(|cpu| Slow(unprojection(cpu, back))));
}

#[inline(always)]
fn unprojection<L: Lanes>(cpu: Cpu<L>, back: &Unprojection) -> impl Fn([L; 3]) -> [L; 3] {
    let matrix = Entries::splat(cpu, &back.matrix);
    let origin: [L; 3] = each!(|axis| cpu.splat(back.origin[axis]));
    inlined!(|pixel: [L; 3]| resize(divide(
        matrix.mul_point(each!(|axis| pixel[axis] - origin[axis]))
    )))
}

/// From points to pixels, depth and 1/w, and their outcodes.
struct ToScreen<L> {
    mvp: Entries<L>,
    scale: [L; 3],
    offset: [L; 3],
    test: ClipTest<L>,
}

impl<L: Lanes> ToScreen<L> {
    #[inline(always)]
    fn new(cpu: Cpu<L>, mvp: &Mat4, viewport: &Viewport) -> Self {
        Self {
            mvp: Entries::splat(cpu, mvp),
            scale: each!(|axis| cpu.splat(viewport.scale[axis])),
            offset: each!(|axis| cpu.splat(viewport.offset[axis])),
            test: ClipTest::new(cpu, viewport.convention()),
        }
    }
}

impl<L: Lanes> Formula<[L; 3]> for ToScreen<L> {
    type Output = ([L; 4], L);
    type Summary = ClipSummary;

    #[inline(always)]
    fn apply(&mut self, point: [L; 3]) -> Self::Output {
        let clip = self.mvp.mul_point(point);
        let device = divide(clip);
        let [x, y, depth] = each!(|axis| device[axis].mul_add(self.scale[axis], self.offset[axis]));
        ([x, y, depth, clip[3].recip()], self.test.apply(clip))
    }

    #[inline(always)]
    fn summary(self) -> ClipSummary {
        self.test.summary()
    }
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
}

impl<L: Lanes> Formula<[L; 4]> for ClipTest<L> {
    type Output = L;
    type Summary = ClipSummary;
    const IS_CROWDED: bool = true;

    #[inline(always)]
    fn apply(&mut self, clip @ [x, y, z, w]: [L; 4]) -> L {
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
    fn summary(self) -> ClipSummary {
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
