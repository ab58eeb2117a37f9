from libc.stdint cimport int16_t, int32_t, uint32_t


cdef extern from "kernels.h" nogil:
    ctypedef struct Kernel:
        void (*sum_rows)(int32_t*, const int16_t*, const uint32_t*, int) noexcept nogil
        int32_t (*combine)(int32_t*, int32_t**, int, const uint32_t*, int) noexcept nogil
        uint32_t (*above)(const int32_t*, int32_t) noexcept nogil
        int (*sift)(uint32_t*, int, const uint32_t*, int) noexcept nogil

    uint32_t filter_bits "sr_filter_bits"(uint32_t key)
    const Kernel* find_kernel "sr_kernel"(const char* name)
