//! Arrays of matrices.

use alloc::vec::Vec;

use matlane::{Kernel, Mat4, NodeOrder};

use crate::region::{self, Answer, Claims, Region};
use crate::settings::kernel;
use crate::status::{Result, matlane_status, report};

#[inline(always)]
fn matrices(name: &'static str, first: *const f32, count: usize) -> Result<Region> {
    Region::array::<Mat4>(name, first, count)
}

/// The input and the output of a call on arrays. In place, there is no input.
#[inline(always)]
pub(crate) unsafe fn open<'a, T>(
    source: Region,
    target: Region,
) -> Result<(Option<&'a [T]>, &'a mut [T])> {
    let apart = !target.is_in_place_of(&source)?;
    // SAFETY: the caller keeps the header's contract.
    unsafe { Ok((apart.then(|| source.slice()), target.slice_mut())) }
}

type Invert = fn(&Kernel, &[Mat4], &mut [Mat4], &mut [bool]) -> Result<usize, matlane::Error>;
type InvertInPlace = fn(&Kernel, &mut [Mat4], &mut [bool]) -> Result<usize, matlane::Error>;

#[inline(always)]
unsafe fn invert(
    backend: u32,
    (source, target, count): (*const f32, *mut f32, usize),
    (singular, singular_count): (*mut u8, *mut usize),
    (apart, in_place): (Invert, InvertInPlace),
) -> matlane_status {
    // SAFETY: the caller keeps the header's contract.
    report(|| unsafe {
        let kernel = kernel(backend)?;
        let (source, target) =
            (matrices("source", source, count)?, matrices("target", target, count)?);
        let singular = Region::array::<u8>("singular", singular, count)?;
        singular.check_apart(&[source, target])?;
        Answer::optional("singular_count", singular_count, &[source, target, singular])?.give(
            match open(source, target)? {
                (Some(source), target) => apart(&kernel, source, target, singular.flags())?,
                (None, target) => in_place(&kernel, target, singular.flags())?,
            },
        );
        Ok(())
    })
}

/// `target[i] = left * rights[i]`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matlane_concat(
    backend: u32,
    left: *const f32,
    rights: *const f32,
    target: *mut f32,
    count: usize,
) -> matlane_status {
    // SAFETY: the caller keeps the header's contract.
    report(|| unsafe {
        let (kernel, left) = (kernel(backend)?, region::matrix("left", left)?.get());
        match open(matrices("rights", rights, count)?, matrices("target", target, count)?)? {
            (Some(rights), target) => kernel.concat(&left, rights, target)?,
            (None, target) => kernel.concat_in_place(&left, target),
        }
        Ok(())
    })
}

/// `target[i] = lefts[i] * right`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matlane_concat_right(
    backend: u32,
    lefts: *const f32,
    right: *const f32,
    target: *mut f32,
    count: usize,
) -> matlane_status {
    // SAFETY: the caller keeps the header's contract.
    report(|| unsafe {
        let (kernel, right) = (kernel(backend)?, region::matrix("right", right)?.get());
        match open(matrices("lefts", lefts, count)?, matrices("target", target, count)?)? {
            (Some(lefts), target) => kernel.concat_right(lefts, &right, target)?,
            (None, target) => kernel.concat_right_in_place(target, &right),
        }
        Ok(())
    })
}

/// `target[i] = lefts[i] * rights[i]`. `target` may be either input.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matlane_concat_pairs(
    backend: u32,
    lefts: *const f32,
    rights: *const f32,
    target: *mut f32,
    count: usize,
) -> matlane_status {
    // SAFETY: the caller keeps the header's contract.
    report(|| unsafe {
        let (kernel, mut copy) = (kernel(backend)?, Vec::new());
        let (lefts, target) =
            (matrices("lefts", lefts, count)?, matrices("target", target, count)?);
        let lefts: &[Mat4] = if target.is_in_place_of(&lefts)? {
            region::copied(lefts.slice().iter().copied(), &mut copy)?
        } else {
            lefts.slice()
        };
        Ok(match open(matrices("rights", rights, count)?, target)? {
            (Some(rights), target) => kernel.concat_pairs(lefts, rights, target),
            (None, target) => kernel.concat_pairs_in_place(lefts, target),
        }?)
    })
}

/// Builds matrices from xyz scales, xyzw unit quaternions and xyz translations.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matlane_compose(
    backend: u32,
    scales: *const f32,
    scale_stride: usize,
    rotations: *const f32,
    rotation_stride: usize,
    translations: *const f32,
    translation_stride: usize,
    target: *mut f32,
    count: usize,
) -> matlane_status {
    // SAFETY: the caller keeps the header's contract.
    report(|| unsafe {
        let scales = Region::strided::<[f32; 3]>("scales", scales, scale_stride, count)?;
        let rotations =
            Region::strided::<[f32; 4]>("rotations", rotations, rotation_stride, count)?;
        let translations =
            Region::strided::<[f32; 3]>("translations", translations, translation_stride, count)?;
        let target = matrices("target", target, count)?;
        target.check_apart(&[scales, rotations, translations])?;
        Ok(kernel(backend)?.compose(
            scales.source(),
            rotations.source(),
            translations.source(),
            target.slice_mut::<Mat4>(),
        )?)
    })
}

/// `target[i] = target[parents[i]] * locals[i]`, where each parent comes first or is
/// `MATLANE_NO_PARENT`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matlane_hierarchy(
    backend: u32,
    parents: *const u32,
    locals: *const f32,
    target: *mut f32,
    count: usize,
) -> matlane_status {
    // SAFETY: the caller keeps the header's contract.
    report(|| unsafe {
        let (kernel, parents) =
            (kernel(backend)?, Region::array::<u32>("parents", parents, count)?);
        let target = matrices("target", target, count)?;
        target.check_apart(&[parents])?;
        Ok(match open::<Mat4>(matrices("locals", locals, count)?, target)? {
            (Some(locals), target) => kernel.hierarchy(parents.slice(), locals, target),
            (None, target) => kernel.hierarchy_in_place(parents.slice(), target),
        }?)
    })
}

/// Finds an order of nodes in which parents come first, as a hierarchy needs. It allocates.
///
/// `nodes` gets the old index of each new position, `positions` the new position of each old index, and
/// `new_parents` the parents in the new order. Each has `count` items, or is null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matlane_parents_first(
    parents: *const u32,
    count: usize,
    nodes: *mut u32,
    positions: *mut u32,
    new_parents: *mut u32,
) -> matlane_status {
    // SAFETY: the caller keeps the header's contract. The parents are used up before anything is written.
    report(|| unsafe {
        let order =
            NodeOrder::parents_first(Region::array::<u32>("parents", parents, count)?.slice())?;
        let claims = &mut Claims::new();
        let mut claim =
            |name, to: *mut u32| claims.output(Region::optional::<u32>(name, to, count)?);
        let targets = [
            claim("nodes", nodes)?,
            claim("positions", positions)?,
            claim("new_parents", new_parents)?,
        ];
        for (target, items) in
            targets.iter().zip([order.nodes(), order.positions(), order.parents()])
        {
            target.slice_mut().copy_from_slice(&items[..target.count]);
        }
        Ok(())
    })
}

/// Sets `mirrors` to 1 if a matrix turns things inside out, which reverses their winding, and to 0 if not.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matlane_is_mirroring(
    matrix: *const f32,
    mirrors: *mut u8,
) -> matlane_status {
    // SAFETY: the caller keeps the header's contract.
    report(|| unsafe {
        region::write("mirrors", mirrors, region::matrix("matrix", matrix)?.get().is_mirroring())
    })
}

/// Inverts matrices. A singular one gets 1 in `singular` and comes out as zeros.
/// `singular_count` may be null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matlane_inverses(
    backend: u32,
    source: *const f32,
    target: *mut f32,
    count: usize,
    singular: *mut u8,
    singular_count: *mut usize,
) -> matlane_status {
    // SAFETY: the caller keeps the header's contract.
    unsafe {
        invert(
            backend,
            (source, target, count),
            (singular, singular_count),
            (Kernel::inverses, Kernel::inverses_in_place),
        )
    }
}

/// The same for the inverse transpose of the upper 3x3 of each, as a 4x4.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matlane_normal_matrices(
    backend: u32,
    source: *const f32,
    target: *mut f32,
    count: usize,
    singular: *mut u8,
    singular_count: *mut usize,
) -> matlane_status {
    // SAFETY: the caller keeps the header's contract.
    unsafe {
        invert(
            backend,
            (source, target, count),
            (singular, singular_count),
            (Kernel::normal_matrices, Kernel::normal_matrices_in_place),
        )
    }
}
