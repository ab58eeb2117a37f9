"""The flat form of a tree, which parsers read and write without building nodes."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

NO_HEAD = -1


class Parse(NamedTuple):
    """One sentence's tree, without its words and without the root.

    `labels` names the phrases in pre-order, so the top of a unary chain comes first. `spans` has
    three numbers for each: its first word, the word after its last, and its head word or NO_HEAD.

        (TOP (S (NP (PRP We)) (VP (VBD left))))
        Parse(tags=["PRP", "VBD"], labels=["S", "NP", "VP"], spans=[0, 2, 1, 0, 1, 0, 1, 2, 1])
    """

    tags: Sequence[str]
    labels: Sequence[str]
    spans: Sequence[int]
    score: float = 0.0

    def phrases(self) -> Iterator[tuple[str, int, int, int]]:
        """Each phrase as (label, start, end, head)."""
        numbers = iter(self.spans)
        return zip(self.labels, numbers, numbers, numbers, strict=True)


class Details(NamedTuple):
    """What a network adds to a tree: two values for each phrase, and one for each word."""

    functions: Sequence[str]  # as a label ends: "SBJ", "LOC-PRD" or ""
    probabilities: Sequence[float]
    tag_probabilities: Sequence[float]


class DetailedParse(Parse):
    """The details are no field, since programs unpack a Parse into four."""

    details: Details | None = None


def details_of(parse: Parse) -> Details | None:
    return getattr(parse, "details", None)


def with_details(parse: Parse, details: Details | None) -> Parse:
    if details is None:
        return parse
    detailed = DetailedParse(*parse)
    detailed.details = details
    return detailed
