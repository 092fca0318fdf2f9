//! Normals and tangents.

use super::access::{GroupInLanes, GroupPart, Posing, SlotRange};
use super::blend;
use super::formulas::{self, Handedness, TurnedNormal};
use super::output::AttributeOutput;
use crate::ops::pose::rig::Planes;
use crate::simd::isa::{Cpu, Lanes};
use crate::simd::math::Entries;

/// Those of a tile that are wanted: each before its joints, and where it goes.
pub(super) struct Shading<'a, L> {
    pub(super) normals: Option<(&'a Planes<3>, AttributeOutput<'a, 3>)>,
    pub(super) tangents: Option<(&'a Planes<4>, AttributeOutput<'a, 4>)>,
    /// The normals of a part are finished with the next, whose sums fill the wait for their division.
    pub(super) pending: Option<(SlotRange<L>, TurnedNormal<L>)>,
}

impl<'a, L: Lanes> Shading<'a, L> {
    /// Returns a mask of the lanes that need not be [redone](Self::redo_carefully). That is left for later,
    /// since a call would make the caller's loop spill its registers.
    #[inline(always)]
    pub(super) fn quickly(&mut self, at: SlotRange<L>, matrix: &Entries<L>) -> L {
        self.store_pending();
        let (handedness, mut right) =
            (Handedness::quick(matrix), matrix.0[0][0].cpu().splat_bits(!0));
        if let Some((rest, output)) = &mut self.tangents {
            let (tangent, trusted) = formulas::turn_tangent(matrix, handedness, at.load(rest));
            right = right & trusted;
            output.store(at, tangent);
        }
        if let Some((rest, _)) = self.normals {
            let (normal, trusted) = formulas::turn_normal(matrix, handedness, at.load(rest));
            right = right & trusted;
            self.pending = Some((at, normal));
        }
        right
    }

    #[inline(always)]
    fn store_pending(&mut self) {
        if let (Some((at, normal)), Some((_, output))) = (self.pending.take(), &mut self.normals) {
            output.store(at, normal.unit());
        }
    }

    /// Writes a group again, with `f64` for the lanes that need it. It has to come before the next
    /// group, into whose vertices it may run over.
    #[inline(always)]
    pub(super) fn redo_carefully(&mut self, cpu: Cpu<L>, group: GroupInLanes<'_, L>) {
        self.pending = None;
        let mut normals = self.normals.as_mut().map(|(rest, output)| (*rest, output.reborrow()));
        let mut tangents = self.tangents.as_mut().map(|(rest, output)| (*rest, output.reborrow()));
        cpu.enter_apart(inlined!(|| {
            let (normals, tangents) = (&mut normals, &mut tangents);
            group.for_each_part(inlined!(|part: GroupPart<'_, L>| {
                let (at, matrix) = (part.at, &blend::any(cpu, part));
                let handedness = Handedness::careful(matrix);
                if let Some((rest, output)) = normals {
                    output.store(at, formulas::turn_any_normal(matrix, handedness, at.load(rest)));
                }
                if let Some((rest, output)) = tangents {
                    output.store(at, formulas::turn_any_tangent(matrix, handedness, at.load(rest)));
                }
            }))
        }))
    }

    #[inline(always)]
    pub(super) fn finish(
        mut self,
        points: AttributeOutput<'a, 3>,
        cpu: Cpu<L>,
        posing: &Posing<'_>,
        tile: usize,
    ) {
        self.store_pending();
        match self.normals {
            Some((_, normals)) => points.finish_with(normals, cpu, posing, tile),
            None => points.finish(cpu, posing, tile),
        }
        if let Some((_, output)) = self.tangents {
            output.finish(cpu, posing, tile);
        }
    }
}
