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
