//! The stretches of a prepared skin, a register's worth of their slots at a time.

use core::ops::Range;

use super::scattered::{InWindow, Scattered};
use crate::Mat4;
use crate::buffer::rig::{Group, Kind, LANES, Planes, Posed, Rig, ShortJoint, Stretch};
use crate::simd::isa::memory::{read, write};
use crate::simd::isa::{Cpu, Lanes};

type PointsAndNormals<L> = (Slots<L>, [[L; 3]; 2]);

/// A rig, with a palette that holds all its joints and targets that hold all its vertices.
pub(crate) struct Jointed<'a> {
    pub(crate) rig: &'a Rig<'a>,
    palette: &'a [Mat4],
    targets: (Scattered<'a, 3>, Scattered<'a, 3>, Scattered<'a, 4>),
}

impl<'a> Jointed<'a> {
    /// Panics if the palette or a target is too short.
    #[inline(always)]
    pub(crate) fn new(rig: &'a Rig<'a>, palette: &'a [Mat4], posed: Option<&'a Posed<'_>>) -> Self {
        assert!(rig.palette_len <= palette.len());
        let mut targets = (
            Scattered::new(posed.map(|posed| &posed.points), rig.len),
            Scattered::new(posed.and_then(|posed| posed.normals.as_ref()), rig.len),
            Scattered::new(posed.and_then(|posed| posed.tangents.as_ref()), rig.len),
        );
        targets.0.join(&mut targets.1, rig.len);
        Self { rig, palette, targets }
    }

    /// The groups of one of its stretches, in order.
    #[inline(always)]
    pub(crate) fn groups<L: Lanes>(
        &'a self,
        cpu: Cpu<L>,
        stretch: usize,
    ) -> impl Iterator<Item = InLanes<'a, L>> {
        let groups = &self.rig.groups[self.rig.stretches[stretch].groups.clone()];
        groups.iter().map(inlined!(|group| InLanes { cpu, jointed: self, group }))
    }

    /// Where the points, the normals and the tangents of one of its stretches go.
    #[inline(always)]
    pub(crate) fn outputs(
        &'a self,
        stretch: usize,
    ) -> (Places<'a, 3>, Places<'a, 3>, Places<'a, 4>) {
        let (stretch, (points, normals, tangents)) = (&self.rig.stretches[stretch], &self.targets);
        let window = stretch.window - self.rig.first;
        (
            Places { stretch, target: points.window(window) },
            Places { stretch, target: normals.window(window) },
            Places { stretch, target: tangents.window(window) },
        )
    }

    /// Stores the points and the normals of one of its stretches, if each normal follows its point.
    #[inline(always)]
    pub(crate) fn joined<L: Lanes>(
        &'a self,
        stretch: usize,
    ) -> Option<impl Fn(PointsAndNormals<L>) + Copy> {
        let points = self.outputs(stretch).0;
        // SAFETY: these are the points, and each place is that of a vertex in the window.
        points.target.is_joined().then_some(inlined!(|(at, [point, normal]): PointsAndNormals<
            L,
        >| unsafe {
            points.target.store_joined(points.of(at).0, point, normal)
        }))
    }

    /// Whether it has targets for normals, and for tangents.
    #[inline(always)]
    pub(crate) fn shading(&self) -> [bool; 2] {
        [self.targets.1.exists(), self.targets.2.exists()]
    }

    /// Asks for the memory of some `vertices`, which need not exist.
    #[inline(always)]
    pub(crate) fn prefetch(&self, vertices: Range<usize>) {
        self.targets.0.prefetch(vertices.clone());
        self.targets.1.prefetch(vertices.clone());
        self.targets.2.prefetch(vertices);
    }
}

/// A group of a [`Jointed`].
#[derive(Clone, Copy)]
pub(crate) struct InLanes<'a, L> {
    cpu: Cpu<L>,
    jointed: &'a Jointed<'a>,
    group: &'a Group,
}

impl<'a, L: Lanes> InLanes<'a, L> {
    #[inline(always)]
    pub(crate) fn group(self) -> &'a Group {
        self.group
    }

    /// The matrix of each influence. Panics on strangers.
    #[inline(always)]
    pub(crate) fn shared(self) -> impl Fn(usize) -> &'a Mat4 + Copy {
        shared(self.jointed, self.group)
    }

    #[inline(always)]
    pub(crate) fn for_each_part(self, mut visit: impl FnMut(Part<'a, L>)) {
        const { assert!(LANES.is_multiple_of(L::WIDTH)) };
        let (Self { cpu, jointed, group }, rig) = (self, self.jointed.rig);
        let Range { start, end } = group.slots;
        let (influences, apart) = (group.influences, group.blocks() * LANES);
        let weights =
            rig.weights.as_ptr().wrapping_add(group.weights).cast::<f32>().wrapping_sub(start);
        let mut at = Slots { cpu, first: start };
        loop {
            visit(Part { jointed, group, at, influences, weights, apart });
            at.first += L::WIDTH;
            if at.first >= end {
                break;
            }
        }
    }
}

#[inline(always)]
fn shared<'a>(jointed: &Jointed<'a>, group: &Group) -> impl Fn(usize) -> &'a Mat4 + Copy + use<'a> {
    let (&Jointed { rig, palette, .. }, &Group { joints, influences, kind, .. }) = (jointed, group);
    assert!(kind != Kind::Strangers);
    // SAFETY: the rig has the joints of each of its groups.
    let joints = unsafe { rig.shared_joints.get_unchecked(joints..joints + influences) };
    // SAFETY: the palette holds all the joints of the rig.
    inlined!(|influence: usize| unsafe { palette.get_unchecked(joints[influence] as usize) })
}

/// `WIDTH` slots of one block.
#[derive(Clone, Copy)]
pub(crate) struct Slots<L> {
    cpu: Cpu<L>,
    first: usize,
}

impl<L: Lanes> Slots<L> {
    #[inline(always)]
    pub(crate) fn load<const N: usize>(self, planes: &Planes<N>) -> [L; N] {
        // SAFETY: a plane has a float for every slot, and the `Cpu` proves `L`.
        each!(|i| unsafe { read(planes[i].as_ptr().cast::<f32>().add(self.first)) })
    }

    #[inline(always)]
    pub(crate) fn save<const N: usize>(self, planes: &mut Planes<N>, lanes: [L; N]) {
        // SAFETY: a plane has a float for every slot.
        unroll!(i in 0..N => unsafe { write(planes[i].as_mut_ptr().cast::<f32>().add(self.first), lanes[i]) });
    }
}

/// Where one attribute of a stretch goes.
#[derive(Clone, Copy)]
pub(crate) struct Places<'a, const N: usize> {
    stretch: &'a Stretch,
    target: InWindow<'a, N>,
}

impl<const N: usize> Places<'_, N> {
    /// Whether the target is neither planar, padded nor joined.
    #[inline(always)]
    pub(crate) fn is_plain(self) -> bool {
        self.target.is_plain()
    }

    /// Stores each slot to its vertex, and returns true, if the target is plain.
    #[inline(always)]
    pub(crate) fn try_store<L: Lanes>(self, at: Slots<L>, components: [L; N]) -> bool {
        let (places, in_sequence) = self.of(at);
        // SAFETY: each place is that of a vertex in the window, and so is all of a sequence.
        unsafe { self.target.try_store(places, in_sequence, components) }
    }

    /// The same if it is planar or padded.
    #[inline(always)]
    pub(crate) fn store_apart<L: Lanes>(self, at: Slots<L>, components: [L; N]) {
        let (places, in_sequence) = self.of(at);
        // SAFETY: each place is that of a vertex in the window, and so is all of a sequence.
        unsafe { self.target.store_apart(places, in_sequence, components) }
    }

    #[inline(always)]
    fn of<L: Lanes>(self, at: Slots<L>) -> (*const u16, u8) {
        let Stretch { places, in_sequence, .. } = self.stretch;
        // SAFETY: every stretch has these slots.
        unsafe { (places.as_ptr().add(at.first), *in_sequence.get_unchecked(at.first)) }
    }
}

/// Some slots of a group, with their joints and weights.
#[derive(Clone, Copy)]
pub(crate) struct Part<'a, L> {
    jointed: &'a Jointed<'a>,
    group: &'a Group,
    pub(crate) at: Slots<L>,
    influences: usize,
    /// Where the first weight of slot 0 would be, and the floats to that of the next influence.
    weights: *const f32,
    apart: usize,
}

impl<'a, L: Lanes> Part<'a, L> {
    #[inline(always)]
    pub(crate) fn influences(self) -> usize {
        self.influences
    }

    /// The matrix of each influence, unless they are strangers.
    #[inline(always)]
    pub(crate) fn shared(self) -> Option<impl Fn(usize) -> &'a Mat4 + Copy> {
        if self.group.kind == Kind::Strangers {
            None
        } else {
            Some(shared(self.jointed, self.group))
        }
    }

    #[inline(always)]
    pub(crate) fn weights(self, influence: usize) -> L {
        assert!(influence < self.influences);
        // SAFETY: the rig has the weights of each influence and block of its groups.
        unsafe {
            read(self.weights.wrapping_add(influence * self.apart).wrapping_add(self.at.first))
        }
    }

    /// The matrix and the weight of each influence and lane. Panics unless they are strangers.
    #[inline(always)]
    pub(crate) fn mixed(self) -> impl Fn([usize; 2]) -> (&'a Mat4, L) + Copy {
        let (Jointed { rig, palette, .. }, group) = (self.jointed, self.group);
        assert!(group.kind == Kind::Strangers);
        let joints = rig.strangers_joints.as_ptr().wrapping_add(group.joints).cast::<ShortJoint>();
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
