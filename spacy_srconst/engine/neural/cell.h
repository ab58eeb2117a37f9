/* The student's recurrent cell: an LSTM that writes as much as it forgets, so that its memory stays
   within 1 either way and needs no squashing. Its gates are `keep`, `show` and `new`, in this order.

   Only additions, products and quotients are used, which every processor rounds alike. */
#ifndef SRCONST_CELL_H
#define SRCONST_CELL_H

#include "machine.h"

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

#define SR_SQUASHED sr_limits(-3.0f, 3.0f) /* the `limits` of all that follows sr_clamp */

SR_INLINE float sr_clamp(float x, Limits limits) {
    x = x > limits.least ? x : limits.least; /* also where x is not a number */
    return x < limits.most ? x : limits.most;
}

/* Close to tanh. At 3 it reaches 1, with no slope. */
SR_INLINE float sr_squash(float x, Limits limits) {
    x = sr_clamp(x, limits);
    float square = x * x;
    return x * (27.0f + square) / (27.0f + 9.0f * square);
}

SR_INLINE float sr_squash_slope(float x, Limits limits) {
    x = sr_clamp(x, limits);
    float square = x * x, root = (27.0f - 3.0f * square) / (27.0f + 9.0f * square);
    return root * root;
}

SR_INLINE float sr_gate(float x, Limits limits) { return 0.5f * sr_squash(x, limits) + 0.5f; }

SR_INLINE float sr_remember(float memory, float keep, float news, Limits limits) {
    news = sr_squash(news, limits);
    return news + sr_gate(keep, limits) * (memory - news);
}

#endif
