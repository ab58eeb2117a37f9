"""The text that a teacher of another language than English labels, from text-LANGUAGE.manifest.

Each source has a `kind`, a `maker`, a `licence` and a `format` from paragraphs.py. It may have:

    encoding E       where it is not UTF-8
    cut PATTERN      what to delete from each paragraph, such as a speaker's name
    without PATTERN  paragraphs to leave out

If the language has spaces, the first source lists its commonest words as `common WORD...`.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from importlib.resources import files
from random import Random

from ..errors import InputError
from ..text.casual import type_casually
from ..text.mixing import mix
from ..text.screening import LanguageScreen
from .manifests import Upstream, read_upstreams
from .overlap import HeldOut
from .paragraphs import FORMATS, tidy
from .sources import Sources
from .text_sources import read_documents

_LONG = 1000  # characters, beyond which a paragraph is cut between sentences
_PIECE = re.compile(r".{300,}?(?:[a-zà-ÿ]{4}[.?!](?= [A-ZÀ-Þ¿¡])|[。？！](?![”’」』）]))|.+")


def text_languages() -> list[str]:
    found = (re.fullmatch(r"text-(\w+)\.manifest", f.name) for f in files(__package__).iterdir())
    return sorted(["en", *(name[1] for name in found if name)])


def language_upstreams(language: str) -> list[Upstream]:
    if language not in (known := text_languages()):
        raise InputError(
            f"There is no text for the language {language!r}, only for {', '.join(known)}. Give"
            " your own as --source."
        )
    return read_upstreams(f"text-{language}")


def language_text(language: str, sources: Sources, held_out: HeldOut) -> Iterator[tuple[str, str]]:
    """Each paragraph with its kind, shuffled, and some of them changed to what users type."""
    upstreams, kinds, random = language_upstreams(language), defaultdict(list), Random(0)
    screen = LanguageScreen(language, {*upstreams[0].facts.get("common", "").split()})
    for upstream in upstreams:
        for content in read_documents(upstream, sources):
            for text in source_paragraphs(content, upstream.facts):
                if screen.admits(text) and not held_out.overlaps(text):
                    kinds[upstream.facts["kind"]].append(text)
    for paragraphs in kinds.values():
        random.shuffle(paragraphs)
    return ((kind, type_casually(text, random)) for kind, text in mix(kinds))


def source_paragraphs(content: bytes, facts: dict[str, str]) -> Iterator[str]:
    if "encoding" in facts:
        content = content.decode(facts["encoding"], "replace").encode()
    name, *arguments = facts["format"].split()
    for text in map(tidy, FORMATS[name](content, *arguments)):
        if "cut" in facts:
            text = tidy(re.sub(facts["cut"], "", text))
        if "without" not in facts or not re.search(facts["without"], text):
            yield from map(str.strip, _PIECE.findall(text)) if len(text) > _LONG else [text]
