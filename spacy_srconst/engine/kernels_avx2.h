/* The kernels of kernels.h for AVX2. */

/* For each set of eight lanes, the numbers of its members in rising order, a byte each. */
#define SR_PUSH(set, lane, rest) ((set) >> (lane) & 1 ? (uint64_t)(rest) << 8 | (lane) : (rest))
#define SR_NIBBLE(set) SR_PUSH(set, 0, SR_PUSH(set, 1, SR_PUSH(set, 2, (set) >> 3 & 1 ? 3 : 0)))
#define SR_SIZE(set) (((set) & 1) + ((set) >> 1 & 1) + ((set) >> 2 & 1) + ((set) >> 3 & 1))
#define SR_ORDER(set) (SR_NIBBLE(set) | (uint64_t)(SR_NIBBLE((set) >> 4) + 0x04040404) << 8 * SR_SIZE(set))
#define SR_4(set) SR_ORDER(set), SR_ORDER(set + 1), SR_ORDER(set + 2), SR_ORDER(set + 3)
#define SR_16(set) SR_4(set), SR_4(set + 4), SR_4(set + 8), SR_4(set + 12)
#define SR_64(set) SR_16(set), SR_16(set + 16), SR_16(set + 32), SR_16(set + 48)
static const uint64_t LANE_ORDERS[256] = {SR_64(0), SR_64(64), SR_64(128), SR_64(192)};

/* Write the chosen lanes to `list`, followed by some rubbish, and count them. */
SR_TARGET("avx2,popcnt")
static inline int append_eight(uint32_t *list, int chosen, __m256i items) {
    __m256i order = _mm256_cvtepu8_epi32(_mm_loadl_epi64((const __m128i *)(LANE_ORDERS + chosen)));
    _mm256_storeu_si256((__m256i *)list, _mm256_permutevar8x32_epi32(items, order));
    return _mm_popcnt_u32((unsigned)chosen);
}

#define SR_SIGNS(vector) _mm256_movemask_ps(_mm256_castsi256_ps(vector))
#define SR_EIGHT(address) _mm256_loadu_si256((const __m256i *)(address))
#define SR_FIRST_LANES(n) ((n) < 8 ? (1 << (n)) - 1 : 255)

SR_TARGET("avx2")
static void hash_avx2(uint32_t *keys, int stride, const Term *terms, int n_templates, const uint32_t *registers, int n_states) {
    const __m256i zero = _mm256_setzero_si256();
    for (int first = 0; first < n_states; first += 8) {
        const Term *term = terms;
        for (int t = 0; t < n_templates; t++, term++) {
            __m256i even = zero, odd = zero, top = zero, value;
            uint32_t lanes[8];
            for (;; term++) {
                __m256i low = _mm256_set1_epi32((int)term->low);
                value = *(const __m256i *)(registers + term->source + first);
                even = _mm256_add_epi64(even, _mm256_mul_epu32(value, low));
                odd = _mm256_add_epi64(odd, _mm256_mul_epu32(_mm256_srli_epi64(value, 32), low));
                top = _mm256_add_epi32(top, _mm256_mullo_epi32(value, _mm256_set1_epi32((int)term->high)));
                if (term->guard) break;
            }
            top = _mm256_add_epi32(top, _mm256_blend_epi32(_mm256_srli_epi64(even, 32), odd, 0xAA));
            value = _mm256_cmpeq_epi32(*(const __m256i *)(registers + term->guard + first), zero);
            top = _mm256_or_si256(_mm256_andnot_si256(value, top), _mm256_set1_epi32(1));
            _mm256_storeu_si256((__m256i *)lanes, top);
            for (int j = 0; j < 8; j++) keys[(first + j) * stride + t] = lanes[j];
        }
    }
}

SR_TARGET("avx2,popcnt")
static int locate_avx2(uint32_t *kept, uint32_t *places, const uint32_t *keys, const uint32_t *in_use, int n, uint32_t n_buckets) {
    const __m256i size = _mm256_set1_epi32((int)n_buckets), zero = _mm256_setzero_si256();
    int n_kept = 0;
    for (int i = 0; i < n; i += 8) {
        __m256i key = SR_EIGHT(keys + i);
        __m256i used = _mm256_srli_epi32(_mm256_and_si256(key, SR_EIGHT(in_use + i)), 1);
        int chosen = SR_SIGNS(_mm256_cmpgt_epi32(used, zero));
        __m256i even = _mm256_mul_epu32(key, size), odd = _mm256_mul_epu32(_mm256_srli_epi64(key, 32), size);
        append_eight(places + n_kept, chosen, _mm256_blend_epi32(_mm256_srli_epi64(even, 32), odd, 0xAA));
        n_kept += append_eight(kept + n_kept, chosen, key);
    }
    return n_kept;
}

/* The first four words of the buckets at places 0 and 4. */
SR_TARGET("avx2")
static inline __m256i two_heads(const uint32_t *buckets, const uint32_t *places) {
    __m256i heads = _mm256_castsi128_si256(*(const __m128i *)SR_BUCKET(buckets, places[0]));
    for (int j = 0; j < 8; j += 4) sr_prefetch(SR_BUCKET(buckets, places[j + SR_AHEAD]));
    return _mm256_inserti128_si256(heads, *(const __m128i *)SR_BUCKET(buckets, places[4]), 1);
}

/* It reads the buckets of up to 7 places beyond the last, which must be real ones. */
SR_TARGET("avx2,popcnt")
static int find_avx2(uint32_t *rows, uint32_t *slots, uint32_t *spilled, const uint32_t *buckets, const uint32_t *keys, const uint32_t *places, int n) {
    const __m256i one = _mm256_set1_epi32(1), low_five = _mm256_set1_epi32(31);
    __m256i positions = _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7);
    int n_spilled = 0;
    for (int i = 0; i < n; i += 8) {
        __m256i a = two_heads(buckets, places + i), b = two_heads(buckets, places + i + 1);
        __m256i c = two_heads(buckets, places + i + 2), d = two_heads(buckets, places + i + 3);
        __m256i ab_low = _mm256_unpacklo_epi32(a, b), ab_high = _mm256_unpackhi_epi32(a, b);
        __m256i cd_low = _mm256_unpacklo_epi32(c, d), cd_high = _mm256_unpackhi_epi32(c, d);
        __m256i key = SR_EIGHT(keys + i);
        __m256i first = _mm256_cmpeq_epi32(key, _mm256_unpacklo_epi64(ab_low, cd_low));
        __m256i second = _mm256_cmpeq_epi32(key, _mm256_unpackhi_epi64(ab_low, cd_low));
        __m256i third = _mm256_cmpeq_epi32(key, _mm256_unpacklo_epi64(ab_high, cd_high));
        __m256i found = _mm256_or_si256(first, _mm256_or_si256(second, third));
        __m256i to_sign = _mm256_andnot_si256(_mm256_srli_epi32(key, 1), low_five);
        __m256i onward = _mm256_sllv_epi32(_mm256_unpackhi_epi64(ab_high, cd_high), to_sign);
        __m256i slot = _mm256_add_epi32(_mm256_slli_epi32(SR_EIGHT(places + i), 2), one);
        slot = _mm256_sub_epi32(slot, _mm256_add_epi32(second, _mm256_add_epi32(third, third)));
        _mm256_storeu_si256((__m256i *)(slots + i), slot);
        _mm256_storeu_si256((__m256i *)(rows + i), found);
        /* A gather is slower than this on most processors without AVX-512. */
        for (int j = i; j < i + 8; j++) rows[j] &= buckets[4 * (size_t)slots[j]];
        int chosen = SR_SIGNS(_mm256_andnot_si256(found, onward)) & SR_FIRST_LANES(n - i);
        n_spilled += append_eight(spilled + n_spilled, chosen, positions);
        positions = _mm256_add_epi32(positions, _mm256_set1_epi32(8));
    }
    return n_spilled;
}

SR_TARGET("avx2,popcnt")
static void sort_avx2(Lists *lists, const uint32_t *rows, const uint32_t *slots, int n) {
    Lists next = *lists;
    for (int i = 0; i < n; i += 8) {
        __m256i row = SR_EIGHT(rows + i), line = _mm256_srli_epi32(row, 4);
        __m256i paired = _mm256_or_si256(_mm256_slli_epi32(row, 31), _mm256_slli_epi32(row, 30));
        int real = SR_FIRST_LANES(n - i);
        next.sparse += append_eight(next.sparse, real & SR_SIGNS(paired), SR_EIGHT(slots + i));
        next.brief += append_eight(next.brief, real & SR_SIGNS(_mm256_slli_epi32(row, 29)), line);
        next.full += append_eight(next.full, real & SR_SIGNS(_mm256_slli_epi32(row, 28)), line);
    }
    *lists = next;
}

SR_TARGET("avx2")
static void add_rows_avx2(int32_t *out, const int16_t *lines, const uint32_t *rows, int n_rows) {
    __m256i sum[4];
    for (int j = 0; j < 4; j++) sum[j] = ((__m256i *)out)[j];
    for (int i = 0; i < n_rows; i++) {
        const __m128i *row = (const __m128i *)SR_LINE(lines, rows[i]);
        sr_prefetch(SR_LINE(lines, rows[i + SR_AHEAD]));
        for (int j = 0; j < 4; j++) sum[j] = _mm256_add_epi32(sum[j], _mm256_cvtepi16_epi32(row[j]));
    }
    for (int j = 0; j < 4; j++) ((__m256i *)out)[j] = sum[j];
}

SR_TARGET("avx2")
static int32_t best_avx2(const int32_t *scores, const uint32_t *legal, int n_blocks) {
    const __m256i to_sign = _mm256_setr_epi32(31, 30, 29, 28, 27, 26, 25, 24), least = _mm256_set1_epi32(INT32_MIN);
    __m256i best = least;
    for (int block = 0; block < n_blocks; block++, scores += 32) {
        __m256i bits = _mm256_set1_epi32((int)legal[block]);
        for (int j = 0; j < 4; j++, bits = _mm256_srli_epi32(bits, 8)) {
            __m256 signs = _mm256_castsi256_ps(_mm256_sllv_epi32(bits, to_sign));
            __m256 kept = _mm256_blendv_ps(_mm256_castsi256_ps(least), _mm256_castsi256_ps(((const __m256i *)scores)[j]), signs);
            best = _mm256_max_epi32(best, _mm256_castps_si256(kept));
        }
    }
    __m128i four = _mm_max_epi32(_mm256_castsi256_si128(best), _mm256_extracti128_si256(best, 1));
    four = _mm_max_epi32(four, _mm_shuffle_epi32(four, 0x4E));
    return _mm_cvtsi128_si32(_mm_max_epi32(four, _mm_shuffle_epi32(four, 0xB1)));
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

static const Kernel KERNEL_AVX2 = {
    hash_avx2, locate_avx2, find_avx2, sort_avx2, add_rows_avx2, best_avx2, above_avx2};
