//! The first animation.

use std::rc::Rc;

use glam::{Vec3, Vec4};
use gltf::animation::Interpolation;

use super::Loader;

use crate::Result;
use crate::animation::{Channel, Property};

impl Loader<'_> {
    /// A channel that cannot be played costs only a note.
    pub fn add_animation(&mut self, animation: &gltf::Animation<'_>) {
        let mut channels = Vec::new();
        for channel in animation.channels() {
            match self.channels(&channel) {
                Ok(more) => channels.extend(more),
                Err(cause) => drop(
                    self.model
                        .notes
                        .insert(format!("a channel of the animation is skipped: {cause}")),
                ),
            }
        }
        self.model.animation = Some(channels);
    }

    /// The keys of weights hold one for each morph target, and each of those becomes a channel.
    fn channels(&mut self, channel: &gltf::animation::Channel<'_>) -> Result<Vec<Channel>> {
        use gltf::animation::Property::{MorphTargetWeights, Rotation, Scale, Translation};
        let (node, sampler) = (channel.target().node().index(), channel.sampler());
        let properties = match channel.target().property() {
            Translation => vec![Property::Translation],
            Rotation => vec![Property::Rotation],
            Scale => vec![Property::Scale],
            MorphTargetWeights => {
                (0..self.model.nodes[node].morph_weights.len()).map(Property::Weight).collect()
            }
        };
        let (interpolation, output) = (sampler.interpolation(), &sampler.output());
        let per_key = if interpolation == Interpolation::CubicSpline { 3 } else { 1 };
        let values: Vec<Vec4> = match properties.first() {
            None => return Ok(Vec::new()),
            Some(Property::Rotation) => self.floats(output)?.into_iter().map(Vec4::from).collect(),
            Some(Property::Weight(_)) => {
                self.floats(output)?.into_iter().map(|[x]| Vec4::splat(x)).collect()
            }
            Some(_) => {
                self.floats(output)?.into_iter().map(|xyz| Vec3::from(xyz).extend(0.0)).collect()
            }
        };
        let times: Rc<[f32]> = self.floats::<1>(&sampler.input())?.into_flattened().into();
        if times.is_empty() || values.len() != properties.len() * per_key * times.len() {
            return Err(format!("it has {} values for {} times", values.len(), times.len()).into());
        }
        if !times.is_sorted() || !values.iter().all(|value| value.is_finite()) {
            return Err("its times are out of order, or a value is not finite".into());
        }
        let channel = |(index, &property): (usize, &Property)| {
            let values = values.iter().copied().skip(index).step_by(properties.len()).collect();
            Channel { node, property, interpolation, times: times.clone(), values }
        };
        Ok(properties.iter().enumerate().map(channel).collect())
    }
}
