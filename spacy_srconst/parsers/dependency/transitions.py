"""Dependency trees as sequences of actions, and the set of actions that a treebank needs."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import chain
from typing import NamedTuple

from ...engine.linear.weights import MAX_ACTIONS
from ...engine.search.shift_reduce import TagKind
from ...errors import InputError, SrconstError
from ...trees.formats.conllu import UNSPECIFIED, DependencyTree
from ...trees.parse import NO_HEAD
from .arc_swap import MAX_SWAPS_PER_WORD, ArcSwap, Move

MARKERS = ("case", "mark")  # the relations whose dependent a template reaches as `.marker`


class Action(NamedTuple):
    move: int
    label: str = ""

    def __str__(self) -> str:
        return "-".join(filter(None, (Move(self.move).name, self.label)))


SHIFT, SHIFT_SECOND = Action(Move.SHIFT), Action(Move.SHIFT_SECOND)
SWAP, IDLE = Action(Move.SWAP), Action(Move.IDLE)


def actions_for(tree: DependencyTree) -> tuple[list[Action], list[int]]:
    """The actions that build a tree with one root, and the step that first shifts each word.

    A SWAP is put off for as long as it can be (Nivre, Kuhlmann and Hall 2009):

        A hearing is scheduled on this  =  SHIFT, SHIFT, LEFT-det, SHIFT, SHIFT, LEFT-aux, SHIFT,
        SHIFT, LEFT-case, SWAP, RIGHT-nmod, SHIFT, LEFT-nsubj, FINISH-root
    """
    heads = tree.heads
    places, pieces = _projective_places(heads), _projective_pieces(heads)
    missing = Counter(heads)
    actions: list[Action] = []
    shifts: list[int] = []
    stack: list[int] = []
    queue = list(reversed(range(len(heads))))
    swaps = 0
    while queue or len(stack) > 1:
        if arc := _take_arc(stack, heads, missing):
            actions.append(Action(arc[0], tree.labels[arc[1]]))
        elif (
            len(stack) > 1
            and places[stack[-1]] < places[stack[-2]]
            and not (queue and pieces[stack[-1]] == pieces[queue[-1]])
        ):
            swaps += 1
            if swaps > MAX_SWAPS_PER_WORD * len(shifts):
                raise InputError(
                    f"The arcs of {' '.join(tree.words[:10])!r} cross too often: they need more"
                    f" than {MAX_SWAPS_PER_WORD} swaps a word. Mend the sentence or take it out."
                )
            queue.append(stack.pop(-2))
            actions.append(SWAP)
        else:
            if queue[-1] == len(shifts):
                shifts.append(len(actions))
            stack.append(queue.pop())
            actions.append(SHIFT)
    return [*actions, Action(Move.FINISH, tree.labels[stack[0]])], shifts


def _take_arc(
    stack: list[int], heads: Sequence[int], missing: Counter[int]
) -> tuple[Move, int] | None:
    """Pop the one of the top two words that depends on the other, once it lacks no dependent."""
    if len(stack) > 1:
        for move, place, other in (Move.LEFT, -2, -1), (Move.RIGHT, -1, -2):
            if heads[stack[place]] == stack[other] and not missing[stack[place]]:
                missing[stack[other]] -= 1
                return move, stack.pop(place)
    return None


def _projective_places(heads: Sequence[int]) -> dict[int, int]:
    """Each word's place in the order in which no arcs cross."""
    families: list[list[int]] = [[] for _ in heads]  # a head among its dependents, as ~head
    for word, head in enumerate(heads):
        families[word].append(~word)
        if head != NO_HEAD:
            families[head].append(word)
    places: dict[int, int] = {}
    pending = [heads.index(NO_HEAD)]
    while pending:
        if (word := pending.pop()) < 0:
            places[~word] = len(places)
        else:
            pending += reversed(families[word])
    return places


def _projective_pieces(heads: Sequence[int]) -> list[int]:
    """For each word, the head of the largest subtree around it that needs no SWAP."""
    missing = Counter(heads)
    stack: list[int] = []
    attached = []
    for word in range(len(heads)):
        stack.append(word)
        while arc := _take_arc(stack, heads, missing):
            attached.append(arc[1])
    pieces = list(range(len(heads)))
    for word in reversed(attached):
        pieces[word] = pieces[heads[word]]
    return pieces


class ActionSet:
    """Actions by falling frequency, which the weight table relies on to keep its rows short."""

    def __init__(self, actions: Sequence[Action]) -> None:
        self.actions = list(actions)
        self.numbers = {action: number for number, action in enumerate(self.actions)}
        self.labels = tuple(dict.fromkeys(filter(None, (a.label for a in self.actions))))

    @staticmethod
    def from_sequences(sequences: Iterable[Sequence[Action]]) -> ActionSet:
        counts = Counter(chain.from_iterable(sequences))
        if not any(action.move in (Move.LEFT, Move.RIGHT) for action in counts):
            counts[Action(Move.RIGHT, UNSPECIFIED)] = 0  # any two words must be able to join
        counts[IDLE] = counts[SHIFT_SECOND] = counts[SHIFT] // 20
        if len(counts) > MAX_ACTIONS:
            raise SrconstError(
                f"The treebank needs {len(counts)} actions, and the limit is {MAX_ACTIONS}:"
                " simplify its labels."
            )
        return ActionSet(sorted(counts, key=lambda action: (-counts[action], action)))

    def system(self, tag_kinds: Sequence[int], tag_classes: Sequence[int]) -> ArcSwap:
        numbers = {label: number for number, label in enumerate(("", *self.labels))}
        rows = [
            (move, numbers[label], label.partition(":")[0] in MARKERS)
            for move, label in self.actions
        ]
        return ArcSwap(rows, [TagKind.OTHER, *tag_kinds], [0, *tag_classes])

    def to_meta(self) -> list[tuple[str, str]]:
        return [(Move(move).name, label) for move, label in self.actions]

    @staticmethod
    def from_meta(meta: Iterable[tuple[str, str]]) -> ActionSet:
        actions = [Action(Move[move], label) for move, label in meta]
        for move, label in actions:
            is_labelled = move in (Move.LEFT, Move.RIGHT, Move.FINISH)
            if not isinstance(label, str) or bool(label) != is_labelled:
                raise ValueError("an action has a bad label")
        return ActionSet(actions)
