//! Matrices in any layout. None of these works in place.

use matlane::{Each, Error, Frustum, MatrixTarget, Source};

use crate::descriptors::{
    self, matlane_matrices, matlane_matrix_target, matlane_source, matrices, matrix_target,
};
use crate::region::{Answer, Claims, Region, read};
use crate::settings::kernel;
use crate::status::{failure, matlane_status, report};

/// Copies matrices into the layout of `target`. Like all `matlane_each_` calls, it does not work in place.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matlane_each_convert(
    backend: u32,
    source: *const matlane_matrices,
    target: *const matlane_matrix_target,
) -> matlane_status {
    // SAFETY: the caller keeps the header's contract.
    report(|| unsafe {
        let claims = &mut Claims::new();
        let each = kernel(backend)?.each(matrices("source", source, claims)?);
        Ok(each.convert(matrix_target(target, claims)?)?)
    })
}

/// `target[i] = lefts[i] * rights[i]`. A side with just one matrix has that for every `i`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matlane_each_concat(
    backend: u32,
    lefts: *const matlane_matrices,
    rights: *const matlane_matrices,
    target: *const matlane_matrix_target,
) -> matlane_status {
    // SAFETY: the caller keeps the header's contract.
    report(|| unsafe {
        let (kernel, claims) = (kernel(backend)?, &mut Claims::new());
        let (lefts, rights) =
            (matrices("lefts", lefts, claims)?, matrices("rights", rights, claims)?);
        let target = matrix_target(target, claims)?;
        Ok(match [lefts, rights].map(|side| if side.len() == 1 { side.get(0) } else { None }) {
            [Some(left), _] => kernel.each(rights).concat(&left, target),
            [_, Some(right)] => kernel.each(lefts).concat_right(&right, target),
            _ => kernel.each(lefts).concat_pairs(rights, target),
        }?)
    })
}

/// `matlane_compose` from any sources to any layout.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matlane_each_compose(
    backend: u32,
    scales: *const matlane_source,
    rotations: *const matlane_source,
    translations: *const matlane_source,
    target: *const matlane_matrix_target,
) -> matlane_status {
    // SAFETY: the caller keeps the header's contract.
    report(|| unsafe {
        let claims = &mut Claims::new();
        Ok(kernel(backend)?.compose_into(
            descriptors::source("scales", scales, claims)?,
            descriptors::source("rotations", rotations, claims)?,
            descriptors::source("translations", translations, claims)?,
            matrix_target(target, claims)?,
        )?)
    })
}

/// `matlane_hierarchy` in any layouts. Parents are read back from `target`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matlane_each_hierarchy(
    backend: u32,
    parents: *const u32,
    locals: *const matlane_matrices,
    target: *const matlane_matrix_target,
) -> matlane_status {
    // SAFETY: the caller keeps the header's contract.
    report(|| unsafe {
        let claims = &mut Claims::new();
        let locals = matrices("locals", locals, claims)?;
        let parents = claims.input(Region::array::<u32>("parents", parents, locals.len())?);
        Ok(kernel(backend)?
            .each(locals)
            .hierarchy(parents.slice(), matrix_target(target, claims)?)?)
    })
}

type Invert<'a> = fn(&Each<'a>, MatrixTarget<'a>, &mut [bool]) -> Result<usize, Error>;

unsafe fn invert(
    backend: u32,
    (source, target): (*const matlane_matrices, *const matlane_matrix_target),
    (singular, singular_count): (*mut u8, *mut usize),
    operation: Invert<'_>,
) -> matlane_status {
    // SAFETY: the caller keeps the header's contract.
    report(|| unsafe {
        let (kernel, claims) = (kernel(backend)?, &mut Claims::new());
        let (source, target) =
            (matrices("source", source, claims)?, matrix_target(target, claims)?);
        let singular = claims.output(Region::array::<u8>("singular", singular, source.len())?)?;
        let singular_count = Answer::optional("singular_count", singular_count, claims.all())?;
        check_count("target", source.len(), target.len())?;
        singular_count.give(operation(&kernel.each(source), target, singular.flags())?);
        Ok(())
    })
}

/// For a call that clears its flags before the library can check this.
fn check_count(name: &'static str, expected: usize, found: usize) -> crate::status::Result {
    if found != expected {
        return Err(failure!(
            BadCount,
            "length of {name} is {found}, but must be {expected} to match the input"
        ));
    }
    Ok(())
}

/// `matlane_inverses` in any layouts.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matlane_each_inverses(
    backend: u32,
    source: *const matlane_matrices,
    target: *const matlane_matrix_target,
    singular: *mut u8,
    singular_count: *mut usize,
) -> matlane_status {
    // SAFETY: the caller keeps the header's contract.
    unsafe { invert(backend, (source, target), (singular, singular_count), Each::inverses) }
}

/// `matlane_normal_matrices` in any layouts.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matlane_each_normal_matrices(
    backend: u32,
    source: *const matlane_matrices,
    target: *const matlane_matrix_target,
    singular: *mut u8,
    singular_count: *mut usize,
) -> matlane_status {
    // SAFETY: the caller keeps the header's contract.
    unsafe { invert(backend, (source, target), (singular, singular_count), Each::normal_matrices) }
}

/// Culls boxes in model space, as their `models` turn them, by the 24 floats of
/// `matlane_camera_planes`. With null `half_extents`, `centers` are spheres: xyz, and a radius.
///
/// Give either `visible`, which gets 1 or 0 for each, or `indices`, which needs room for all and gets
/// the visible ones at its front. `visible_count` may be null.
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
        let (frustum, claims) =
            (&Frustum::from_planes(read("planes", planes)?)?, &mut Claims::new());
        let models = matrices("models", models, claims)?;
        let (each, len) = (kernel(backend)?.each(models), models.len());
        let volumes = if half_extents.is_null() {
            let spheres = descriptors::source("centers", centers, claims)?;
            check_count("centers", len, spheres.len()).map(|()| Volumes::Spheres(spheres))?
        } else {
            let centers = descriptors::source("centers", centers, claims)?;
            let halves = descriptors::source("half_extents", half_extents, claims)?;
            check_count("centers", len, centers.len())?;
            check_count("half_extents", len, halves.len())
                .map(|()| Volumes::Boxes(centers, halves))?
        };
        if visible.is_null() == indices.is_null() && len > 0 {
            return Err(failure!(BadPointer, "exactly one of visible and indices must be null"));
        }
        let flags = claims.output(Region::optional::<u8>("visible", visible, len)?)?;
        let list = claims.output(Region::optional::<u32>("indices", indices, len)?)?;
        Answer::optional("visible_count", visible_count, claims.all())?.give(
            match (volumes, indices.is_null()) {
                (Volumes::Boxes(centers, halves), true) => {
                    each.cull_boxes(frustum, centers, halves, flags.flags())?
                }
                (Volumes::Boxes(centers, halves), false) => {
                    each.visible_boxes(frustum, centers, halves, list.slice_mut())?.len()
                }
                (Volumes::Spheres(spheres), true) => {
                    each.cull_spheres(frustum, spheres, flags.flags())?
                }
                (Volumes::Spheres(spheres), false) => {
                    each.visible_spheres(frustum, spheres, list.slice_mut())?.len()
                }
            },
        );
        Ok(())
    })
}

enum Volumes<'a> {
    Boxes(Source<'a, 3>, Source<'a, 3>),
    Spheres(Source<'a, 4>),
}
