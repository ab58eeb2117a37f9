"""A language's small config, languages/xx/recipe.cfg, and the folders of its run."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from thinc.api import Config

from spacy_srconst.corpora.languages import TYPED
from spacy_srconst.errors import InputError
from spacy_srconst.settings import Settings
from spacy_srconst.training.configs import config_errors


@dataclass(frozen=True)
class Recipe(Settings):
    """docs/training/languages.md explains each setting."""

    code: str
    name: str = ""
    corpus: str = ""
    treebank: str = ""
    credit: str = ""
    licence: str = ""
    example: str = ""
    encoder: str = "FacebookAI/xlm-roberta-base"
    encoder_layers: Sequence[int] = ()
    head_rules: str = ""
    clitics: Sequence[str] = ()
    teacher_steps: int = 1000
    labelled_words: int = 3_000_000
    student_epochs: int = 6
    student_widths: Sequence[int] = ()
    boundary_words: int = 5_000_000

    LIMITS = dict.fromkeys(["teacher_steps", "labelled_words", "student_epochs"], (1, math.inf))

    @staticmethod
    def read(code: str) -> "Recipe":
        path = Path("languages", code, "recipe.cfg")
        if not path.is_file():
            known = ", ".join(sorted(p.parent.name for p in Path("languages").glob("*/recipe.cfg")))
            raise InputError(f"There is no {path}. Write one, or give --vars.lang one of: {known}.")
        with config_errors(path):
            recipe = Recipe.from_config(
                {**Config().from_disk(path).get("language", {}), "code": code}
            )
        for setting in ("name", "corpus", "treebank", "credit", "licence", "example"):
            if not getattr(recipe, setting):
                raise InputError(f"{path} must give `{setting}` in [language].")
        return recipe

    def trees(self, split: str, typed: bool = False) -> Path:
        return Path("corpus", self.corpus + TYPED * typed, f"{split}.mrg")

    @property
    def text(self) -> Path:
        return Path("corpus", f"teacher-text-{self.code}.txt")

    def work(self, name: str) -> Path:
        return Path("training", self.corpus, name)

    @property
    def scores(self) -> Path:
        return Path("metrics", self.corpus, "language.json")

    @property
    def package(self) -> Path:
        return Path("languages", self.code)
