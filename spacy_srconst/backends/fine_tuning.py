"""A student that goes on learning: the bundled model, or one that was saved."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict
from typing import Any

from spacy.training import Example
from spacy.vocab import Vocab

from ..doc.gold import gold_trees
from ..errors import InputError
from ..parsers.student.fine_tuning import SETTINGS, FineTuner
from ..parsers.student.model import StudentParser
from ..parsers.student.settings import Learning
from ..trees import Tree
from .student import StudentBackend


class FineTuningBackend(StudentBackend):
    def __init__(
        self, name: str, vocab: Vocab, settings: Mapping[str, Any], base: StudentParser
    ) -> None:
        super().__init__(name, vocab, settings)
        given = {**asdict(SETTINGS), **settings["fine_tuning"]}
        self.trainer: Any = FineTuner(base, Learning.from_config(given))

    def admit(self, examples: Iterable[Example]) -> None:
        """So that trees which cannot be learned are refused before the first step."""
        trees = _trees_of(examples)
        if not trees:
            raise InputError(
                f"{self.name} found no trees in the training examples. Read them with the reader"
                ' "srconst.Treebank.v1", or convert them with `srconst convert`.'
            )
        self.trainer.admit(trees)

    def learn(self, examples: Iterable[Example]) -> float:
        """One pass over the batch, which may have any size. The loss is for one word, in nats."""
        self._parser = None
        return self.trainer.learn(_trees_of(examples))


def _trees_of(examples: Iterable[Example]) -> list[Tree]:
    return [tree for example in examples for tree in gold_trees(example.reference)]
