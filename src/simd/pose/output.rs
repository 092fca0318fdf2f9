//! Where an attribute of a stretch goes.

use super::room;
use crate::buffer::rig::Planes;
use crate::simd::access::rig::{Jointed, Part, Places, Slots};
use crate::simd::isa::{Cpu, Lanes};

/// A target that is not plain is written by way of the stack, which keeps its code out of every loop.
pub(super) struct Output<'a, const N: usize> {
    places: Places<'a, N>,
    detour: Option<&'a mut Planes<N>>,
}

impl<'a, const N: usize> Output<'a, N> {
    #[inline(always)]
    pub(super) fn new(places: Places<'a, N>, detour: &'a mut Option<Planes<N>>) -> Self {
        Self { places, detour: if places.is_plain() { None } else { Some(room(detour)) } }
    }

    #[inline(always)]
    pub(super) fn reborrow(&mut self) -> Output<'_, N> {
        Output { places: self.places, detour: self.detour.as_deref_mut() }
    }

    #[inline(always)]
    pub(super) fn store<L: Lanes>(&mut self, at: Slots<L>, components: [L; N]) {
        if !self.places.try_store(at, components)
            && let Some(room) = &mut self.detour
        {
            at.save(room, components);
        }
    }

    #[inline(always)]
    pub(super) fn finish<L: Lanes>(self, cpu: Cpu<L>, jointed: &Jointed<'_>, stretch: usize) {
        let Self { places, detour: Some(&mut ref room) } = self else { return };
        cpu.enter_apart(inlined!(|| for group in jointed.groups(cpu, stretch) {
            group.for_each_part(inlined!(
                |part: Part<'_, L>| places.store_apart(part.at, part.at.load(room))
            ));
        }))
    }
}

impl Output<'_, 3> {
    /// Finishes points and their `normals`, together if they lie so.
    #[inline(always)]
    pub(super) fn finish_with<L: Lanes>(
        self,
        normals: Self,
        cpu: Cpu<L>,
        jointed: &Jointed<'_>,
        stretch: usize,
    ) {
        let (Some(store), Some(points), Some(normals)) =
            (jointed.joined(stretch), self.detour.as_deref(), normals.detour.as_deref())
        else {
            self.finish(cpu, jointed, stretch);
            return normals.finish(cpu, jointed, stretch);
        };
        cpu.enter_apart(inlined!(|| for group in jointed.groups(cpu, stretch) {
            group.for_each_part(inlined!(|part: Part<'_, L>| store((
                part.at,
                [part.at.load(points), part.at.load(normals)]
            ))));
        }))
    }
}
