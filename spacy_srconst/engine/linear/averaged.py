"""Averaged weights, as they are saved."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .perceptron import SCALE, Perceptron
from .weights import WeightTable

# A few sentences are learned in one update each, so pruning above 1 would take all that they gave.
_TOO_FEW_TO_PRUNE = 10_000


class AveragedWeights(NamedTuple):
    """Sorted features, each with the next `counts[i]` of the (action, weight) pairs."""

    keys: np.ndarray
    counts: np.ndarray
    actions: np.ndarray
    weights: np.ndarray

    def table(self, n_actions: int) -> WeightTable:
        table = WeightTable(n_actions, len(self.keys))
        table.fill(self.keys, self.counts, self.actions.astype(np.uint16), self.weights)
        return table

    def is_spared(self, min_feature_weight: float) -> bool:
        """Whether a model of these weights is too small to be pruned so hard."""
        return min_feature_weight > 1 and len(self.weights) < _TOO_FEW_TO_PRUNE

    def pruned(self, min_weight: float, min_feature_weight: float) -> AveragedWeights:
        """Without weights under `min_weight` updates, or features with none as large as
        `min_feature_weight`."""
        if not len(self.keys):
            return self
        sizes, starts = np.abs(self.weights), self._starts()
        is_large = np.maximum.reduceat(sizes, starts) >= min_feature_weight * SCALE
        kept = np.repeat(is_large, self.counts) & (sizes >= min_weight * SCALE)
        counts = np.add.reduceat(kept, starts, dtype=np.uint16)
        return AveragedWeights(
            self.keys[counts > 0], counts[counts > 0], self.actions[kept], self.weights[kept]
        )

    def largest(self, count: int) -> AveragedWeights:
        """At most `count` weights: those from some size up, of features with one twice as large."""
        if len(self.weights) <= count:
            return self
        sizes = np.abs(self.weights)
        halves = np.repeat(np.maximum.reduceat(sizes, self._starts()) // 2, self.counts)
        too_small = np.partition(np.minimum(sizes, halves), -count - 1)[-count - 1]
        least = (int(too_small) + 1) / SCALE
        return self.pruned(least, 2 * least)

    def _starts(self) -> np.ndarray:
        return np.cumsum(self.counts, dtype=np.int64) - self.counts


def average(
    perceptrons: Sequence[Perceptron], min_weight: float, min_feature_weight: float
) -> AveragedWeights:
    """The mean of the perceptrons' averaged weights, without the small ones.

    A weight under `min_weight` updates goes, and so does a feature with none of
    `min_feature_weight` or more.
    """
    smallest = min_weight / len(perceptrons)
    packed = np.concatenate([perceptron.averages(smallest) for perceptron in perceptrons])
    packed.sort()
    weights = packed.astype(np.uint16).view(np.int16)
    pairs = packed >> np.uint64(16)
    if len(perceptrons) > 1 and len(pairs):
        starts = _run_starts(pairs)
        mean = np.add.reduceat(weights, starts, dtype=np.int32) / len(perceptrons)
        kept = np.abs(mean) >= max(min_weight * SCALE, 1)
        pairs, weights = pairs[starts[kept]], np.rint(mean[kept]).astype(np.int16)
    keys = (pairs >> np.uint64(16)).astype(np.uint32)
    starts = _run_starts(keys)
    counts = np.diff(starts, append=len(keys)).astype(np.uint16)
    action_type = np.uint8 if perceptrons[0].table.n_actions <= 256 else np.uint16
    everything = AveragedWeights(keys[starts], counts, pairs.astype(action_type), weights)
    return everything.pruned(0, min_feature_weight)


def average_to_save(
    perceptrons: Sequence[Perceptron], min_weight: float, min_feature_weight: float
) -> AveragedWeights:
    """As `average`, but a small model is kept whole."""
    pruned = average(perceptrons, min_weight, min_feature_weight)
    if not pruned.is_spared(min_feature_weight):
        return pruned  # a large model is never held whole, which would take much memory
    whole = average(perceptrons, 1 / SCALE, 0)
    return whole if whole.is_spared(min_feature_weight) else pruned


def _run_starts(ordered: np.ndarray) -> np.ndarray:
    is_start = np.ones(len(ordered), bool)
    is_start[1:] = ordered[1:] != ordered[:-1]
    return np.flatnonzero(is_start)
