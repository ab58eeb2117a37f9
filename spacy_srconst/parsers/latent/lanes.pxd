from libc.stdint cimport uint64_t


cdef extern from "lanes.h" nogil:
    enum:
        LANES
        STRIP
        ALIGNMENT
        MAX_STATES

    ctypedef struct Scores:
        float* inside
        float* outside
        uint64_t states
        int size
        int width

    bint has_avx2()
    float* aligned(float* memory)
    int lowest_state(uint64_t states)
    float power_of_two(int exponent)
    int exponent_of(float value)
    unsigned flush_tiny_numbers()
    void restore_tiny_numbers(unsigned mode)

    void gather(bint avx2, const float* rule, float factor, const Scores* parent,
                const Scores* left, const Scores* right)
    void spread(bint avx2, const float* rule, float factor, const Scores* parent,
                const Scores* left, const Scores* right, float* counts, float* posterior)
    void add_rows(bint avx2, float* sum, int width, int count, const float** rows,
                  const float* weights)
    void add_and_dot(bint avx2, float* sum, const float* part, const float* other, int width,
                     float* dot)
