from itertools import combinations

import pytest
from dependency_samples import CROSSING, any_trees
from hypothesis import given

from spacy_srconst.errors import InputError
from spacy_srconst.parsers.dependency.arc_swap import Move
from spacy_srconst.parsers.dependency.transitions import SHIFT, SWAP, ActionSet, actions_for
from spacy_srconst.trees.formats.conllu import DependencyTree, read_conllu


def replay(actions, size):
    stack, queue, heads, labels = [], list(range(size)), [None] * size, [None] * size
    for move, label in actions:
        if move == Move.SHIFT:
            stack.append(queue.pop(0))
        elif move == Move.SWAP:
            assert stack[-2] < stack[-1]
            queue.insert(0, stack.pop(-2))
        else:
            word = stack.pop(-2 if move == Move.LEFT else -1)
            heads[word], labels[word] = -1 if move == Move.FINISH else stack[-1], label
    assert not stack and not queue
    return heads, labels


def has_crossing(heads):
    arcs = [sorted(arc) for arc in enumerate(heads)]
    return any(a < c < b < d or c < a < d < b for (a, b), (c, d) in combinations(arcs, 2))


def test_a_swap_waits_until_the_phrase_that_it_passes_is_whole():
    actions, shifts = actions_for(CROSSING.tree)
    assert " ".join(map(str, actions)) == (
        "SHIFT SHIFT LEFT-det SHIFT SHIFT LEFT-aux:pass SHIFT SHIFT SHIFT LEFT-det LEFT-case SWAP"
        " RIGHT-nmod SHIFT LEFT-nsubj:pass SHIFT RIGHT-punct FINISH-root"
    )
    assert shifts == [0, 1, 3, 4, 6, 7, 8, 15]


@given(any_trees())
def test_the_actions_build_the_tree_and_swap_only_where_arcs_cross(tree):
    actions, shifts = actions_for(tree)
    assert replay(actions, len(tree.words)) == (tree.heads, tree.labels)
    assert (SWAP in actions) == has_crossing(tree.heads)
    assert [actions[step] for step in shifts] == [SHIFT] * len(tree.words)


def test_a_real_treebank_is_rebuilt(data):
    for tree in read_conllu(data / "ud" / "zh_gsd.dev.conllu.xz"):
        assert replay(actions_for(tree)[0], len(tree.words)) == (tree.heads, tree.labels)


def test_a_deep_tree_needs_no_recursion():
    heads = list(range(-1, 4999))
    assert len(actions_for(DependencyTree(["a"] * 5000, [], heads, ["x"] * 5000))[0]) == 10_000


def test_arcs_that_would_take_quadratic_time_are_refused():
    heads = [-1, *[0] * 199, *range(200)]
    with pytest.raises(InputError, match="cross too often"):
        actions_for(DependencyTree(["a"] * 400, [], heads, ["x"] * 400))


def test_a_treebank_of_single_words_can_still_join_two():
    sequence, _ = actions_for(DependencyTree(["a"], ["T"], [-1], ["root"]))
    assert "RIGHT-dep" in map(str, ActionSet.from_sequences([sequence]).actions)
