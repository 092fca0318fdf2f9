//! Skeletons and skins of any shape. Their numbers are small integers, so the right answer is exact.

use std::iter;
use std::ops::Range;

use matlane::{Aabb, Kernel, Mat4, NO_PARENT, NodeOrder, Skeleton, Skin, Source};

use crate::explained;

/// The joints of a vertex, each with its weight.
pub type Weights = [(u8, i8); 3];

/// Each joint is one step along x from its parent, so its world matrix tells its depth.
pub fn skeleton(kernel: Kernel, parents: &[i8], characters: usize) {
    let parents =
        Vec::from_iter(parents.iter().map(|&parent| u32::try_from(parent).unwrap_or(NO_PARENT)));
    let depth = |joint: u32| {
        let ancestors =
            iter::successors(Some(joint), |&joint| parents.get(joint as usize).copied());
        ancestors.take(parents.len() + 1).position(|joint| joint == NO_PARENT)
    };
    let depths: Option<Vec<usize>> = (0..parents.len() as u32).map(depth).collect();
    let (skeleton, order) =
        (explained(Skeleton::new(&parents)), NodeOrder::parents_first(&parents));
    assert_eq!([skeleton.is_ok(), order.is_ok()], [depths.is_some(); 2]);
    let (Ok(skeleton), Ok(order), Some(depths)) = (skeleton, order, depths) else { return };
    let world = |joint: usize| Mat4::from_translation([depths[joint] as f32, 0.0, 0.0]);

    let len = characters * skeleton.joint_count();
    let (scales, steps) = (Source::repeat(&[1.0; 3], len), vec![[1.0, 0.0, 0.0]; len]);
    let (rotations, mut worlds) = (vec![[0.0, 0.0, 0.0, 1.0]; len], vec![Mat4::ZERO; len]);
    kernel.crowd(&skeleton, scales, &rotations, &steps).unwrap().worlds(&mut worlds).unwrap();
    assert!(worlds.into_iter().eq((0..depths.len()).cycle().take(len).map(world)));

    let mut nodes = vec![Mat4::from_translation([1.0, 0.0, 0.0]); parents.len()];
    let in_order = explained(kernel.hierarchy_in_place(&parents, &mut nodes.clone())).is_ok();
    assert_eq!(
        in_order,
        iter::zip(0.., &parents).all(|(node, &parent)| parent < node || parent == NO_PARENT)
    );
    kernel.hierarchy_in_place(order.parents(), &mut nodes).unwrap();
    assert!(
        order.positions().iter().map(|&at| nodes[at as usize]).eq((0..depths.len()).map(world))
    );
}

pub fn influences(vertex: &Weights) -> [(u32, f32); 3] {
    vertex.map(|(joint, weight)| (joint.into(), weight.into()))
}

/// Joint `j` moves the origin to x = `j`.
pub fn palette(joints: usize) -> Vec<Mat4> {
    (0..joints).map(|joint| Mat4::from_translation([joint as f32, 0.0, 0.0])).collect()
}

/// So a vertex goes to the weighted sum of its joints' numbers.
pub fn posed(vertex: &Weights) -> [f32; 3] {
    [influences(vertex).map(|(joint, weight)| joint as f32 * weight).iter().sum(), 0.0, 0.0]
}

pub fn skin(kernel: Kernel, vertices: &[Weights], joints: usize, range: Range<usize>) {
    let origins = Source::repeat(&[0.0; 3], vertices.len());
    let skin = Skin::new(origins, vertices.iter().map(influences)).unwrap();
    let mut order = skin.fastest_order();
    order.sort_unstable();
    assert!(order.into_iter().eq(0..skin.len() as u32));

    let palette = palette(joints);
    let (pose, boxes) =
        (explained(kernel.pose(&skin, &palette)), skin.joint_boxes(&mut vec![Aabb::EMPTY; joints]));
    assert_eq!([pose.is_ok(), boxes.is_ok()], [joints >= skin.joint_count(); 2]);
    let Ok(pose) = pose else { return };
    let mut points = vec![[f32::NAN; 3]; skin.len()];
    pose.points(&mut points).unwrap();
    assert!(points.iter().copied().eq(vertices.iter().map(posed)));
    assert_eq!(pose.bounds(), kernel.bounds(&points));

    if let Ok(part) = explained(pose.range(range.clone())) {
        let mut some = vec![[f32::NAN; 3]; range.len()];
        part.points(&mut some).unwrap();
        assert_eq!(some, points[range]);
    }
}
