use matlane::{Encoding, Skin, VertexLayout};
use matlane_crosscheck::ENCODINGS;

use super::*;
use crate::common::kernels;

/// Position, normal and tangent, with a gap after each.
const OFFSETS: [usize; 3] = [1, 10, 19];
const STRIDE: usize = 29;

/// One component of an attribute, by the specifications of Vulkan and glTF.
struct Field {
    encoding: Encoding,
    first_bit: usize,
    bits: usize,
    is_unit: bool,
}

impl Field {
    fn all(encodings: [Encoding; 3]) -> Vec<Self> {
        let of_attribute = |attribute: usize| {
            let encoding = encodings[attribute];
            let is_packed = encoding.size(1) == encoding.size(4);
            let step = if is_packed { 10 } else { 8 * encoding.size(1) };
            (0..[3, 3, 4][attribute]).map(move |i| Self {
                encoding,
                first_bit: 8 * OFFSETS[attribute] + i * step,
                bits: if is_packed && i == 3 { 2 } else { step },
                is_unit: attribute > 0,
            })
        };
        (0..3).flat_map(of_attribute).collect()
    }

    /// The value of code 0, and from one code to the next.
    fn scale(&self) -> (f64, f64) {
        let (name, codes) = (format!("{:?}", self.encoding), (1u32 << self.bits) as f64);
        match &name[..2] {
            "Sn" => (0.0, 1.0 / (codes / 2.0 - 1.0)),
            "Un" if self.is_unit => (-1.0, 2.0 / (codes - 1.0)),
            "Un" => (0.0, 1.0 / (codes - 1.0)),
            "Fl" => (0.0, 1.0 / 1024.0),
            _ => (0.0, 1.0),
        }
    }

    fn write(&self, vertex: &mut [u8], value: f64) {
        let code = match (self.encoding, self.scale()) {
            (Encoding::Float16, _) => half::f16::from_f64(value).to_bits().into(),
            (_, (zero, step)) => ((value - zero) / step).round() as i32,
        };
        for (bit, at) in (self.first_bit..).take(self.bits).enumerate() {
            vertex[at / 8] =
                vertex[at / 8] & !(1 << (at % 8)) | ((code >> bit & 1) as u8) << (at % 8);
        }
    }

    fn read(&self, vertex: &[u8]) -> f64 {
        let bit = |i: usize| {
            i32::from(vertex[(self.first_bit + i) / 8] >> ((self.first_bit + i) % 8) & 1)
        };
        let mut code: i32 = (0..self.bits).map(|i| bit(i) << i).sum();
        if self.encoding == Encoding::Float16 {
            return half::f16::from_bits(code as u16).into();
        }
        if format!("{:?}", self.encoding).starts_with('S') {
            code -= bit(self.bits - 1) << self.bits;
        }
        self.scale().0 + f64::from(code) * self.scale().1
    }
}

fn layout([position, normal, tangent]: [Encoding; 3]) -> Result<VertexLayout, matlane::Error> {
    VertexLayout::encoded(STRIDE, OFFSETS[0], position)?
        .with_encoded_normal(OFFSETS[1], normal)?
        .with_encoded_tangent(OFFSETS[2], tangent)
}

fn encodings() -> impl Strategy<Value = [Encoding; 3]> {
    let any = || prop::sample::select(ENCODINGS.map(|(encoding, _)| encoding).to_vec());
    let unit = || {
        any()
            .prop_filter("holds a unit vector", |encoding| !format!("{encoding:?}").contains("int"))
    };
    (any(), unit(), unit()).prop_map(Into::into)
}

/// Holds each field to its value, within so many codes, and every other bit to what it was.
#[track_caller]
fn assert_vertex(fields: &[Field], found: &[u8], before: &[u8], values: &[f64], codes: f64) {
    let [mut found_rest, mut rest] = [found.to_vec(), before.to_vec()];
    for (field, value) in fields.iter().zip(values) {
        let allowed =
            if field.is_unit && field.bits > 2 { codes * field.scale().1 + 1e-9 } else { 1e-9 };
        assert!(
            (field.read(found) - value).abs() <= allowed,
            "{:?}: {} for {value}",
            field.encoding,
            field.read(found)
        );
        field.write(&mut found_rest, 1.0);
        field.write(&mut rest, 1.0);
    }
    assert_eq!(found_rest, rest);
}

#[cfg(target_endian = "little")]
proptest! {
    #![proptest_config(config())]

    #[test]
    fn every_encoding_of_every_attribute(
        encodings in encodings(),
        mut vertex in any::<[u8; STRIDE]>(),
        (p, n, t) in (prop::array::uniform3(0.0f32..1.0), direction(), tangent()),
    ) {
        let (layout, fields) = (layout(encodings)?, Field::all(encodings));
        for (field, &value) in fields.iter().zip([&p[..], &n, &t].concat().iter()) {
            field.write(&mut vertex, value.into());
        }
        let values = Vec::from_iter(fields.iter().map(|field| field.read(&vertex)));
        for k in kernels() {
            let mut found = [[0; STRIDE]; 17];
            k.transform_vertices(&Mat4::IDENTITY, &layout, &[vertex; 17], &mut found)?;
            assert_vertex(&fields, &found[16], &vertex, &values, 1.0);
        }

        // This mirror swaps x and y, which keeps a position within its range.
        let swap = Mat4::from_basis([[0.0, 1.0, 0.0], [1.0, 0.0, 0.0], [0.0, 0.0, 1.0]], [0.0; 3]);
        let mut mirrored = [1, 0, 2, 4, 3, 5, 7, 6, 8, 9].map(|i| values[i]);
        mirrored[9] = -mirrored[9];
        let found: [u8; STRIDE] = one(|to| reference().transform_vertices(&swap, &layout, &[vertex], to));
        assert_vertex(&fields, &found, &vertex, &mirrored, 1.0);

        let rest = [0, 1, 2].map(|i| values[i] as f32);
        let skin = Skin::new(&[rest], [[(0, 1.0)]])?.with_normals(&[n])?.with_tangents(&[t])?;
        let mut posed = [0; STRIDE];
        reference().pose(&skin, &[swap])?.vertices(&layout, &mut posed)?;
        assert_vertex(&fields, &posed, &[0; STRIDE], &mirrored, 1.0);
    }
}
