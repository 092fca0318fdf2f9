//! The maps for the normals and tangents of small meshes. Made with a model in each lane, they cost a
//! fraction of what they would one by one.

use wide::f32x4;

use crate::Mat4;
use crate::matrix::unit_map::{UnitMap, handedness, may_mirror};
use crate::ops::normals::simd::Map;
use crate::simd::access::{AnyLayout, Input};
use crate::simd::isa::shuffle::transpose;
use crate::simd::isa::{BASELINE, Cpu, Lanes, MAX_WIDTH};
use crate::unroll::resize;
use crate::view::InMemory;

/// Those of `WIDTH` meshes that follow each other.
pub(crate) struct Maps<L> {
    normals: Map<L>,
    tangents: Map<L>,
    handedness: L,
}

impl<L: Lanes> Maps<L> {
    #[inline(always)]
    pub(crate) fn new(cpu: Cpu<L>) -> Self {
        let none = Map::new([[cpu.splat(0.0); 3]; 3]);
        Self { normals: none, tangents: none, handedness: cpu.splat(0.0) }
    }

    /// Makes sure that it has those of a mesh that are `wanted`: for normals, and for tangents. It must
    /// be called for every mesh in turn.
    #[inline(always)]
    pub(crate) fn reach(&mut self, models: &InMemory<'_>, mesh: usize, wanted: [bool; 2]) {
        if mesh.is_multiple_of(L::WIDTH) && wanted != [false; 2] {
            self.make(models, mesh, wanted);
        }
    }

    /// The map of one mesh in every lane, and for tangents its handedness.
    #[inline(always)]
    pub(crate) fn of_one(&self, mesh: usize, is_for_normals: bool) -> (Map<L>, L) {
        (
            if is_for_normals { &self.normals } else { &self.tangents }.of_lane(mesh),
            self.handedness.cpu().splat(self.handedness.lane(mesh)),
        )
    }

    /// Those of all its meshes, with one in each lane.
    #[inline(always)]
    pub(crate) fn of_each(&self, is_for_normals: bool) -> (Map<L>, L) {
        (if is_for_normals { self.normals } else { self.tangents }, self.handedness)
    }

    /// Takes the meshes from the `first` on.
    #[inline(never)]
    pub(crate) fn make(
        &mut self,
        models: &InMemory<'_>,
        first: usize,
        [normals, tangents]: [bool; 2],
    ) {
        let (cpu, left, maps) = (self.handedness.cpu(), models.len() - first, &mut *self);
        if left == 1 {
            return cpu.enter(inlined!(|| {
                let columns = Input::matrices(*models).columns(BASELINE, first, false);
                let axes = each!(|col| resize(columns[col].quad(0).to_array()));
                maps.make_one(&Mat4::from_basis(axes, [0.0; 3]), normals, tangents)
            }));
        }
        cpu.enter(inlined!(|| {
            let models = Input::matrices(*models);
            let columns = if left >= L::WIDTH {
                models.block(cpu, first)
            } else {
                last_few(cpu, models, first)
            };
            maps.make_each(&each!(|col| resize(columns[col])), normals, tangents)
        }))
    }

    /// The same from models that are already in the lanes.
    #[inline(always)]
    pub(crate) fn make_of(&mut self, models: &Axes<L>, [normals, tangents]: [bool; 2]) {
        if normals || tangents {
            let (cpu, maps) = (self.handedness.cpu(), &mut *self);
            cpu.enter_apart(inlined!(|| maps.make_each(models, normals, tangents)))
        }
    }

    #[inline(always)]
    fn make_one(&mut self, model: &Mat4, normals: bool, tangents: bool) {
        let cpu = self.handedness.cpu();
        if normals {
            self.normals = Map::splat(cpu, &UnitMap::for_normals(model));
        }
        if tangents {
            let map = UnitMap::for_tangents(model);
            (self.tangents, self.handedness) = (Map::splat(cpu, &map), cpu.splat(map.handedness));
        }
    }

    #[inline(always)]
    fn make_each(&mut self, models: &Axes<L>, normals: bool, tangents: bool) {
        if normals {
            let (mut axes, signs) = in_lanes(models, true);
            if let Some(signs) = signs {
                // Adding zero turns -0 into 0, as in a single map.
                axes = each!(|col| each!(|row| (axes[col][row] * signs).plus(0.0)));
            }
            self.normals = Map::new(axes);
        }
        if tangents {
            let (axes, signs) = in_lanes(models, false);
            self.tangents = Map::new(axes);
            self.handedness = signs.unwrap_or(self.handedness.cpu().splat(1.0));
        }
    }
}

type Axes<L> = [[L; 3]; 3];

/// The models from the `first` on, which are less than a block. The last fills the other lanes.
#[inline(always)]
fn last_few<L: Lanes>(cpu: Cpu<L>, models: Input<'_, AnyLayout>, first: usize) -> [[L; 4]; 4] {
    let mut few = [[f32x4::ZERO; 4]; MAX_WIDTH];
    for (index, slot) in (first..).zip(&mut few[..L::WIDTH]) {
        let columns = models.columns(BASELINE, index.min(models.len() - 1), false);
        *slot = each!(|col| columns[col].quad(0));
    }
    let few = &few;
    each!(|col| transpose(each!(|lane| L::from_quads(
        cpu,
        inlined!(|quad: usize| few[4 * quad + lane][col])
    ))))
}

/// The maps as if no model mirrored, and the handedness if one may. These are loops over the scalar
/// code, which the compiler makes SIMD.
#[inline(always)]
fn in_lanes<L: Lanes>(models: &Axes<L>, is_for_normals: bool) -> (Axes<L>, Option<L>) {
    let model = inlined!(|lane| Mat4::from_basis(
        each!(|col| each!(|row| models[col][row].lane(lane))),
        [0.0; 3]
    ));
    let (mut maps, mut signs) = (*models, [models[0][0]]);
    let (floats, doubts) = (L::as_floats(maps.as_flattened_mut()), L::as_floats(&mut signs));
    for lane in 0..L::WIDTH {
        let UnitMap { axes, .. } = UnitMap::new(&model(lane), is_for_normals, 1.0);
        unroll!(col in 0..3 => unroll!(row in 0..3 => floats[(3 * col + row) * L::WIDTH + lane] = axes[col][row]));
        doubts[lane] = if may_mirror(&model(lane)) { -1.0 } else { 1.0 };
    }
    if signs[0].cpu().splat(0.0).lt(signs[0]).all() {
        return (maps, None);
    }
    for (lane, sign) in L::as_floats(&mut signs).iter_mut().enumerate() {
        *sign = handedness(&model(lane));
    }
    (maps, Some(signs[0]))
}
