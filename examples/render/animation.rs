//! Sampling glTF's keyframes.

use glam::{Quat, Vec4};
use gltf::animation::{Interpolation, Property};

use crate::model::Nodes;

/// The keys of one property of one node.
pub struct Channel {
    pub node: usize,
    pub property: Property,
    /// Which of the weights, if those are the property.
    pub morph_target: usize,
    pub interpolation: Interpolation,
    /// At least one, in order.
    pub times: Vec<f32>,
    /// One for each time, or for a cubic spline three: in-tangent, value and out-tangent.
    pub values: Vec<Vec4>,
}

/// Sets the nodes to a moment of an animation that loops.
pub fn apply(channels: &[Channel], time: f32, nodes: &mut Nodes) {
    let duration =
        channels.iter().flat_map(|channel| channel.times.last().copied()).fold(0.0, f32::max);
    let time = if duration == 0.0 || time == duration { time } else { time.rem_euclid(duration) };
    for channel in channels {
        let value = channel.sample(time);
        match channel.property {
            Property::Translation => nodes.translations[channel.node] = value.truncate().into(),
            Property::Rotation => {
                nodes.rotations[channel.node] = value.normalize_or(Vec4::W).into()
            }
            Property::Scale => nodes.scales[channel.node] = value.truncate().into(),
            Property::MorphTargetWeights => {
                nodes.morph_weights[channel.node][channel.morph_target] = value.x
            }
        }
    }
}

impl Channel {
    fn sample(&self, time: f32) -> Vec4 {
        let next = self.times.partition_point(|&key| key <= time);
        let (before, after) = (next.saturating_sub(1), next.min(self.times.len() - 1));
        let span = self.times[after] - self.times[before];
        let t = if span > 0.0 { (time - self.times[before]) / span } else { 0.0 };
        let (from, to) = (self.values[before], self.values[after]);
        match (self.interpolation, self.property) {
            (Interpolation::Step, _) => from,
            (Interpolation::Linear, Property::Rotation) => {
                Quat::from_vec4(from).slerp(Quat::from_vec4(to), t).into()
            }
            (Interpolation::Linear, _) => from.lerp(to, t),
            (Interpolation::CubicSpline, _) => {
                let (from, leaving) = (self.values[3 * before + 1], self.values[3 * before + 2]);
                let (arriving, to) = (self.values[3 * after], self.values[3 * after + 1]);
                from.lerp(to, t * t * (3.0 - 2.0 * t))
                    + (leaving * (1.0 - t) - arriving * t) * (span * t * (1.0 - t))
            }
        }
    }
}
