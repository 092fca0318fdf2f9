//! Whole vertices with encoded attributes.

use crate::backend::Choice;
use crate::buffer::coded::{Encoder, Format, PIECE, Room};
use crate::buffer::segments::Segment;
use crate::buffer::vertex_layout::{Attribute, Codecs, Linked};
use crate::buffer::{Pass, Segments, VertexPass};
use crate::matrix::check;
use crate::matrix::unit_map::UnitMap;
use crate::{Encoding, Error, VertexLayout};

static CODECS: Codecs = Codecs { encoder: |cells, format| Encoder::new(cells, format), transform };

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
        self.codecs = Linked(Some(&CODECS));
        self.checked()
    }
}

fn unit(name: &'static str, offset: usize, encoding: Encoding) -> Result<Attribute, Error> {
    let problem =
        "is of unsigned integers, which hold no direction: use a normalised or signed one";
    check::that(encoding.is_signed() || encoding.is_normalized(), name, problem)?;
    Ok(Attribute::unit(offset, Some(encoding)))
}

/// An attribute at a time, in pieces that stay in the first cache.
fn transform(backend: Choice, segments: Segments<'_>, pass: &mut VertexPass<'_>) {
    let layout = pass.layout;
    for whole in segments.iter().filter(|segment| segment.len > 0) {
        let model = &segments.matrices.at(whole.matrix);
        let normal = layout.normal.map(|normal| (normal, UnitMap::for_normals(model)));
        let tangent = layout.tangent.map(|tangent| (tangent, UnitMap::for_tangents(model)));
        for done in (0..whole.len).step_by(PIECE) {
            let (from, to, len) = (whole.from + done, whole.to + done, whole.len - done);
            let piece = Segment { from, to, len: len.min(PIECE), ..whole };
            pass.copy(piece);
            change(backend, pass, piece, layout.position, |xyz| {
                backend.transform_points(model, xyz)
            });
            if let Some((normal, map)) = &normal {
                change(backend, pass, piece, *normal, |xyz| backend.transform_normals(map, xyz));
            }
            if let Some((tangent, map)) = &tangent {
                change(backend, pass, piece, *tangent, |xyzw| {
                    backend.transform_tangents(map, xyzw)
                });
            }
        }
    }
}

fn change<const N: usize>(
    backend: Choice,
    pass: &mut VertexPass<'_>,
    piece: Segment,
    attribute: Attribute,
    operation: impl FnOnce(&mut Pass<'_, N, N>),
) {
    let Some(mut format) = attribute.format(N) else {
        return operation(&mut pass.attribute(piece, attribute.offset));
    };
    if N == 3 && format.encoding.is_packed() {
        format = Format { components: 4, carries_spare_bits: true, ..format };
    }
    let (source, target) = pass.codes(piece, attribute.offset, format);
    target.rewrite(backend, source, Room::<4, PIECE>::new().floats(), operation);
}
