"""Word clusters: inducing them from word pairs, and the `paths` files that hold them."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..engine.features.attributes import fold, plain
from ..errors import InputError, SrconstError
from ..storage.files import open_output, read_lines
from .brown import Exchange, merge_classes

MAX_CLUSTERS = 5000  # the hierarchy takes cubic time
_LINE = re.compile(r"([01]+)\t([^\t]+)(?:\t(\d{1,20}))?|([01]+) +(\S+)(?: +(\d{1,20}))?")
_LEAST_GAIN = 0.001  # of the mutual information, for one more pass to be worth its time
_FEWEST_SPARE, _MOST_SPARE = 100, 400
_FOUNDERS = 4  # words for each cluster, before the spare ones go
_SWEEP = 2000  # words between returns to Python, which then notices Ctrl-C


@dataclass(frozen=True)
class WordPairs:
    """How often each word follows another. Words are numbered from the most frequent.

    The number `len(words)` stands for all rarer words, and the next for a sentence's edge.
    """

    words: Sequence[str]
    frequencies: Sequence[int]
    first: np.ndarray
    second: np.ndarray
    counts: np.ndarray


@dataclass(frozen=True)
class Clusters:
    """Each word's path from the root of the hierarchy, such as "0110", and its frequency."""

    paths: dict[str, str]
    frequencies: dict[str, int]

    @property
    def key(self) -> str:
        """The attribute to look words up by: "w" if the clusters tell case apart, else "n".

        A few capitals do not count, since lower-cased lists still hold marks such as <UNK>.
        """
        cased = sum(word != word.lower() for word in map(plain, self.paths))
        return "w" if 100 * cased > len(self.paths) else "n"

    def by_key(self) -> dict[str, str]:
        """Paths by each word's attribute `key`. Of words that fall together, the commonest wins."""
        cased = self.key == "w"
        words = sorted(self.paths, key=lambda word: (self.frequencies[word], word))
        return {plain(w) if cased else fold(plain(w)): self.paths[w] for w in words}

    def write(self, path: str | Path) -> None:
        words = sorted(self.paths, key=lambda w: (self.paths[w], -self.frequencies[w], w))
        with open_output(path) as out:
            out.writelines(f"{self.paths[w]}\t{w}\t{self.frequencies[w]}\n" for w in words)

    @staticmethod
    def read(path: str | Path, encoding: str | None = None) -> Clusters:
        """Read lines of path, word and (if given) frequency, parted by tabs or spaces."""
        paths: dict[str, str] = {}
        frequencies: dict[str, int] = {}
        for number, line in enumerate(read_lines(path, encoding), 1):
            if not (line := line.strip(" \t\r\n")):
                continue
            if not (match := _LINE.fullmatch(line)):
                raise InputError(
                    f"{path}, line {number}: {line[:60]!r} is not a line of a paths file. Each "
                    "needs a string of 0s and 1s, a word and its frequency, parted by tabs."
                )
            bits, word, count = match.group(1, 2, 3) if match[1] else match.group(4, 5, 6)
            if int(count or 0) > frequencies.get(word, -1):
                paths[word], frequencies[word] = bits, int(count or 0)
        if not paths:
            raise InputError(f"{path} holds no clusters. Build some with `srconst clusters`.")
        return Clusters(paths, frequencies)


def check_cluster_count(n_clusters: int) -> None:
    if not 2 <= n_clusters <= MAX_CLUSTERS:
        raise SrconstError(f"Ask for 2 to {MAX_CLUSTERS} clusters, not {n_clusters}.")


def induce_clusters(pairs: WordPairs, n_clusters: int, passes: int = 10) -> Clusters:
    """Cluster the words by exchange, and build Brown's hierarchy over the clusters."""
    check_cluster_count(n_clusters)
    n_words = len(pairs.words)
    if n_words < 2:
        raise InputError("Too few words occur often enough to cluster. Give more text.")
    size = min(n_clusters, n_words)
    # The commonest words found the clusters, and exchange never empties one. So that like words
    # among them can come together, it starts with spare clusters, which Brown's merging removes.
    wide = min(size + min(max(size, _FEWEST_SPARE), _MOST_SPARE), n_words)
    classes = np.concatenate([np.minimum(np.arange(n_words + 1), wide), [wide + 1]])
    search = Exchange(pairs.first, pairs.second, pairs.counts, classes, wide)
    placed = _place(search, wide, min(_FOUNDERS * wide, n_words))
    survivors = np.arange(wide + 2)
    for kept, merged in merge_classes(search.pairs, wide)[: wide - size]:
        survivors[survivors == merged] = kept
    classes = np.unique(survivors, return_inverse=True)[1][search.classes]
    search = Exchange(pairs.first, pairs.second, pairs.counts, classes, size)
    _place(search, placed, n_words)
    enough = _LEAST_GAIN * mutual_information(search.pairs) * np.log(2) * pairs.counts.sum()
    for _ in range(passes):
        if _sweep(search, 0, n_words) <= enough:
            break
    paths = _paths(search.pairs, size)
    return Clusters(
        {word: paths[c] for word, c in zip(pairs.words, search.classes.tolist(), strict=False)},
        dict(zip(pairs.words, pairs.frequencies, strict=True)),
    )


def _place(search: Exchange, placed: int, stop: int) -> int:
    """Bring in the words up to `stop`. Frequent words settle first, as rare ones lean on them."""
    while placed < stop:
        _sweep(search, 0, placed)
        _sweep(search, placed, placed := min(2 * placed, stop))
    return placed


def _sweep(search: Exchange, start: int, stop: int) -> float:
    return sum(search.sweep(at, min(at + _SWEEP, stop)) for at in range(start, stop, _SWEEP))


def mutual_information(pairs: np.ndarray) -> float:
    """How many bits one word's class says about the next one's, from a table of class pairs."""
    joint = pairs / pairs.sum()
    apart = np.outer(joint.sum(axis=1), joint.sum(axis=0))
    return float(joint[joint > 0] @ np.log2(joint[joint > 0] / apart[joint > 0]))


def _paths(pairs: np.ndarray, size: int) -> dict[int, str]:
    paths = {0: ""}
    for kept, merged in reversed(merge_classes(pairs, size)):
        paths[kept], paths[merged] = paths[kept] + "0", paths[kept] + "1"
    return paths
