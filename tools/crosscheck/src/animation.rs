//! Blends, and crowds of any skeleton.

use matlane::{Aabb, Crowd, Error, Kernel, NO_PARENT, Skeleton, Source};

use crate::buffer::Element;
use crate::run::Run;

/// Hands `call` what to blend towards, and an amount for each element or one for all.
pub(crate) fn with_ends<const N: usize>(
    run: &mut Run<'_>,
    call: impl FnOnce(&mut Run<'_>, Source<'_, N>, Source<'_, 1>) -> Result<(), Error>,
) -> Result<(), Error>
where
    [f32; N]: Element<N>,
{
    let (mut to, mut each, one) = (run.vertices::<N>(), run.vertices::<1>(), [run.float()]);
    let amounts =
        if run.choice(3) == 0 { Source::repeat(&one, run.case.len) } else { each.source() };
    call(run, to.source(), amounts)
}

pub(crate) fn matrices(kernel: Kernel, run: &mut Run<'_>) -> Result<(), Error> {
    with_crowd(kernel, run, |run, crowd, _| match run.choice(3) {
        0 => run.write_matrices(|_, palettes| crowd.palettes(palettes)),
        1 => run.write_matrices(|_, worlds| crowd.worlds(worlds)),
        _ => run.write_matrices(|run, worlds| {
            run.write_matrices(|_, palettes| crowd.worlds_and_palettes(worlds, palettes))
        }),
    })
}

pub(crate) fn bounds<const WITH_PALETTES: bool>(
    kernel: Kernel,
    run: &mut Run<'_>,
) -> Result<(), Error> {
    with_crowd(kernel, run, |run, crowd, joints| {
        let mut boxes = run.boxes();
        let boxes =
            &Vec::from_iter((0..joints).map(|i| boxes.get().get(i).copied().unwrap_or_default()));
        run.write_slice(|run, room: &mut [Aabb]| {
            let (unused, target) = room.split_at_mut(run.case.len - crowd.len());
            unused.fill(Aabb::EMPTY);
            if WITH_PALETTES {
                return run.write_matrices(|_, palettes| {
                    crowd.palettes_and_bounds(palettes, boxes, target)
                });
            }
            crowd.bounds(boxes, target)
        })
    })
}

/// Characters whose joints come to the length of the case, with their number.
fn with_crowd(
    kernel: Kernel,
    run: &mut Run<'_>,
    call: impl FnOnce(&mut Run<'_>, Crowd<'_>, usize) -> Result<(), Error>,
) -> Result<(), Error> {
    let (len, about) = (run.case.len, [2, 3, 4, 7, 70][run.choice(5)]);
    let joints = (1..=about).rev().find(|&joints| len.is_multiple_of(joints)).unwrap_or(1);
    // Parents come first, and then the numbers are turned round, so that some come last.
    let (turn, mut parents) = (run.choice(joints), vec![NO_PARENT; joints]);
    for joint in 1..joints {
        let parent = joint.checked_sub(1 + run.choice(3)).map(|parent| (parent + turn) % joints);
        parents[(joint + turn) % joints] = parent.map_or(NO_PARENT, |parent| parent as u32);
    }
    let mut skeleton = Skeleton::new(&parents)?;
    if run.choice(4) != 3 {
        skeleton = skeleton.with_inverse_binds(run.stored(joints).source())?;
    }
    let (mut scales, mut rotations, mut translations) =
        (run.vertices(), run.vertices(), run.vertices());
    let mut placements = run.stored(len / joints);
    let crowd =
        kernel.crowd(&skeleton, scales.source(), rotations.source(), translations.source())?;
    let crowd = if run.choice(2) == 0 { crowd.placed(placements.source())? } else { crowd };
    call(run, crowd, joints)
}
