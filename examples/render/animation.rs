//! Sampling glTF's keyframes.

use std::rc::Rc;

use glam::{Quat, Vec4};

use crate::model::Node;

#[derive(Clone, Copy, PartialEq)]
pub enum Property {
    Translation,
    Rotation,
    Scale,
    /// That of one morph target.
    Weight(usize),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Interpolation {
    Step,
    Linear,
    CubicSpline,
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
pub fn apply(channels: &[Channel], time: f32, nodes: &mut [Node]) {
    let duration =
        channels.iter().flat_map(|channel| channel.times.last().copied()).fold(0.0, f32::max);
    let time = if duration == 0.0 || time == duration { time } else { time.rem_euclid(duration) };
    for channel in channels {
        let (value, node) = (channel.sample(time), &mut nodes[channel.node]);
        match channel.property {
            Property::Translation => node.translation = value.truncate().as_dvec3().into(),
            Property::Rotation => node.rotation = value.into(),
            Property::Scale => node.scale = value.truncate().into(),
            Property::Weight(target) => node.morph_weights[target] = value.x,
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
