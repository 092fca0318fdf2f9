//! The rows of the table that take a scene to its draw lists.

use matlane::{Error, Frustum, Kernel, Mat4, Matrices, Source};

use crate::run::Run;

type Outcome = Result<(), Error>;

pub(crate) fn indexed_matrices(k: Kernel, run: &mut Run<'_>) -> Outcome {
    let (len, mut all) = (run.case.len, run.stored(run.case.len));
    let mut short = run.slice(len, |run, _| run.choice(len.min(1 << 16)) as u16);
    let mut long = run.slice(len, |run, _| run.choice(len) as u32);
    let each = k.each(match run.choice(2) {
        0 => all.source().indexed(short.get())?,
        _ => all.source().indexed(long.get())?,
    });
    run.write_matrices(|_, target| each.convert(target))?;
    run.write_matrices(|run, target| each.concat(&run.matrix(), target))?;
    run.write_matrices(|run, target| each.concat_right(&run.matrix(), target))
}

pub(crate) fn repeated_matrices(k: Kernel, run: &mut Run<'_>) -> Outcome {
    let mut one = run.matrices(1);
    let same = Matrices::repeat(&one.get()[0], run.case.len);
    run.write_matrices(|run, target| {
        k.each(same).concat_pairs(run.stored(run.case.len).source(), target)
    })?;
    run.write_vertices(|run, target| {
        k.instances(same).transform_points(run.mesh(1).source(), target)
    })?;
    run.write_slice(|run, target| {
        k.each(same).transform_boxes(run.vertices().source(), run.vertices().source(), target)
    })
}

/// An xyz at either end of its object, so that the first or the last lies against a guard page.
pub(crate) fn members(k: Kernel, run: &mut Run<'_>) -> Outcome {
    let (m, len, skipped) = (run.matrix(), run.case.len, 2 * run.choice(2));
    let mut objects = run.slice(len, |run, _| [(); 5].map(|()| run.float()));
    let points = Source::member(objects.get(), |object| -> &[f32; 3] {
        &object[skipped..].as_chunks().0[0]
    })?;
    run.write_vertices(|_, target| k.transform_points(&m, points, target))?;
    run.write_vertices(|_, target| k.transform_normals(&m, points, target))?;
    run.write_vertices(|_, target| k.runs(&[m], &[len as u32]).transform_points(points, target))
}

pub(crate) fn in_place(k: Kernel, run: &mut Run<'_>) -> Outcome {
    let (len, m) = (run.case.len, run.matrix());
    let (mut matrices, mut others) = (run.stored(len), run.stored(len));
    let mut each = k.each_in_place(matrices.in_place());
    match run.choice(7) {
        0 => each.concat(&m),
        1 => each.concat_right(&m),
        2 => each.concat_pairs(others.source())?,
        3 => each.concat_pairs_left(others.source())?,
        4 => each.hierarchy(run.parents().get())?,
        5 => run.write_flags(|_, singular| each.inverses(singular))?,
        _ => run.write_flags(|_, singular| each.normal_matrices(singular))?,
    }
    run.record_matrices(matrices);
    Ok(())
}

fn frusta(run: &mut Run<'_>) -> Vec<Frustum> {
    let count = [0, 1, 3, 5, 5, 2, 3, 32][run.choice(8)];
    let view = |_| {
        Frustum::from_matrix(
            &(run.matrix() * Mat4::from_translation([(); 3].map(|()| run.float()))),
            run.convention(),
        )
    };
    (0..count).map(view).collect()
}

pub(crate) fn world_views(k: Kernel, run: &mut Run<'_>) -> Outcome {
    let (frusta, mut masks) = (frusta(run), run.slice(run.case.len, |_, _| u32::MAX));
    let seen = k.cull_boxes_in_views(&frusta, run.boxes().get(), masks.get())?;
    run.record(masks.get().iter().copied().chain([seen as u32]), true);
    Ok(())
}

pub(crate) fn views(k: Kernel, run: &mut Run<'_>) -> Outcome {
    let (frusta, mut models) = (frusta(run), run.stored(run.case.len));
    let (each, mut masks) = (k.each(models.source()), run.slice(run.case.len, |_, _| u32::MAX));
    let seen = match run.choice(2) {
        0 => each.cull_spheres_in_views(&frusta, run.vertices().source(), masks.get())?,
        _ => each.cull_boxes_in_views(
            &frusta,
            run.vertices().source(),
            run.vertices().source(),
            masks.get(),
        )?,
    };
    run.write_indices(|_, room| k.visible_in_view(masks.get(), frusta.len() / 2, room))?;
    run.record(masks.get().iter().copied().chain([seen as u32]), true);
    Ok(())
}

/// Parallel projections, whose opposite planes share their work.
pub(crate) fn cascades(k: Kernel, run: &mut Run<'_>) -> Outcome {
    let frusta = [0.25, 1.0, 4.0].map(|scale| {
        let shift = Mat4::from_translation([(); 3].map(|()| run.float()));
        Frustum::from_matrix(&(Mat4::from_rotation_y(scale) * shift * scale), run.convention())
    });
    let (mut models, mut masks) = (run.stored(run.case.len), run.slice(run.case.len, |_, _| 0));
    k.each(models.source()).cull_spheres_in_views(&frusta, run.vertices().source(), masks.get())?;
    run.record(masks.get().iter().copied(), true);
    k.cull_boxes_in_views(&frusta, run.boxes().get(), masks.get())?;
    run.record(masks.get().iter().copied(), true);
    Ok(())
}

pub(crate) fn bounds(k: Kernel, run: &mut Run<'_>) -> Outcome {
    let (len, mut models) = (run.case.len, run.stored(run.case.len));
    let [center, half] = [(); 2].map(|()| Source::repeat(&[(); 3].map(|()| run.float()), len));
    let each = k.each(models.source());
    for bounds in
        [each.bounds(center, half)?, each.bounds(run.vertices().source(), run.vertices().source())?]
    {
        run.record_floats([bounds.min, bounds.max].as_flattened());
    }
    Ok(())
}

pub(crate) fn clipped_boxes(k: Kernel, run: &mut Run<'_>) -> Outcome {
    // The matrices of a pool seldom have their near plane in front of the eye.
    let (convention, boxes) = (run.convention(), run.boxes());
    let camera = Mat4::perspective(1.0, 1.5, 0.25, 100.0, convention)?;
    let m = if run.choice(4) == 0 {
        run.matrix()
    } else {
        camera * Mat4::from_translation([(); 3].map(|()| run.float()))
    };
    run.either_slice(boxes, |source, target| match source {
        Some(source) => k.project_boxes_clipped(&m, convention, source, target),
        None => {
            k.project_boxes_clipped_in_place(&m, convention, target);
            Ok(())
        }
    })
}

pub(crate) fn matrices_2d(k: Kernel, run: &mut Run<'_>) -> Outcome {
    let len = run.case.len;
    let vertices = [4, 2, 1].into_iter().find(|&size| len.is_multiple_of(size)).unwrap_or(1);
    let (mut models, mut mesh) = (run.stored_2d(len / vertices), run.mesh(vertices));
    run.write_vertices(|_, target| {
        k.instances(models.source()).transform_points_2d(mesh.source(), target)
    })?;
    run.write_vertices(|_, target| {
        k.instances(models.source()).transform_directions_2d(mesh.source(), target)
    })?;
    let mut nodes = run.stored_2d(len);
    k.each_in_place(nodes.in_place()).hierarchy(run.parents().get())?;
    run.record_matrices(nodes);
    Ok(())
}
