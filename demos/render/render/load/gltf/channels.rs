//! The first animation.

use std::rc::Rc;

use glam::{Vec3, Vec4};

use super::Loader;
use super::json::Item;
use crate::Result;
use crate::animation::{Channel, Interpolation, Property};

impl Loader<'_> {
    /// A channel that cannot be played costs only a note.
    pub fn add_animation(&mut self, animation: Item<'_>) {
        let (samplers, mut channels) = (Vec::from_iter(animation.items("samplers")), Vec::new());
        for channel in animation.items("channels") {
            match self.channels(channel, &samplers) {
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
    fn channels(&mut self, channel: Item<'_>, samplers: &[Item<'_>]) -> Result<Vec<Channel>> {
        let target = channel.needs("target", channel.get("target"))?;
        if target.extension("KHR_animation_pointer").is_some() {
            return Err("it uses KHR_animation_pointer".into());
        }
        let node = target.link("node", "nodes")?.ok_or("it names no node")?.index;
        let sampler = *channel
            .integer("sampler")?
            .and_then(|index| samplers.get(index))
            .ok_or("it has no sampler")?;
        let properties = match target.text("path") {
            Some("translation") => vec![Property::Translation],
            Some("rotation") => vec![Property::Rotation],
            Some("scale") => vec![Property::Scale],
            Some("weights") => {
                (0..self.model.nodes[node].morph_weights.len()).map(Property::Weight).collect()
            }
            _ => return Err("it moves neither a transform nor weights".into()),
        };
        let (interpolation, per_key) = match sampler.text("interpolation") {
            None | Some("LINEAR") => (Interpolation::Linear, 1),
            Some("STEP") => (Interpolation::Step, 1),
            Some("CUBICSPLINE") => (Interpolation::CubicSpline, 3),
            Some(_) => return Err("its interpolation is unknown".into()),
        };

        let output = sampler.required_link("output", "accessors")?;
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
        let times: Rc<[f32]> =
            self.floats::<1>(sampler.required_link("input", "accessors")?)?.into_flattened().into();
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
