//! Accessors: where they lie, and their values for those that cannot be used as they are.
//!
//! The readers of the `gltf` crate take no quantised positions, and panic on a sparse accessor of no
//! elements. Its description of an accessor is what matlane's views are made from.

use gltf::Accessor;
use gltf::accessor::sparse::IndexType;
use gltf::accessor::{DataType, Item};
use gltf::buffer::View;
use matlane::Encoding;

use super::Loader;
use crate::Result;
use crate::model::{Attribute, Form};

/// `None` for `u32` and `f32`.
fn encoding(accessor: &Accessor<'_>) -> Option<Encoding> {
    let [plain, normalized] = match accessor.data_type() {
        DataType::I8 => [Encoding::Sint8, Encoding::Snorm8],
        DataType::U8 => [Encoding::Uint8, Encoding::Unorm8],
        DataType::I16 => [Encoding::Sint16, Encoding::Snorm16],
        DataType::U16 => [Encoding::Uint16, Encoding::Unorm16],
        DataType::U32 | DataType::F32 => return None,
    };
    Some(if accessor.normalized() { normalized } else { plain })
}

/// As `f64`, because that holds every kind exactly.
fn component(bytes: &[u8], kind: DataType, is_normalized: bool) -> f64 {
    let (code, max): (f64, f64) = match kind {
        DataType::I8 => (i8::from_slice(bytes).into(), i8::MAX.into()),
        DataType::U8 => (u8::from_slice(bytes).into(), u8::MAX.into()),
        DataType::I16 => (i16::from_slice(bytes).into(), i16::MAX.into()),
        DataType::U16 => (u16::from_slice(bytes).into(), u16::MAX.into()),
        DataType::U32 => return u32::from_slice(bytes).into(),
        DataType::F32 => return f32::from_slice(bytes).into(),
    };
    if is_normalized { (code / max).max(-1.0) } else { code }
}

impl Loader<'_> {
    /// `None` if it has no data, and so stands for zeros.
    pub fn with_data<'a>(&self, accessor: Option<Accessor<'a>>) -> Result<Option<Accessor<'a>>> {
        accessor
            .as_ref()
            .map(|accessor| self.file.check("accessors", accessor.index()))
            .transpose()?;
        Ok(accessor.filter(|accessor| accessor.view().is_some() || accessor.sparse().is_some()))
    }

    /// An attribute of xyz. Floats and quantised ones stay where the file has them.
    pub fn attribute(&mut self, accessor: &Accessor<'_>) -> Result<Attribute> {
        let base = self
            .base::<3>(accessor)?
            .filter(|_| accessor.sparse().is_none() && cfg!(target_endian = "little"));
        Ok(match (base, encoding(accessor)) {
            (Some(floats), None) if accessor.data_type() == DataType::F32 => floats,
            (Some(codes), Some(encoding)) => Attribute { form: Form::Encoded(encoding), ..codes },
            _ => {
                let floats = self.floats::<3>(accessor)?;
                self.model.store(&floats, Form::Floats)
            }
        })
    }

    pub fn floats<const N: usize>(&mut self, accessor: &Accessor<'_>) -> Result<Vec<[f32; N]>> {
        self.decode(accessor, |value| value as f32)
    }

    pub fn decode<const N: usize, T: Copy>(
        &mut self,
        accessor: &Accessor<'_>,
        convert: fn(f64) -> T,
    ) -> Result<Vec<[T; N]>> {
        let base = self.base::<N>(accessor)?;
        let (name, kind) = (accessor.index(), (accessor.data_type(), accessor.normalized()));
        let mut elements = match base {
            Some(attribute) => {
                self.read(attribute, kind).map(|element| element.map(convert)).collect()
            }
            None => vec![[convert(0.0); N]; accessor.count()],
        };
        let Some(sparse) = accessor.sparse() else { return Ok(elements) };
        let (len, indices, values) = (sparse.count(), sparse.indices(), sparse.values());
        if len > elements.len() {
            return Err(format!(
                "accessor {name} replaces {len} of its {} elements",
                elements.len()
            )
            .into());
        }
        let index_kind = match indices.index_type() {
            IndexType::U8 => DataType::U8,
            IndexType::U16 => DataType::U16,
            IndexType::U32 => DataType::U32,
        };
        let indices =
            self.locate(name, &indices.view(), [indices.offset(), len, index_kind.size()])?;
        let values = self.locate(name, &values.view(), [values.offset(), len, accessor.size()])?;
        for ([index], value) in self.read(indices, (index_kind, false)).zip(self.read(values, kind))
        {
            let element = elements.get_mut(index as usize);
            *element.ok_or_else(|| format!("accessor {name} has no element {index}"))? =
                value.map(convert);
        }
        Ok(elements)
    }

    /// Where an accessor of `N` components lies before any sparse changes, if anywhere.
    fn base<const N: usize>(&mut self, accessor: &Accessor<'_>) -> Result<Option<Attribute>> {
        let name = accessor.index();
        self.file.check("accessors", name)?;
        if accessor.dimensions().multiplicity() != N {
            return Err(format!("accessor {name} must have {N} components").into());
        }
        let extent = [accessor.offset(), accessor.count(), accessor.size()];
        accessor.view().map(|view| self.locate(name, &view, extent)).transpose()
    }

    /// Checks that `count` elements of `size` bytes lie within a view, and the view within its buffer.
    fn locate(
        &mut self,
        accessor: usize,
        view: &View<'_>,
        [offset, count, size]: [usize; 3],
    ) -> Result<Attribute> {
        let name = view.index();
        self.file.check("bufferViews", name)?;
        let (buffer, stride) = (self.buffer(&view.buffer())?, view.stride().unwrap_or(size));
        if stride < size {
            return Err(format!(
                "bufferView {name} has a stride of {stride} for elements of {size} bytes"
            )
            .into());
        }
        let found =
            self.model.buffers[buffer].len().saturating_sub(view.offset()).min(view.length());
        let needed = (count.saturating_sub(1) as u128 * stride as u128)
            .saturating_add(offset as u128 + size as u128);
        if needed > found as u128 && count > 0 {
            return Err(format!(
                "bufferView {name} has {found} bytes, but accessor {accessor} needs {needed}"
            )
            .into());
        }
        Ok(Attribute {
            buffer,
            offset: view.offset().saturating_add(offset),
            stride,
            count,
            form: Form::Floats,
        })
    }

    fn read<const N: usize>(
        &self,
        attribute: Attribute,
        (kind, is_normalized): (DataType, bool),
    ) -> impl Iterator<Item = [f64; N]> {
        let Attribute { buffer, offset, stride, count, .. } = attribute;
        (0..count).map(move |index| {
            let element = &self.model.buffers[buffer][offset + index * stride..];
            std::array::from_fn(|i| component(&element[i * kind.size()..], kind, is_normalized))
        })
    }
}
