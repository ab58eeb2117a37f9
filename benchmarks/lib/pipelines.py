"""Our own pipelines: how a command line names them, and how they are run from words."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from spacy.language import Language

from benchmarks.lib.timing import Runner, Sentence, timed
from spacy_srconst.engine.search.options import SETTINGS
from spacy_srconst.inference.loading import load_pipeline, tree_pipes
from spacy_srconst.inference.streaming import parse_words
from spacy_srconst.trees import Parse

BUNDLED = "bundled"
INT8 = "int8"
HELP = (
    f"pipelines, `{BUNDLED}` or `transformer`; MODEL@fast is a setting, MODEL@100 a margin, and"
    f" MODEL@{INT8} runs a transformer in integers"
)


class PipelineChoice(NamedTuple):
    model: str
    variant: str = ""  # a setting, a margin or INT8

    @staticmethod
    def read(text: str) -> "PipelineChoice":
        model, _, variant = text.rpartition("@")
        try:
            if variant not in (*SETTINGS, INT8):
                float(variant)
        except ValueError:
            return PipelineChoice(text)  # the @ is part of a path
        return PipelineChoice(model, variant) if model else PipelineChoice(text)

    @property
    def search(self) -> dict[str, Any]:
        if self.variant in SETTINGS:
            return {"setting": self.variant}
        if self.variant == INT8:
            return {INT8: True}
        return {"beam_margin": float(self.variant)} if self.variant else {}

    @property
    def variant_name(self) -> str:
        margin = self.search.get("beam_margin")
        return self.variant if margin is None else f"margin {margin:g}" if margin else "no margin"

    def load(self, **settings: Any) -> Language:
        model = None if self.model == BUNDLED else self.model
        return load_pipeline(model, **self.search, **settings)


def short_names(specs: Sequence[PipelineChoice]) -> dict[str, str]:
    """For each model, as few of its path's last parts as tell all the models apart."""
    paths = {spec.model: Path(os.path.abspath(spec.model)).parts for spec in specs}
    length = 1
    while len({parts[-length:] for parts in paths.values()}) < len(set(paths.values())):
        length += 1
    return {
        model: model if model == BUNDLED else Path(*parts[-length:]).as_posix()
        for model, parts in paths.items()
    }


def parse(nlp: Language, sentences: Sequence[Sentence]) -> list[Parse]:
    """Words to trees, tagging included. Several components hand on their work through Docs."""
    words = [sentence.words for sentence in sentences]
    pipes = tree_pipes(nlp)
    if len(pipes) > 1:
        return list(parse_words(nlp, words))
    return [candidates[0] for candidates in pipes[0].parse_sentences(words, None)]


def runner(spec: PipelineChoice) -> Runner:
    nlp = spec.load()
    return lambda sentences: timed(parse, nlp, sentences)
