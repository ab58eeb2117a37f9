"""The student: a small network that learns from a teacher's labels. One step is one pass."""

import gc
import logging
from collections.abc import Callable, Iterable, Mapping
from itertools import chain, islice
from pathlib import Path
from typing import Any

from spacy.training import Example
from spacy.vocab import Vocab

from ..doc.examples import read_gold_parses
from ..doc.gold import gold_parses, gold_trees
from ..errors import ModelError
from ..ml.encoder import FrozenEncoder
from ..ml.student_data import gather_examples
from ..ml.teacher_labels import TeacherLabels
from ..parsers.constituency.details import Calibration
from ..parsers.student.inputs import student_features
from ..parsers.student.model import StudentParser
from ..parsers.student.settings import Learning
from ..parsers.student.training import StudentTrainer
from ..progress import progress_bar
from ..trees.heads import load_head_rules
from .base import UNTRAINED, Backend, Gold
from .learning import check_whole_epoch, feature_sets, not_initialised, training_examples

logger = logging.getLogger(__name__)


class StudentBackend(Backend):
    """It can be trained only if its settings have a `shape`, which a model block gives."""

    def __init__(self, name: str, vocab: Vocab, settings: Mapping[str, Any]) -> None:
        super().__init__(name, vocab, settings)
        self.features = feature_sets(settings["features"], [])
        self.learning = Learning.from_config(settings["learning"] if "shape" in settings else {})
        self.trainer: StudentTrainer | None = None
        self._parser: StudentParser | None = None
        self._n_trees = self._epoch = 0

    @property
    def parser(self) -> StudentParser:
        if self._parser is None:
            if self.trainer is None:
                raise ModelError(
                    f"{self.name} has a model block, but no weights. Train it with `srconst train"
                    " --config distilled`, or leave the block out to use the bundled weights."
                )
            self._parser = self.trainer.parser(self.vocab.lang)
        return self._parser

    def initialize(
        self,
        get_examples: Callable[[], Iterable[Example]],
        *,
        taught_trees: Path | None = None,
        dev: Path | None = None,
        held_out: list[Path] | Path | None = None,
        encoder: str | None = None,
        head_rules: str | None = None,
        lessons: Path | None = None,
        checkpoint: Path | None = None,
    ) -> None:
        """Start from random weights, or from the `checkpoint` if that file is there.

        `taught_trees` is a teacher's parsed text, of which the sentences of the treebanks `dev`
        and `held_out` are left out. The folder `lessons` keeps what is prepared from it. The word
        embeddings of `encoder` give the student's a start.
        """
        rest = iter(get_examples())  # one at a time, since a Doc is far larger than its tree
        first = training_examples(lambda: islice(rest, 2))
        if first is None:
            return
        # Sorted, since spaCy shuffles, and a run must find the same order when it resumes.
        trees = sorted((t for e in chain(first, rest) for t in gold_trees(e.reference)), key=str)
        self._n_trees, self._epoch = len(trees), 0
        paths = [dev, *(held_out if isinstance(held_out, list) else [held_out])]
        unseen = [s for path in paths if path for s, _ in read_gold_parses(self.vocab, path)]
        rules = load_head_rules(head_rules) if head_rules else None
        labels = TeacherLabels(taught_trees) if taught_trees else None
        data = gather_examples(trees, labels, unseen, rules, lessons)
        del trees, labels
        gc.collect()  # trees are cycles, and loading the encoder is the peak of the whole run
        logger.info(
            f"The student learns from {data.gold_words:,} words of the treebank, and"
            f" {sum(data.part_words):,} of the teacher's."
        )
        vectors = FrozenEncoder(encoder, spaces=False).word_vectors if encoder else None
        features = student_features(self.features)
        self.trainer = StudentTrainer(
            data, features, self.settings["shape"], self.learning, vectors, checkpoint
        )
        self._parser = None

    def learn(self, examples: Iterable[Example]) -> float:
        """One pass over all that `initialize` was given. The loss is for one word, in nats."""
        if self.trainer is None:
            raise not_initialised(self.name)
        n_trees = sum(len(gold_parses(example.reference)) for example in examples)
        if not n_trees:
            return 0.0
        check_whole_epoch(self.name, self._n_trees, n_trees, "distilled")
        self._parser = None
        with progress_bar("Teaching the student", self.trainer.n_words, "words", delay=1) as bar:
            losses = self.trainer.learn(self._epoch, bar.update)
        self._epoch += 1
        return sum(losses.values())

    def calibrate(self, gold: Gold) -> None:
        student = self.parser
        for setting in ("fast", "balanced"):
            depth = student.depth_of(setting)
            student.calibrations[depth] = Calibration()
            found = student.parse([words for words, _ in gold], setting=setting)
            student.calibrations[depth] = Calibration.fit(found, [parse for _, parse in gold])

    def from_bytes(self, data: bytes) -> None:
        self._parser = None if data == UNTRAINED else StudentParser.from_bytes(data, self.features)
        self.trainer = None
