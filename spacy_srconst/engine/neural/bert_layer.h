/* What a transformer's layer does between its products, written so that a compiler turns it into
   vector code. As with PyTorch, the last digits depend on the processor. */
#ifndef SRCONST_BERT_LAYER_H
#define SRCONST_BERT_LAYER_H

#include "floats.h"

#if defined(__GNUC__) && !defined(__clang__)
#pragma GCC push_options
#pragma GCC optimize("fp-contract=fast")
#endif

#define SR_TILE_ROWS 6
#define SR_TILE_COLUMNS (2 * SR_LANES) /* with AVX-512; other processors have registers for half */

SR_INLINE size_t sr_padded(size_t n, size_t tile) { return (n + tile - 1) / tile * tile; }

/* The floats that `attend` needs for its own use. */
static size_t sr_attention_room(size_t length, size_t width) {
    const size_t n_keys = sr_padded(length, SR_TILE_COLUMNS);
    return (2 * n_keys + 2 * SR_TILE_ROWS) * sr_padded(width, SR_TILE_COLUMNS) + SR_TILE_ROWS * n_keys;
}

/* out = left @ right, for SR_TILE_ROWS rows. `n` columns are a whole number of tiles, each two
   vectors of `lanes` floats. */
SR_INLINE void few_rows_times(float *__restrict out, const float *left, size_t stride, const float *right, int depth, size_t n, const int lanes) {
    for (size_t first = 0; first < n; first += 2 * lanes) {
        float sums[2 * SR_TILE_ROWS][SR_LANES] = {{0}};
        for (int k = 0; k < depth; k++)
            SR_UNROLL for (int row = 0; row < SR_TILE_ROWS; row++)
                SR_UNROLL for (int half = 0; half < 2; half++)
                    SR_KEEP_LOOP for (int i = 0; i < lanes; i++) sums[2 * row + half][i] += left[row * stride + k] * right[k * n + first + half * lanes + i];
        SR_UNROLL for (int row = 0; row < SR_TILE_ROWS; row++)
            SR_UNROLL for (int half = 0; half < 2; half++)
                SR_KEEP_LOOP for (int i = 0; i < lanes; i++) out[row * n + first + half * lanes + i] = sums[2 * row + half][i];
    }
}

/* One head, `width` wide, over one window. A row of `in` is a query, a key and a value, which start
   `stride` apart, as do the rows of `out`. */
SR_INLINE void attend_in_tiles(float *__restrict out, const float *in, size_t stride, int length, int width, float *room, const int lanes) {
    const size_t n_keys = sr_padded(length, 2 * lanes), n_values = sr_padded(width, 2 * lanes);
    float *keys = room, *values = keys + n_keys * n_values, *scores = values + n_keys * n_values;
    float *queries = scores + SR_TILE_ROWS * n_keys, *mixed = queries + SR_TILE_ROWS * n_values;
    const float scale = 1 / sqrtf((float)width);
    const Limits limits = SR_EXPONENTS;
    memset(room, 0, sr_attention_room(length, width) * sizeof(float));
    for (int row = 0; row < length; row++) memcpy(values + row * n_values, in + (3 * row + 1) * stride, width * sizeof(float));
    for (int i = 0; i < width; i++)
        for (int row = 0; row < length; row++) keys[i * n_keys + row] = scale * values[row * n_values + i];
    for (int row = 0; row < length; row++) memcpy(values + row * n_values, in + (3 * row + 2) * stride, width * sizeof(float));
    for (int first = 0; first < length; first += SR_TILE_ROWS) {
        const int n_rows = length - first < SR_TILE_ROWS ? length - first : SR_TILE_ROWS;
        float shares[SR_TILE_ROWS];
        for (int row = 0; row < n_rows; row++) memcpy(queries + row * n_values, in + 3 * (first + row) * stride, width * sizeof(float));
        few_rows_times(scores, queries, n_values, keys, width, n_keys, lanes);
        for (int row = 0; row < n_rows; row++) {
            float *own = scores + row * n_keys;
            for (size_t i = length; i < n_keys; i++) own[i] = -1e30f;
            const float most = sr_highest(own, n_keys);
            for (size_t i = 0; i < n_keys; i++) own[i] = sr_exp(own[i] - most, limits);
            shares[row] = 1 / sr_total(own, n_keys);
        }
        few_rows_times(mixed, scores, n_keys, values, length, n_values, lanes);
        for (int row = 0; row < n_rows; row++)
            for (int i = 0; i < width; i++) out[(first + row) * stride + i] = shares[row] * mixed[row * n_values + i];
    }
}

SR_INLINE void attend(float *out, const float *in, size_t stride, int length, int width, float *room) {
    attend_in_tiles(out, in, stride, length, width, room, SR_LANES / 2);
}

SR_INLINE void attend_wide(float *out, const float *in, size_t stride, int length, int width, float *room) {
    attend_in_tiles(out, in, stride, length, width, room, SR_LANES);
}

/* A polynomial stands for the normal distribution between -4 and 4, to within 0.0002. */
SR_INLINE void gelu(float *values, int n) {
    const Limits limits = sr_limits(-4.0f, 4.0f);
    for (int i = 0; i < n; i++) {
        const float x = sr_clamp(values[i], limits), y = x * x;
        const float high = 5.3686329e-05f + y * (-1.8639292e-06f + y * 2.7570678e-08f);
        values[i] *= 0.5f + x * (0.39851259f + y * (-0.065358219f + y * (0.0090953625f + y * (-0.00087467503f + y * high))));
    }
}

/* `row` becomes its sum with `added`, standardised, scaled and shifted. `added` is overwritten. */
SR_INLINE void add_and_normalise(float *__restrict row, float *__restrict added, const float *scales, const float *shifts, float epsilon, int n) {
    for (int i = 0; i < n; i++) row[i] += added[i];
    const float mean = sr_total(row, n) / n;
    for (int i = 0; i < n; i++) added[i] = (row[i] - mean) * (row[i] - mean);
    const float gain = 1 / sqrtf(sr_total(added, n) / n + epsilon);
    for (int i = 0; i < n; i++) row[i] = (row[i] - mean) * gain * scales[i] + shifts[i];
}

SR_WIDENED_TO(attend, attend_wide, (float *a, const float *b, size_t c, int d, int e, float *f), (a, b, c, d, e, f))
SR_WIDENED(gelu, (float *a, int n), (a, n))
SR_WIDENED(add_and_normalise, (float *a, float *b, const float *c, const float *d, float e, int n), (a, b, c, d, e, n))

#if defined(__GNUC__) && !defined(__clang__)
#pragma GCC pop_options
#endif

#endif
