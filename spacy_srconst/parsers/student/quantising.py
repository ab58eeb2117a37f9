"""From the weights that training has found to the integers that parse, and back."""

from functools import partial

import numpy as np

from ...engine.neural import matrix
from ...engine.neural.embeddings import VECTOR_UNIT
from ...engine.neural.rounding import from_int8, to_int8
from ...engine.neural.slots import HEAD_SLOTS, SCALE
from .network import CEILING, Network, Weights
from .settings import StudentShape, head_prefix

_HIDDEN_UNIT = 255 / CEILING
_SLOT_UNIT = _HIDDEN_UNIT * matrix.SLOT_UNIT
_LOGIT_UNIT = SCALE / 2  # so that 16 bits hold 64 nats either way
_TRIALS = (1.0, 1.08, 1.16, 1.25, 1.35, 1.5)  # finer steps, at which the largest sums must shrink
_ROWS_AT_ONCE = 20_000


def quantise(network: Network, keys: np.ndarray) -> Weights:
    """The arrays of a StudentParser. `keys` says what each row of the table stands for."""
    weights, shape = network.weights, network.shape
    table = network.table.copy()
    for first in range(0, len(table), _ROWS_AT_ONCE):
        rows = slice(first, first + _ROWS_AT_ONCE)
        table[rows] += network.static[rows].astype(np.float32) @ weights["static"]
    arrays = dict(zip(("table", "table.scales"), to_int8(table), strict=True), keys=keys)

    add = partial(add_matrix, arrays)
    add("first", weights["layer0.input"], 0, matrix.GATE_UNIT, VECTOR_UNIT)
    arrays |= quantise_layers(weights, len(shape.widths))
    for depth in shape.head_depths:
        name = head_prefix(depth)
        own = {key.removeprefix(name): values for key, values in weights.items()}
        add(name + "gaps", np.hstack([own["gaps"], own["edges"]]), 0, _SLOT_UNIT)
        words = np.hstack([own["heads"] * _SLOT_UNIT, own["tags"] * _LOGIT_UNIT])
        add(
            name + "words",
            words,
            np.r_[np.zeros(own["heads"].shape[1]), own["tags.bias"] * _LOGIT_UNIT],
            1,
        )
        for layer in ("actions", "labels", "functions"):
            add(name + layer, own[layer], own[f"{layer}.bias"], _LOGIT_UNIT, _HIDDEN_UNIT, 0)
        arrays[name + "kinds"] = _slots(own["kinds"])
        arrays[name + "phrase_rows"] = _slots(np.vstack([own["phrase_labels"], own["span_bias"]]))
    return arrays


def quantise_layers(weights: Weights, depth: int, reads_vectors: bool = False) -> Weights:
    """Unless it `reads_vectors`, the first layer's product with its input is left out."""
    arrays: Weights = {}
    for level in range(depth):
        name = f"layer{level}"
        inputs, biases = (np.split(weights[f"{name}.{n}"], 2, axis=-1) for n in ("input", "bias"))
        for side, own in enumerate(weights[f"{name}.state"]):
            values = np.vstack([inputs[side], own]) if level or reads_vectors else own
            add_matrix(arrays, f"{name}.{side}", values, biases[side], matrix.GATE_UNIT)
    return arrays


def add_matrix(
    arrays: Weights,
    name: str,
    values: np.ndarray,
    bias: np.ndarray | float,
    unit: float,
    *inputs: float,
) -> None:
    """Its outputs are in this unit. `inputs` are as for `round_matrix`."""
    rounded = round_matrix(values * unit, bias * unit, *inputs)
    arrays.update(zip((name, f"{name}.scales", f"{name}.biases"), rounded, strict=True))


def dequantise(shape: StudentShape, arrays: Weights) -> Network:
    """The reverse of `quantise`, but for what rounding has lost."""

    def floats(
        name: str, unit: float, input_unit: float = matrix.ONE, zero: float = matrix.ZERO
    ) -> tuple[np.ndarray, np.ndarray]:
        values = arrays[name] * arrays[f"{name}.scales"].astype(np.float64)
        bias = arrays[f"{name}.biases"] + zero * values.sum(axis=0)
        return values * input_unit / unit, bias / unit

    weights = {"static": np.zeros((0, shape.embedding_width))}
    for level, width in enumerate(shape.widths):
        name = f"layer{level}"
        sides, biases = zip(*(floats(f"{name}.{i}", matrix.GATE_UNIT) for i in (0, 1)), strict=True)
        weights[f"{name}.input"] = np.hstack([side[:-width] for side in sides])
        weights[f"{name}.state"] = np.stack([side[-width:] for side in sides])
        weights[f"{name}.bias"] = np.concatenate(biases)
    weights["layer0.input"] = floats("first", matrix.GATE_UNIT, VECTOR_UNIT)[0]
    for depth in shape.head_depths:
        name, own = head_prefix(depth), {}
        gaps = floats(name + "gaps", _SLOT_UNIT)[0]
        own["gaps"], own["edges"] = np.hsplit(gaps, [-2 * shape.span_width])
        first_tag = HEAD_SLOTS * shape.hidden_width_at(depth)
        own["heads"] = floats(name + "words", _SLOT_UNIT)[0][:, :first_tag]
        words = floats(name + "words", _LOGIT_UNIT)
        own["tags"], own["tags.bias"] = (each[..., first_tag:] for each in words)
        for layer in ("actions", "labels", "functions"):
            own[layer], own[f"{layer}.bias"] = floats(name + layer, _LOGIT_UNIT, _HIDDEN_UNIT, 0)
        own["kinds"] = arrays[name + "kinds"] / _SLOT_UNIT
        rows = arrays[name + "phrase_rows"] / _SLOT_UNIT
        own["phrase_labels"], own["span_bias"] = rows[:-1], rows[-1:]
        weights |= {name + key: values for key, values in own.items()}
    table = from_int8(arrays["table"], arrays["table.scales"])
    weights = {name: np.ascontiguousarray(each, np.float32) for name, each in weights.items()}
    return Network(shape, weights, table, np.zeros((len(table), 0), np.float16))


def round_matrix(
    values: np.ndarray,
    bias: np.ndarray | float,
    unit: float = matrix.ONE,
    zero: float = matrix.ZERO,
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The arguments of an Int8Matrix, for an input x that comes as the byte `zero` + x * `unit`."""
    values = values.astype(np.float64)
    safe = np.maximum(matrix.largest_sums(values).max(axis=(0, 1, 2, 3)), 1e-12) / matrix.SUM_LIMIT
    trials = [_within_limit(values * finer / safe) for finer in _TRIALS]
    errors = [
        np.square(t * safe / f - values).sum(axis=0) for t, f in zip(trials, _TRIALS, strict=True)
    ]
    best = np.argmin(errors, axis=0)
    rounded, scales = np.choose(best, trials), safe / np.take(_TRIALS, best) / unit
    biases = bias - zero * scales * rounded.sum(axis=0)
    return rounded.astype(np.int8), scales.astype(np.float32), biases.astype(np.float32)


def _within_limit(values: np.ndarray) -> np.ndarray:
    """Whole numbers. Where a sum is too large, its weights give up a step each in turn."""
    rounded = np.rint(values).clip(-127, 127)
    wanted, groups = (
        matrix.shared_sums(array).transpose(0, 2, 4, 1, 3).reshape(-1, matrix.RUN // 2)
        for array in (values, rounded)
    )
    for sign in (1, -1):
        over = np.arange(len(groups))
        while len(over := over[np.maximum(sign * groups[over], 0).sum(axis=1) > matrix.SUM_LIMIT]):
            own = sign * groups[over]
            spare = np.where(own > 0, own - sign * wanted[over], -np.inf)
            groups[over, spare.argmax(axis=1)] -= sign
    regrouped = groups.reshape(-1, 2, values.shape[1], matrix.RUN // 4, 2)
    return regrouped.transpose(0, 3, 1, 4, 2).reshape(values.shape)


def _slots(values: np.ndarray) -> np.ndarray:
    return np.rint(values * _SLOT_UNIT).clip(-32767, 32767).astype(np.int16)
