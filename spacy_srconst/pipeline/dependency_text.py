"""A dependency parser for `resources`, which knows no spaCy."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain
from pathlib import Path

from ..errors import ModelError
from ..trees.conllu import ConlluSentence
from .arcs import read_arcs
from .dependency import dependency_pipes
from .running import BATCH_CHARACTERS, BATCH_WORDS, batches, load_dependency_pipeline, run_batch
from .unlabelled import PipelineParser, _Cutter, _full_name, _load, _model_checksum


@dataclass(frozen=True)
class DependencyTextParser(PipelineParser):
    """Paragraphs to dependency trees with a pipeline, which each process loads once."""

    @staticmethod
    def open(
        model: str | Path | None = None,
        beam_width: int | None = None,
        beam_margin: float | None = None,
    ) -> "DependencyTextParser":
        name = _full_name(model)
        parser = DependencyTextParser(name, _model_checksum(name), beam_width, beam_margin)
        _load(parser)
        return parser

    @property
    def tags_only(self) -> bool:
        return False

    def __call__(self, paragraphs: list[str]) -> Iterator[ConlluSentence]:  # type: ignore[override]
        cut = _load(self)
        nlp, pipe = cut.nlp, dependency_pipes(cut.nlp)[-1]
        if len(nlp.pipeline) > 1:
            for texts in batches(paragraphs, BATCH_CHARACTERS):
                yield from chain(*run_batch(nlp, texts, nlp.make_doc, lambda d: [*read_arcs(d)]))
        else:
            for sentences in batches(chain.from_iterable(map(cut, paragraphs)), BATCH_WORDS):
                yield from pipe.parse_sentences(sentences)

    def _open(self) -> _Cutter:
        search = {"beam_width": self.beam_width, "beam_margin": self.beam_margin}
        nlp = load_dependency_pipeline(self.model, **search)
        if _model_checksum(self.model) != self.checksum:
            raise ModelError(f"{self.model} has changed since this run began.")
        return _Cutter(nlp, dependency_pipes(nlp)[-1].parser.tagger.tags)
