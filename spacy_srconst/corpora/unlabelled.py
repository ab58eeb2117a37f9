"""Unlabelled text that suits a corpus, one paragraph a line."""

import sys
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice
from pathlib import Path
from random import Random

from ..errors import InputError
from ..jobs.parsing import count_words
from ..progress import progress_bar
from ..resources.sources import Reader
from ..storage.files import STANDARD_STREAM, Paths, list_files, open_output, read_lines
from ..text.casual import type_casually
from ..text.mixing import mix
from .overlap import HeldOut
from .sample import sample_file, warn_of_keeping, warn_of_sample
from .sources import Sources, data_folder
from .text_sources import download_kind
from .transfer import UnavailableError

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

# The shares of the text that the transformer labels. The last fills in when another runs out.
_TEACHER = {"everyday": 0.7, "biomedical": 0.1, "general": 0.2}
_TEACHER_WITHOUT_GENERAL = {"everyday": 0.9, "biomedical": 0.1}
_SPARE = 1000  # words beyond its share, since a mix ends when its last sort does
_TURN = 20  # paragraphs that each kind gives in its turn

_Paragraph = tuple[str, str]  # its kind, and its text


def prepare_text(
    name: str,
    out: str | Path,
    sources: Sources | None = None,
    limit: int | None = None,
    exclude: Paths = (),
) -> dict[str, int]:
    """Write the text for a name in TEXTS, and count the words of each kind.

    The kinds take turns, so that any first part is a mix of them. The text ends with the paragraph
    that reaches `limit` words. Paragraphs that share a long run with a tree in `exclude` go.
    """
    sources, out = sources or Sources(), Path(out)
    if name not in TEXTS and not sources.folder:
        raise InputError(f"no text is known for {name!r}: give --source, or {', '.join(TEXTS)}")
    treebanks = list_files(exclude)
    inputs = [*treebanks, *list_files(sources.folder or ())]
    if out.is_file() and any(path.is_file() and path.samefile(out) for path in inputs):
        raise InputError(f"{out} is one of the inputs. Write to another file or folder.")
    held_out = HeldOut(_sentences(treebanks))
    try:
        if name == "teacher":
            return _write(_for_teacher(sources, limit, held_out), out, limit)
        return _write(_take_turns(_kinds(name, sources, limit), held_out), out, limit)
    except UnavailableError as error:
        if not sources.or_sample:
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
            print(f"SRCONST_DATA is {data_folder()}, but has no {sort} text.", file=sys.stderr)
        share = limit // count + 1 if limit else None
        kinds |= found or {kind: download_kind(kind, sources, share) for kind in _SORTS[sort][1]}
    return kinds


def _local(sort: str) -> dict[str, Iterator[str]]:
    if not (data := data_folder()):
        return {}
    files = {kind: sorted((data / "text").glob(f"{kind}-*")) for kind in _SORTS[sort][0]}
    return {kind: _lines(paths) for kind, paths in files.items() if paths}


def _lines(files: Sequence[Path], encoding: str | None = None) -> Iterator[str]:
    return chain.from_iterable(read_lines(path, encoding) for path in files)


def _sample() -> dict[str, Iterator[str]]:
    # Three times, since what occurs less often is not counted.
    return {"the tiny sample": _lines([sample_file("sample.txt")] * 3)}


def _holds_real_text(path: Path) -> bool:
    if str(path) == STANDARD_STREAM or not path.is_file():
        return False
    return not set(read_lines(sample_file("sample.txt"))).issuperset(read_lines(path))


def _take_turns(
    kinds: dict[str, Iterator[str]], held_out: HeldOut, turn: int = _TURN
) -> Iterator[_Paragraph]:
    waiting = [*kinds]
    while waiting:
        kind, given = waiting.pop(0), 0
        for text in islice(kinds[kind], turn):
            given += 1
            if not held_out.overlaps(text):
                yield kind, text
        if given == turn:
            waiting.append(kind)


def _for_teacher(sources: Sources, limit: int | None, held_out: HeldOut) -> Iterator[_Paragraph]:
    """A shuffled mix of all sorts of English, some of it changed to what users type."""
    shares = _TEACHER if _local("general") else _TEACHER_WITHOUT_GENERAL
    shares = {"teacher": 1.0} if sources.folder else shares
    piles, words = [], 0
    kind_of: dict[str, str] = {}
    for number, (sort, share) in enumerate(shares.items(), 1):
        wanted = None
        # What is at hand is shuffled whole. What is not is downloaded only as far as needed.
        if limit and not sources.folder and not _local(sort):
            rest = limit - words if number == len(shares) else 0
            wanted = round(max(limit * share, rest)) + _SPARE
        kinds = _kinds(sort, sources, wanted)
        pile = [*_first(_take_turns(kinds, held_out, _TURN if wanted else sys.maxsize), wanted)]
        kind_of |= {text: kind for kind, text in pile}
        words += sum(count_words(text) for _, text in pile)
        piles.append((share, [text for _, text in pile]))
    random = Random(0)
    return ((kind_of[text], type_casually(text, random)) for text in mix(piles, random))


def _first(paragraphs: Iterable[_Paragraph], limit: int | None) -> Iterator[_Paragraph]:
    words = 0
    for kind, text in paragraphs:
        yield kind, text
        if limit and (words := words + count_words(text)) >= limit:
            return


def _write(paragraphs: Iterable[_Paragraph], out: Path, limit: int | None) -> dict[str, int]:
    counts: Counter[str] = Counter()
    with open_output(out) as stream, progress_bar(str(out), limit or 0, "words", delay=2) as bar:
        for kind, text in _first(paragraphs, limit):
            print(text, file=stream)
            counts[kind] += (words := count_words(text))
            bar.update(words)
        if not counts.total():
            raise InputError(f"there are no words for {out}: the text is empty, or all excluded")
    return dict(counts)
