"""Training the head for sentence boundaries, over a student whose word vectors are finished."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from ...engine.neural.alignment import zeros_aligned
from ...engine.neural.matrix import ONE, ZERO
from .boundaries import DEPTH, LOGIT_UNIT, MARK_BITS, PREFIX
from .model import StudentParser
from .network import (
    OUTPUT_GAIN,
    Parameter,
    Weights,
    Words,
    gaps_of,
    initial_weights,
    layer_parameters,
    run_layers,
)
from .optimiser import Optimiser, rate_at
from .quantising import add_matrix, quantise_layers
from .settings import STEP

WIDTH = 32  # of each layer, in each direction
_RATE = 0.4
# In a long run without any stop, few boundaries are sure, and a missed one spoils two trees.
_LONG_RUN, _UNSTOPPED_WEIGHT = 25, 2.0
_STOPS = frozenset(".!?")


class Run(NamedTuple):
    """Words with their marks. `targets` has 1 where a sentence starts, 0 where none does, and
    UNKNOWN where that is unsure, or is not the head's to say."""

    words: Sequence[str]
    marks: np.ndarray
    targets: np.ndarray


UNKNOWN = -1


def train_boundaries(
    student: StudentParser, batches: Iterable[list[Run]], n_batches: int, seed: int = 0
) -> StudentParser:
    """A copy of the student that has the head."""
    n_inputs, widths = student.shape.embedding_width + STEP, [WIDTH] * DEPTH
    wanted = [
        *layer_parameters(n_inputs, widths),
        Parameter("output", (2 * WIDTH, 1), gain=OUTPUT_GAIN),
        Parameter("output.bias", (1,), gain=2, start=-3),
    ]
    # A word's vector comes in bytes that are smaller than those of a layer's output.
    wanted[0] = wanted[0]._replace(gain=OUTPUT_GAIN / 2)
    weights = initial_weights(wanted, np.random.default_rng(seed))
    optimiser = Optimiser(weights, wanted)
    for step, runs in zip(range(n_batches), batches, strict=False):
        rate = _RATE * rate_at((step + 0.5) / n_batches)
        optimiser.step(_gradients(student, weights, runs), rate)
    arrays = quantise_layers(weights, DEPTH, reads_vectors=True)
    add_matrix(arrays, "output", weights["output"], weights["output.bias"], LOGIT_UNIT)
    return student.with_arrays({PREFIX + name: array for name, array in arrays.items()})


def _boundary_weight(run: Run) -> float:
    is_unstopped = len(run.words) >= _LONG_RUN and _STOPS.isdisjoint(run.words)
    return _UNSTOPPED_WEIGHT if is_unstopped else 1.0


def _gradients(student: StudentParser, weights: Weights, runs: list[Run]) -> Weights:
    runs = sorted(runs, key=lambda run: -len(run.words))
    vectors = student.word_vectors([word for run in runs for word in run.words])
    marks, targets = (np.concatenate([run[part] for run in runs]) for part in (1, 2))
    inputs = np.hstack([(vectors - np.float32(ZERO)) / ONE, MARK_BITS[marks]], dtype=np.float32)
    numbers = np.arange(len(inputs))
    words = Words(numbers, numbers, np.array([len(run.words) for run in runs]))
    outputs, backprop = run_layers(weights, [WIDTH] * DEPTH, inputs, words)
    gaps = gaps_of(outputs[-1])[words.word_rows]
    logits = gaps @ weights["output"] + weights["output.bias"]
    errors = ((np.tanh(logits / 2) + 1) / 2 - targets[:, None]) * (targets != UNKNOWN)[:, None]
    weight = np.repeat([_boundary_weight(run) for run in runs], words.lengths)
    errors *= np.where(targets == 1, weight, 1)[:, None]
    gradients = {"output": gaps.T @ errors, "output.bias": errors.sum(axis=0)}
    d_outputs = [zeros_aligned(output.shape) for output in outputs]
    gaps_of(d_outputs[-1])[words.word_rows] = errors @ weights["output"].T
    backprop(d_outputs, gradients)
    return gradients
