"""The set of actions that a treebank needs."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any

from ...engine.linear.weights import MAX_ACTIONS
from ...engine.search.oracle import FINISH, IDLE, ROOT_GROUP, SHIFT_SECOND, Action
from ...engine.search.shift_reduce import MAX_UNARIES, Move, ShiftReduce, TagKind
from ...errors import SrconstError


class ActionSet:
    """Actions by falling frequency, which the weight table relies on to keep its rows short."""

    def __init__(self, actions: Sequence[Action], max_unaries: int, bare_root: bool) -> None:
        self.actions = list(actions)
        self.max_unaries = max_unaries
        self.bare_root = bare_root
        self.numbers = {action: number for number, action in enumerate(self.actions)}
        self.labels = sorted({ROOT_GROUP, *(action.label for action in self.actions)})

    @staticmethod
    def from_sequences(sequences: Iterable[Sequence[Action]]) -> ActionSet:
        counts: Counter[Action] = Counter()
        max_unaries, bare_root = 0, False
        for sequence in sequences:
            counts.update(sequence)
            bare_root |= len(sequence) == 2
            chain = 0
            for action in sequence:
                chain = chain + 1 if action.move == Move.UNARY else 0
                max_unaries = max(max_unaries, chain)
        # No path may be left without a way to finish: a temporary node may have to be closed
        # from either side, and any two nodes joined.
        labels = {action.label for action in counts if action.temporary}
        if not any(action.move in (Move.REDUCE_LEFT, Move.REDUCE_RIGHT) for action in counts):
            labels.add(ROOT_GROUP)
        for label in labels:
            counts[Action(Move.REDUCE_LEFT, label)] += 0
            counts[Action(Move.REDUCE_RIGHT, label)] += 0
        counts[IDLE] = counts[SHIFT_SECOND] = counts[FINISH]
        if len(counts) > MAX_ACTIONS or max_unaries > MAX_UNARIES:
            raise SrconstError(
                f"The treebank needs {len(counts)} actions and unary chains of {max_unaries}. "
                f"The limits are {MAX_ACTIONS} and {MAX_UNARIES}: simplify its labels."
            )
        ordered = sorted(counts, key=lambda action: (-counts[action], action))
        return ActionSet(ordered, max_unaries, bare_root or not max_unaries)

    def system(self, tag_kinds: Sequence[int]) -> ShiftReduce:
        numbers = {label: number for number, label in enumerate(self.labels)}
        rows = [(move, numbers[label], temporary) for move, label, temporary in self.actions]
        kinds = [TagKind.OTHER, *tag_kinds]
        return ShiftReduce(rows, self.labels, kinds, self.max_unaries, self.bare_root)

    def to_meta(self) -> dict[str, Any]:
        actions = [(Move(move).name, label, temporary) for move, label, temporary in self.actions]
        return {"actions": actions, "max_unaries": self.max_unaries, "bare_root": self.bare_root}

    @staticmethod
    def from_meta(meta: dict[str, Any]) -> ActionSet:
        actions = [Action(Move[move], label, bool(flag)) for move, label, flag in meta["actions"]]
        return ActionSet(actions, meta["max_unaries"], meta["bare_root"])
