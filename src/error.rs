//! The one error type.

use core::fmt;

/// Why a call refused its arguments. A call that returns an `Error` has written nothing.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Error {
    /// Two buffers that must be equally long are not.
    #[non_exhaustive]
    LengthMismatch {
        /// The buffer whose length is off.
        buffer: &'static str,
        /// How many elements the first input has.
        expected: usize,
        /// How many `buffer` has.
        found: usize,
    },
    /// A buffer ends before its last element does.
    #[non_exhaustive]
    BufferTooShort {
        /// Bytes up to the end of the last element.
        needed: usize,
        /// Bytes in the buffer.
        found: usize,
    },
    /// Elements would overlap each other.
    #[non_exhaustive]
    StrideTooSmall {
        /// Bytes from one element to the next.
        stride: usize,
        /// Bytes in one element.
        element: usize,
    },
    /// A buffer would be larger than memory can be.
    #[non_exhaustive]
    SizeOverflow {
        /// Bytes before the first element.
        offset: usize,
        /// Bytes from one element to the next.
        stride: usize,
        /// The number of elements.
        count: usize,
    },
    /// A flat slice of floats ends in the middle of an element.
    #[non_exhaustive]
    PartialElement {
        /// Floats in the slice.
        floats: usize,
        /// Floats in one element.
        components: usize,
    },
    /// A buffer of whole vertices ends in the middle of one.
    #[non_exhaustive]
    PartialVertex {
        /// Which buffer.
        buffer: &'static str,
        /// Bytes in it.
        bytes: usize,
        /// Bytes in one vertex.
        stride: usize,
    },
    /// The counts of some runs do not add up to the vertices of the source.
    #[non_exhaustive]
    CountMismatch {
        /// The sum of the counts.
        total: u64,
        /// The vertices in the source.
        vertices: usize,
    },
    /// Instances would make more vertices than memory can hold.
    #[non_exhaustive]
    TooManyInstances {
        /// The number of matrices.
        instances: usize,
        /// The vertices in the source.
        vertices: usize,
    },
    /// There are more views than a mask has bits.
    #[non_exhaustive]
    TooManyViews {
        /// The number of frusta.
        views: usize,
        /// The most that one call takes.
        most: usize,
    },
    /// A field reaches past the end of its vertex.
    #[non_exhaustive]
    FieldOutsideVertex {
        /// Where the field starts, in bytes.
        offset: usize,
        /// Bytes in the field.
        field: usize,
        /// Bytes in the vertex.
        vertex: usize,
    },
    /// What was borrowed as a field is not in the same place within every object.
    #[non_exhaustive]
    NotAMember {
        /// The first object for which it is not.
        object: usize,
    },
    /// Two attributes of one buffer share bytes.
    #[non_exhaustive]
    AttributesOverlap {
        /// Where each attribute starts.
        offsets: [usize; 2],
        /// Bytes from one vertex to the next.
        stride: usize,
    },
    /// An index names an element that its source lacks.
    #[non_exhaustive]
    IndexOutOfRange {
        /// Where the first such index is in its list.
        position: usize,
        /// Its value.
        index: u32,
        /// The number of elements in the source.
        len: usize,
    },
    /// No back end has this name.
    #[non_exhaustive]
    UnknownBackend {
        /// The names that would work here.
        available: &'static [&'static str],
    },
    /// The back end exists, but this CPU or target cannot run it.
    #[non_exhaustive]
    UnsupportedBackend {
        /// The name that was asked for.
        name: &'static str,
        /// The names that would work here.
        available: &'static [&'static str],
    },
    /// A number lies outside the range that describes a transform.
    #[non_exhaustive]
    InvalidNumber {
        /// The argument's name.
        argument: &'static str,
        /// What was passed.
        value: f32,
        /// What it must be.
        requirement: &'static str,
    },
    /// An argument cannot be used: a vector or matrix that describes no transform, for example.
    #[non_exhaustive]
    InvalidArgument {
        /// The argument's name.
        argument: &'static str,
        /// What is wrong with it.
        problem: &'static str,
    },
    /// A matrix that has to be inverted has no finite inverse.
    #[non_exhaustive]
    Singular {
        /// The argument's name.
        argument: &'static str,
    },
    /// A node's parent does not come before it.
    #[non_exhaustive]
    InvalidParent {
        /// The first such node.
        node: usize,
        /// Its parent index.
        parent: u32,
        /// The number of nodes.
        nodes: usize,
    },
    /// A node is its own ancestor.
    #[non_exhaustive]
    ParentCycle {
        /// A node on the cycle.
        node: usize,
        /// How many nodes are on it.
        length: usize,
    },
    /// A vertex names a joint that the palette lacks.
    #[non_exhaustive]
    JointOutOfRange {
        /// The first such vertex.
        vertex: usize,
        /// The joint index.
        joint: u16,
        /// The number of matrices in the palette.
        palette: usize,
    },
    /// A skin has a joint that the palette lacks.
    #[non_exhaustive]
    PaletteTooShort {
        /// The first vertex with that joint.
        vertex: usize,
        /// The highest joint.
        joint: u32,
        /// The number of matrices in the palette.
        palette: usize,
    },
    /// A vertex has a weight that is not finite.
    #[non_exhaustive]
    InvalidWeight {
        /// The first such vertex.
        vertex: usize,
        /// The joint of the weight.
        joint: u32,
        /// The sum of the weights that it gives that joint.
        weight: f32,
    },
    /// A morph target is given a weight that is not finite.
    #[non_exhaustive]
    InvalidMorphWeight {
        /// The first such target.
        target: usize,
        /// Its weight.
        weight: f32,
    },
    /// An iterator goes on too far past its expected end to be counted. It may be endless.
    #[non_exhaustive]
    TooLong {
        /// Which iterator.
        buffer: &'static str,
        /// How many elements the first input has.
        expected: usize,
        /// It has more than this many.
        counted: usize,
    },
    /// A vertex has more joints and weights than `Skin::MAX_INFLUENCES`.
    #[non_exhaustive]
    TooManyInfluences {
        /// The first such vertex.
        vertex: usize,
        /// The most that one may have.
        limit: usize,
    },
    /// The joints of a crowd end in the middle of a character.
    #[non_exhaustive]
    PartialCharacter {
        /// How many scales, rotations and translations there are.
        elements: usize,
        /// The joints of the skeleton.
        joints: usize,
    },
    /// A range of a pose reaches past its end, or is cut where it cannot be.
    #[non_exhaustive]
    InvalidRange {
        /// Its first vertex.
        start: usize,
        /// The vertex after its last.
        end: usize,
        /// The vertices of the pose.
        len: usize,
        /// It can be cut at each multiple of this.
        step: usize,
    },
    /// The allocator refused the memory for something that is being prepared.
    #[non_exhaustive]
    OutOfMemory {
        /// The least that would have done for the array that had to grow.
        bytes: usize,
    },
}

impl Error {
    /// Checks that `buffer` is as long as the call's first input.
    #[inline]
    pub(crate) fn check_length(
        buffer: &'static str,
        expected: usize,
        found: usize,
    ) -> Result<(), Self> {
        if expected == found {
            Ok(())
        } else {
            Err(Self::LengthMismatch { buffer, expected, found })
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::LengthMismatch { buffer, expected, found } => {
                write!(
                    f,
                    "length of {buffer} is {found}, but must be {expected} to match the input"
                )
            }
            Self::BufferTooShort { needed, found } => {
                write!(f, "buffer has {found} bytes, but its elements need {needed}")
            }
            Self::StrideTooSmall { stride, element } => {
                write!(f, "stride of {stride} bytes is smaller than the element of {element}")
            }
            Self::SizeOverflow { offset, stride, count } => {
                write!(
                    f,
                    "size overflows: {count} elements at stride {stride} from offset {offset}"
                )
            }
            Self::PartialElement { floats, components } => {
                write!(f, "{floats} floats do not divide into elements of {components}")
            }
            Self::PartialVertex { buffer, bytes, stride } => {
                write!(
                    f,
                    "{buffer} has {bytes} bytes, which do not divide into vertices of {stride}"
                )
            }
            Self::CountMismatch { total, vertices } => {
                write!(f, "counts add up to {total}, but the source has {vertices} vertices")
            }
            Self::TooManyInstances { instances, vertices } => {
                write!(f, "size overflows: {instances} instances of {vertices} vertices")
            }
            Self::TooManyViews { views, most } => {
                write!(f, "{views} frusta are given, but a mask holds {most}")
            }
            Self::FieldOutsideVertex { offset, field, vertex } => {
                write!(f, "field of {field} bytes at offset {offset} leaves the vertex of {vertex}")
            }
            Self::NotAMember { object } => {
                write!(f, "the member of object {object} is not at one offset within every object")
            }
            Self::AttributesOverlap { offsets: [first, second], stride } => {
                write!(f, "attributes at offsets {first} and {second} overlap at stride {stride}")
            }
            Self::IndexOutOfRange { position, index, len } => {
                write!(f, "index {index} at position {position} is past the source of {len}")
            }
            Self::UnknownBackend { available } => {
                write!(f, "unknown back end; available: {}", List(available))
            }
            Self::UnsupportedBackend { name, available } => {
                write!(f, "back end {name} cannot run on this CPU; available: {}", List(available))
            }
            Self::InvalidNumber { argument, value, requirement } => {
                write!(f, "{argument} is {value:?}, but must be {requirement}")
            }
            Self::InvalidArgument { argument, problem } => write!(f, "{argument} {problem}"),
            Self::Singular { argument: "mvp" } => f.write_str(
                "mvp is singular: it has no finite inverse. Rounding does that to a camera with a \
                 long range or far from the origin, which `Viewport::ray` can take",
            ),
            Self::Singular { argument } => {
                write!(f, "{argument} is singular: it has no finite inverse")
            }
            Self::InvalidParent { node, parent, nodes } if parent as usize >= nodes => {
                write!(f, "node {node} has parent {parent}, out of range for {nodes} nodes")
            }
            Self::InvalidParent { node, parent, .. } => {
                let advice = "`NodeOrder::parents_first` finds such an order";
                write!(f, "node {node} has parent {parent}, but parents must come first: {advice}")
            }
            Self::ParentCycle { node, length } => {
                write!(f, "node {node} is its own ancestor, in a cycle of length {length}")
            }
            Self::InvalidWeight { vertex, joint, weight } => {
                write!(
                    f,
                    "vertex {vertex} gives joint {joint} the weight {weight}, which is not finite"
                )
            }
            Self::InvalidMorphWeight { target, weight } => {
                write!(f, "morph target {target} has the weight {weight}, which is not finite")
            }
            Self::TooLong { buffer, expected, counted } => write!(
                f,
                "length of {buffer} is more than {counted}, but must be {expected} to match the input"
            ),
            Self::TooManyInfluences { vertex, limit } => {
                write!(f, "vertex {vertex} has more than {limit} influences, which is the limit")
            }
            Self::PartialCharacter { elements, joints } => {
                write!(
                    f,
                    "{elements} local transforms do not divide into characters of {joints} joints"
                )
            }
            Self::InvalidRange { start, end, len, step } => write!(
                f,
                "vertices {start} to {end} are no range of a pose of {len}, which can be cut only at \
                 multiples of {step}"
            ),
            Self::OutOfMemory { bytes } => write!(f, "out of memory for an array of {bytes} bytes"),
            Self::PaletteTooShort { vertex, joint, palette } => {
                write!(f, "vertex {vertex} uses joint {joint}, past the palette of {palette}")
            }
            Self::JointOutOfRange { vertex, joint, palette } => {
                write!(f, "vertex {vertex} uses joint {joint}, past the palette of {palette}")
            }
        }
    }
}

impl core::error::Error for Error {}

/// Prints names with commas between them.
struct List(&'static [&'static str]);

impl fmt::Display for List {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, name) in self.0.iter().enumerate() {
            write!(f, "{}{name}", if index == 0 { "" } else { ", " })?;
        }
        Ok(())
    }
}
