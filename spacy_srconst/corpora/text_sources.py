"""The kinds of unlabelled text that text.manifest lists, downloaded as they are read."""

import re
import sys
from collections.abc import Iterator
from functools import cache

from ..iteration import batches
from .manifests import Upstream, read_upstreams
from .paragraphs import extract_paragraphs
from .sources import Sources, fetch


@cache
def text_upstreams() -> list[Upstream]:
    return read_upstreams("text")


def teacher_upstreams(kind: str) -> list[Upstream]:
    return [u for u in text_upstreams() if u.facts.get("teacher", u.facts.get("kind")) == kind]


def download_kind(kind: str, sources: Sources, expected: int | None = None) -> Iterator[str]:
    """Its paragraphs, each once. `expected` words are downloaded at a time, or else a source."""
    seen: set[int] = set()
    for upstream in text_upstreams():
        if upstream.facts.get("kind") == kind:
            for text in download_source(upstream, sources, expected):
                if hash(text) not in seen:
                    seen.add(hash(text))
                    yield text


def download_source(
    upstream: Upstream, sources: Sources, expected: int | None = None, as_typed: bool = False
) -> Iterator[str]:
    unwanted = upstream.facts.get("without")
    for content in read_documents(upstream, sources, expected):
        for text in extract_paragraphs(content, upstream.facts["format"], as_typed):
            if not (unwanted and re.search(unwanted, text)):
                yield text


def read_documents(
    upstream: Upstream, sources: Sources, expected: int | None = None
) -> Iterator[bytes]:
    folder = sources.downloads / "text" / upstream.repository
    for batch in batches(upstream.documents, lambda d: int(d.split), expected or sys.maxsize):
        fetch(upstream, folder, sources, batch)
        yield from ((folder / document.name).read_bytes() for document in batch)
