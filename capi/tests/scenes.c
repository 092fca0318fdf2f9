/* Animation, many views, and views of views, from C99: one result of each call, and what each refuses. */
#include "check.h"

#define REPEATED(times, ...) SOURCE(.count = times, .is_repeated = 1, .repeated = {__VA_ARGS__})
#define SHIFT(x, y, z)                                                                                       \
    { 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, x, y, z, 1 }

static const float shifts[3][16] = {SHIFT(0, 0, 0), SHIFT(0, 0, -5), SHIFT(10, 0, 0)};

static void views(void) {
    const uint16_t picks[2] = {2, 1}, wild[1] = {3};
    const float flat[6] = {2, 0, 0, 2, 10, 20}, homogeneous[9] = {1, 0, 0, 0, 1, 0, 10, 20, 1},
                mirror[16] = {-1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1};
    float out[3][4] = {{0}};
    uint8_t mirrors = 7;

    CHECK(matlane_transform(
              0, MATLANE_OPERATION_VECTORS,
              MATRICES(.data = shifts, .count = 3, .indices = picks, .index_size = 2, .index_count = 2), NULL,
              REPEATED(1, 1, 2, 3, 1), TARGET(.data = out, .count = 2)) == 0);
    CHECK(out[0][0] == 11 && out[1][2] == -2);
    CHECK(matlane_transform(
              0, MATLANE_OPERATION_POINTS,
              MATRICES(.data = shifts, .count = 3, .indices = picks, .index_size = 2, .index_count = 1), NULL,
              SOURCE(.data = out, .count = 1), TARGET(.data = out, .count = 1)) == 0 &&
          out[0][0] == 21);
    CHECK(matlane_transform(0, MATLANE_OPERATION_FLAT_POINTS,
                            MATRICES(.layout = MATLANE_LAYOUT_FLAT_AFFINE_COLUMNS, .data = flat, .count = 3,
                                     .is_repeated = 1),
                            NULL, REPEATED(1, 1, 1), TARGET(.data = out, .stride = 16, .count = 3)) == 0);
    CHECK(out[0][0] == 12 && out[2][1] == 22);
    CHECK(matlane_transform(
              0, MATLANE_OPERATION_FLAT_POINTS,
              MATRICES(.layout = MATLANE_LAYOUT_FLAT_HOMOGENEOUS_COLUMNS, .data = homogeneous, .count = 1),
              NULL, REPEATED(1, 1, 1), TARGET(.data = out, .count = 1)) == 0 &&
          out[0][0] == 11 && out[0][1] == 21);
    CHECK(matlane_distances_squared(0, (float[3]){1, 0, 0}, REPEATED(1, 1, 3, 4),
                                    TARGET(.data = out, .count = 1)) == 0 &&
          out[0][0] == 25);
    CHECK(matlane_is_mirroring(mirror, &mirrors) == 0 && mirrors == 1);
    CHECK(matlane_is_mirroring(shifts[1], &mirrors) == 0 && mirrors == 0);

    REFUSED(matlane_each_convert(
                0, MATRICES(.data = shifts, .count = 3, .indices = wild, .index_size = 2, .index_count = 1),
                MATRIX_TARGET(.data = out)),
            BAD_INDEX, "index 3");
    REFUSED(matlane_each_convert(0, MATRICES(.layout = MATLANE_LAYOUT_COLUMNS_DOUBLE, .is_repeated = 1),
                                 MATRIX_TARGET(.count = 0)),
            UNSUPPORTED, "repeated");
    REFUSED(matlane_source_bounds(0, NULL, SOURCE(.data = out, .is_repeated = 1), out[0]), INVALID_ARGUMENT,
            "is repeated");
}

static void orders(void) {
    const uint32_t parents[3] = {2, MATLANE_NO_PARENT, 1}, cycle[2] = {1, 0};
    uint32_t nodes[3], positions[3], sorted[3];
    float worlds[3][16];

    REFUSED(matlane_hierarchy(0, parents, shifts[0], worlds[0], 3), BAD_INDEX,
            "first: matlane_parents_first finds");
    CHECK(matlane_parents_first(parents, 3, nodes, positions, sorted) == 0);
    CHECK(nodes[0] == 1 && positions[0] == 2 && sorted[0] == MATLANE_NO_PARENT && sorted[2] == 1);
    CHECK(matlane_parents_first(parents, 3, NULL, NULL, sorted) == 0);
    REFUSED(matlane_parents_first(cycle, 2, nodes, NULL, NULL), BAD_INDEX, "cycle of length 2");
    REFUSED(matlane_parents_first(parents, 3, nodes, nodes, NULL), OVERLAP, "positions overlaps nodes");
}

static void culling(void) {
    const matlane_view cube = {.projection = shifts[0], .convention = MATLANE_API_OPENGL};
    const matlane_matrices *models = MATRICES(.data = shifts, .count = 3);
    const matlane_source *centers = REPEATED(3, 0, 0, 0), *halves = REPEATED(3, 1, 1, 1);
    const float spheres[2][4] = {{0, 0, 0, 1}, {9, 0, 0, 1}}, crossing[6] = {1, -0.5f, -4, 2, 0.5f, 1};
    matlane_view all[33] = {
        cube, cube, {.view = shifts[2], .projection = shifts[0], .convention = MATLANE_API_OPENGL}};
    uint32_t masks[3], list[3];
    uint8_t flags[2];
    size_t count = 0;
    float planes[24], boxes[3][6], bounds[6], lens[16];

    all[1].without = MATLANE_WITHOUT_NEAR_PLANE;
    CHECK(matlane_frustum_planes(shifts[0], MATLANE_API_OPENGL, planes) == 0);
    all[3].planes = planes;
    CHECK(matlane_each_cull_in_views(0, all, 4, models, centers, halves, masks, &count) == 0);
    CHECK(masks[0] == 11 && masks[1] == 2 && masks[2] == 0 && count == 2);
    CHECK(matlane_visible_in_view(0, masks, 3, 1, list, &count) == 0 && count == 2 && list[1] == 1);
    CHECK(matlane_each_cull_in_view(0, &cube, models, centers, halves, NULL, list, &count) == 0 &&
          count == 1 && list[0] == 0);
    CHECK(matlane_each_cull(0, planes, NULL, SOURCE(.data = spheres, .count = 2), NULL, flags, NULL,
                            &count) == 0 &&
          flags[0] && !flags[1]);
    CHECK(matlane_each_bounds(0, models, centers, halves, boxes[0], bounds) == 0);
    CHECK(boxes[2][0] > 8.99 && boxes[2][0] <= 9 && bounds[2] <= -6 && bounds[3] >= 11);
    CHECK(matlane_perspective(1.5707963f, 1, 1, 10, MATLANE_API_DIRECTX, lens) == 0);
    CHECK(matlane_project_boxes_clipped(0, lens, MATLANE_API_DIRECTX, crossing, bounds, 1) == 0 &&
          bounds[0] > 0.24 && bounds[3] < 2.01);

    REFUSED(matlane_each_cull_in_views(0, all, 33, models, centers, halves, masks, NULL), BAD_COUNT,
            "33 views");
    REFUSED(matlane_each_cull_in_views(0, all, 5, models, centers, halves, masks, NULL), BAD_POINTER,
            "projection is null");
    REFUSED(matlane_each_cull_in_view(0, &(matlane_view){.projection = lens, .planes = planes}, models,
                                      centers, halves, NULL, list, NULL),
            INVALID_ARGUMENT, "has planes");
    REFUSED(matlane_each_cull_in_view(0, &cube, NULL, centers, halves, NULL, list, NULL), BAD_POINTER,
            "models is null");
    REFUSED(matlane_visible_in_view(0, masks, 3, 32, list, &count), INVALID_ARGUMENT, "view");
}

static void crowds(void) {
    const uint32_t parents[2] = {1, MATLANE_NO_PARENT};
    const float joint_boxes[2][6] = {{0, 0, 0, 1, 1, 1}, {0, 0, 0, 1, 1, 1}};
    float moves[4][3] = {{2, 0, 0}, {0}, {0}, {0}}, worlds[4][16], palettes[4][12], boxes[2][6], turned[4];
    matlane_prepared_skeleton *skeleton = NULL;
    matlane_crowd crowd = {.struct_size = sizeof crowd,
                           .scales = REPEATED(4, 1, 1, 1),
                           .rotations = REPEATED(4, 0, 0, 0, 1),
                           .translations = SOURCE(.data = moves, .count = 4),
                           .placements = MATRICES(.data = shifts[1], .count = 2)};
    const matlane_matrix_target *rows =
        MATRIX_TARGET(.layout = MATLANE_LAYOUT_AFFINE_ROWS, .data = palettes, .count = 4);

    CHECK(matlane_blend(0, MATLANE_BLENDING_LERP, crowd.translations, REPEATED(4, 4, 0, 0), REPEATED(4, 0.5f),
                        TARGET(.data = moves, .count = 4)) == 0);
    CHECK(moves[0][0] == 3 && moves[3][0] == 2);
    CHECK(matlane_blend(0, MATLANE_BLENDING_SLERP, REPEATED(1, 0, 0, 0, 1), REPEATED(1, 0, 0, 1, 0),
                        REPEATED(1, 1 / 3.f), TARGET(.data = turned, .count = 1)) == 0);
    CHECK(turned[2] > 0.4999 && turned[2] < 0.5001);
    REFUSED(matlane_blend(0, MATLANE_OPERATION_POINTS, NULL, NULL, NULL, NULL), UNKNOWN_ENUM, "blending");
    REFUSED(matlane_blend(0, MATLANE_BLENDING_LERP, crowd.translations, crowd.translations, REPEATED(4, 0),
                          TARGET(.data = moves, .count = 4)),
            OVERLAP, "overlaps to");

    REFUSED(matlane_skeleton_create(parents, 2, MATRICES(.data = shifts, .count = 3), &skeleton), BAD_COUNT,
            "inverse binds");
    REFUSED(matlane_pose_crowd(0, &crowd, NULL, rows, NULL), BAD_POINTER, "skeleton is null");
    CHECK(matlane_skeleton_create(parents, 2, MATRICES(.data = shifts[2], .count = 2, .is_repeated = 1),
                                  &skeleton) == 0);
    crowd.skeleton = skeleton, palettes[0][3] = 7;
    REFUSED(matlane_pose_crowd(0, &crowd, NULL, rows, boxes[0]), BAD_COUNT, "joint_boxes is 0");
    CHECK(palettes[0][3] == 7);
    crowd.joint_boxes = joint_boxes[0], crowd.joint_box_count = 2;
    CHECK(matlane_pose_crowd(0, &crowd, MATRIX_TARGET(.data = worlds, .count = 4), rows, boxes[0]) == 0);
    CHECK(worlds[0][12] == 5 && worlds[0][14] == -5 && worlds[3][12] == 12 && palettes[0][3] == 15 &&
          boxes[1][3] >= 25);
    crowd.scales = REPEATED(3, 1), crowd.rotations = REPEATED(3, 1), crowd.translations = REPEATED(3, 1);
    REFUSED(matlane_pose_crowd(0, &crowd, NULL, NULL, NULL), BAD_COUNT, "characters of 2 joints");
    matlane_skeleton_destroy(skeleton);
    matlane_skeleton_destroy(NULL);
}

static void skins(void) {
    enum { COUNT = 5000 };
    static struct {
        uint8_t tag, joints[2];
        float weights[2], position[3];
    } rest[COUNT];
    static struct { float position[3], kept; } posed[COUNT];
    static uint32_t order[COUNT];
    const matlane_matrices *palette = MATRICES(.data = shifts, .count = 3);
    const matlane_vertex_layout layout = {.struct_size = sizeof layout, .stride = sizeof posed[0]};
    matlane_rest_mesh mesh = {.struct_size = sizeof mesh,
                              .points =
                                  SOURCE(.data = rest[0].position, .stride = sizeof rest[0], .count = COUNT),
                              .influences = 2,
                              .joint_data = rest[0].joints,
                              .joint_size = 3,
                              .joint_stride = sizeof rest[0],
                              .weights = rest[0].weights,
                              .weight_stride = sizeof rest[0]};
    matlane_skin_facts facts = {.struct_size = sizeof facts};
    matlane_prepared_skin *skin = NULL;
    float boxes[3][6], bounds[6];

    for (int i = 0; i < COUNT; i++) {
        rest[i].joints[1] = i % 2 == 0 ? 2 : 1, rest[i].weights[0] = rest[i].weights[1] = 0.5f;
        rest[i].position[1] = (float)i, posed[i].kept = 9;
    }
    REFUSED(matlane_skin_create(&mesh, &skin), UNKNOWN_ENUM, "joint_size");
    mesh.joint_size = 1;
    CHECK(matlane_skin_create(&mesh, &skin) == 0 && matlane_skin_describe(skin, &facts) == 0);
    CHECK(facts.vertex_count == COUNT && facts.joint_count == 3 && !facts.writes_in_order &&
          facts.range_step < COUNT);
    CHECK(matlane_skin_fastest_order(skin, order, COUNT) == 0 && order[0] == 1 && order[COUNT / 2] == 0);
    CHECK(matlane_skin_joint_boxes(skin, boxes[0], 3) == 0 && boxes[1][1] <= 1 && boxes[1][1] > 0.9);
    REFUSED(matlane_skin_fastest_order(skin, order, 1), BAD_COUNT, "order is 1");

    const size_t step = facts.range_step, left = COUNT - step;
    CHECK(matlane_pose_vertices(0, skin, palette, NULL, 0, step, &layout, posed) == 0);
    CHECK(posed[0].position[0] == 5 && posed[1].position[2] == -2.5 && posed[1].kept == 9 &&
          posed[step].position[1] == 0);
    CHECK(matlane_pose_range(0, skin, palette, NULL, step, left,
                             TARGET(.data = posed + step, .stride = 16, .count = left), NULL, NULL,
                             bounds) == 0);
    CHECK(posed[COUNT - 1].position[1] == COUNT - 1 && bounds[1] == step);
    REFUSED(matlane_pose_range(0, skin, palette, NULL, 1, 16, NULL, NULL, NULL, bounds), BAD_INDEX,
            "vertices 1 to 17");
    matlane_skin_destroy(skin);
}

int main(void) {
    views();
    orders();
    culling();
    crowds();
    skins();
    return report();
}
