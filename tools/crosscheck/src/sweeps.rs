//! Systematic walks over lengths, layouts and addresses. Each returns how many cases it checked, or
//! the first difference.

use std::thread;

use matlane::{Encoding, Kernel};

use crate::{
    Case, ENCODINGS, Layout, OPERATIONS, Operation, Placement, Random, Shape, check, formats,
};

/// What a walk checks.
#[derive(Clone, Copy, Debug)]
pub struct Scope<'a> {
    /// The back ends.
    pub kernels: &'a [Kernel],
    /// Each operation takes one case in this many, for an emulator that is too slow for them all.
    pub one_in: u32,
    /// Whether to check what rounds to halves, which an emulator may get wrong.
    pub writes_halves: bool,
}

impl<'a> Scope<'a> {
    /// Every case, on these back ends.
    pub fn full(kernels: &'a [Kernel]) -> Self {
        Self { kernels, one_in: 1, writes_halves: true }
    }

    /// Whether the operation or builder of this name is checked.
    pub(crate) fn has(&self, name: &str) -> bool {
        let encoders = ["WriteOnly::encoded", "VertexLayout::encoded"];
        self.writes_halves || !encoders.iter().any(|encoder| name.starts_with(encoder))
    }
}

/// A walk.
pub type Sweep = fn(Scope<'_>) -> Result<usize, String>;

/// Every walk, by name.
pub const ALL: [(&str, Sweep); 9] = [
    ("lengths", lengths),
    ("layout pairings", layout_pairings),
    ("alignments", alignments),
    ("special values", special_values),
    ("a few special values", few_special_values),
    ("indices", indices),
    ("codes", codes),
    ("streaming", streaming),
    ("little stack", little_stack),
];

/// Gaps of 1 and 4 leave too little, and just enough, for a four-float load of an xyz.
const LAYOUTS: [Layout; 7] = [
    Layout::Packed,
    Layout::Planar,
    Layout::Padded,
    Layout::Interleaved(4),
    Layout::Interleaved(0),
    Layout::Interleaved(1),
    Layout::Interleaved(20),
];

/// Length, source, target, and whether in place.
type Plan = (usize, Shape, Shape, bool);

fn sweep(
    scope: Scope<'_>,
    operations: &[&Operation],
    special_percent: [u32; 2],
    plans: impl Iterator<Item = Plan>,
) -> Result<usize, String> {
    let (mut random, mut sampler) = (Random(1), Random(2));
    let mut count = 0;
    for (len, source, target, in_place) in plans {
        let (uniform, elements) =
            (&random.pool(16, special_percent[0]), &random.pool(509, special_percent[1]));
        let operations = operations.iter().filter(|operation| scope.has(operation.name));
        for operation in operations.filter(|_| sampler.bits().is_multiple_of(scope.one_in)) {
            check(
                operation,
                &Case { len, uniform, elements, source, target, in_place },
                scope.kernels,
            )?;
            count += 1;
        }
    }
    Ok(count)
}

fn sweep_all(scope: Scope<'_>, plans: impl Iterator<Item = Plan>) -> Result<usize, String> {
    sweep(scope, &Vec::from_iter(OPERATIONS), [0, 2], plans)
}

/// Every length from 0 to 70, against an unmapped page at either end, in place and not.
pub fn lengths(scope: Scope<'_>) -> Result<usize, String> {
    let (after, before) = (Placement::AfterGuard, Placement::BeforeGuard);
    let plans = (0..=70).flat_map(|len| {
        LAYOUTS[..4].iter().flat_map(move |&layout| {
            [(before, false), (after, false), (before, true)].map(|(placement, in_place)| {
                (len, Shape(layout, placement), Shape(layout, placement), in_place)
            })
        })
    });
    sweep_all(scope, plans)
}

/// Every layout into every layout, with a whole last block and a partial one.
pub fn layout_pairings(scope: Scope<'_>) -> Result<usize, String> {
    let shapes = LAYOUTS.map(|layout| Shape(layout, Placement::BeforeGuard));
    let apart = shapes.into_iter().flat_map(|source| shapes.map(|target| (source, target, false)));
    let pairings = apart.chain(shapes.map(|shape| (shape, shape, true)));
    sweep_all(
        scope,
        pairings.flat_map(|(source, target, in_place)| {
            [32, 39].map(|len| (len, source, target, in_place))
        }),
    )
}

/// Every offset in a cache line, at lengths that are long enough to have their stores aligned.
pub fn alignments(scope: Scope<'_>) -> Result<usize, String> {
    let plan = |layout: Layout, offset: u8, len: usize| {
        let shape = |offset: u8| Shape(layout, Placement::Offset(offset));
        (len + usize::from(offset), shape(offset.wrapping_mul(5)), shape(offset), offset % 12 == 8)
    };
    let floats = (0..64)
        .step_by(4)
        .flat_map(|offset| LAYOUTS[..3].iter().map(move |&layout| plan(layout, offset, 544)));
    let bytes = (0..64).map(|offset| plan(Layout::Interleaved(offset % 2 * 20), offset, 17));
    let odd = [1, 6].map(|offset| plan(Layout::Interleaved(0), offset, 544));
    // Where the head needs a stage, only a longer batch gets one.
    let staged = [8, 20].map(|offset| plan(Layout::Packed, offset, 4096));
    sweep_all(scope, floats.chain(bytes).chain(odd).chain(staged))
}

/// Zeros of both signs, subnormals, infinities, NaN and raw bits, in the matrix too.
pub fn special_values(scope: Scope<'_>) -> Result<usize, String> {
    let plans = (0..40).map(|round| {
        let shape = Shape(LAYOUTS[round % 2], Placement::Offset(4));
        (37, shape, shape, false)
    });
    let walk =
        |percent: [u32; 2]| sweep(scope, &Vec::from_iter(OPERATIONS), percent, plans.clone());
    [[0, 30], [15, 10], [100, 100]].into_iter().map(walk).sum()
}

/// The same in batches that are short enough to stay in the caller, and from indexed input too.
pub fn few_special_values(scope: Scope<'_>) -> Result<usize, String> {
    let plans = (0..150).map(|round| {
        let shape = |layout| Shape(layout, Placement::BeforeGuard);
        let source = [Layout::Packed, Layout::Planar, Layout::Padded, Layout::Indexed][round % 4];
        ([3, 3, 7, 2, 15][round % 5], shape(source), shape(LAYOUTS[round % 3]), false)
    });
    let walk =
        |percent: [u32; 2]| sweep(scope, &Vec::from_iter(OPERATIONS), percent, plans.clone());
    [[0, 0], [0, 10], [10, 10], [100, 100]].into_iter().map(walk).sum()
}

/// Indexed input to every operation, in one piece on the stack and in several.
pub fn indices(scope: Scope<'_>) -> Result<usize, String> {
    let source = Shape(Layout::Indexed, Placement::BeforeGuard);
    let plans = [0, 1, 39, 513, 1100].into_iter().flat_map(|len| {
        LAYOUTS[..2].iter().map(move |&layout| (len, source, Shape(layout, source.1), false))
    });
    sweep_all(scope, plans)
}

/// Every view, short and long, on a thread with the 48 KiB that a call may take, and 8 for itself and this harness.
/// A call that takes more aborts the process. WebAssembly has no threads, and Linux on ARM no stacks that small.
pub fn little_stack(scope: Scope<'_>) -> Result<usize, String> {
    within_stack(scope, 48)
}

/// The same for so many KiB.
pub fn within_stack(scope: Scope<'_>, kib: usize) -> Result<usize, String> {
    if cfg!(target_os = "unknown") {
        return Ok(0);
    }
    let layouts = LAYOUTS[..4]
        .iter()
        .chain([&Layout::Indexed])
        .map(|&layout| Shape(layout, Placement::Offset(4)));
    let plans =
        layouts.flat_map(|shape| [3, 39, 40, 600].map(|len| (len, shape, shape, len == 40)));
    thread::scope(|threads| {
        let small =
            thread::Builder::new().name(format!("of {kib} KiB")).stack_size((kib + 8) * 1024);
        let walk = small
            .spawn_scoped(threads, || sweep_all(scope, plans))
            .map_err(|error| error.to_string())?;
        walk.join().map_err(|_| "a call panicked")?
    })
}

/// Every code of every encoding, and every tie between two: in one call, and in short ones.
pub fn codes(scope: Scope<'_>) -> Result<usize, String> {
    // The integer forms share their code, so an emulator that is short of time takes some of them.
    let encodings = ENCODINGS.into_iter().step_by(scope.one_in as usize);
    let (all, few) = (1 << 17, 7);
    for (encoding, size) in encodings.clone() {
        let ways = if scope.writes_halves || encoding != Encoding::Float16 { 2 } else { 1 };
        let run = |kernel: Kernel, batch: usize| {
            formats::every_code(kernel, encoding, size, batch).map(|both| both[..ways].concat())
        };
        let expected = run(Kernel::scalar(), all);
        for &kernel in scope.kernels.iter().filter(|kernel| !kernel.is_fused()) {
            if expected.is_err() || [all, few].iter().any(|&batch| run(kernel, batch) != expected) {
                return Err(format!("{encoding:?} on {kernel} differs from the reference"));
            }
        }
    }
    Ok(encodings.count())
}

/// Outputs that are large enough to bypass the cache.
pub fn streaming(scope: Scope<'_>) -> Result<usize, String> {
    // Those stores are inline assembly in `core::arch`, so MemorySanitizer does not see them write.
    if cfg!(poison) {
        return Ok(0);
    }
    // One for each loop that can stream, with just enough elements to make 16 MiB.
    let cases = [
        ("transform_points", 1_398_110),
        ("transform_points_2d", 2_097_157),
        ("project_points", 1_398_110),
        ("to_clip", 1_048_581),
        ("transform_tangents", 1_048_581),
    ];
    let target = Shape(Layout::Packed, Placement::Offset(16));
    let walk = |(name, len): (&str, usize)| {
        let operation = OPERATIONS.iter().find(|operation| operation.name == name).ok_or(name)?;
        sweep(
            Scope { one_in: 1, ..scope },
            &[operation],
            [0, 2],
            [(len, Shape::PLAIN, target, false)].into_iter(),
        )
    };
    cases.into_iter().map(walk).sum()
}
