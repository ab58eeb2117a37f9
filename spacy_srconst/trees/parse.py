"""The flat form of a tree, which parsers read and write without building nodes."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

NO_HEAD = -1

# The probabilities of what no model chose.
ADDED_PHRASE = 0.0  # it only holds other nodes together, and must not pass for a sure phrase
GIVEN_TAG = 1.0  # by the user, or by a rule

NO_DETAILS = (
    "linear, latent and reranking models give no function tags or probabilities, and trees that"
    " were stored without them have none. Parse with a neural model, such as the bundled one or"
    " `transformer`."
)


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

    def _replace(self, **changes: Any) -> Any:
        """The details stay, unless the number of phrases or words changes."""
        parse, details = Parse(*self)._replace(**changes), self.details
        sizes = len(parse.tags), len(parse.labels)
        if details is None or sizes != (len(self.tags), len(self.labels)):
            return parse
        if "tags" in changes:
            rows = zip(self.tags, parse.tags, details.tag_probabilities, strict=True)
            kept = [probability if old == new else GIVEN_TAG for old, new, probability in rows]
            details = details._replace(tag_probabilities=kept)
        return with_details(parse, details)

    __replace__ = _replace  # for copy.replace


def details_of(parse: Parse) -> Details | None:
    return getattr(parse, "details", None)


def with_details(parse: Parse, details: Details | None) -> Parse:
    if details is None:
        return parse
    detailed = tuple.__new__(DetailedParse, parse)  # twice as fast as calling the class
    detailed.details = details
    return detailed
