//! Posing a prepared skin, a stretch of blocks at a time.
//!
//! One loop takes the blocks through their joints onto the stack, and one for each attribute takes
//! them on to their vertices. Each is short enough for the CPU to overlap several blocks.

mod strangers;

use core::cell::Cell;
use core::ops::Range;

use super::access::rig::{Jointed, Part, Plain, Scattered, Stretch};
use super::algorithms::bounds::Bounds;
use super::algorithms::{Entries, Formula, Mat, skin};
use super::isa::{Cpu, Lanes};
use super::resize;
use crate::buffer::Writable;
use crate::buffer::rig::{Floats, LANES, Posed, Rig, WINDOW};
use crate::matrix::unit_map::{normal_precisely, tangent_precisely};
use crate::{Aabb, Mat4};

/// The most blocks in a stretch that needs room on the stack.
const STRETCH: usize = 32;

type Room<const N: usize> = Option<[[Floats; N]; STRETCH]>;

/// The blocks of a stretch. An attribute that is not wanted has none.
#[derive(Clone, Copy)]
struct Attributes<'a, const NORMAL: usize = 3> {
    points: &'a [[Floats; 3]],
    normals: &'a [[Floats; NORMAL]],
    tangents: &'a [[Floats; 4]],
}

#[derive(Clone, Copy)]
struct Wanted<'a> {
    normals: bool,
    tangents: bool,
    /// Points can go straight to their vertices, which hides the stores behind the sums.
    direct: Option<Plain<'a, 3>>,
}

impl Wanted<'_> {
    const POINTS: Self = Self { normals: false, tangents: false, direct: None };
}

/// Takes a stretch, with its attributes before the joints and after.
type Consumer<'a, L> = &'a dyn Fn(Stretch<'_, L>, Attributes<'_>, Attributes<'_, 4>);

pub(crate) fn vertices<L: Lanes>(cpu: Cpu<L>, rig: &Rig<'_>, palette: &[Mat4], posed: &Posed<'_>) {
    let direct = Scattered::new(&posed.points).plain();
    let consume: Consumer<'_, L> = &|stretch, rest, turned| {
        if direct.is_none() {
            scatter(cpu, stretch, turned.points, &posed.points);
        }
        if let Some(target) = &posed.normals {
            let quick = inlined!(|turned| skin::finish_normal(turned));
            finish(cpu, stretch, (rest.normals, turned.normals), target, quick, normal_precisely);
        }
        if let Some(target) = &posed.tangents {
            let quick = inlined!(|turned| skin::finish_tangent(turned));
            finish(
                cpu,
                stretch,
                (rest.tangents, turned.tangents),
                target,
                quick,
                tangent_precisely,
            );
        }
    };
    match [posed.normals.is_some(), posed.tangents.is_some()] {
        [false, false] => {
            turn::<L, false>(cpu, rig, palette, Wanted { direct, ..Wanted::POINTS }, consume)
        }
        [normals, tangents] => {
            turn::<L, true>(cpu, rig, palette, Wanted { normals, tangents, direct }, consume)
        }
    }
}

pub(crate) fn bounds<L: Lanes>(cpu: Cpu<L>, rig: &Rig<'_>, palette: &[Mat4]) -> Aabb {
    let all = Cell::new(Aabb::EMPTY);
    turn::<L, false>(cpu, rig, palette, Wanted::POINTS, &|stretch, _, turned| {
        all.set(all.get().union(cpu.enter(inlined!(|| {
            let mut bounds = Bounds::new(cpu, inlined!(|point| point));
            for (block, point) in stretch.iter().zip(turned.points) {
                for part in block {
                    bounds.apply(part.load(point));
                }
            }
            bounds.summary()
        }))))
    });
    all.get()
}

/// Takes every stretch through its morph targets and joints. Without `SHADED`, the compiler leaves out
/// all but the points.
fn turn<L: Lanes, const SHADED: bool>(
    cpu: Cpu<L>,
    rig: &Rig<'_>,
    palette: &[Mat4],
    wanted: Wanted<'_>,
    consume: Consumer<'_, L>,
) {
    cpu.enter(inlined!(|| {
        let direct = wanted.direct;
        let (mut morph_rooms, mut rooms) = ((None, None, None), (None, None, None));
        let needs_room = SHADED || direct.is_none() || !rig.morph_weights.is_empty();
        let most = if needs_room { STRETCH } else { WINDOW };
        for stretch in Jointed::new(rig, palette).stretches(cpu, most) {
            let blocks =
                inlined!(|is_wanted: bool| if is_wanted { stretch.blocks() } else { 0..0 });
            let rest = Attributes {
                points: morphed(rig, rig.points, 0, blocks(true), &mut morph_rooms.0),
                normals: morphed(
                    rig,
                    rig.normals,
                    1,
                    blocks(SHADED && wanted.normals),
                    &mut morph_rooms.1,
                ),
                tangents: morphed(
                    rig,
                    rig.tangents,
                    2,
                    blocks(SHADED && wanted.tangents),
                    &mut morph_rooms.2,
                ),
            };
            let mut turning = Turning::<SHADED> {
                rest,
                direct,
                points: room_for(
                    if direct.is_some() { 0 } else { rest.points.len() },
                    &mut rooms.0,
                ),
                normals: room_for(rest.normals.len(), &mut rooms.1),
                tangents: room_for(rest.tangents.len(), &mut rooms.2),
            };
            for group in stretch.groups() {
                turning.group(cpu, group, group.blocks().start - stretch.blocks().start);
            }
            let Turning { points, normals, tangents, .. } = turning;
            consume(stretch, rest, Attributes { points, normals, tangents });
        }
    }))
}

/// A stretch on its way through the joints.
struct Turning<'a, const SHADED: bool> {
    rest: Attributes<'a>,
    direct: Option<Plain<'a, 3>>,
    points: &'a mut [[Floats; 3]],
    normals: &'a mut [[Floats; 4]],
    tangents: &'a mut [[Floats; 4]],
}

impl<const SHADED: bool> Turning<'_, SHADED> {
    /// Blocks with the same joints, from the stretch's `first` on. A broadcast costs more than a load,
    /// so their matrices are broadcast once for all.
    #[inline(always)]
    fn group<L: Lanes>(&mut self, cpu: Cpu<L>, group: Stretch<'_, L>, first: usize) {
        if let (false, None, Some(target)) = (SHADED, group.shared_joints(), self.direct) {
            return strangers::points(cpu, group, &self.rest.points[first..], target);
        }
        match group.shared_joints() {
            Some(0) => self.each(group, first, inlined!(|_| Entries::splat(cpu, &Mat4::IDENTITY))),
            Some(1) => self.shared::<L, 1>(cpu, group, first),
            Some(2) => self.shared::<L, 2>(cpu, group, first),
            Some(3) => self.shared::<L, 3>(cpu, group, first),
            Some(4) => self.shared::<L, 4>(cpu, group, first),
            _ => self.each(group, first, inlined!(|part| any_blend(cpu, part))),
        }
    }

    #[inline(always)]
    fn shared<'g, L: Lanes, const JOINTS: usize>(
        &mut self,
        cpu: Cpu<L>,
        group: Stretch<'g, L>,
        first: usize,
    ) {
        let term = group.first().shared();
        let matrices: &[Entries<L>; JOINTS] = &each!(|slot| Entries::splat(cpu, term(slot).0));
        self.each(
            group,
            first,
            inlined!(|part: Part<'g, L>| skin::blend_entries(matrices, part.weights())),
        )
    }

    #[inline(always)]
    fn each<'g, L: Lanes>(
        &mut self,
        group: Stretch<'g, L>,
        first: usize,
        blend: impl Fn(Part<'g, L>) -> Entries<L>,
    ) {
        for (index, (block, point)) in (first..).zip(group.iter().zip(&self.rest.points[first..])) {
            for part in block {
                let matrix = blend(part);
                let point = matrix.point(part.load(point));
                match self.direct {
                    Some(target) => part.store_plain(target, point),
                    None => part.save(&mut self.points[index], point),
                }
                if SHADED && let Some(normal) = self.rest.normals.get(index) {
                    part.save(
                        &mut self.normals[index],
                        skin::turn_normal(&matrix, part.load(normal)),
                    );
                }
                if SHADED && let Some(tangent) = self.rest.tangents.get(index) {
                    part.save(
                        &mut self.tangents[index],
                        skin::turn_tangent(&matrix, part.load(tangent)),
                    );
                }
            }
        }
    }
}

/// The matrices of any block, out of line since that takes much code.
#[inline(always)]
fn any_blend<L: Lanes>(cpu: Cpu<L>, part: Part<'_, L>) -> Entries<L> {
    let columns: [[L; 3]; 4] = cpu.enter(inlined!(|| {
        let Mat(columns) = if part.block.is_shared {
            let term = part.shared();
            let entries = inlined!(|slot| (Entries::splat(cpu, term(slot).0), term(slot).1));
            skin::blend_shared(cpu, part.block.influences, entries)
        } else {
            strangers::entries(cpu, part)
        };
        each!(|col| resize(columns[col]))
    }));
    Mat(each!(|col| resize(columns[col])))
}

fn scatter<L: Lanes>(
    cpu: Cpu<L>,
    stretch: Stretch<'_, L>,
    points: &[[Floats; 3]],
    target: &Writable<'_, 3>,
) {
    cpu.enter(inlined!(|| {
        let target = Scattered::new(target);
        for (block, point) in stretch.iter().zip(points) {
            for part in block {
                part.store(target, part.load(point));
            }
        }
    }))
}

/// Brings normals or tangents to unit length, and scatters them.
fn finish<L: Lanes, const N: usize>(
    cpu: Cpu<L>,
    stretch: Stretch<'_, L>,
    (rest, turned): (&[[Floats; N]], &[[Floats; 4]]),
    target: &Writable<'_, N>,
    quick: impl Fn([L; 4]) -> ([L; N], L),
    precise: fn(&Mat4, [f32; N]) -> [f32; N],
) {
    cpu.enter(inlined!(|| {
        let target = Scattered::new(target);
        for (block, (rest, turned)) in stretch.iter().zip(rest.iter().zip(turned)) {
            for part in block {
                let (mut unit, trusted) = quick(part.load(turned));
                if !trusted.all() {
                    let matrix = &any_blend(cpu, part);
                    unit = skin::mend(matrix, part.load(rest), (unit, trusted), precise);
                }
                part.store(target, unit);
            }
        }
    }))
}

/// The room is cleared only once a block is needed.
#[inline(always)]
fn room_for<const N: usize>(blocks: usize, room: &mut Room<N>) -> &mut [[Floats; N]] {
    if room.is_none() && blocks > 0 {
        *room = Some([[Floats([0.0; LANES]); N]; STRETCH]);
    }
    room.as_mut().map_or(&mut [], |room| &mut room[..blocks])
}

/// Some blocks of an attribute, with its morph targets added. They are copied only if one moves them.
#[inline(always)]
fn morphed<'a, const N: usize>(
    rig: &Rig<'_>,
    rest: &'a [[Floats; N]],
    attribute: usize,
    blocks: Range<usize>,
    room: &'a mut Room<N>,
) -> &'a [[Floats; N]] {
    let (rest, mut is_copied) = (&rest[blocks.clone()], false);
    for (weight, deltas) in rig.morphs(attribute, blocks.start) {
        for delta in deltas.iter().take_while(|delta| delta.block < blocks.end) {
            let room = room_for(rest.len(), room);
            if !core::mem::replace(&mut is_copied, true) {
                room.copy_from_slice(rest);
            }
            // Plain sums, which the compiler vectorises and never fuses.
            for (Floats(sums), Floats(terms)) in
                room[delta.block - blocks.start].iter_mut().zip(delta.xyz)
            {
                for lane in 0..LANES {
                    sums[lane] += terms[lane] * weight;
                }
            }
        }
    }
    match room {
        Some(room) if is_copied => &room[..rest.len()],
        _ => rest,
    }
}
