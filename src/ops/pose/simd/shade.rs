//! Normals and tangents.

use super::access::{GroupInLanes, GroupPart, Posing, SlotRange};
use super::blend;
use super::formulas::{self, Handedness};
use super::output::AttributeOutput;
use crate::ops::pose::rig::Planes;
use crate::simd::isa::{Cpu, Lanes};
use crate::simd::math::Entries;

/// Those of a tile that are wanted: each before its joints, and where it goes.
pub(super) struct Shading<'a> {
    pub(super) normals: Option<(&'a Planes<3>, AttributeOutput<'a, 3>)>,
    pub(super) tangents: Option<(&'a Planes<4>, AttributeOutput<'a, 4>)>,
}

impl<'a> Shading<'a> {
    /// Returns a mask of the lanes that need not be [redone](Self::redo_carefully). That is left for later,
    /// since a call would make the caller's loop spill its registers.
    #[inline(always)]
    pub(super) fn quickly<L: Lanes>(&mut self, at: SlotRange<L>, matrix: &Entries<L>) -> L {
        let (handedness, mut right) =
            (Handedness::quick(matrix), matrix.0[0][0].cpu().splat_bits(!0));
        // The normal comes last, since it is done with the matrix before its long wait.
        if let Some((rest, output)) = &mut self.tangents {
            let (tangent, trusted) = formulas::turn_tangent(matrix, handedness, at.load(rest));
            right = right & trusted;
            output.store(at, tangent);
        }
        if let Some((rest, output)) = &mut self.normals {
            let (normal, trusted) = formulas::turn_normal(matrix, handedness, at.load(rest));
            right = right & trusted;
            output.store(at, normal);
        }
        right
    }

    /// Writes a group again, with `f64` for the lanes that need it. It has to come before the next
    /// group, into whose vertices it may run over.
    #[inline(always)]
    pub(super) fn redo_carefully<L: Lanes>(&mut self, cpu: Cpu<L>, group: GroupInLanes<'_, L>) {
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
    pub(super) fn finish<L: Lanes>(
        self,
        points: AttributeOutput<'a, 3>,
        cpu: Cpu<L>,
        posing: &Posing<'_>,
        tile: usize,
    ) {
        match self.normals {
            Some((_, normals)) => points.finish_with(normals, cpu, posing, tile),
            None => points.finish(cpu, posing, tile),
        }
        if let Some((_, output)) = self.tangents {
            output.finish(cpu, posing, tile);
        }
    }
}
