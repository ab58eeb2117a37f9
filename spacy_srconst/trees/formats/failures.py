"""What parsers write in place of a tree when they give up."""

import re
from collections.abc import Iterable, Iterator
from itertools import pairwise

from .cleaning import ROOT_LABELS
from .dialects import take_sample
from .dialects.convention import FAILED_PARSE, SURROUNDINGS

# Brackets with at most a root, or CoreNLP's notice.
_ROOTS = "|".join(sorted(ROOT_LABELS - {""}))
_FAILURE = re.compile(rf"\((?:\s*(?:{_ROOTS}))?[\s(]*\)[\s)]*|SENTENCE_SKIPPED_OR_UNPARSABLE\s*")


def is_failure(line: str) -> bool:
    return bool(_FAILURE.fullmatch(line)) and line.count("(") == line.count(")")


def mark_failures(lines: Iterable[str]) -> Iterator[str]:
    """A bare root for each failed parse. Among trees of one line each, a blank line is one."""
    sample, lines = take_sample(lines)
    texts = [text for line in sample if (text := line.strip()) and not SURROUNDINGS.match(text)]
    # A broken tree or two do not make a file indented.
    is_flat = 2 * sum(x.count("(") != x.count(")") for x in texts) < len(texts) and not any(
        a.count("(") > a.count(")") and b[:1].isspace() for a, b in pairwise(sample)
    )
    for line in lines:
        text = line.lstrip("\ufeff").lstrip() if is_flat else line
        yield FAILED_PARSE if is_failure(text) or (is_flat and not text) else line
