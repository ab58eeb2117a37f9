"""One step of the student's learning, whether it starts from nothing or from a trained model."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial

import numpy as np

from ...engine.neural.alignment import zeros_aligned
from ...engine.neural.dropout import dropout_mask
from ...engine.neural.slots import follow_all
from ...errors import SrconstError
from ..constituency.inventory import Inventory
from .examples import Examples
from .inputs import EXACT, NO_TAG, NORMAL, Inputs
from .loss import Batch, OutputHead, Spans
from .network import Network, Weights, Words, table_gradient
from .optimiser import Optimiser
from .settings import Learning

_PIECE_WORDS = 2500  # of a batch, that one thread takes at a time
_RARE = 0.5  # a word seen n times is shown as unknown with the chance _RARE / (_RARE + n)
_TAGGED_SHARE = 0.03  # of the sentences, which come with their tags
_CASES = ((str, 0.96), (str.lower, 0.02), (str.upper, 0.01), (str.capitalize, 0.01))
_FAST_WEIGHT = 0.5


class Learner:
    """A subclass sets these. `_seen` has how often the word of each row of the table occurs."""

    settings: Learning
    inventory: Inventory
    inputs: Inputs
    network: Network
    _optimiser: Optimiser
    _seen: np.ndarray
    step = 0
    fast_gap = 1  # the head for `fast` learns at every so many steps

    def take_step(
        self,
        examples: Examples,
        sentences: np.ndarray,
        rate: float,
        each: Callable[..., Iterable] = map,
    ) -> dict[str, float]:
        """Returns each loss. `each` is a `map`, which may share the work among threads."""
        # Sentences of like length fill the steps of a recurrence. Threads change no result.
        lengths = examples.sizes("words")[sentences]
        order = np.argsort(-lengths, kind="stable")
        ends = np.cumsum(lengths[order])
        n_pieces = max(1, round(self.settings.batch_words / _PIECE_WORDS))
        cuts = np.searchsorted(ends, np.arange(1, n_pieces) * ends[-1] / n_pieces)
        pieces = [piece for piece in np.split(sentences[order], cuts) if len(piece)]
        learned = each(partial(self._learn_piece, examples), pieces)
        losses, gradients, rows, d_sums = zip(*learned, strict=True)
        total = _added(losses)
        if not np.isfinite(sum(total.values())):
            raise SrconstError("The student's training has diverged. Lower its `rate`.")
        self._optimiser.step(_added(gradients), rate, each)
        used, gradient = table_gradient(list(rows), list(d_sums))
        self._optimiser.step_table(self.network.table, used, gradient, rate)
        self.step += 1
        return total

    def _learn_piece(
        self, examples: Examples, sentences: np.ndarray
    ) -> tuple[dict, Weights, np.ndarray, np.ndarray]:
        random = np.random.default_rng([self.settings.seed, self.step, sentences[0]])
        batch, dropout = self.batch(examples.take(sentences), random), self.settings.dropout
        outputs, backprop = self.network.encode(
            batch.words, partial(dropout_mask, random.bytes, dropout) if dropout else None
        )
        d_outputs = [zeros_aligned(output.shape) for output in outputs]
        losses: dict[str, float] = {}
        gradients: Weights = {}
        for depth in self.network.shape.head_depths[: 1 if self.step % self.fast_gap else None]:
            output, d_output = outputs[depth - 1], d_outputs[depth - 1]
            head = OutputHead(self.network.weights, depth, batch, output, d_output)
            is_fast = depth < len(outputs)
            found = head.learn(0 if is_fast else self.settings.hidden_state_weight)
            if is_fast:
                d_output *= _FAST_WEIGHT
            losses.update({"fast " * is_fast + name: loss for name, loss in found.items()})
            gradients.update({head.prefix + name: each for name, each in head.gradients.items()})
        return losses, gradients, batch.words.rows, backprop(d_outputs, gradients)

    def batch(self, examples: Examples, random: np.random.Generator) -> Batch:
        """Some sentences change their case or bring their tags, and some words become unknown."""
        lengths, n_tags = examples.sizes("words"), len(self.inventory.tags)
        cases = random.choice(len(_CASES), len(lengths), p=[share for _, share in _CASES])
        forms = examples["types"] + np.repeat(cases, lengths) * len(examples.words)
        is_tagged = np.repeat(random.random(len(lengths)) < _TAGGED_SHARE, lengths)
        tags = np.where(is_tagged, examples["tags"][:, 0].astype(np.int64), NO_TAG)
        distinct, types = np.unique(forms * (n_tags + 1) + tags - NO_TAG, return_inverse=True)
        distinct, tags = np.divmod(distinct, n_tags + 1)
        cases, distinct = np.divmod(distinct, len(examples.words))
        pairs = zip(cases.tolist(), distinct.tolist(), strict=True)
        spelled = (_CASES[case][0](examples.words[word]) for case, word in pairs)
        columns = self.inputs.columns(spelled, cached=True)
        rows = self.inputs.rows(columns, tags + NO_TAG)
        is_hidden = random.random(len(rows)) * (_RARE + self._seen[rows[:, NORMAL]]) < _RARE
        rows[is_hidden, NORMAL] = rows[is_hidden, EXACT] = -1
        states = follow_all(
            self.inventory.system,
            examples["path"].astype(np.int32),
            np.ascontiguousarray(examples.counts[:, :2]),
            self.inputs.features.extractor,
            columns[types],
        )
        words = Words(rows, types, lengths)
        return Batch(examples, words, Spans.draw(examples, words, random), *states)


def _added(parts: Sequence[dict]) -> dict:
    names = dict.fromkeys(name for part in parts for name in part)
    return {name: sum(part[name] for part in parts if name in part) for name in names}
