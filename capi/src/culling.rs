//! From objects and views to lists of what is visible.

use arrayvec::ArrayVec;
use matlane::{Aabb, Frustum, Source};

use crate::descriptors::{self, matlane_matrices, matlane_source, matrices, optional};
use crate::each::check_count;
use crate::region::{self, Answer, Claims, Region, read};
use crate::settings::{self, kernel, unknown};
use crate::status::{Result, failure, matlane_status, report};

/// For a view: keep what is nearer than its near plane, as a shadow cascade does.
pub const MATLANE_WITHOUT_NEAR_PLANE: u32 = 1;
/// For a view: keep what is beyond its far plane.
pub const MATLANE_WITHOUT_FAR_PLANE: u32 = 2;

/// As many as a mask has bits.
const MOST_VIEWS: usize = u32::BITS as usize;

/// A camera or a light, to cull for. Unlike its planes, it keeps the margins that its matrices call for.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct matlane_view {
    /// The view matrix, or null if `projection` includes it.
    pub view: *const f32,
    /// The projection matrix, or null for `planes`.
    pub projection: *const f32,
    /// In place of the matrices: 24 floats, as `matlane_camera_planes` gives them.
    pub planes: *const f32,
    /// A `matlane_api` with its flags, for the matrices.
    pub convention: u32,
    /// `MATLANE_WITHOUT_` flags, or 0.
    pub without: u32,
}

impl matlane_view {
    unsafe fn frustum(self) -> Result<Frustum> {
        if self.without > MATLANE_WITHOUT_NEAR_PLANE | MATLANE_WITHOUT_FAR_PLANE {
            return Err(unknown("without", self.without));
        }
        // SAFETY: the caller keeps the header's contract.
        let mut frustum = unsafe {
            let projection = || region::matrix("projection", self.projection).map(|it| it.get());
            match [self.view, self.projection, self.planes].map(|it| !it.is_null()) {
                [false, false, true] => Frustum::from_planes(read("planes", self.planes)?)?,
                [_, _, true] => {
                    return Err(failure!(
                        InvalidArgument,
                        "a view has planes, so it may have no matrices"
                    ));
                }
                [false, ..] => {
                    Frustum::from_matrix(&projection()?, settings::api(self.convention)?)
                }
                [true, ..] => {
                    let view = region::matrix("view", self.view)?.get();
                    Frustum::from_view_projection(
                        &view,
                        &projection()?,
                        settings::api(self.convention)?,
                    )
                }
            }
        };
        if self.without & MATLANE_WITHOUT_NEAR_PLANE != 0 {
            frustum = frustum.without_near_plane();
        }
        if self.without & MATLANE_WITHOUT_FAR_PLANE != 0 {
            frustum = frustum.without_far_plane();
        }
        Ok(frustum)
    }
}

unsafe fn frusta(
    views: *const matlane_view,
    count: usize,
) -> Result<ArrayVec<Frustum, MOST_VIEWS>> {
    if count > MOST_VIEWS {
        return Err(failure!(BadCount, "there are {count} views, but a mask holds {MOST_VIEWS}"));
    }
    let views = Region::array::<matlane_view>("views", views, count)?;
    // SAFETY: the caller keeps the header's contract.
    unsafe { views.slice::<matlane_view>().iter().map(|view| view.frustum()).collect() }
}

enum Volumes<'a> {
    Boxes(Source<'a, 3>, Source<'a, 3>),
    Spheres(Source<'a, 4>),
}

impl Volumes<'_> {
    #[inline(always)]
    unsafe fn open(
        centers: *const matlane_source,
        half_extents: *const matlane_source,
        claims: &mut Claims,
    ) -> Result<Self> {
        // SAFETY: the caller keeps the header's contract.
        unsafe {
            if half_extents.is_null() {
                return Ok(Self::Spheres(descriptors::source("centers", centers, claims)?));
            }
            let centers = descriptors::source("centers", centers, claims)?;
            Ok(Self::Boxes(centers, descriptors::source("half_extents", half_extents, claims)?))
        }
    }

    /// How many there are, which must be as many as any `models`.
    fn len(&self, models: Option<usize>) -> Result<usize> {
        let (centers, halves) = match self {
            Self::Boxes(centers, halves) => (centers.len(), halves.len()),
            Self::Spheres(spheres) => (spheres.len(), spheres.len()),
        };
        let len = models.unwrap_or(centers);
        check_count("centers", len, centers)?;
        check_count("half_extents", len, halves).map(|()| len)
    }
}

/// Culls boxes in model space, as their `models` turn them, by the 24 floats of
/// `matlane_camera_planes`. With null `half_extents`, `centers` are spheres: xyz, and a radius.
///
/// Give either `visible`, which gets 1 or 0 for each, or `indices`, which needs room for all and gets
/// the visible ones at its front. `visible_count` may be null. So may `models`, for volumes that are in
/// the world already; those take only `visible`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matlane_each_cull(
    backend: u32,
    planes: *const f32,
    models: *const matlane_matrices,
    centers: *const matlane_source,
    half_extents: *const matlane_source,
    visible: *mut u8,
    indices: *mut u32,
    visible_count: *mut usize,
) -> matlane_status {
    // SAFETY: the caller keeps the header's contract.
    report(|| unsafe {
        let frustum = &Frustum::from_planes(read("planes", planes)?)?;
        cull(backend, frustum, (models, centers, half_extents), (visible, indices, visible_count))
    })
}

/// The same for a `matlane_view`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matlane_each_cull_in_view(
    backend: u32,
    view: *const matlane_view,
    models: *const matlane_matrices,
    centers: *const matlane_source,
    half_extents: *const matlane_source,
    visible: *mut u8,
    indices: *mut u32,
    visible_count: *mut usize,
) -> matlane_status {
    // SAFETY: the caller keeps the header's contract.
    report(|| unsafe {
        let frustum = &read::<matlane_view>("view", view)?.frustum()?;
        cull(backend, frustum, (models, centers, half_extents), (visible, indices, visible_count))
    })
}

unsafe fn cull(
    backend: u32,
    frustum: &Frustum,
    (models, centers, half_extents): (
        *const matlane_matrices,
        *const matlane_source,
        *const matlane_source,
    ),
    (visible, indices, visible_count): (*mut u8, *mut u32, *mut usize),
) -> Result {
    use Volumes::{Boxes, Spheres};
    let (kernel, claims) = (kernel(backend)?, &mut Claims::new());
    // SAFETY: the caller keeps the header's contract.
    unsafe {
        let models = optional(models, |models| matrices("models", models, claims))?;
        let volumes = Volumes::open(centers, half_extents, claims)?;
        let len = volumes.len(models.map(|models| models.len()))?;
        if visible.is_null() == indices.is_null() && len > 0 {
            return Err(failure!(BadPointer, "exactly one of visible and indices must be null"));
        }
        let flags = claims.output(Region::optional::<u8>("visible", visible, len)?)?;
        let list = claims.output(Region::optional::<u32>("indices", indices, len)?)?;
        let answer = Answer::optional("visible_count", visible_count, claims.all())?;
        answer.give(match (models.map(|models| kernel.each(models)), volumes, indices.is_null()) {
            (Some(each), Boxes(centers, halves), true) => {
                each.cull_boxes(frustum, centers, halves, flags.flags())?
            }
            (Some(each), Boxes(centers, halves), false) => {
                each.visible_boxes(frustum, centers, halves, list.slice_mut())?.len()
            }
            (Some(each), Spheres(spheres), true) => {
                each.cull_spheres(frustum, spheres, flags.flags())?
            }
            (Some(each), Spheres(spheres), false) => {
                each.visible_spheres(frustum, spheres, list.slice_mut())?.len()
            }
            (None, Boxes(centers, halves), true) => {
                kernel.cull_centered_boxes(frustum, centers, halves, flags.flags())?
            }
            (None, Spheres(spheres), true) => {
                kernel.cull_spheres(frustum, spheres, flags.flags())?
            }
            (None, _, false) => {
                return Err(failure!(BadPointer, "models is null, so indices must be too"));
            }
        });
    }
    Ok(())
}

/// Culls objects for up to 32 views in one pass. Bit `v` of an object's mask is set if view `v` may see
/// it. `visible_count` gets how many any view does, and may be null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matlane_each_cull_in_views(
    backend: u32,
    views: *const matlane_view,
    view_count: usize,
    models: *const matlane_matrices,
    centers: *const matlane_source,
    half_extents: *const matlane_source,
    masks: *mut u32,
    visible_count: *mut usize,
) -> matlane_status {
    // SAFETY: the caller keeps the header's contract.
    report(|| unsafe {
        let (frusta, claims) = (&frusta(views, view_count)?, &mut Claims::new());
        let models = matrices("models", models, claims)?;
        let (each, volumes) =
            (kernel(backend)?.each(models), Volumes::open(centers, half_extents, claims)?);
        let masks = claims.output(Region::array::<u32>("masks", masks, models.len())?)?;
        let answer = Answer::optional("visible_count", visible_count, claims.all())?;
        let count = match volumes {
            Volumes::Boxes(centers, halves) => {
                each.cull_boxes_in_views(frusta, centers, halves, masks.slice_mut())
            }
            Volumes::Spheres(spheres) => {
                each.cull_spheres_in_views(frusta, spheres, masks.slice_mut())
            }
        };
        answer.give(count?);
        Ok(())
    })
}

/// The same for boxes that are in the world already, such as the bounds of a crowd. Each is six floats.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matlane_cull_boxes_in_views(
    backend: u32,
    views: *const matlane_view,
    view_count: usize,
    boxes: *const f32,
    count: usize,
    masks: *mut u32,
    visible_count: *mut usize,
) -> matlane_status {
    // SAFETY: the caller keeps the header's contract.
    report(|| unsafe {
        let (frusta, claims) = (&frusta(views, view_count)?, &mut Claims::new());
        let boxes = claims.input(Region::array::<Aabb>("boxes", boxes, count)?);
        let masks = claims.output(Region::array::<u32>("masks", masks, count)?)?;
        let answer = Answer::optional("visible_count", visible_count, claims.all())?;
        answer.give(kernel(backend)?.cull_boxes_in_views(
            frusta,
            boxes.slice(),
            masks.slice_mut(),
        )?);
        Ok(())
    })
}

/// The draw list of one view: the indices of the `masks` that have its bit. `indices` needs room for all
/// `count`, and gets those at its front.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matlane_visible_in_view(
    backend: u32,
    masks: *const u32,
    count: usize,
    view: usize,
    indices: *mut u32,
    visible_count: *mut usize,
) -> matlane_status {
    // SAFETY: the caller keeps the header's contract.
    report(|| unsafe {
        let claims = &mut Claims::new();
        let masks = claims.input(Region::array::<u32>("masks", masks, count)?);
        let indices = claims.output(Region::array::<u32>("indices", indices, count)?)?;
        let answer = Answer::required("visible_count", visible_count, claims.all())?;
        answer.give(
            kernel(backend)?.visible_in_view(masks.slice(), view, indices.slice_mut())?.len(),
        );
        Ok(())
    })
}
