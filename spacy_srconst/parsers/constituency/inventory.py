"""What a neural parser can say: its actions, tags and function tags, and trees in their numbers."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from ...engine.neural.slots import follow
from ...engine.search.oracle import actions_for
from ...errors import SrconstError
from ...trees import Tree
from ...trees.heads import HeadRules
from .transitions import ActionSet


class Sizes(NamedTuple):
    """The sizes that the encoder and the treebank decide."""

    inputs: int
    actions: int
    labels: int
    tags: int
    functions: int


class Targets(NamedTuple):
    """One gold tree, as each head should predict it."""

    tags: np.ndarray
    actions: np.ndarray
    slots: np.ndarray  # of the state in which each action is taken
    legal: np.ndarray  # a bit for each action that is legal there
    phrases: np.ndarray  # rows of (start, end, label)
    functions: np.ndarray  # rows of (phrase, function tag)


class Inventory:
    def __init__(
        self, actions: ActionSet, tags: Sequence[str], functions: Sequence[str], rules: HeadRules
    ) -> None:
        self.actions, self.rules = actions, rules
        self.tags, self.functions = list(tags), list(functions)
        self.system = actions.system(())
        self._tags, self._labels, self._functions = (
            {name: number for number, name in enumerate(names)}
            for names in (self.tags, actions.labels, self.functions)
        )

    def __reduce__(self) -> tuple[Any, ...]:
        return Inventory.from_meta, (self.to_meta(),)

    @staticmethod
    def from_trees(trees: Iterable[Tree], rules: HeadRules) -> Inventory:
        tags: set[str] = set()
        functions: set[str] = set()

        def noted(tree: Tree) -> Tree:
            tags.update(tree.tags())
            functions.update(*(phrase.functions for phrase in tree.phrases()))
            return rules.mark(tree)

        actions = ActionSet.from_sequences(actions_for(noted(tree)) for tree in trees)
        return Inventory(actions, sorted(tags), sorted(functions), rules)

    @staticmethod
    def union(inventories: Sequence[Inventory]) -> Inventory:
        """With the head rules of the first."""
        sets = [each.actions for each in inventories]
        actions = ActionSet(
            list(dict.fromkeys(action for each in sets for action in each.actions)),
            max(each.max_unaries for each in sets),
            any(each.bare_root for each in sets),
        )
        tags = sorted({tag for each in inventories for tag in each.tags})
        functions = sorted({name for each in inventories for name in each.functions})
        return Inventory(actions, tags, functions, inventories[0].rules)

    def sizes(self, n_inputs: int) -> Sizes:
        actions, labels = self.actions.actions, self.actions.labels
        return Sizes(n_inputs, len(actions), len(labels), len(self.tags), len(self.functions))

    def targets(self, tree: Tree) -> Targets:
        """Function tags that the inventory lacks are passed over."""
        parse = self.rules.mark(tree).to_parse()
        try:
            tags = [self._tags[tag] for tag in parse.tags]
            actions = np.array([self.actions.numbers[step] for step in actions_for(tree)], np.int32)
            slots, legal = follow(self.system, actions, len(tags))
        except (KeyError, ValueError) as error:
            needed = error.args[0] if isinstance(error, KeyError) else "a longer unary chain"
            raise SrconstError(
                f"The tree over {tree.text[:60]!r} needs {needed}, which the model was not"
                " initialised with. Initialise it anew with all of the training data"
                " (max_epochs = -1 shows only 100 trees)."
            ) from None
        phrases = [(start, end, self._labels[label]) for label, start, end, _ in parse.phrases()]
        functions = [
            (number, self._functions[name])
            for number, phrase in enumerate(tree.phrases())
            for name in phrase.functions
            if name in self._functions
        ]
        return Targets(
            np.array(tags, np.int32),
            actions,
            slots,
            legal,
            np.array(phrases, np.int32).reshape(-1, 3),
            np.array(functions, np.int32).reshape(-1, 2),
        )

    def to_meta(self) -> dict[str, Any]:
        names = {"tags": self.tags, "functions": self.functions, "rules": self.rules.to_text()}
        return {**self.actions.to_meta(), **names}

    @staticmethod
    def from_meta(meta: dict[str, Any]) -> Inventory:
        rules = HeadRules.from_text(meta["rules"])
        return Inventory(ActionSet.from_meta(meta), meta["tags"], meta["functions"], rules)
