//! Each operation on matrices, from every layout and view to every layout.

use bytemuck::{cast_slice, cast_slice_mut};
use matlane::MatrixLayout::{self, *};
use matlane::{
    Aabb, Convention, Each, Error, Frustum, Kernel, Mat4, Matrices, MatrixTarget, NO_PARENT,
    Skeleton, Skin, Source,
};

use crate::{Cell, LEN, time};

const LAYOUTS: [MatrixLayout; 9] = [
    Columns,
    Rows,
    AffineColumns,
    AffineColumnsPadded,
    AffineRows,
    LinearColumns,
    LinearColumnsPadded,
    Affine2dColumns,
    Homogeneous2dColumns,
];

type Operation<'a> =
    &'a mut dyn FnMut(Each<'_>, Matrices<'_>, MatrixTarget<'_>) -> Result<(), Error>;

pub fn all(kernel: Kernel) -> Result<Vec<Cell>, Error> {
    let model = Mat4::from_rotation_z(1.0) * Mat4::from_translation([0.25; 3]);
    let parents =
        Vec::from_iter((0..LEN as u32).map(|i| if i % 24 == 0 { NO_PARENT } else { i - 1 }));
    let (vectors, turns) = (vec![[0.5; 3]; LEN], vec![[0.5; 4]; LEN]);
    let (frustum, mut points) = (Frustum::from_matrix(&model, Convention::OPENGL), vectors.clone());
    let (flags, boxes) = (&std::cell::RefCell::new([false; LEN]), &mut [Aabb::EMPTY; LEN]);
    let skeleton = Skeleton::new(&parents[..24])?;
    let skin = Skin::new(&vectors, (0..LEN as u32).map(|vertex| [(vertex / 48, 0.5), (299, 0.5)]))?;
    let (point, mut placed) = (Source::from(&vectors[..1]), vectors.clone());

    let operations: [(&str, Operation<'_>); 13] = [
        ("convert", &mut |each, _, to| each.convert(to)),
        ("concat", &mut |each, _, to| each.concat(&model, to)),
        ("concat_right", &mut |each, _, to| each.concat_right(&model, to)),
        ("concat_pairs", &mut |each, from, to| each.concat_pairs(from, to)),
        ("hierarchy", &mut |each, _, to| each.hierarchy(&parents, to)),
        ("inverses", &mut |each, _, to| each.inverses(to, &mut *flags.borrow_mut()).map(drop)),
        ("normal_matrices", &mut |each, _, to| {
            each.normal_matrices(to, &mut *flags.borrow_mut()).map(drop)
        }),
        ("compose", &mut |_, _, to| kernel.compose_into(&vectors, &turns, &vectors, to)),
        ("crowd", &mut |_, _, to| {
            kernel.crowd(&skeleton, &vectors, &turns, &vectors)?.palettes(to)
        }),
        ("cull_boxes", &mut |each, _, _| {
            each.cull_boxes(&frustum, &vectors, &vectors, &mut *flags.borrow_mut()).map(drop)
        }),
        ("transform_boxes", &mut |each, _, _| each.transform_boxes(&vectors, &vectors, boxes)),
        ("instances of 1", &mut |_, from, _| {
            kernel.instances(from).transform_points(point, &mut placed)
        }),
        ("pose", &mut |_, from, _| kernel.pose(&skin, from)?.points(&mut points)),
    ];

    let (models, indices) =
        (vec![model; LEN], Vec::from_iter((0..LEN as u32).map(|i| i * 7 % LEN as u32)));
    let mut stored = LAYOUTS.map(|layout| (layout, vec![0.0_f32; 16 * LEN]));
    for (layout, floats) in &mut stored {
        kernel.each(&models).convert(target(*layout, floats)?)?;
    }
    let mut sources = Vec::new();
    for (layout, floats) in &stored {
        let all = Matrices::interleaved(cast_slice(floats), *layout, 0, layout.size(), LEN)?;
        sources.extend([
            (format!("{layout:?}"), all),
            (format!("indexed {layout:?}"), all.indexed(&indices)?),
        ]);
    }
    sources.push(("mapped".into(), Matrices::mapped(&models, &|&model| model)));

    let (mut cells, mut output) = (Vec::new(), vec![0.0; 16 * LEN]);
    for (name, operation) in operations {
        for ((from, source), to) in sources.iter().flat_map(|source| LAYOUTS.map(|to| (source, to)))
        {
            let time = time(|| operation(kernel.each(*source), *source, target(to, &mut output)?))?;
            cells.push(Cell { operation: name.into(), views: format!("{from} to {to:?}"), time });
        }
    }
    Ok(cells)
}

fn target(layout: MatrixLayout, floats: &mut [f32]) -> Result<MatrixTarget<'_>, Error> {
    MatrixTarget::interleaved(cast_slice_mut(floats), layout, 0, layout.size(), LEN)
}
