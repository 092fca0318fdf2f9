//! Accessors: where they lie, and their values for those that cannot be used as they are.

use matlane::Encoding;

use super::Loader;
use super::json::Item;
use crate::Result;
use crate::model::{Attribute, Form};

#[derive(Clone, Copy, PartialEq)]
enum Component {
    Float,
    Unsigned32,
    Small(Encoding),
}

impl Component {
    fn of(item: Item<'_>) -> Result<Self> {
        let is_normalized = item.flag("normalized") == Some(true);
        let small = |normalized: Encoding, plain: Encoding| {
            Self::Small(if is_normalized { normalized } else { plain })
        };
        Ok(match item.needs("componentType", item.integer("componentType")?)? {
            5120 => small(Encoding::Snorm8, Encoding::Sint8),
            5121 => small(Encoding::Unorm8, Encoding::Uint8),
            5122 => small(Encoding::Snorm16, Encoding::Sint16),
            5123 => small(Encoding::Unorm16, Encoding::Uint16),
            5125 => Self::Unsigned32,
            5126 => Self::Float,
            other => return Err(format!("{item} has the unknown componentType {other}").into()),
        })
    }

    fn size(self) -> usize {
        if let Self::Small(encoding) = self { encoding.size(1) } else { 4 }
    }

    /// As `f64`, because that holds every kind exactly.
    fn read(self, bytes: &[u8]) -> f64 {
        let mut word = [0; 4];
        word[..self.size()].copy_from_slice(&bytes[..self.size()]);
        let (code, unused) = (u32::from_le_bytes(word), 32 - 8 * self.size());
        let (signed, max) = (f64::from((code << unused) as i32 >> unused), u32::MAX >> unused);
        match self {
            Self::Float => f32::from_bits(code).into(),
            Self::Small(Encoding::Snorm8 | Encoding::Snorm16) => {
                (signed / f64::from(max / 2)).max(-1.0)
            }
            Self::Small(Encoding::Unorm8 | Encoding::Unorm16) => f64::from(code) / f64::from(max),
            Self::Small(Encoding::Sint8 | Encoding::Sint16) => signed,
            _ => code.into(),
        }
    }
}

pub fn count(accessor: Item<'_>) -> Result<usize> {
    accessor.needs("count", accessor.integer("count")?)
}

/// If not, it stands for zeros.
pub fn has_data(accessor: Item<'_>) -> bool {
    accessor.get("bufferView").or(accessor.get("sparse")).is_some()
}

impl Loader<'_> {
    /// An attribute of xyz. Floats and quantised ones stay where the file has them.
    pub fn attribute(&mut self, accessor: Item<'_>) -> Result<Attribute> {
        let is_usable = accessor.get("sparse").is_none() && cfg!(target_endian = "little");
        Ok(match (self.base::<3>(accessor)?.filter(|_| is_usable), Component::of(accessor)?) {
            (Some(floats), Component::Float) => floats,
            (Some(codes), Component::Small(encoding)) => {
                Attribute { form: Form::Encoded(encoding), ..codes }
            }
            _ => {
                let floats = self.floats::<3>(accessor)?;
                self.model.store(&floats, Form::Floats)
            }
        })
    }

    pub fn floats<const N: usize>(&mut self, accessor: Item<'_>) -> Result<Vec<[f32; N]>> {
        self.decode(accessor, |value| value as f32)
    }

    pub fn decode<const N: usize, T: Copy>(
        &mut self,
        accessor: Item<'_>,
        convert: fn(f64) -> T,
    ) -> Result<Vec<[T; N]>> {
        let component = Component::of(accessor)?;
        let mut elements = match self.base::<N>(accessor)? {
            Some(attribute) => {
                self.read(attribute, component).map(|element| element.map(convert)).collect()
            }
            None => vec![[convert(0.0); N]; count(accessor)?],
        };
        let Some(sparse) = accessor.get("sparse") else { return Ok(elements) };
        let (len, part) = (count(sparse)?, |key: &str| sparse.needs(key, sparse.get(key)));
        if len > elements.len() {
            return Err(
                format!("{accessor} replaces {len} of its {} elements", elements.len()).into()
            );
        }
        let kind = Component::of(part("indices")?)?;
        let indices = self.locate(part("indices")?, len, kind.size())?;
        let values = self.locate(part("values")?, len, N * component.size())?;
        for ([index], value) in self.read(indices, kind).zip(self.read(values, component)) {
            let element = elements.get_mut(index as usize);
            *element.ok_or_else(|| format!("{accessor} has no element {index}"))? =
                value.map(convert);
        }
        Ok(elements)
    }

    /// Where an accessor of `N` components lies before any sparse changes, if anywhere.
    fn base<const N: usize>(&mut self, accessor: Item<'_>) -> Result<Option<Attribute>> {
        let expected = match N {
            1 => "SCALAR",
            3 => "VEC3",
            4 => "VEC4",
            _ => "MAT4",
        };
        if accessor.text("type") != Some(expected) {
            return Err(format!("{accessor} must be of the type {expected}").into());
        }
        let (len, size) = (count(accessor)?, N * Component::of(accessor)?.size());
        accessor.get("bufferView").map(|_| self.locate(accessor, len, size)).transpose()
    }

    /// Checks that `count` elements of `size` bytes lie within a view, and the view within its buffer.
    fn locate(&mut self, user: Item<'_>, count: usize, size: usize) -> Result<Attribute> {
        let view = user.required_link("bufferView", "bufferViews")?;
        let buffer = self.buffer(view.required_link("buffer", "buffers")?)?;
        let [start, offset] = [view.integer("byteOffset")?, user.integer("byteOffset")?]
            .map(Option::unwrap_or_default);
        let stride = view.integer("byteStride")?.filter(|&stride| stride > 0).unwrap_or(size);
        if stride < size {
            return Err(
                format!("{view} has a stride of {stride} for elements of {size} bytes").into()
            );
        }
        let found = self.model.buffers[buffer]
            .len()
            .saturating_sub(start)
            .min(view.integer("byteLength")?.unwrap_or(usize::MAX));
        let needed =
            offset as u128 + count.saturating_sub(1) as u128 * stride as u128 + size as u128;
        if needed > found as u128 && count > 0 {
            return Err(format!("{view} has {found} bytes, but {user} needs {needed}").into());
        }
        Ok(Attribute {
            buffer,
            offset: start.saturating_add(offset),
            stride,
            count,
            form: Form::Floats,
        })
    }

    fn read<const N: usize>(
        &self,
        attribute: Attribute,
        component: Component,
    ) -> impl Iterator<Item = [f64; N]> {
        let Attribute { buffer, offset, stride, count, .. } = attribute;
        (0..count).map(move |index| {
            let element = &self.model.buffers[buffer][offset + index * stride..];
            std::array::from_fn(|i| component.read(&element[i * component.size()..]))
        })
    }
}
