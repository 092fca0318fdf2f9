/* What the C tests share. */
#include <matlane.h>
#include <stdio.h>
#include <string.h>

static int checks, failures;

static void check(int holds, int line) {
    checks++;
    if (!holds) {
        failures++;
        printf("line %d failed; the last error is \"%s\"\n", line, matlane_last_error());
    }
}

#define CHECK(condition) check(condition, __LINE__)
#define REFUSED(call, status, text) \
    CHECK((call) == MATLANE_STATUS_##status && strstr(matlane_last_error(), text) != NULL)

static int report(void) {
    printf("%d passed, %d failed\n", checks - failures, failures);
    return failures != 0;
}
