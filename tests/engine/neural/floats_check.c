/* Runs the loops around the kernels on sizes that fill no vector, for the sanitizers. Every array is
   exactly as long as it must be. It prints the largest error of the exponential and the logarithm. */
#include "neural/bert_layer.h"
#include "neural/float_product.h"

static float *floats(size_t n, int is_zero) {
    float *values = sr_allocate(n * sizeof(float));
    for (size_t i = 0; i < n && !is_zero; i++) values[i] = (float)(rand() % 2001 - 1000) / 300;
    return values;
}

static void check_rounding(size_t n_rows, size_t n) {
    const size_t depth = (n_rows + 15) / 16 * 16, width = (n + 15) / 16 * 16;
    float *values = floats(n_rows * n, 0), *units = floats(n, 1), *sums = floats(n, 1), step;
    float *room = floats(4 * width, 1), *other_room = floats((depth / 4 + 2) * n, 1);
    void *arrays[] = {sr_allocate(depth * width), floats(width, 1), floats(width, 1), floats(width, 1)};
    Matrix matrix = {arrays[0], arrays[1], arrays[2], arrays[3], (int)depth, (int)width};
    uint8_t *bytes = sr_allocate(n * depth);
    sr_round_weights(&matrix, units, sums, values, n_rows, n, n % 2, room);
    sr_round_columns(bytes, units, values, n_rows, n, depth, other_room);
    sr_to_even_bytes(bytes, &step, values, n);
    sr_free(values), sr_free(units), sr_free(sums), sr_free(room), sr_free(other_room), sr_free(bytes);
    for (int i = 0; i < 4; i++) sr_free(arrays[i]);
}

static void check_layer(int length, int width) {
    float *in = floats(3 * length * width, 0), *out = floats(length * width, 1), *added = floats(width, 0);
    float *room = floats(sr_attention_room(length, width), 0);
    sr_attend(out, in, width, length, width, room);
    sr_gelu(out, length * width);
    sr_add_and_normalise(out, added, in, in + width, 1e-5f, width);
    sr_free(in), sr_free(out), sr_free(added), sr_free(room);
}

int main(void) {
    for (int one = 1; one < 70; one += 4)
        for (int other = 1; other < 70; other += 7) check_rounding(one, other), check_layer(one, other);
    double error = 0;
    for (float x = -60; x < 60; x += 0.01f) {
        error = fmax(error, fabs(sr_exp(x, SR_EXPONENTS) / exp(x) - 1));
        error = fmax(error, fabs(sr_log(1 + expf(x)) - log1p(exp(x))));
    }
    printf("error %g\n", error);
    return 0;
}
