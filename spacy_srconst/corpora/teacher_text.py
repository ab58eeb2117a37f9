"""The text that a teacher labels: many kinds of English, all from the sources in text.manifest."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from random import Random
from typing import NamedTuple

from ..progress import progress_bar
from ..text.casual import type_casually
from ..text.mixing import Scored, mix, unsure_first
from ..text.screening import Screen
from .language_text import language_upstreams
from .overlap import HeldOut
from .paragraphs import cut_long
from .sources import Sources
from .text_sources import download_source, teacher_upstreams

# How unsure a parser is of each paragraph. Only the order of the numbers matters.
Doubt = Callable[[Sequence[str]], Sequence[float]]

# The most words of each kind, or None for those of which there are never enough.
KINDS: dict[str, int | None] = {
    "captions": None,
    "conversation": 4_400_000,
    "elife": 2_500_000,
    "fiction": 6_100_000,
    "forum": None,
    "headlines": None,
    "instructions": None,
    "law": None,
    "news": None,
    "questions": None,
    "reviews": None,
    "speech": None,
    "wikipedia": 4_700_000,
}
_SURPLUS = 1.25  # so many times those words are read, to choose from
_BATCH = 500  # paragraphs

_Sourced = tuple[int, str]  # a number for its source, and the paragraph


class Credit(NamedTuple):
    source: str  # a repository on GitHub, as OWNER/NAME
    maker: str
    licence: str


def text_credits(language: str = "en") -> list[Credit]:
    """Who made the text `teacher` of this language, and on what terms."""
    if language == "en":
        upstreams = [upstream for kind in KINDS for upstream in teacher_upstreams(kind)]
    else:
        upstreams = language_upstreams(language)
    found = (Credit(u.repository, u.facts["maker"], u.facts["licence"]) for u in upstreams)
    return list(dict.fromkeys(found))


def gather(sources: Sources, held_out: HeldOut) -> dict[str, list[_Sourced]]:
    """The paragraphs to choose from, by kind."""
    screen = Screen()
    return {kind: [*_gather_kind(kind, sources, held_out, screen)] for kind in KINDS}


def _gather_kind(
    kind: str, sources: Sources, held_out: HeldOut, screen: Screen
) -> Iterator[_Sourced]:
    most, words = KINDS[kind], 0
    enough = round(most * _SURPLUS) if most else None
    for number, upstream in enumerate(teacher_upstreams(kind)):
        for paragraph in download_source(upstream, sources, enough, as_typed=True):
            for text in cut_long(paragraph):
                if screen.admits(text) and not held_out.overlaps(text):
                    yield number, text
                    words += len(text.split())
            if enough and words >= enough:
                return


def gather_own(name: str, lines: Iterable[str], held_out: HeldOut) -> dict[str, list[_Sourced]]:
    """A user's text is one kind, and loses only what is blank, repeated or held out."""
    texts = dict.fromkeys(filter(str.strip, lines))
    return {name: [(0, text) for text in texts if not held_out.overlaps(text)]}


def arrange(kinds: dict[str, list[_Sourced]], doubt: Doubt | None) -> Iterator[tuple[str, str]]:
    """Each chosen paragraph with its kind, some of them changed to what users type."""
    random = Random(0)
    chosen = {
        kind: unsure_first(_score(kind, paragraphs, doubt), KINDS.get(kind), random)
        for kind, paragraphs in kinds.items()
    }
    return ((kind, type_casually(text, random)) for kind, text in mix(chosen))


def _score(kind: str, paragraphs: Sequence[_Sourced], doubt: Doubt | None) -> list[Scored]:
    scored = []
    with progress_bar(f"Scoring {kind}", len(paragraphs), "paragraphs", delay=2) as bar:
        for start in range(0, len(paragraphs), _BATCH):
            batch = paragraphs[start : start + _BATCH]
            doubts = doubt([text for _, text in batch]) if doubt else [0.0] * len(batch)
            for (source, text), value in zip(batch, doubts, strict=True):
                scored.append(Scored(text, len(text.split()), source, value))
            bar.update(len(batch))
    return scored
