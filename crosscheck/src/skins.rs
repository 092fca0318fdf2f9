//! Prepared skins.

use matlane::{Error, Skin};

use crate::run::Run;

pub(crate) const JOINTS: usize = 7;

/// A skin with every attribute and two morph targets, and weights for those. Stretches of its
/// vertices share their joints, and others have their own.
pub(crate) fn any(run: &mut Run<'_>) -> Result<(Skin, [f32; 2]), Error> {
    let finite =
        |run: &mut Run<'_>| Some(run.float()).filter(|float| float.abs() < 1e30).unwrap_or(0.0);
    let (mut joints, sharing) = (Vec::new(), [1, 3, 30][run.choice(3)]);
    let influences = Vec::from_iter((0..run.case.len).map(|_| {
        if run.choice(sharing) == 0 {
            let count = [0, 1, 2, 3, 4, 4, 4, 6][run.choice(8)];
            joints = Vec::from_iter((0..count).map(|_| run.choice(JOINTS) as u32));
        }
        Vec::from_iter(joints.iter().map(|&joint| (joint, finite(run))))
    }));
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
