//! Eight floats of each vertex, at any stride. A block is a register for each, in two fours.

use super::strided::Strided;
use super::{Load, Store};
use crate::simd::isa::shuffle::transpose;
use crate::simd::isa::{Cpu, Lanes};

#[derive(Clone, Copy)]
pub(super) struct Octets {
    /// It holds the first four floats.
    pub(super) vertices: Strided<4>,
    /// Whether they are all of the vertex. The order of the lanes is then free.
    pub(super) is_whole: bool,
}

impl Octets {
    /// The vertex of each quad and lane of a block.
    #[inline(always)]
    fn addresses<L: Lanes>(self, at: usize) -> impl Fn([usize; 2]) -> *mut f32 + Copy {
        let (first, quads) = (self.vertices.skip(at), self.vertices.quads(at));
        inlined!(|[quad, lane]: [usize; 2]| if self.is_whole && L::QUADS == 4 {
            // With neighbours in one register, it is loaded and stored whole.
            first.skip(4 * lane + quad).first
        } else {
            quads[quad].skip(lane).first
        })
    }
}

impl<L: Lanes> Load<L> for Octets {
    type Block = [[L; 4]; 2];

    #[inline(always)]
    unsafe fn load(self, cpu: Cpu<L>, at: usize) -> Self::Block {
        let vertex = self.addresses::<L>(at);
        // SAFETY: the caller promises `WIDTH` vertices of eight floats.
        let lanes: [[L; 2]; 4] = each!(|lane| unsafe {
            L::load_octets(cpu, inlined!(|quad| vertex([quad, lane]).cast_const()))
        });
        each!(|four| transpose(each!(|lane| lanes[lane][four])))
    }
}

impl<L: Lanes> Store<L> for Octets {
    type Block = [[L; 4]; 2];

    #[inline(always)]
    unsafe fn store(self, at: usize, fours: Self::Block) {
        let (vertex, [low, high]): (_, [[L; 4]; 2]) =
            (self.addresses::<L>(at), each!(|i| transpose(fours[i])));
        // SAFETY: the caller promises `WIDTH` vertices of eight floats.
        unroll!(lane in 0..4 => unsafe {
            L::store_octets::<8>([low[lane], high[lane]], inlined!(|quad| vertex([quad, lane])))
        });
    }
}
