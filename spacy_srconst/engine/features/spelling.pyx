"""The loops over a new word's letters, which in Python would cost as much as parsing the word."""

from cpython.bytes cimport PyBytes_AS_STRING, PyBytes_FromStringAndSize
from libc.stdint cimport uint32_t
from libc.string cimport memcpy, memset

cdef uint32_t CRC_TABLE[256]


cdef void fill_crc_table() noexcept:
    cdef uint32_t byte, code
    for byte in range(256):
        code = byte
        for _ in range(8):
            code = code >> 1 ^ (0xEDB88320U if code & 1 else 0)
        CRC_TABLE[byte] = code


fill_crc_table()


def row_of(list texts, list cuts, Py_ssize_t n_zeros):
    """`n_zeros` zeros and then the `word_id` of each cut, as native 32-bit numbers.

    A cut is (which text, how many leading letters; trailing ones if negative, all if 0).
    """
    cdef Py_ssize_t which, cut, length, at = 4 * n_zeros
    cdef uint32_t code
    cdef str text
    if n_zeros < 0:
        raise ValueError("the number of zeros is negative")
    row = PyBytes_FromStringAndSize(NULL, at + 4 * len(cuts))
    cdef char* out = PyBytes_AS_STRING(row)
    memset(out, 0, at)
    for which, cut in cuts:
        if not 0 <= which < len(texts):
            raise IndexError("a cut has no text")
        text = texts[which]
        length = len(text)
        code = checksum(
            text, max(length + cut, 0) if cut < 0 else 0, min(cut, length) if cut > 0 else length
        )
        memcpy(out + at, &code, 4)
        at += 4
    return row


def cut_runs(str text not None):
    """With each run of one character cut to two. Line ends are left as they are."""
    cdef Py_ssize_t i
    return "".join([
        text[i] for i in range(len(text))
        if i < 2 or text[i] != text[i - 1] or text[i] != text[i - 2] or text[i] == "\n"
    ])


cdef uint32_t checksum(str text, Py_ssize_t start, Py_ssize_t end) except 0:
    """As `features.word_id` of the slice: the CRC-32 of its UTF-8, starting from 1."""
    cdef uint32_t letter, code = ~1U
    cdef Py_ssize_t i
    cdef int more
    for i in range(start, end):
        letter = <Py_UCS4>text[i]
        if letter < 0x80:
            code = take(code, letter)
            continue
        more = 1 + (letter >= 0x800) + (letter >= 0x10000)
        code = take(code, 0xFF80U >> more | letter >> 6 * more)
        while more:
            more -= 1
            code = take(code, 0x80 | letter >> 6 * more & 0x3F)
    return ~code or 1


cdef inline uint32_t take(uint32_t code, uint32_t byte) noexcept:
    return CRC_TABLE[(code ^ byte) & 0xFF] ^ code >> 8
