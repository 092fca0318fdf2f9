//! Points from every layout to every layout, beside glam.

use std::mem::offset_of;

use bytemuck::{Pod, Zeroable, cast_slice_mut};
use glam::{Mat4, Vec3, Vec3A};
use matlane::{Error, Source, Target};

use super::{model, noise, scenario};
use crate::job::Inputs;
use crate::{Data, Job, Scenario};

pub(super) fn all() -> Vec<Scenario> {
    let mut all =
        [from::<Vec3>(), from::<Planar>(), from::<Vertex>(), from::<Vec3A>()].into_iter().flatten();
    // Packed to packed is the first of the core operations.
    all.next();
    let multiversioned = |mut scenario: Scenario| {
        scenario.peers.extend(match scenario.name.as_str() {
            "points, planar to planar" => {
                Some(multiversioned!(|job| by_glam::<Planar, Planar>(job)))
            }
            "points, Vec3A to Vec3A" => Some(multiversioned!(|job| by_glam::<Vec3A, Vec3A>(job))),
            _ => None,
        });
        scenario
    };
    all.map(multiversioned).collect()
}

fn from<S: Layout>() -> [Scenario; 4] {
    [pairing::<S, Vec3>(), pairing::<S, Planar>(), pairing::<S, Vertex>(), pairing::<S, Vec3A>()]
}

fn pairing<S: Layout, T: Layout>() -> Scenario {
    scenario(
        &format!("points, {} to {}", S::NAME, T::NAME),
        |len| T::output(S::input(Data::new(len, model(0)))),
        |k, job| repeat(job, |m, from, to| k.transform_points(m, S::source(from)?, T::target(to)?)),
        &[("glam", by_glam::<S, T>)],
    )
}

#[inline(always)]
fn by_glam<S: Layout, T: Layout>(job: &mut Job<'_>) {
    repeat(
        job,
        #[inline(always)]
        |&m, from, to| T::write(to, S::read(from), &m),
    )
}

type Outputs<'a> = (&'a mut [f32], &'a mut [f32], &'a mut [f32]);

#[inline(always)]
fn repeat<R: crate::job::Done>(
    job: &mut Job<'_>,
    work: impl Fn(&Mat4, &Inputs<'_>, Outputs<'_>) -> R,
) -> R::Result {
    let inputs = job.inputs;
    job.repeat_all(
        #[inline(always)]
        |m, _: &[u8], to| work(m, &inputs, to),
    )
}

trait Layout {
    const NAME: &'static str;

    fn input(data: Data) -> Data;
    fn output(data: Data) -> Data;
    fn source<'a>(from: &Inputs<'a>) -> Result<impl Into<Source<'a, 3>>, Error>;
    fn target(to: Outputs<'_>) -> Result<impl Into<Target<'_, 3>>, Error>;
    fn read(from: &Inputs<'_>) -> impl Iterator<Item = Vec3>;
    /// Writes the points, transformed by `m`.
    fn write(to: Outputs<'_>, points: impl Iterator<Item = Vec3>, m: &Mat4);
}

/// A layout that is one slice of structs.
trait Record: Pod {
    const NAME: &'static str;

    fn get(&self) -> Vec3;
    fn set(&mut self, point: Vec3A);
    fn source(records: &[Self]) -> Result<impl Into<Source<'_, 3>>, Error>;
    fn target(records: &mut [Self]) -> Result<impl Into<Target<'_, 3>>, Error>;
}

impl<R: Record> Layout for R {
    const NAME: &'static str = R::NAME;

    fn input(data: Data) -> Data {
        data.input(|index| {
            let mut record = R::zeroed();
            record.set(noise(index).into());
            record
        })
    }

    fn output(data: Data) -> Data {
        data.output::<R>()
    }

    fn source<'a>(from: &Inputs<'a>) -> Result<impl Into<Source<'a, 3>>, Error> {
        R::source(from.get(0))
    }

    fn target(to: Outputs<'_>) -> Result<impl Into<Target<'_, 3>>, Error> {
        R::target(cast_slice_mut(to.0))
    }

    #[inline(always)]
    fn read(from: &Inputs<'_>) -> impl Iterator<Item = Vec3> {
        from.get::<R>(0).iter().map(R::get)
    }

    #[inline(always)]
    fn write(to: Outputs<'_>, points: impl Iterator<Item = Vec3>, m: &Mat4) {
        for (record, point) in cast_slice_mut::<_, R>(to.0).iter_mut().zip(points) {
            record.set(m.transform_point3a(point.into()));
        }
    }
}

macro_rules! plain_record {
    ($vector:ty, $name:literal) => {
        impl Record for $vector {
            const NAME: &'static str = $name;

            fn get(&self) -> Vec3 {
                Vec3::new(self.x, self.y, self.z)
            }

            fn set(&mut self, point: Vec3A) {
                *self = point.into();
            }

            fn source(records: &[Self]) -> Result<impl Into<Source<'_, 3>>, Error> {
                Ok(records)
            }

            fn target(records: &mut [Self]) -> Result<impl Into<Target<'_, 3>>, Error> {
                Ok(records)
            }
        }
    };
}
plain_record!(Vec3, "packed");
plain_record!(Vec3A, "Vec3A");

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Vertex {
    position: Vec3,
    normal: Vec3,
    uv: [f32; 2],
}

impl Record for Vertex {
    const NAME: &'static str = "stride 32";

    fn get(&self) -> Vec3 {
        self.position
    }

    fn set(&mut self, point: Vec3A) {
        self.position = point.into();
    }

    fn source(records: &[Self]) -> Result<impl Into<Source<'_, 3>>, Error> {
        Source::field(records, offset_of!(Self, position))
    }

    fn target(records: &mut [Self]) -> Result<impl Into<Target<'_, 3>>, Error> {
        Target::field(records, offset_of!(Self, position))
    }
}

struct Planar;

impl Layout for Planar {
    const NAME: &'static str = "planar";

    fn input(data: Data) -> Data {
        (0..3).fold(data, |data, axis| data.input(|index| noise::<3>(index)[axis]))
    }

    fn output(data: Data) -> Data {
        data.output::<f32>().output::<f32>().output::<f32>()
    }

    fn source<'a>(from: &Inputs<'a>) -> Result<impl Into<Source<'a, 3>>, Error> {
        Source::planar([from.get(0), from.get(1), from.get(2)])
    }

    fn target(to: Outputs<'_>) -> Result<impl Into<Target<'_, 3>>, Error> {
        Target::planar(to.into())
    }

    #[inline(always)]
    fn read(from: &Inputs<'_>) -> impl Iterator<Item = Vec3> {
        from.get(0)
            .iter()
            .zip(from.get(1))
            .zip(from.get(2))
            .map(|((&x, &y), &z)| Vec3::new(x, y, z))
    }

    #[inline(always)]
    fn write((xs, ys, zs): Outputs<'_>, points: impl Iterator<Item = Vec3>, m: &Mat4) {
        for (((x, y), z), point) in xs.iter_mut().zip(ys).zip(zs).zip(points) {
            (*x, *y, *z) = m.transform_point3(point).into();
        }
    }
}
