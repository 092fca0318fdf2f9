//! The vertex stage: three calls for many copies of a part.

use matlane::{ClipSummary, Error, Kernel, Matrices, Outcode};

use crate::pose::Posed;
use crate::scene::{Instance, Scene};

/// The vertices of each copy in turn.
#[derive(Default)]
pub struct Vertices {
    pub world: Vec<[f32; 3]>,
    /// In world space too, or none.
    pub normals: Vec<[f32; 3]>,
    /// x and y in pixels, depth, and 1/w.
    pub screen: Vec<[f32; 4]>,
    pub outcodes: Vec<Outcode>,
}

impl Vertices {
    pub fn process(
        &mut self,
        kernel: Kernel,
        part: &Posed<'_>,
        copies: &[Instance],
        scene: &Scene,
    ) -> Result<ClipSummary, Error> {
        let (len, normals) = (copies.len() * part.vertex_count(), part.normals().transpose()?);
        self.world.resize(len, [0.0; 3]);
        self.normals.resize(normals.map_or(0, |_| len), [0.0; 3]);
        self.screen.resize(len, [0.0; 4]);
        self.outcodes.resize(len, Outcode::empty());

        let instances = kernel.instances(Matrices::member(copies, |copy| &copy.model)?);
        instances.transform_points(part.positions()?, &mut self.world)?;
        if let Some(normals) = normals {
            instances.transform_normals(normals, &mut self.normals)?;
        }
        let Scene { view_projection, viewport, .. } = scene;
        kernel.to_screen(
            view_projection,
            viewport,
            &self.world,
            &mut self.screen,
            &mut self.outcodes,
        )
    }

    /// How many values differ in any bit. Any NaN equals any other.
    pub fn differences(&self, other: &Self) -> usize {
        let floats = self.floats().zip(other.floats());
        let floats =
            floats.filter(|(a, b)| a.to_bits() != b.to_bits() && !(a.is_nan() && b.is_nan()));
        floats.count() + self.outcodes.iter().zip(&other.outcodes).filter(|(a, b)| a != b).count()
    }

    fn floats(&self) -> impl Iterator<Item = &f32> {
        [self.world.as_flattened(), self.normals.as_flattened(), self.screen.as_flattened()]
            .into_iter()
            .flatten()
    }
}
