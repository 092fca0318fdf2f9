/* In a program that flushes subnormal floats to zero, every back end still converts halves alike. */
#include "../check.h"

enum { COUNT = 256 };

static matlane_status copy(uint32_t backend, const matlane_source *source, const matlane_target *target) {
    const float identity[16] = {1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1};
    return matlane_transform(backend, MATLANE_OPERATION_VECTORS, MATRICES(.data = identity, .count = 1), NULL,
                             source, target);
}

int main(void) {
    volatile float least_normal = 1.17549435e-38f, half = least_normal / 2;
    uint16_t halves[4 * COUNT], again[4 * COUNT];
    float floats[4 * COUNT];
    const char *name;

    CHECK(half == 0);
    /* Each subnormal half. */
    for (int i = 0; i < 4 * COUNT; i++) halves[i] = (uint16_t)i;
    for (uint32_t backend = MATLANE_BACKEND_SCALAR; backend <= MATLANE_BACKEND_SIMD128; backend++) {
        if (matlane_backend_name(backend, &name) != 0) continue;
        int wrong = 0;
        CHECK(copy(backend, SOURCE(.format = MATLANE_FORMAT_FLOAT16, .data = halves, .count = COUNT),
                   TARGET(.data = floats, .count = COUNT)) == 0);
        for (int i = 0; i < 4 * COUNT; i++) wrong += floats[i] != (float)i / 16777216;
        CHECK(copy(backend, SOURCE(.data = floats, .count = COUNT),
                   TARGET(.format = MATLANE_FORMAT_FLOAT16, .data = again, .count = COUNT)) == 0);
        CHECK(wrong == 0 && memcmp(halves, again, sizeof again) == 0);
    }
    return report();
}
