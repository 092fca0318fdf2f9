//! A model as it was loaded: the file's own buffers, and where the attributes lie in them.

use std::collections::BTreeSet;

use bytemuck::Pod;
use matlane::{DMat4, Encoding, Error, Skin, Source};

use crate::animation::Channel;

#[derive(Default)]
pub struct Model {
    pub buffers: Vec<Vec<u8>>,
    pub parts: Vec<Part>,
    pub nodes: Vec<Node>,
    /// Every node, after its parent.
    pub order: Vec<usize>,
    pub animation: Option<Vec<Channel>>,
    /// What the file has and the picture lacks.
    pub notes: BTreeSet<String>,
    /// The first of those that is about shapes.
    pub lacks: Option<&'static str>,
}

/// xyz in one of the model's buffers.
#[derive(Clone, Copy)]
pub struct Attribute {
    pub buffer: usize,
    pub offset: usize,
    pub stride: usize,
    pub count: usize,
    pub form: Form,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Form {
    Floats,
    Encoded(Encoding),
    /// To be read less this origin, which is then added to the part's matrix.
    Doubles([f64; 3]),
}

/// Vertices, and each place where they are drawn.
pub struct Part {
    pub positions: Attribute,
    /// Without them, faces are flat.
    pub normals: Option<Attribute>,
    /// They name only vertices that exist.
    pub shapes: Shapes,
    pub placements: Vec<Placement>,
    pub rig: Option<Rig>,
}

pub enum Shapes {
    Triangles(Vec<[u32; 3]>),
    Lines(Vec<[u32; 2]>),
    Points(Vec<u32>),
}

#[derive(Clone, Copy)]
pub struct Placement {
    pub node: usize,
    /// From the vertices to that node.
    pub matrix: DMat4,
}

/// What moves the vertices of a part: joints, morph targets or both.
pub struct Rig {
    pub skin: Skin,
    /// The node of each joint, and its inverse bind matrix.
    pub joints: Vec<Placement>,
}

#[derive(Clone)]
pub struct Node {
    pub parent: Option<usize>,
    pub scale: [f32; 3],
    pub rotation: [f32; 4],
    pub translation: [f64; 3],
    /// In place of those three.
    pub matrix: Option<DMat4>,
    pub morph_weights: Vec<f32>,
}

impl Node {
    pub const ROOT: Self = Self {
        parent: None,
        scale: [1.0; 3],
        rotation: [0.0, 0.0, 0.0, 1.0],
        translation: [0.0; 3],
        matrix: None,
        morph_weights: Vec::new(),
    };
}

impl Shapes {
    pub fn indices(&self) -> &[u32] {
        match self {
            Self::Triangles(triangles) => triangles.as_flattened(),
            Self::Lines(lines) => lines.as_flattened(),
            Self::Points(points) => points,
        }
    }

    /// Follows vertices that have been reordered as `order[new] = old`.
    pub fn reorder(&mut self, order: &[u32]) {
        let mut new_index = vec![0; order.len()];
        (0..).zip(order).for_each(|(new, &old)| new_index[old as usize] = new);
        let indices = match self {
            Self::Triangles(triangles) => triangles.as_flattened_mut(),
            Self::Lines(lines) => lines.as_flattened_mut(),
            Self::Points(points) => points,
        };
        indices.iter_mut().for_each(|index| *index = new_index[*index as usize]);
    }
}

impl Model {
    /// A model of one node, for [`add_mesh`](Self::add_mesh).
    pub fn of_one_node() -> Self {
        Self { nodes: vec![Node::ROOT], order: vec![0], ..Self::default() }
    }

    /// Notes that some shapes are not drawn.
    pub fn skip(&mut self, note: &'static str) {
        self.lacks.get_or_insert(note);
        self.notes.insert(note.into());
    }

    /// Hangs a mesh from the first node.
    pub fn add_mesh(
        &mut self,
        positions: &[[f64; 3]],
        normals: Option<&[[f32; 3]]>,
        shapes: Shapes,
    ) {
        let normals = normals.map(|normals| self.store(normals, Form::Floats));
        let positions = self.store_doubles(positions);
        let placements = vec![Placement { node: 0, matrix: DMat4::IDENTITY }];
        self.parts.push(Part { positions, normals, shapes, placements, rig: None });
    }

    /// Keeps elements that no buffer of the file holds as they are needed.
    pub fn store<T: Pod>(&mut self, elements: &[T], form: Form) -> Attribute {
        self.buffers.push(bytemuck::cast_slice(elements).to_vec());
        let (buffer, count) = (self.buffers.len() - 1, elements.len());
        Attribute { buffer, offset: 0, stride: size_of::<T>(), count, form }
    }

    /// Any of the positions is near enough to the others to be their origin.
    pub fn store_doubles(&mut self, positions: &[[f64; 3]]) -> Attribute {
        self.store(positions, Form::Doubles(positions.first().copied().unwrap_or_default()))
    }

    /// A view of an attribute where it lies. Nothing is copied.
    pub fn source(&self, attribute: Attribute) -> Result<Source<'_, 3>, Error> {
        let Attribute { buffer, offset, stride, count, form } = attribute;
        let bytes = &self.buffers[buffer];
        match form {
            Form::Floats => Source::interleaved(bytes, offset, stride, count),
            Form::Encoded(encoding) => Source::encoded(bytes, encoding, offset, stride, count),
            Form::Doubles(origin) => {
                Source::relative_interleaved(bytes, origin, offset, stride, count)
            }
        }
    }

    /// Every copy counts.
    pub fn vertex_count(&self) -> usize {
        self.parts.iter().map(|part| part.positions.count * part.placements.len()).sum()
    }
}
