/* The products of int8.h for x86: AVX2, and VNNI in its two widths. */

#define SR_AVX2 SR_TARGET("avx2")

#ifdef __GNUC__ /* or the compiler regroups the sums, and then runs out of registers */
#define SR_IN_REGISTERS(one, other) __asm__("" : "+x"(one), "+x"(other))
#else
#define SR_IN_REGISTERS(one, other)
#endif

/* As a float, since only that broadcast is a mere load on every processor. */
SR_AVX2 SR_INLINE __m256i spread_avx2(const uint8_t *four) {
    float bits;
    memcpy(&bits, four, 4);
    return _mm256_castps_si256(_mm256_set1_ps(bits));
}

SR_AVX2 SR_INLINE void finish_avx2(float *out, __m256i sums, const Matrix *matrix, int first) {
    __m256 scaled = _mm256_mul_ps(_mm256_cvtepi32_ps(sums), _mm256_loadu_ps(matrix->scales + first));
    _mm256_storeu_ps(out, _mm256_add_ps(scaled, _mm256_loadu_ps(matrix->biases + first)));
}

SR_AVX2 SR_INLINE void tile_avx2(float *out, const uint8_t *in, size_t stride, const int n_rows, const Matrix *matrix, int first) {
    const __m256i *line = (const __m256i *)(matrix->weights + (size_t)first * matrix->n_inputs);
    __m256i sums[3][2], short_sums[3][2];
    SR_UNROLL for (int row = 0; row < n_rows; row++) sums[row][0] = sums[row][1] = _mm256_setzero_si256();
    for (const uint8_t *end = in + matrix->n_inputs; in < end; in += SR_RUN) {
        SR_UNROLL for (int part = 0; part < 4; part++, line += 2) {
            __m256i low = _mm256_load_si256(line), high = _mm256_load_si256(line + 1);
            SR_UNROLL for (int row = 0; row < n_rows; row++) {
                __m256i inputs = spread_avx2(in + row * stride + 4 * part);
                __m256i left = _mm256_maddubs_epi16(inputs, low), right = _mm256_maddubs_epi16(inputs, high);
                short_sums[row][0] = part ? _mm256_add_epi16(short_sums[row][0], left) : left;
                short_sums[row][1] = part ? _mm256_add_epi16(short_sums[row][1], right) : right;
                SR_IN_REGISTERS(short_sums[row][0], short_sums[row][1]);
            }
        }
        SR_UNROLL for (int row = 0; row < n_rows; row++)
            SR_UNROLL for (int half = 0; half < 2; half++)
                sums[row][half] = _mm256_add_epi32(sums[row][half], _mm256_madd_epi16(short_sums[row][half], _mm256_set1_epi16(1)));
    }
    SR_UNROLL for (int row = 0; row < n_rows; row++)
        SR_UNROLL for (int half = 0; half < 2; half++)
            finish_avx2(out + (size_t)row * matrix->n_outputs + 8 * half, sums[row][half], matrix, first + 8 * half);
}
SR_EDITION(avx2, SR_AVX2, tile_avx2, 3)

#if defined(__clang__) ? __clang_major__ >= 14 : defined(__GNUC__) ? __GNUC__ >= 11 : _MSC_VER >= 1930
#define SR_VNNI
#ifndef _MSC_VER
#include <cpuid.h>
#endif

/* A bit of one register of CPUID's leaf 7. */
static int sr_has_in_leaf_7(int subleaf, int number, int bit) {
#ifdef _MSC_VER
    int info[4];
    __cpuidex(info, 7, subleaf);
#else
    unsigned info[4];
    __cpuid_count(7, subleaf, info[0], info[1], info[2], info[3]);
#endif
    return info[number] >> bit & 1;
}
static int sr_has_avx_vnni(void) { return SR_HAS_AVX2 && sr_has_in_leaf_7(1, 0, 4); }
static int sr_has_avx512_vnni(void) { /* with the byte instructions, and those of every width */
    return SR_HAS_AVX512 && sr_has_in_leaf_7(0, 2, 11) && sr_has_in_leaf_7(0, 1, 30) && sr_has_in_leaf_7(0, 1, 31);
}

#define SR_AVX_VNNI SR_TARGET("avx2,avxvnni")
SR_AVX_VNNI SR_INLINE void tile_avx_vnni(float *out, const uint8_t *in, size_t stride, const int n_rows, const Matrix *matrix, int first) {
    const __m256i *line = (const __m256i *)(matrix->weights + (size_t)first * matrix->n_inputs);
    __m256i sums[6][2];
    SR_UNROLL for (int row = 0; row < n_rows; row++) sums[row][0] = sums[row][1] = _mm256_setzero_si256();
    for (const uint8_t *end = in + matrix->n_inputs; in < end; in += 4, line += 2) {
        __m256i low = _mm256_load_si256(line), high = _mm256_load_si256(line + 1);
        SR_UNROLL for (int row = 0; row < n_rows; row++) {
            __m256i inputs = spread_avx2(in + row * stride);
            sums[row][0] = _mm256_dpbusd_avx_epi32(sums[row][0], inputs, low);
            sums[row][1] = _mm256_dpbusd_avx_epi32(sums[row][1], inputs, high);
            SR_IN_REGISTERS(sums[row][0], sums[row][1]);
        }
    }
    SR_UNROLL for (int row = 0; row < n_rows; row++)
        SR_UNROLL for (int half = 0; half < 2; half++)
            finish_avx2(out + (size_t)row * matrix->n_outputs + 8 * half, sums[row][half], matrix, first + 8 * half);
}
SR_EDITION(avx_vnni, SR_AVX_VNNI, tile_avx_vnni, 6)

#define SR_AVX512_VNNI SR_TARGET("avx2,avx512f,avx512bw,avx512vl,avx512vnni")
SR_AVX512_VNNI SR_INLINE void tile_avx512_vnni(float *out, const uint8_t *in, size_t stride, const int n_rows, const Matrix *matrix, int first) {
    const __m512i *line = (const __m512i *)(matrix->weights + (size_t)first * matrix->n_inputs);
    __m512i sums[6][2]; /* two for each row, so that none waits for its last product */
    SR_UNROLL for (int row = 0; row < n_rows; row++) sums[row][0] = sums[row][1] = _mm512_setzero_si512();
    for (const uint8_t *end = in + matrix->n_inputs; in < end; in += 8)
        SR_UNROLL for (int part = 0; part < 2; part++, line++) {
            __m512i weights = _mm512_load_si512(line);
            SR_UNROLL for (int row = 0; row < n_rows; row++)
                sums[row][part] = _mm512_dpbusd_epi32(sums[row][part], _mm512_set1_epi32(sr_four_bytes(in + row * stride + 4 * part)), weights);
        }
    SR_UNROLL for (int row = 0; row < n_rows; row++) {
        __m512 total = _mm512_cvtepi32_ps(_mm512_add_epi32(sums[row][0], sums[row][1]));
        total = _mm512_mul_ps(total, _mm512_loadu_ps(matrix->scales + first));
        _mm512_storeu_ps(out + (size_t)row * matrix->n_outputs, _mm512_add_ps(total, _mm512_loadu_ps(matrix->biases + first)));
    }
}
SR_EDITION(avx512_vnni, SR_AVX512_VNNI, tile_avx512_vnni, 6)
#endif
