/* An assertion that NDEBUG does not remove, and seeded numbers. */

#include <stdio.h>
#include <stdlib.h>

#define EXPECT(condition)                                                    \
    do {                                                                     \
        if (!(condition)) {                                                  \
            fprintf(stderr, "%s:%d: %s\n", __FILE__, __LINE__, #condition);  \
            exit(1);                                                         \
        }                                                                    \
    } while (0)

static inline int below(unsigned long long *state, int bound) {
    *state = *state * 6364136223846793005ULL + 1442695040888963407ULL;
    return (int)((*state >> 33) % (unsigned)bound);
}
