//! Which attributes make a whole vertex.

use super::encoded::Codecs;
use crate::view::{CellPass, Cells, FloatPass, Floats, Format, Pass};
use crate::{Encoding, Error};

/// Where the position, normal and tangent lie in an interleaved vertex. Offsets and the stride are
/// in bytes, in any order and at any alignment.
///
/// ```
/// use std::mem::offset_of;
/// use matlane::VertexLayout;
///
/// #[repr(C)]
/// struct Vertex { position: [f32; 3], uv: [f32; 2], normal: [f32; 3] }
///
/// let layout = VertexLayout::new(size_of::<Vertex>(), offset_of!(Vertex, position))?
///     .with_normal(offset_of!(Vertex, normal))?;
/// assert_eq!((layout.stride(), layout.normal(), layout.tangent()), (32, Some(20), None));
/// # Ok::<(), matlane::Error>(())
/// ```
///
/// Attributes are floats, unless they are given an [`Encoding`]. Those are decoded, transformed and
/// encoded again, so a position must still fit its encoding afterwards. In an unsigned normalised
/// encoding, each component of a normal or tangent is stored as `n / 2 + 1 / 2`. A transform keeps the
/// two spare bits of a packed position or normal. A pose never reads its target, and writes zeros there.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct VertexLayout {
    stride: usize,
    /// The attributes lie apart, and within the stride.
    pub(crate) position: Attribute,
    pub(crate) normal: Option<Attribute>,
    pub(crate) tangent: Option<Attribute>,
    /// There if an attribute is encoded.
    pub(crate) codecs: Option<&'static Codecs>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Attribute {
    pub(crate) offset: usize,
    pub(crate) encoding: Option<Encoding>,
    /// Whether it is a normal or a tangent.
    pub(crate) is_unit: bool,
}

impl Attribute {
    pub(crate) const fn point(offset: usize, encoding: Option<Encoding>) -> Self {
        Self { offset, encoding, is_unit: false }
    }

    pub(crate) const fn unit(offset: usize, encoding: Option<Encoding>) -> Self {
        Self { offset, encoding, is_unit: true }
    }

    /// `None` for floats.
    pub(crate) fn format(self, components: usize) -> Option<Format> {
        let encoding = self.encoding?;
        let is_centered = self.is_unit && !encoding.is_signed();
        Some(Format { is_centered, ..Format::new(encoding, components) })
    }

    /// Its cells within those of whole vertices.
    #[inline]
    pub(crate) fn of<B>(self, vertices: Cells<B>, components: usize) -> Cells<B> {
        vertices.field(self.offset, self.size(components)).expect("an attribute within its vertex")
    }

    /// Its floats on both sides of a pass of whole vertices.
    pub(super) fn floats<'a, const N: usize>(
        self,
        vertices: &'a CellPass<'_>,
    ) -> FloatPass<'a, N, N> {
        let (source, target) = (self.of(vertices.source, N), self.of(vertices.target.lend(), N));
        Pass { source: Floats::new(source), target: Floats::new(target) }
    }

    pub(crate) fn size(self, components: usize) -> usize {
        self.encoding.map_or(components * size_of::<f32>(), |encoding| encoding.size(components))
    }
}

impl VertexLayout {
    /// Vertices of `stride` bytes, with three floats of position at the offset `position`.
    ///
    /// # Errors
    ///
    /// If the position reaches past the end of the vertex.
    pub fn new(stride: usize, position: usize) -> Result<Self, Error> {
        Self::unchecked(stride, Attribute::point(position, None)).checked()
    }

    /// The same with three floats of normal at `offset`.
    ///
    /// # Errors
    ///
    /// If it reaches past the end of the vertex, or overlaps another attribute.
    pub fn with_normal(self, offset: usize) -> Result<Self, Error> {
        Self { normal: Some(Attribute::unit(offset, None)), ..self }.checked()
    }

    /// The same with four floats of tangent at `offset`: xyz, and the sign of the bitangent.
    ///
    /// # Errors
    ///
    /// If it reaches past the end of the vertex, or overlaps another attribute.
    pub fn with_tangent(self, offset: usize) -> Result<Self, Error> {
        Self { tangent: Some(Attribute::unit(offset, None)), ..self }.checked()
    }

    /// The bytes in one vertex.
    #[inline]
    pub const fn stride(&self) -> usize {
        self.stride
    }

    /// The offset of the position.
    #[inline]
    pub const fn position(&self) -> usize {
        self.position.offset
    }

    /// The offset of the normal, if there is one.
    #[inline]
    pub const fn normal(&self) -> Option<usize> {
        if let Some(normal) = self.normal { Some(normal.offset) } else { None }
    }

    /// The offset of the tangent, if there is one.
    #[inline]
    pub const fn tangent(&self) -> Option<usize> {
        if let Some(tangent) = self.tangent { Some(tangent.offset) } else { None }
    }

    /// The encodings of the position, the normal and the tangent, for those that have one.
    #[inline]
    pub fn encodings(&self) -> [Option<Encoding>; 3] {
        [Some(self.position), self.normal, self.tangent].map(|attribute| attribute?.encoding)
    }

    pub(crate) const fn unchecked(stride: usize, position: Attribute) -> Self {
        Self { stride, position, normal: None, tangent: None, codecs: None }
    }

    pub(crate) fn checked(mut self) -> Result<Self, Error> {
        self.codecs = self.codecs.filter(|_| self.encodings() != [None; 3]);
        let all = [(Some(self.position), 3), (self.normal, 3), (self.tangent, 4)];
        let attributes = all.into_iter().filter_map(|(attribute, components)| {
            attribute.map(|attribute| (attribute.offset, attribute.size(components)))
        });
        for (index, (offset, size)) in attributes.clone().enumerate() {
            if offset.checked_add(size).is_none_or(|end| end > self.stride) {
                return Err(Error::FieldOutsideVertex { offset, field: size, vertex: self.stride });
            }
            let overlaps =
                |&(other, len): &(usize, usize)| other < offset + size && offset < other + len;
            if let Some((other, _)) = attributes.clone().take(index).find(overlaps) {
                return Err(Error::AttributesOverlap {
                    offsets: [other, offset],
                    stride: self.stride,
                });
            }
        }
        Ok(self)
    }

    /// The whole vertices in the bytes of a `buffer`.
    #[inline]
    pub(crate) fn vertices<B>(
        &self,
        buffer: &'static str,
        bytes: Cells<B>,
    ) -> Result<Cells<B>, Error> {
        match bytes.len() * bytes.size() {
            all if all % self.stride == 0 => Ok(bytes.packed(self.stride)),
            bytes => Err(Error::PartialVertex { buffer, bytes, stride: self.stride }),
        }
    }
}
