//! The tiles of a prepared skin, a register's worth of their slots at a time.

use core::ops::Range;

use crate::ops::pose::Targets;
use crate::ops::pose::rig::{Group, Kind, LANES, Planes, Rig, ShortJoint, Tile};
use crate::run::AnyBackend;
use crate::simd::access::{Packed, Store, scatter};
use crate::simd::isa::memory::{prefetch, read, write};
use crate::simd::isa::shuffle::transpose;
use crate::simd::isa::{Cpu, Lanes};
use crate::unroll::resize;
use crate::view::{Encoder, Layout, Sink};
use crate::{Mat4, WriteOnly};

type PointsAndNormals<L> = (SlotRange<L>, [[L; 3]; 2]);

/// A rig, with a palette that holds all its joints and targets that hold all its vertices.
pub(super) struct Posing<'a> {
    pub(super) rig: &'a Rig<'a>,
    palette: &'a [Mat4],
    targets: (Scattered<'a, 3>, Scattered<'a, 3>, Scattered<'a, 4>),
}

impl<'a> Posing<'a> {
    /// Panics if the palette or a target is too short.
    #[inline(always)]
    pub(super) fn new(
        rig: &'a Rig<'a>,
        palette: &'a [Mat4],
        posed: Option<(AnyBackend, &'a Targets<'_>)>,
    ) -> Self {
        assert!(rig.palette_len <= palette.len());
        let targets = (
            Scattered::new(posed.map(|(backend, (points, _))| (backend, points)), rig.len),
            Scattered::new(
                posed.and_then(|(backend, (_, (normals, _)))| Some((backend, normals.as_ref()?))),
                rig.len,
            ),
            Scattered::new(
                posed.and_then(|(backend, (_, (_, tangents)))| Some((backend, tangents.as_ref()?))),
                rig.len,
            ),
        );
        Self { rig, palette, targets }
    }

    /// The same, with points and normals stored together if each normal follows its point.
    #[inline(always)]
    pub(super) fn joining(mut self) -> Self {
        self.targets.0.join(&mut self.targets.1, self.rig.len);
        self
    }

    /// The groups of one of its tiles, in order.
    #[inline(always)]
    pub(super) fn groups<L: Lanes>(
        &'a self,
        cpu: Cpu<L>,
        tile: usize,
    ) -> impl Iterator<Item = GroupInLanes<'a, L>> {
        let groups = &self.rig.groups[self.rig.tiles[tile].groups.clone()];
        groups.iter().map(inlined!(|group| GroupInLanes { cpu, posing: self, group }))
    }

    /// Where the points, the normals and the tangents of one of its tiles go.
    #[inline(always)]
    pub(super) fn outputs(
        &'a self,
        tile: usize,
    ) -> (Destination<'a, 3>, Destination<'a, 3>, Destination<'a, 4>) {
        let (tile, (points, normals, tangents)) = (&self.rig.tiles[tile], &self.targets);
        let window = tile.window - self.rig.first;
        (
            Destination { tile, target: points.window(window) },
            Destination { tile, target: normals.window(window) },
            Destination { tile, target: tangents.window(window) },
        )
    }

    /// Stores the points and the normals of one of its tiles, if each normal follows its point.
    #[inline(always)]
    pub(super) fn joined<L: Lanes>(
        &'a self,
        tile: usize,
    ) -> Option<impl Fn(PointsAndNormals<L>) + Copy> {
        let points = self.outputs(tile).0;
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
}

impl<'a, L: Lanes> GroupInLanes<'a, L> {
    #[inline(always)]
    pub(super) fn group(self) -> &'a Group {
        self.group
    }

    /// The matrix of each influence. Panics on a mixed group.
    #[inline(always)]
    pub(super) fn shared(self) -> impl Fn(usize) -> &'a Mat4 + Copy {
        shared(self.posing, self.group)
    }

    #[inline(always)]
    pub(super) fn for_each_part(self, mut visit: impl FnMut(GroupPart<'a, L>)) {
        const { assert!(LANES.is_multiple_of(L::WIDTH)) };
        let (Self { cpu, posing, group }, rig) = (self, self.posing.rig);
        let Range { start, end } = group.slots;
        let (influences, apart) = (group.influences, group.blocks() * LANES);
        let weights =
            rig.weights.as_ptr().wrapping_add(group.weights).cast::<f32>().wrapping_sub(start);
        let mut at = SlotRange { cpu, first: start };
        loop {
            visit(GroupPart { posing, group, at, influences, weights, apart });
            at.first += L::WIDTH;
            if at.first >= end {
                break;
            }
        }
    }
}

#[inline(always)]
fn shared<'a>(posing: &Posing<'a>, group: &Group) -> impl Fn(usize) -> &'a Mat4 + Copy + use<'a> {
    let (&Posing { rig, palette, .. }, &Group { joints, influences, kind, .. }) = (posing, group);
    assert!(kind != Kind::Mixed);
    // SAFETY: the rig has the joints of each of its groups.
    let joints = unsafe { rig.shared_joints.get_unchecked(joints..joints + influences) };
    // SAFETY: the palette holds all the joints of the rig.
    inlined!(|influence: usize| unsafe { palette.get_unchecked(joints[influence] as usize) })
}

/// `WIDTH` slots of one block.
#[derive(Clone, Copy)]
pub(super) struct SlotRange<L> {
    cpu: Cpu<L>,
    first: usize,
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
}

impl<'a, const N: usize> Destination<'a, N> {
    #[inline(always)]
    pub(super) fn encoder(self) -> Option<(AnyBackend, &'a Encoder<'a>)> {
        self.target.all.encoder
    }

    /// Whether the target is neither planar, padded, joined nor encoded.
    #[inline(always)]
    pub(super) fn is_plain(self) -> bool {
        self.target.is_plain()
    }

    /// Stores each slot to its vertex, and returns true, if the target is plain.
    #[inline(always)]
    pub(super) fn try_store<L: Lanes>(self, at: SlotRange<L>, components: [L; N]) -> bool {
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

    /// The matrix of each influence, unless the group is mixed.
    #[inline(always)]
    pub(super) fn shared(self) -> Option<impl Fn(usize) -> &'a Mat4 + Copy> {
        if self.group.kind == Kind::Mixed { None } else { Some(shared(self.posing, self.group)) }
    }

    #[inline(always)]
    pub(super) fn weights(self, influence: usize) -> L {
        assert!(influence < self.influences);
        // SAFETY: the rig has the weights of each influence and block of its groups.
        unsafe {
            read(self.weights.wrapping_add(influence * self.apart).wrapping_add(self.at.first))
        }
    }

    /// The matrix and the weight of each influence and lane. Panics unless the group is mixed.
    #[inline(always)]
    pub(super) fn mixed(self) -> impl Fn([usize; 2]) -> (&'a Mat4, L) + Copy {
        let (Posing { rig, palette, .. }, group) = (self.posing, self.group);
        assert!(group.kind == Kind::Mixed);
        let joints = rig.mixed_joints.as_ptr().wrapping_add(group.joints).cast::<ShortJoint>();
        let (joints, palette) =
            (joints.wrapping_add(self.at.first - group.slots.start), palette.as_ptr());
        let weights = self.weights.wrapping_add(self.at.first);
        inlined!(|[influence, lane]: [usize; 2]| {
            assert!(influence < self.influences && lane < L::WIDTH);
            // SAFETY: the rig has the joints and the weights of each influence and block of its
            // groups, and the palette holds all those joints.
            unsafe {
                let joint = *joints.add(influence * self.apart).add(lane);
                let weight = *weights.add(influence * self.apart).add(lane);
                (&*palette.byte_add(joint.byte_offset()), self.at.cpu.splat(weight))
            }
        })
    }
}

/// A target whose vertices are written in any order, as whole registers wherever they can be.
struct Scattered<'a, const N: usize> {
    layout: Option<Layout<N>>,
    /// In place of a layout, with the back end that it runs on.
    encoder: Option<(AnyBackend, &'a Encoder<'a>)>,
    /// Whether it is stored together with another, which makes neither plain.
    is_joined: bool,
}

impl<'a, const N: usize> Scattered<'a, N> {
    /// Panics unless there are `len` vertices.
    #[inline(always)]
    fn new(target: Option<(AnyBackend, &'a WriteOnly<'_, N>)>, len: usize) -> Self {
        assert!(target.is_none_or(|(_, target)| target.len() == len));
        let (layout, encoder) = match target {
            Some((_, WriteOnly(Sink::Floats(floats)))) => (Some(floats.layout()), None),
            Some((backend, WriteOnly(Sink::Encoded(codes)))) => (None, Some((backend, codes))),
            None => (None, None),
        };
        Self { layout, encoder, is_joined: false }
    }

    #[inline(always)]
    fn exists(&self) -> bool {
        self.layout.is_some() || self.encoder.is_some()
    }

    /// The vertices from `start` on.
    #[inline(always)]
    fn window(&'a self, start: usize) -> InWindow<'a, N> {
        let (first, stride) = match self.layout {
            Some(Layout::Packed(first, stride) | Layout::Strided(first, stride))
                if !self.is_joined =>
            {
                (first, stride)
            }
            _ => (core::ptr::null_mut(), 0),
        };
        let short = if stride == size_of::<[f32; N]>() { 0 } else { u8::MAX };
        InWindow { all: self, start, first: first.wrapping_byte_add(start * stride), stride, short }
    }

    /// The `vertices` need not exist.
    #[inline(always)]
    fn prefetch(&self, vertices: Range<usize>) {
        const LINE: usize = 64;
        if let Some((first, stride)) = self.layout.and_then(Layout::linear) {
            let (mut line, step) =
                (first.wrapping_byte_add(vertices.start.wrapping_mul(stride)), LINE.max(stride));
            for _ in 0..(vertices.len() * LINE.min(stride)).div_ceil(LINE) {
                prefetch(line);
                line = line.wrapping_byte_add(step);
            }
        }
    }
}

impl Scattered<'_, 3> {
    /// Joins the two if each of the `normals` follows its point. That halves their stores.
    #[inline(always)]
    fn join(&mut self, normals: &mut Self, len: usize) {
        if let (Some(Layout::Strided(first, stride)), Some(Layout::Strided(next, other))) =
            (self.layout, normals.layout)
        {
            // Single vertices could be neighbours from two allocations.
            self.is_joined = len > 1 && next == first.wrapping_add(3) && other == stride;
            normals.is_joined = self.is_joined;
        }
    }
}

impl InWindow<'_, 3> {
    #[inline(always)]
    fn is_joined(self) -> bool {
        self.all.is_joined
    }

    /// Stores points and normals, if it is joined.
    ///
    /// # Safety
    ///
    /// As for [`try_store`](Self::try_store), and it must be the points.
    #[inline(always)]
    unsafe fn store_joined<L: Lanes>(
        self,
        places: *const u16,
        [x, y, z]: [L; 3],
        [a, b, c]: [L; 3],
    ) {
        let (true, Some(Layout::Strided(first, stride))) = (self.all.is_joined, self.all.layout)
        else {
            return;
        };
        let (low, high) = (transpose([x, y, z, a]), transpose([b, c, b, c]));
        // SAFETY: the caller promises each place, and a normal follows each point.
        unroll!(lane in 0..4 => unsafe {
            let first = first.byte_add(self.start * stride);
            let to = inlined!(|quad: usize| first.byte_add(usize::from(*places.add(4 * quad + lane)) * stride));
            L::store_octets::<6>([low[lane], high[lane]], to)
        });
    }
}

/// Part of a target, in the form that a store tests soonest.
#[derive(Clone, Copy)]
struct InWindow<'a, const N: usize> {
    all: &'a Scattered<'a, N>,
    start: usize,
    /// The stride is zero unless an element is just its floats, together.
    first: *mut f32,
    stride: usize,
    /// A sequence of up to this many is no use. That is any, unless the target is packed.
    short: u8,
}

impl<const N: usize> InWindow<'_, N> {
    /// Whether it is neither planar, padded nor joined.
    #[inline(always)]
    fn is_plain(self) -> bool {
        self.stride > 0
    }

    /// Stores each lane to the vertex at its place, and returns true, if the target is plain.
    ///
    /// # Safety
    ///
    /// There must be `WIDTH` places. The target must have a vertex at each, and `in_sequence` of them
    /// from the first on.
    #[inline(always)]
    unsafe fn try_store<L: Lanes>(
        self,
        places: *const u16,
        in_sequence: u8,
        components: [L; N],
    ) -> bool {
        // SAFETY: the caller's promise is the same.
        unsafe {
            if in_sequence > self.short | (L::WIDTH as u8 - 1) {
                Packed(self.first).store(usize::from(*places), components)
            } else if self.is_plain() {
                to_places(self.first, self.stride, places, components)
            } else {
                return false;
            }
        }
        true
    }

    /// The same if it is planar or padded.
    ///
    /// # Safety
    ///
    /// As for [`try_store`](Self::try_store).
    #[inline(always)]
    unsafe fn store_apart<L: Lanes>(self, places: *const u16, in_sequence: u8, components: [L; N]) {
        let to = (self.start, places, in_sequence);
        // SAFETY: the caller's promise is the same, and padding belongs to its element.
        unsafe {
            match self.all.layout {
                Some(Layout::Padded(first, _)) if const { N == 3 } => {
                    to_array::<L, 4>(first, to, resize(components))
                }
                Some(Layout::Planar(planes)) => {
                    unroll!(i in 0..N => to_array(planes[i], to, [components[i]]))
                }
                _ => {}
            }
        }
    }
}

/// # Safety
///
/// As for [`InWindow::try_store`], with a packed array for the target.
#[inline(always)]
unsafe fn to_array<L: Lanes, const N: usize>(
    first: *mut f32,
    (start, places, in_sequence): (usize, *const u16, u8),
    components: [L; N],
) {
    // SAFETY: the caller's promise is the same.
    unsafe {
        if usize::from(in_sequence) >= L::WIDTH {
            Packed(first).store(start + usize::from(*places), components)
        } else {
            to_places(first.add(N * start), size_of::<[f32; N]>(), places, components)
        }
    }
}

/// # Safety
///
/// There must be `WIDTH` places, and `N` floats writable so many times `stride` after `first`.
#[inline(always)]
unsafe fn to_places<L: Lanes, const N: usize>(
    first: *mut f32,
    stride: usize,
    places: *const u16,
    components: [L; N],
) {
    // SAFETY: the caller promises each place and each element.
    components[0].cpu().common(inlined!(|| unsafe {
        let place = inlined!(|[quad, lane]: [usize; 2]| usize::from(*places.add(4 * quad + lane)));
        scatter(components, inlined!(|lane| first.byte_add(place(lane) * stride)))
    }))
}
