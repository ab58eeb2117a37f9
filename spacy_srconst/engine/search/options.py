"""What a search is given, for either transition system: its options, and tagged words."""

from collections.abc import Sequence
from numbers import Integral, Real

import numpy as np

from ...errors import SrconstError
from ..features.encoder import Batch
from ..features.feature_space import FeatureSpace
from .beam import MAX_WIDTH

MAX_THREADS = 256
# Each setting's beam margin, as a multiple of the model's own.
SETTINGS = {"fast": 0.5, "balanced": 1.0, "accurate": 2.0}
OPTIONS = ("setting", "beam_width", "beam_margin", "n_threads", "n_best")
Words = Sequence[str]


def encode(features: FeatureSpace, sentences: Sequence[Words], choices: np.ndarray) -> Batch:
    """`choices` is as `Tagger.choices` gives it."""
    batch = features.encoder.encode(sentences)
    batch.columns[:, : choices.shape[1]] = choices
    return batch


def check_search(
    beam_width: int | None,
    beam_margin: float | None,
    n_threads: int = 1,
    n_best: int = 1,
    setting: str | None = None,
) -> None:
    """None stands for the model's own width or margin."""
    if setting not in (None, *SETTINGS):
        raise SrconstError(f"setting must be one of {', '.join(SETTINGS)}, not {setting!r}.")
    for name, value, limit in (
        ("beam_width", 1 if beam_width is None else beam_width, MAX_WIDTH),
        ("n_threads", n_threads, MAX_THREADS),
        ("n_best", n_best, MAX_WIDTH),
    ):
        if not isinstance(value, Integral) or not 1 <= value <= limit:
            raise SrconstError(f"{name} must be from 1 to {limit}, not {value!r}.")
    if beam_margin is not None and not (isinstance(beam_margin, Real) and beam_margin >= 0):
        raise SrconstError(f"beam_margin must be 0 (no pruning) or more, not {beam_margin!r}.")
