//! Layouts with encoded attributes.

use core::hash::{Hash, Hasher};

use super::layout::Attribute;
#[cfg(any_simd)]
use super::simd::short;
use super::staged;
use crate::matrix::check;
use crate::ops::formats;
use crate::ops::meshes::PlainMeshes;
use crate::run::AnyBackend;
use crate::view::{CellPass, Cells, Encoder, Format, Write};
use crate::{Encoding, Error, VertexLayout};

/// What encoded attributes need. Only their constructors name it, so only their users link it.
#[derive(Debug)]
pub(crate) struct Codecs {
    #[cfg_attr(not(feature = "alloc"), expect(dead_code, reason = "only a pose needs it"))]
    pub(crate) encoder: for<'a> fn(Cells<Write<'a>>, Format) -> Encoder<'a>,
    pub(super) transform: fn(AnyBackend, &VertexLayout, &PlainMeshes<'_>, &CellPass<'_>),
    #[cfg(any_simd)]
    pub(super) one_by_one: short::OneByOne,
}

static CODECS: Codecs = Codecs {
    encoder: formats::encoder,
    transform: staged::transform,
    #[cfg(any_simd)]
    one_by_one: short::one_by_one::<true>,
};

/// There is only one.
impl PartialEq for Codecs {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Eq for Codecs {}

impl Hash for Codecs {
    fn hash<H: Hasher>(&self, _: &mut H) {}
}

impl VertexLayout {
    /// [`new`](Self::new) with an encoded position.
    ///
    /// ```
    /// use matlane::{Encoding, VertexLayout};
    ///
    /// let layout = VertexLayout::encoded(16, 0, Encoding::Float16)?
    ///     .with_encoded_normal(8, Encoding::Snorm10_10_10_2)?;
    /// assert_eq!(layout.encodings(), [Some(Encoding::Float16), Some(Encoding::Snorm10_10_10_2), None]);
    /// # Ok::<(), matlane::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the position reaches past the end of the vertex.
    pub fn encoded(stride: usize, position: usize, encoding: Encoding) -> Result<Self, Error> {
        Self::unchecked(stride, Attribute::point(position, Some(encoding))).linked()
    }

    /// [`with_normal`](Self::with_normal) for an encoded one.
    ///
    /// # Errors
    ///
    /// If it reaches past the end of the vertex, overlaps another attribute, or is of unsigned
    /// integers.
    pub fn with_encoded_normal(mut self, offset: usize, encoding: Encoding) -> Result<Self, Error> {
        self.normal = Some(unit("the encoding of a normal", offset, encoding)?);
        self.linked()
    }

    /// [`with_tangent`](Self::with_tangent) for an encoded one.
    ///
    /// # Errors
    ///
    /// If it reaches past the end of the vertex, overlaps another attribute, or is of unsigned
    /// integers.
    pub fn with_encoded_tangent(
        mut self,
        offset: usize,
        encoding: Encoding,
    ) -> Result<Self, Error> {
        self.tangent = Some(unit("the encoding of a tangent", offset, encoding)?);
        self.linked()
    }

    fn linked(mut self) -> Result<Self, Error> {
        self.codecs = Some(&CODECS);
        self.checked()
    }
}

fn unit(name: &'static str, offset: usize, encoding: Encoding) -> Result<Attribute, Error> {
    let problem =
        "is of unsigned integers, which hold no direction: use a normalised or signed one";
    check::that(encoding.is_signed() || encoding.is_normalized(), name, problem)?;
    Ok(Attribute::unit(offset, Some(encoding)))
}
