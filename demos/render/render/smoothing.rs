//! Normals for triangles that have none.

use std::collections::HashMap;

use glam::DVec3;

/// The cosine of 50 degrees. Faces that meet at more have a sharp edge.
const CREASE: f64 = 0.643;
/// A vertex of more faces is a tip or a hub, and would take long.
const MOST_FACES: usize = 64;

/// A normal for each corner: the mean, by area, of the faces around it that are in its smoothing group
/// and at no sharp angle to its own. Group 0 is flat.
pub fn normals(positions: &[[f64; 3]], triangles: &[([usize; 3], u32)]) -> Vec<[f64; 3]> {
    let area = |(corners, _): &([usize; 3], u32)| {
        let [a, b, c] = corners.map(|index| DVec3::from(positions[index]));
        (b - a).cross(c - a)
    };
    let areas = Vec::from_iter(triangles.iter().map(area));
    let facing = Vec::from_iter(areas.iter().map(|area| area.normalize_or_zero()));
    let mut around: HashMap<(usize, u32), Vec<usize>> = HashMap::new();
    for (face, &(corners, group)) in triangles.iter().enumerate().filter(|(_, it)| it.1 != 0) {
        corners.iter().for_each(|&corner| around.entry((corner, group)).or_default().push(face));
    }

    let normal = |face: usize, corner: usize| {
        let Some(faces) =
            around.get(&(corner, triangles[face].1)).filter(|it| it.len() <= MOST_FACES)
        else {
            return facing[face];
        };
        let smooth = faces.iter().filter(|&&other| facing[other].dot(facing[face]) > CREASE);
        smooth.map(|&other| areas[other]).sum::<DVec3>().normalize_or_zero()
    };
    let of_face = |face: usize| triangles[face].0.map(|corner| normal(face, corner).to_array());
    (0..triangles.len()).flat_map(of_face).collect()
}
