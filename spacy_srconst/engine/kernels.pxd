from libc.stdint cimport int16_t, int32_t, uint32_t


cdef extern from "kernels.h" nogil:
    enum:
        LANES "SR_LANES"
        AHEAD "SR_AHEAD"
        SLACK "SR_SLACK"

    ctypedef struct Term:
        uint32_t low, high, source, guard

    ctypedef struct Lists:
        uint32_t* full
        uint32_t* brief
        uint32_t* sparse

    ctypedef struct Kernel:
        void (*hash)(uint32_t*, int, const Term*, int, const uint32_t*, int) noexcept nogil
        int (*locate)(
            uint32_t*, uint32_t*, const uint32_t*, const uint32_t*, int, uint32_t
        ) noexcept nogil
        int (*find)(
            uint32_t*, uint32_t*, uint32_t*, const uint32_t*, const uint32_t*, const uint32_t*, int
        ) noexcept nogil
        void (*sort)(Lists*, const uint32_t*, const uint32_t*, int) noexcept nogil
        void (*add_rows)(int32_t*, const int16_t*, const uint32_t*, int) noexcept nogil
        int32_t (*best)(const int32_t*, const uint32_t*, int) noexcept nogil
        uint32_t (*above)(const int32_t*, int32_t) noexcept nogil

    const Kernel* find_kernel "sr_kernel"(const char* name)
