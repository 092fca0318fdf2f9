//! A model as it was loaded: the file's own buffers, and where the attributes lie in them.

use bytemuck::Pod;
use matlane::{Error, Mat4, NO_PARENT, Skin, Source};

use crate::animation::Channel;

#[derive(Default)]
pub struct Model {
    pub buffers: Vec<Vec<u8>>,
    pub parts: Vec<Part>,
    pub nodes: Nodes,
    pub animation: Vec<Channel>,
}

/// An accessor: elements in one of the model's buffers.
#[derive(Clone, Copy)]
pub struct Attribute {
    pub buffer: usize,
    pub offset: usize,
    pub stride: usize,
    pub count: usize,
}

/// Triangles that hang from one node.
pub struct Part {
    pub node: usize,
    pub positions: Attribute,
    pub normals: Attribute,
    pub triangles: Vec<[u32; 3]>,
    pub rig: Option<Rig>,
}

/// What moves the vertices of a part: joints, morph targets or both.
pub struct Rig {
    pub skin: Skin,
    /// The node of each joint.
    pub joints: Vec<usize>,
    pub inverse_binds: Vec<Mat4>,
}

/// The scene graph, parents first.
#[derive(Clone, Default)]
pub struct Nodes {
    pub parents: Vec<u32>,
    pub scales: Vec<[f32; 3]>,
    pub rotations: Vec<[f32; 4]>,
    pub translations: Vec<[f32; 3]>,
    /// The nodes that have a matrix in place of those three.
    pub matrices: Vec<(usize, Mat4)>,
    pub morph_weights: Vec<Vec<f32>>,
}

impl Nodes {
    /// Adds a node, and returns its index.
    pub fn push(
        &mut self,
        parent: u32,
        scale: [f32; 3],
        rotation: [f32; 4],
        translation: [f32; 3],
    ) -> usize {
        self.parents.push(parent);
        self.scales.push(scale);
        self.rotations.push(rotation);
        self.translations.push(translation);
        self.morph_weights.push(Vec::new());
        self.parents.len() - 1
    }

    pub fn push_identity(&mut self, parent: u32) -> usize {
        self.push(parent, [1.0; 3], [0.0, 0.0, 0.0, 1.0], [0.0; 3])
    }
}

impl Model {
    /// A model of one part. The triangles must name only vertices that exist.
    pub fn of_mesh(
        positions: &[[f32; 3]],
        normals: Option<&[[f32; 3]]>,
        triangles: Vec<[u32; 3]>,
    ) -> Self {
        let mut model = Self::default();
        let normals = match normals {
            Some(normals) => model.store(normals),
            None => model.store(&smooth_normals(positions, &triangles)),
        };
        let (positions, node) = (model.store(positions), model.nodes.push_identity(NO_PARENT));
        model.parts.push(Part { node, positions, normals, triangles, rig: None });
        model
    }

    /// Keeps elements that no buffer of the file holds as they are needed.
    pub fn store<T: Pod>(&mut self, elements: &[T]) -> Attribute {
        self.buffers.push(bytemuck::cast_slice(elements).to_vec());
        Attribute {
            buffer: self.buffers.len() - 1,
            offset: 0,
            stride: size_of::<T>(),
            count: elements.len(),
        }
    }

    /// A view of an attribute where it lies. Nothing is copied.
    pub fn source<const N: usize>(&self, attribute: Attribute) -> Result<Source<'_, N>, Error> {
        let Attribute { buffer, offset, stride, count } = attribute;
        Source::interleaved(&self.buffers[buffer], offset, stride, count)
    }

    pub fn vertex_count(&self) -> usize {
        self.parts.iter().map(|part| part.positions.count).sum()
    }
}

/// The mean of the normals of the triangles around each vertex, weighted by their areas.
pub fn smooth_normals(positions: &[[f32; 3]], triangles: &[[u32; 3]]) -> Vec<[f32; 3]> {
    let mut sums = vec![glam::DVec3::ZERO; positions.len()];
    for triangle in triangles {
        let [a, b, c] =
            triangle.map(|index| glam::Vec3::from(positions[index as usize]).as_dvec3());
        for &index in triangle {
            sums[index as usize] += (b - a).cross(c - a);
        }
    }
    sums.into_iter().map(|sum| sum.normalize_or_zero().as_vec3().into()).collect()
}
