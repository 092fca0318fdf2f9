// The C++ header, on GLM's, Eigen's and DirectXMath's types, and the frame of the manual.
#include "common.hpp"

#include <Eigen/Geometry>
#include <array>
#include <cstring>
#include <matlane.hpp>
#ifdef _WIN32
#include <directxmath.h>
#endif

#include "frame.inc"

using namespace matlane;
using glm::quat;
using std::vector;

#define FAILS(call, status, text)                                                                            \
    do {                                                                                                     \
        const Status failure = call;                                                                         \
        CHECK(failure.code() == MATLANE_STATUS_##status && std::strstr(failure.message(), text) != nullptr); \
    } while (false)
#define SUCCEEDS(...) CHECK(bool(__VA_ARGS__))

// What would be wrong does not compile.
static_assert(!std::is_convertible_v<vector<vec4> &, Source<3>> &&
              !std::is_convertible_v<vector<glm::dvec3> &, Source<3>>);
static_assert(!std::is_convertible_v<vector<glm::ivec3> &, Source<3>> &&
              !std::is_convertible_v<vector<Eigen::Vector3d> &, Source<3>>);
static_assert(!std::is_convertible_v<const vector<vec3> &, Target<3>> &&
              !std::is_convertible_v<vector<vec3>, Target<3>>);
static_assert(!is_matrix<glm::dmat4> && !is_matrix<glm::mat3x4> && !is_matrix<Eigen::MatrixXf> &&
              !is_matrix<Eigen::Affine3d>);
static_assert(!is_matrix<Eigen::Map<Eigen::Matrix4f>> && !is_matrix<Eigen::Transpose<Eigen::Matrix4f>>);
static_assert(!std::is_constructible_v<View, mat4, uint32_t> &&
              !std::is_convertible_v<vector<mat4> &, Matrix>);
static_assert(!std::is_copy_constructible_v<Skin> && std::is_nothrow_move_constructible_v<Skeleton>);

static const Kernel k;

template <class M> static bool moves_like_the_model(const M &matrix) {
    const vec3 point(1, 2, 3);
    vec3 moved[1];
    return k.transform_points(matrix, repeat(point, 1), moved) &&
           close(moved[0], vec3(model * vec4(point, 1)));
}

static void libraries() {
    const Eigen::Matrix4f eigen(floats(model));
    CHECK(moves_like_the_model(model) && moves_like_the_model(glm::mat4x3(model)) &&
          moves_like_the_model(eigen));
    CHECK(moves_like_the_model(Eigen::Matrix<float, 4, 4, Eigen::RowMajor>(eigen)));
    CHECK(moves_like_the_model(Eigen::Matrix<float, 3, 4, Eigen::RowMajor>(eigen.topRows<3>())));
    CHECK(moves_like_the_model(Eigen::Affine3f(eigen)) &&
          moves_like_the_model(Eigen::AffineCompact3f(eigen.topRows<3>())));

    const Eigen::Affine2f flat(Eigen::Translation2f(10, 20));
    vector<Eigen::Vector2f> corners{{1, 1}};
    SUCCEEDS(k.transform_points_2d(flat, corners, corners));
    SUCCEEDS(k.transform_points_2d(glm::mat3x2(2, 0, 0, 2, 1, 1), corners, corners));
    CHECK(corners[0] == Eigen::Vector2f(23, 43));

    vector<Eigen::Quaternionf> turns{{2, 0, 0, 0}};
    SUCCEEDS(k.normalize_quats(turns, turns));
    CHECK(turns[0].w() == 1);
#ifdef _WIN32
    DirectX::XMFLOAT4X4 square;
    DirectX::XMFLOAT3X4 rows[1];
    DirectX::XMFLOAT4X3 columns[1];
    std::memcpy(square.m, &model, sizeof model);
    SUCCEEDS(k.each(square).convert(rows) && k.each(square).convert(columns));
    CHECK(rows[0]._14 == square._41 && columns[0]._41 == square._41);
    CHECK(moves_like_the_model(square) && moves_like_the_model(rows[0]) && moves_like_the_model(columns[0]));
    static_assert(is_vector<DirectX::XMFLOAT3, 3> && is_vector<DirectX::XMFLOAT3A, 3> &&
                  is_vector<DirectX::XMFLOAT4, 4>);
#endif
}

struct Vertex {
    vec2 uv;
    vec3 normal, position;
};

static void vertices() {
    const auto mesh = generate([](size_t) { return Vertex{vec2(noise()), any_vec3(), any_vec3()}; });
    const auto normal = [&](size_t i) {
        return glm::normalize(glm::inverseTranspose(glm::mat3(model)) * mesh[i].normal);
    };
    auto moved = mesh;
    vector<vec3> out(count);

    SUCCEEDS(k.transform_normals(model, member(mesh, &Vertex::normal), out));
    CHECK(matches(out, normal));
    SUCCEEDS(k.transform_vertices(model, VertexLayout(&Vertex::position).with_normal(&Vertex::normal), moved,
                                  moved));
    CHECK(matches(moved, [&](size_t i) {
        return Vertex{mesh[i].uv, normal(i), vec3(model * vec4(mesh[i].position, 1))};
    }));

    const uint16_t picks[2] = {7, 3};
    const uint32_t counts[2] = {0, 2};
    const mat4 two[2] = {mat4(1), model};
    const auto picked = indexed(member(mesh, &Vertex::position), picks);
    SUCCEEDS(k.instances(two).transform_points(picked, part(out, 0, 4)));
    CHECK(out[1] == mesh[3].position && out[2] == moved[7].position);
    SUCCEEDS(k.runs(two, counts).transform_points(picked, part(out, 0, 2)));
    CHECK(out[1] == moved[3].position &&
          k.bounds(picked)->max[0] == std::max(mesh[7].position.x, mesh[3].position.x));

    const glm::i16vec4 codes[1] = {{32767, 0, 0, 0}};
    float x = 0, y = 0, z = 0;
    SUCCEEDS(k.transform_directions(model, Source<3>::encoded(codes, MATLANE_FORMAT_SNORM16),
                                    Target<3>::planar({&x, &y, &z}, 1)));
    CHECK(vec3(x, y, z) == vec3(model[0]));

    FAILS(k.transform_points(model, out, part(out, 1, count)), OVERLAP, "target overlaps source");
    FAILS(k.transform_points(model, picked, out), BAD_COUNT, "target is 101");
    FAILS(k.runs(two, part(counts, 0, 1)).transform_points(picked, out), BAD_COUNT, "counts must");
    FAILS(Kernel(MATLANE_BACKEND_SIMD128).name(), UNSUPPORTED, "simd128");
}

static void objects() {
    const auto models = generate([](size_t) { return glm::translate(mat4(1), 3.f * any_vec3()); });
    const View views[2] = {View(mvp, MATLANE_API_OPENGL), View(mvp, MATLANE_API_OPENGL).without_far_plane()};
    const vec3 half(0.1f);
    const auto centers = repeat(middle, count), halves = repeat(half, count);
    vector<uint8_t> flags(count);
    vector<uint32_t> masks(count), room(count), other(count);
    vector<mat4> out(count);
    vector<Aabb> boxes(count);

    const auto seen = k.each(models).cull_boxes(views[0], centers, halves, flags);
    SUCCEEDS(k.each(models).cull_boxes_in_views(views, centers, halves, masks));
    const auto list = k.visible_in_view(masks, 0, room),
               same = k.each(models).visible_boxes(views[0], centers, halves, other);
    CHECK(*seen > 0 && *seen < count && list->size() == *seen &&
          std::equal(list->begin(), list->end(), same->begin(), same->end()));

    CHECK(*k.each(models).inverses(out, flags) == 0 &&
          matches(out, [&](size_t i) { return glm::inverse(models[i]); }));
    SUCCEEDS(k.each(models).concat_right(repeat(model, count), out));
    CHECK(matches(out, [&](size_t i) { return models[i] * model; }));
    SUCCEEDS(k.each(models).transform_boxes(centers, halves, boxes));
    CHECK(close(boxes[5].max[1], models[5][3].y + 0.1f) &&
          k.each(models).bounds(centers, halves)->max[1] >= boxes[5].max[1]);

    SUCCEEDS(k.cull_boxes_in_views(views, boxes, other));
    CHECK(other == masks);

    FAILS(k.each(models).cull_boxes(views[0], centers, halves, part(flags, 1, count)), BAD_COUNT,
          "visible must");
    FAILS(k.each(models).hierarchy(part(masks, 0, 1), out), BAD_COUNT, "parents must");
}

static void frame() {
    const uint32_t parents[2] = {MATLANE_NO_PARENT, 0};
    const vector<vec3> rest{{0, 0, 0}, {0, 1, 0}}, swell(2, vec3(0, 0, 1));
    const vector<glm::u8vec4> joints{{0, 0, 0, 0}, {1, 0, 0, 0}};
    const vector<vec4> weights(2, vec4(1, 0, 0, 0));
    const MorphTarget targets[1] = {{swell}};
    auto skeleton = Skeleton::create(parents);
    auto skin = Skin::create(RestMesh(rest, joints, weights).with_morph_targets(targets));
    SUCCEEDS(skeleton && skin);
    FAILS(Skin::create(RestMesh(rest, part(joints, 0, 1), weights)), BAD_COUNT, "joints and weights");
    FAILS(Skeleton::create(part(parents, 1, 1)), BAD_INDEX, "own ancestor");

    Scene scene;
    scene.skeleton = *std::move(skeleton);
    scene.skin = *std::move(skin);
    scene.joints.assign(4, {vec3(1), quat(1, 0, 0, 0), vec3(0.25f, 0, 0)});
    scene.models = {glm::translate(mat4(1), vec3(50, 0, 0)), mat4(1)};
    scene.center = middle;
    scene.half_extents = vec3(1);
    scene.palettes.resize(4);
    scene.visible.resize(2);
    scene.instances.resize(2);
    scene.points.resize(2);
    const auto drawn = draw(scene, mvp);
    CHECK(drawn && *drawn == 1 && close(scene.instances[0].mvp, mvp));
    CHECK(scene.palettes[3].rows[0][3] == 0.5f && scene.points[1] == vec3(50.5f, 1, 0));

    const float two = 2;
    const auto pose = k.pose(scene.skin, scene.models);
    CHECK(pose.morphed({&two, 1}).bounds()->min[2] == 2);
    Vertex whole[2] = {};
    SUCCEEDS(pose.range(0, 2).vertices(VertexLayout(&Vertex::position), whole));
    CHECK(whole[0].position.x == 50);
    FAILS(pose.morphed({}).points(scene.points), BAD_COUNT, "each morph target");

    Aabb joint_boxes[2], boxes[1];
    SUCCEEDS(scene.skin.joint_boxes(joint_boxes));
    const vec3 one(1);
    SUCCEEDS(k.crowd(scene.skeleton, repeat(one, 2), repeat(quat(1, 0, 0, 0), 2), rest)
                 .bounds(joint_boxes, boxes));
    CHECK(close(boxes[0].max[1], 2.f));
    AffineRows rows[2];
    SUCCEEDS(k.crowd(scene.skeleton, repeat(one, 2), repeat(quat(1, 0, 0, 0), 2), swell)
                 .palettes_and_bounds(rows, joint_boxes, boxes));
    CHECK(rows[1].rows[2][3] == 2 && boxes[0].max[2] >= 2);

    scene.palettes.pop_back();
    FAILS(draw(scene, mvp), BAD_COUNT, "palettes is 3");
}

int main() {
    libraries();
    vertices();
    objects();
    frame();
    std::printf("%d passed, %d failed\n", checks - failures, failures);
    return failures == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
