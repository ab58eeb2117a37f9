"""Sentences with all that a student should say of them, packed so that millions fit in memory.

A target is a few likeliest choices with their probabilities. A gold tree has one, which is certain.
"""

from __future__ import annotations

import zlib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np

from ...storage.container import Container, checking
from ...trees import Tree
from ..constituency.inventory import Inventory

KIND, VERSION = "book of lessons", 2  # format 1 has no source, and is not compressed
LONGEST_SENTENCE = 200  # words; longer ones are lists and tables, and cost their length squared
CHOICES = {"tags": 3, "actions": 4, "functions": 2}
HINT_WIDTH = 128
HINT_SCALE = 32  # units to one standard deviation
UNKNOWN = -1  # the probability of function tags in a treebank that does not mark them

# What a sentence has several of, and the arrays that have a row for each.
GROUPS = {
    "words": ("types", "tags", "tag_shares", "hints"),
    "steps": ("path", "actions", "action_shares"),
    "phrases": ("phrases", "functions", "function_shares"),
    "spans": ("spans", "span_shares"),
}


@dataclass(eq=False)
class Lessons:
    """`counts` has each sentence's size in each of the GROUPS, and `types` index `words`.

    `phrases` are the tree's and `spans` all likely ones, as (start, end, label). `hints` are the
    teacher's own view of each word, or zeros. `source` says what a stored one was made from.
    """

    inventory: Inventory
    words: list[str]
    counts: np.ndarray
    arrays: dict[str, np.ndarray]
    source: dict[str, Any] | None = None

    def __post_init__(self) -> None:
        self._starts = np.cumsum(self.counts, axis=0) - self.counts

    def __len__(self) -> int:
        return len(self.counts)

    def __getitem__(self, name: str) -> np.ndarray:
        return self.arrays[name]

    def sizes(self, group: str) -> np.ndarray:
        return self.counts[:, list(GROUPS).index(group)]

    @staticmethod
    def from_trees(trees: Sequence[Tree], inventory: Inventory) -> Lessons:
        """No tree may be longer than LONGEST_SENTENCE."""
        nothing = np.zeros(0)  # in place of the states, which would take most of the memory
        targets = [inventory.targets(t)._replace(slots=nothing, legal=nothing) for t in trees]
        numbers: dict[str, int] = {}
        words = chain.from_iterable(tree.words() for tree in trees)
        types = np.array([numbers.setdefault(word, len(numbers)) for word in words], np.uint32)
        sizes = [(len(t.tags), len(t.actions), len(t.phrases), len(t.phrases)) for t in targets]
        counts = np.array(sizes, np.int64).reshape(-1, len(GROUPS))
        path = _joined(each.actions for each in targets)
        phrases = _joined(each.phrases for each in targets).reshape(-1, 3)
        arrays = {"types": types, "path": path, "phrases": phrases, "spans": phrases}
        arrays["hints"] = np.zeros((len(types), HINT_WIDTH), np.int8)
        arrays["span_shares"] = np.ones(len(phrases), np.float16)
        arrays["tags"], arrays["tag_shares"] = _certain(_joined(t.tags for t in targets), "tags")
        arrays["actions"], arrays["action_shares"] = _certain(path, "actions")
        functions = np.zeros((len(phrases), CHOICES["functions"]), np.uint16)
        shares = np.zeros(functions.shape, np.float16)
        for each, first in zip(targets, np.cumsum(counts[:, 2]) - counts[:, 2], strict=True):
            for phrase, function in each.functions.tolist():
                place = int(shares[first + phrase, 0] > 0)
                functions[first + phrase, place], shares[first + phrase, place] = function, 1
        arrays["functions"] = functions
        arrays["function_shares"] = shares if shares.any() else np.full_like(shares, UNKNOWN)
        return Lessons(inventory, list(numbers), counts, arrays)

    def take(self, sentences: np.ndarray) -> Lessons:
        arrays = {}
        for group, names in enumerate(GROUPS.values()):
            rows = ranges(self._starts[sentences, group], self.counts[sentences, group])
            arrays.update({name: self.arrays[name].take(rows, axis=0) for name in names})
        return Lessons(self.inventory, self.words, self.counts[sentences], arrays)

    @staticmethod
    def join(parts: Iterable[Lessons], inventory: Inventory, totals: np.ndarray) -> Lessons:
        """`inventory` covers the parts' own, and `totals` are their sizes in each of the GROUPS.

        Knowing those, it needs only one part at a time beside the result.
        """
        numbers = {
            name: {item: number for number, item in enumerate(items)}
            for name, items in _numbered(inventory, []).items()
        }
        words, counts, starts = numbers["types"], [], np.zeros(len(GROUPS), np.int64)
        arrays: dict[str, np.ndarray] = {}
        for part in parts:
            for word in part.words:
                words.setdefault(word, len(words))
            own, ends = part._renumbered(numbers), starts + part.counts.sum(axis=0)
            for group, names in enumerate(GROUPS.values()):
                for name in names:
                    if name not in arrays:
                        shape = totals[group], *own[name].shape[1:]
                        arrays[name] = np.empty(shape, own[name].dtype)
                    arrays[name][starts[group] : ends[group]] = own[name]
            counts.append(part.counts)
            starts = ends
        assert (starts == totals).all()
        return Lessons(inventory, list(words), np.concatenate(counts), arrays)

    def _renumbered(self, numbers: dict[str, dict[Any, int]]) -> dict[str, np.ndarray]:
        arrays = dict(self.arrays)
        for name, items in _numbered(self.inventory, self.words).items():
            new = np.array([numbers[name][item] for item in items] or [0], arrays[name].dtype)
            if name in ("phrases", "spans"):
                arrays[name] = np.column_stack([arrays[name][:, :2], new[arrays[name][:, 2]]])
            else:
                arrays[name] = new[arrays[name]]
        return arrays

    def write(self, path: Path) -> None:
        arrays, deflated = {"counts": self.counts, **self.arrays}, {}
        for name, array in arrays.items():
            if name != "hints" or not array.any():  # a teacher's would hardly shrink
                array = array.astype(array.dtype.newbyteorder("<"), copy=False)
                deflated[name] = array.dtype.str, array.shape
                arrays[name] = np.frombuffer(zlib.compress(array.tobytes(), 1), np.uint8)
        meta = {"words": self.words, "source": self.source, "deflated": deflated}
        Container(KIND, VERSION, {**meta, **self.inventory.to_meta()}, arrays).write(path)

    @staticmethod
    def read(path: Path) -> Lessons:
        container = Container.read(path, KIND, VERSION)
        with checking(str(path)):
            meta, stored = container.meta, container.arrays
            for name, (dtype, shape) in meta.get("deflated", {}).items():
                data = zlib.decompress(stored[name].data)
                stored[name] = np.frombuffer(data, dtype).reshape(shape)
            counts = stored["counts"]
            for total, names in zip(counts.sum(axis=0), GROUPS.values(), strict=True):
                if any(len(stored[name]) != total for name in names):
                    raise ValueError("its arrays do not fit its sentences")
            arrays = {name: stored[name] for name in chain(*GROUPS.values())}
            inventory = Inventory.from_meta(meta)
            return Lessons(inventory, list(meta["words"]), counts, arrays, meta.get("source"))


def ranges(starts: np.ndarray, lengths: np.ndarray) -> np.ndarray:
    """Each start and the numbers that follow it, up to its length in all."""
    return np.arange(lengths.sum()) + np.repeat(starts - np.cumsum(lengths) + lengths, lengths)


def _numbered(inventory: Inventory, words: list[str]) -> dict[str, Sequence[Any]]:
    """What the numbers in each array stand for."""
    actions, labels = inventory.actions.actions, inventory.actions.labels
    return {
        **{"types": words, "tags": inventory.tags, "functions": inventory.functions},
        **{"path": actions, "actions": actions, "phrases": labels, "spans": labels},
    }


def _joined(arrays: Iterable[np.ndarray]) -> np.ndarray:
    return np.concatenate([np.zeros(0), *(array.ravel() for array in arrays)]).astype(np.uint16)


def _certain(truths: np.ndarray, name: str) -> tuple[np.ndarray, np.ndarray]:
    shares = np.zeros((len(truths), CHOICES[name]), np.float16)
    shares[:, 0] = 1
    return np.repeat(truths[:, None], CHOICES[name], axis=1), shares
