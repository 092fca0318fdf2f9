//! The palette of a skinned part, from the local transforms of its joints.

use std::collections::HashMap;

use matlane::{DMat4, Error, Kernel, Mat4, Matrices, NO_PARENT, Skeleton, Source};

use crate::model::{Node, Placement};

/// A joint that is farther than this from its parent needs `f64`.
const REACH: f64 = 1000.0;

/// The palette less `origin`. `None` unless the joints are plain scales, rotations and translations
/// that hang from one node and fit `f32`, as nearly all do.
pub fn palette(
    kernel: Kernel,
    joints: &[Placement],
    (nodes, worlds): (&[Node], &[DMat4]),
    origin: [f64; 3],
) -> Result<Option<Vec<Mat4>>, Error> {
    let numbers: HashMap<usize, u32> = joints.iter().map(|joint| joint.node).zip(0..).collect();
    let locals = Vec::from_iter(joints.iter().map(|joint| &nodes[joint.node]));
    let parent_of = |node: &&Node| node.parent.and_then(|parent| numbers.get(&parent).copied());
    let mut anchors =
        locals.iter().filter(|node| parent_of(node).is_none()).map(|node| node.parent);
    let is_near = |point: [f64; 3]| point.iter().all(|part| part.abs() < REACH);
    let Some(anchor) = anchors.next().filter(|&first| {
        anchors.all(|other| other == first)
            && locals.iter().all(|node| node.matrix.is_none() && is_near(node.translation))
            && joints.iter().all(|joint| is_near(joint.matrix.transform_point([0.0; 3])))
    }) else {
        return Ok(None);
    };

    // An engine prepares this once, when it loads the model.
    let parents = Vec::from_iter(locals.iter().map(|node| parent_of(node).unwrap_or(NO_PARENT)));
    let inverse_binds = Vec::from_iter(joints.iter().map(|joint| joint.matrix));
    let skeleton = Skeleton::new(&parents)?
        .with_inverse_binds(Matrices::relative(&inverse_binds, [0.0; 3]))?;

    let (scales, mut rotations): (Vec<[f32; 3]>, Vec<[f32; 4]>) =
        locals.iter().map(|node| (node.scale, node.rotation)).unzip();
    let translations = Vec::from_iter(locals.iter().map(|node| node.translation));
    kernel.normalize_quats_in_place(&mut rotations);
    let placement = [anchor.map_or(DMat4::IDENTITY, |node| worlds[node])];
    let mut palette = vec![Mat4::IDENTITY; joints.len()];
    kernel
        .crowd(&skeleton, &scales, &rotations, Source::relative(&translations, [0.0; 3]))?
        .placed(Matrices::relative(&placement, origin))?
        .palettes(&mut palette)?;
    Ok(Some(palette))
}
