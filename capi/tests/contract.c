/* The header is C99, and what it says is refused is refused, with nothing written. */
#include "check.h"

int main(void) {
    const uint32_t automatic = MATLANE_BACKEND_AUTO;
    const float shift[16] = {1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 10, 0, 0, 1}, zero[16] = {0};
    const float origin[3] = {0}, up[3] = {0, 1, 0};
    const uint32_t parents[2] = {MATLANE_NO_PARENT, 1};
    const uint8_t joints[4] = {0, 7, 0, 0};
    matlane_viewport viewport = {0, 0, 8, 8, 0, 1, MATLANE_CONVENTION_VULKAN};
    matlane_skin skin = {NULL, 1, NULL, 4, 1, NULL, 16};
    float data[64], before[64], *const out = data + 32;
    const char *name = NULL;
    char version[40];
    uint8_t flags[2] = {7, 7};

    for (int i = 0; i < 64; i++) before[i] = data[i] = (float)i;
    skin.palette = shift, skin.joints = joints, skin.weights = zero;

    REFUSED(matlane_transform_points(automatic, NULL, data, 12, out, 12, 2), BAD_POINTER, "matrix is null");
    REFUSED(matlane_transform_points(automatic, shift, NULL, 12, out, 12, 2), BAD_POINTER, "source is null");
    REFUSED(matlane_transform_points(automatic, shift, data, 12, NULL, 12, 2), BAD_POINTER, "target is null");
    REFUSED(matlane_concat(automatic, shift, (float *)((char *)data + 1), out, 1), BAD_POINTER, "aligned");
    REFUSED(matlane_transform_points(automatic, shift, data, 0, out, 12, 2), BAD_STRIDE, "stride of 0");
    REFUSED(matlane_to_clip(automatic, shift, data, 12, out, 12, 2), BAD_STRIDE, "target has a stride of 12");
    REFUSED(matlane_transform_points(automatic, shift, data, 12, out, 12, SIZE_MAX), BAD_STRIDE, "overflows");
    REFUSED(matlane_transform_points(automatic, shift, data, 12, data + 3, 12, 2), OVERLAP, "target overlaps source");
    REFUSED(matlane_transform_points(automatic, shift, data + 1, 12, data, 12, 1), OVERLAP, "overlaps");
    REFUSED(matlane_transform_points(automatic, shift, data, 12, data, 16, 2), OVERLAP, "overlaps");
    REFUSED(matlane_transform_points(automatic, shift, data, 20, data + 3, 20, 2), OVERLAP, "overlaps");
    REFUSED(matlane_concat(automatic, shift, data, data + 16, 2), OVERLAP, "overlaps rights");
    REFUSED(matlane_inverses(automatic, data, data + 4, 1, (uint8_t *)out, NULL), OVERLAP, "overlaps");
    REFUSED(matlane_to_screen(automatic, shift, &viewport, data, 12, out, 16, 2, (uint8_t *)out, NULL), OVERLAP, "outcodes");
    REFUSED(matlane_inverses(automatic, data, out, 1, flags, (size_t *)out), OVERLAP, "singular_count overlaps target");
    REFUSED(matlane_bounds(automatic, data, 12, 4, data + 6), OVERLAP, "bounds overlaps source");
    REFUSED(matlane_transformed_bounds(automatic, shift, data, 12, 4, data + 11), OVERLAP, "bounds overlaps source");
    REFUSED(matlane_outcodes(automatic, 0, data, 16, 2, flags, (matlane_clip_summary *)flags), OVERLAP, "summary overlaps outcodes");
    REFUSED(matlane_to_screen(automatic, shift, &viewport, data, 12, out, 16, 2, NULL, (matlane_clip_summary *)out), OVERLAP, "summary");
    REFUSED(matlane_cull_boxes(automatic, shift, 0, data, 2, flags, (size_t *)data), OVERLAP, "visible_count overlaps source");
    REFUSED(matlane_cull_spheres(automatic, shift, 0, data, 16, 2, (uint8_t *)out, (size_t *)out), OVERLAP, "visible_count");
    REFUSED(matlane_transform_points(99, shift, data, 12, out, 12, 2), UNKNOWN_ENUM, "backend");
    REFUSED(matlane_perspective(1, 1, 1, 2, 5, out), UNKNOWN_ENUM, "convention");
    REFUSED(matlane_perspective(1, 1, 1, 2, 0x1000, out), UNKNOWN_ENUM, "0x1000");
#ifdef __wasm__
    REFUSED(matlane_backend_name(MATLANE_BACKEND_NEON, &name), UNSUPPORTED, "available: scalar");
#else
    REFUSED(matlane_backend_name(MATLANE_BACKEND_SIMD128, &name), UNSUPPORTED, "available: scalar");
#endif
    REFUSED(matlane_perspective(1, 1, 2, 2, MATLANE_CONVENTION_OPENGL, out), INVALID_ARGUMENT, "far is 2");
    REFUSED(matlane_look_at(up, origin, up, MATLANE_CONVENTION_OPENGL, out), INVALID_ARGUMENT, "up is parallel");
    REFUSED(matlane_unproject(automatic, zero, &viewport, data, 12, out, 12, 2), SINGULAR, "mvp");
    REFUSED(matlane_hierarchy(automatic, parents, data, out, 2), BAD_INDEX, "node 1");
    REFUSED(matlane_skin_points(automatic, &skin, data, 12, out, 12, 1), BAD_INDEX, "vertex 0 uses joint 7");
    skin.joint_size = 4;
    REFUSED(matlane_skin_points(automatic, &skin, data, 12, out, 12, 1), UNKNOWN_ENUM, "joint_size");
    CHECK(memcmp(data, before, sizeof data) == 0 && flags[0] == 7);

    CHECK(strcmp(matlane_status_message(MATLANE_STATUS_OVERLAP), "buffers overlap") == 0);
    CHECK(strcmp(matlane_status_message(MATLANE_STATUS_INTERNAL), "internal error") == 0);
    CHECK(strcmp(matlane_status_message(1000), "unknown status") == 0);
    CHECK(matlane_backend_name(MATLANE_BACKEND_SCALAR | MATLANE_FUSED, &name) == 0 && strcmp(name, "scalar") == 0);
    CHECK(matlane_transform_points(automatic, shift, NULL, 12, NULL, 12, 0) == MATLANE_STATUS_OK);
    CHECK(matlane_concat(automatic, shift, NULL, NULL, 0) == MATLANE_STATUS_OK);

    /* In place, then into another attribute of the same vertices, then in place with a wider result. */
    CHECK(matlane_transform_points(automatic, shift, data, 32, data, 32, 8) == 0 && data[56] == 66 && data[59] == 59);
    CHECK(matlane_transform_points(automatic, shift, data, 32, data + 4, 32, 8) == 0 && data[60] == 76 && data[63] == 63);
    CHECK(matlane_to_clip(automatic, shift, data, 32, data, 32, 8) == 0 && data[56] == 76 && data[59] == 1);

    /* Without outcodes, in place, and in more than one piece. */
    {
        static float many[2500][4];
        matlane_clip_summary summary;
        many[2499][0] = -10;
        CHECK(matlane_to_screen(automatic, shift, &viewport, many[0], 16, many[0], 16, 2500, NULL, &summary) == 0);
        CHECK(many[0][0] == 44 && many[2499][0] == 4 && summary.all == 0 && summary.any == MATLANE_OUTCODE_RIGHT);
    }

    sprintf(version, "%d.%d.%d", MATLANE_VERSION_MAJOR, MATLANE_VERSION_MINOR, MATLANE_VERSION_PATCH);
    CHECK(strcmp(version, matlane_version()) == 0 && MATLANE_NO_PARENT + 1 == 0);
    return report();
}
