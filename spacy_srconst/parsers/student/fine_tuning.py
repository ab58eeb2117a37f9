"""A trained student learns from further trees, which may come in batches of any size.

It takes small steps, and parses with the mean of its weights over the last of them. So it moves
only where the new trees agree with each other, and keeps most of what it knew.
"""

from collections.abc import Sequence

import numpy as np

from ...engine.neural.output_head import Fit
from ...errors import InputError
from ...trees import Tree
from ..constituency.inventory import Inventory
from .examples import LONGEST_SENTENCE, Examples
from .growing import grown, places, rearranged
from .inputs import NORMAL, Inputs
from .learner import Learner
from .model import FITS, StudentParser
from .network import Network, parameters
from .optimiser import Optimiser
from .quantising import dequantise, quantise
from .settings import Learning
from .tag_roles import count_roles, fits_from
from .word_counts import WordCounts

SETTINGS = Learning(batch_words=400, rate=0.06, dropout=0.1, hidden_state_weight=0.0)
# Of the rate. Adam moves the hidden matrices too: Muon would move them in every direction.
_HIDDEN_SHARE, _NEW_BOOST = 0.15, 10.0
_NEW_BIAS = -4.0
_TABLE_SQUARES = 30.0  # as if Adagrad had already moved each row, so that it goes on gently
_AVERAGED_STEPS = 50
_FEWEST_STEPS, _FEWEST_TREES = 10, 2  # in a pass over few trees, and in each of those steps
_KNOWN_COUNT, _NEW_COUNT = 5, 2  # how often a word is taken to occur, for hiding rare ones
# Its own language has most of its words among so many rows, and any other has few.
_COMMON_ROWS, _FEWEST_COMMON, _ENOUGH_WORDS = 20_000, 0.3, 25


class FineTuner(Learner):
    """The base is never changed."""

    def __init__(self, base: StudentParser, settings: Learning = SETTINGS) -> None:
        self.base, self.settings = base, settings
        self.inventory, self.inputs = base.inventory, base.inputs
        self.network = dequantise(base.shape, base.arrays)
        self._mean = {name: array.copy() for name, array in self.network.weights.items()}
        self._is_old = {name: np.ones_like(array) for name, array in self._mean.items()}
        self._optimiser = self._new_optimiser()
        self._optimiser.state["table"] += _TABLE_SQUARES
        self._seen = np.full(len(self.inputs.keys), _KNOWN_COUNT)
        self._fits, self._roles = base.fits, np.zeros(base.fits.shape, np.int64)
        self._vocabulary, self._met = WordCounts(), set[str]()
        self._n_passes = self._n_moves = 0

    def _new_optimiser(self) -> Optimiser:
        network, n_bands = self.network, self.inputs.features.extractor.n_bands
        wanted = [
            each._replace(kind="plain", gain=each.gain * _HIDDEN_SHARE)
            if each.kind == "hidden" or each.name.startswith("layer")
            else each
            for each in parameters(network.shape, self.inventory, 0, n_bands)
            if each.name in network.weights
        ]
        optimiser = Optimiser(network.weights, wanted, len(network.table))
        for name, is_old in self._is_old.items():
            if not is_old.all():
                optimiser.boosts[name] = np.where(is_old, 1, _NEW_BOOST).astype(np.float32)
        return optimiser

    def learn(self, trees: Sequence[Tree]) -> float:
        """One pass over these trees, and its loss for a word.

        The first pass only measures. spaCy scores a pipeline after it, so the best one that spaCy
        keeps is never worse than the base.
        """
        if not (trees := _short(trees)):
            return 0.0
        self.admit(trees)
        examples = Examples.from_trees(trees, self.inventory)
        random = np.random.default_rng([self.settings.seed, self.step])
        n_words, loss = len(examples["types"]), 0.0
        fewest = min(len(trees) // _FEWEST_TREES, _FEWEST_STEPS)
        n_steps = min(max(round(n_words / self.settings.batch_words), fewest, 1), len(trees))
        for sentences in np.array_split(random.permutation(len(trees)), n_steps):
            rate = self.settings.rate if self._n_passes else 0.0
            loss += sum(self.take_step(examples, sentences, rate).values())
            self._n_moves += rate > 0
            horizon = min(1 + self._n_moves / 4, _AVERAGED_STEPS)
            for name, mean in self._mean.items():
                mean += (self.network.weights[name] - mean) / horizon
        self._n_passes += 1
        return loss / n_words

    def admit(self, trees: Sequence[Tree]) -> None:
        """Make room for the labels, tags and words of those trees that it has not met."""
        new = {text: tree for tree in _short(trees) if (text := str(tree)) not in self._met}
        if not (trees := list(new.values())):
            return
        if not self._met:
            self._check_language(trees)
        self._met.update(new)
        old = self.inventory
        self.inventory = Inventory.union([old, Inventory.from_trees(trees, old.rules)])
        examples = Examples.from_trees(trees, self.inventory)
        self._vocabulary.add(examples.words, examples["types"])
        tags = places(old.tags, self.inventory.tags)
        self._grow_network(old, tags)
        labels = places(old.actions.labels, self.inventory.actions.labels)
        roles = np.where(labels[:, None] < 0, -1, 2 * labels[:, None] + [0, 1]).ravel()
        self._fits = rearranged(rearranged(self._fits, roles, 0, Fit.RARE), tags, 1, Fit.RARE)
        self._roles = rearranged(rearranged(self._roles, roles, 0), tags, 1) + count_roles(examples)

    def _grow_network(self, old: Inventory, tags: np.ndarray) -> None:
        shape, new, state = self.network.shape, self.inventory, self._optimiser.state
        words, counts = self._vocabulary.words, self._vocabulary.counts
        own, _ = Inputs.from_counts(self.inputs.features, words, counts, len(tags), shape.max_rows)
        self.inputs, rows = self.inputs.extended(own, tags)
        table = rearranged(self.network.table, rows, 0)
        weights = grown(self.network.weights, old, new, _NEW_BIAS)
        self.network = Network(shape, weights, table, table[:, :0])
        self._mean = grown(self._mean, old, new, _NEW_BIAS)
        self._is_old = grown(self._is_old, old, new)
        self._optimiser = self._new_optimiser()
        self._optimiser.state = grown(state, old, new)
        self._optimiser.state["table"] = rearranged(state["table"], rows, 0, _TABLE_SQUARES)
        self._seen = rearranged(self._seen, rows, 0, _NEW_COUNT)

    def _check_language(self, trees: Sequence[Tree]) -> None:
        words = [word for tree in trees for word in tree.words() if word.isalpha()]
        if len(words) >= _ENOUGH_WORDS:
            rows = self.inputs.rows(self.inputs.columns(words))[:, NORMAL]
            if (share := ((rows >= 0) & (rows < _COMMON_ROWS)).mean()) < _FEWEST_COMMON:
                raise InputError(
                    "The trees seem to be in another language than the model that would learn"
                    f" from them ({self.base.language!r}): only {share:.0%} of their words are"
                    " common ones to it. Start from a model of their language, or train a new one:"
                    ' leave out --base, or set weights = "none".'
                )

    def parser(self, language: str = "") -> StudentParser:
        """In the base's language, with its head for boundaries and its way of finding words."""
        if not self._n_moves:
            return self.base.with_arrays({})
        network = self.network
        mean = Network(network.shape, self._mean, network.table, network.static)
        # What the new trees have is allowed, unless they too have it only as a slip.
        own = np.where(self._roles > 0, fits_from(self._roles), Fit.CLASHING)
        fits = np.maximum(self._fits, own).astype(np.uint8)
        arrays = {**quantise(mean, self.inputs.keys), FITS: fits}
        return self.base.with_arrays(arrays, self.inventory)


def _short(trees: Sequence[Tree]) -> list[Tree]:
    return [tree for tree in trees if len(tree.leaves()) <= LONGEST_SENTENCE]
