"""A whole layer of a transformer of BERT's kind, with its products in 8-bit integers.

Windows of any lengths lie end to end, so none is padded, and one load of a weight serves all.
"""

cimport cython
from libc.stdint cimport INT16_MAX, int16_t, int64_t, uint8_t

from .float_product cimport FloatProduct, Range

import numpy as np

from .alignment import copy_aligned, empty_aligned
from .matrix import RUN


cdef extern from "bert_layer.h" nogil:
    size_t attention_room "sr_attention_room"(size_t length, size_t width)
    void attend "sr_attend"(float*, const float*, size_t, int, int, float*)
    void gelu "sr_gelu"(float*, int)
    void add_and_normalise "sr_add_and_normalise"(
        float*, float*, const float*, const float*, float, int
    )


cdef struct Room:
    uint8_t* inputs
    int16_t* sums
    Range* ranges
    float* row


@cython.final
cdef class BertLayer:
    """`products` are those into and out of attention, and into and out of the GELU. `norms` has the
    scales and the shifts of one layer normalisation, and then of the other."""

    cdef FloatProduct attention_in, attention_out, gelu_in, gelu_out
    cdef const float[:, ::1] norms
    cdef float epsilon
    cdef int n_heads, width

    def __cinit__(self, products, norms, float epsilon, int n_heads):
        self.attention_in, self.attention_out, self.gelu_in, self.gelu_out = products
        shapes = [(each.n_inputs, each.n_outputs) for each in products]
        width, inner = shapes[2]
        if (
            shapes != [(width, 3 * width), (width, width), (width, inner), (inner, width)]
            or np.shape(norms) != (4, width) or n_heads < 1 or width % n_heads
            or width % RUN or inner % RUN or not width
        ):
            raise ValueError("a layer has a wrong shape")
        self.norms = copy_aligned(norms)
        self.epsilon, self.n_heads, self.width = epsilon, n_heads, width

    def apply(self, float[:, ::1] rows not None, const int64_t[::1] lengths not None):
        """Replaces the rows of windows of these lengths. It releases the GIL, and threads can
        share the object."""
        cdef Py_ssize_t i, n = rows.shape[0], width = self.width
        sizes = np.asarray(lengths)
        if not (
            rows.shape[1] == width and 0 < n == sizes.sum() and n <= INT16_MAX
            and 0 < sizes.min() and sizes.max() <= n
        ):
            raise ValueError("the windows do not fit the rows")
        widest = max(3 * width, self.gelu_in.n_outputs)
        cdef uint8_t[::1] inputs = empty_aligned((n * widest,), np.uint8)
        cdef int16_t[::1] sums = empty_aligned((n * widest,), np.int16)
        cdef float[::1] ranges = np.empty(2 * n, np.float32)
        cdef float[::1] row = empty_aligned((widest,), np.float32)
        cdef float[:, ::1] asked = empty_aligned((n, 3 * width), np.float32)
        cdef float[:, ::1] mixed = empty_aligned((n, width), np.float32)
        cdef float[::1] spare = empty_aligned(
            (attention_room(sizes.max(), width // self.n_heads),), np.float32
        )
        cdef Room room = Room(&inputs[0], &sums[0], <Range*>&ranges[0], &row[0])
        with nogil:
            multiply(self.attention_in, &rows[0, 0], n, room)
            for i in range(n):
                read(self.attention_in, &asked[i, 0], i, room)
            self._attend(&mixed[0, 0], &asked[0, 0], lengths, &spare[0])
            self._finish(&rows[0, 0], &mixed[0, 0], n, room)

    cdef void _attend(
        self, float* mixed, const float* asked, const int64_t[::1] lengths, float* spare
    ) noexcept nogil:
        cdef Py_ssize_t window, head, first = 0, size = self.width // self.n_heads
        for window in range(lengths.shape[0]):
            for head in range(self.n_heads):
                attend(
                    mixed + first + head * size, asked + 3 * first + head * size, self.width,
                    lengths[window], size, spare,
                )
            first += lengths[window] * self.width

    cdef void _finish(self, float* rows, const float* mixed, int n, Room room) noexcept nogil:
        cdef Py_ssize_t i, inner = self.gelu_in.n_outputs
        multiply(self.attention_out, mixed, n, room)
        self._add(rows, self.attention_out, 0, n, room)
        multiply(self.gelu_in, rows, n, room)
        for i in range(n):
            read(self.gelu_in, room.row, i, room)
            gelu(room.row, inner)
            room.ranges[i] = self.gelu_out.round_row(room.inputs + i * inner, room.row)
        self.gelu_out.sum_rows(room.sums, room.inputs, n)
        self._add(rows, self.gelu_out, 2, n, room)

    cdef void _add(
        self, float* rows, FloatProduct product, int norm, int n, Room room
    ) noexcept nogil:
        cdef Py_ssize_t i
        for i in range(n):
            read(product, room.row, i, room)
            add_and_normalise(
                rows + i * self.width, room.row, &self.norms[norm, 0], &self.norms[norm + 1, 0],
                self.epsilon, self.width,
            )


cdef void multiply(FloatProduct product, const float* rows, int n, Room room) noexcept nogil:
    cdef Py_ssize_t i, width = product.n_inputs
    for i in range(n):
        room.ranges[i] = product.round_row(room.inputs + i * width, rows + i * width)
    product.sum_rows(room.sums, room.inputs, n)


cdef inline void read(FloatProduct product, float* out, Py_ssize_t i, Room room) noexcept nogil:
    product.read_row(out, room.sums + i * product.pitch, room.ranges[i])
