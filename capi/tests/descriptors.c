/* The calls that take descriptors, from C99: what each refuses, and one result of each kind of view. */
#include "check.h"

static const float shifts[2][16] = {{1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 10, 0, 0, 1}, {1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 20, 0, 0, 1}};
static const float points[2][3] = {{1, 2, 3}, {4, 5, 6}};

static matlane_status move(const matlane_source *source, const matlane_target *target) {
    return matlane_transform(0, MATLANE_OPERATION_POINTS, MATRICES(.data = shifts, .count = 1), NULL, source, target);
}

static void views(void) {
    const int16_t codes[7] = {32767, 0, 0, 0, -32767, 0, 0};
    const double far[2][3] = {{1e9 + 0.5, 0, 0}, {1e9 + 0.25, 0, 0}};
    const float xs[2] = {1, 2}, zeros[2] = {0, 0};
    const uint16_t indices[3] = {1, 1, 0};
    float out[3][3], planes[3][2];
    uint16_t halves[6];
    double doubles[3] = {0.125, 0, 0}, matrix[16] = {1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 1e9, 0, 0, 1};
    const matlane_target *two = TARGET(.data = out, .count = 2);

    CHECK(move(SOURCE(.format = MATLANE_FORMAT_SNORM16, .data = codes, .stride = 8, .count = 2), two) == 0 && out[1][0] == 9);
    CHECK(move(SOURCE(.format = MATLANE_FORMAT_FLOAT64, .data = far, .count = 2, .origin = {1e9}), two) == 0 && out[1][0] == 10.25f);
    CHECK(move(SOURCE(.planes = {xs, zeros, zeros}, .count = 2), two) == 0 && out[1][0] == 12);
    CHECK(move(SOURCE(.data = points, .count = 2, .indices = indices, .index_size = 2, .index_count = 3), TARGET(.data = out, .count = 3)) == 0);
    CHECK(out[1][0] == 14 && out[2][0] == 11);
    CHECK(move(SOURCE(.data = out, .count = 2), two) == 0 && out[1][0] == 24);
    CHECK(move(SOURCE(.data = points, .count = 2), TARGET(.planes = {planes[0], planes[1], planes[2]}, .count = 2)) == 0 && planes[2][1] == 6);
    CHECK(move(SOURCE(.data = points, .count = 2), TARGET(.format = MATLANE_FORMAT_FLOAT16, .data = halves, .count = 2)) == 0 && halves[1] == 0x4000);
    CHECK(move(SOURCE(.count = 0), TARGET(.count = 0)) == 0);
    CHECK(matlane_transform_f64(0, MATLANE_OPERATION_POINTS, matrix, doubles, doubles, 1) == 0 && doubles[0] == 1e9 + 0.125);
    CHECK(matlane_transform(0, MATLANE_OPERATION_POINTS, MATRICES(.layout = MATLANE_LAYOUT_COLUMNS_DOUBLE, .data = matrix, .count = 1, .origin = {1e9 - 0.5}),
                            NULL, SOURCE(.data = points, .count = 2), two) == 0 && out[0][0] == 1.5f);
}

static void refusals(void) {
    float data[64], before[64], planes[24];
    uint8_t flags[2] = {7, 7};
    const uint32_t wrong[2] = {1, 2}, joints[2] = {0, 5};
    const float weights[2] = {1, 1};
    const matlane_source *two = SOURCE(.data = points, .count = 2);
    const matlane_target *out = TARGET(.data = data, .count = 2);
    const matlane_matrices *both = MATRICES(.data = shifts, .count = 2);
    const matlane_viewport viewport = {0, 0, 8, 8, 0, 1, MATLANE_BACKEND_SCALAR};
    const matlane_rest_mesh mesh = {.struct_size = sizeof mesh, .points = two, .influences = 1, .joints = joints, .weights = weights};
    const matlane_vertex_layout layout = {.struct_size = sizeof layout, .stride = 24, .has_normal = 1, .normal = 8};
    struct { matlane_source source; uint64_t added; } later = {*two, 0};
    matlane_prepared_skin *skin = NULL;
    matlane_ray ray;

    for (int i = 0; i < 64; i++) before[i] = data[i] = (float)i;
    REFUSED(move(NULL, out), BAD_POINTER, "source is null");
    REFUSED(move(&(matlane_source){.data = points}, out), INVALID_ARGUMENT, "struct_size of 0");
    REFUSED(move(two, TARGET(.data = data, .count = 3)), BAD_COUNT, "target is 3");
    REFUSED(move(SOURCE(.data = points, .stride = 8, .count = 2), out), BAD_STRIDE, "stride of 8");
    REFUSED(move(SOURCE(.format = MATLANE_LAYOUT_ROWS, .data = points, .count = 2), out), UNKNOWN_ENUM, "format");
    REFUSED(move(two, TARGET(.format = MATLANE_FORMAT_FLOAT64, .data = data, .count = 2)), UNKNOWN_ENUM, "only a source");
    REFUSED(move(SOURCE(.data = points, .count = 2, .indices = wrong, .index_size = 4, .index_count = 2), out), BAD_INDEX, "index 2 at position 1");
    REFUSED(move(SOURCE(.data = points, .count = 2, .indices = wrong, .index_count = 2), out), UNKNOWN_ENUM, "index_size");
    REFUSED(move(SOURCE(.planes = {data + 32, data + 40}, .count = 2), out), BAD_POINTER, "source is null");
    REFUSED(move(SOURCE(.data = data + 1, .count = 2), out), OVERLAP, "target overlaps source");
    REFUSED(move(SOURCE(.format = MATLANE_FORMAT_UINT8, .data = data, .stride = 12, .count = 2), out), OVERLAP, "overlaps source");
    REFUSED(move(two, TARGET(.planes = {data, data + 1, data + 8}, .count = 2)), OVERLAP, "target overlaps target");
    REFUSED(matlane_transform(0, MATLANE_BACKEND_SCALAR, both, NULL, two, out), UNKNOWN_ENUM, "operation");
    REFUSED(matlane_transform(0, MATLANE_OPERATION_POINTS, both, wrong, two, out), BAD_COUNT, "add up to 3");
    REFUSED(matlane_transform(0, MATLANE_OPERATION_POINTS, MATRICES(.data = data, .count = 2), NULL, two, out), OVERLAP, "overlaps matrices");
    REFUSED(matlane_transform(0, MATLANE_OPERATION_FLAT_DIRECTIONS, both, NULL, two, out), BAD_COUNT, "one matrix");
    REFUSED(matlane_transform(0, MATLANE_OPERATION_NORMALIZE, both, NULL, two, out), INVALID_ARGUMENT, "no matrices");
    REFUSED(matlane_transform_f64(0, MATLANE_OPERATION_NORMALS, (double[16]){0}, NULL, NULL, 0), UNSUPPORTED, "doubles");
    REFUSED(matlane_transform_vertices(0, both, NULL, &layout, points, 1, data, 2), OVERLAP, "offsets 0 and 8");
    REFUSED(matlane_each_convert(0, both, MATRIX_TARGET(.layout = 3, .data = data, .count = 2)), UNKNOWN_ENUM, "layout");
    REFUSED(matlane_each_inverses(0, both, MATRIX_TARGET(.data = data, .count = 1), flags, NULL), BAD_COUNT, "target is 1");
    REFUSED(matlane_each_inverses(0, both, MATRIX_TARGET(.data = data, .count = 2), flags, (size_t *)data), OVERLAP, "singular_count");
    REFUSED(matlane_camera_planes(shifts[0], shifts[0], MATLANE_BACKEND_AVX2 | MATLANE_FUSED, data), UNKNOWN_ENUM, "MATLANE_API_");
    REFUSED(matlane_pick(&viewport, shifts[0], shifts[0], 0, 0, &ray), UNKNOWN_ENUM, "MATLANE_API_");
    REFUSED(matlane_source_to_screen(0, shifts[0], &viewport, two, out, flags, NULL), UNKNOWN_ENUM, "MATLANE_API_");
    CHECK(matlane_camera_planes(shifts[0], shifts[0], MATLANE_API_VULKAN | MATLANE_REVERSED_Z, planes) == 0);
    REFUSED(matlane_each_cull(0, planes, both, two, SOURCE(.data = points, .count = 1), flags, NULL, NULL), BAD_COUNT, "half_extents is 1");
    REFUSED(matlane_each_cull(0, planes, both, two, two, NULL, NULL, NULL), BAD_POINTER, "exactly one");

    CHECK(matlane_skin_create(&mesh, &skin) == 0);
    REFUSED(matlane_pose(0, skin, both, NULL, out, NULL, NULL, NULL), BAD_INDEX, "vertex 1 uses joint 5");
    REFUSED(matlane_pose(0, NULL, both, NULL, out, NULL, NULL, NULL), BAD_POINTER, "skin is null");
    matlane_skin_destroy(skin);
    matlane_skin_destroy(NULL);

    /* A struct from a later header passes, until it uses what that added. */
    later.source.struct_size = sizeof later, later.added = 1;
    REFUSED(move(&later.source, out), UNSUPPORTED, "does not know");
    CHECK(memcmp(data, before, sizeof data) == 0 && flags[0] == 7);
    later.added = 0;
    CHECK(move(&later.source, out) == 0 && data[3] == 14);
}

int main(void) {
    views();
    refusals();
    return report();
}
