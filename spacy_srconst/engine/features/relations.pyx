"""Builds the tables in which the extractor looks up relations between words."""

import numpy as np

RELATIONS_PER_TABLE = 8
BAND_BITS = 4


def build_table(relations):
    """One table, of (fingerprint, bands) rows, for up to RELATIONS_PER_TABLE relations."""
    if len(relations) > RELATIONS_PER_TABLE:
        raise ValueError(f"a table holds at most {RELATIONS_PER_TABLE} relations")
    cdef const uint64_t[::1] codes
    cdef const uint32_t[::1] bands
    cdef Py_ssize_t i
    cdef size_t index
    cdef int shift
    all_codes = [hash_rows(relation.words) for relation in relations]
    ordered = np.sort(np.concatenate(all_codes))
    n_tuples = np.count_nonzero(ordered[1:] != ordered[: len(ordered) - 1]) + 1
    array = np.zeros((n_tuples * 3 // 2 + 2, 2), np.uint32)
    cdef uint32_t[:, ::1] rows = array
    cdef RelationTable table = RelationTable(<RelationSlot*>&rows[0, 0], rows.shape[0])
    for number, relation in enumerate(relations):
        codes = all_codes[number]
        bands = np.ascontiguousarray(relation.bands, np.uint32)
        shift = number * BAND_BITS
        with nogil:
            for i in range(min(codes.shape[0], bands.shape[0])):
                index = find_slot(table, codes[i])
                rows[index, 0] = <uint32_t>codes[i]
                rows[index, 1] = rows[index, 1] & ~(15U << shift) | (bands[i] & 15) << shift
    return array


cdef hash_rows(word_ids):
    padded = np.zeros((len(word_ids), MAX_WORDS), np.uint32)
    padded[:, : word_ids.shape[1]] = word_ids
    array = np.empty(len(padded), np.uint64)
    cdef const uint32_t[:, ::1] words = padded
    cdef uint64_t[::1] codes = array
    cdef Py_ssize_t i
    for i in range(codes.shape[0]):
        codes[i] = hash_words(&words[i, 0])
    return array
