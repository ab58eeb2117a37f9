"""The part of `srconst parse` that writes phrase-structure trees as text."""

import json
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial
from typing import NamedTuple

from ..doc.storage import Record
from ..text.universal_tags import BY_TAG, tags_in_tree
from ..trees import Parse, Tree
from ..trees.formats.brackets import format_parse
from ..trees.formats.conllu import format_conllu
from ..trees.heads import dependencies


class Shown(NamedTuple):
    """What is written beside the best tree's labels and words."""

    n_best: int
    functions: bool
    probabilities: bool
    universal_tags: Mapping[str, str] | None  # as the function of that name gives them

    @property
    def details(self) -> dict[str, bool]:
        return {"functions": self.functions, "probabilities": self.probabilities}


def format_records(records: Iterable[Record], output: str, shown: Shown) -> str | list[Tree]:
    """Their text, or for one of the DRAWINGS, which hold all sentences together, their trees."""
    records = (record._replace(parses=record.parses[: shown.n_best]) for record in records)
    if output in DRAWINGS:
        return [Tree.from_parse(r.words, parse) for r in records if r.words for parse in r.parses]
    return "".join(_BY_SENTENCE[output](record, shown) for record in records)


def _brackets(record: Record, shown: Shown) -> str:
    lines = [format_parse(record.words, parse, shown.functions) + "\n" for parse in record.parses]
    if shown.n_best == 1:
        return lines[0]
    pairs = zip(record.parses, lines, strict=True)
    return "".join(f"{parse.score:.10g}\t{line}" for parse, line in pairs) + "\n"


def _drawn(draw: Callable[..., str], comment: str, record: Record, shown: Shown) -> str:
    return "".join(
        heading + draw(Tree.from_parse(record.words, parse), **shown.details) + "\n\n"
        for heading, parse in _headed(record, shown, comment)
    )


def _conllu(record: Record, shown: Shown) -> str:
    words, spaces = record.words, _spaces(record)
    parts: list[str] = []
    for heading, parse in _headed(record, shown, "#"):
        if shown.universal_tags == BY_TAG:
            universal = tags_in_tree(words, parse)
        else:
            universal = [(shown.universal_tags or {}).get(tag, "") for tag in parse.tags]
        heads = dependencies(parse)
        parts += (heading, format_conllu(words, parse.tags, heads, None, spaces, universal))
    return "".join(parts)


def _json(record: Record, shown: Shown) -> str:
    # The json module recurses on depth, so the trees write themselves.
    trees = [
        Tree.from_parse(record.words, parse).to_json(**shown.details)[:-1]
        + f', "score": {json.dumps(parse.score)}'
        for parse in record.parses
    ]
    pairs = zip(record.words, _spaces(record), strict=True)
    text = json.dumps(
        "".join(word + " " * space for word, space in pairs).rstrip(), ensure_ascii=False
    )
    candidates = f', "candidates": [{"}, ".join(trees)}}}]' if shown.n_best > 1 else ""
    return f'{trees[0]}, "text": {text}{candidates}}}\n'


def _headed(record: Record, shown: Shown, comment: str) -> Iterator[tuple[str, Parse]]:
    for rank, parse in enumerate(record.parses if record.words else (), 1):
        heading = f"{comment} rank = {rank}\n{comment} score = {parse.score:.10g}\n"
        yield heading if shown.n_best > 1 else "", parse


def _spaces(record: Record) -> list[bool]:
    words, offsets, _ = record
    return [offsets[i + 1 : i + 2] != [offsets[i] + len(word)] for i, word in enumerate(words)]


_BY_SENTENCE: dict[str, Callable[[Record, Shown], str]] = {
    "brackets": _brackets,
    "pretty": partial(_drawn, Tree.pretty, "#"),
    "json": _json,
    "conllu": _conllu,
    "latex": partial(_drawn, Tree.to_latex, "%"),
}
DRAWINGS = ("html", "svg", "png", "pdf")
FORMATS = (*_BY_SENTENCE, *DRAWINGS)
