/* A program that links matlane keeps its own C library's functions, which set errno. */
#include "../check.h"

#include <errno.h>
#include <math.h>

int main(void) {
    volatile double minus_one = -1;
    CHECK(matlane_version()[0] != 0);
    errno = 0;
    CHECK(isnan(sqrt(minus_one)) && errno == EDOM);
#ifndef __MINGW32__ /* whose own fmod leaves errno alone */
    errno = 0;
    CHECK(isnan(fmod(minus_one, 0)) && errno == EDOM);
#endif
    return report();
}
