//! Structs that say where numbers lie and how they are stored.
//!
//! Every unsafe function here asks that the caller keep the header's contract.

use core::ffi::c_void;
use core::{array, slice};

use matlane::{DMat4, Encoding, Matrices, MatrixLayout, MatrixTarget, Source, WriteOnly};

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

/// A struct that starts with its size. That of a later header may be longer, as long as what it adds
/// is zero.
#[inline(always)]
pub(crate) unsafe fn open<'a, T>(name: &'static str, from: *const T) -> Result<&'a T> {
    Region::array::<T>(name, from, 1)?;
    // SAFETY: see the top of the file. The struct has as many bytes as it says.
    unsafe {
        let size = from.cast::<u32>().read() as usize;
        if size != size_of::<T>() {
            check_other_size(name, from.cast(), size, size_of::<T>())?;
        }
        Ok(&*from)
    }
}

#[cold]
unsafe fn check_other_size(
    name: &'static str,
    from: *const u8,
    size: usize,
    known: usize,
) -> Result {
    if !(known..=4096).contains(&size) {
        return Err(failure!(
            InvalidArgument,
            "{name} has a struct_size of {size}, but this version's is {known}"
        ));
    }
    // SAFETY: see the top of the file. The struct has as many bytes as it says.
    if unsafe { slice::from_raw_parts(from.add(known), size - known) }.iter().any(|&byte| byte != 0)
    {
        return Err(failure!(Unsupported, "{name} sets a field that this version does not know"));
    }
    Ok(())
}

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
    let others =
        &[Rows, AffineColumns, AffineColumnsPadded, AffineRows, LinearColumns, LinearColumnsPadded];
    match others.get(layout.wrapping_sub(matlane_layout::Rows as u32) as usize) {
        Some(&other) => Ok(other),
        None if layout == matlane_layout::Columns as u32 => Ok(Columns),
        None => Err(unknown("layout", layout)),
    }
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

#[inline(always)]
pub(crate) unsafe fn source<'a, const N: usize>(
    name: &'static str,
    from: *const matlane_source,
    claims: &mut Claims,
) -> Result<Source<'a, N>> {
    // SAFETY: see the top of the file. Each view is of a region that has just been checked.
    unsafe {
        let it @ &matlane_source { format, data, count, .. } = open(name, from)?;
        let mut claim = |size: usize| {
            elements(name, data, size, it.stride, count).map(|all| claims.input(all).stride)
        };
        let all = if !it.planes[0].is_null() {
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
        Ok(match it.index_size {
            0 if it.indices.is_null() => all,
            2 => all.indexed::<u16>(
                claims.input(Region::array::<u16>("indices", it.indices, it.index_count)?).slice(),
            )?,
            4 => all.indexed::<u32>(
                claims.input(Region::array::<u32>("indices", it.indices, it.index_count)?).slice(),
            )?,
            other => return Err(unknown("index_size", other as u32)),
        })
    }
}

#[inline(always)]
pub(crate) unsafe fn target<'a, const N: usize>(
    name: &'static str,
    from: *const matlane_target,
    claims: &mut Claims,
) -> Result<WriteOnly<'a, N>> {
    // SAFETY: see the top of the file. Each view is of a region that is apart from all before it.
    unsafe {
        let it @ &matlane_target { format, data, count, .. } = open(name, from)?;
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
    (from, to): (*const matlane_source, *const matlane_target),
    components: usize,
) -> Result<Option<Buffers>> {
    // SAFETY: see the top of the file.
    let (from, to) = unsafe { (open("source", from)?, open("target", to)?) };
    let stride = |given: usize| if given == 0 { components * size_of::<f32>() } else { given };
    let are_plain =
        from.format | to.format == 0 && from.planes[0].is_null() && to.planes[0].is_null();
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
        let it @ &matlane_matrices { data, stride, count, .. } = open(name, from)?;
        if it.layout == matlane_layout::ColumnsDouble as u32 {
            if stride != 0 && stride != size_of::<DMat4>() {
                return Err(failure!(
                    BadStride,
                    "{name} has a stride of {stride}, but matrices of doubles must be packed"
                ));
            }
            let all = claims.input(Region::array::<DMat4>(name, data, count)?);
            return Ok(Matrices::relative::<DMat4>(all.slice(), it.origin));
        }
        let layout = layout(it.layout)?;
        let all = claims.input(elements(name, data, layout.size(), stride, count)?);
        Ok(Matrices::from_raw_parts(data.cast(), layout, all.stride, count)?)
    }
}

#[inline(always)]
pub(crate) unsafe fn matrix_target<'a>(
    from: *const matlane_matrix_target,
    claims: &mut Claims,
) -> Result<MatrixTarget<'a>> {
    // SAFETY: see the top of the file. The region is apart from all before it.
    unsafe {
        let it @ &matlane_matrix_target { data, stride, count, .. } = open("target", from)?;
        let layout = layout(it.layout)?;
        let all = claims.output(elements("target", data, layout.size(), stride, count)?)?;
        Ok(MatrixTarget::from_raw_parts(data.cast(), layout, all.stride, count)?)
    }
}
