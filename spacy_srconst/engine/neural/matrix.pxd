cimport cython
from libc.stdint cimport int8_t, int16_t, int32_t, uint8_t


cdef extern from "neural/int8.h" nogil:
    enum:
        PANEL "SR_PANEL"
        ZERO_BYTE "SR_ZERO"

    ctypedef struct Matrix:
        const int8_t* weights
        const int32_t* totals
        const float* scales
        const float* biases
        int n_inputs, n_outputs

    ctypedef struct Int8Kernel:
        void (*multiply)(
            int16_t*, size_t, const uint8_t*, size_t, int, const Matrix*
        ) noexcept nogil
        void (*advance)(uint8_t*, int16_t*, const int16_t*, const int16_t*, int) noexcept nogil
        void (*widen)(int32_t*, const int16_t*, int) noexcept nogil
        void (*activate)(uint8_t*, const int16_t**, int, int) noexcept nogil


@cython.final
cdef class Int8Matrix:
    cdef Matrix c
    cdef readonly int n_inputs, n_outputs  # the latter without its padding


cdef const Int8Kernel* chosen_kernel() except NULL


cdef inline Matrix columns_of(const Matrix* whole, int first, int n) noexcept nogil:
    """A view of `n` outputs from `first` on. Both are multiples of PANEL."""
    return Matrix(
        whole.weights + <size_t>first * whole.n_inputs, whole.totals + first, whole.scales + first,
        whole.biases + first, whole.n_inputs, n,
    )
