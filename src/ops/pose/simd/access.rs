//! The tiles of a prepared skin, a register's worth of their slots at a time.

use core::mem::MaybeUninit;
use core::ops::Range;
use core::ptr;

use super::prefetch;
use super::scattered::{InWindow, Scattered};
use crate::ops::pose::Targets;
use crate::ops::pose::rig::{Group, Kind, LANES, Planes, Rig, ShortJoint, Tile};
use crate::run::{AnyBackend, Resolve};
use crate::simd::access::{AnyLayout, Input, Load, Packed, Store, WholeMatrix};
use crate::simd::isa::memory::{opaque_address, read, write};
use crate::simd::isa::{BASELINE, Cpu, Lanes};
use crate::simd::rare::cold;
use crate::view::Encoder;
use crate::{Mat4, Matrices};

type PointsAndNormals<L> = (SlotRange<L>, [[L; 3]; 2]);

/// A rig, with a palette that holds all its joints and targets that hold all its vertices.
pub(super) struct Posing<'a> {
    pub(super) rig: &'a Rig<'a>,
    palette: Matrices<'a>,
    /// The same, if it lies so. Otherwise each matrix is fetched when it is needed.
    slice: Option<&'a [Mat4]>,
    /// The same, if each column is a quad in memory.
    columns: Option<Input<'a, AnyLayout>>,
    targets: (Scattered<'a, 3>, Scattered<'a, 3>, Scattered<'a, 4>),
    /// Whether every target that it has is packed.
    is_packed: bool,
}

impl<'a> Posing<'a> {
    /// Panics if the palette or a target is too short.
    #[inline(always)]
    pub(super) fn new(
        rig: &'a Rig<'a>,
        palette: &'a Matrices<'a>,
        posed: Option<(AnyBackend, &'a Targets<'_>)>,
    ) -> Self {
        assert!(rig.palette_len <= palette.len());
        let targets = (
            Scattered::new(posed.map(|(backend, (points, _))| (backend, points)), rig),
            Scattered::new(
                posed.and_then(|(backend, (_, (normals, _)))| Some((backend, normals.as_ref()?))),
                rig,
            ),
            Scattered::new(
                posed.and_then(|(backend, (_, (_, tangents)))| Some((backend, tangents.as_ref()?))),
                rig,
            ),
        );
        let is_packed =
            !(targets.0.is_unpacked() || targets.1.is_unpacked() || targets.2.is_unpacked());
        let columns = palette.in_memory().and_then(|all| Input::matrices(all).by_columns());
        Self { rig, palette: *palette, slice: palette.as_slice(), columns, targets, is_packed }
    }

    /// Whether nearly every group can be taken [as a sequence](GroupInLanes::as_sequence).
    #[inline(always)]
    pub(super) fn is_in_sequence(&self) -> bool {
        self.is_packed && self.rig.is_in_order
    }

    /// The same, with points and normals stored together if each normal follows its point.
    #[inline(always)]
    pub(super) fn joining(mut self) -> Self {
        self.targets.0.join(&mut self.targets.1, self.rig.len);
        self
    }

    #[inline(never)]
    fn fetch(&self, joint: usize) -> Mat4 {
        let Some(palette) = self.palette.in_memory() else {
            return self.palette.get(joint).expect("a joint of the rig");
        };
        let columns = Input::matrices(palette).whole().block(BASELINE, joint);
        Mat4 { cols: each!(|col| columns[col].quad(0).to_array()) }
    }

    /// The groups of one of its tiles, in order.
    #[inline(always)]
    pub(super) fn groups<L: Lanes>(
        &'a self,
        cpu: Cpu<L>,
        tile: usize,
    ) -> impl Iterator<Item = GroupInLanes<'a, L>> {
        let groups = &self.rig.groups[self.rig.tiles[tile].groups.clone()];
        groups.iter().map(inlined!(|group| GroupInLanes {
            cpu,
            posing: self,
            group,
            sequence: None
        }))
    }

    /// Where the points of one of its tiles go. These three panic if there is no such target.
    #[inline(always)]
    pub(super) fn points(&'a self, tile: usize) -> Destination<'a, 3> {
        self.destination(&self.targets.0, tile)
    }

    #[inline(always)]
    pub(super) fn normals(&'a self, tile: usize) -> Destination<'a, 3> {
        self.destination(&self.targets.1, tile)
    }

    #[inline(always)]
    pub(super) fn tangents(&'a self, tile: usize) -> Destination<'a, 4> {
        self.destination(&self.targets.2, tile)
    }

    #[inline(always)]
    fn destination<const N: usize>(
        &self,
        target: &'a Scattered<'a, N>,
        tile: usize,
    ) -> Destination<'a, N> {
        assert!(target.exists());
        let tile = &self.rig.tiles[tile];
        Destination {
            tile,
            target: target.window(tile.window - self.rig.first),
            origin: target.origin,
        }
    }

    /// Stores the points and the normals of one of its tiles, if each normal follows its point.
    #[inline(always)]
    pub(super) fn joined<L: Lanes>(
        &'a self,
        tile: usize,
    ) -> Option<impl Fn(PointsAndNormals<L>) + Copy> {
        let points = self.points(tile);
        // SAFETY: these are the points, and each place is that of a vertex in the window.
        points.target.is_joined().then_some(inlined!(|(at, [point, normal]): PointsAndNormals<
            L,
        >| unsafe {
            points.target.store_joined(points.of(at).0, point, normal)
        }))
    }

    /// Whether it has targets for normals, and for tangents.
    #[inline(always)]
    pub(super) fn shading(&self) -> [bool; 2] {
        [self.targets.1.exists(), self.targets.2.exists()]
    }

    /// Asks for the memory of some `vertices`, which need not exist.
    #[inline(always)]
    pub(super) fn prefetch(&self, vertices: Range<usize>) {
        self.targets.0.prefetch(vertices.clone());
        self.targets.1.prefetch(vertices.clone());
        self.targets.2.prefetch(vertices);
    }
}

/// A group of a [`Posing`].
#[derive(Clone, Copy)]
pub(super) struct GroupInLanes<'a, L> {
    cpu: Cpu<L>,
    posing: &'a Posing<'a>,
    group: &'a Group,
    /// The group's own, once it is known that the targets are packed.
    sequence: Option<usize>,
}

impl<'a, L: Lanes> GroupInLanes<'a, L> {
    /// The same with no choice left for a store to make, if its vertices follow each other into
    /// packed targets.
    #[inline(always)]
    pub(super) fn as_sequence(self) -> Option<Self> {
        let first = self.group.sequence.filter(|_| self.posing.is_packed)?;
        Some(Self { sequence: Some(first), ..self })
    }

    #[inline(always)]
    pub(super) fn group(self) -> &'a Group {
        self.group
    }

    /// Whether it is mixed, and its parts can load their matrices [by columns](GroupPart::by_columns).
    #[inline(always)]
    pub(super) fn is_mixed_by_columns(self) -> bool {
        self.group.kind == Kind::Mixed && self.posing.columns.is_some()
    }

    /// Whether those lie as far apart as `Mat4`s do, which spares a multiplication for each.
    #[inline(always)]
    pub(super) fn has_dense_columns(self) -> bool {
        self.posing.columns.is_some_and(|palette| palette.accessor().stride == size_of::<Mat4>())
    }

    /// Whether its parts can lend their [matrices](GroupPart::mixed), which is faster still.
    #[inline(always)]
    pub(super) fn has_slice(self) -> bool {
        self.posing.slice.is_some()
    }

    /// The matrices of its first `N` influences, which may be put in `room`. Panics if it has fewer.
    #[inline(always)]
    pub(super) fn leading<'r, const N: usize>(
        self,
        room: &'r mut MaybeUninit<[Mat4; N]>,
    ) -> [&'r Mat4; N]
    where
        'a: 'r,
    {
        assert!(N <= self.group.influences);
        let joints = &self.group.leading;
        let matrices: [&Mat4; N] = match self.posing.slice {
            // SAFETY: the palette holds all the joints of the rig.
            Some(palette) => each!(|i| unsafe { palette.get_unchecked(joints[i] as usize) }),
            None => {
                cold();
                room.write(each!(|i| self.posing.fetch(joints[i] as usize))).each_ref()
            }
        };
        // SAFETY: it is the same address.
        each!(|i| unsafe { &*opaque_address(ptr::from_ref(matrices[i]).cast_mut().cast()).cast() })
    }

    #[inline(always)]
    pub(super) fn for_each_part(self, mut visit: impl FnMut(GroupPart<'a, L>)) {
        const { assert!(LANES.is_multiple_of(L::WIDTH)) };
        let (Self { cpu, posing, group, sequence }, rig) = (self, self.posing.rig);
        let Range { start, end } = group.slots;
        let (influences, apart) = (group.influences, group.blocks * LANES);
        let weights =
            rig.weights.as_ptr().wrapping_add(group.weights).cast::<f32>().wrapping_sub(start);
        let mut at = SlotRange { cpu, first: start, vertex: sequence };
        loop {
            visit(GroupPart { posing, group, at, influences, weights, apart });
            at.first += L::WIDTH;
            at.vertex = at.vertex.map(|vertex| vertex + L::WIDTH);
            if at.first >= end {
                break;
            }
        }
    }
}

/// `WIDTH` slots of one block.
#[derive(Clone, Copy)]
pub(super) struct SlotRange<L> {
    cpu: Cpu<L>,
    first: usize,
    /// The first of `WIDTH` vertices of the skin that they may be stored to, if the targets are packed.
    vertex: Option<usize>,
}

impl<L: Lanes> SlotRange<L> {
    #[inline(always)]
    pub(super) fn load<const N: usize>(self, planes: &Planes<N>) -> [L; N] {
        // SAFETY: a plane has a float for every slot, and the `Cpu` proves `L`.
        each!(|i| unsafe { read(planes[i].as_ptr().cast::<f32>().add(self.first)) })
    }

    #[inline(always)]
    pub(super) fn save<const N: usize>(self, planes: &mut Planes<N>, lanes: [L; N]) {
        // SAFETY: a plane has a float for every slot.
        unroll!(i in 0..N => unsafe { write(planes[i].as_mut_ptr().cast::<f32>().add(self.first), lanes[i]) });
    }
}

/// Where one attribute of a tile goes.
#[derive(Clone, Copy)]
pub(super) struct Destination<'a, const N: usize> {
    tile: &'a Tile,
    target: InWindow<'a, N>,
    /// That of the target, where a loop can keep it in a register.
    origin: *mut f32,
}

impl<'a, const N: usize> Destination<'a, N> {
    #[inline(always)]
    pub(super) fn encoder(self) -> Option<(AnyBackend, &'a Encoder<'a>)> {
        self.target.encoder()
    }

    /// Whether the target is neither planar, padded, joined nor encoded.
    #[inline(always)]
    pub(super) fn is_plain(self) -> bool {
        self.target.is_plain()
    }

    /// Stores each slot to its vertex, and returns true, if the target is plain.
    #[inline(always)]
    pub(super) fn try_store<L: Lanes>(self, at: SlotRange<L>, components: [L; N]) -> bool {
        if let Some(vertex) = at.vertex {
            // SAFETY: the target exists and is packed, and a sequence lies within its window.
            unsafe { Packed(self.origin.wrapping_add(N * vertex)).store(0, components) };
            return true;
        }
        let (places, in_sequence) = self.of(at);
        // SAFETY: each place is that of a vertex in the window, and so is all of a sequence.
        unsafe { self.target.try_store(places, in_sequence, components) }
    }

    /// The same if it is planar or padded.
    #[inline(always)]
    pub(super) fn store_apart<L: Lanes>(self, at: SlotRange<L>, components: [L; N]) {
        let (places, in_sequence) = self.of(at);
        // SAFETY: each place is that of a vertex in the window, and so is all of a sequence.
        unsafe { self.target.store_apart(places, in_sequence, components) }
    }

    #[inline(always)]
    fn of<L: Lanes>(self, at: SlotRange<L>) -> (*const u16, u8) {
        let Tile { places, in_sequence, .. } = self.tile;
        // SAFETY: every tile has these slots.
        unsafe { (places.as_ptr().add(at.first), *in_sequence.get_unchecked(at.first)) }
    }
}

/// Some slots of a group, with their joints and weights.
#[derive(Clone, Copy)]
pub(super) struct GroupPart<'a, L> {
    posing: &'a Posing<'a>,
    group: &'a Group,
    pub(super) at: SlotRange<L>,
    influences: usize,
    /// Where the first weight of slot 0 would be, and the floats to that of the next influence.
    weights: *const f32,
    apart: usize,
}

impl<'a, L: Lanes> GroupPart<'a, L> {
    #[inline(always)]
    pub(super) fn influences(self) -> usize {
        self.influences
    }

    #[inline(always)]
    pub(super) fn is_mixed(self) -> bool {
        self.group.kind == Kind::Mixed
    }

    /// The matrix of an influence. The group must not be mixed.
    #[inline(always)]
    pub(super) fn shared(self, influence: usize) -> Mat4 {
        let joint = self.posing.rig.shared_joints[self.group.joints + influence] as usize;
        self.posing.slice.map_or_else(|| self.posing.fetch(joint), |palette| palette[joint])
    }

    /// The weights of an influence. The group must not be mixed.
    #[inline(always)]
    pub(super) fn weights(self, influence: usize) -> L {
        assert!(influence < self.influences);
        // SAFETY: the rig has the weights of each influence and block of its groups.
        unsafe {
            read(self.weights.wrapping_add(influence * self.apart).wrapping_add(self.at.first))
        }
    }

    /// The matrix and the weight of each influence and lane, if the palette is a slice. These four
    /// panic unless the group is mixed.
    #[inline(always)]
    pub(super) fn mixed(self) -> Option<impl Fn([usize; 2]) -> (&'a Mat4, L) + Copy> {
        let (palette, term) = (self.posing.slice?.as_ptr(), self.terms());
        Some(inlined!(|place| {
            let (joint, weight) = term(place);
            // SAFETY: the palette holds all the joints of the rig.
            (unsafe { &*palette.byte_add(joint.byte_offset()) }, weight)
        }))
    }

    /// The same with [whole matrices](WholeMatrix), if each column of the palette is a quad in memory.
    /// Their bottom rows hold anything. A palette that is asked for as `DENSE` has to be so.
    #[inline(always)]
    pub(super) fn by_columns<const DENSE: bool>(
        self,
    ) -> Option<impl Fn([usize; 2]) -> ([L; 4], L) + Copy> {
        let mut palette = self.posing.columns?.by_columns()?.right_factors().accessor();
        if DENSE {
            assert!(palette.matrices.stride == size_of::<Mat4>());
            palette.matrices.stride = 1;
        }
        let term = self.terms();
        Some(inlined!(|place| {
            let (joint, weight) = term(place);
            let at = if DENSE { joint.byte_offset() } else { joint.index() };
            // SAFETY: the palette holds all the joints of the rig, and a dense one is counted in bytes.
            (unsafe { palette.load(self.at.cpu, at) }, weight)
        }))
    }

    /// The same for any palette.
    #[inline(always)]
    pub(super) fn fetched(self) -> impl Fn([usize; 2]) -> ([L; 4], L) + Copy {
        took!("a palette matrix by matrix");
        let term = self.terms();
        inlined!(|place| {
            let (joint, weight) = term(place);
            (WholeMatrix::of(self.at.cpu, &self.posing.fetch(joint.index())), weight)
        })
    }

    /// Asks for later joints and weights, once in each block of a large skin.
    #[inline(always)]
    pub(super) fn prefetch_mixed(self) {
        let member = self.at.first - self.group.slots.start;
        if self.posing.rig.is_large && member.is_multiple_of(LANES) {
            prefetch::mixed_terms(self.posing.rig, self.group, member / LANES);
        }
    }

    #[inline(always)]
    fn terms(self) -> impl Fn([usize; 2]) -> (ShortJoint, L) + Copy {
        let (rig, group) = (self.posing.rig, self.group);
        assert!(group.kind == Kind::Mixed);
        let member = self.at.first - group.slots.start;
        let first = member / LANES * LANES * self.influences + member % LANES;
        let joints = rig.mixed_joints.as_ptr().wrapping_add(group.joints).cast::<ShortJoint>();
        let joints = joints.wrapping_add(first);
        let weights = self.weights.wrapping_add(group.slots.start + first);
        inlined!(|[influence, lane]: [usize; 2]| {
            assert!(influence < self.influences && lane < L::WIDTH);
            // SAFETY: the rig has the joints and the weights of each influence and block of its groups.
            unsafe {
                let joint = *joints.add(influence * LANES + lane);
                (joint, self.at.cpu.splat(*weights.add(influence * LANES + lane)))
            }
        })
    }
}
