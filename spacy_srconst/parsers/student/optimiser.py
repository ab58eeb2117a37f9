"""Turns gradients into steps: Muon for the hidden matrices, Adagrad for the rows of the table, and
Adam for the rest."""

from collections.abc import Callable, Collection, Iterable

import numpy as np

from ...engine.neural.muon import orthogonalise
from .network import Parameter, Weights

MUON_RATE, ADAM_RATE, TABLE_RATE = 0.04, 0.008, 0.3
MOMENTUM, SQUARES = 0.9, 0.98
DECAY = 0.02  # of a hidden matrix, for each unit of the rate
WARM_UP, COOL_DOWN = 0.02, 0.7  # shares of the whole run
_TINY = 1e-12
_TABLE_FLOOR = 1e-3  # or a row's first step would be a full one, however small its gradient


def rate_at(progress: float) -> float:
    return min(1.0, progress / WARM_UP, (1 - progress) / COOL_DOWN)


class Optimiser:
    """`state` holds arrays alone, for a checkpoint. `boosts` may have a factor for the rate of each
    number of a plain parameter."""

    def __init__(
        self, weights: Weights, parameters: Collection[Parameter], n_rows: int = 0
    ) -> None:
        self.weights, self.parameters = weights, {each.name: each for each in parameters}
        self.boosts: Weights = {}
        self.state: Weights = {"table": np.zeros(n_rows, np.float32)}
        for name, shape, kind, *_ in parameters:
            self.state[f"{name} mean"] = np.zeros(shape, np.float32)
            if kind == "plain":
                self.state[f"{name} squares"] = np.zeros(shape, np.float32)
                self.state[f"{name} steps"] = np.zeros(1, np.float32)

    def step(self, gradients: Weights, rate: float, each: Callable[..., Iterable] = map) -> None:
        """`each` is a `map`, which may share the parameters among threads."""
        list(each(lambda name: self._move(name, gradients[name], rate), gradients))

    def _move(self, name: str, gradient: np.ndarray, rate: float) -> None:
        weights, mean = self.weights[name], self.state[f"{name} mean"]
        _, shape, kind, gain, _ = self.parameters[name]
        mean += (1 - MOMENTUM) * (gradient - mean)
        if kind == "hidden":
            direction = orthogonalise(MOMENTUM * mean + (1 - MOMENTUM) * gradient)
            weights *= 1 - rate * MUON_RATE * DECAY
            weights -= (
                rate * MUON_RATE * gain * max(1, shape[-1] / max(shape[-2], 1)) ** 0.5 * direction
            )
            return
        squares, steps = self.state[f"{name} squares"], self.state[f"{name} steps"]
        steps += 1
        squares += (1 - SQUARES) * (np.square(gradient) + _TINY - squares)
        unbiasing = np.sqrt(1 - SQUARES**steps) / (1 - MOMENTUM**steps)
        step = rate * ADAM_RATE * gain * unbiasing * mean / np.sqrt(squares)
        weights -= step * self.boosts[name] if name in self.boosts else step

    def step_table(
        self, table: np.ndarray, rows: np.ndarray, gradient: np.ndarray, rate: float
    ) -> None:
        squares = self.state["table"]
        squares[rows] += np.square(gradient).mean(axis=1)
        rates = rate * TABLE_RATE / np.sqrt(squares[rows] + _TABLE_FLOOR)
        table[rows] -= gradient * rates[:, None]
