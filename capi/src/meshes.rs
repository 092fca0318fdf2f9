//! Vertices in any form, under one matrix or many.

use core::ffi::c_void;
use core::mem::MaybeUninit;
use core::ptr;

use matlane::{
    Batch, DMat4, Error, Kernel, Mat4, Outcode, Source, Target, VertexLayout, WriteOnly,
};

use crate::descriptors::{
    self, encoding, matlane_layout, matlane_matrices, matlane_source, matlane_target,
};
use crate::growth::{self, Descriptor};
use crate::matrices::open;
use crate::region::{self, Answer, Claims, Region, read};
use crate::settings::{self, kernel, matlane_viewport, unknown};
use crate::status::{Result, failure, matlane_status, report};
use crate::vertices::{self, Apart, either, matlane_clip_summary};
use crate::volumes;

/// What `matlane_transform` does to each vertex, as the function of that name would.
#[derive(Clone, Copy, Debug, PartialEq)]
#[repr(C)]
#[expect(missing_docs, reason = "the names say it")]
pub enum matlane_operation {
    Points = 0x3000,
    Directions = 0x3001,
    Normals = 0x3002,
    /// xy, with a z of 0.
    FlatPoints = 0x3003,
    ToClip = 0x3004,
    Project = 0x3005,
    Tangents = 0x3006,
    /// xyzw.
    Vectors = 0x3007,
    FlatDirections = 0x3008,
    /// It takes exactly one matrix.
    Spheres = 0x3009,
    /// xyz to unit length. This and the next two take no matrices.
    Normalize = 0x300a,
    NormalizeQuats = 0x300b,
    Divide = 0x300c,
}

impl matlane_operation {
    #[inline(always)]
    fn checked(value: u32) -> Result<Self> {
        use matlane_operation::*;
        let all = &[
            Points,
            Directions,
            Normals,
            FlatPoints,
            ToClip,
            Project,
            Tangents,
            Vectors,
            FlatDirections,
            Spheres,
            Normalize,
            NormalizeQuats,
            Divide,
        ];
        all.get(value.wrapping_sub(Points as u32) as usize)
            .copied()
            .ok_or_else(|| unknown("operation", value))
    }

    /// The same operation on pointers, if it keeps the number of components, and that number.
    #[inline(always)]
    fn on_pointers(self) -> Option<(OnPointers, usize)> {
        Some(match self {
            Self::Points => (vertices::matlane_transform_points, 3),
            Self::Directions => (vertices::matlane_transform_directions, 3),
            Self::Normals => (vertices::matlane_transform_normals, 3),
            Self::Project => (vertices::matlane_project_points, 3),
            Self::FlatPoints => (vertices::matlane_transform_points_2d, 2),
            Self::FlatDirections => (vertices::matlane_transform_directions_2d, 2),
            Self::Tangents => (vertices::matlane_transform_tangents, 4),
            Self::Vectors => (vertices::matlane_transform_vec4s, 4),
            Self::Spheres => (volumes::matlane_transform_spheres, 4),
            Self::ToClip | Self::Divide | Self::Normalize | Self::NormalizeQuats => return None,
        })
    }
}

type OnPointers = unsafe extern "C" fn(
    u32,
    *const f32,
    *const f32,
    usize,
    *mut f32,
    usize,
    usize,
) -> matlane_status;

/// Which matrix goes with which vertices.
#[derive(Clone, Copy)]
struct Meshes {
    kernel: Kernel,
    matrices: *const matlane_matrices,
    counts: *const u32,
}

impl Meshes {
    #[inline(always)]
    unsafe fn batch<'a>(self, claims: &mut Claims) -> Result<Batch<'a>> {
        // SAFETY: the caller keeps the header's contract.
        unsafe {
            let matrices = descriptors::matrices("matrices", self.matrices, claims)?;
            if self.counts.is_null() {
                return Ok(self.kernel.instances(matrices));
            }
            let counts = claims.input(Region::array::<u32>("counts", self.counts, matrices.len())?);
            Ok(self.kernel.runs(matrices, counts.slice()))
        }
    }

    /// Copies the matrix to `room`, if there is just one for everything.
    #[inline(always)]
    unsafe fn single(self, room: &mut MaybeUninit<Mat4>) -> Result<Option<&Mat4>> {
        // SAFETY: the caller keeps the header's contract.
        unsafe {
            let copy = &mut MaybeUninit::uninit();
            let it = growth::open("matrices", self.matrices, copy)?;
            let is_indexed = it.index_size != 0 || !it.indices.is_null();
            if (if is_indexed { it.index_count } else { it.count }) != 1 || !self.counts.is_null() {
                return Ok(None);
            }
            if it.layout == matlane_layout::Columns as u32 && !is_indexed {
                return Ok(Some(room.write(region::matrix("matrices", it.data.cast())?.get())));
            }
            let matrices = descriptors::matrices("matrices", self.matrices, &mut Claims::new())?;
            Ok(Some(room.write(matrices.get(0).unwrap_or_default())))
        }
    }
}

type Views = (*const matlane_source, *const matlane_target);
type Many<'a, const I: usize, const O: usize> =
    fn(&Batch<'a>, Source<'a, I>, WriteOnly<'a, O>) -> Result<(), Error>;

/// For an operation that takes no matrix, and can work in place.
unsafe fn normalize<'a, const N: usize>(
    meshes: Meshes,
    views: Views,
    apart: fn(&Kernel, Source<'a, N>, WriteOnly<'a, N>) -> Result<(), Error>,
    in_place: fn(&Kernel, Target<'a, N>),
) -> Result {
    let apart = |k: &Kernel, _: &Mat4, from, to| apart(k, from, to);
    let in_place = |k: &Kernel, _: &Mat4, both| in_place(k, both);
    // SAFETY: the caller keeps the header's contract.
    unsafe {
        match descriptors::plain(["source", "target"], views, N)? {
            Some(buffers) => either(meshes.kernel, &Mat4::IDENTITY, buffers, (apart, in_place)),
            None => run((meshes, Some(&Mat4::IDENTITY)), views, (apart, None)),
        }
    }
}

#[inline(never)]
unsafe fn run<'a, const I: usize, const O: usize>(
    (meshes, single): (Meshes, Option<&Mat4>),
    (source, target): Views,
    (one, many): (impl Apart<'a, I, O>, Option<Many<'a, I, O>>),
) -> Result {
    let claims = &mut Claims::new();
    // SAFETY: the caller keeps the header's contract.
    unsafe {
        let source = descriptors::source("source", source, claims)?;
        let batch = if single.is_none() { Some(meshes.batch(claims)?) } else { None };
        let target = descriptors::target("target", target, claims)?;
        let is_one_copy = target.len() == source.len() && !source.is_empty();
        Ok(match (single, batch.zip(many)) {
            (Some(matrix), _) => one(&meshes.kernel, matrix, source, target),
            (None, Some(_)) if meshes.counts.is_null() && is_one_copy => {
                return Err(failure!(
                    BadCount,
                    "target holds one copy of source, which takes one matrix, or else counts"
                ));
            }
            (None, Some((batch, many))) => many(&batch, source, target),
            (None, None) => {
                return Err(failure!(BadCount, "this operation takes one matrix, and no counts"));
            }
        }?)
    }
}

/// Applies a `matlane_operation`. With null `counts`, the whole source goes under each matrix in turn,
/// one copy after another in the target. Otherwise the next `counts[i]` vertices go under matrix `i`.
///
/// Under one matrix, floats that are neither planar nor indexed may be transformed in place, unless
/// the operation changes their number.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matlane_transform(
    backend: u32,
    operation: u32,
    matrices: *const matlane_matrices,
    counts: *const u32,
    source: *const matlane_source,
    target: *const matlane_target,
) -> matlane_status {
    // SAFETY: the caller keeps the header's contract.
    report(|| unsafe {
        let (operation, views) = (matlane_operation::checked(operation)?, (source, target));
        let (meshes, room) =
            (Meshes { kernel: kernel(backend)?, matrices, counts }, &mut MaybeUninit::uninit());
        // Plain floats under one matrix go by the calls on pointers, which are short and work in place.
        if let Some((call, components)) = operation.on_pointers()
            && let Some(matrix) = meshes.single(room)?
            && let Some((from, from_stride, to, to_stride, count)) =
                descriptors::plain(["source", "target"], views, components)?
        {
            let matrix = ptr::from_ref(matrix).cast();
            return call(backend, matrix, from, from_stride, to, to_stride, count).into_result();
        }
        on_views(operation, meshes, views)
    })
}

#[inline(never)]
unsafe fn on_views(operation: matlane_operation, all: Meshes, views: Views) -> Result {
    use matlane_operation::*;
    let room = &mut MaybeUninit::uninit();
    // SAFETY: the caller keeps the header's contract.
    unsafe {
        let single = match operation {
            Normalize | NormalizeQuats | Divide
                if all.matrices.is_null() && all.counts.is_null() =>
            {
                Some(&Mat4::IDENTITY)
            }
            Normalize | NormalizeQuats | Divide => {
                return Err(failure!(InvalidArgument, "this operation takes no matrices"));
            }
            _ => all.single(room)?,
        };
        let meshes = (all, single);
        macro_rules! one_or_many {
            ($method:ident) => {
                run(meshes, views, (Kernel::$method, Some(Batch::$method)))
            };
        }
        match operation {
            Points => one_or_many!(transform_points),
            Directions => one_or_many!(transform_directions),
            Normals => one_or_many!(transform_normals),
            FlatPoints => one_or_many!(transform_points_2d),
            ToClip => one_or_many!(to_clip),
            Project => one_or_many!(project_points),
            Tangents => one_or_many!(transform_tangents),
            Vectors => one_or_many!(transform_vec4s),
            FlatDirections => one_or_many!(transform_directions_2d),
            Spheres => run(meshes, views, (Kernel::transform_spheres, None)),
            Normalize => {
                normalize(all, views, Kernel::normalize_vectors, Kernel::normalize_vectors_in_place)
            }
            NormalizeQuats => {
                normalize(all, views, Kernel::normalize_quats, Kernel::normalize_quats_in_place)
            }
            Divide => {
                let divide = |k: &Kernel, _: &Mat4, from, to| k.perspective_divide(from, to);
                run(meshes, views, (divide, None))
            }
        }
    }
}

/// Where the attributes of an interleaved vertex lie, in bytes, and the `matlane_format` of each.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
#[expect(missing_docs, reason = "the names say it")]
pub struct matlane_vertex_layout {
    /// `sizeof` the struct.
    pub struct_size: u32,
    pub stride: u32,
    pub position: u32,
    pub position_format: u32,
    /// While this is 0, `normal` is ignored, and normals are copied as they are, with no error. The same
    /// goes for `has_tangent`.
    pub has_normal: u32,
    pub normal: u32,
    pub normal_format: u32,
    /// A tangent is xyz, and the sign of the bitangent.
    pub has_tangent: u32,
    pub tangent: u32,
    pub tangent_format: u32,
}

impl Descriptor for matlane_vertex_layout {}

impl matlane_vertex_layout {
    pub(crate) unsafe fn open(layout: *const Self) -> Result<VertexLayout> {
        // SAFETY: the caller keeps the header's contract.
        unsafe { growth::open("layout", layout, &mut MaybeUninit::uninit())?.checked() }
    }

    fn checked(self) -> Result<VertexLayout> {
        let [stride, position, normal, tangent] =
            [self.stride, self.position, self.normal, self.tangent].map(|bytes| bytes as usize);
        let mut layout = match encoding(self.position_format)? {
            Some(encoding) => VertexLayout::encoded(stride, position, encoding),
            None => VertexLayout::new(stride, position),
        }?;
        if self.has_normal != 0 {
            let encoding = encoding(self.normal_format)?;
            layout = encoding.map_or_else(
                || layout.with_normal(normal),
                |it| layout.with_encoded_normal(normal, it),
            )?;
        }
        if self.has_tangent != 0 {
            let encoding = encoding(self.tangent_format)?;
            layout = encoding.map_or_else(
                || layout.with_tangent(tangent),
                |it| layout.with_encoded_tangent(tangent, it),
            )?;
        }
        Ok(layout)
    }
}

/// Transforms the position, normal and tangent of whole vertices in one pass, and copies their other
/// bytes. `matrices` and `counts` are as for `matlane_transform`, and so is working in place.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matlane_transform_vertices(
    backend: u32,
    matrices: *const matlane_matrices,
    counts: *const u32,
    layout: *const matlane_vertex_layout,
    source: *const c_void,
    source_count: usize,
    target: *mut c_void,
    target_count: usize,
) -> matlane_status {
    // SAFETY: the caller keeps the header's contract.
    report(|| unsafe {
        let (kernel, layout) = (kernel(backend)?, matlane_vertex_layout::open(layout)?);
        let (meshes, claims, room) =
            (Meshes { kernel, matrices, counts }, &mut Claims::new(), &mut MaybeUninit::uninit());
        let source = Region::bytes_of("source", source, layout.stride(), source_count)?;
        let target = Region::bytes_of("target", target, layout.stride(), target_count)?;
        if (source.first, source.count) == (target.first, target.count)
            && let Some(matrix) = meshes.single(room)?
        {
            return Ok(kernel.transform_vertices_in_place::<u8>(
                matrix,
                &layout,
                target.slice_mut(),
            )?);
        }
        let (batch, source) = (meshes.batch(claims)?, claims.input(source).slice::<u8>());
        Ok(batch.transform_vertices(
            &layout,
            source,
            claims.output(target)?.slice_mut::<MaybeUninit<u8>>(),
        )?)
    })
}

/// `matlane_to_screen` for any source and target, which must be apart. The viewport's convention must
/// be a `matlane_api`. `summary` may be null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matlane_source_to_screen(
    backend: u32,
    mvp: *const f32,
    viewport: *const matlane_viewport,
    source: *const matlane_source,
    target: *const matlane_target,
    outcodes: *mut u8,
    summary: *mut matlane_clip_summary,
) -> matlane_status {
    // SAFETY: the caller keeps the header's contract.
    report(|| unsafe {
        let (kernel, mvp, claims) =
            (kernel(backend)?, region::matrix("mvp", mvp)?.get(), &mut Claims::new());
        let viewport = read::<matlane_viewport>("viewport", viewport)?;
        settings::api(viewport.convention)?;
        let source = descriptors::source("source", source, claims)?;
        let target = descriptors::target("target", target, claims)?;
        let outcodes =
            claims.output(Region::array::<Outcode>("outcodes", outcodes, source.len())?)?;
        let summary = Answer::optional("summary", summary, claims.all())?;
        summary.give(
            kernel
                .to_screen(&mvp, &viewport.checked()?, source, target, outcodes.slice_mut())?
                .into(),
        );
        Ok(())
    })
}

/// `matlane_transformed_bounds` for any source. `matrix` may be null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matlane_source_bounds(
    backend: u32,
    matrix: *const f32,
    source: *const matlane_source,
    bounds: *mut f32,
) -> matlane_status {
    // SAFETY: the caller keeps the header's contract.
    report(|| unsafe {
        let (kernel, claims) = (kernel(backend)?, &mut Claims::new());
        let source = descriptors::source::<3>("source", source, claims)?;
        Answer::required("bounds", bounds.cast(), claims.all())?.give(match matrix.is_null() {
            true => kernel.bounds(source),
            false => kernel.transformed_bounds(&region::matrix("matrix", matrix)?.get(), source),
        });
        Ok(())
    })
}

/// `ax + by + cz + d` for each xyz point, from the four floats of `plane`. The target has one component.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matlane_plane_distances(
    backend: u32,
    plane: *const f32,
    source: *const matlane_source,
    target: *const matlane_target,
) -> matlane_status {
    // SAFETY: the caller keeps the header's contract.
    report(|| unsafe {
        let (kernel, plane, claims) = (kernel(backend)?, read("plane", plane)?, &mut Claims::new());
        let source = descriptors::source("source", source, claims)?;
        Ok(kernel.plane_distances(plane, source, descriptors::target("target", target, claims)?)?)
    })
}

/// The squared distance of each xyz from the three floats of `origin`, as one float: a key to sort by.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matlane_distances_squared(
    backend: u32,
    origin: *const f32,
    source: *const matlane_source,
    target: *const matlane_target,
) -> matlane_status {
    // SAFETY: the caller keeps the header's contract.
    report(|| unsafe {
        let (kernel, origin, claims) =
            (kernel(backend)?, read("origin", origin)?, &mut Claims::new());
        let source = descriptors::source("source", source, claims)?;
        Ok(kernel.distances_squared(
            origin,
            source,
            descriptors::target("target", target, claims)?,
        )?)
    })
}

/// Applies POINTS, DIRECTIONS or PROJECT to packed xyz doubles, by a matrix of 16 doubles. It never fuses.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matlane_transform_f64(
    backend: u32,
    operation: u32,
    matrix: *const f64,
    source: *const f64,
    target: *mut f64,
    count: usize,
) -> matlane_status {
    use matlane_operation::{Directions, Points, Project};
    // SAFETY: the caller keeps the header's contract.
    report(|| unsafe {
        let (k, m) = (kernel(backend)?, &read::<DMat4>("matrix", matrix)?);
        let source = Region::array::<[f64; 3]>("source", source, count)?;
        let target = Region::array::<[f64; 3]>("target", target, count)?;
        match (matlane_operation::checked(operation)?, open::<[f64; 3]>(source, target)?) {
            (Points, (Some(from), to)) => k.transform_points_f64(m, from, to)?,
            (Points, (None, both)) => k.transform_points_f64_in_place(m, both),
            (Directions, (Some(from), to)) => k.transform_directions_f64(m, from, to)?,
            (Directions, (None, both)) => k.transform_directions_f64_in_place(m, both),
            (Project, (Some(from), to)) => k.project_points_f64(m, from, to)?,
            (Project, (None, both)) => k.project_points_f64_in_place(m, both),
            _ => {
                return Err(failure!(
                    Unsupported,
                    "operation {operation:#x} has no form for doubles"
                ));
            }
        }
        Ok(())
    })
}
