"""Training the student, a pass at a time, in a way that a stopped run can go on with."""

import time
import zlib
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict
from functools import cached_property
from pathlib import Path

import numpy as np

from ...engine.features.feature_space import FeatureSpace
from ...errors import InputError
from ...migrations import under_first_names
from ...storage.container import Container, checking
from .inputs import Inputs
from .learner import Learner
from .model import FITS, StudentParser
from .network import Network, Weights, initial_weights, parameters
from .optimiser import Optimiser, rate_at
from .quantising import quantise
from .settings import Learning, StudentShape
from .shuffling import Buffer, plan_pass
from .static import WordVectors, static_vectors
from .tag_roles import count_roles, fits_from
from .training_set import TrainingSet

KIND, VERSION = "student in training", 2  # format 1 does not name the teacher
CHECKPOINT_SECONDS = 120
_FEWEST_STEPS, _SMALLEST_BATCH = 400, 150  # a small treebank gets batches of fewer words
_NUMBERS_AT_ONCE = 1_000_000
# The head for `fast` takes a fifth of a step's time, so in a long run it learns in only some.
_FAST_STEPS, _MOST_FAST_GAP = 1500, 3


class StudentTrainer(Learner):
    def __init__(
        self,
        data: TrainingSet,
        features: FeatureSpace,
        shape: StudentShape,
        settings: Learning,
        word_vectors: WordVectors | None = None,
        checkpoint: Path | None = None,
    ) -> None:
        self.data, self.shape, self.settings = data, shape, settings
        self.checkpoint, self.inventory = checkpoint, data.inventory
        words, counts = data.vocabulary.words, data.vocabulary.counts
        n_tags = len(self.inventory.tags)
        self.inputs, normal = Inputs.from_counts(features, words, counts, n_tags, shape.max_rows)
        n_rows = len(self.inputs.keys)
        self._seen = np.bincount(normal[normal >= 0], counts[normal >= 0], n_rows)
        static = static_vectors(word_vectors, words, counts, normal, n_rows)
        wanted = list(
            parameters(shape, self.inventory, static.shape[1], features.extractor.n_bands)
        )
        random = np.random.default_rng(settings.seed)
        # Without static vectors, only noise tells the words apart at first.
        noise = 0.0 if static.size else 0.1
        table = noise * random.standard_normal((n_rows, shape.embedding_width), np.float32)
        self.network = Network(shape, initial_weights(wanted, random), table, static)
        self._optimiser = Optimiser(self.network.weights, wanted, n_rows)
        self._fits = fits_from(count_roles(data.load(np.arange(len(data.gold)), [])))
        self._repeats = settings.gold_repeats if data.parts else 1
        self.n_words = self._repeats * data.gold_words + sum(data.part_words)
        n_sentences = self._repeats * len(data.gold) + sum(data.part_sentences)
        fewest = min(-(-_FEWEST_STEPS // settings.epochs), self.n_words // _SMALLEST_BATCH)
        steps = max(round(self.n_words / settings.batch_words), fewest, 1)
        self.steps_per_epoch = min(steps, n_sentences)
        self.step, self.n_steps = 0, self.steps_per_epoch * settings.epochs
        self.fast_gap = min(max(self.n_steps // _FAST_STEPS, 1), _MOST_FAST_GAP)
        if checkpoint and checkpoint.exists():
            self._resume(checkpoint)

    def learn(self, epoch: int, on_progress: Callable[[int], object] = int) -> dict[str, float]:
        """What is left of this pass, counted from 0. Returns each loss for a word, and reports
        the words done."""
        settings, first = self.settings, epoch * self.steps_per_epoch
        random = np.random.default_rng([settings.seed, epoch, 0, 1])
        buffers = plan_pass(self.data, self._repeats, self.steps_per_epoch, random)
        totals: dict[str, float] = {}
        n_words, saved = 0, time.monotonic()
        with ThreadPoolExecutor(settings.n_threads) as threads:
            each = threads.map if settings.n_threads > 1 else map
            for number, buffer in enumerate(buffers if epoch < settings.epochs else ()):
                if self.step - first not in buffer.steps:
                    on_progress(buffer.n_words)
                    continue
                order = np.random.default_rng([settings.seed, epoch, number])
                for size, losses in self._learn_buffer(buffer, first, order, each):
                    for name, loss in losses.items():
                        totals[name] = totals.get(name, 0.0) + loss
                    if losses:
                        n_words += size
                        if time.monotonic() - saved > CHECKPOINT_SECONDS:
                            self._save()
                            saved = time.monotonic()
                    on_progress(size)
        if n_words:
            self._save()
        return {name: total / n_words for name, total in totals.items()}

    def _learn_buffer(
        self, buffer: Buffer, first: int, random: np.random.Generator, each: Callable[..., Iterable]
    ) -> Iterator[tuple[int, dict[str, float]]]:
        """Each batch's words and losses, which are none if it was learned before a stop. The
        examples live only here, so that they are freed before the next buffer's are loaded."""
        gold, places = np.unique(buffer.gold, return_inverse=True)
        examples = self.data.load(gold, buffer.parts)
        order = random.permutation(np.r_[places, np.arange(len(gold), len(examples))])
        batches = np.array_split(order, len(buffer.steps))
        for step, sentences in zip(buffer.steps, batches, strict=True):
            is_due = first + step == self.step
            rate = self.settings.rate * rate_at((self.step + 0.5) / self.n_steps)
            losses = self.take_step(examples, sentences, rate, each) if is_due else {}
            yield int(examples.sizes("words")[sentences].sum()), losses

    def parser(self, language: str = "en") -> StudentParser:
        """The student as it stands, not yet calibrated."""
        arrays = {**quantise(self.network, self.inputs.keys), FITS: self._fits}
        return StudentParser(self.inventory, self.shape, self.inputs.features, arrays, language)

    def _arrays(self) -> Weights:
        state = {f"optimiser {name}": array for name, array in self._optimiser.state.items()}
        return {"table": self.network.table, **self.network.weights, **state}

    @cached_property
    def _run(self) -> dict[str, object]:
        """All that must be the same for a run to go on."""
        settings = under_first_names(asdict(self.settings)) | asdict(self.shape)
        settings["n_threads"] = None
        if not self.shape.fast_hidden_width:  # as in a file from before there was that setting
            del settings["fast_hidden_width"]
        # The numbers of a pass's sentences, unshuffled, tell where the treebank's end.
        n_gold = len(self.data.gold)
        numbers = zlib.crc32(np.tile(np.arange(n_gold, dtype=np.int64), self._repeats).data)
        end = n_gold + sum(self.data.part_sentences)
        for start in range(n_gold, end, _NUMBERS_AT_ONCE):
            some = np.arange(start, min(start + _NUMBERS_AT_ONCE, end), dtype=np.int64)
            numbers = zlib.crc32(some.data, numbers)
        data = [zlib.crc32(self.inputs.keys.data), *self.data.checksums, numbers]
        return {"settings": repr(settings), "data": data}

    def _save(self) -> None:
        if self.checkpoint:
            meta = {"step": self.step, "run": self._run, "teacher": self.data.teacher}
            Container(KIND, VERSION, meta, self._arrays()).write(self.checkpoint)

    def _resume(self, path: Path) -> None:
        saved = Container.read(path, KIND, VERSION)
        with checking(str(path)):
            teacher = saved.meta.get("teacher", self.data.teacher)
            is_this_run = saved.meta["run"] == self._run
            if is_this_run:
                for name, array in self._arrays().items():
                    array[...] = saved.arrays[name]
                self.step = int(saved.meta["step"])
        if teacher != self.data.teacher:
            raise InputError(
                f"{path} has learned from another teacher ({teacher or 'none named'}) than these"
                f" labels' ({self.data.teacher or 'none named'}). Name another file."
            )
        if not is_this_run:
            raise InputError(f"{path} is of a run with other data or settings. Name another file.")
