//! Matrices in any layout. None of these works in place.

use matlane::{Aabb, Each, Error, MatrixTarget};

use crate::descriptors::{
    self, matlane_matrices, matlane_matrix_target, matlane_source, matrices, matrix_target,
};
use crate::region::{Answer, Claims, Region};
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
        Ok(each.convert(matrix_target("target", target, claims)?)?)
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
        let target = matrix_target("target", target, claims)?;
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
            matrix_target("target", target, claims)?,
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
            .hierarchy(parents.slice(), matrix_target("target", target, claims)?)?)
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
            (matrices("source", source, claims)?, matrix_target("target", target, claims)?);
        let singular = claims.output(Region::array::<u8>("singular", singular, source.len())?)?;
        let singular_count = Answer::optional("singular_count", singular_count, claims.all())?;
        check_count("target", source.len(), target.len())?;
        singular_count.give(operation(&kernel.each(source), target, singular.flags())?);
        Ok(())
    })
}

/// For a call that clears its flags before the library can check this.
pub(crate) fn check_count(
    name: &'static str,
    expected: usize,
    found: usize,
) -> crate::status::Result {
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

/// The world boxes of objects, from their `models` and their boxes in model space. `boxes` gets six floats
/// for each, and `bounds` six for their union. Either may be null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matlane_each_bounds(
    backend: u32,
    models: *const matlane_matrices,
    centers: *const matlane_source,
    half_extents: *const matlane_source,
    boxes: *mut f32,
    bounds: *mut f32,
) -> matlane_status {
    // SAFETY: the caller keeps the header's contract.
    report(|| unsafe {
        let claims = &mut Claims::new();
        let models = matrices("models", models, claims)?;
        let centers = descriptors::source("centers", centers, claims)?;
        let halves = descriptors::source("half_extents", half_extents, claims)?;
        let target = claims.output(Region::optional::<Aabb>("boxes", boxes, models.len())?)?;
        let (each, answer) = (
            kernel(backend)?.each(models),
            Answer::optional("bounds", bounds.cast(), claims.all())?,
        );
        if !boxes.is_null() {
            let placed: &mut [Aabb] = target.slice_mut();
            each.transform_boxes(centers, halves, placed)?;
            if !bounds.is_null() {
                answer.give(placed.iter().copied().fold(Aabb::EMPTY, Aabb::union));
            }
        } else if !bounds.is_null() {
            answer.give(each.bounds(centers, halves)?);
        }
        Ok(())
    })
}
