//! Prepared skins.

use std::iter;

use matlane::{Error, Kernel, Skin};

use crate::formats::{Encoded, EncodedVertex};
use crate::meshes::Vertices;
use crate::run::Run;

pub(crate) const JOINTS: usize = 7;

type Influences = Vec<Vec<(u32, f32)>>;

/// A skin with every attribute and two morph targets, and weights for those. Stretches of its
/// vertices share their joints, and others have their own.
pub(crate) fn any(run: &mut Run<'_>) -> Result<(Skin, [f32; 2]), Error> {
    let influences = influences(run);
    with_attributes(run, influences)
}

/// The same in its fastest order. A vertex of one joint mostly gives it all its weight.
pub(crate) fn sorted(run: &mut Run<'_>) -> Result<(Skin, [f32; 2]), Error> {
    let mut influences = influences(run);
    if run.choice(4) != 3 {
        influences.iter_mut().filter(|own| own.len() == 1).for_each(|own| own[0].1 = 1.0);
    }
    let order = Skin::new(&vec![[0.0; 3]; run.case.len], influences.clone())?.fastest_order();
    let (skin, weights) =
        with_attributes(run, order.iter().map(|&old| influences[old as usize].clone()).collect())?;
    assert!(skin.writes_in_order());
    Ok((skin, weights))
}

/// Its bounds, and its attributes in each combination that has a loop of its own.
pub(crate) fn pose_sorted(kernel: Kernel, run: &mut Run<'_>) -> Result<(), Error> {
    let ((skin, weights), mut palette) = (sorted(run)?, run.stored(JOINTS));
    let pose = kernel.pose(&skin, palette.source())?.morphed(&weights)?;
    let bounds = pose.bounds();
    run.record_floats([bounds.min, bounds.max].as_flattened());
    run.write_vertices(|_, points| pose.points(points))?;
    run.write_vertices(|run, points| {
        run.write_vertices(|_, normals| pose.points_and_normals(points, normals))
    })?;
    run.write_vertices(|run, points| {
        run.write_vertices(|run, normals| {
            run.write_vertices(|_, tangents| {
                pose.points_normals_and_tangents(points, normals, tangents)
            })
        })
    })
}

pub(crate) fn pose_vertices(kernel: Kernel, run: &mut Run<'_>) -> Result<(), Error> {
    let (skin, weights) = if run.choice(2) == 0 { any(run) } else { sorted(run) }?;
    let (layout, mut palette) = (Vertices::any_layout(run)?, run.stored(JOINTS));
    let mut output = Vertices::output(layout, run.case.target, run.case.len);
    kernel.pose(&skin, palette.source())?.morphed(&weights)?.vertices(&layout, output.bytes())?;
    output.record(run);
    Ok(())
}

/// With normalised weights, which keep some of the points within the range of an encoding.
pub(crate) fn pose_encoded(kernel: Kernel, run: &mut Run<'_>) -> Result<(), Error> {
    let ((skin, weights), mut palette) = (any(run)?, run.stored(JOINTS));
    let skin = skin.with_normalized_weights();
    let pose = kernel.pose(&skin, palette.source())?.morphed(&weights)?;
    Encoded::write(run, |_, points| pose.points(points))?;
    let vertex = EncodedVertex::new(run)?;
    let mut output = vertex.output(run);
    // A pose leaves the gaps as they are.
    output.bytes().fill(0);
    pose.vertices(&vertex.layout, output.bytes())?;
    vertex.record(run, output);
    Ok(())
}

/// The end of a skin, after a whole range of vertices that have no joints.
pub(crate) fn pose_range(kernel: Kernel, run: &mut Run<'_>) -> Result<(), Error> {
    let (first, mut own) = (Skin::without_joints(&[[0.0; 3]]).range_step(), run.vertices());
    let vectors = Vec::from_iter(iter::repeat_n([9.0; 3], first).chain(own.source().iter()));
    let influences = iter::repeat_n(Vec::new(), first).chain(influences(run));
    let (skin, mut palette) =
        (Skin::new(&vectors, influences)?.with_normals(&vectors)?, run.stored(JOINTS));
    let pose = kernel.pose(&skin, palette.source())?.range(first..skin.len())?;
    let bounds = pose.bounds();
    run.record_floats([bounds.min, bounds.max].as_flattened());
    run.write_vertices(|run, points| {
        run.write_vertices(|_, normals| pose.points_and_normals(points, normals))
    })
}

/// The smallest palette that is read where it lies, in any layout.
pub(crate) fn pose_of_stored_joints(kernel: Kernel, run: &mut Run<'_>) -> Result<(), Error> {
    const MANY: usize = 257;
    let influences = of_last_joints(run, MANY);
    let (skin, mut palette) = (Skin::new(run.vertices().source(), influences)?, run.stored(MANY));
    let pose = kernel.pose(&skin, palette.source())?;
    run.write_vertices(|_, points| pose.points(points))
}

/// With the largest palette that is copied, morphed normals and tangents take a pass each. The matrices
/// of a larger one are picked as they are needed.
pub(crate) fn pose_of_many_joints<const MANY: u16>(
    kernel: Kernel,
    run: &mut Run<'_>,
) -> Result<(), Error> {
    let influences = of_last_joints(run, MANY.into());
    let ((skin, weights), mut few) = (with_attributes(run, influences)?, run.stored(JOINTS));
    let indices = Vec::from_iter((0..MANY).map(|joint| joint % JOINTS as u16));
    let pose = kernel.pose(&skin, few.source().indexed(&indices)?)?.morphed(&weights)?;
    run.write_vertices(|run, points| {
        run.write_vertices(|run, normals| {
            run.write_vertices(|_, tangents| {
                pose.points_normals_and_tangents(points, normals, tangents)
            })
        })
    })?;
    let layout = Vertices::any_layout(run)?;
    let mut output = Vertices::output(layout, run.case.target, run.case.len);
    pose.vertices(&layout, output.bytes())?;
    output.record(run);
    Ok(())
}

fn finite(run: &mut Run<'_>) -> f32 {
    Some(run.float()).filter(|float| float.abs() < 1e30).unwrap_or(0.0)
}

fn influences(run: &mut Run<'_>) -> Influences {
    let (mut joints, sharing) = (Vec::new(), [1, 3, 30][run.choice(3)]);
    Vec::from_iter((0..run.case.len).map(|_| {
        if run.choice(sharing) == 0 {
            let count = [0, 1, 2, 3, 4, 4, 4, 6][run.choice(8)];
            joints = Vec::from_iter((0..count).map(|_| run.choice(JOINTS) as u32));
        }
        Vec::from_iter(joints.iter().map(|&joint| (joint, finite(run))))
    }))
}

/// [`influences`] from the end of a palette of so many `joints`.
fn of_last_joints(run: &mut Run<'_>, joints: usize) -> Influences {
    let mut influences = influences(run);
    influences.iter_mut().flatten().for_each(|(joint, _)| *joint += (joints - JOINTS) as u32);
    influences
}

fn with_attributes(run: &mut Run<'_>, influences: Influences) -> Result<(Skin, [f32; 2]), Error> {
    let sparse =
        Vec::from_iter((0..run.case.len).map(|i| [if i % 23 == 5 { run.float() } else { 0.0 }; 3]));
    let mut dense = run.vertices();
    let dense = Some(dense.source());
    let skin = Skin::new(run.vertices().source(), influences)?
        .with_normals(run.vertices().source())?
        .with_tangents(run.vertices().source())?
        .with_morph_target(&sparse)?
        .with_morph_deltas(dense, dense, dense)?;
    Ok((skin, [(); 2].map(|()| if run.choice(2) == 0 { 0.0 } else { finite(run) })))
}
