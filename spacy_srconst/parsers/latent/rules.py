"""The unsplit rules of a treebank, numbered. All grammars of one model share them.

A tag's lexical rules form a tree, and each pools the counts of those below it:

    any word <- rare words <- one class of rare words <- one rare word, unless it is tied
             <- one frequent word

A tied word has no rule of its own and uses that of its class (Huang and Harper, section 2.1).
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ...storage.container import Container
from .binarising import HIDDEN, LABEL, NO_SYMBOL, ROOT_SYMBOL, TAG, Rule, Symbol
from .forest import RuleTable

KIND, VERSION = "latent rule set", 1

# The notes of lexical rules. That of a word is the word alone.
ANY_WORD: tuple[str, ...] = ()
RARE_WORDS = ("", "", "")


def class_note(name: str) -> tuple[str, ...]:
    return ("", name)


class RuleSet:
    """`rules` are sorted by parent. `pools` has the rule that each is pooled in, or -1.

    `counts` is how often the trees use each rule or any that is pooled in it.
    """

    def __init__(self, rules: Sequence[Rule], pools: np.ndarray, counts: np.ndarray) -> None:
        self.rules = list(rules)
        self.pools = pools.astype(np.int32)
        self.counts = counts.astype(np.float64)
        used = {symbol for rule in rules for symbol in rule[:3]}
        self.symbols: list[Symbol] = sorted(used | {ROOT_SYMBOL, NO_SYMBOL})
        numbers = {symbol: number for number, symbol in enumerate(self.symbols)}
        triples = np.array([[numbers[symbol] for symbol in rule[:3]] for rule in rules])
        kinds = [kind for kind, _ in self.symbols[:-2]]
        self.n_phrases = kinds.count(LABEL) + kinds.count(HIDDEN)
        self.tags = [name for kind, name in self.symbols if kind == TAG]
        self.table = RuleTable(triples, self.n_phrases, len(self.symbols))
        self.parents, self.lefts, self.rights = triples.T
        # Where each symbol's rules start.
        self.starts = np.searchsorted(self.parents, np.arange(len(self.symbols) + 1))
        if (
            self.n_phrases + len(self.tags) != len(kinds)
            or (np.diff(self.parents) < 0).any()
            or not self.pools.shape == self.counts.shape == self.parents.shape
            or not (np.isfinite(self.counts) & (self.counts > 0)).all()
            or not ((self.pools == -1) | (self.parents[self.pools] == self.parents)).all()
        ):
            raise ValueError("the rules do not fit their counts")
        # The pooled rules, from the words upward.
        depths = np.array([len(rule.note) for rule in rules])
        pooled = np.flatnonzero(self.pools >= 0)
        self.pooled = pooled[np.argsort(depths[pooled], kind="stable")]

    def matches(self, other: RuleSet) -> bool:
        return self.rules == other.rules and np.allclose(self.counts, other.counts)

    def to_container(self) -> Container:
        meta = {"symbols": self.symbols, "notes": [rule.note for rule in self.rules]}
        triples = np.stack([self.parents, self.lefts, self.rights], axis=1).astype(np.int32)
        arrays: dict[str, Any] = {"rules": triples, "pools": self.pools, "counts": self.counts}
        return Container(KIND, VERSION, meta, arrays)

    @staticmethod
    def from_container(stored: Container) -> RuleSet:
        symbols = [(int(kind), str(name)) for kind, name in stored.meta["symbols"]]
        rules = [
            Rule(symbols[parent], symbols[left], symbols[right], tuple(map(str, note)))
            for (parent, left, right), note in zip(
                stored.arrays["rules"].tolist(), stored.meta["notes"], strict=True
            )
        ]
        return RuleSet(rules, stored.arrays["pools"], stored.arrays["counts"])
