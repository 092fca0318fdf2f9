//! The vertex stage: two calls for a whole part.

use matlane::{ClipSummary, Error, Kernel, Mat4, Outcode, Viewport};

use crate::pose::Posed;
use crate::scene::Instance;

#[derive(Default)]
pub struct Vertices {
    /// The matrix that they went through.
    pub mvp: Mat4,
    /// x and y in pixels, depth, and 1/w.
    pub screen: Vec<[f32; 4]>,
    pub outcodes: Vec<Outcode>,
    /// In world space.
    pub normals: Vec<[f32; 3]>,
}

impl Vertices {
    pub fn process(
        &mut self,
        kernel: Kernel,
        part: &Posed<'_>,
        instance: &Instance,
        viewport: &Viewport,
    ) -> Result<ClipSummary, Error> {
        let positions = part.positions()?;
        self.screen.resize(positions.len(), [0.0; 4]);
        self.outcodes.resize(positions.len(), Outcode::empty());
        self.normals.resize(positions.len(), [0.0; 3]);

        self.mvp = instance.mvp * part.matrix;
        kernel.transform_normals(
            &(instance.model * part.matrix),
            part.normals()?,
            &mut self.normals,
        )?;
        kernel.to_screen(&self.mvp, viewport, positions, &mut self.screen, &mut self.outcodes)
    }

    /// How many values differ in any bit. Any NaN equals any other.
    pub fn differences(&self, other: &Self) -> usize {
        let floats = self.floats().zip(other.floats());
        let floats =
            floats.filter(|(a, b)| a.to_bits() != b.to_bits() && !(a.is_nan() && b.is_nan()));
        floats.count() + self.outcodes.iter().zip(&other.outcodes).filter(|(a, b)| a != b).count()
    }

    fn floats(&self) -> impl Iterator<Item = &f32> {
        self.screen.as_flattened().iter().chain(self.normals.as_flattened())
    }
}
