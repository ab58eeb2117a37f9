"""What the scorer ignores and what it counts as equal: EVALB's parameters, and their file."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

from ..errors import InputError
from ..storage.files import display_name, read_lines
from ..trees.label_sets import OTHERS, PENN


@dataclass(frozen=True)
class Parameters:
    """The defaults are EVALB's, for what a parameter file leaves unsaid.

    `equal_labels` and `equal_words` give each name the others that it matches. As in EVALB they
    go both ways but do not chain: A = B and B = C leave A and C different.
    """

    labeled: bool = True
    cutoff_length: int = 40
    max_errors: int = 10
    deleted: frozenset[str] = frozenset()
    deleted_for_length: frozenset[str] = frozenset()
    quote_tags: frozenset[str] = frozenset()
    equal_labels: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    equal_words: Mapping[str, tuple[str, ...]] = field(default_factory=dict)


# The settings under which parsing results are published (COLLINS.prm).
COLLINS = Parameters(
    deleted=frozenset(["TOP", "-NONE-", ",", ":", "``", "''", "."]),
    deleted_for_length=frozenset(["-NONE-"]),
    equal_labels={"ADVP": ("PRT",), "PRT": ("ADVP",)},
)
# The same for any treebank: the tags that others give to punctuation are left out too.
STANDARD = replace(
    COLLINS,
    deleted=COLLINS.deleted.union(*(x.punctuation - PENN.tags.keys() for x in OTHERS)),
)

_NUMBERS = ("DEBUG", "MAX_ERROR", "CUTOFF_LEN", "LABELED")
_LABELS = ("DELETE_LABEL", "DELETE_LABEL_FOR_LENGTH", "QUOTE_LABEL")
_PAIRS = ("EQ_LABEL", "EQ_WORD")


def read_parameters(path: str | Path, encoding: str | None = None) -> Parameters:
    """An EVALB parameter file. DEBUG is accepted and has no effect."""
    numbers: dict[str, int] = {}
    labels: dict[str, set[str]] = {keyword: set() for keyword in _LABELS}
    pairs: dict[str, dict[str, tuple[str, ...]]] = {keyword: {} for keyword in _PAIRS}
    for number, line in enumerate(read_lines(path, encoding), 1):
        if not line.strip() or line.lstrip().startswith("#"):
            continue
        keyword, *values = line.split()
        if problem := _find_problem(keyword, values):
            raise InputError(f"{display_name(path)}, line {number}: {problem}")
        if keyword in _NUMBERS:
            numbers[keyword] = int(values[0])
        elif keyword in _LABELS:
            labels[keyword].add(values[0])
        else:
            for one, other in (values, values[::-1]):
                pairs[keyword][one] = (*pairs[keyword].get(one, ()), other)
    if not (numbers or any(labels.values()) or any(pairs.values())):
        raise InputError(f"{display_name(path)} sets nothing; write lines such as 'LABELED 1'")
    return Parameters(
        labeled=bool(numbers.get("LABELED", Parameters.labeled)),
        cutoff_length=numbers.get("CUTOFF_LEN", Parameters.cutoff_length),
        max_errors=numbers.get("MAX_ERROR", Parameters.max_errors),
        deleted=frozenset(labels["DELETE_LABEL"]),
        deleted_for_length=frozenset(labels["DELETE_LABEL_FOR_LENGTH"]),
        quote_tags=frozenset(labels["QUOTE_LABEL"]),
        equal_labels=pairs["EQ_LABEL"],
        equal_words=pairs["EQ_WORD"],
    )


def _find_problem(keyword: str, values: list[str]) -> str | None:
    if keyword in _NUMBERS:
        if len(values) != 1 or not values[0].isdecimal() or len(values[0]) > 18:
            return f"{keyword} takes one whole number, as in '{keyword} 1'"
    elif keyword in _LABELS:
        if len(values) != 1:
            return f"{keyword} takes one label; give each label a line of its own"
    elif keyword in _PAIRS:
        if len(values) != 2:
            return f"{keyword} takes two values, as in '{keyword} A B'"
    else:
        known = ", ".join(_NUMBERS + _LABELS + _PAIRS)
        return f"unknown keyword {keyword[:40]!r}; an EVALB parameter file has {known}"
    return None
