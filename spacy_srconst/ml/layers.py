"""Thinc layers on the array library's own matrix product, which on a CPU is three times as fast
as the one behind Thinc's `Linear` and `LSTM`."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

import numpy as np
from thinc.api import Model, glorot_uniform_init

from ..engine.neural.dropout import dropout_mask
from ..engine.neural.products import Array, Product, gradients_of, times
from ..engine.neural.reading_order import reading_order

_EPSILON = 1e-5
_WAYS = (0, 1)  # forwards and backwards
_is_rounding = ContextVar("is_rounding", default=False)


@contextmanager
def rounding(is_on: bool) -> Iterator[None]:
    """Hidden layers predict with 8-bit products too, as they train. Only large products are
    rounded, so the result then depends a little on the size of the batch."""
    token = _is_rounding.set(is_on)
    try:
        yield
    finally:
        _is_rounding.reset(token)


def with_params(name: str, forward: Callable, shapes: Mapping[str, tuple[int, ...]]) -> Model:
    """A layer whose vectors start at zero, and whose matrices start at random."""
    return Model(
        name, forward, init=_initialise, params=dict.fromkeys(shapes), attrs={"shapes": shapes}
    )


def _initialise(model: Model, X: Any = None, Y: Any = None) -> None:
    for name, shape in model.attrs["shapes"].items():
        if len(shape) == 1:
            model.set_param(name, model.ops.alloc1f(shape[0]))
        else:
            matrices = [glorot_uniform_init(model.ops, shape[-2:]) for _ in np.ndindex(shape[:-2])]
            model.set_param(name, model.ops.xp.stack(matrices).reshape(shape))


def affine(n_inputs: int, n_outputs: int, is_hidden: bool = False) -> Model:
    """Only a hidden layer rounds in training: an output would lose all its small probabilities."""
    layer = with_params("affine", _affine, {"W": (n_inputs, n_outputs), "b": (n_outputs,)})
    layer.attrs["is_hidden"] = is_hidden
    return layer


def _affine(model: Model, X: Array, is_train: bool) -> tuple[Array, Callable]:
    W = model.get_param("W")
    may_round = (is_train or _is_rounding.get()) and model.attrs.get("is_hidden", False)

    def backprop(dY: Array, needs_input: bool = True) -> Array:
        for name, gradient in zip("Wb", gradients_of(X, dY, may_round), strict=True):
            model.inc_grad(name, gradient)
        return times(dY, W.T, None, may_round) if needs_input else None

    return times(X, W, model.get_param("b"), may_round), backprop


def dropout() -> Model:
    """Draws a byte for each number. Thinc's layer draws a double, for a tenth of a step's time."""
    return Model("dropout", _dropout, attrs={"dropout_rate": 0.0})


def _dropout(model: Model, X: Array, is_train: bool) -> tuple[Array, Callable]:
    rate = model.attrs["dropout_rate"]
    if not is_train or not rate:
        return X, lambda dY: dY
    mask = model.ops.xp.asarray(dropout_mask(np.random.bytes, rate, X.shape))
    return X * mask, lambda dY: dY * mask


def standardise(X: Array) -> tuple[Array, Callable]:
    """Layer normalisation without weights: each row gets the mean 0 and the variance 1."""
    Y = X - X.mean(axis=-1, keepdims=True)
    scale = ((Y * Y).mean(axis=-1, keepdims=True) + _EPSILON) ** -0.5
    Y *= scale

    def backprop(dY: Array) -> Array:
        dX = dY - dY.mean(axis=-1, keepdims=True)
        dX -= Y * (dY * Y).mean(axis=-1, keepdims=True)
        dX *= scale
        return dX

    return Y, backprop


def bilstm(width: int) -> Model:
    """Takes (rows, the sentences' lengths). Each direction gives half of the output's width."""
    half = width // 2
    shapes = {"W": (2, width, 4 * half), "U": (2, half, 4 * half), "b": (2 * 4 * half,)}
    return with_params("bilstm", _bilstm, shapes)


def _bilstm(model: Model, inputs: tuple[Array, np.ndarray], is_train: bool) -> tuple[Any, Callable]:
    X, lengths = inputs
    xp = model.ops.xp
    W: Array = model.get_param("W")
    U: Array = model.get_param("U")
    half = U.shape[1]
    order, edges = reading_order(np.cumsum(lengths) - lengths, lengths)
    rows = xp.asarray(order)
    # Each step's rows, and those of the same sentences one step earlier.
    steps = [
        (slice(start, end), slice(earlier, earlier + end - start) if start else None)
        for earlier, start, end in zip([0, *edges], edges, edges[1:], strict=False)
    ]
    ordered, may_round = X[rows], is_train or _is_rounding.get()
    gates = xp.stack([Product(W[way], len(X), may_round)(ordered[way]) for way in _WAYS])
    recurrences = [Product(U[way], len(X), may_round) for way in _WAYS]
    gates += model.get_param("b").reshape((2, 1, -1))
    input_gate, forget_gate, output_gate, candidate = xp.split(gates, 4, axis=-1)
    cells, squashed, hidden = (xp.empty((2, len(X), half), X.dtype) for _ in range(3))
    for now, before in steps:
        for way in _WAYS if before else ():
            recurrences[way].add(gates[way, now], hidden[way, before])
        # One call of tanh serves all: (1 + tanh x) / 2 is the sigmoid of 2x.
        xp.tanh(gates[:, now], out=gates[:, now])
        sigmoids = gates[:, now, : 3 * half]
        sigmoids += 1
        sigmoids *= 0.5
        cells[:, now] = input_gate[:, now] * candidate[:, now]
        if before:
            cells[:, now] += forget_gate[:, now] * cells[:, before]
        xp.tanh(cells[:, now], out=squashed[:, now])
        hidden[:, now] = output_gate[:, now] * squashed[:, now]
    Y = xp.empty_like(X)
    Y[rows[0], :half], Y[rows[1], half:] = hidden

    def backprop(dY: Array) -> Array:
        d_hidden = xp.stack([dY[rows[0], :half], dY[rows[1], half:]])
        d_cells, d_gates = xp.zeros_like(cells), xp.empty_like(gates)
        previous = xp.zeros_like(hidden)
        back_recurrences = [Product(U[way].T, len(X), is_train) for way in _WAYS]
        for now, before in reversed(steps):
            d_step, step = d_gates[:, now], gates[:, now]
            d_cell = d_cells[:, now]
            d_cell += d_hidden[:, now] * output_gate[:, now] * (1 - squashed[:, now] ** 2)
            d_step[..., :half] = d_cell * candidate[:, now]
            d_step[..., half : 2 * half] = d_cell * cells[:, before] if before else 0
            d_step[..., 2 * half : 3 * half] = d_hidden[:, now] * squashed[:, now]
            d_step[..., 3 * half :] = d_cell * input_gate[:, now] * (1 - candidate[:, now] ** 2)
            d_step[..., : 3 * half] *= 2 * step[..., : 3 * half] * (1 - step[..., : 3 * half])
            if before:
                d_cells[:, before] = d_cell * forget_gate[:, now]
                for way in _WAYS:
                    back_recurrences[way].add(d_hidden[way, before], d_step[way])
                previous[:, now] = hidden[:, before]
        for name, given in (("W", ordered), ("U", previous)):
            gradients = [gradients_of(given[way], d_gates[way], is_train)[0] for way in _WAYS]
            model.inc_grad(name, xp.stack(gradients))
        model.inc_grad("b", d_gates.sum(axis=1).ravel())
        d_ordered = [Product(W[way].T, len(X), is_train)(d_gates[way]) for way in _WAYS]
        dX = xp.empty_like(X)
        dX[rows[0]] = d_ordered[0]
        dX[rows[1]] += d_ordered[1]
        return dX

    return Y, backprop
