//! glTF accessors: where they lie, and their values for those that cannot be used as they are.

use gltf::Accessor;
use gltf::accessor::DataType;
use gltf::accessor::sparse::IndexType;
use gltf::buffer::View;

use crate::Result;
use crate::model::{Attribute, Model};

/// More than any real accessor without data of its own, and few enough to allocate.
const MOST_IMPLICIT_ELEMENTS: usize = 1 << 24;

/// An attribute of `N` floats. Plain floats stay where the file has them.
pub fn floats<const N: usize>(model: &mut Model, accessor: &Accessor<'_>) -> Result<Attribute>
where
    [f32; N]: bytemuck::Pod,
{
    match in_place::<N>(model, accessor)? {
        Some(attribute) if accessor.data_type() == DataType::F32 => Ok(attribute),
        _ => Ok(model.store(&decode_floats::<N>(model, accessor)?)),
    }
}

/// Where an accessor of `N` components lies, unless it is sparse.
fn in_place<const N: usize>(model: &Model, accessor: &Accessor<'_>) -> Result<Option<Attribute>> {
    Ok(base::<N>(model, accessor)?.filter(|_| accessor.sparse().is_none()))
}

pub fn decode_floats<const N: usize>(
    model: &Model,
    accessor: &Accessor<'_>,
) -> Result<Vec<[f32; N]>> {
    Ok(decode::<N>(model, accessor)?
        .into_iter()
        .map(|element| element.map(|value| value as f32))
        .collect())
}

/// The values, as `f64` because that holds every type of component exactly.
pub fn decode<const N: usize>(model: &Model, accessor: &Accessor<'_>) -> Result<Vec<[f64; N]>> {
    let (kind, normalized) = (accessor.data_type(), accessor.normalized());
    let mut elements = match base::<N>(model, accessor)? {
        Some(attribute) => read(model, attribute, kind, normalized),
        None if accessor.count() <= MOST_IMPLICIT_ELEMENTS => vec![[0.0; N]; accessor.count()],
        None => {
            return Err(
                format!("accessor {} is too large to have no data", accessor.index()).into()
            );
        }
    };
    if let Some(sparse) = accessor.sparse() {
        let index_kind = match sparse.indices().index_type() {
            IndexType::U8 => DataType::U8,
            IndexType::U16 => DataType::U16,
            IndexType::U32 => DataType::U32,
        };
        let indices = locate(
            model,
            &sparse.indices().view(),
            sparse.indices().offset(),
            sparse.count(),
            index_kind.size(),
        )?;
        let values = locate(
            model,
            &sparse.values().view(),
            sparse.values().offset(),
            sparse.count(),
            accessor.size(),
        )?;
        for ([index], value) in read(model, indices, index_kind, false)
            .into_iter()
            .zip(read(model, values, kind, normalized))
        {
            *elements
                .get_mut(index as usize)
                .ok_or_else(|| format!("accessor {} has no element {index}", accessor.index()))? =
                value;
        }
    }
    Ok(elements)
}

fn base<const N: usize>(model: &Model, accessor: &Accessor<'_>) -> Result<Option<Attribute>> {
    let components = accessor.dimensions().multiplicity();
    if components != N {
        return Err(format!(
            "accessor {} has {components} components, but needs {N}",
            accessor.index()
        )
        .into());
    }
    accessor
        .view()
        .map(|view| locate(model, &view, accessor.offset(), accessor.count(), accessor.size()))
        .transpose()
}

/// Checks that `count` elements of `size` bytes lie within a view, and the view within its buffer.
fn locate(
    model: &Model,
    view: &View<'_>,
    offset: usize,
    count: usize,
    size: usize,
) -> Result<Attribute> {
    let (buffer, stride) = (view.buffer().index(), view.stride().unwrap_or(size));
    if stride < size {
        return Err(format!(
            "buffer view {} has a stride of {stride} for elements of {size} bytes",
            view.index()
        )
        .into());
    }
    let found = model.buffers[buffer].len().saturating_sub(view.offset()).min(view.length());
    let needed = offset as u128 + count.saturating_sub(1) as u128 * stride as u128 + size as u128;
    if needed > found as u128 {
        return Err(format!(
            "buffer view {} has {found} bytes, but an accessor needs {needed}",
            view.index()
        )
        .into());
    }
    Ok(Attribute { buffer, offset: view.offset() + offset, stride, count })
}

fn read<const N: usize>(
    model: &Model,
    attribute: Attribute,
    kind: DataType,
    normalized: bool,
) -> Vec<[f64; N]> {
    let component = |at: usize| {
        let bytes = &model.buffers[attribute.buffer][at..];
        let (value, one): (f64, f64) = match kind {
            DataType::I8 => ((bytes[0] as i8).into(), i8::MAX.into()),
            DataType::U8 => (bytes[0].into(), u8::MAX.into()),
            DataType::I16 => (i16::from_le_bytes([bytes[0], bytes[1]]).into(), i16::MAX.into()),
            DataType::U16 => (u16::from_le_bytes([bytes[0], bytes[1]]).into(), u16::MAX.into()),
            DataType::U32 => {
                return u32::from_le_bytes([bytes[0], bytes[1], bytes[2], bytes[3]]).into();
            }
            DataType::F32 => {
                return f32::from_le_bytes([bytes[0], bytes[1], bytes[2], bytes[3]]).into();
            }
        };
        if normalized { (value / one).max(-1.0) } else { value }
    };
    let element = |index: usize| {
        std::array::from_fn(|c| {
            component(attribute.offset + index * attribute.stride + c * kind.size())
        })
    };
    (0..attribute.count).map(element).collect()
}
