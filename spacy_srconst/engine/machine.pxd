from libc.stdint cimport int64_t, uint32_t, uint64_t


cdef extern from "machine.h" nogil:
    const bint CHECKED "SR_CHECKED"
    void prefetch "sr_prefetch"(const void* address)
    int lowest_bit "sr_lowest_bit"(uint64_t bits)
    void check "sr_check"(int64_t index, int64_t size)
    void* allocate_or_null "sr_allocate"(size_t size)
    void release "sr_free"(void* memory)


cdef inline void* allocate(size_t size) except NULL nogil:
    cdef void* memory = allocate_or_null(size)
    if memory == NULL:
        with gil:
            raise MemoryError(f"Could not allocate {size} bytes.")
    return memory


cdef inline void fetch(const void* start, size_t size) noexcept nogil:
    cdef size_t line
    for line in range((size + 63) // 64):
        prefetch(<const char*>start + line * 64)


cdef inline uint64_t mix(uint64_t state, uint64_t value) noexcept nogil:
    """Fold one more value into a hash."""
    state = (state ^ value) * 0x9E3779B97F4A7C15ULL
    return state ^ (state >> 29)


cdef inline size_t place(uint32_t code, size_t size) noexcept nogil:
    """A hash code's place in a table of any size. Larger codes never come earlier."""
    return (<uint64_t>code * size) >> 32
