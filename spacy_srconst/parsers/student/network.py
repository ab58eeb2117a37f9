"""The student in floating point, as it learns.

a word's rows -> its vector -> recurrent layers -> an output head: tags, actions, spans, functions

Every sentence has one row more than words. A layer's output for a word is its backward half and
then its forward half, so the two halves that face a gap lie side by side in memory.
"""

from collections.abc import Callable, Collection, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ...engine.neural.alignment import zeros_aligned
from ...engine.neural.embeddings import EPSILON
from ...engine.neural.products import Product, gradients_of, times
from ...engine.neural.reading_order import reading_order
from ...engine.neural.slots import GAP_SLOTS, HEAD_SLOTS, KIND_SLOTS, N_BANDS, count_kinds
from ..constituency.inventory import Inventory
from .examples import STATE_WIDTH
from .gradients import Recurrence, gather, scatter
from .inputs import NORMAL
from .settings import StudentShape, head_prefix

CEILING = 8.0  # of a hidden unit, so that one byte holds it
# A layer's outputs are this much smaller than the unit vectors that the rest is scaled for.
OUTPUT_GAIN = 4.0
STATE_PROJECTION = "hints"  # the layer that predicts the teacher's states, as checkpoints name it

Weights = dict[str, np.ndarray]
Drop = Callable[[tuple[int, ...]], np.ndarray]  # makes a mask of a shape


class Parameter(NamedTuple):
    """`kind` is "hidden" for a matrix between two hidden layers, and "plain" for all else."""

    name: str
    shape: tuple[int, ...]
    kind: str = "plain"
    gain: float = 1.0
    start: float | None = None  # of every value; else they are random


def parameters(
    shape: StudentShape, inventory: Inventory, n_static: int, n_bands: int
) -> Iterator[Parameter]:
    """All but the table of embeddings."""
    sizes = inventory.sizes(0)
    yield Parameter("static", (n_static, shape.embedding_width), "hidden")
    yield from layer_parameters(shape.embedding_width, shape.widths)
    span, n_functions = shape.span_width, max(sizes.functions, 1)
    n_kinds = KIND_SLOTS * count_kinds(sizes.labels) + N_BANDS * n_bands
    for depth in shape.head_depths:
        top, hidden = 2 * shape.widths[depth - 1], shape.hidden_width_at(depth)
        for parameter in (
            Parameter("gaps", (top, GAP_SLOTS * hidden), "hidden", OUTPUT_GAIN / 2),
            Parameter("heads", (top, HEAD_SLOTS * hidden), "hidden", OUTPUT_GAIN / 2),
            Parameter("edges", (top, 2 * span), "hidden", OUTPUT_GAIN),
            Parameter("kinds", (n_kinds, hidden), gain=4, start=0),
            Parameter("span_bias", (1, span), start=0),
            Parameter("phrase_labels", (sizes.labels, span), gain=4, start=0),
            *_output("tags", top, sizes.tags, OUTPUT_GAIN),
            *_output(STATE_PROJECTION, top, STATE_WIDTH, OUTPUT_GAIN / 2),
            *_output("actions", hidden, sizes.actions),
            *_output("labels", span, sizes.labels, start=-6),
            *_output("functions", span, n_functions, start=-4),
        ):
            yield parameter._replace(name=head_prefix(depth) + parameter.name)


def layer_parameters(below: int, widths: Sequence[int]) -> Iterator[Parameter]:
    for level, width in enumerate(widths):
        gain = OUTPUT_GAIN / 2 if level else 0.5
        yield Parameter(f"layer{level}.input", (below, 6 * width), "hidden", gain)
        yield Parameter(f"layer{level}.state", (2, width, 3 * width), "hidden")
        yield Parameter(f"layer{level}.bias", (6 * width,), start=0)
        below = 2 * width


def _output(
    name: str, n_inputs: int, n_outputs: int, gain: float = 1, start: float = 0
) -> list[Parameter]:
    weights = Parameter(name, (n_inputs, n_outputs), gain=gain)
    return [weights, Parameter(f"{name}.bias", (n_outputs,), gain=2, start=start)]


def initial_weights(wanted: Collection[Parameter], random: np.random.Generator) -> Weights:
    weights = {}
    for name, shape, _, gain, start in wanted:
        if start is None:
            values = random.standard_normal(shape) * gain / np.sqrt(max(shape[-2], 1))
        else:
            values = np.full(shape, start)
        weights[name] = values.astype(np.float32)
    return weights


class Words(NamedTuple):
    """A batch: the rows of each of its distinct words, which of those each word is, and the
    sentences' lengths, the longest first."""

    rows: np.ndarray
    types: np.ndarray
    lengths: np.ndarray

    @property
    def first_rows(self) -> np.ndarray:
        return np.cumsum(self.lengths + 1, dtype=np.int64) - self.lengths - 1

    @property
    def word_rows(self) -> np.ndarray:
        return np.arange(len(self.types)) + np.repeat(np.arange(len(self.lengths)), self.lengths)


def gaps_of(output: np.ndarray) -> np.ndarray:
    """A view of a layer's output, whose first row is a blank one before the first sentence."""
    width = output.shape[1]
    return output.reshape(-1)[width // 2 : -width // 2].reshape(-1, width)


class Network:
    """`static` has a fixed vector for each row of `table`, which counts if it is a word's `n`."""

    def __init__(
        self, shape: StudentShape, weights: Weights, table: np.ndarray, static: np.ndarray
    ) -> None:
        self.shape, self.weights, self.table, self.static = shape, weights, table, static

    def encode(self, words: Words, drop: Drop | None = None) -> tuple[list[np.ndarray], Callable]:
        """As `run_layers`, but the function returns the gradient of each word's sum of rows."""
        weights, normal = self.weights, words.rows[:, NORMAL]
        static = self.static[normal].astype(np.float32) * (normal >= 0)[:, None]
        vectors = times(static, weights["static"])
        gather(vectors, words.rows, self.table)
        scales = (np.square(vectors).mean(axis=1, keepdims=True) + EPSILON) ** -0.5
        vectors *= scales
        outputs, back_layers = run_layers(weights, self.shape.widths, vectors, words, drop)

        def backprop(d_outputs: list[np.ndarray], gradients: Weights) -> np.ndarray:
            d_input = back_layers(d_outputs, gradients)
            d_input -= vectors * (d_input * vectors).mean(axis=1, keepdims=True)
            d_input *= scales
            gradients["static"] = gradients_of(static, d_input)[0]
            return d_input

        return outputs, backprop


def run_layers(
    weights: Weights,
    widths: Sequence[int],
    vectors: np.ndarray,
    words: Words,
    drop: Drop | None = None,
) -> tuple[list[np.ndarray], Callable]:
    """Each layer's output, from each distinct word's vector. The function takes their gradients,
    adds those of the weights to a dict, and returns that of the vectors."""
    rows, edges = reading_order(words.first_rows + 1, words.lengths)
    rows = rows[::-1].copy()
    types = np.zeros(len(words.types) + len(words.lengths) + 1, np.int64)
    types[words.word_rows + 1] = words.types
    masks = [drop(vectors.shape)] if drop else []
    inputs, layers = [vectors * masks[0] if drop else vectors], []
    for level, width in enumerate(widths):
        name = f"layer{level}"
        product = times(inputs[-1], weights[f"{name}.input"], weights[f"{name}.bias"])
        sources = rows if level else types[rows]
        layers.append(Recurrence(rows, sources, edges, weights[f"{name}.state"]))
        inputs.append(zeros_aligned((len(types), 2 * width)))
        layers[-1].forward(product, inputs[-1])
        if drop:
            masks.append(drop(inputs[-1].shape))
            inputs[-1] *= masks[-1]

    def backprop(d_outputs: list[np.ndarray], gradients: Weights) -> np.ndarray:
        for level in reversed(range(len(layers))):
            name = f"layer{level}"
            if drop:
                d_outputs[level] *= masks[level + 1]
            d_product = zeros_aligned((len(inputs[level]), 6 * widths[level]))
            gradients[f"{name}.state"] = layers[level].backward(d_outputs[level], d_product)
            found = gradients_of(inputs[level], d_product)
            gradients[f"{name}.input"], gradients[f"{name}.bias"] = found
            if level:
                back = Product(weights[f"{name}.input"].T, len(d_product))
                back.add(d_outputs[level - 1], d_product)
        d_input = times(d_product, weights["layer0.input"].T)
        return d_input * masks[0] if drop else d_input

    return inputs[1:], backprop


def table_gradient(
    rows: list[np.ndarray], d_sums: list[np.ndarray]
) -> tuple[np.ndarray, np.ndarray]:
    """The rows of the table that these words have, and the gradient of each."""
    all_rows = np.concatenate(rows)
    used, places = np.unique(all_rows, return_inverse=True)
    gradient = np.zeros((len(used), d_sums[0].shape[1]), np.float32)
    scatter(np.concatenate(d_sums), places.reshape(all_rows.shape), gradient)
    return used[used >= 0], gradient[used >= 0]
