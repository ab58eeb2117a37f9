"""Unlabelled text that suits a corpus, one paragraph a line."""

import logging
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from pathlib import Path

from ..errors import InputError
from ..jobs.parsing import count_words
from ..progress import progress_bar
from ..resources.sources import Reader
from ..storage.files import (
    STANDARD_STREAM,
    Paths,
    list_files,
    open_output,
    read_each,
    read_lines,
    refuse_overwriting,
)
from .download import UnavailableError
from .language_text import language_text
from .overlap import HeldOut
from .sample import sample_file, warn_of_keeping, warn_of_sample
from .sources import Sources, data_folder
from .teacher_text import Doubt, arrange, gather, gather_own
from .text_sources import download_kind

logger = logging.getLogger(__name__)

EVERYDAY = ("conversation", "fiction", "forum", "law", "news", "questions", "reviews")
# The kinds of each sort of text: those looked for in SRCONST_DATA, and those downloaded otherwise.
_SORTS = {
    "biomedical": (("elife", "oanc-biomedical"), ("elife",)),
    "general": (("oanc-general", "wikipedia"), EVERYDAY),
    "everyday": (EVERYDAY, EVERYDAY),
    "chinese": (("zh",), ("zh-wikipedia",)),
    **{kind: ((kind,), (kind,)) for kind in EVERYDAY},
}
_SUITED = {
    "craft": ["biomedical"],
    "masc": ["general"],
    "masc-mended": ["general"],
    "english": ["biomedical", "general"],
    "english-mended": ["biomedical", "general"],
    "wsj": ["general"],
    "en_ewt": ["general"],
    "sinica": ["chinese"],
    "ctb": ["chinese"],
    "zh_gsd": ["chinese"],
    **{sort: [sort] for sort in _SORTS},
}
TEXTS = (*_SUITED, "teacher", "sample")

_TURN = 20  # paragraphs that each kind gives in its turn

_Paragraph = tuple[str, str]  # its kind, and its text


def prepare_text(
    name: str,
    out: str | Path,
    sources: Sources | None = None,
    limit: int | None = None,
    exclude: Paths = (),
    doubt: Doubt | None = None,
    lang: str = "en",
) -> dict[str, int]:
    """Write the text for a name in TEXTS, and count the words of each kind.

    The kinds take turns, so that any first part is a mix of them. The text ends with the paragraph
    that reaches `limit` words. Paragraphs that share a long run with a tree in `exclude` go.
    `doubt` orders the text `teacher`, which without it is only shuffled. `lang` is that text's
    language; the public text of any but English is always shuffled.
    """
    sources, out = sources or Sources(), Path(out)
    if name not in TEXTS and not sources.folder:
        raise InputError(f"no text is known for {name!r}: give --source, or {', '.join(TEXTS)}")
    if lang != "en" and name != "teacher":
        raise InputError(f"Only the text `teacher` takes --lang. Name that, and not {name!r}.")
    treebanks = list_files(exclude)
    refuse_overwriting(out, [*treebanks, *list_files(sources.folder or ())])
    held_out = HeldOut(_sentences(treebanks))
    try:
        if name == "teacher":
            return _write(_for_teacher(sources, held_out, doubt, lang), out, limit)
        return _write(_take_turns(_kinds(name, sources, limit), held_out), out, limit)
    except UnavailableError as error:
        if not sources.or_sample or lang != "en":  # the sample is English
            raise
        if _holds_real_text(out):
            warn_of_keeping(f"the text in {out}", error)
            return {}
        warn_of_sample(f"THE UNLABELLED TEXT FOR {name}", error)
        return _write(_take_turns(_sample(), held_out), out, limit)


def _sentences(treebanks: Sequence[Path]) -> Iterator[list[str]]:
    reader = Reader()
    for path in treebanks:
        if not path.is_file() or reader.format_of(path) not in ("trees", "conllu"):
            raise InputError(f"{path}: --exclude takes a file of bracketed trees or CoNLL-U")
        yield from reader.words([path])


def _kinds(name: str, sources: Sources, limit: int | None) -> dict[str, Iterator[str]]:
    if sources.folder:
        return {str(sources.folder): _lines(list_files(sources.folder), sources.encoding)}
    if name == "sample":
        return _sample()
    local = {sort: _local(sort) for sort in _SUITED[name]}
    # Kinds are downloaded only for a sort that SRCONST_DATA has nothing of.
    count = sum(len(found or _SORTS[sort][1]) for sort, found in local.items())
    kinds: dict[str, Iterator[str]] = {}
    for sort, found in local.items():
        if not found and data_folder():
            logger.warning(f"SRCONST_DATA is {data_folder()}, but has no {sort} text.")
        share = limit // count + 1 if limit else None
        kinds |= found or {kind: download_kind(kind, sources, share) for kind in _SORTS[sort][1]}
    return kinds


def _local(sort: str) -> dict[str, Iterator[str]]:
    if not (data := data_folder()):
        return {}
    files = {kind: sorted((data / "text").glob(f"{kind}-*")) for kind in _SORTS[sort][0]}
    return {kind: _lines(paths) for kind, paths in files.items() if paths}


def _lines(files: Sequence[Path], encoding: str | None = None) -> Iterator[str]:
    return read_each(files, lambda path: read_lines(path, encoding))


def _sample() -> dict[str, Iterator[str]]:
    # Three times, since what occurs less often is not counted.
    return {"the tiny sample": _lines([sample_file("sample.txt")] * 3)}


def _holds_real_text(path: Path) -> bool:
    if str(path) == STANDARD_STREAM or not path.is_file():
        return False
    return not set(read_lines(sample_file("sample.txt"))).issuperset(read_lines(path))


def _take_turns(kinds: dict[str, Iterator[str]], held_out: HeldOut) -> Iterator[_Paragraph]:
    waiting = [*kinds]
    while waiting:
        kind, given = waiting.pop(0), 0
        for text in islice(kinds[kind], _TURN):
            given += 1
            if not held_out.overlaps(text):
                yield kind, text
        if given == _TURN:
            waiting.append(kind)


def _for_teacher(
    sources: Sources, held_out: HeldOut, doubt: Doubt | None, lang: str
) -> Iterator[_Paragraph]:
    if not sources.folder and lang != "en":
        return language_text(lang, sources, held_out)
    if not sources.folder:
        return arrange(gather(sources, held_out), doubt)
    lines = _lines(list_files(sources.folder), sources.encoding)
    return arrange(gather_own(str(sources.folder), lines, held_out), doubt)


def _write(paragraphs: Iterable[_Paragraph], out: Path, limit: int | None) -> dict[str, int]:
    counts: Counter[str] = Counter()
    with open_output(out) as stream, progress_bar(str(out), limit or 0, "words", delay=2) as bar:
        for kind, text in paragraphs:
            print(text, file=stream)
            counts[kind] += (words := count_words(text))
            bar.update(words)
            if limit and counts.total() >= limit:
                break
        if not counts.total():
            raise InputError(f"there are no words for {out}: the text is empty, or all excluded")
    return dict(counts)
