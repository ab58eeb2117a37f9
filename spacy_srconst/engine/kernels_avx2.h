/* The kernels of kernels.h for AVX2. It cannot pack a vector's chosen lanes together, so the
   kernels that make lists are the portable ones. */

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
    const __m256i bit = _mm256_setr_epi32(1, 2, 4, 8, 16, 32, 64, 128);
    __m256i best = _mm256_set1_epi32(INT32_MIN);
    int32_t lanes[8], result = INT32_MIN;
    for (int j = 0; j < 4 * n_blocks; j++) {
        __m256i bits = _mm256_set1_epi32((int)(legal[j / 4] >> (j % 4 * 8)));
        bits = _mm256_cmpeq_epi32(_mm256_and_si256(bits, bit), bit);
        best = _mm256_blendv_epi8(best, _mm256_max_epi32(best, ((const __m256i *)scores)[j]), bits);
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

static const Kernel KERNEL_AVX2 = {
    hash_avx2, locate_portable, find_portable, sort_portable, add_rows_avx2, best_avx2, above_avx2};
