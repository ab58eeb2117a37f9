"""How unsure a parser is of paragraphs, so that a teacher can label the hard ones first."""

from collections.abc import Sequence
from itertools import chain, islice
from pathlib import Path
from statistics import fmean

from ..errors import ModelError
from ..trees.parse import Parse, details_of
from .bulk_tokenizer import BulkTokenizer
from .loading import load_pipeline, tree_pipes


class DoubtScorer:
    """Gives each paragraph the share of its brackets that the model expects to be wrong."""

    def __init__(self, model: str | Path | None = None) -> None:
        nlp = load_pipeline(model, setting="fast")
        self._model, self._pipe = model, tree_pipes(nlp)[0]
        self._cut = BulkTokenizer(nlp, self._pipe.tags)

    def __call__(self, paragraphs: Sequence[str]) -> list[float]:
        cut = [[*self._cut(paragraph)] for paragraph in paragraphs]
        parsed = iter(self._pipe.parse_sentences([*chain.from_iterable(cut)], None))
        doubts = []
        for sentences in cut:
            best = (candidates[0] for candidates in islice(parsed, len(sentences)))
            probabilities = [*chain.from_iterable(map(self._probabilities, best))]
            doubts.append(1 - fmean(probabilities or [1.0]))
        return doubts

    def _probabilities(self, parse: Parse) -> Sequence[float]:
        if not (details := details_of(parse)):
            raise ModelError(
                f"{self._model}: this parser gives its brackets no probabilities, so it cannot say"
                " what it is unsure of. Use a network, such as the bundled model."
            )
        return details.probabilities
