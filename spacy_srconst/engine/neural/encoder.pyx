"""The student's recurrent layers in integers, which read each sentence in both directions."""

cimport cython
from libc.stdint cimport int16_t, int64_t, uint8_t
from libc.string cimport memcpy, memset

from ..machine cimport allocate, check, fetch, release
from .matrix cimport ZERO_BYTE, Int8Kernel, Int8Matrix, Matrix, chosen_kernel

import numpy as np

cdef enum:
    LANES = 12  # sentences that advance together, so that a weight is loaded once for all
    MAX_DEPTH = 16


cdef struct Batch:
    const int16_t* gates  # of the first layer, for each distinct word
    const int64_t* types
    const int64_t* edges
    const int64_t* order  # the longest sentence first, so that the lanes end together
    Py_ssize_t n_sentences


cdef struct Lane:
    int64_t word, row, left


cdef struct Scratch:
    uint8_t* inputs
    int16_t* memory
    int16_t* gates
    const int16_t* zeros


@cython.final
cdef class Int8Encoder:
    """`layers` has each layer's backward and forward matrix. Their inputs are the output of the
    layer below, and then their own. In place of a layer below, the first has `n_inputs` bytes for
    each word, or if that is 0, gates that were worked out before.

    It is read-only, so threads can share it.
    """

    cdef list owners
    cdef const Matrix* matrices[MAX_DEPTH][2]
    cdef readonly list widths
    cdef readonly int n_inputs
    cdef const Int8Kernel* kernel

    def __cinit__(self, layers):
        cdef Int8Matrix matrix
        self.kernel = chosen_kernel()
        self.owners = [(backward, forward) for backward, forward in layers]
        self.widths = [backward.n_outputs // 3 for backward, _ in self.owners]
        if not 0 < len(self.widths) <= MAX_DEPTH:
            raise ValueError("there are no layers, or too many")
        self.n_inputs = max(self.owners[0][0].n_inputs - self.widths[0], 0)
        for level, width in enumerate(self.widths):
            below = 2 * self.widths[level - 1] if level else self.n_inputs
            for side in range(2):
                matrix = <Int8Matrix?>self.owners[level][side]
                sizes = matrix.c.n_inputs, matrix.c.n_outputs, matrix.n_outputs
                if sizes != (below + width, 3 * width, 3 * width):
                    raise ValueError("the layers do not fit each other")
                self.matrices[level][side] = &matrix.c

    def encode(
        self, const int64_t[::1] edges not None, int depth, uint8_t[:, ::1] buffers not None,
        const int16_t[:, ::1] gates=None, const int64_t[::1] types=None,
    ):
        """The output of the first `depth` layers, in one of the two buffers. It has a blank row
        before and after each sentence, and a word's row is its backward and its forward half.

        The inputs lie in the second buffer, in such rows; or `types` index the `gates`.
        """
        cdef Py_ssize_t i, n_sentences = edges.shape[0] - 1
        cdef int level, side, width, widest = max(self.widths)
        cdef int longest = max(2 * widest, self.n_inputs)
        if not (0 < depth <= len(self.widths) and n_sentences > 0 and edges[0] == 0):
            raise ValueError("the batch does not fit the network")
        shortness = np.empty(n_sentences, np.int64)
        cdef int64_t[::1] order = shortness
        for i in range(n_sentences):
            order[i] = edges[i] - edges[i + 1]
            if not 0 <= edges[i] < edges[i + 1] <= buffers.shape[1]:
                raise ValueError("a sentence is empty, or lies outside the buffers")
        cdef Py_ssize_t n_rows = edges[n_sentences] + edges.shape[0]
        if buffers.shape[0] != 2 or buffers.shape[1] < n_rows * longest:
            raise ValueError("the buffers do not fit the batch")
        order = shortness.argsort()
        cdef Batch batch = Batch(NULL, NULL, &edges[0], &order[0], n_sentences)
        if not self.n_inputs:
            if (
                gates is None or types is None or gates.shape[1] != 6 * self.widths[0]
                or types.shape[0] != edges[n_sentences]
            ):
                raise ValueError("the gates do not fit the batch")
            for i in range(types.shape[0]):
                if not 0 <= types[i] < gates.shape[0]:
                    raise ValueError("a word has no gates")
            batch.gates, batch.types = &gates[0, 0], &types[0]
        cdef Scratch scratch
        scratch.gates = <int16_t*>allocate(
            widest * (4 * LANES + 3) * sizeof(int16_t) + (longest + widest) * LANES
        )
        scratch.memory = scratch.gates + LANES * 3 * widest
        scratch.zeros = scratch.memory + LANES * widest
        scratch.inputs = <uint8_t*>(scratch.zeros + 3 * widest)
        with nogil:
            for level in range(depth):
                width = self.matrices[level][0].n_outputs // 3
                for i in range(n_sentences + 1):
                    memset(&buffers[level % 2, (edges[i] + i) * 2 * width], ZERO_BYTE, 2 * width)
                for side in range(2):
                    run(
                        self.kernel, self.matrices[level][side], side, &batch, &scratch,
                        &buffers[1 - level % 2, 0], &buffers[level % 2, 0],
                    )
        release(scratch.gates)
        return np.asarray(buffers)[(depth - 1) % 2, : n_rows * 2 * width].reshape(n_rows, -1)


cdef void run(
    const Int8Kernel* kernel, const Matrix* matrix, bint is_forward, const Batch* batch,
    const Scratch* scratch, const uint8_t* below, uint8_t* output,
) noexcept nogil:
    """One direction of one layer. A lane whose sentence has ended takes the next."""
    cdef size_t width = matrix.n_outputs // 3, stride = matrix.n_inputs, n_below = stride - width
    cdef int i, n_lanes = 0, step = 1 if is_forward else -1
    cdef int64_t sentence, n_started = 0
    cdef Lane lanes[LANES]
    cdef Lane* lane
    cdef uint8_t* hidden
    cdef const int16_t* given[LANES]
    while n_lanes or n_started < batch.n_sentences:
        while n_lanes < LANES and n_started < batch.n_sentences:
            sentence, lane = batch.order[n_started], &lanes[n_lanes]
            lane.left = batch.edges[sentence + 1] - batch.edges[sentence]
            lane.word = batch.edges[sentence] + (0 if is_forward else lane.left - 1)
            lane.row = lane.word + sentence + 1
            memset(scratch.inputs + n_lanes * stride + n_below, ZERO_BYTE, width)
            memset(scratch.memory + n_lanes * width, 0, width * sizeof(int16_t))
            n_lanes += 1
            n_started += 1
        for i in range(n_lanes):
            given[i] = scratch.zeros
            fetch(output + (2 * lanes[i].row + is_forward) * width, width + 32)  # unaligned
            if n_below:
                memcpy(scratch.inputs + i * stride, below + lanes[i].row * n_below, n_below)
                fetch(below + (lanes[i].row + step) * n_below, n_below)
            else:
                given[i] = batch.gates + (2 * batch.types[lanes[i].word] + is_forward) * 3 * width
                fetch(given[i], 3 * width * sizeof(int16_t))
        kernel.multiply(scratch.gates, 3 * width, scratch.inputs, stride, n_lanes, matrix)
        # Apart from the copies, which would wait for each cell's stores to finish.
        for i in range(n_lanes):
            kernel.advance(
                scratch.inputs + i * stride + n_below, scratch.memory + i * width,
                scratch.gates + i * 3 * width, given[i], width,
            )
        for i in range(n_lanes - 1, -1, -1):
            lane, hidden = &lanes[i], scratch.inputs + i * stride + n_below
            check(lane.row, batch.edges[batch.n_sentences] + batch.n_sentences)
            memcpy(output + (2 * lane.row + is_forward) * width, hidden, width)
            lane.word += step
            lane.row += step
            lane.left -= 1
            if lane.left == 0:
                n_lanes -= 1
                if i < n_lanes:
                    lane[0] = lanes[n_lanes]
                    memcpy(hidden, scratch.inputs + n_lanes * stride + n_below, width)
                    memcpy(
                        scratch.memory + i * width, scratch.memory + n_lanes * width,
                        width * sizeof(int16_t)
                    )
