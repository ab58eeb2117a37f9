from libc.stdint cimport uint32_t, uint64_t

from ..machine cimport check, mix, place

cdef enum:
    MAX_WORDS = 4


cdef struct RelationSlot:
    uint32_t fingerprint
    uint32_t bands  # four bits for each relation; 0 in a free slot


cdef struct RelationTable:
    const RelationSlot* slots
    size_t size


cdef inline uint64_t hash_words(const uint32_t* words) noexcept nogil:
    """Unused words are 0."""
    return mix(
        mix(1, <uint64_t>words[0] << 32 | words[1]), <uint64_t>words[2] << 32 | words[3]
    ) * 0xD6E8FEB86659FD93ULL


cdef inline size_t find_slot(RelationTable table, uint64_t code) noexcept nogil:
    """The slot of this code, or the free one where it belongs. The table must have a free one."""
    cdef size_t index = place(code >> 32, table.size)
    while table.slots[index].bands and table.slots[index].fingerprint != <uint32_t>code:
        index = index + 1 if index + 1 < table.size else 0
        check(index, table.size)
    return index
