"""The functions that `spacy_srconst` offers beside its components."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

import spacy
from spacy.language import Language

from .training.options import TrainingOptions
from .training.recipe import run_recipe


def train(
    train: str | Path,
    dev: str | Path,
    output: str | Path,
    config: str | Path | None = None,
    text: str | Path | Iterable[str | Path] = (),
    **options: Any,
) -> Language:
    """Train a pipeline, save it in the folder `output`, and return it. This is `srconst train`.

    `options` are the other fields of `TrainingOptions`. A call that was stopped can be repeated,
    and goes on from its last finished step.
    """
    given = {"train": train, "dev": dev, "output": output, "config": config, "text": text}
    run_recipe(TrainingOptions.from_config({**given, **options}))
    return spacy.load(Path(output))
