//! Sampling glTF's keyframes.

use std::rc::Rc;

use glam::Vec4;
use gltf::animation::Interpolation;
use matlane::{Error, Kernel, Source};

use crate::model::Node;

#[derive(Clone, Copy, PartialEq)]
pub enum Property {
    Translation,
    Rotation,
    Scale,
    /// That of one morph target.
    Weight(usize),
}

/// The keys of one property of one node.
pub struct Channel {
    pub node: usize,
    pub property: Property,
    pub interpolation: Interpolation,
    /// At least one, in order.
    pub times: Rc<[f32]>,
    /// One for each time, or for a cubic spline three: in-tangent, value and out-tangent.
    pub values: Vec<Vec4>,
}

/// Sets the nodes to a moment of an animation that loops.
pub fn apply(
    kernel: Kernel,
    channels: &[Channel],
    time: f32,
    nodes: &mut [Node],
) -> Result<(), Error> {
    let duration =
        channels.iter().flat_map(|channel| channel.times.last().copied()).fold(0.0, f32::max);
    let time = if duration == 0.0 || time == duration { time } else { time.rem_euclid(duration) };
    let (from, to, amounts): (Vec<_>, Vec<_>, Vec<_>) =
        channels.iter().map(|channel| channel.ends(time)).collect();

    // With so few channels, each is blended both ways. An engine keeps its rotations apart.
    let (mut vectors, mut rotations) = (vec![[0.0; 3]; from.len()], vec![[0.0; 4]; from.len()]);
    kernel.lerp_vectors(
        Source::field(&from, 0)?,
        Source::field(&to, 0)?,
        &amounts,
        &mut vectors,
    )?;
    kernel.slerp_quats(&from, &to, &amounts, &mut rotations)?;
    for (channel, (vector, rotation)) in channels.iter().zip(vectors.into_iter().zip(rotations)) {
        let node = &mut nodes[channel.node];
        match channel.property {
            Property::Translation => node.translation = vector.map(f64::from),
            Property::Rotation => node.rotation = rotation,
            Property::Scale => node.scale = vector,
            Property::Weight(target) => node.morph_weights[target] = vector[0],
        }
    }
    Ok(())
}

impl Channel {
    /// What to blend from, what to, and how far.
    fn ends(&self, time: f32) -> ([f32; 4], [f32; 4], f32) {
        let next = self.times.partition_point(|&key| key <= time);
        let (before, after) = (next.saturating_sub(1), next.min(self.times.len() - 1));
        let span = self.times[after] - self.times[before];
        let t = if span > 0.0 { (time - self.times[before]) / span } else { 0.0 };
        let value = match self.interpolation {
            Interpolation::Linear => {
                return (self.values[before].into(), self.values[after].into(), t);
            }
            Interpolation::Step => self.values[before],
            Interpolation::CubicSpline => {
                let (from, leaving) = (self.values[3 * before + 1], self.values[3 * before + 2]);
                let (arriving, to) = (self.values[3 * after], self.values[3 * after + 1]);
                from.lerp(to, t * t * (3.0 - 2.0 * t))
                    + (leaving * (1.0 - t) - arriving * t) * (span * t * (1.0 - t))
            }
        };
        (value.into(), value.into(), 0.0)
    }
}
