"""Timing parsers side by side. They take turns, so that all of them meet the same machine."""

import gc
import time
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

# Sentences in; out come the CPU seconds that they took, and a result for each or none at all.
Runner = Callable[[Sequence[Any]], tuple[float, list[Any]]]

TURN = 2000  # sentences; enough that filling the CPU's caches again costs little


class Sentence(NamedTuple):
    words: list[str]
    tags: Sequence[str] = ()  # for a parser that has no tagger


class Outcome(NamedTuple):
    seconds: list[float]  # of each turn
    results: list[Any]


def timed(work: Callable[..., Any], *arguments: Any) -> tuple[float, Any]:
    """The CPU seconds of the call, on all threads of this process, and its result."""
    start = time.process_time()
    result = work(*arguments)
    return time.process_time() - start, result


def take_turns(
    runners: Mapping[str, Runner], sentences: Sequence[Any], turn: int = TURN
) -> dict[str, Outcome]:
    outcomes = {name: Outcome([], []) for name in runners}
    for first in range(0, len(sentences), turn):
        for name, run in runners.items():
            gc.freeze()  # or a parser would pay for Python's walks over the others' results
            seconds, results = run(sentences[first : first + turn])
            outcomes[name].seconds.append(seconds)
            outcomes[name].results.extend(results)
    gc.unfreeze()
    return outcomes


def spread(items: Sequence[Any], count: int) -> list[Any]:
    """Up to `count` items, evenly spaced: the start of a treebank is one document."""
    count = min(count, len(items))
    return [items[i * len(items) // count] for i in range(count)]
