"""The settings of training and of parsing. docs/latent.md explains each."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, fields
from os import PathLike
from typing import Any

from ...errors import SrconstError
from .chart import WORD_LIMIT
from .unknown_words import choose_model


@dataclass(frozen=True)
class Search:
    n_best: int = 1
    threshold: float = 3e-4
    max_length: int = 200
    n_threads: int = 1
    varied: bool = False  # in place of the n best trees, the best one through each edge

    def __post_init__(self) -> None:
        _check(self, ["n_best", "n_threads"], 1, whole=True)
        _check(self, ["threshold"], 0, 0.1)
        _check(self, ["max_length"], 1, WORD_LIMIT, whole=True)


@dataclass(frozen=True)
class Training:
    cycles: int = 5
    grammars: int = 1
    seed: int = 0
    split_iterations: int = 50
    merge_iterations: int = 20
    merge_share: float = 0.5
    rule_smoothing: float = 0.01
    word_smoothing: float = 0.1
    rule_prior: float = 2.0
    word_prior: float = 1.0
    tie_below: int = 5
    unknown_words: str = "auto"
    state_threshold: float = 1e-4
    head_rules: str | None = None
    parsed: str | None = None
    parsed_weight: float = 1.0
    checkpoint: str | None = None

    def __post_init__(self) -> None:
        _check(self, ["cycles", "seed", "tie_below"], 0, whole=True)
        _check(self, ["grammars", "split_iterations", "merge_iterations"], 1, whole=True)
        _check(self, ["merge_share", "rule_smoothing", "word_smoothing"], 0, 1)
        _check(self, ["rule_prior", "word_prior", "parsed_weight"], 0, 1000)
        _check(self, ["state_threshold"], 0, 0.01)
        choose_model(self.unknown_words, ())
        for name in ("head_rules", "parsed", "checkpoint"):
            if not isinstance(value := getattr(self, name), str | PathLike | None):
                raise SrconstError(f"{name} is {value!r}. Set it to a path, in quotes.")

    @staticmethod
    def from_dict(settings: Mapping[str, Any]) -> Training:
        names = [field.name for field in fields(Training)]
        for name in settings:
            if name not in names:
                raise SrconstError(f"Training has no setting {name}. It has {', '.join(names)}.")
        return Training(**settings)


def _check(
    settings: object, names: list[str], least: float, most: float = math.inf, whole: bool = False
) -> None:
    for name in names:
        value = getattr(settings, name)
        if not isinstance(value, int if whole else int | float) or not least <= value <= most:
            kind = "a whole number" if whole else "a number"
            limits = f"from {least} to {most}" if most < math.inf else f"of {least} or more"
            raise SrconstError(f"{name} is {value!r}. Set it to {kind} {limits}.")
