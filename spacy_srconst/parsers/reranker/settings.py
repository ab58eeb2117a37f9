"""The settings of a reranker's training. docs/reranking.md explains each."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any

from ...errors import SrconstError
from .decoder import MAX_WIDTH
from .productions import REACH_LIMIT

_CHOICES = {"search": ("forest", "n_best"), "update": ("early", "final")}
_LIMITS = {
    "beam_width": (1, MAX_WIDTH),
    "reach": (0.01, REACH_LIMIT),
    "dropout": (0, 0.99),
    "ensemble": (1, 64),
    "seed": (0, 2**31),
}


@dataclass(frozen=True)
class RerankerSettings:
    """The margin and the weights are counted in perceptron updates."""

    search: str = "forest"
    reach: float = 6.0
    beam_width: int = 3
    update: str = "final"
    margin: int = 200
    belief_weight: int = 100
    score_weight: int = 50
    dropout: float = 0.0
    ensemble: int = 1
    min_weight: float = 0.25
    seed: int = 0

    def __post_init__(self) -> None:
        for field in fields(self):
            name, value = field.name, getattr(self, field.name)
            least, most = _LIMITS.get(name, (0, 10_000))
            is_whole = isinstance(field.default, int)
            if name in _CHOICES:
                is_right, wanted = value in _CHOICES[name], " or ".join(_CHOICES[name])
            else:
                is_right = isinstance(value, int if is_whole else int | float)
                is_right = is_right and least <= value <= most
                wanted = f"a {'whole ' * is_whole}number from {least} to {most}"
            if not is_right:
                raise SrconstError(f"The reranker's {name} is {value!r}. Set it to {wanted}.")

    @staticmethod
    def from_config(block: Mapping[str, Any]) -> RerankerSettings:
        names = [field.name for field in fields(RerankerSettings)]
        if unknown := [name for name in block if name not in names]:
            raise SrconstError(f"There is no setting {unknown[0]!r}. Use: {', '.join(names)}.")
        return RerankerSettings(**block)
