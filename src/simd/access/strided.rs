//! Vertices at any stride, or by index. What lies between them may be uninitialised, and is
//! never written.

use core::mem::MaybeUninit;

use bytemuck::must_cast as cast;
use wide::f32x4;

use super::{Input, Load, Output, Side, Store};
use crate::simd::isa::memory::{
    opaque_address, opaque_index, read, read_xyz, read_xyz_quads, write,
};
use crate::simd::isa::shuffle::{pick, spread, transpose, unzip, zip};
use crate::simd::isa::{BASELINE, Cpu, Lanes};
use crate::simd::rare::cold;
use crate::unroll::resize;
use crate::view::{Cells, Read};

/// A block is a register for each component.
#[derive(Clone, Copy)]
pub(crate) struct Strided<const N: usize> {
    pub(crate) first: *mut f32,
    pub(crate) stride: usize,
}

impl<const N: usize> Strided<N> {
    #[inline(always)]
    pub(crate) fn skip(self, elements: usize) -> Self {
        Self { first: self.first.wrapping_byte_add(elements * self.stride), ..self }
    }

    /// The first vertex of each quad of a block. With the addresses hidden, the compiler reaches
    /// the others from these, and does not keep a pointer for every lane.
    #[inline(always)]
    pub(crate) fn quads(self, at: usize) -> [Self; 4] {
        let hide = inlined!(|from: Self| Self { first: opaque_address(from.first), ..from });
        let block = hide(self.skip(at));
        each!(|quad| if quad == 0 { block } else { hide(block.skip(4 * quad)) })
    }

    /// A block, from loads that touch nothing between the vertices.
    ///
    /// # Safety
    ///
    /// `WIDTH` vertices from `at` on must be readable.
    #[inline(always)]
    pub(crate) unsafe fn load_fenced<L: Lanes>(self, cpu: Cpu<L>, at: usize) -> [L; N] {
        if const { N != 3 } {
            // SAFETY: the caller promises the vertices, and only an xyz is loaded with more.
            return unsafe { self.load(cpu, at) };
        }
        let quads = self.quads(at);
        // SAFETY: the caller promises the vertices.
        unsafe { Self::load_picked(cpu, inlined!(|lane: usize| quads[lane / 4].skip(lane % 4))) }
    }

    /// Any `vertex` in each lane, of three or four floats. Nothing beside those is read.
    ///
    /// # Safety
    ///
    /// The first element of each must be readable.
    #[inline(always)]
    pub(crate) unsafe fn load_picked<L: Lanes>(
        cpu: Cpu<L>,
        vertex: impl Fn(usize) -> Self + Copy,
    ) -> [L; N] {
        assert!(N >= 3);
        if const { N == 4 } {
            // SAFETY: the caller promises the vertex.
            let whole = inlined!(|lane| unsafe { read(vertex(lane).first) });
            return resize(transpose(each!(|lane| L::from_quads(
                cpu,
                inlined!(|quad| whole(4 * quad + lane))
            ))));
        }
        // The xy, and then the yz, of two vertices to a quad.
        let [[x, y], [_, z]]: [[L; 2]; 2] = each!(|skipped| unzip(each!(|half| {
            // SAFETY: the caller promises the vertex, and these are two of its three floats.
            let pair = inlined!(|lane: usize| unsafe {
                read::<f64>(vertex(2 * half + lane).first.add(skipped))
            });
            L::from_quads(cpu, inlined!(|quad| cast([pair(4 * quad), pair(4 * quad + 1)]))).opaque()
        })));
        resize([x, y, z])
    }
}

impl<L: Lanes, const N: usize> Load<L> for Strided<N> {
    type Block = [L; N];
    const GATHERS: bool = true;

    #[inline(always)]
    unsafe fn load(self, cpu: Cpu<L>, at: usize) -> [L; N] {
        let quads = self.quads(at);
        // SAFETY: the caller promises `WIDTH` vertices, and a source may read between its vertices.
        unsafe { gather(cpu, inlined!(|[quad, lane]: [usize; 2]| quads[quad].skip(lane).first)) }
    }
}

impl<L: Lanes, const N: usize> Store<L> for Strided<N> {
    type Block = [L; N];

    #[inline(always)]
    unsafe fn store(self, at: usize, components: [L; N]) {
        components[0].cpu().common(inlined!(|| {
            let quads = self.quads(at);
            let address = inlined!(|[quad, lane]: [usize; 2]| quads[quad].skip(lane).first);
            // SAFETY: the caller promises `WIDTH` vertices.
            unsafe { scatter(components, address) }
        }))
    }
}

/// Loads each lane from where `address` says, by its quad and its place in that.
///
/// # Safety
///
/// `N` floats must be readable at each address. So must the float after each xyz but the last, and
/// the float before that one.
#[inline(always)]
pub(crate) unsafe fn gather<L: Lanes, const N: usize>(
    cpu: Cpu<L>,
    address: impl Fn([usize; 2]) -> *mut f32 + Copy,
) -> [L; N] {
    let vertex = inlined!(|[quad, lane]: [usize; 2]| {
        let from = address([quad, lane]);
        // SAFETY: the caller promises those floats.
        unsafe {
            match N {
                1 => f32x4::from_array([read(from), 0.0, 0.0, 0.0]),
                2 => cast([read::<f64>(from), 0.0]),
                3 if 4 * quad + lane + 1 < L::WIDTH => read_xyz::<0>(from),
                3 => read_xyz::<1>(from.sub(1)),
                _ => read(from),
            }
        }
    });
    resize(transpose(cpu.common(inlined!(|| {
        each!(|lane| L::from_quads(cpu, inlined!(|quad| vertex([quad, lane]))))
    }))))
}

/// Undoes [`gather`].
///
/// # Safety
///
/// `N` floats must be writable at each address.
#[inline(always)]
pub(crate) unsafe fn scatter<L: Lanes, const N: usize>(
    components: [L; N],
    address: impl Fn([usize; 2]) -> *mut f32,
) {
    let (whole, pairs): (_, [L; 2]) = (transpose(resize(components)), zip(resize(components)));
    unroll!(quad in 0..L::QUADS => {
        unroll!(lane in 0..4 => {
            let to = address([quad, lane]);
            // SAFETY: each gets `N` floats.
            unsafe {
                if const { N == 4 } {
                    return write(to, whole[lane].opaque().quad(quad));
                }
                if N == 3 && whole[lane].try_store_xyz(quad, to) {
                    return;
                }
                if const { N > 1 } {
                    write(to, cast::<_, [f64; 2]>(pairs[lane / 2].opaque().quad(quad))[lane % 2]);
                }
                if const { N % 2 == 1 } {
                    write(to.add(N - 1), integer_lane(components[N - 1].quad(quad), lane));
                }
            }
        });
    });
}

/// The bits of one lane. x86-64 can store twice as often from its integer registers, so there the
/// lanes move over, two at a time.
#[inline(always)]
fn integer_lane(quad: f32x4, lane: usize) -> u32 {
    if cfg!(target_arch = "x86_64") {
        (opaque_index(cast::<_, [u64; 2]>(quad)[lane / 2] as usize) >> (lane % 2 * 32)) as u32
    } else {
        quad.to_array()[lane].to_bits()
    }
}

/// One vertex at a time, for when blocks do not pay. It is loaded with each component
/// across a register, and stored from the first quad of one.
#[derive(Clone, Copy)]
pub(crate) struct Single<const N: usize> {
    pub(crate) vertices: Strided<N>,
    /// Whether a fourth float belongs to each xyz, and gets z again.
    pub(crate) padded: bool,
}

impl<L: Lanes, const N: usize> Load<L> for Single<N> {
    type Block = [L; N];
    const STEP: usize = 1;
    const AHEAD: bool = false;

    #[inline(always)]
    unsafe fn load(self, cpu: Cpu<L>, at: usize) -> [L; N] {
        let vertex = self.vertices.skip(at).first;
        // SAFETY: the caller promises the vertex, to which any padding belongs.
        unsafe {
            // Only wider lanes can spread a float as they load it.
            if const { N == 3 && L::QUADS == 1 && !cfg!(backend_simd128) } && self.padded {
                return resize(spread(L::splat_xyz(cpu, vertex)));
            }
            each!(|component| cpu.splat(read(vertex.add(component))))
        }
    }
}

impl<L: Lanes, const N: usize> Store<L> for Single<N> {
    type Block = L;
    const STEP: usize = 1;

    #[inline(always)]
    unsafe fn store(self, at: usize, lanes: L) {
        // SAFETY: the caller's promise is the same.
        unsafe { self.store_quad(at, lanes, 0) }
    }
}

impl<const N: usize, const WRITABLE: bool> Side<'_, Single<N>, WRITABLE> {
    /// The `len` vertices from `start` on. Panics past the end.
    #[inline(always)]
    pub(crate) fn part(self, start: usize, len: usize) -> Self {
        assert!(start <= self.len && len <= self.len - start);
        let accessor = Single { vertices: self.accessor.vertices.skip(start), ..self.accessor };
        Self { accessor, len, ..self }
    }
}

impl<const N: usize> Output<'_, Single<N>> {
    /// Stores a block to vertices that lie `apart`, and leaves any padding alone. Panics past the end.
    #[inline(always)]
    pub(crate) fn put_apart<L: Lanes>(self, first: usize, apart: usize, block: [L; N]) {
        assert!(apart.saturating_mul(L::WIDTH - 1).saturating_add(first) < self.len);
        let vertices = self.accessor.vertices.skip(first);
        // SAFETY: the last of those vertices exists.
        unsafe { Strided { stride: vertices.stride * apart, ..vertices }.store(0, block) }
    }
}

impl<const N: usize> Single<N> {
    /// # Safety
    ///
    /// The vertex must be writable.
    #[inline(always)]
    pub(crate) unsafe fn store_quad<L: Lanes>(self, at: usize, lanes: L, quad: usize) {
        let (to, vertex): (_, f32x4) = (self.vertices.skip(at).first, lanes.quad(quad));
        // SAFETY: the caller promises the vertex, and each branch writes only its floats.
        unsafe {
            if N == 4 {
                return write(to, vertex);
            }
            if N == 3 && self.padded {
                return write(to, lanes.shuffle::<{ pick(0, 1, 2, 2) }>(lanes).quad(quad));
            }
            write(to, cast::<_, [f64; 2]>(vertex)[0]);
            if N == 3 {
                write(to.add(2), vertex.to_array()[2]);
            }
        }
    }
}

/// xyz that are picked by indices. A block is a register for each component.
/// Loading panics on an index past the end.
#[derive(Clone, Copy)]
pub(crate) struct Indexed<'a, I> {
    points: Cells<Read<'a>>,
    /// How many of them can be loaded as 16 bytes.
    roomy: usize,
    indices: &'a [I],
}

impl<'a, I: Copy> Input<'a, Indexed<'a, I>> {
    /// Panics unless the cells are xyz.
    #[inline(always)]
    pub(crate) fn indexed(points: Cells<Read<'a>>, indices: &'a [I]) -> Self {
        assert!(points.size() == size_of::<[f32; 3]>());
        // SAFETY: the indices are readable, and each is checked as it is used.
        unsafe { Self::new(Indexed { points, roomy: points.roomy(16), indices }, indices.len()) }
    }
}

impl<L: Lanes, I: Copy + Into<u32>> Load<L> for Indexed<'_, I> {
    type Block = [L; 3];

    #[inline(always)]
    unsafe fn load(self, cpu: Cpu<L>, at: usize) -> [L; 3] {
        let point = inlined!(|lane: usize| {
            let mut copy = MaybeUninit::<[f32; 4]>::uninit();
            // SAFETY: the caller promises `WIDTH` indices. A roomy point has 16 readable bytes, as has a copy.
            unsafe {
                let index = (*self.indices.get_unchecked(at + lane)).into() as usize;
                let from = if index < self.roomy {
                    self.points.address(index).cast()
                } else {
                    cold();
                    copy.write(resize::<f32, 3, 4>(self.points.get(index, 0))).as_mut_ptr()
                };
                read_xyz_quads(BASELINE, inlined!(|_| from)).quad(0)
            }
        });
        resize(transpose(each!(|lane| L::from_quads(cpu, inlined!(|quad| point(4 * quad + lane))))))
    }
}
