/* The vector kernels, in three editions that give the same integers.

   Scores come in blocks of 32 actions. A block of int16 weights is one cache line, and a block's
   set of actions is one uint32. Every array starts on a cache line's edge. */
#ifndef SRCONST_KERNELS_H
#define SRCONST_KERNELS_H

#include "machine.h"

#define SR_BLOCK 32

typedef struct {
    /* out[0..32) = the sum of the blocks of weights that start at lines[rows[i]] */
    void (*sum_rows)(int32_t *out, const int16_t *lines, const uint32_t *rows, int n_rows);
    /* out = the sum of the parts. Returns the best score among the legal actions. */
    int32_t (*combine)(int32_t *out, int32_t **parts, int n_parts, const uint32_t *legal, int n_blocks);
    /* The actions of one block that score above `limit` */
    uint32_t (*above)(const int32_t *scores, int32_t limit);
    /* Of up to 64 keys, move to the front those that pass a Bloom filter of
       2^(32 - shift) words, and count them. It may read and write up to 16 keys beyond the last. */
    int (*sift)(uint32_t *keys, int n_keys, const uint32_t *filter, int shift);
} Kernel;

static inline uint32_t sr_filter_bits(uint32_t key) { return 1u << (key >> 1 & 31) | 1u << (key >> 6 & 31); }

static inline int keep_chosen(uint32_t *keys, uint64_t chosen) {
    int n_kept = 0;
    for (; chosen; chosen &= chosen - 1) keys[n_kept++] = keys[sr_lowest_bit(chosen)];
    return n_kept;
}

static int sift_portable(uint32_t *keys, int n_keys, const uint32_t *filter, int shift) {
    uint64_t chosen = 0;
    for (int i = 0; i < n_keys; i++)
        chosen |= (uint64_t)!(sr_filter_bits(keys[i]) & ~filter[keys[i] >> shift]) << i;
    return keep_chosen(keys, chosen);
}

static void sum_rows_portable(int32_t *out, const int16_t *lines, const uint32_t *rows, int n_rows) {
    int32_t sum[SR_BLOCK] = {0};
    for (int i = 0; i < n_rows; i++) {
        const int16_t *row = lines + (size_t)rows[i] * SR_BLOCK;
        for (int j = 0; j < SR_BLOCK; j++) sum[j] += row[j];
    }
    memcpy(out, sum, sizeof sum);
}

static int32_t combine_portable(int32_t *out, int32_t **parts, int n_parts, const uint32_t *legal, int n_blocks) {
    int32_t best = INT32_MIN;
    memmove(out, parts[0], sizeof(int32_t) * SR_BLOCK * n_blocks);
    for (int i = 1; i < n_parts; i++)
        for (int j = 0; j < SR_BLOCK * n_blocks; j++) out[j] += parts[i][j];
    for (int block = 0; block < n_blocks; block++)
        for (uint32_t bits = legal[block]; bits; bits &= bits - 1) {
            int32_t score = out[block * SR_BLOCK + sr_lowest_bit(bits)];
            best = score > best ? score : best;
        }
    return best;
}

static uint32_t above_portable(const int32_t *scores, int32_t limit) {
    uint32_t bits = 0;
    for (int j = 0; j < SR_BLOCK; j++) bits |= (uint32_t)(scores[j] > limit) << j;
    return bits;
}

static const Kernel KERNEL_PORTABLE = {sum_rows_portable, combine_portable, above_portable, sift_portable};

#if defined(__x86_64__) || (defined(_M_X64) && !defined(_M_ARM64EC))
#include <immintrin.h>

#ifdef _MSC_VER
#define SR_TARGET(name)
/* The processor must have the feature, and the system must save the registers that it uses. */
static int sr_has(int feature_bit, unsigned registers) {
    int info[4];
    __cpuid(info, 0);
    if (info[0] < 7) return 0;
    __cpuid(info, 1);
    if (!(info[2] >> 27 & 1) || (_xgetbv(0) & registers) != registers) return 0;
    __cpuidex(info, 7, 0);
    return info[1] >> feature_bit & 1;
}
#define SR_HAS_AVX2 sr_has(5, 0x06)
#define SR_HAS_AVX512 sr_has(16, 0xE6)
#else
#define SR_TARGET(name) __attribute__((target(name)))
#define SR_HAS_AVX2 __builtin_cpu_supports("avx2")
#define SR_HAS_AVX512 __builtin_cpu_supports("avx512f")
#endif

SR_TARGET("avx2")
static void sum_rows_avx2(int32_t *out, const int16_t *lines, const uint32_t *rows, int n_rows) {
    __m256i sum[4];
    for (int j = 0; j < 4; j++) sum[j] = _mm256_setzero_si256();
    for (int i = 0; i < n_rows; i++) {
        const __m128i *row = (const __m128i *)(lines + (size_t)rows[i] * SR_BLOCK);
        for (int j = 0; j < 4; j++) sum[j] = _mm256_add_epi32(sum[j], _mm256_cvtepi16_epi32(row[j]));
    }
    for (int j = 0; j < 4; j++) ((__m256i *)out)[j] = sum[j];
}

SR_TARGET("avx2")
static int32_t combine_avx2(int32_t *out, int32_t **parts, int n_parts, const uint32_t *legal, int n_blocks) {
    const __m256i bit = _mm256_setr_epi32(1, 2, 4, 8, 16, 32, 64, 128);
    __m256i best = _mm256_set1_epi32(INT32_MIN);
    int32_t lanes[8], result = INT32_MIN;
    for (int j = 0; j < 4 * n_blocks; j++) {
        __m256i sum = ((const __m256i *)parts[0])[j];
        __m256i bits = _mm256_set1_epi32((int)(legal[j / 4] >> (j % 4 * 8)));
        for (int i = 1; i < n_parts; i++) sum = _mm256_add_epi32(sum, ((const __m256i *)parts[i])[j]);
        ((__m256i *)out)[j] = sum;
        bits = _mm256_cmpeq_epi32(_mm256_and_si256(bits, bit), bit);
        best = _mm256_blendv_epi8(best, _mm256_max_epi32(best, sum), bits);
    }
    _mm256_storeu_si256((__m256i *)lanes, best);
    for (int j = 0; j < 8; j++) result = lanes[j] > result ? lanes[j] : result;
    return result;
}

SR_TARGET("avx2")
static uint32_t above_avx2(const int32_t *scores, int32_t limit) {
    uint32_t bits = 0;
    for (int j = 0; j < 4; j++) {
        __m256i higher = _mm256_cmpgt_epi32(((const __m256i *)scores)[j], _mm256_set1_epi32(limit));
        bits |= (uint32_t)_mm256_movemask_ps(_mm256_castsi256_ps(higher)) << (8 * j);
    }
    return bits;
}

SR_TARGET("avx512f")
static void sum_rows_avx512(int32_t *out, const int16_t *lines, const uint32_t *rows, int n_rows) {
    __m512i low = _mm512_setzero_si512(), high = low;
    for (int i = 0; i < n_rows; i++) {
        const __m256i *row = (const __m256i *)(lines + (size_t)rows[i] * SR_BLOCK);
        low = _mm512_add_epi32(low, _mm512_cvtepi16_epi32(row[0]));
        high = _mm512_add_epi32(high, _mm512_cvtepi16_epi32(row[1]));
    }
    ((__m512i *)out)[0] = low;
    ((__m512i *)out)[1] = high;
}

SR_TARGET("avx512f")
static int32_t combine_avx512(int32_t *out, int32_t **parts, int n_parts, const uint32_t *legal, int n_blocks) {
    __m512i best = _mm512_set1_epi32(INT32_MIN);
    for (int j = 0; j < 2 * n_blocks; j++) {
        __m512i sum = ((const __m512i *)parts[0])[j];
        for (int i = 1; i < n_parts; i++) sum = _mm512_add_epi32(sum, ((const __m512i *)parts[i])[j]);
        ((__m512i *)out)[j] = sum;
        best = _mm512_mask_max_epi32(best, (__mmask16)(legal[j / 2] >> (j % 2 * 16)), best, sum);
    }
    return _mm512_reduce_max_epi32(best);
}

SR_TARGET("avx512f")
static uint32_t above_avx512(const int32_t *scores, int32_t limit) {
    const __m512i *block = (const __m512i *)scores, limits = _mm512_set1_epi32(limit);
    return _mm512_cmpgt_epi32_mask(block[0], limits) | (uint32_t)_mm512_cmpgt_epi32_mask(block[1], limits) << 16;
}

SR_TARGET("avx512f,popcnt")
static int sift_avx512(uint32_t *keys, int n_keys, const uint32_t *filter, int shift) {
    const __m512i one = _mm512_set1_epi32(1);
    __m512i some[4];
    __mmask16 chosen[4];
    int n_kept = 0;
    for (int i = 0; i * 16 < n_keys; i++) {
        __mmask16 real = n_keys - i * 16 < 16 ? (1u << (n_keys - i * 16)) - 1 : 0xFFFF;
        __m512i key = some[i] = _mm512_loadu_si512(keys + i * 16);
        __m512i places = _mm512_srl_epi32(key, _mm_cvtsi32_si128(shift));
        __m512i words = _mm512_mask_i32gather_epi32(one, real, places, filter, 4);
        __m512i first = _mm512_rorv_epi32(words, _mm512_srli_epi32(key, 1));
        __m512i second = _mm512_rorv_epi32(words, _mm512_srli_epi32(key, 6));
        chosen[i] = _mm512_mask_test_epi32_mask(real, _mm512_and_si512(first, second), one);
    }
    for (int i = 0; i * 16 < n_keys; i++) {
        _mm512_storeu_si512(keys + n_kept, _mm512_maskz_compress_epi32(chosen[i], some[i]));
        n_kept += _mm_popcnt_u32(chosen[i]);
    }
    return n_kept;
}

static const Kernel KERNEL_AVX2 = {sum_rows_avx2, combine_avx2, above_avx2, sift_portable};
static const Kernel KERNEL_AVX512 = {sum_rows_avx512, combine_avx512, above_avx512, sift_avx512};
#define SR_X86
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
