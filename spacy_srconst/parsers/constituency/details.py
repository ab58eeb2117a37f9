"""What every network adds to its trees: function tags, and the chance that a bracket is right."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from ...evaluation.confidence import bracket_outcomes
from ...trees import Parse

_STEPS = 50
_SUREST = 3e-4  # stands for a probability that was rounded to 0
_PRIOR = 5.0  # pulls towards no change, so that a few trees, or trees without a fault, do no harm


class FunctionNames(dict[tuple[int, int], str]):
    """From two numbers, of which the second may be -1, to how a label ends."""

    def __init__(self, names: Sequence[str]) -> None:
        self.names = names

    def __missing__(self, pair: tuple[int, int]) -> str:
        chosen = [self.names[i] for i in sorted(pair) if 0 <= i < len(self.names)]
        name = self[pair] = "-".join(chosen)
        return name


class Calibration(NamedTuple):
    """From the span head's log-odds for a phrase to those of one that the search has chosen."""

    slope: float = 1.0
    offset: float = 0.0

    def __call__(self, odds: np.ndarray) -> np.ndarray:
        return odds * np.float32(self.slope) + np.float32(self.offset)

    @staticmethod
    def from_meta(values: Iterable[float]) -> "Calibration":
        slope, offset = map(float, values)
        if not abs(slope) + abs(offset) < 1e6:
            raise ValueError("its calibration is no number")
        return Calibration(slope, offset)

    @staticmethod
    def fit(found: Sequence[Sequence[Parse]], gold: Sequence[Parse]) -> "Calibration":
        """From each sentence's uncalibrated trees: a logistic regression, in Newton's steps."""
        chances, is_right = bracket_outcomes([parses[0] for parses in found], gold)
        chances = chances.clip(_SUREST, 1 - _SUREST)
        inputs = np.column_stack([np.log(chances / (1 - chances)), np.ones(len(chances))])
        weights = start = np.array(Calibration())
        for _ in range(_STEPS):
            chances = (np.tanh(inputs @ weights / 2) + 1) / 2
            gradient = inputs.T @ (chances - is_right) + _PRIOR * (weights - start)
            curvature = inputs.T * (chances * (1 - chances)) @ inputs + _PRIOR * np.eye(2)
            step = np.linalg.solve(curvature, gradient)
            weights = weights - step / max(1, 4 * np.abs(step).max())
        return Calibration(*weights.round(4).tolist())
