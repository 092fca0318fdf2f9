//! One [`UnitMap`](crate::matrix::unit_map::UnitMap) with a column in each quad, made two `f64` at a time. That
//! takes two thirds of the instructions of what the compiler makes of the scalar code, and gives the same bits.

use core::mem::MaybeUninit;

use bytemuck::{Pod, must_cast as cast};
use wide::{f64x2, u64x2};

use crate::Mat4;
use crate::matrix::unit_map::{PreciseMap, handedness};
use crate::simd::few::quad;
use crate::simd::isa::memory::{CAN_FREEZE, freeze};
use crate::simd::isa::shuffle::pick;
use crate::simd::isa::{Baseline, Lanes};
use crate::simd::rare::cold;

pub(crate) struct OneMap<'a> {
    pub(super) axes: [Baseline; 3],
    pub(super) is_zero: bool,
    pub(super) handedness: f32,
    pub(super) precise: PreciseMap<'a>,
}

impl<'a> OneMap<'a> {
    #[inline(always)]
    pub(crate) fn new(model: &'a Mat4, is_for_normals: bool) -> Self {
        // The xy, the yz and the zx of each column.
        let axes: [[f64x2; 3]; 3] = each!(|col| {
            let [xy, yz] = each!(|first| {
                whole(f64x2::from_array(each!(|lane| model.cols[col][first + lane].into())))
            });
            [xy, yz, f64x2::from_array([yz.to_array()[1], xy.to_array()[0]])]
        });
        let cofactors: Columns = each!(|col| each!(|first| {
            let (a, b, [i, j]) =
                (axes[(col + 1) % 3], axes[(col + 2) % 3], [first + 1, (first + 2) % 3]);
            a[i] * b[j] - a[j] * b[i]
        }));
        let mut columns =
            if is_for_normals { cofactors } else { each!(|col| [axes[col][0], axes[col][1]]) };

        let [[x, y], [_, z]] = each!(|first| (axes[0][first] * cofactors[0][first]).to_array());
        let mut sign = 1.0;
        if x + y + z < 0.0 {
            cold();
            sign = handedness(model);
            if is_for_normals {
                columns = times(columns, f64x2::splat(sign.into()));
            }
        }
        let power = greatest_power(columns);
        Self {
            axes: scaled(columns, power),
            is_zero: power.to_array()[0] == 0.0,
            handedness: sign,
            precise: PreciseMap { model, is_for_normals },
        }
    }
}

/// The xy and the yz of each.
type Columns = [[f64x2; 2]; 3];

/// The greatest power of two that an entry reaches, in both lanes. For a NaN, it is infinite.
#[inline(always)]
fn greatest_power(columns: Columns) -> f64x2 {
    let power = inlined!(|pair: f64x2| pair & f64x2::splat(f64::INFINITY));
    let [a, b, c] = each!(|col| power(columns[col][0]).fast_max(power(columns[col][1])));
    let most = a.fast_max(b).fast_max(c);
    most.fast_max(f64x2::from_array(each!(|lane| most.to_array()[1 - lane])))
}

/// Rounded, after that `power` has been brought to a half.
#[inline(always)]
fn scaled(columns: Columns, power: f64x2) -> [Baseline; 3] {
    let columns = times(columns, cast(u64x2::splat(2045 << 52) - cast::<_, u64x2>(power)));
    each!(|col| {
        let [xy, yz] = each!(|first| {
            let [a, b] = columns[col][first].to_array();
            quad(whole([a as f32, b as f32, 0.0, 0.0]))
        });
        // Adding zero turns -0 into 0.
        xy.shuffle::<{ pick(0, 1, 1, 1) }>(yz).plus(0.0)
    })
}

#[inline(always)]
fn times(columns: Columns, factor: f64x2) -> Columns {
    each!(|col| each!(|first| columns[col][first] * factor))
}

/// Keeps the compiler from taking a register apart to skip a lane, which on x86 costs more than it saves.
#[inline(always)]
fn whole<T: Pod>(register: T) -> T {
    if CAN_FREEZE && cfg!(backend_x86) {
        cast(freeze(MaybeUninit::new(cast(register))))
    } else {
        register
    }
}
