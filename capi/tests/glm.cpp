// The calls that take pointers and strides, on GLM's types, against GLM's own results, on every back end.
#include "common.hpp"

namespace {

void cameras() {
    mat4 m;
    float *const out = glm::value_ptr(m);
    const uint32_t gl = MATLANE_CONVENTION_OPENGL, direct3d = MATLANE_CONVENTION_DIRECTX | MATLANE_LEFT_HANDED;
    CHECK(matlane_look_at(floats(eye), floats(middle), floats(up), gl, out) == 0 && close(m, glm::lookAtRH(eye, middle, up)));
    CHECK(matlane_look_to(floats(eye), floats(-eye), floats(up), direct3d, out) == 0 && close(m, glm::lookAtLH(eye, middle, up)));
    CHECK(matlane_perspective(1, 2, 1, 9, direct3d, out) == 0 && close(m, glm::perspectiveLH_ZO(1.f, 2.f, 1.f, 9.f)));
    CHECK(matlane_perspective(1, 2, 1, INFINITY, gl, out) == 0 && close(m, glm::infinitePerspective(1.f, 2.f, 1.f)));
    CHECK(matlane_perspective(1, 2, 1, 9, MATLANE_CONVENTION_VULKAN | MATLANE_FLIP_Y | MATLANE_REVERSED_Z, out) == 0 &&
          close(m, glm::perspectiveRH_ZO(1.f, 2.f, 9.f, 1.f)));
    CHECK(matlane_frustum(1, 2, 3, 5, 1, 9, gl | MATLANE_ZERO_TO_ONE, out) == 0 && close(m, glm::frustumRH_ZO(1.f, 2.f, 3.f, 5.f, 1.f, 9.f)));
    CHECK(matlane_orthographic(1, 2, 3, 5, 1, 9, gl, out) == 0 && close(m, glm::ortho(1.f, 2.f, 3.f, 5.f, 1.f, 9.f)));
    CHECK(matlane_viewport_matrix(&viewport, out) == 0 && close(m * vec4(1), vec4(210, 120, 1, 1)));
    std::vector<vec4> planes(6);
    CHECK(matlane_frustum_planes(floats(mat4(1)), gl, floats(planes)) == 0 && close(planes[1], vec4(-1, 0, 0, 1)));
}

void vertices(uint32_t backend) {
    std::vector<vec3> points = generate(any_vec3), out3(count);
    std::vector<vec4> vectors = generate([](size_t) { return vec4(any_vec3(), 1); }), out4(count);
    std::vector<vec2> out2(count);
    const float *const m = floats(model), *const from = floats(points);

    OK(matlane_transform_points(backend, m, from, sizeof(vec3), floats(out3), sizeof(vec3), count));
    CHECK(matches(out3, [&](size_t i) { return model * vec4(points[i], 1); }));
    OK(matlane_transform_directions(backend, m, from, 12, floats(out3), 12, count));
    CHECK(matches(out3, [&](size_t i) { return model * vec4(points[i], 0); }));
    OK(matlane_transform_points_2d(backend, m, from, 12, floats(out2), 8, count));
    CHECK(matches(out2, [&](size_t i) { return model * vec4(vec2(points[i]), 0, 1); }));
    OK(matlane_transform_directions_2d(backend, m, from, 12, floats(out2), 8, count));
    CHECK(matches(out2, [&](size_t i) { return model * vec4(vec2(points[i]), 0, 0); }));
    OK(matlane_transform_normals(backend, m, from, 12, floats(out3), 12, count));
    CHECK(matches(out3, [&](size_t i) { return glm::normalize(glm::inverseTranspose(glm::mat3(model)) * points[i]); }));
    OK(matlane_transform_tangents(backend, m, floats(vectors), 16, floats(out4), 16, count));
    CHECK(matches(out4, [&](size_t i) { return vec4(glm::normalize(glm::mat3(model) * vec3(vectors[i])), -1); }));
    OK(matlane_transform_vec4s(backend, m, floats(vectors), 16, floats(out4), 16, count));
    CHECK(matches(out4, [&](size_t i) { return model * vectors[i]; }));

    const auto clip = [&](size_t i) { return mvp * vec4(points[i], 1); };
    const auto device = [&](size_t i) { return clip(i) / clip(i).w; };
    OK(matlane_project_points(backend, floats(mvp), from, 12, floats(out3), 12, count));
    CHECK(matches(out3, device));
    OK(matlane_to_clip(backend, floats(mvp), from, 12, floats(out4), 16, count));
    CHECK(matches(out4, clip));
    OK(matlane_perspective_divide(backend, floats(out4), 16, floats(out3), 12, count));
    CHECK(matches(out3, device));

    std::vector<uint8_t> codes(count), again(count);
    matlane_clip_summary summary{};
    OK(matlane_outcodes(backend, MATLANE_CONVENTION_OPENGL, floats(out4), 16, count, codes.data(), nullptr));
    OK(matlane_to_screen(backend, floats(mvp), &viewport, from, 12, floats(out4), 16, count, again.data(), &summary));
    CHECK(matches(out4, [&](size_t i) { return vec4(glm::project(points[i], mat4(1), mvp, vec4(10, 20, 200, 100)), 1 / clip(i).w); }));
    CHECK(codes == again && summary.all == 0 && summary.any == (MATLANE_OUTCODE_TOP | MATLANE_OUTCODE_BOTTOM));
    OK(matlane_unproject(backend, floats(mvp), &viewport, floats(out4), 16, floats(out3), 12, count));
    CHECK(matches(out3, [&](size_t i) { return points[i]; }));

    // Points as spheres and boxes of no size are visible exactly when their outcode is clear.
    auto spheres = generate([&](size_t i) { return vec4(points[i], 0); });
    auto boxes = generate([&](size_t i) { return glm::mat2x3(points[i], points[i]); });
    const auto inside = generate([&](size_t i) -> uint8_t { return codes[i] == 0; });
    size_t seen = 0;
    OK(matlane_cull_spheres(backend, floats(mvp), MATLANE_CONVENTION_OPENGL, floats(spheres), 16, count, again.data(), &seen));
    CHECK(again == inside && 0 < seen && seen < count);
    again.assign(count, 7);
    OK(matlane_cull_boxes(backend, floats(mvp), MATLANE_CONVENTION_OPENGL, floats(boxes), count, again.data(), nullptr));
    CHECK(again == inside);

    std::vector<mat4> models(count, model);
    const auto twice = [&](size_t i) { return vec3(model * model * vec4(points[i], 1)); };
    OK(matlane_transform_boxes(backend, m, floats(boxes), floats(boxes), count));
    OK(matlane_transform_boxes_each(backend, floats(models), floats(boxes), floats(boxes), count));
    CHECK(matches(boxes, [&](size_t i) { return glm::mat2x3(twice(i), twice(i)); }));
    OK(matlane_transform_spheres(backend, m, floats(spheres), 16, floats(out4), 16, count));
    OK(matlane_transform_spheres_each(backend, floats(models), floats(out4), 16, floats(spheres), 16, count));
    CHECK(matches(spheres, [&](size_t i) { return vec4(twice(i), 0); }));

    glm::mat2x3 expected(vec3(INFINITY), vec3(-INFINITY)), bounds;
    for (const vec3 &point : points) expected = {glm::min(expected[0], point), glm::max(expected[1], point)};
    CHECK(matlane_bounds(backend, from, 12, count, glm::value_ptr(bounds)) == 0 && bounds == expected);
    CHECK(matlane_transformed_bounds(backend, floats(mat4(2)), from, 12, count, glm::value_ptr(bounds)) == 0 && bounds == expected * 2.f);
}

void objects(uint32_t backend) {
    auto scales = generate([](size_t) { return 1.f + 0.1f * any_vec3(); });
    auto rotations = generate([](size_t) { return glm::normalize(vec4(any_vec3(), noise())); });
    auto translations = generate(any_vec3);
    std::vector<mat4> locals(count), out(count);

    OK(matlane_compose(backend, floats(scales), 12, floats(rotations), 16, floats(translations), 12, floats(locals), count));
    CHECK(matches(locals, [&](size_t i) {
        const glm::quat rotation(rotations[i].w, vec3(rotations[i]));
        return glm::scale(glm::translate(mat4(1), translations[i]) * glm::mat4_cast(rotation), scales[i]);
    }));
    OK(matlane_concat(backend, floats(mvp), floats(locals), floats(out), count));
    OK(matlane_concat_right(backend, floats(out), floats(model), floats(out), count));
    OK(matlane_concat_pairs(backend, floats(out), floats(locals), floats(out), count));
    CHECK(matches(out, [&](size_t i) { return mvp * locals[i] * model * locals[i]; }));

    const auto parents = generate([](size_t i) -> uint32_t { return i == 0 ? MATLANE_NO_PARENT : (i - 1) / 2; });
    OK(matlane_hierarchy(backend, parents.data(), floats(locals), floats(out), count));
    CHECK(matches(out, [&](size_t i) { return i == 0 ? locals[0] : out[parents[i]] * locals[i]; }));

    std::vector<uint8_t> singular(count, 7);
    size_t singular_count = 9;
    OK(matlane_inverses(backend, floats(locals), floats(out), count, singular.data(), &singular_count));
    CHECK(matches(out, [&](size_t i) { return glm::inverse(locals[i]); }) && singular_count == 0 && singular[5] == 0);
    OK(matlane_normal_matrices(backend, floats(locals), floats(out), count, singular.data(), nullptr));
    CHECK(matches(out, [&](size_t i) { return mat4(glm::inverseTranspose(glm::mat3(locals[i]))); }));

    struct Vertex {
        vec3 position, normal;
        uint16_t joints[4];
        vec4 weights;
    };
    auto rest = generate([](size_t i) { return Vertex{any_vec3(), any_vec3(), {uint16_t(i), 3, 0, 0}, vec4(0.75f, 0.25f, 0, 0)}; });
    auto posed = rest;
    std::vector<vec3> points(count);
    const auto blend = [&](size_t i) { return locals[i] * 0.75f + locals[3] * 0.25f; };
    const size_t stride = sizeof(Vertex);
    const matlane_skin skin{floats(locals), count, posed[0].joints, stride, 2, &posed[0].weights.x, stride};
    float *const position = &posed[0].position.x, *const normal = &posed[0].normal.x;
    OK(matlane_skin_points(backend, &skin, position, stride, floats(points), 12, count));
    CHECK(matches(points, [&](size_t i) { return blend(i) * vec4(rest[i].position, 1); }));
    OK(matlane_skin_points_and_normals(backend, &skin, position, stride, normal, stride, position, stride, normal, stride, count));
    CHECK(matches(points, [&](size_t i) { return posed[i].position; }));
    CHECK(matches(generate([&](size_t i) { return posed[i].normal; }), [&](size_t i) { return glm::normalize(glm::mat3(blend(i)) * rest[i].normal); }));
}

} // namespace

int main() {
    cameras();
    for (uint32_t backend = MATLANE_BACKEND_AUTO; backend <= MATLANE_BACKEND_SIMD128; backend++) {
        for (const uint32_t rounding : {0, MATLANE_FUSED}) {
            const char *name = nullptr;
            const matlane_status status = matlane_backend_name(backend | rounding, &name);
            if (status == MATLANE_STATUS_UNSUPPORTED && backend > MATLANE_BACKEND_SCALAR) continue;
            if (status == MATLANE_STATUS_UNSUPPORTED && rounding != 0) continue;
            OK(status);
            std::printf("on %s%s\n", name, rounding != 0 ? "+fused" : "");
            vertices(backend | rounding);
            objects(backend | rounding);
            descriptors(backend | rounding);
        }
    }
    std::printf("%d passed, %d failed\n", checks - failures, failures);
    return failures == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
