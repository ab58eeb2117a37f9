/* What differs between compilers and operating systems. */
#ifndef SRCONST_MACHINE_H
#define SRCONST_MACHINE_H

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#ifdef __linux__
#include <sys/mman.h>
#endif

#ifdef _MSC_VER
#include <intrin.h>
#ifdef _M_ARM64
#define sr_prefetch(address) __prefetch(address)
#else
#define sr_prefetch(address) _mm_prefetch((const char *)(address), _MM_HINT_T0)
#endif
static inline int sr_lowest_bit(uint32_t bits) {
    unsigned long index;
    _BitScanForward(&index, bits);
    return (int)index;
}
#else
#define sr_prefetch(address) __builtin_prefetch(address)
#define sr_lowest_bit(bits) __builtin_ctz(bits)
#endif

/* Cython checks the bounds of memory views only. This does it for pointers, in a checked build. */
#ifdef SRCONST_CHECKED
#define SR_CHECKED 1
static inline void sr_check_at(int64_t index, int64_t size, const char *file, int line) {
    if (index < 0 || index >= size) {
        fprintf(stderr, "%s:%d: index %lld of %lld\n", file, line, (long long)index, (long long)size);
        abort();
    }
}
#define sr_check(index, size) sr_check_at(index, size, __FILE__, __LINE__)
#else
#define SR_CHECKED 0
#define sr_check(index, size) ((void)0)
#endif

/* Zeroed memory on a cache line's edge, or NULL. Large tables get huge pages: they are read at
   random, and would miss the TLB at nearly every look-up. */
static inline void *sr_allocate(size_t size) {
    void *memory = NULL;
#ifdef _WIN32
    memory = _aligned_malloc(size ? size : 1, 64);
#else
    const size_t huge = (size_t)2 << 20;
    if (posix_memalign(&memory, size >= huge ? huge : 64, size ? size : 1)) return NULL;
#ifdef MADV_HUGEPAGE
    if (size >= huge) madvise(memory, size, MADV_HUGEPAGE);
#endif
#endif
    return memory ? memset(memory, 0, size) : NULL;
}

#ifdef _WIN32
#define sr_free _aligned_free
#else
#define sr_free free
#endif

#endif
