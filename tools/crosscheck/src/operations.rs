//! The table of operations.

use matlane::{Error, Influences, Kernel, Matrices};

use crate::formats::{self, Doubles, Encoded};
use crate::meshes::{Meshes, Vertices};
use crate::run::{Outcome, Run};
use crate::{Case, MATRIX_LAYOUTS, animation, scenes, skins};

/// One row of the table.
#[derive(Debug)]
pub struct Operation {
    /// The name of the `Kernel` method. The row covers its in-place form too.
    pub name: &'static str,
    call: Call,
}

type Call = fn(Kernel, &mut Run<'_>) -> Result<(), Error>;

impl Operation {
    pub(crate) fn run(&self, kernel: Kernel, case: &Case<'_>) -> Outcome {
        self.run_among(MATRIX_LAYOUTS.len(), kernel, case)
    }

    /// The same, with only the first so many of the matrix layouts.
    pub(crate) fn run_among(&self, layouts: usize, kernel: Kernel, case: &Case<'_>) -> Outcome {
        let mut run = Run::new(case, layouts);
        match (self.call)(kernel, &mut run) {
            // The input may well be singular, but the lengths are always right.
            Ok(()) | Err(Error::Singular { .. }) => run.finish(),
            Err(error) => Err(error.to_string()),
        }
    }
}

const fn row(name: &'static str, call: Call) -> Operation {
    Operation { name, call }
}

/// A row for a method of one matrix and its infallible in-place form.
macro_rules! with_matrix {
    ($apart:ident, $in_place:ident) => {
        row(stringify!($apart), |k, run| {
            let m = run.matrix();
            run.either(|source, target| match source {
                Some(source) => k.$apart(&m, source, target),
                None => Ok(k.$in_place(&m, target)),
            })
        })
    };
}

/// A row for a method that flags singular matrices, and its in-place form.
macro_rules! with_flags {
    ($apart:ident, $in_place:ident) => {
        row(stringify!($apart), |k, run| {
            let matrices = run.matrices(run.case.len);
            run.write_flags(|run, flags| {
                run.either_slice(matrices, |source, target| match source {
                    Some(source) => k.$apart(source, target, flags),
                    None => k.$in_place(target, flags),
                })
            })
        })
    };
}

/// A row for a method of `Each` that writes matrices.
macro_rules! with_each {
    ($name:literal, |$run:ident, $each:ident, $target:ident| $call:expr) => {
        row($name, |k, run| {
            let mut matrices = run.stored(run.case.len);
            let $each = k.each(matrices.source());
            run.write_matrices(|$run, $target| $call)
        })
    };
}

/// A row for a method of `Batch`, on instances or runs.
macro_rules! with_meshes {
    ($method:ident) => {
        row(concat!("batch.", stringify!($method)), |k, run| {
            let mut meshes = Meshes::new(run);
            let mut source = run.mesh(meshes.source_len);
            run.write_vertices(|_, target| meshes.batch(k).$method(source.source(), target))
        })
    };
}

/// A row for a method of `f64` and its in-place form.
macro_rules! with_doubles {
    ($apart:ident, $in_place:ident) => {
        row(stringify!($apart), |k, run| {
            let m = formats::precise_matrix(run.matrix());
            formats::either_f64(run, |source, target| match source {
                Some(source) => k.$apart(&m, source, target),
                None => Ok(k.$in_place(&m, target)),
            })
        })
    };
}

/// A row for a blend and its in-place form.
macro_rules! with_ends {
    ($apart:ident, $in_place:ident) => {
        row(stringify!($apart), |k, run| {
            animation::with_ends(run, |run, to, amounts| {
                run.either(|source, target| match source {
                    Some(source) => k.$apart(source, to, amounts, target),
                    None => k.$in_place(target, to, amounts),
                })
            })
        })
    };
}

/// A row for a kind of source, at each size of element.
macro_rules! with_source {
    ($name:literal, $kind:ident) => {
        row($name, |k, run| {
            let m = run.matrix();
            match run.choice(5) {
                4 => run.write_vertices(|run, to| k.to_clip(&m, $kind::input(run).source()?, to)),
                0 => run.write_vertices(|run, to| {
                    k.transform_points_2d(&m, $kind::input(run).source()?, to)
                }),
                1 => run.write_vertices(|run, to| {
                    k.transform_vec4s(&m, $kind::input(run).source()?, to)
                }),
                _ => run.write_vertices(|run, to| {
                    k.transform_points(&m, $kind::input(run).source()?, to)
                }),
            }
        })
    };
}

/// Every batch operation.
#[expect(clippy::unit_arg, reason = "`Ok(call())` keeps both forms of a row side by side")]
pub const OPERATIONS: &[Operation] = &[
    with_matrix!(transform_points, transform_points_in_place),
    with_matrix!(transform_directions, transform_directions_in_place),
    with_matrix!(transform_points_2d, transform_points_2d_in_place),
    with_matrix!(transform_directions_2d, transform_directions_2d_in_place),
    with_matrix!(transform_vec4s, transform_vec4s_in_place),
    with_matrix!(transform_normals, transform_normals_in_place),
    with_matrix!(transform_tangents, transform_tangents_in_place),
    with_matrix!(project_points, project_points_in_place),
    with_matrix!(transform_spheres, transform_spheres_in_place),
    with_flags!(inverses, inverses_in_place),
    with_flags!(normal_matrices, normal_matrices_in_place),
    row("to_clip", |k, run| {
        run.write_vertices(|run, target| k.to_clip(&run.matrix(), run.vertices().source(), target))
    }),
    row("perspective_divide", |k, run| {
        run.write_vertices(|run, target| k.perspective_divide(run.vertices().source(), target))
    }),
    row("outcodes", |k, run| {
        run.write_codes(|run, codes| k.outcodes(run.convention(), run.vertices().source(), codes))
    }),
    row("to_screen", |k, run| {
        let (m, viewport, mut points) = (run.matrix(), run.viewport()?, run.vertices());
        run.write_codes(|run, codes| {
            run.write_vertices(|_, target| {
                k.to_screen(&m, &viewport, points.source(), target, codes)
            })
        })
    }),
    row("unproject", |k, run| {
        let (m, viewport) = (run.matrix(), run.viewport()?);
        run.either(|source, target| match source {
            Some(source) => k.unproject(&m, &viewport, source, target),
            None => k.unproject_in_place(&m, &viewport, target),
        })
    }),
    row("bounds", |k, run| {
        let bounds = k.bounds(run.vertices().source());
        Ok(run.record_floats([bounds.min, bounds.max].as_flattened()))
    }),
    row("transformed_bounds", |k, run| {
        let bounds = k.transformed_bounds(&run.matrix(), run.vertices().source());
        Ok(run.record_floats([bounds.min, bounds.max].as_flattened()))
    }),
    row("concat", |k, run| {
        let (m, rights) = (run.matrix(), run.matrices(run.case.len));
        run.either_slice(rights, |source, target| match source {
            Some(source) => k.concat(&m, source, target),
            None => Ok(k.concat_in_place(&m, target)),
        })
    }),
    row("concat_right", |k, run| {
        let (m, lefts) = (run.matrix(), run.matrices(run.case.len));
        run.either_slice(lefts, |source, target| match source {
            Some(source) => k.concat_right(source, &m, target),
            None => Ok(k.concat_right_in_place(target, &m)),
        })
    }),
    row("concat_pairs", |k, run| {
        let (mut lefts, rights) = (run.matrices(run.case.len), run.matrices(run.case.len));
        run.either_slice(rights, |source, target| match source {
            Some(source) => k.concat_pairs(lefts.get(), source, target),
            None => k.concat_pairs_in_place(lefts.get(), target),
        })
    }),
    row("compose", |k, run| {
        let (mut scales, mut rotations, mut translations) =
            (run.vertices(), run.vertices(), run.vertices());
        run.write_slice(|_, target: &mut [matlane::Mat4]| {
            k.compose(scales.source(), rotations.source(), translations.source(), target)
        })
    }),
    row("hierarchy", |k, run| {
        let (mut parents, locals) = (run.parents(), run.matrices(run.case.len));
        run.either_slice(locals, |source, target| match source {
            Some(source) => k.hierarchy(parents.get(), source, target),
            None => k.hierarchy_in_place(parents.get(), target),
        })
    }),
    row("transform_boxes", |k, run| {
        let (m, boxes) = (run.matrix(), run.boxes());
        run.either_slice(boxes, |source, target| match source {
            Some(source) => k.transform_boxes(&m, source, target),
            None => Ok(k.transform_boxes_in_place(&m, target)),
        })
    }),
    row("transform_boxes_each", |k, run| {
        let (mut matrices, boxes) = (run.matrices(run.case.len), run.boxes());
        run.either_slice(boxes, |source, target| match source {
            Some(source) => k.transform_boxes_each(matrices.get(), source, target),
            None => k.transform_boxes_each_in_place(matrices.get(), target),
        })
    }),
    row("transform_spheres_each", |k, run| {
        let mut matrices = run.matrices(run.case.len);
        run.either(|source, target| match source {
            Some(source) => k.transform_spheres_each(matrices.get(), source, target),
            None => k.transform_spheres_each_in_place(matrices.get(), target),
        })
    }),
    row("project_boxes", |k, run| {
        // Far enough ahead for most boxes to be bounded.
        let (mut m, boxes) = (run.matrix(), run.boxes());
        m[(3, 3)] *= 16.0;
        run.either_slice(boxes, |source, target| match source {
            Some(source) => k.project_boxes(&m, source, target),
            None => Ok(k.project_boxes_in_place(&m, target)),
        })
    }),
    row("normalize_vectors", |k, run| {
        run.either(|source, target| match source {
            Some(source) => k.normalize_vectors(source, target),
            None => Ok(k.normalize_vectors_in_place(target)),
        })
    }),
    row("normalize_quats", |k, run| {
        run.either(|source, target| match source {
            Some(source) => k.normalize_quats(source, target),
            None => Ok(k.normalize_quats_in_place(target)),
        })
    }),
    row("plane_distances", |k, run| {
        run.write_vertices(|run, target| {
            k.plane_distances(run.matrix().col(0), run.vertices().source(), target)
        })
    }),
    row("cull_spheres", |k, run| {
        run.write_flags(|run, visible| {
            k.cull_spheres(&run.frustum(), run.vertices().source(), visible)
        })
    }),
    row("cull_boxes", |k, run| {
        run.write_flags(|run, visible| k.cull_boxes(&run.frustum(), run.boxes().get(), visible))
    }),
    row("cull in cascades", scenes::cascades),
    row("cull_boxes_in_views", scenes::world_views),
    with_each!("each.convert", |_run, each, target| each.convert(target)),
    with_each!("each.concat", |run, each, target| each.concat(&run.matrix(), target)),
    with_each!("each.concat_right", |run, each, target| each.concat_right(&run.matrix(), target)),
    with_each!("each.concat_pairs", |run, each, target| {
        each.concat_pairs(run.stored(run.case.len).source(), target)
    }),
    with_each!("each.hierarchy", |run, each, target| each.hierarchy(run.parents().get(), target)),
    with_each!("each.inverses", |run, each, target| {
        run.write_flags(|_, singular| each.inverses(target, singular))
    }),
    with_each!("each.normal_matrices", |run, each, target| {
        run.write_flags(|_, singular| each.normal_matrices(target, singular))
    }),
    row("compose_into", |k, run| {
        let (mut scales, mut rotations, mut translations) =
            (run.vertices(), run.vertices(), run.vertices());
        run.write_matrices(|_, target| {
            k.compose_into(scales.source(), rotations.source(), translations.source(), target)
        })
    }),
    row("each.cull_boxes", |k, run| {
        let (frustum, mut models) = (run.frustum(), run.stored(run.case.len));
        let (each, mut centers, mut halves) =
            (k.each(models.source()), run.vertices(), run.vertices());
        let (centers, halves) = (centers.source(), halves.source());
        run.write_flags(|_, visible| each.cull_boxes(&frustum, centers, halves, visible))?;
        run.write_indices(|_, room| each.visible_boxes(&frustum, centers, halves, room))
    }),
    row("each.cull_spheres", |k, run| {
        let (frustum, mut models) = (run.frustum(), run.stored(run.case.len));
        let (each, mut spheres) = (k.each(models.source()), run.vertices());
        let spheres = spheres.source();
        run.write_flags(|_, visible| each.cull_spheres(&frustum, spheres, visible))?;
        run.write_indices(|_, room| each.visible_spheres(&frustum, spheres, room))
    }),
    row("each.cull_in_views", scenes::views),
    row("each.transform_boxes", |k, run| {
        let mut models = run.stored(run.case.len);
        run.write_slice(|run, target| {
            k.each(models.source()).transform_boxes(
                run.vertices().source(),
                run.vertices().source(),
                target,
            )
        })
    }),
    row("each.bounds", scenes::bounds),
    row("each_in_place", scenes::in_place),
    row("cull_centered_boxes", |k, run| {
        run.write_flags(|run, visible| {
            k.cull_centered_boxes(
                &run.frustum(),
                run.vertices().source(),
                run.vertices().source(),
                visible,
            )
        })
    }),
    row("project_boxes_clipped", scenes::clipped_boxes),
    row("distances_squared", |k, run| {
        let [x, y, z, _] = run.matrix().col(0);
        run.write_vertices(|run, target| {
            k.distances_squared([x, y, z], run.vertices().source(), target)
        })
    }),
    row("Matrices::indexed", scenes::indexed_matrices),
    row("Matrices::repeat", scenes::repeated_matrices),
    row("Source::member", scenes::members),
    row("2D matrices", scenes::matrices_2d),
    with_meshes!(transform_tangents),
    with_meshes!(transform_directions_2d),
    with_meshes!(transform_vec4s),
    with_meshes!(transform_points),
    with_meshes!(transform_directions),
    with_meshes!(transform_normals),
    with_meshes!(transform_points_2d),
    with_meshes!(to_clip),
    with_meshes!(project_points),
    row("batch.transform_vertices", |k, run| {
        let (mut meshes, layout) = (Meshes::new(run), Vertices::any_layout(run)?);
        let mut source = Vertices::input(layout, run, meshes.source_len);
        let mut target = Vertices::output(layout, run.case.target, run.case.len);
        meshes.batch(k).transform_vertices(&layout, source.bytes(), target.bytes())?;
        Ok(target.record(run))
    }),
    row("transform_vertices", |k, run| {
        let (m, layout) = (run.matrix(), Vertices::any_layout(run)?);
        let mut source = Vertices::input(layout, run, run.case.len);
        if run.case.in_place {
            k.transform_vertices_in_place(&m, &layout, source.bytes())?;
            return Ok(source.record(run));
        }
        let mut target = Vertices::output(layout, run.case.target, run.case.len);
        k.transform_vertices(&m, &layout, source.bytes(), target.bytes())?;
        Ok(target.record(run))
    }),
    with_doubles!(transform_points_f64, transform_points_f64_in_place),
    with_doubles!(transform_directions_f64, transform_directions_f64_in_place),
    with_doubles!(project_points_f64, project_points_f64_in_place),
    with_source!("Source::encoded", Encoded),
    with_source!("Source::relative", Doubles),
    row("Source::indexed", |k, run| {
        let (m, len) = (run.matrix(), run.case.len);
        let mut short = run.slice(len, |run, _| run.choice(len.min(1 << 16)) as u16);
        let mut long = run.slice(len, |run, _| run.choice(len) as u32);
        let (mut floats, mut codes, mut doubles, target);
        let source = match run.choice(4) {
            0 => {
                codes = Encoded::input(run);
                codes.source()?
            }
            1 => {
                doubles = Doubles::input(run);
                doubles.source()?
            }
            _ => {
                floats = run.vertices();
                // Not `source`, which may be indexed already.
                target = floats.target();
                target.as_source()
            }
        };
        let source = match run.choice(3) {
            0 => source.indexed(short.get())?,
            1 => source.indexed(long.get())?,
            _ => source.indexed(long.get())?.indexed(short.get())?,
        };
        run.write_vertices(|_, target| k.transform_points(&m, source, target))?;
        run.write_vertices(|_, target| k.to_clip(&m, source, target))
    }),
    row("WriteOnly::encoded", |k, run| {
        // Some of the results then lie within the range of any encoding, and some beyond it.
        let m = run.matrix() * [0.125, 16.0, 4096.0][run.choice(3)];
        match run.choice(4) {
            0 => Encoded::write(run, |run, to| {
                k.plane_distances(m.col(0), run.vertices().source(), to)
            }),
            1 => Encoded::write(run, |run, to| {
                k.transform_points_2d(&m, run.vertices().source(), to)
            }),
            2 => Encoded::write(run, |run, to| k.transform_points(&m, run.vertices().source(), to)),
            _ => Encoded::write(run, |run, to| k.transform_vec4s(&m, run.vertices().source(), to)),
        }
    }),
    row("Source::encoded, points", formats::decoded_points),
    row("VertexLayout::encoded", formats::transform_vertices),
    row("VertexLayout::encoded, in a batch", formats::batch_vertices),
    row("Matrices::relative", |k, run| {
        let models = Vec::from_iter(
            run.matrices(run.case.len).get().iter().copied().map(formats::precise_matrix),
        );
        let each = k.each(Matrices::relative(&models, [(); 3].map(|()| formats::double(run))));
        run.write_matrices(|run, target| each.concat(&run.matrix(), target))
    }),
    row("pose", |k, run| {
        let ((skin, weights), mut palette) = (skins::any(run)?, run.stored(skins::JOINTS));
        let pose = k.pose(&skin, palette.source())?.morphed(&weights)?;
        let bounds = pose.bounds();
        run.record_floats([bounds.min, bounds.max].as_flattened());
        run.write_vertices(|_, points| pose.points(points))?;
        run.write_vertices(|run, points| {
            run.write_vertices(|run, normals| {
                run.write_vertices(|_, tangents| {
                    pose.points_normals_and_tangents(points, normals, tangents)
                })
            })
        })
    }),
    row("pose, sorted", skins::pose_sorted),
    row("pose, of 256 joints", skins::pose_of_many_joints::<256>),
    row("pose, of 257 stored joints", skins::pose_of_stored_joints),
    row("pose, of 300 joints", skins::pose_of_many_joints::<300>),
    row("WriteOnly::encoded, posed", skins::pose_encoded),
    row("pose.range", skins::pose_range),
    row("pose.vertices", skins::pose_vertices),
    with_ends!(lerp_vectors, lerp_vectors_in_place),
    with_ends!(nlerp_quats, nlerp_quats_in_place),
    with_ends!(slerp_quats, slerp_quats_in_place),
    row("crowd.worlds_and_palettes", animation::matrices),
    row("crowd.bounds", animation::bounds::<false>),
    row("crowd.palettes_and_bounds", animation::bounds::<true>),
    row("skin_points", |k, run| {
        let (mut palette, mut joints, mut weights) =
            (run.matrices(5), run.joints(1, 5), run.vertices());
        let influences = Influences::new(joints.get()?, weights.source())?;
        run.write_vertices(|run, target| {
            k.skin_points(palette.get(), &influences, run.vertices().source(), target)
        })
    }),
    row("skin_points_and_normals", |k, run| {
        let (mut palette, mut joints, mut weights) =
            (run.matrices(9), run.joints(2, 9), run.vertices());
        let influences = Influences::new(joints.get()?, weights.source())?;
        let (mut points, mut normals) = (run.vertices(), run.vertices());
        run.write_vertices(|run, point_target| {
            run.write_vertices(|_, normal_target| {
                k.skin_points_and_normals(
                    palette.get(),
                    &influences,
                    points.source(),
                    normals.source(),
                    point_target,
                    normal_target,
                )
            })
        })
    }),
];
