/* A skin that does not fit in memory is a status, and the host lives on. */
#define _POSIX_C_SOURCE 200809L
#include "../check.h"

#include <stdlib.h>
#include <sys/resource.h>

int main(void) {
    const size_t count = 10000000;
    const struct rlimit limit = {300 << 20, 300 << 20};
    matlane_source points = {.struct_size = sizeof points, .data = calloc(count, 12), .count = count};
    const matlane_rest_mesh mesh = {.struct_size = sizeof mesh, .points = &points, .normals = &points};
    matlane_prepared_skin *skin = NULL;

    CHECK(points.data != NULL && setrlimit(RLIMIT_AS, &limit) == 0);
    REFUSED(matlane_skin_create(&mesh, &skin), OUT_OF_MEMORY, "out of memory");
    CHECK(skin == NULL);

    points.count = 1000;
    CHECK(matlane_skin_create(&mesh, &skin) == 0);
    matlane_skin_destroy(skin);
    return report();
}
