/* A program that links matlane keeps its own C library's functions, which set errno. */
#include "../check.h"

#include <errno.h>
#include <math.h>

int main(void) {
    volatile double minus_one = -1, zero = 0;
    CHECK(matlane_version()[0] != 0);
    errno = 0;
    CHECK(isnan(sqrt(minus_one)) && errno == EDOM);
    errno = 0;
    CHECK(isnan(fmod(minus_one, zero)) && errno == EDOM);
    return report();
}
