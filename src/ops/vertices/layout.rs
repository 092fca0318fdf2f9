//! Which attributes make a whole vertex.

use super::encoded::Codecs;
use crate::view::{CellPass, Cells, FloatPass, Floats, Format, Pass, Read, Write};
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
    #[inline]
    pub(crate) const fn point(offset: usize, encoding: Option<Encoding>) -> Self {
        Self { offset, encoding, is_unit: false }
    }

    #[inline]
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
    #[inline(always)]
    pub(super) fn floats<'a, const N: usize>(
        self,
        vertices: &'a CellPass<'_>,
    ) -> FloatPass<'a, N, N> {
        let (source, target) = (self.of(vertices.source, N), self.of(vertices.target.lend(), N));
        Pass { source: Floats::new(source), target: Floats::new(target) }
    }

    #[inline]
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
    #[inline]
    pub fn new(stride: usize, position: usize) -> Result<Self, Error> {
        Self::unchecked(stride, Attribute::point(position, None)).checked()
    }

    /// The same with three floats of normal at `offset`.
    ///
    /// # Errors
    ///
    /// If it reaches past the end of the vertex, or overlaps another attribute.
    #[inline]
    pub fn with_normal(self, offset: usize) -> Result<Self, Error> {
        Self { normal: Some(Attribute::unit(offset, None)), ..self }.checked()
    }

    /// The same with four floats of tangent at `offset`: xyz, and the sign of the bitangent.
    ///
    /// # Errors
    ///
    /// If it reaches past the end of the vertex, or overlaps another attribute.
    #[inline]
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

    #[inline]
    pub(crate) const fn unchecked(stride: usize, position: Attribute) -> Self {
        Self { stride, position, normal: None, tangent: None, codecs: None }
    }

    #[inline]
    pub(crate) fn checked(mut self) -> Result<Self, Error> {
        self.codecs = self.codecs.filter(|_| self.encodings() != [None; 3]);
        let stride = self.stride;
        // Without a loop, the compiler checks a layout of constants.
        let within = |attribute: Attribute, components: usize| {
            let (offset, field) = (attribute.offset, attribute.size(components));
            let end = offset.checked_add(field).filter(|&end| end <= stride);
            end.map(|end| [offset, end]).ok_or(Error::FieldOutsideVertex {
                offset,
                field,
                vertex: stride,
            })
        };
        let apart = |[first, end]: [usize; 2], [second, later_end]: [usize; 2]| {
            let overlap = Error::AttributesOverlap { offsets: [first, second], stride };
            if first < later_end && second < end { Err(overlap) } else { Ok(()) }
        };
        let position = within(self.position, 3)?;
        let normal = self.normal.map(|normal| within(normal, 3)).transpose()?;
        normal.map_or(Ok(()), |normal| apart(position, normal))?;
        if let Some(tangent) = self.tangent {
            let tangent = within(tangent, 4)?;
            apart(position, tangent)?;
            normal.map_or(Ok(()), |normal| apart(normal, tangent))?;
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
            // Those of a slice of vertices take no division.
            _ if bytes.size() == self.stride => Ok(bytes),
            all if all % self.stride == 0 => Ok(bytes.packed(self.stride)),
            bytes => Err(Error::PartialVertex { buffer, bytes, stride: self.stride }),
        }
    }

    /// The same for both sides of a call.
    #[inline]
    pub(super) fn pass<'a>(
        &self,
        source: Cells<Read<'a>>,
        target: Cells<Write<'a>>,
    ) -> Result<CellPass<'a>, Error> {
        Ok(Pass {
            source: self.vertices("source", source)?,
            target: self.vertices("target", target)?,
        })
    }
}
