"""The parsers and the sentences of one run of speed/compare.py, which its sections share."""

from collections.abc import Callable, Sequence
from functools import cached_property, partial
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from benchmarks.lib import pipelines
from benchmarks.lib.pipelines import PipelineChoice
from benchmarks.lib.timing import Runner, Sentence
from spacy_srconst import read_trees
from spacy_srconst.engine.search.options import SETTINGS
from spacy_srconst.inference.loading import tree_pipes

WARM_UP = 2000  # sentences; Java compiles as it runs
WARM_UP_COMPILED = 200


class TimedParser(NamedTuple):
    family: str  # its variants are joined in the plot
    variant: str
    load: Callable[[], Runner]  # can be pickled
    spec: PipelineChoice | None = None  # only ours have one
    is_java: bool = False

    @property
    def name(self) -> str:
        return f"{self.family}, {self.variant}" if self.variant else self.family


def own_parsers(specs: Sequence[PipelineChoice]) -> list[TimedParser]:
    families = pipelines.short_names(specs)
    return [
        TimedParser(families[spec.model], spec.variant_name, partial(pipelines.runner, spec), spec)
        for spec in dict.fromkeys(specs)
    ]


class Lineup:
    """`models` are ours as the command names them. `parsers` has the first in every setting, and
    takes the peers at its front."""

    def __init__(
        self, corpus: Path, split: str, limit: int | None, specs: Sequence[PipelineChoice]
    ) -> None:
        self.gold, self.sentences = [], []
        for tree in islice(read_trees(corpus / f"{split}.mrg"), limit):
            self.gold.append(tree.to_parse())
            self.sentences.append(Sentence(tree.words()))
        others = read_trees(corpus / ("train.mrg" if split == "dev" else "dev.mrg"))
        self.warm_up = [Sentence(tree.words(), tree.tags()) for tree in islice(others, WARM_UP)]

        self.models = own_parsers(specs)
        first, *rest = specs
        # A copy, so that the timed one meets the words for the first time.
        self._first = first.load()
        for spec in rest:
            spec.load()  # a mistyped name must not wait for the peers' training
        if not first.variant and any("setting" in pipe.cfg for pipe in tree_pipes(self._first)):
            specs = [*(PipelineChoice(first.model, setting) for setting in SETTINGS), *rest]
        self.parsers = own_parsers(specs)

    @cached_property
    def tagged(self) -> list[Sentence]:
        """The sentences with the first model's tags, if any parser needs them."""
        if not any(timed_parser.is_java for timed_parser in self.parsers):
            return self.sentences
        pairs = zip(self.sentences, pipelines.parse(self._first, self.sentences), strict=True)
        return [Sentence(sentence.words, parse.tags) for sentence, parse in pairs]

    @cached_property
    def runners(self) -> dict[str, Runner]:
        """Every timed_parser, loaded and warmed up."""
        runners = {}
        for timed_parser in self.parsers:
            runners[timed_parser.name] = run = timed_parser.load()
            run(self.warm_up if timed_parser.is_java else self.warm_up[:WARM_UP_COMPILED])
        return runners

    @cached_property
    def models_and_bundled(self) -> list[TimedParser]:
        """One timed_parser for each model, whatever its variants, and the bundled one."""
        parsers = {}
        for timed_parser in [*self.models, *own_parsers([PipelineChoice(pipelines.BUNDLED)])]:
            parsers.setdefault(timed_parser.spec.model, timed_parser)
        return list(parsers.values())
