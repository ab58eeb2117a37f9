/* Runs each edition of int8.h that this processor has on the same numbers, and prints its name and
   a checksum of all that it gave. Every array is exactly as long as it must be, for the sanitizers. */
#include "neural/int8.h"

static uint32_t state;
static uint64_t checksum;

static uint32_t next(void) { return (state = state * 1664525u + 1013904223u) >> 8; }

static void note(const void *bytes, size_t size) {
    for (size_t i = 0; i < size; i++) checksum = (checksum ^ ((const uint8_t *)bytes)[i]) * 1099511628211u;
}

static float between(float most) { return (float)((int)(next() % 20001) - 10000) * (most / 10000); }

static int16_t short_between(float most) {
    float value = between(most);
    return (int16_t)(value < INT16_MIN ? INT16_MIN : value > INT16_MAX ? INT16_MAX : value);
}

static void check_product(const Int8Kernel *kernel, int n_rows, int n_inputs, int n_outputs, int is_extreme) {
    int8_t *weights = sr_allocate((size_t)n_inputs * n_outputs);
    int32_t *totals = sr_allocate(n_outputs * sizeof(int32_t));
    float *scales = sr_allocate(n_outputs * sizeof(float)), *biases = sr_allocate(n_outputs * sizeof(float));
    int16_t *out = sr_allocate((size_t)n_rows * n_outputs * sizeof(int16_t));
    uint8_t *in = sr_allocate((size_t)n_rows * n_inputs);
    for (int output = 0; output < n_outputs; output++) {
        for (int k = 0; k < n_inputs; k++) { /* eight of 16 fill a sum */
            int weight = is_extreme ? (output % 2 ? 16 : -16) : (int)(next() % 33) - 16;
            weights[(output / 16 * (n_inputs / 4) + k / 4) * 64 + output % 16 * 4 + k % 4] = (int8_t)weight;
            totals[output] += 128 * weight;
        }
        scales[output] = between(2);
        biases[output] = between(5000);
    }
    for (int i = 0; i < n_rows * n_inputs; i++) in[i] = (uint8_t)(is_extreme ? i / n_inputs % 2 * 255 : next());
    Matrix matrix = {weights, totals, scales, biases, n_inputs, n_outputs};
    kernel->multiply(out, n_outputs, in, n_inputs, n_rows, &matrix);
    note(out, (size_t)n_rows * n_outputs * sizeof(int16_t));
    sr_free(weights), sr_free(totals), sr_free(scales), sr_free(biases), sr_free(out), sr_free(in);
}

static void check_the_rest(const Int8Kernel *kernel, int width, float most) {
    int16_t *gates = sr_allocate(3 * width * sizeof(int16_t)), *memory = sr_allocate(width * sizeof(int16_t));
    int16_t *given = sr_allocate(3 * width * sizeof(int16_t));
    int32_t *wide = sr_allocate(3 * width * sizeof(int32_t));
    uint8_t *hidden = sr_allocate(width);
    for (int step = 0; step < 5; step++) {
        for (int i = 0; i < 3 * width; i++) gates[i] = short_between(most), given[i] = short_between(most);
        kernel->widen(wide, gates, 3 * width);
        kernel->advance(hidden, memory, gates, given, width);
        note(wide, 3 * width * sizeof(int32_t)), note(memory, width * sizeof(int16_t)), note(hidden, width);
        const int16_t *rows[5] = {given, given + width, given + 2 * width, given, given + width};
        kernel->activate(hidden, rows, step + 1, width);
        note(hidden, width);
    }
    sr_free(gates), sr_free(memory), sr_free(given), sr_free(wide), sr_free(hidden);
}

int main(int n_names, char **names) {
    for (int i = 1; i < n_names; i++) {
        const Int8Kernel *kernel = sr_int8_kernel(names[i]);
        if (!kernel) continue;
        state = 1, checksum = 0;
        for (int size = 16; size <= 80; size += 16) {
            for (int n_rows = 1; n_rows <= 15; n_rows++) check_product(kernel, n_rows, size, 96 - size, n_rows % 4 == 0);
            for (float most = 3; most < 1e7f; most *= 10) check_the_rest(kernel, size, most);
        }
        check_the_rest(kernel, 432, 3000); /* wider than what is summed at once */
        for (int n_rows = 1; n_rows <= 5; n_rows++) check_product(kernel, n_rows, 400, 48, n_rows % 2); /* AVX2's other tile */
        check_product(kernel, 8, 528, 512, 0); /* large enough to be fetched ahead */
        printf("%s %llx\n", names[i], (unsigned long long)checksum);
    }
    return 0;
}
