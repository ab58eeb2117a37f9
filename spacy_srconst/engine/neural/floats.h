/* Arithmetic on floats that a compiler can turn into vector code, as it cannot the C library's. */
#ifndef SRCONST_FLOATS_H
#define SRCONST_FLOATS_H

#include <math.h>

#include "machine.h"

#define SR_LANES 16 /* a sum or a maximum is kept in this many parts, since their order counts */

typedef struct {
    float least, most;
} Limits;

/* Call it before a loop. A compiler that knows the limits makes a branch for each, where it should
   use the vector instructions for minimum and maximum. */
SR_INLINE Limits sr_limits(float least, float most) {
    volatile float low = least, high = most;
    Limits limits = {low, high};
    return limits;
}

SR_INLINE float sr_clamp(float x, Limits limits) {
    x = x > limits.least ? x : limits.least; /* also where x is not a number */
    return x < limits.most ? x : limits.most;
}

#define SR_EXPONENTS sr_limits(-60.0f, 60.0f)

/* To five digits. Its limits are SR_EXPONENTS. */
SR_INLINE float sr_exp(float x, Limits limits) {
    float twos = sr_clamp(x, limits) * 1.442695f;
    int32_t biased = (int32_t)(twos + 127.5f), bits = biased << 23;
    float rest = twos - (float)(biased - 127), power;
    memcpy(&power, &bits, 4);
    return power * (1 + rest * (0.693121f + rest * (0.2402235f + rest * (0.05592198f + rest * 0.009666368f))));
}

/* To six decimals, for a number of at least 1. */
SR_INLINE float sr_log(float x) {
    int32_t bits;
    memcpy(&bits, &x, 4);
    const int32_t twos = (bits - 0x3F3504F3) >> 23; /* which leaves it between the roots of 1/2 and of 2 */
    bits -= twos * (1 << 23);
    memcpy(&x, &bits, 4);
    const float ratio = (x - 1) / (x + 1), square = ratio * ratio;
    return 0.6931472f * (float)twos + ratio * (2 + square * (0.6666667f + square * (0.4f + square * 0.2857143f)));
}

SR_INLINE float sr_total(const float *values, size_t n) {
    float parts[SR_LANES] = {0}, total = 0;
    size_t i = 0;
    for (; i + SR_LANES <= n; i += SR_LANES)
        SR_KEEP_LOOP for (size_t lane = 0; lane < SR_LANES; lane++) parts[lane] += values[i + lane];
    for (; i < n; i++) total += values[i];
    for (int lane = 0; lane < SR_LANES / 4; lane++) total += (parts[lane] + parts[4 + lane]) + (parts[8 + lane] + parts[12 + lane]);
    return total;
}

/* Flipping all but the sign of a negative float makes integers that are in the floats' order. */
SR_INLINE float sr_highest(const float *values, size_t n) {
    int32_t most = INT32_MIN;
    for (size_t i = 0; i < n; i++) {
        int32_t bits;
        memcpy(&bits, values + i, 4);
        bits ^= bits >> 31 & INT32_MAX;
        most = bits > most ? bits : most;
    }
    most ^= most >> 31 & INT32_MAX;
    float highest;
    memcpy(&highest, &most, 4);
    return highest;
}

#endif
