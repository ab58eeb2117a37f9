"""Which pipeline a component is in.

spaCy tells a component of the pipeline that makes it, but not of one that takes it with `source`,
and then both hold the same object. Only the call stack shows which of them is at work.
"""

import sys
from collections.abc import Collection
from types import FrameType
from typing import NamedTuple

from spacy.language import Language

_RUNNING = {"__call__", "pipe", "evaluate", "update", "initialize", "to_disk", "to_bytes"}
_DEEPEST = 60  # frames; each later component adds a few


class Call(NamedTuple):
    nlp: Language
    disabled: Collection[str]  # for this call alone, as by `nlp(text, disable=[...])`


def naming_pipeline() -> Language | None:
    """Call this from the setter of `name`, which a pipeline sets on each component it takes."""
    caller = sys._getframe(2).f_locals.get("self")
    return caller if isinstance(caller, Language) else None


def current_call(pipelines: Collection[Language]) -> Call | None:
    """The innermost call to one of these pipelines that is under way."""
    frame: FrameType | None = sys._getframe(1)
    for _ in range(_DEEPEST):
        if frame is None:
            break
        if frame.f_code.co_name in _RUNNING and frame.f_globals.get("Language") is Language:
            names = frame.f_locals
            if any(names.get("self") is nlp for nlp in pipelines):
                return Call(names["self"], names.get("disable", ()))
        frame = frame.f_back
    return None
