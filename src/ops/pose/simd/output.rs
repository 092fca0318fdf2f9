//! Where an attribute of a tile goes.

use super::access::{Destination, GroupPart, Posing, SlotRange};
use super::scratch::Scratch;
use crate::ops::pose::rig::{LANES, Planes, Rig, Tile};
use crate::run::AnyBackend;
use crate::simd::isa::{Cpu, Lanes};
use crate::view::Encoder;

/// A target that is not plain is written by way of the stack, which keeps its code out of every loop.
pub(super) struct AttributeOutput<'a, const N: usize> {
    places: Destination<'a, N>,
    detour: Option<&'a mut Planes<N>>,
}

impl<'a, const N: usize> AttributeOutput<'a, N> {
    #[inline(always)]
    pub(super) fn new(places: Destination<'a, N>, detour: &'a mut Scratch<'_, N>) -> Self {
        Self { places, detour: if places.is_plain() { None } else { Some(detour.get()) } }
    }

    #[inline(always)]
    pub(super) fn reborrow(&mut self) -> AttributeOutput<'_, N> {
        AttributeOutput { places: self.places, detour: self.detour.as_deref_mut() }
    }

    #[inline(always)]
    pub(super) fn store<L: Lanes>(&mut self, at: SlotRange<L>, components: [L; N]) {
        if !self.places.try_store(at, components)
            && let Some(room) = &mut self.detour
        {
            at.save(room, components);
        }
    }

    #[inline(always)]
    pub(super) fn finish<L: Lanes>(self, cpu: Cpu<L>, posing: &Posing<'_>, tile: usize) {
        let Self { places, detour: Some(&mut ref room) } = self else { return };
        if let Some((backend, encoder)) = places.encoder() {
            return encode(backend, encoder, room, posing.rig, tile);
        }
        cpu.enter_apart(inlined!(|| for group in posing.groups(cpu, tile) {
            group.for_each_part(inlined!(
                |part: GroupPart<'_, L>| places.store_apart(part.at, part.at.load(room))
            ));
        }))
    }
}

impl AttributeOutput<'_, 3> {
    /// Finishes points and their `normals`, together if they lie so.
    #[inline(always)]
    pub(super) fn finish_with<L: Lanes>(
        self,
        normals: Self,
        cpu: Cpu<L>,
        posing: &Posing<'_>,
        tile: usize,
    ) {
        let (Some(store), Some(points), Some(normals)) =
            (posing.joined(tile), self.detour.as_deref(), normals.detour.as_deref())
        else {
            self.finish(cpu, posing, tile);
            return normals.finish(cpu, posing, tile);
        };
        cpu.enter_apart(inlined!(|| for group in posing.groups(cpu, tile) {
            group.for_each_part(inlined!(|part: GroupPart<'_, L>| store((
                part.at,
                [part.at.load(points), part.at.load(normals)]
            ))));
        }))
    }
}

/// Encodes the slots of a tile, each to its vertex.
#[inline(never)]
fn encode<const N: usize>(
    backend: AnyBackend,
    encoder: &Encoder<'_>,
    planes: &Planes<N>,
    rig: &Rig<'_>,
    tile: usize,
) {
    const AT_ONCE: usize = 4 * LANES;
    let Tile { window, groups, places, .. } = &rig.tiles[tile];
    let used = rig.groups[groups.end - 1].slots.end.next_multiple_of(LANES);
    let mut elements = [[0.0; N]; AT_ONCE];
    for (first, places) in (0..).step_by(AT_ONCE).zip(places[..used].chunks(AT_ONCE)) {
        let elements = &mut elements[..places.len()];
        for (block, elements) in (first / LANES..).zip(elements.as_chunks_mut::<LANES>().0) {
            for (lane, element) in elements.iter_mut().enumerate() {
                *element = each!(|component| planes[component][block].0[lane]);
            }
        }
        // A slot past the end of its group repeats the place before it, and may hold anything.
        let is_vertex = |&slot: &usize| slot == 0 || places[slot] != places[slot - 1];
        let vertex = |slot: usize| (slot, window - rig.first + usize::from(places[slot]));
        encoder.scatter(backend, elements, (0..places.len()).filter(is_vertex).map(vertex));
    }
}
