struct View {
    matrix: mat4x4f,
    // What is nearer than this depth is pressed flat against it, and so still casts a shadow.
    least_depth: f32,
    joints: u32,
}

struct Sun {
    cascades: array<mat4x4f, 4>,
    splits: vec4f,
    direction: vec4f,
}

struct Vertex {
    position: array<f32, 3>,
    joints: array<u32, 4>,
    weights: array<f32, 4>,
}

struct Surface {
    @builtin(position) clip: vec4f,
    @location(0) world: vec3f,
    @location(1) @interpolate(flat) color: vec3f,
}

@group(0) @binding(0) var<storage> view: View;
@group(0) @binding(1) var<storage> positions: array<vec4f>;
@group(0) @binding(2) var<storage> vertices: array<Vertex>;
// Three rows each: the instances, or the palettes.
@group(0) @binding(3) var<storage> matrices: array<mat3x4f>;
@group(0) @binding(4) var<storage> characters: array<u32>;
@group(1) @binding(0) var<storage> sun: Sun;
@group(1) @binding(1) var shadows: texture_depth_2d_array;

fn surface(world: vec3f, color: vec3f) -> Surface {
    let clip = view.matrix * vec4(world, 1);
    return Surface(vec4(clip.xy, max(clip.z, view.least_depth), clip.w), world, color);
}

fn hue(turn: f32) -> vec3f {
    return 0.5 + 0.45 * cos(turn + vec3(0, 2.1, 4.2));
}

@vertex
fn object(@builtin(vertex_index) vertex: u32, @builtin(instance_index) instance: u32) -> Surface {
    let rows = matrices[instance];
    // Its colour comes from its height, since its number changes with culling.
    return surface(positions[vertex] * rows, mix(vec3(0.45), hue(3 * rows[1].w), 0.3));
}

@vertex
fn character(@builtin(vertex_index) index: u32, @builtin(instance_index) instance: u32) -> Surface {
    let vertex = vertices[index];
    let rest = vec4(vertex.position[0], vertex.position[1], vertex.position[2], 1);
    var world = vec3f();
    for (var i = 0; i < 4; i++) {
        world += vertex.weights[i] * (rest * matrices[characters[instance] * view.joints + vertex.joints[i]]);
    }
    return surface(world, hue(f32(characters[instance])));
}

@vertex
fn point(@builtin(vertex_index) vertex: u32) -> @builtin(position) vec4f {
    return view.matrix * positions[vertex];
}

@fragment
fn shade(surface: Surface) -> @location(0) vec4f {
    let normal = normalize(cross(dpdy(surface.world), dpdx(surface.world)));
    let cascade = u32(dot(step(sun.splits, vec4(1 / surface.clip.w)), vec4(1)));
    var light = max(dot(normal, sun.direction.xyz), 0);
    if cascade < 4 {
        // Off the surface by a few texels, so that it does not shade itself.
        let place = sun.cascades[cascade] * vec4(surface.world + 0.003 * sun.splits[cascade] * normal, 1);
        let texel = vec2i((place.xy * vec2(0.5, -0.5) + 0.5) * vec2f(textureDimensions(shadows)));
        light *= step(place.z, textureLoad(shadows, texel, cascade, 0));
    }
    return vec4(surface.color * (light + vec3(0.16, 0.19, 0.26) * (1.2 + 0.4 * normal.y)), 1);
}
