"""The best derivations of a forest whose edges have scores that add up."""

import heapq
from collections.abc import Sequence
from itertools import groupby
from operator import itemgetter

Edge = tuple[int, int, int, int, float]  # parent, rule, left, right, score
_Derivation = tuple[float, Edge, int, int]  # its score, its top edge, and each child's rank


def best_derivations(edges: Sequence[Edge], n_best: int) -> list[tuple[list[int], float]]:
    """Up to `n_best` pairs of rules in pre-order and their score, best first.

    The edges come as `Forest.list_edges` gives them. This is algorithm 2 of Huang and Chiang 2005.
    """
    ranked: list[list[_Derivation]] = [[(0.0, (0, -1, 0, 0, 0.0), 0, 0)]]
    for _, group in groupby(edges, itemgetter(0)):
        firsts = [(e[4] + ranked[e[2]][0][0] + ranked[e[3]][0][0], e, 0, 0) for e in group]
        ranked.append(_merge(firsts, ranked, n_best))
    return [(_rules(derivation, ranked), derivation[0]) for derivation in ranked[-1]]


def _merge(
    firsts: list[_Derivation], ranked: list[list[_Derivation]], n_best: int
) -> list[_Derivation]:
    heap = [(-score, edge, i, j) for score, edge, i, j in firsts]
    heapq.heapify(heap)
    found: list[_Derivation] = []
    while heap and len(found) < n_best:
        cost, edge, i, j = heapq.heappop(heap)
        found.append((-cost, edge, i, j))
        lefts, rights = ranked[edge[2]], ranked[edge[3]]
        # Each pair of ranks is reached in one way only, so none is queued twice.
        for a, b in [(i, j + 1), (i + 1, j)] if j == 0 else [(i, j + 1)]:
            if a < len(lefts) and b < len(rights):
                heapq.heappush(heap, (-(edge[4] + lefts[a][0] + rights[b][0]), edge, a, b))
    return found


def _rules(top: _Derivation, ranked: list[list[_Derivation]]) -> list[int]:
    rules, stack = [], [top]
    while stack:
        _, (_, rule, left, right, _), i, j = stack.pop()
        if rule >= 0:
            rules.append(rule)
        if right:
            stack.append(ranked[right][j])
        if left:
            stack.append(ranked[left][i])
    return rules
