"""What a training run is given."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..resources.tuples import MAX_ORDER
from ..resources.word_pairs import DEFAULT_VOCABULARY
from ..settings import Settings

_NEED_TEXT = (
    "max_words",
    "parser",
    "teacher",
    "teacher_words",
    "tag_teacher",
    "cluster_text",
    "text_margin",
    "ray",
)


@dataclass(frozen=True)
class TrainingOptions(Settings):
    """Each is also a flag of `srconst train`, and docs/training/basics.md explains it."""

    train: str | Path
    dev: str | Path
    output: Path
    config: str | Path | None = None
    overrides: Mapping[str, Any] = field(default_factory=dict)  # as {"training.max_epochs": 3}
    lang: str | None = None
    encoder: str | None = None
    base: str | Path | None = None
    tagger_only: bool = False
    code: str | Path | None = None
    encoding: str | None = None
    dialect: str | Sequence[str] | None = None
    layer: str | None = None

    text: Sequence[str | Path] = ()
    exclude: Sequence[str | Path] = ()
    max_words: int = 0  # here and below, 0 words are all of them
    parser: str | Path | None = None
    text_margin: float = 0.0  # 0 is the parser's own
    teacher: str | Path | None = None
    teacher_words: int = 0
    tag_teacher: str | Path | None = None
    tag_teacher_words: int = 500_000
    cluster_text: Sequence[str | Path] = ()
    max_vocabulary: int = DEFAULT_VOCABULARY
    max_order: int = MAX_ORDER
    max_entries: int = 0  # 0 is the config's
    jobs: int = 0  # 0 is one for each core
    ray: str | None = None
    work: Path | None = None

    LIMITS = {
        "max_order": (1, MAX_ORDER),
        **dict.fromkeys(["tag_teacher_words", "max_vocabulary"], (1, math.inf)),
    }

    def __post_init__(self) -> None:
        super().__post_init__()
        for name in ("text", "exclude", "cluster_text"):
            paths = getattr(self, name) or ()
            is_one = isinstance(paths, str | PathLike)
            object.__setattr__(self, name, (paths,) if is_one else tuple(paths))
        for name in ("output", "work"):
            object.__setattr__(self, name, getattr(self, name) and Path(getattr(self, name)))
        for name in _NEED_TEXT:
            if getattr(self, name) and not self.text:
                raise InputError(f"--{name.replace('_', '-')} does nothing without --text.")

    @property
    def work_folder(self) -> Path:
        output = self.output.absolute()
        return self.work or output.with_name(f"{output.name}.work")

    @property
    def inputs(self) -> list[str | Path]:
        """What must not lie inside `output`, which is replaced."""
        models = [self.parser, self.teacher, self.tag_teacher, self.encoder, self.base]
        named = [self.train, self.dev, self.code, self.work, *models]
        return [*filter(None, named), *self.text, *self.exclude, *self.cluster_text]
