"""Whether two systems differ by more than chance: a paired permutation test, and the bootstrap.

A measure is given as a row (matched, gold, predicted) for each sentence, and its score is
200 * matched / (gold + predicted) over their sums. That is F1, and with the rows
(right, total, total) it is any plain share: precision, recall, accuracy, an attachment score.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ..errors import InputError, SrconstError

Rows = Iterable[Sequence[int]]  # columns after the third are ignored, so `Counts` will do

SAMPLES = 10_000
MAX_SAMPLES = 10_000_000

_BLOCK = 1 << 20  # numbers drawn at a time
_TIE = 1e-11  # in points: above rounding error, and far below what one bracket changes


class Estimate(NamedTuple):
    """A figure in per cent, and the ends of its confidence interval."""

    value: float
    low: float
    high: float


class Difference(NamedTuple):
    """`gain` is second minus first. `p_value` is two-sided, and exact if every swap was tried."""

    first: Estimate
    second: Estimate
    gain: Estimate
    p_value: float
    is_exact: bool


def compare_counts(
    first: Rows, second: Rows, *, samples: int = SAMPLES, confidence: float = 0.95, seed: int = 0
) -> Difference:
    """Compare two systems on the same sentences, in the same order."""
    measures = {"": (first, second)}
    return compare_measures(measures, samples=samples, confidence=confidence, seed=seed)[""]


def compare_measures(
    measures: Mapping[str, tuple[Rows, Rows]],
    *,
    samples: int = SAMPLES,
    confidence: float = 0.95,
    seed: int = 0,
) -> dict[str, Difference]:
    """`compare_counts` for several measures, which share the cost of resampling."""
    check_settings(samples, confidence, seed)
    sides = [_fractions(rows) for pair in measures.values() for rows in pair]
    if len(lengths := sorted({len(side) for side in sides})) > 1:
        raise InputError(
            f"one side has {lengths[0]} sentences and another {lengths[-1]}; "
            "a paired test needs the same sentences in the same order"
        )
    if not any(lengths):
        raise InputError("there are no sentences to compare")
    table = np.stack(sides, axis=1)
    scores, resampled = _score(table.sum(axis=0)), _bootstrap(table, samples, seed)

    def estimate(value: float, values: np.ndarray) -> Estimate:
        low, high = np.quantile(values, [(1 - confidence) / 2, (1 + confidence) / 2])
        return Estimate(float(value), float(low), float(high))

    differences = {}
    for number, name in enumerate(measures):
        first, second = 2 * number, 2 * number + 1
        differences[name] = Difference(
            estimate(scores[first], resampled[:, first]),
            estimate(scores[second], resampled[:, second]),
            estimate(scores[second] - scores[first], resampled[:, second] - resampled[:, first]),
            *_permutation_test(sides[first], sides[second], samples, seed),
        )
    return differences


def check_settings(samples: int, confidence: float, seed: int) -> None:
    if not 1 <= samples <= MAX_SAMPLES:
        raise SrconstError(f"samples must be from 1 to {MAX_SAMPLES:,}, not {samples}")
    if not 0 < confidence < 1:
        raise SrconstError(f"confidence must lie between 0 and 1, as 0.95 does, not {confidence}")
    if seed < 0:
        raise SrconstError(f"the seed must be 0 or more, not {seed}")


def _fractions(rows: Rows) -> np.ndarray:
    """Each sentence's numerator and denominator. Floats add whole numbers exactly, and fast."""
    pairs = [(2 * row[0], row[1] + row[2]) for row in rows]
    return np.array(pairs, dtype=np.float64).reshape(-1, 2)


def _score(sums: np.ndarray) -> np.ndarray:
    return 100 * sums[..., 0] / np.maximum(sums[..., 1], 1)


def _blocks(total: int, width: int) -> Iterator[range]:
    step = max(_BLOCK // max(width, 1), 1)
    return (range(start, min(start + step, total)) for start in range(0, total, step))


def _bootstrap(table: np.ndarray, samples: int, seed: int) -> np.ndarray:
    """Each side's score on each of many test sets, drawn from this one with replacement."""
    random, length = np.random.default_rng(seed), len(table)
    scores = []
    for block in _blocks(samples, length):
        drawn = random.integers(length, size=(len(block), length))
        drawn += length * np.arange(len(block))[:, None]
        times = np.bincount(drawn.ravel(), minlength=drawn.size).reshape(drawn.shape)
        scores.append(_score(np.tensordot(times.astype(np.float64), table, 1)))
    return np.concatenate(scores)


def _permutation_test(
    first: np.ndarray, second: np.ndarray, samples: int, seed: int
) -> tuple[float, bool]:
    """How often swapping the systems' results, sentence by sentence, leaves them as far apart."""
    moves = (second - first)[(first != second).any(axis=1)]  # other swaps change nothing
    first_sums, second_sums, length = first.sum(axis=0), second.sum(axis=0), len(moves)
    observed = abs(_score(second_sums) - _score(first_sums))
    is_exact = 2**length <= samples
    total = 2**length if is_exact else samples
    random, as_far = np.random.default_rng(seed), 0
    for block in _blocks(total, length):
        if is_exact:
            swaps = (np.array(block)[:, None] >> np.arange(length)) & 1
        else:
            swaps = random.integers(2, size=(len(block), length), dtype=np.bool_)
        moved = swaps.astype(np.float64) @ moves
        gaps = np.abs(_score(second_sums - moved) - _score(first_sums + moved))
        as_far += int((gaps >= observed - _TIE).sum())
    # Among random swaps the observed result counts as one, so that p is never too small.
    return as_far / total if is_exact else (as_far + 1) / (total + 1), is_exact
