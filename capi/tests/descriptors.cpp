// The calls that take descriptors, on GLM's types and against GLM's own results.
#include "common.hpp"

namespace {

template <class D, class T> D describe(T &items, uint32_t D::*kind, uint32_t value, size_t offset) {
    D descriptor{};
    descriptor.struct_size = sizeof descriptor;
    descriptor.*kind = value;
    descriptor.data = const_cast<char *>(reinterpret_cast<const char *>(items.data())) + offset;
    descriptor.stride = sizeof items[0];
    descriptor.count = items.size();
    return descriptor;
}

// A descriptor that lives until the end of the call that it is made for.
template <class D> struct Lent {
    D descriptor;
    operator const D *() const { return &descriptor; }
};

template <class T> Lent<matlane_source> from(const T &items, size_t offset = 0, uint32_t format = 0) {
    return {describe(items, &matlane_source::format, format, offset)};
}
template <class T> Lent<matlane_target> to(T &items, size_t offset = 0, uint32_t format = 0) {
    return {describe(items, &matlane_target::format, format, offset)};
}
template <class T> Lent<matlane_matrices> matrices(const T &items, uint32_t layout = 0) {
    return {describe(items, &matlane_matrices::layout, layout, 0)};
}
template <class T> Lent<matlane_matrix_target> into(T &items, uint32_t layout = 0) {
    return {describe(items, &matlane_matrix_target::layout, layout, 0)};
}

struct Vertex {
    vec3 position, normal;
    vec2 uv;
    vec4 tangent;
};

const auto points = generate(any_vec3);
const auto vectors = generate([](size_t) { return vec4(any_vec3(), 1.5f + noise()); });
const auto models = generate([](size_t) { return glm::translate(mat4(1), any_vec3() * 3.f) * glm::rotate(mat4(1), noise(), vec3(1, 2, 3)); });
const std::vector<mat4> just_model{model}, just_mvp{mvp};

vec3 point(const mat4 &matrix, vec3 p) { return vec3(matrix * vec4(p, 1)); }
vec3 normal(const mat4 &matrix, vec3 n) { return glm::normalize(glm::inverseTranspose(glm::mat3(matrix)) * n); }
vec3 divide(vec4 clip) { return vec3(clip) / clip.w; }

void operations(uint32_t backend) {
    std::vector<vec2> out2(count);
    std::vector<vec3> out3(count);
    std::vector<vec4> out4(count);
    const auto apply = [&](uint32_t operation, const auto &source, auto &target) {
        OK(matlane_transform(backend, operation, matrices(just_model), nullptr, from(source), to(target)));
        return target;
    };
    CHECK(matches(apply(MATLANE_OPERATION_POINTS, points, out3), [](size_t i) { return point(model, points[i]); }));
    CHECK(matches(apply(MATLANE_OPERATION_DIRECTIONS, points, out3), [](size_t i) { return glm::mat3(model) * points[i]; }));
    CHECK(matches(apply(MATLANE_OPERATION_NORMALS, points, out3), [](size_t i) { return normal(model, points[i]); }));
    CHECK(matches(apply(MATLANE_OPERATION_FLAT_POINTS, points, out2), [](size_t i) { return point(model, points[i] * vec3(1, 1, 0)); }));
    CHECK(matches(apply(MATLANE_OPERATION_FLAT_DIRECTIONS, points, out2), [](size_t i) { return glm::mat2(model) * vec2(points[i]); }));
    CHECK(matches(apply(MATLANE_OPERATION_TO_CLIP, points, out4), [](size_t i) { return model * vec4(points[i], 1); }));
    CHECK(matches(apply(MATLANE_OPERATION_VECTORS, vectors, out4), [](size_t i) { return model * vectors[i]; }));
    CHECK(matches(apply(MATLANE_OPERATION_TANGENTS, vectors, out4),
                  [](size_t i) { return vec4(glm::normalize(glm::mat3(model) * vec3(vectors[i])), -vectors[i].w); }));
    CHECK(matches(apply(MATLANE_OPERATION_SPHERES, vectors, out4), [](size_t i) { return vec4(point(model, vectors[i]), 3 * vectors[i].w); }));
    OK(matlane_transform(backend, MATLANE_OPERATION_PROJECT, matrices(just_mvp), nullptr, from(points), to(out3)));
    CHECK(matches(out3, [](size_t i) { return divide(mvp * vec4(points[i], 1)); }));
    OK(matlane_transform(backend, MATLANE_OPERATION_DIVIDE, nullptr, nullptr, from(vectors), to(out3)));
    OK(matlane_transform(backend, MATLANE_OPERATION_NORMALIZE, nullptr, nullptr, from(out3), to(out3)));
    CHECK(matches(out3, [](size_t i) { return glm::normalize(divide(vectors[i])); }));
    OK(matlane_transform(backend, MATLANE_OPERATION_NORMALIZE_QUATS, nullptr, nullptr, from(vectors), to(out4)));
    CHECK(matches(out4, [](size_t i) { return glm::normalize(vectors[i]); }));

    std::vector<float> distances(count);
    OK(matlane_plane_distances(backend, floats(vectors[0]), from(points), to(distances)));
    CHECK(matches(distances, [](size_t i) { return glm::dot(vectors[0], vec4(points[i], 1)); }));

    const auto packed = generate([](size_t i) { return glm::packSnorm3x10_1x2(vec4(points[i], 0)); });
    const auto halves = generate([](size_t i) { return glm::packHalf4x16(vec4(points[i], 0)); });
    glm::mat2x3 bounds, expected(points[0], points[0]);
    for (const vec3 &p : points) expected = {glm::min(expected[0], p), glm::max(expected[1], p)};
    OK(matlane_source_bounds(backend, nullptr, from(halves, 0, MATLANE_FORMAT_FLOAT16), &bounds[0].x));
    CHECK(close(bounds, expected));
    const matlane_viewport viewport{0, 0, 64, 48, 0, 1, MATLANE_API_OPENGL};
    std::vector<uint8_t> codes(count);
    OK(matlane_source_to_screen(backend, floats(mvp), &viewport, from(packed, 0, MATLANE_FORMAT_PACKED_SNORM), to(out4), codes.data(), nullptr));
    CHECK(matches(generate([&](size_t i) { return vec3(out4[i]); }),
                  [&](size_t i) { return glm::project(vec3(glm::unpackSnorm3x10_1x2(packed[i])), mat4(1), mvp, vec4(0, 0, 64, 48)); }));

    const glm::dmat4 precise = glm::translate(glm::dmat4(mvp), glm::dvec3(1e-9));
    auto doubles = generate([](size_t i) { return glm::dvec3(points[i]); });
    OK(matlane_transform_f64(backend, MATLANE_OPERATION_PROJECT, &precise[0].x, &doubles[0].x, &doubles[0].x, count));
    const glm::dvec4 last = precise * glm::dvec4(points[count - 1], 1);
    CHECK(glm::distance(doubles[count - 1], glm::dvec3(last) / last.w) < 1e-13);
}

void meshes(uint32_t backend) {
    const std::vector<vec3> corners(points.begin(), points.begin() + 4);
    std::vector<vec3> sprites(4 * count);
    OK(matlane_transform(backend, MATLANE_OPERATION_POINTS, matrices(models), nullptr, from(corners), to(sprites)));
    CHECK(matches(sprites, [&](size_t i) { return point(models[i / 4], corners[i % 4]); }));

    const auto rest = generate([](size_t i) { return Vertex{points[i], any_vec3(), vec2(i), vec4(1, 0, 0, 1)}; });
    const matlane_vertex_layout layout{sizeof layout, sizeof(Vertex), 0, 0, 1, 12, 0, 1, 32, 0};
    const auto moved = [&](const mat4 &m, size_t i) {
        return Vertex{point(m, points[i]), normal(m, rest[i].normal), vec2(i), vec4(glm::normalize(vec3(m[0])), glm::sign(glm::determinant(m)))};
    };
    const std::vector<mat4> three{model, model, models[0]};
    const uint32_t counts[3] = {40, 0, count - 40};
    auto out = rest;
    OK(matlane_transform_vertices(backend, matrices(just_model), nullptr, &layout, out.data(), count, out.data(), count));
    CHECK(matches(out, [&](size_t i) { return moved(model, i); }));
    OK(matlane_transform_vertices(backend, matrices(three), counts, &layout, rest.data(), count, out.data(), count));
    CHECK(matches(out, [&](size_t i) { return moved(i < 40 ? model : models[0], i); }));

    std::vector<uint32_t> joints;
    std::vector<float> weights;
    for (uint32_t i = 0; i < count; i++) joints.insert(joints.end(), {i, 3, 999}), weights.insert(weights.end(), {3, 1, 0});
    const auto positions = from(rest), normals = from(rest, 12), tangents = from(rest, 32);
    const matlane_morph_target doubled{positions, nullptr, nullptr};
    const matlane_rest_mesh mesh{sizeof mesh, 1, positions, normals, tangents, 3, joints.data(), weights.data(), &doubled, 1, nullptr, 0, 0, 0};
    matlane_prepared_skin *skin = nullptr;
    const float morph = 0.5f;
    glm::mat2x3 bounds, expected;
    OK(matlane_skin_create(&mesh, &skin));
    OK(matlane_pose(backend, skin, matrices(models), &morph, to(out), to(out, 12), to(out, 32), &bounds[0].x));
    matlane_skin_destroy(skin);
    CHECK(matches(out, [&](size_t i) { return moved(glm::scale(models[i] * 0.75f + models[3] * 0.25f, vec3(1.5f)), i); }));
    OK(matlane_source_bounds(backend, floats(mat4(1)), from(out), &expected[0].x));
    CHECK(bounds == expected);
}

void each(uint32_t backend) {
    std::vector<glm::mat3x4> rows(count);
    std::vector<glm::mat3> linear(count);
    std::vector<mat4> out(count);
    std::vector<uint8_t> flags(count);
    OK(matlane_each_convert(backend, matrices(models), into(rows, MATLANE_LAYOUT_AFFINE_ROWS)));
    CHECK(matches(rows, [](size_t i) { return glm::mat3x4(glm::transpose(models[i])); }));
    const auto stored = matrices(rows, MATLANE_LAYOUT_AFFINE_ROWS);
    OK(matlane_each_concat(backend, matrices(just_mvp), stored, into(out)));
    CHECK(matches(out, [](size_t i) { return mvp * models[i]; }));
    OK(matlane_each_concat(backend, stored, matrices(just_model), into(out)));
    CHECK(matches(out, [](size_t i) { return models[i] * model; }));
    OK(matlane_each_concat(backend, stored, stored, into(out)));
    CHECK(matches(out, [](size_t i) { return models[i] * models[i]; }));
    OK(matlane_each_inverses(backend, stored, into(out), flags.data(), nullptr));
    CHECK(matches(out, [](size_t i) { return glm::inverse(models[i]); }));
    OK(matlane_each_normal_matrices(backend, stored, into(linear, MATLANE_LAYOUT_LINEAR_COLUMNS), flags.data(), nullptr));
    CHECK(matches(linear, [](size_t i) { return glm::mat3(models[i]); }));
    const auto parents = generate([](size_t i) { return i == 0 ? MATLANE_NO_PARENT : 0u; });
    OK(matlane_each_hierarchy(backend, parents.data(), stored, into(out)));
    CHECK(matches(out, [](size_t i) { return i == 0 ? models[0] : models[0] * models[i]; }));
    const std::vector<vec4> unturned(count, vec4(0, 0, 0, 1));
    OK(matlane_each_compose(backend, from(points), from(unturned), from(vectors), into(out)));
    CHECK(matches(out, [](size_t i) { return glm::scale(glm::translate(mat4(1), vec3(vectors[i])), points[i]); }));

    const mat4 view = glm::lookAt(eye, middle, up), projection = glm::perspective(0.3f, 2.f, 1.f, 10.f);
    const auto is_inside = [](size_t i) {
        const vec4 clip = mvp * models[i] * vec4(points[i], 1);
        return glm::all(glm::lessThan(glm::abs(vec3(clip)), vec3(clip.w)));
    };
    const auto specks = generate([](size_t i) { return vec4(points[i], 1e-6f); });
    const std::vector<vec3> halves(count, vec3(1e-6f));
    std::vector<uint32_t> indices(count), expected;
    for (uint32_t i = 0; i < count; i++)
        if (is_inside(i)) expected.push_back(i);
    float planes[24];
    size_t kept = 0;
    OK(matlane_camera_planes(floats(view), floats(projection), MATLANE_API_OPENGL, planes));
    OK(matlane_each_cull(backend, planes, stored, from(points), from(halves), flags.data(), nullptr, &kept));
    CHECK(kept > 0 && kept < count && flags == generate([&](size_t i) { return uint8_t(is_inside(i)); }));
    OK(matlane_each_cull(backend, planes, stored, from(specks), nullptr, nullptr, indices.data(), &kept));
    indices.resize(kept);
    CHECK(indices == expected);

    glm::mat2x3 box(vec3(0), vec3(0));
    OK(matlane_project_boxes(backend, floats(mvp), &box[0].x, &box[0].x, 1));
    CHECK(close(box[1], divide(mvp[3])));

    const matlane_viewport viewport{0, 0, 64, 48, 0, 1, MATLANE_API_OPENGL};
    const auto at_depth = [&](float depth) { return glm::unProject(vec3(10, 20, depth), view, projection, vec4(0, 0, 64, 48)); };
    matlane_ray ray;
    OK(matlane_pick(&viewport, floats(view), floats(projection), 10, 20, &ray));
    CHECK(close(glm::make_vec3(ray.origin), at_depth(0)) && close(glm::make_vec3(ray.direction), glm::normalize(at_depth(1) - at_depth(0))));
}

} // namespace

void descriptors(uint32_t backend) {
    operations(backend);
    meshes(backend);
    each(backend);
}
