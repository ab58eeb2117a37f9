"""A neural teacher's probabilities at each step of its trees, which say more than the trees."""

from collections.abc import Sequence

import numpy as np

from ..engine.neural.slots import follow_all
from ..iteration import batches
from ..parsers.constituency.spans import candidate_spans
from ..parsers.student.examples import CHOICES, STATE_SCALE, STATE_WIDTH, Examples
from ..trees import Tree
from .heads import Heads
from .layers import rounding
from .loss import legal_actions
from .network import slot_table
from .parser import NeuralParser

_BATCH_WORDS = 1500
_LIKELY_SPAN = -4.0  # log-odds; less likely spans get the probability 0


def soft_examples(
    teacher: NeuralParser, trees: Sequence[Tree], all_states: Sequence[np.ndarray]
) -> Examples:
    """`all_states` are the teacher's hidden states for each tree. There must be a tree."""
    examples = Examples.from_trees(trees, teacher.inventory)
    width = all_states[0].shape[1]
    # The same for every shard. Random directions keep the distances between words.
    projection = np.random.RandomState(0).standard_normal((width, STATE_WIDTH)) / np.sqrt(width)
    parts = []
    for numbers in batches(range(len(trees)), lambda i: len(all_states[i]), _BATCH_WORDS):
        states = np.concatenate([all_states[i] for i in numbers], dtype=np.float32)
        parts.append(_targets(teacher, examples.take(np.array(numbers)), states))
        projected = np.rint(states @ (STATE_SCALE * projection).astype(np.float32))
        parts[-1]["hidden_states"] = projected.clip(-127, 127).astype(np.int8)
    arrays = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
    counts = np.column_stack([examples.counts[:, :-1], arrays.pop("n_spans")])
    return Examples(teacher.inventory, examples.words, counts, {**examples.arrays, **arrays})


def _targets(teacher: NeuralParser, batch: Examples, states: np.ndarray) -> dict[str, np.ndarray]:
    network, ops, lengths = teacher.network, teacher.network.ops, batch.sizes("words")
    first_rows = np.cumsum(lengths + 1) - lengths - 1
    with rounding(True):  # the stored states have only 8 bits too
        heads = Heads(network, slot_table(network, ops.xp.asarray(states), lengths, False)[0])
    found = {}

    logits = ops.to_numpy(network.get_ref("tags").predict(ops.xp.asarray(states)))
    found["tags"], found["tag_probs"] = _softmax_of_best(logits, CHOICES["tags"])

    sizes = np.ascontiguousarray(batch.counts[:, :2])
    slots, legal = follow_all(teacher.inventory.system, batch["path"].astype(np.int32), sizes)
    logits = ops.to_numpy(heads.actions(slots, np.repeat(first_rows, batch.sizes("steps")))[0])
    logits[~legal_actions(legal, logits.shape[1])] = -np.inf
    found["actions"], found["action_probs"] = _softmax_of_best(logits, CHOICES["actions"])

    phrases = batch["phrases"].astype(np.int64)
    phrases[:, :2] += np.repeat(first_rows, batch.sizes("phrases"))[:, None]
    if teacher.inventory.functions:
        logits = ops.to_numpy(heads.functions(phrases)[0])
        found["functions"], best = _best(logits, CHOICES["functions"])
        found["function_probs"] = _sigmoid(best)

    spans, _ = candidate_spans(lengths, first_rows, phrases)
    logits = ops.to_numpy(heads.labels(spans)[0])
    rows, labels = np.nonzero(logits > _LIKELY_SPAN)
    sentences = np.searchsorted(first_rows, spans[rows, 0], "right") - 1
    edges = spans[rows] - first_rows[sentences, None]
    found["spans"] = np.column_stack([edges, labels]).astype(np.uint16)
    found["span_probs"] = _sigmoid(logits[rows, labels])
    found["n_spans"] = np.bincount(sentences, minlength=len(lengths))
    return found


def _best(logits: np.ndarray, count: int) -> tuple[np.ndarray, np.ndarray]:
    """The columns of each row's highest logits, and those. It overwrites them."""
    rows = np.arange(len(logits))
    columns, values = np.empty((len(rows), count), np.uint16), np.empty((len(rows), count))
    for rank in range(count):
        columns[:, rank] = best = logits.argmax(axis=1)
        values[:, rank] = logits[rows, best]
        logits[rows, best] = -np.inf
    return columns, values


def _softmax_of_best(logits: np.ndarray, count: int) -> tuple[np.ndarray, np.ndarray]:
    columns, values = _best(logits, count)
    probs = np.exp(values - values[:, :1])
    return columns, (probs / probs.sum(axis=1, keepdims=True)).astype(np.float16)


def _sigmoid(logits: np.ndarray) -> np.ndarray:
    return ((np.tanh(logits / 2) + 1) / 2).astype(np.float16)
