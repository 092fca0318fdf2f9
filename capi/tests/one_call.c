/* The program whose size is held to a limit. */
#include <matlane.h>

int main(void) {
    const float shift[16] = {1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 10, 0, 0, 1};
    float point[3] = {1, 2, 3};
    return matlane_transform_points(MATLANE_BACKEND_AUTO, shift, point, 12, point, 12, 1) != 0 || point[0] != 11;
}
