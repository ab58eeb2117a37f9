"""From the beam's paths to trees, whatever scored them."""

from collections.abc import Callable, Sequence, Sized

import numpy as np

from ...engine.search.beam import MAX_WIDTH
from ...engine.search.constraints import Constraints
from ...engine.search.shift_reduce import ShiftReduce
from ...trees import Parse

Spans = Sequence[tuple[int, int, str]]  # that must be phrases of one sentence: (start, end, label)


def search_width(beam_width: int, n_best: int) -> int:
    """Paths that differ only in their heads are one tree, so a list needs a wider beam."""
    return min(max(beam_width, 2 * n_best), MAX_WIDTH) if n_best > 1 else beam_width


def constraints_for(
    system: ShiftReduce, sentences: Sequence[Sized], spans: Sequence[Spans] | None
) -> Constraints | None:
    return Constraints(system, map(len, sentences), spans) if spans and any(spans) else None


def distinct(parses: list[Parse], n_best: int) -> list[Parse]:
    """The first of those that differ in more than their heads. They have the same tags."""
    trees: dict[tuple, Parse] = {}
    for parse in parses:
        trees.setdefault((*parse.labels, *parse.spans[0::3], *parse.spans[1::3]), parse)
    return list(trees.values())[:n_best]


def read_paths(
    system: ShiftReduce,
    steps: np.ndarray,
    paths: np.ndarray,
    n_best: int,
    scale: int,
    tags_of: Callable[[int, list[int]], list[str]],
) -> list[list[Parse]]:
    """Up to `n_best` distinct trees for each sentence, from what `BeamSearch.decode` returns.

    `tags_of` is given a sentence's number, and the words that were shifted with their second tag.
    """
    actions = steps[:, 0]
    results: list[list[Parse]] = [[] for _ in range(paths[-1, 0] + 1 if len(paths) else 0)]
    seen = set()
    for sentence, first, last, score, _ in paths.tolist():
        if len(results[sentence]) == n_best:
            continue
        labels, spans, seconds = system.replay(actions[first:last])
        tags = tags_of(sentence, seconds)
        if n_best > 1:
            tree = (sentence, *tags, *labels, *spans[0::3], *spans[1::3])
            if tree in seen:
                continue
            seen.add(tree)
        results[sentence].append(Parse(tags, labels, spans, score / scale))
    return results
