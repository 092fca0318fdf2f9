//! Which attributes make a whole vertex.

use crate::Error;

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
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct VertexLayout {
    stride: usize,
    /// The attributes lie apart, and within the stride.
    position: usize,
    normal: Option<usize>,
    tangent: Option<usize>,
}

const XYZ: usize = size_of::<[f32; 3]>();
const XYZW: usize = size_of::<[f32; 4]>();

impl VertexLayout {
    /// Vertices of `stride` bytes, with three floats of position at the offset `position`.
    ///
    /// # Errors
    ///
    /// If the position reaches past the end of the vertex.
    pub fn new(stride: usize, position: usize) -> Result<Self, Error> {
        Self { stride, position, normal: None, tangent: None }.checked()
    }

    /// The same with three floats of normal at `offset`.
    ///
    /// # Errors
    ///
    /// If it reaches past the end of the vertex, or overlaps another attribute.
    pub fn with_normal(self, offset: usize) -> Result<Self, Error> {
        Self { normal: Some(offset), ..self }.checked()
    }

    /// The same with four floats of tangent at `offset`: xyz, and the sign of the bitangent.
    ///
    /// # Errors
    ///
    /// If it reaches past the end of the vertex, or overlaps another attribute.
    pub fn with_tangent(self, offset: usize) -> Result<Self, Error> {
        Self { tangent: Some(offset), ..self }.checked()
    }

    /// The bytes in one vertex.
    #[inline]
    pub const fn stride(&self) -> usize {
        self.stride
    }

    /// The offset of the position.
    #[inline]
    pub const fn position(&self) -> usize {
        self.position
    }

    /// The offset of the normal, if there is one.
    #[inline]
    pub const fn normal(&self) -> Option<usize> {
        self.normal
    }

    /// The offset of the tangent, if there is one.
    #[inline]
    pub const fn tangent(&self) -> Option<usize> {
        self.tangent
    }

    fn checked(self) -> Result<Self, Error> {
        let all = [(Some(self.position), XYZ), (self.normal, XYZ), (self.tangent, XYZW)];
        let attributes = all.into_iter().filter_map(|(offset, size)| Some((offset?, size)));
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

    /// How many vertices a `buffer` of this many bytes holds.
    #[inline]
    pub(crate) fn count(&self, buffer: &'static str, bytes: usize) -> Result<usize, Error> {
        match (bytes / self.stride, bytes % self.stride) {
            (count, 0) => Ok(count),
            _ => Err(Error::PartialVertex { buffer, bytes, stride: self.stride }),
        }
    }
}
