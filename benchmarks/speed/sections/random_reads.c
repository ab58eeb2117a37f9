/* Prints the CPU nanoseconds that a read of a random cache line takes, in a table of the given
 * number of bytes, when many such reads are in flight. It is the best of several depths of
 * prefetching and several tries, since what is wanted is the most that the machine can do. */
#define _GNU_SOURCE
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <time.h>

enum { LINE = 64, HUGE_PAGE = 2 << 20, READS = 4 << 20, MAX_DEPTH = 256, TRIES = 3 };

static volatile unsigned sink; /* keeps the compiler from dropping the reads */

static double nanoseconds_a_read(const unsigned char *table, uint64_t lines, unsigned depth) {
    static uint64_t state = 1;
    const unsigned char *waiting[MAX_DEPTH];
    for (unsigned i = 0; i < depth; i++) waiting[i] = table;
    uint64_t random = state;
    unsigned sum = 0;
    clock_t start = clock();
    for (unsigned i = 0; i < READS; i++) {
        const unsigned char **slot = &waiting[i & (depth - 1)];
        sum += **slot;
        random = random * 6364136223846793005u + 1442695040888963407u; /* Knuth's MMIX */
        *slot = table + ((random >> 32) * lines >> 32) * LINE;
        __builtin_prefetch(*slot);
    }
    sink = sum;
    state = random;
    return (double)(clock() - start) / CLOCKS_PER_SEC * 1e9 / READS;
}

int main(int count, char **arguments) {
    size_t size = count == 2 ? strtoull(arguments[1], NULL, 10) : 0;
    void *table;
    if (size < LINE || posix_memalign(&table, HUGE_PAGE, size)) {
        fputs("Give a number of bytes, from 64 to what memory holds.\n", stderr);
        return 1;
    }
#ifdef MADV_HUGEPAGE
    madvise(table, size, MADV_HUGEPAGE); /* as the engine does */
#endif
    memset(table, 1, size); /* untouched pages would all be one page of zeros */
    double best = 1e9;
    for (int i = 0; i < TRIES; i++) {
        for (unsigned depth = 16; depth <= MAX_DEPTH; depth *= 4) {
            double taken = nanoseconds_a_read(table, size / LINE, depth);
            if (taken < best) best = taken;
        }
    }
    printf("%f\n", best);
    return 0;
}
