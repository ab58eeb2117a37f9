"""A file's dialect: the conventions in which it departs from Penn's brackets.

Each convention has a test, which looks at the start of a file, and a rewriting towards Penn's
brackets, so that one reader serves all. They are tried in the order of `CONVENTIONS`, each on the
sample as those before it left it.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, pairwise
from typing import NamedTuple

from ....errors import InputError
from . import crossing, dependency_lines, lists, nodes, sinica, tables, traces, words, xml_trees
from .convention import SURROUNDINGS, Convention, Sample, Source

PENN = "penn"  # the name that stops all guessing
PENN_HEADER = f"# dialect = {PENN}"  # as a first line, it does so for its file
SAMPLE_SIZE = 10_000  # characters, not counting comments

CONVENTIONS = (
    xml_trees.ALPINO,
    xml_trees.TIGER,
    xml_trees.ANCORA,
    tables.EXPORT,
    tables.CONLL_2012,
    sinica.SINICA,
    lists.N_BEST,
    lists.TREE_NAMES,
    dependency_lines.DEPENDENCY_LINES,
    crossing.WORDS_AFTER_TREE,
    nodes.ESCAPED_BRACKETS,
    nodes.METADATA,
    nodes.LEMMA_NODES,
    nodes.WORDS_IN_BRACKETS,
    nodes.LABEL_NOTES,
    crossing.NUMBERED_WORDS,
    words.LAYERS,
    words.WORD_THEN_LEMMA,
    words.LEMMA_AFTER_HYPHEN,
    words.SPACES,
    traces.TRACES,
)
NAMES = tuple(convention.name for convention in CONVENTIONS)

_MAX_SAMPLE = 200_000  # characters, with comments
_OPEN_LEAF = re.compile(r"\([^\s()]+$")
_PARSER_OUTPUT = re.compile(r"\((?:TOP|S1) \(")  # dependencies may follow Stanford's ROOT


class Choice(NamedTuple):
    """What the user said of the dialect: conventions to follow, and those not to look for."""

    chosen: frozenset[str] = frozenset()
    refused: frozenset[str] = frozenset()

    @classmethod
    def of(cls, dialect: str | Iterable[str] | None) -> "Choice":
        """From names such as "spaces", "no-traces" and "penn", perhaps parted by commas."""
        text = dialect if isinstance(dialect, str) else ",".join(dialect or ())
        names = set(text.replace(",", " ").split())
        for name in sorted(names - {PENN}):
            if name.removeprefix("no-") not in NAMES:
                raise InputError(
                    f"there is no dialect {name[:40]!r}. Give {PENN}, or any of these, with no- "
                    f"before it to turn it off: {', '.join(NAMES)}."
                )
        refused = {name for name in NAMES if PENN in names or f"no-{name}" in names}
        for one in (c for c in CONVENTIONS if c.name in names):
            rivals = {c.name for c in CONVENTIONS if c is not one and c.group == (one.group or "")}
            if clash := names & {*rivals, f"no-{one.name}"}:
                raise InputError(f"the dialects {one.name} and {min(clash)} exclude each other.")
            refused |= rivals
        return cls(frozenset(names.intersection(NAMES)), frozenset(refused))


def take_sample(lines: Iterable[str], is_live: bool = False) -> tuple[list[str], Iterator[str]]:
    """The first lines, and then all lines from the start.

    A parser's output on a live stream is not kept waiting for its second tree. A fault in reading
    is put off until its line is reached.
    """
    lines, sample = iter(lines), []
    size = total = 0
    try:
        for line in lines:
            sample.append(line)
            total += len(line) + 1
            size += 0 if SURROUNDINGS.match(line) else len(line)
            if size > SAMPLE_SIZE or total > _MAX_SAMPLE:
                break
            is_whole = is_live and len(sample) == 1 and line.count("(") == line.count(")")
            if is_whole and _PARSER_OUTPUT.match(line) and not find_conventions(sample):
                break
    except InputError as error:
        lines = _failing(error)
    return sample, chain(sample, lines)


def _failing(error: InputError) -> Iterator[str]:
    yield from ()
    raise error


def find_conventions(lines: Sequence[str], choice: Choice | None = None) -> list[Convention]:
    """Those that a file which starts with these lines follows, in the order of their use."""
    chosen, refused = choice or Choice()
    sample, found = Sample("\n".join(lines)[:_MAX_SAMPLE]), list[Convention]()
    if sample.lines[0] == PENN_HEADER:
        refused = frozenset(NAMES)
    quiet = Source("", on_error=lambda error: None)
    has_comments = True
    for convention in CONVENTIONS:
        if has_comments and convention.group not in ("notation", "surroundings"):
            sample, has_comments = _without_comments(sample), False
        is_ruled_out = convention.name in refused or any(
            other.is_final or other.group == (convention.group or "") for other in found
        )
        if convention.name not in chosen and (is_ruled_out or not convention.is_found(sample)):
            continue
        found.append(convention)
        if not convention.is_final:
            text = sample.text
            if convention.rewrite_lines:
                text = "\n".join(convention.rewrite_lines(sample.lines, quiet))
            if convention.rewrite:
                text = convention.rewrite(text, quiet)
            sample = Sample(text, (other.name for other in found), sample.written)
    return found


def _without_comments(sample: Sample) -> Sample:
    kept = (
        line
        for before, line in pairwise(["", *sample.lines])
        if line[:1] == "("
        or ">(" in line
        or not SURROUNDINGS.match(line)
        or (_OPEN_LEAF.search(before) and line.endswith(")"))  # a word such as # on its own line
    )
    return Sample("\n".join(kept), sample.found)


def has_own_notation(conventions: Iterable[Convention]) -> bool:
    """Whether the file's lines are more than trees in brackets."""
    return any(convention.group == "notation" for convention in conventions)
