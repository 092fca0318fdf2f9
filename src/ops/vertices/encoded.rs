//! Whole vertices with encoded attributes.

use core::cell::Cell;
use core::hash::{Hash, Hasher};

use super::layout::Attribute;
use super::staged::{self, Attributes, Operation};
use crate::matrix::check;
use crate::matrix::unit_map::UnitMap;
use crate::ops::formats;
use crate::ops::meshes::PlainMeshes;
use crate::run::{AnyBackend, pieces};
use crate::view::{CellPass, Cells, Encoder, Floats, Format, Pass, Write};
use crate::{Encoding, Error, VertexLayout};

/// How many vertices are decoded at a time.
const PIECE: usize = 2 * staged::VERTICES;

/// What encoded attributes need. Only their constructors name it, so only their users link it.
#[derive(Debug)]
pub(crate) struct Codecs {
    #[cfg_attr(not(feature = "alloc"), expect(dead_code, reason = "only a pose needs it"))]
    pub(crate) encoder: for<'a> fn(Cells<Write<'a>>, Format) -> Encoder<'a>,
    pub(super) transform: fn(AnyBackend, &VertexLayout, PlainMeshes<'_>, &CellPass<'_>),
}

static CODECS: Codecs =
    Codecs { encoder: formats::encoder, transform: staged::transform::<Encoded> };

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

/// Attributes of which some are encoded.
struct Encoded;

impl Attributes for Encoded {
    fn change<const N: usize>(
        backend: AnyBackend,
        vertices: &CellPass<'_>,
        attribute: Attribute,
        operation: Operation<'_, N>,
    ) {
        change(backend, vertices, attribute, false, operation)
    }

    /// An attribute at a time, in pieces that stay in the first cache.
    fn alone(
        backend: AnyBackend,
        layout: &VertexLayout,
        mesh: PlainMeshes<'_>,
        pass: &CellPass<'_>,
    ) {
        let (model, len) = (&mesh.matrices.at(0), pass.target.len());
        let normal = layout.normal.map(|normal| (normal, UnitMap::for_normals(model)));
        let tangent = layout.tangent.map(|tangent| (tangent, UnitMap::for_tangents(model)));
        for (piece, _) in
            pieces(Pass { source: pass.source, target: pass.target.lend() }, len, PIECE)
        {
            piece.target.copy_from(piece.source);
            change(backend, &piece, layout.position, true, &|xyz| {
                backend.transform_points(model, xyz)
            });
            if let Some((normal, map)) = &normal {
                change(backend, &piece, *normal, true, &|xyz| backend.transform_normals(map, xyz));
            }
            if let Some((tangent, map)) = &tangent {
                change(backend, &piece, *tangent, true, &|xyzw| {
                    backend.transform_tangents(map, xyzw)
                });
            }
        }
    }
}

/// Decodes an attribute, runs `operation` on it, and encodes it again.
fn change<const N: usize>(
    backend: AnyBackend,
    vertices: &CellPass<'_>,
    attribute: Attribute,
    works_in_place: bool,
    operation: Operation<'_, N>,
) {
    let Some(mut format) = attribute.format(N) else {
        return operation(&attribute.floats(vertices));
    };
    if N == 3 && format.encoding.is_packed() {
        format = Format { components: 4, carries_spare_bits: true, ..format };
    }
    let (mut room, size) =
        (room!(PIECE * size_of::<[f32; 4]>()), format.components * size_of::<f32>());
    let decoded =
        formats::decoder(attribute.of(vertices.source, N), format).decode(backend, &mut room);
    if format.is_centered {
        decoded.iter_mut().for_each(|float| *float = *float * 2.0 - 1.0);
    }
    let changed = if works_in_place {
        operation(&Floats::new(Cells::read_write(decoded).packed(size)).in_place());
        decoded
    } else {
        // The copy carries the spare bits.
        let copy = Cells::read(decoded).packed(size).repeated(vertices.target.len(), &mut room);
        let copy: &mut [f32] = bytemuck::cast_slice_mut(copy);
        let (source, target) = (Cells::read(decoded).packed(size), Cells::write(copy).packed(size));
        operation(&Pass { source: Floats::new(source), target: Floats::new(target) });
        copy
    };
    let encoder = formats::encoder(attribute.of(vertices.target.lend(), N), format);
    encoder.write(backend, Cell::from_mut(changed).as_slice_of_cells());
}
