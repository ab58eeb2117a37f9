/* The vector kernels, in three editions that give the same integers.

   Scores come in blocks of 32 actions. A block of int16 weights is one cache line, and a block's
   set of actions is one uint32. Every array starts on a cache line's edge, and has SR_SLACK spare
   items at its end, which a kernel may read and write. */
#ifndef SRCONST_KERNELS_H
#define SRCONST_KERNELS_H

#include "machine.h"

#define SR_BLOCK 32
#define SR_LANES 16 /* states that are hashed together; a register is one number for each */
#define SR_AHEAD 48 /* items between a prefetch and its use */
#define SR_SLACK (SR_AHEAD + 16)

/* One atom of a template. */
typedef struct {
    uint32_t low, high; /* the halves of its multiplier */
    uint32_t source;    /* its register's offset */
    /* 0 if the template goes on. In its last term, the offset of a register that must not be 0. */
    uint32_t guard;
} Term;

/* Where `sort` writes next: lines of full rows, lines of short ones, and slots that have pairs. */
typedef struct {
    uint32_t *full, *brief, *sparse;
} Lists;

/* `buckets` is the weight table (weights.pxd) as 16 words a bucket: three keys, the overflow bits,
   and three slots of four words, each starting with its `row`. Slot s starts at word 4s. */
typedef struct {
    /* keys[state * stride + template], or 1 for no feature. `stride` is a multiple of 16. */
    void (*hash)(uint32_t *keys, int stride, const Term *terms, int n_templates, const uint32_t *registers, int n_states);
    /* Copy the features whose `in_use` is ~0 to `kept`, note their buckets, and count them. */
    int (*locate)(uint32_t *kept, uint32_t *places, const uint32_t *keys, const uint32_t *in_use, int n, uint32_t n_buckets);
    /* Each key's slot and its `row`, which is 0 if the key is not in its own bucket. Lists in
       `spilled`, and counts, the positions of the keys that may be in a later one. */
    int (*find)(uint32_t *rows, uint32_t *slots, uint32_t *spilled, const uint32_t *buckets, const uint32_t *keys, const uint32_t *places, int n);
    void (*sort)(Lists *lists, const uint32_t *rows, const uint32_t *slots, int n);
    /* out[0..32) += the blocks of weights that start at lines[rows[i]] */
    void (*add_rows)(int32_t *out, const int16_t *lines, const uint32_t *rows, int n_rows);
    /* The best score among the legal actions */
    int32_t (*best)(const int32_t *scores, const uint32_t *legal, int n_blocks);
    /* The actions of one block that score above `limit` */
    uint32_t (*above)(const int32_t *scores, int32_t limit);
} Kernel;

#define SR_LINE(lines, row) ((lines) + (size_t)(row) * SR_BLOCK)
#define SR_BUCKET(buckets, place) ((buckets) + (size_t)(place) * 16)

#include "kernels_portable.h"
#ifdef SR_X86
#include "kernels_avx2.h"
#include "kernels_avx512.h"
#endif

/* The kernel of this name, or NULL if this machine cannot run it. */
static inline const Kernel *sr_kernel(const char *name) {
#ifdef SR_X86
    if (!strcmp(name, "avx512") && SR_HAS_AVX512) return &KERNEL_AVX512;
    if (!strcmp(name, "avx2") && SR_HAS_AVX2) return &KERNEL_AVX2;
#endif
    return strcmp(name, "portable") ? NULL : &KERNEL_PORTABLE;
}

#endif
