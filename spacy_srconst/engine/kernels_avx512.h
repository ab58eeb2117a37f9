/* The kernels of kernels.h for AVX-512. */

#define SR_AVX512 SR_TARGET("avx512f,popcnt")

SR_AVX512
static inline __m512i high_halves(__m512i even, __m512i odd) {
    return _mm512_mask_blend_epi32(0xAAAA, _mm512_srli_epi64(even, 32), odd);
}

/* Packs in a register and stores it whole: a packing store is very slow on AMD processors. */
SR_AVX512
static inline int append(uint32_t *list, __mmask16 chosen, __m512i items) {
    _mm512_storeu_si512(list, _mm512_maskz_compress_epi32(chosen, items));
    return _mm_popcnt_u32(chosen);
}

static inline __mmask16 first_lanes(int n) { return (__mmask16)(n < 16 ? (1u << n) - 1 : 0xFFFF); }

/* One of the four rounds that transpose 16 rows of 16. */
SR_AVX512
static inline void shuffle_rows(__m512i *out, const __m512i *rows) {
    const __m512i low = _mm512_setr_epi32(0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23);
    const __m512i high = _mm512_add_epi32(low, _mm512_set1_epi32(8));
    for (int i = 0; i < 8; i++) {
        out[2 * i] = _mm512_permutex2var_epi32(rows[i], low, rows[i + 8]);
        out[2 * i + 1] = _mm512_permutex2var_epi32(rows[i], high, rows[i + 8]);
    }
}

SR_AVX512
static void hash_avx512(uint32_t *keys, int stride, const Term *term, int n_templates, const uint32_t *registers, int n_states) {
    const __m512i zero = _mm512_setzero_si512(), one = _mm512_set1_epi32(1);
    __m512i rows[16], turned[16];
    (void)n_states;
    for (int first = 0; first < n_templates; first += 16) {
        int t = 0;
        for (; t < 16 && first + t < n_templates; t++, term++) {
            __m512i even = zero, odd = zero, top = zero, value;
            for (;; term++) {
                __m512i low = _mm512_set1_epi32((int)term->low);
                value = _mm512_load_si512(registers + term->source);
                even = _mm512_add_epi64(even, _mm512_mul_epu32(value, low));
                odd = _mm512_add_epi64(odd, _mm512_mul_epu32(_mm512_srli_epi64(value, 32), low));
                top = _mm512_add_epi32(top, _mm512_mullo_epi32(value, _mm512_set1_epi32((int)term->high)));
                if (term->guard) break;
            }
            value = _mm512_load_si512(registers + term->guard);
            top = _mm512_add_epi32(top, high_halves(even, odd));
            rows[t] = _mm512_mask_or_epi32(one, _mm512_test_epi32_mask(value, value), top, one);
        }
        for (; t < 16; t++) rows[t] = one;
        shuffle_rows(turned, rows);
        shuffle_rows(rows, turned);
        shuffle_rows(turned, rows);
        shuffle_rows(rows, turned);
        for (int state = 0; state < 16; state++) _mm512_store_si512(keys + state * stride + first, rows[state]);
    }
}

SR_AVX512
static int locate_avx512(uint32_t *kept, uint32_t *places, const uint32_t *keys, const uint32_t *in_use, int n, uint32_t n_buckets) {
    const __m512i size = _mm512_set1_epi32((int)n_buckets), one = _mm512_set1_epi32(1);
    int n_kept = 0;
    for (int i = 0; i < n; i += 16) {
        __m512i key = _mm512_load_si512(keys + i);
        __mmask16 chosen = _mm512_cmpgt_epu32_mask(_mm512_and_si512(key, _mm512_loadu_si512(in_use + i)), one);
        __m512i place = high_halves(_mm512_mul_epu32(key, size), _mm512_mul_epu32(_mm512_srli_epi64(key, 32), size));
        append(places + n_kept, chosen, place);
        n_kept += append(kept + n_kept, chosen, key);
    }
    return n_kept;
}

/* The first four words of the buckets at places 0, 4, 8 and 12. */
SR_AVX512
static inline __m512i four_heads(const uint32_t *buckets, const uint32_t *places) {
    __m512i heads = _mm512_castsi128_si512(*(const __m128i *)SR_BUCKET(buckets, places[0]));
    heads = _mm512_inserti32x4(heads, *(const __m128i *)SR_BUCKET(buckets, places[4]), 1);
    heads = _mm512_inserti32x4(heads, *(const __m128i *)SR_BUCKET(buckets, places[8]), 2);
    heads = _mm512_inserti32x4(heads, *(const __m128i *)SR_BUCKET(buckets, places[12]), 3);
    for (int j = 0; j < 16; j += 4) sr_prefetch(SR_BUCKET(buckets, places[j + SR_AHEAD]));
    return heads;
}

/* It reads the buckets of up to 15 places beyond the last, which must be real ones. */
SR_AVX512
static int find_avx512(uint32_t *rows, uint32_t *slots, uint32_t *spilled, const uint32_t *buckets, const uint32_t *keys, const uint32_t *places, int n) {
    const __m512i one = _mm512_set1_epi32(1), two = _mm512_set1_epi32(2);
    __m512i positions = _mm512_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
    int n_spilled = 0;
    for (int i = 0; i < n; i += 16) {
        __m512i a = four_heads(buckets, places + i), b = four_heads(buckets, places + i + 1);
        __m512i c = four_heads(buckets, places + i + 2), d = four_heads(buckets, places + i + 3);
        __m512i ab_low = _mm512_unpacklo_epi32(a, b), ab_high = _mm512_unpackhi_epi32(a, b);
        __m512i cd_low = _mm512_unpacklo_epi32(c, d), cd_high = _mm512_unpackhi_epi32(c, d);
        __m512i key = _mm512_load_si512(keys + i);
        __mmask16 first = _mm512_cmpeq_epi32_mask(key, _mm512_unpacklo_epi64(ab_low, cd_low));
        __mmask16 second = _mm512_cmpeq_epi32_mask(key, _mm512_unpackhi_epi64(ab_low, cd_low));
        __mmask16 third = _mm512_cmpeq_epi32_mask(key, _mm512_unpacklo_epi64(ab_high, cd_high));
        __mmask16 found = first | second | third;
        __m512i overflow = _mm512_rorv_epi32(_mm512_unpackhi_epi64(ab_high, cd_high), _mm512_srli_epi32(key, 1));
        __m512i slot = _mm512_add_epi32(_mm512_slli_epi32(_mm512_load_si512(places + i), 2), one);
        slot = _mm512_mask_add_epi32(slot, second, slot, one);
        slot = _mm512_mask_add_epi32(slot, third, slot, two);
        _mm512_store_si512(slots + i, slot);
        _mm512_store_si512(rows + i, _mm512_mask_i32gather_epi32(_mm512_setzero_si512(), found, _mm512_slli_epi32(slot, 1), buckets, 8));
        n_spilled += append(spilled + n_spilled, _mm512_mask_test_epi32_mask(first_lanes(n - i) & ~found, overflow, one), positions);
        positions = _mm512_add_epi32(positions, _mm512_set1_epi32(16));
    }
    return n_spilled;
}

SR_AVX512
static void sort_avx512(Lists *lists, const uint32_t *rows, const uint32_t *slots, int n) {
    Lists next = *lists;
    for (int i = 0; i < n; i += 16) {
        __m512i row = _mm512_maskz_loadu_epi32(first_lanes(n - i), rows + i), line = _mm512_srli_epi32(row, 4);
        next.sparse += append(next.sparse, _mm512_test_epi32_mask(row, _mm512_set1_epi32(3)), _mm512_loadu_si512(slots + i));
        next.brief += append(next.brief, _mm512_test_epi32_mask(row, _mm512_set1_epi32(4)), line);
        next.full += append(next.full, _mm512_test_epi32_mask(row, _mm512_set1_epi32(8)), line);
    }
    *lists = next;
}

/* Two weights are read as one int32 and parted by shifts, which is faster than widening them. */
SR_AVX512
static void add_rows_avx512(int32_t *out, const int16_t *lines, const uint32_t *rows, int n_rows) {
    const __m512i low = _mm512_setr_epi32(0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23);
    const __m512i high = _mm512_add_epi32(low, _mm512_set1_epi32(8));
    __m512i even = _mm512_setzero_si512(), odd = even, *sum = (__m512i *)out;
    for (int i = 0; i < n_rows; i++) {
        __m512i row = _mm512_load_si512(SR_LINE(lines, rows[i]));
        sr_prefetch(SR_LINE(lines, rows[i + SR_AHEAD]));
        even = _mm512_add_epi32(even, _mm512_srai_epi32(_mm512_slli_epi32(row, 16), 16));
        odd = _mm512_add_epi32(odd, _mm512_srai_epi32(row, 16));
    }
    sum[0] = _mm512_add_epi32(sum[0], _mm512_permutex2var_epi32(even, low, odd));
    sum[1] = _mm512_add_epi32(sum[1], _mm512_permutex2var_epi32(even, high, odd));
}

SR_AVX512
static int32_t best_avx512(const int32_t *scores, const uint32_t *legal, int n_blocks) {
    __m512i best = _mm512_set1_epi32(INT32_MIN);
    for (int j = 0; j < 2 * n_blocks; j++)
        best = _mm512_mask_max_epi32(best, (__mmask16)(legal[j / 2] >> (j % 2 * 16)), best, ((const __m512i *)scores)[j]);
    return _mm512_reduce_max_epi32(best);
}

SR_AVX512
static uint32_t above_avx512(const int32_t *scores, int32_t limit) {
    const __m512i *block = (const __m512i *)scores, limits = _mm512_set1_epi32(limit);
    return _mm512_cmpgt_epi32_mask(block[0], limits) | (uint32_t)_mm512_cmpgt_epi32_mask(block[1], limits) << 16;
}

static const Kernel KERNEL_AVX512 = {
    hash_avx512, locate_avx512, find_avx512, sort_avx512, add_rows_avx512, best_avx512, above_avx512};
