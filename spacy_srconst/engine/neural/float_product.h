/* The loops around float_product.pyx's kernel, written so that a compiler turns them into vector code. */
#ifndef SRCONST_FLOAT_PRODUCT_H
#define SRCONST_FLOAT_PRODUCT_H

#include <math.h>

#include "int8.h"

#define SR_TINY 1e-18f /* what is smaller becomes 0, so that no product is too small for a float */

/* The byte SR_ZERO stands for `middle`, and each one more adds `step`. */
SR_INLINE void to_bytes(uint8_t *__restrict out, float *middle, float *step, const float *row, const float *means, const float *gains, int n) {
    /* Read as integers, which a compiler may compare in any order, the highest float is the largest
       with a sign, and the lowest is the largest without. */
    int32_t highest = 0;
    uint32_t lowest = 1u << 31;
    for (int i = 0; i < n; i++) {
        float value = (row[i] - means[i]) * gains[i];
        int32_t bits;
        memcpy(&bits, &value, 4);
        highest = bits > highest ? bits : highest;
        lowest = (uint32_t)bits > lowest ? (uint32_t)bits : lowest;
    }
    float low, high;
    memcpy(&low, &lowest, 4);
    memcpy(&high, &highest, 4);
    *step = (high - low) / 255;
    *middle = low + SR_ZERO * *step;
    const float scale = 1 / (*step + SR_TINY);
    for (int i = 0; i < n; i++) out[i] = (uint8_t)(int)(((row[i] - means[i]) * gains[i] - low) * scale + 0.5f);
}

/* The same for a row in which 0 must stay 0. Returns the step in `step`. */
SR_INLINE void to_even_bytes(uint8_t *__restrict out, float *step, const float *row, size_t n) {
    int32_t largest = 0;
    for (size_t i = 0; i < n; i++) {
        int32_t bits;
        memcpy(&bits, row + i, 4);
        bits &= INT32_MAX;
        largest = bits > largest ? bits : largest;
    }
    float size;
    memcpy(&size, &largest, 4);
    *step = size / SR_ONE;
    const float scale = 1 / (*step + SR_TINY);
    for (size_t i = 0; i < n; i++) out[i] = (uint8_t)(int)(row[i] * scale + (SR_ZERO + 0.5f));
}

SR_INLINE void to_floats(float *__restrict out, const int16_t *sums, float middle, float step, const float *units, const float *totals, const float *biases, size_t n) {
    for (size_t i = 0; i < n; i++) out[i] = sums[i] * units[i] * step + totals[i] * middle + biases[i];
}

SR_INLINE void add_floats(float *__restrict out, const int16_t *sums, float step, const float *units, size_t n) {
    for (size_t i = 0; i < n; i++) out[i] += sums[i] * units[i] * step;
}

/* Row `row` of `n_rows`, or zeros past the last. */
#define SR_ROW(row) ((row) < n_rows ? values + (row) * n : zeros)

/* Four bytes, the first lowest, as every processor that has wheels keeps them. */
SR_INLINE uint32_t sr_joined(int a, int b, int c, int d) {
    return (uint32_t)(a & 255) | (uint32_t)(b & 255) << 8 | (uint32_t)(c & 255) << 16 | (uint32_t)d << 24;
}

/* Fills `matrix`, which is at least as large, with `n` columns of floats. A sum of its kernel, times
   the column's `units`, is a product with the bytes less SR_ZERO. `sums` gets each column's sum.
   Only for a kernel with `short_sums` is SR_SUM_LIMIT kept, which makes the steps thrice as coarse.
   `room` is for four rows of the matrix's width, of which the first holds zeros. */
SR_INLINE void round_weights(Matrix *matrix, float *__restrict units, float *__restrict sums, const float *values, size_t n_rows, size_t n, int short_sums, float *room) {
    const size_t width = matrix->n_outputs, depth = matrix->n_inputs;
    const float *zeros = room;
    float *__restrict finer = room + width;
    int32_t *__restrict sizes = (int32_t *)(room + 2 * width), *__restrict totals = (int32_t *)matrix->totals;
    uint32_t *__restrict fours = (uint32_t *)(room + 3 * width);
    /* Rounding adds at most a half to each weight of a sum. */
    const float of_sum = short_sums ? 0.5f / (SR_SUM_LIMIT - SR_RUN / 4) : 0, of_most = short_sums ? 0 : 1.0f / SR_ONE;
    memset(finer, 0, 3 * width * sizeof(float)), memset(totals, 0, width * sizeof(int32_t)), memset(sums, 0, n * sizeof(float));
    for (size_t first = 0; first < depth; first += first % SR_RUN ? SR_RUN - 2 : 2) {
        const float *rows[8];
        for (size_t j = 0; j < 8; j++) rows[j] = SR_ROW(first + j / 2 * 4 + j % 2);
        SR_INDEPENDENT for (size_t i = 0; i < n; i++) {
            float total = 0, size = 0, most = 0;
            SR_UNROLL for (int j = 0; j < 8; j++) {
                const float own = fabsf(rows[j][i]);
                total += rows[j][i], size += own, most = most > own ? most : own;
            }
            /* The former is the sum of the positive ones, or of the negative ones. */
            size = of_sum * (size + fabsf(total)) + of_most * most;
            finer[i] = finer[i] > size ? finer[i] : size;
            sums[i] += total;
        }
    }
    for (size_t i = 0; i < n; i++) finer[i] = 1 / (finer[i] + SR_TINY);
    for (size_t first = 0; first < depth; first += 4) {
        const float *rows[4] = {SR_ROW(first), SR_ROW(first + 1), SR_ROW(first + 2), SR_ROW(first + 3)};
        SR_INDEPENDENT for (size_t i = 0; i < n; i++) {
            int whole[4];
            SR_UNROLL for (int j = 0; j < 4; j++) whole[j] = (int)(rows[j][i] * finer[i] + 128.5f) - 128;
            totals[i] += whole[0] + whole[1] + whole[2] + whole[3];
            sizes[i] += abs(whole[0]) + abs(whole[1]) + abs(whole[2]) + abs(whole[3]);
            fours[i] = sr_joined(whole[0], whole[1], whole[2], whole[3]);
        }
        for (size_t i = 0; i < width; i += SR_PANEL) memcpy((int8_t *)matrix->weights + i * depth + first * SR_PANEL, fours + i, 4 * SR_PANEL);
    }
    float *__restrict scales = (float *)matrix->scales, *__restrict biases = (float *)matrix->biases;
    for (size_t i = 0; i < n; i++) {
        scales[i] = INT16_MAX / (SR_ZERO * (float)sizes[i] + 1);
        totals[i] *= SR_ZERO;
        biases[i] = -(float)totals[i] * scales[i];
        units[i] = 1 / finer[i] / scales[i];
    }
}

/* Each of `n` columns becomes a row of `depth` bytes, as by to_even_bytes. `room` is for `depth` / 4
   + 2 rows of floats, of which the first holds zeros. */
SR_INLINE void round_columns(uint8_t *__restrict out, float *__restrict steps, const float *values, size_t n_rows, size_t n, size_t depth, float *room) {
    const float *zeros = room;
    float *__restrict finer = room + n;
    uint32_t *__restrict fours = (uint32_t *)(room + 2 * n);
    memset(steps, 0, n * sizeof(float));
    for (size_t row = 0; row < n_rows; row++)
        for (size_t i = 0; i < n; i++) {
            const float size = fabsf(values[row * n + i]);
            steps[i] = steps[i] > size ? steps[i] : size;
        }
    for (size_t i = 0; i < n; i++) steps[i] /= SR_ONE, finer[i] = 1 / (steps[i] + SR_TINY);
    for (size_t first = 0; first < depth; first += 4) {
        const float *rows[4] = {SR_ROW(first), SR_ROW(first + 1), SR_ROW(first + 2), SR_ROW(first + 3)};
        SR_INDEPENDENT for (size_t i = 0; i < n; i++) {
            int whole[4];
            SR_UNROLL for (int j = 0; j < 4; j++) whole[j] = (int)(rows[j][i] * finer[i] + (SR_ZERO + 0.5f));
            fours[first / 4 * n + i] = sr_joined(whole[0], whole[1], whole[2], whole[3]);
        }
    }
    for (size_t first = 0; first < depth; first += SR_RUN)
        for (size_t i = 0; i < n; i++) {
            const uint32_t *from = fours + first / 4 * n + i;
            const uint32_t run[4] = {from[0], from[n], from[2 * n], from[3 * n]};
            memcpy(out + i * depth + first, run, SR_RUN);
        }
}

SR_WIDENED(to_bytes, (uint8_t *a, float *b, float *c, const float *d, const float *e, const float *f, int n), (a, b, c, d, e, f, n))
SR_WIDENED(to_even_bytes, (uint8_t *a, float *b, const float *c, size_t n), (a, b, c, n))
SR_WIDENED(to_floats, (float *a, const int16_t *b, float c, float d, const float *e, const float *f, const float *g, size_t n), (a, b, c, d, e, f, g, n))
SR_WIDENED(add_floats, (float *a, const int16_t *b, float c, const float *d, size_t n), (a, b, c, d, n))
SR_WIDENED(round_weights, (Matrix *a, float *b, float *c, const float *d, size_t e, size_t n, int f, float *g), (a, b, c, d, e, n, f, g))
SR_WIDENED(round_columns, (uint8_t *a, float *b, const float *c, size_t d, size_t n, size_t e, float *f), (a, b, c, d, n, e, f))

#endif
