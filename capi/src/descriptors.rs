//! Structs that say where numbers lie and how they are stored.
//!
//! Every unsafe function here asks that the caller keep the header's contract.

use core::array;
use core::ffi::c_void;
use core::mem::{MaybeUninit, offset_of};

use matlane::{DMat4, Encoding, Matrices, MatrixLayout, MatrixTarget, Source, WriteOnly};

use crate::growth::{Descriptor, open};
use crate::region::{Claims, Region};
use crate::settings::unknown;
use crate::status::{Result, failure};
use crate::vertices::Buffers;

/// How the components of a vertex are stored, in the CPU's byte order.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
#[expect(missing_docs, reason = "the names say it")]
pub enum matlane_format {
    Float32 = 0,
    /// Only for a source, which is read less its origin.
    Float64 = 0x1001,
    Float16 = 0x1002,
    Snorm8 = 0x1003,
    Unorm8 = 0x1004,
    Snorm16 = 0x1005,
    Unorm16 = 0x1006,
    Sint8 = 0x1007,
    Uint8 = 0x1008,
    Sint16 = 0x1009,
    Uint16 = 0x100a,
    /// One `uint32_t`, with ten bits each for x, y and z from its lowest up, and two for w.
    PackedSnorm = 0x100b,
    PackedUnorm = 0x100c,
}

/// Which entries of a matrix are stored. The rest are the identity's, and padding is written as zero.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub enum matlane_layout {
    /// 4 columns of 4 floats.
    Columns = 0,
    /// 4 rows of 4 floats.
    Rows = 0x2001,
    /// 4 columns of 3 floats.
    AffineColumns = 0x2002,
    /// 4 columns of 3 floats and one of padding.
    AffineColumnsPadded = 0x2003,
    /// 3 rows of 4 floats, as in a ray-tracing instance.
    AffineRows = 0x2004,
    /// 3 columns of 3 floats.
    LinearColumns = 0x2005,
    /// 3 columns of 3 floats and one of padding, as in std140.
    LinearColumnsPadded = 0x2006,
    /// 4 columns of 4 doubles, packed and aligned. Only for input, which is read less its origin.
    ColumnsDouble = 0x2007,
    /// 3 columns of 2 floats, for x, y and the translation.
    FlatAffineColumns = 0x2008,
    /// 3 columns of 3 floats: a 3x3 that is a 2D transform.
    FlatHomogeneousColumns = 0x2009,
}

/// Vertices to read. The call says how many components each has.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct matlane_source {
    /// `sizeof` the struct.
    pub struct_size: u32,
    /// A `matlane_format`.
    pub format: u32,
    /// The first vertex, or null for planes.
    pub data: *const c_void,
    /// Bytes from one vertex to the next, or 0 if they are packed.
    pub stride: usize,
    /// How many vertices there are.
    pub count: usize,
    /// In place of `data`: an array of floats for each component.
    pub planes: [*const f32; 4],
    /// Taken off each vertex of doubles, before it is rounded to floats.
    pub origin: [f64; 4],
    /// The vertices to take, in that order.
    pub indices: *const c_void,
    /// Bytes in one index: 2 or 4, or 0 to take every vertex.
    pub index_size: usize,
    /// How many indices there are.
    pub index_count: usize,
    /// Unless it is 0, each of the `count` vertices is `repeated`, and there is no `data`.
    pub is_repeated: u32,
    /// As many components as the call takes.
    pub repeated: [f32; 4],
}

impl Descriptor for matlane_source {
    const FIRST_FIELDS: usize = offset_of!(Self, is_repeated);
}

/// Vertices to write.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct matlane_target {
    /// `sizeof` the struct.
    pub struct_size: u32,
    /// A `matlane_format`.
    pub format: u32,
    /// The first vertex, or null for planes.
    pub data: *mut c_void,
    /// Bytes from one vertex to the next, or 0 if they are packed.
    pub stride: usize,
    /// How many vertices there are.
    pub count: usize,
    /// In place of `data`: an array of floats for each component.
    pub planes: [*mut f32; 4],
}

impl Descriptor for matlane_target {}

/// Matrices to read.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct matlane_matrices {
    /// `sizeof` the struct.
    pub struct_size: u32,
    /// A `matlane_layout`.
    pub layout: u32,
    /// The first matrix.
    pub data: *const c_void,
    /// Bytes from one matrix to the next, or 0 if they are packed.
    pub stride: usize,
    /// How many matrices there are.
    pub count: usize,
    /// Taken off the translation of each matrix of doubles, before it is rounded to floats.
    pub origin: [f64; 3],
    /// The matrices to take, in that order.
    pub indices: *const c_void,
    /// Bytes in one index: 2 or 4, or 0 to take every matrix.
    pub index_size: usize,
    /// How many indices there are.
    pub index_count: usize,
    /// Unless it is 0, `data` is one matrix of floats, which stands for each of the `count`.
    pub is_repeated: u32,
}

impl Descriptor for matlane_matrices {
    const FIRST_FIELDS: usize = offset_of!(Self, indices);
}

/// Matrices to write.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct matlane_matrix_target {
    /// `sizeof` the struct.
    pub struct_size: u32,
    /// A `matlane_layout`.
    pub layout: u32,
    /// The first matrix.
    pub data: *mut c_void,
    /// Bytes from one matrix to the next, or 0 if they are packed.
    pub stride: usize,
    /// How many matrices there are.
    pub count: usize,
}

impl Descriptor for matlane_matrix_target {}

/// `None` for `f32`.
pub(crate) fn encoding(format: u32) -> Result<Option<Encoding>> {
    use Encoding::*;
    let all = &[
        Float16,
        Snorm8,
        Unorm8,
        Snorm16,
        Unorm16,
        Sint8,
        Uint8,
        Sint16,
        Uint16,
        Snorm10_10_10_2,
        Unorm10_10_10_2,
    ];
    match all.get(format.wrapping_sub(matlane_format::Float16 as u32) as usize) {
        None if format == matlane_format::Float64 as u32 => {
            Err(failure!(UnknownEnum, "only a source may have the format FLOAT64"))
        }
        None if format != matlane_format::Float32 as u32 => Err(unknown("format", format)),
        encoding => Ok(encoding.copied()),
    }
}

#[inline(always)]
fn layout(layout: u32) -> Result<MatrixLayout> {
    use MatrixLayout::*;
    const ALL: [(matlane_layout, MatrixLayout); 9] = [
        (matlane_layout::Columns, Columns),
        (matlane_layout::Rows, Rows),
        (matlane_layout::AffineColumns, AffineColumns),
        (matlane_layout::AffineColumnsPadded, AffineColumnsPadded),
        (matlane_layout::AffineRows, AffineRows),
        (matlane_layout::LinearColumns, LinearColumns),
        (matlane_layout::LinearColumnsPadded, LinearColumnsPadded),
        (matlane_layout::FlatAffineColumns, Affine2dColumns),
        (matlane_layout::FlatHomogeneousColumns, Homogeneous2dColumns),
    ];
    let found = ALL.iter().find(|&&(value, _)| value as u32 == layout);
    found.map(|&(_, layout)| layout).ok_or_else(|| unknown("layout", layout))
}

#[inline(always)]
fn elements(
    name: &'static str,
    data: *const c_void,
    size: usize,
    stride: usize,
    count: usize,
) -> Result<Region> {
    Region::new(name, data, [size, if stride == 0 { size } else { stride }], count)
}

/// The planes, if there is a first. They go with neither `data` nor another format.
fn planes<const N: usize>(
    name: &'static str,
    planes: [*const f32; 4],
    is_plain: bool,
    count: usize,
    mut claim: impl FnMut(Region) -> Result<Region>,
) -> Result<[Region; N]> {
    if !is_plain {
        return Err(failure!(
            InvalidArgument,
            "{name} has planes, so it may have no data, stride or format"
        ));
    }
    let mut regions = [Region::array::<f32>(name, planes[0], count)?; N];
    for (region, plane) in regions.iter_mut().zip(planes) {
        *region = claim(Region::array::<f32>(name, plane, count)?)?;
    }
    Ok(regions)
}

/// Applies the indices of a descriptor to its view.
macro_rules! indexed {
    ($all:ident, $it:ident, $claims:ident) => {
        match $it.index_size {
            0 if $it.indices.is_null() => $all,
            2 => indexed!($all, $it, $claims, u16),
            4 => indexed!($all, $it, $claims, u32),
            other => return Err(unknown("index_size", other as u32)),
        }
    };
    ($all:ident, $it:ident, $claims:ident, $index:ty) => {{
        let indices = Region::array::<$index>("indices", $it.indices, $it.index_count)?;
        $all.indexed::<$index>($claims.input(indices).slice())?
    }};
}

#[inline(always)]
pub(crate) unsafe fn source<'a, const N: usize>(
    name: &'static str,
    from: *const matlane_source,
    claims: &mut Claims,
) -> Result<Source<'a, N>> {
    // SAFETY: see the top of the file. Each view is of a region that has just been checked.
    unsafe {
        let room = &mut MaybeUninit::uninit();
        let it @ &matlane_source { format, data, count, .. } = open(name, from, room)?;
        let mut claim = |size: usize| {
            elements(name, data, size, it.stride, count).map(|all| claims.input(all).stride)
        };
        let all = if it.is_repeated != 0 {
            if !data.is_null() || !it.planes[0].is_null() || format != 0 {
                return Err(failure!(
                    InvalidArgument,
                    "{name} is repeated, so it may have no data, planes or format"
                ));
            }
            Source::repeat(&array::from_fn::<f32, N, _>(|i| it.repeated[i]), count)
        } else if !it.planes[0].is_null() {
            let is_plain = data.is_null() && it.stride == 0 && format == 0;
            Source::planar(
                planes(name, it.planes, is_plain, count, |plane| Ok(claims.input(plane)))?
                    .map(|plane| plane.slice()),
            )?
        } else if format == matlane_format::Float64 as u32 {
            Source::relative_from_raw_parts(
                data.cast(),
                array::from_fn(|i| it.origin[i]),
                claim(8 * N)?,
                count,
            )?
        } else if let Some(encoding) = encoding(format)? {
            Source::encoded_from_raw_parts(data.cast(), encoding, claim(encoding.size(N))?, count)?
        } else {
            Source::from_raw_parts(data.cast(), claim(4 * N)?, count)?
        };
        Ok(indexed!(all, it, claims))
    }
}

/// A descriptor that the caller may leave out with a null pointer.
#[inline(always)]
pub(crate) fn optional<D, V>(
    from: *const D,
    view: impl FnOnce(*const D) -> Result<V>,
) -> Result<Option<V>> {
    (!from.is_null()).then(|| view(from)).transpose()
}

#[inline(always)]
pub(crate) unsafe fn target<'a, const N: usize>(
    name: &'static str,
    from: *const matlane_target,
    claims: &mut Claims,
) -> Result<WriteOnly<'a, N>> {
    // SAFETY: see the top of the file. Each view is of a region that is apart from all before it.
    unsafe {
        let room = &mut MaybeUninit::uninit();
        let it @ &matlane_target { format, data, count, .. } = open(name, from, room)?;
        let mut claim = |size: usize| {
            claims.output(elements(name, data, size, it.stride, count)?).map(|all| all.stride)
        };
        Ok(if !it.planes[0].is_null() {
            let (firsts, is_plain) = (
                it.planes.map(<*mut f32>::cast_const),
                data.is_null() && it.stride == 0 && format == 0,
            );
            WriteOnly::planar(
                planes(name, firsts, is_plain, count, |plane| claims.output(plane))?
                    .map(|plane| plane.slice_mut()),
            )?
        } else if let Some(encoding) = encoding(format)? {
            WriteOnly::encoded_from_raw_parts(
                data.cast(),
                encoding,
                claim(encoding.size(N))?,
                count,
            )?
        } else {
            WriteOnly::from_raw_parts(data.cast(), claim(4 * N)?, count)?
        })
    }
}

/// Both as pointers and strides, if they are equally many plain floats, of so many `components`.
#[inline(always)]
pub(crate) unsafe fn plain(
    names: [&'static str; 2],
    (from, to): (*const matlane_source, *const matlane_target),
    components: usize,
) -> Result<Option<Buffers>> {
    let mut rooms = (MaybeUninit::uninit(), MaybeUninit::uninit());
    // SAFETY: see the top of the file.
    let (from, to) =
        unsafe { (open(names[0], from, &mut rooms.0)?, open(names[1], to, &mut rooms.1)?) };
    let stride = |given: usize| if given == 0 { components * size_of::<f32>() } else { given };
    let are_plain = from.format | to.format | from.is_repeated == 0
        && from.planes[0].is_null()
        && to.planes[0].is_null();
    let is_whole = from.index_size == 0 && from.indices.is_null() && from.count == to.count;
    Ok((are_plain && is_whole).then(|| {
        (from.data.cast(), stride(from.stride), to.data.cast(), stride(to.stride), to.count)
    }))
}

#[inline(always)]
pub(crate) unsafe fn matrices<'a>(
    name: &'static str,
    from: *const matlane_matrices,
    claims: &mut Claims,
) -> Result<Matrices<'a>> {
    // SAFETY: see the top of the file. Each view is of a region that has just been checked.
    unsafe {
        let room = &mut MaybeUninit::uninit();
        let it @ &matlane_matrices { data, stride, count, .. } = open(name, from, room)?;
        let all = if it.layout == matlane_layout::ColumnsDouble as u32 {
            if stride != 0 && stride != size_of::<DMat4>() {
                return Err(failure!(
                    BadStride,
                    "{name} has a stride of {stride}, but matrices of doubles must be packed"
                ));
            }
            if it.is_repeated != 0 {
                return Err(failure!(
                    Unsupported,
                    "{name} is of doubles, which cannot be repeated"
                ));
            }
            let all = claims.input(Region::array::<DMat4>(name, data, count)?);
            Matrices::relative::<DMat4>(all.slice(), it.origin)
        } else if it.is_repeated != 0 {
            let layout = layout(it.layout)?;
            claims.input(elements(name, data, layout.size(), 0, 1)?);
            Matrices::repeat_from_raw_parts(data.cast(), layout, count)
        } else {
            let layout = layout(it.layout)?;
            let all = claims.input(elements(name, data, layout.size(), stride, count)?);
            Matrices::from_raw_parts(data.cast(), layout, all.stride, count)?
        };
        Ok(indexed!(all, it, claims))
    }
}

#[inline(always)]
pub(crate) unsafe fn matrix_target<'a>(
    name: &'static str,
    from: *const matlane_matrix_target,
    claims: &mut Claims,
) -> Result<MatrixTarget<'a>> {
    // SAFETY: see the top of the file. The region is apart from all before it.
    unsafe {
        let room = &mut MaybeUninit::uninit();
        let it @ &matlane_matrix_target { data, stride, count, .. } = open(name, from, room)?;
        let layout = layout(it.layout)?;
        let all = claims.output(elements(name, data, layout.size(), stride, count)?)?;
        Ok(MatrixTarget::from_raw_parts(data.cast(), layout, all.stride, count)?)
    }
}
