/* The inner loops of scorer.pyx, written so that a compiler turns them into vector code. */
#ifndef SRCONST_SCORER_H
#define SRCONST_SCORER_H

#include "machine.h"

SR_INLINE void add_times(float *__restrict total, const float *__restrict row, float weight, int n) {
    for (int i = 0; i < n; i++) total[i] += weight * row[i];
}

/* Adds each row whose weight is above 0, times that weight. */
SR_INLINE void add_active_rows(float *__restrict total, const float *rows, const float *weights, int n_rows, int n) {
    for (int first = 0; first < n_rows; first += 64) {
        uint64_t active = 0;
        for (int row = 0; row < 64 && first + row < n_rows; row++) active |= (uint64_t)(weights[first + row] > 0) << row;
        for (; active; active &= active - 1) {
            int row = first + sr_lowest_bit(active);
            add_times(total, rows + (size_t)row * n, weights[row], n);
        }
    }
}

SR_WIDENED(add_times, (float *a, const float *b, float c, int n), (a, b, c, n))
SR_WIDENED(add_active_rows, (float *a, const float *b, const float *c, int d, int n), (a, b, c, d, n))

#endif
