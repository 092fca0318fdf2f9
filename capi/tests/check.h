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

#define SOURCE(...) (&(matlane_source){.struct_size = sizeof(matlane_source), __VA_ARGS__})
#define TARGET(...) (&(matlane_target){.struct_size = sizeof(matlane_target), __VA_ARGS__})
#define MATRICES(...) (&(matlane_matrices){.struct_size = sizeof(matlane_matrices), __VA_ARGS__})
#define MATRIX_TARGET(...) (&(matlane_matrix_target){.struct_size = sizeof(matlane_matrix_target), __VA_ARGS__})

static int report(void) {
    printf("%d passed, %d failed\n", checks - failures, failures);
    return failures != 0;
}
