"""Telling that text is in another language than its model's, before the model makes nonsense of it.

It counts the stop words that spaCy ships. Whatever is in doubt passes.
"""

import runpy
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path

import regex
import spacy.lang
from spacy.lang.en.stop_words import STOP_WORDS as ENGLISH
from spacy.util import get_lang_class

from ..errors import InputError
from ..storage.files import Paths, list_files, read_pieces
from ..writing_systems import UNSPACED
from .passages import Passage

SAMPLE = 20_000  # characters from the start of an input
JUDGED = ("en", "es", "fr", "id", "ja", "zh")  # the languages whose models have their text checked

_SURELY_ENGLISH = 0.25  # the share of English stop words at which no other list is loaded
_FOREIGN_SHARE, _FOREIGN_WORDS = 0.15, 3  # the least of another language's, and of different ones
_SCRIPT_SHARE, _SCRIPT_WORDS = 0.6, 4  # the same for words in another alphabet
_QUOTED_SHARE = 10  # one English stop word in so many foreign ones may introduce a quotation
_FAVOUR = 1.25  # for a JUDGED language over a close relative, as for Indonesian over Malay
_NAME_PART = regex.compile(r"[ae]l|bin|d[aeo]s?|de[lnr]|della|d[iu]|l[aeo]s?|ter|v[ao]n")

# Two characters of a script without spaces count as a word.
_CHUNK = regex.compile(rf"[{UNSPACED}]{{1,2}}|[^\s{UNSPACED}]+")
_WORD = regex.compile(r"\p{P}*([\p{L}\p{M}]+(?:['’]\p{L}*)?)\p{P}*")
_OTHER_ALPHABET = regex.compile(r"(?V1)[\p{L}--\p{Latin}--\p{Common}][\p{L}\p{M}]")
_QUOTATION = regex.compile(r"(?s)\".*?\"|“.*?”|„.*?[“”]|«.*?»|「.*?」|(?m:^>[^\n]*)")
_BY_SCRIPT = {
    "ja": regex.compile(r"[\p{Hiragana}\p{Katakana}]"),
    "ko": regex.compile(r"\p{Hangul}"),
    "th": regex.compile(r"\p{Thai}"),
    "zh": regex.compile(r"\p{Han}"),
}
_HAN_OR_KANA = regex.compile(r"[\p{Han}\p{Hiragana}\p{Katakana}ー]")
_HIRAGANA = regex.compile(r"\p{Hiragana}")
_CHINESE_WORDS = regex.compile("[是很你她們這嗎呢吧]")  # that Japanese hardly uses
_FEWEST_HAN, _FEWEST_HIRAGANA, _NAMES_SHARE = 6, 3, 5
UNNAMED = "xx"


def foreign_language(text: str, expected: str = "en") -> str | None:
    """spaCy's code for the language, or UNNAMED, or None if the text may be in `expected`."""
    if expected not in JUDGED:
        return None
    words, size = _words(text)
    if expected == "en" and _count(words, ENGLISH) >= _SURELY_ENGLISH * size:
        return None
    own = _stop_words()[expected]
    if expected in ("ja", "zh"):
        if (found := _japanese_or_chinese(text)) not in (None, expected):
            return found
        own = set(filter(_HAN_OR_KANA.match, words))
    code = _likeliest(words, expected)
    listed = _stop_words().get(code, set())
    foreign = set(filter(_OTHER_ALPHABET.match, words)) - own
    if (n_foreign := _count(words, foreign)) >= max(_SCRIPT_SHARE * size, _SCRIPT_WORDS):
        scripts = (
            c for c, script in _BY_SCRIPT.items() if len(script.findall(text)) > n_foreign / 5
        )
        code = next(scripts, code)
    else:
        foreign = words.keys() & listed - own
        telling = {word for word in foreign if not _NAME_PART.fullmatch(word)}
        n_lower = len(telling.intersection(text.split()))
        if expected != "en" and code in JUDGED:
            is_enough = n_lower > 0 and _count(words, telling) > 1
        else:
            # Headlines have no stop words either, and "War", "Man" and "Hat" are German ones.
            is_enough = len(telling) >= _FOREIGN_WORDS * (1 + (n_lower < 2))
        # Where endings do the work of stop words, as in Turkish, accents make up the share.
        n_foreign = sum(n for word, n in words.items() if word in foreign or not word.isascii())
        if not is_enough or n_foreign < _FOREIGN_SHARE * size:
            return None
    if _count(words, own - listed) * _QUOTED_SHARE >= n_foreign:
        return None
    unquoted, _ = _words(_QUOTATION.sub(" ", text))
    return None if unquoted and foreign.isdisjoint(unquoted) else code


def require_language(text: str, source: object, expected: str = "en") -> None:
    if (code := foreign_language(text[:SAMPLE], expected)) is None:
        return
    given = "--lang en" if expected == "en" else f"--model spacy_srconst_{expected}"
    advice = f"--lang {'L' if code == UNNAMED else code}"
    if code != "en":
        advice += " if that language's package is installed, or --model with one from"
        advice += " `srconst train`"
    raise InputError(
        f"{source}: this looks like {language_name(code)}, and the model is for"
        f" {language_name(expected)}. Give {advice}. To parse it as {language_name(expected)} all"
        f" the same, give {given}."
    )


def language_name(code: str) -> str:
    return "another language" if code == UNNAMED else get_lang_class(code).__name__


def require_language_files(paths: Paths, encoding: str | None = None, expected: str = "en") -> None:
    """Pipes are passed over, and so are files that cannot be read, which their reader reports."""
    for path in filter(Path.is_file, list_files(paths)):
        start = ""
        with suppress(InputError):
            for piece in read_pieces(path, encoding, SAMPLE):
                if len(start := start + piece) >= SAMPLE:
                    break
        require_language(start, path, expected)


def in_language(
    items: Iterable[Passage | None], source: object, expected: str = "en"
) -> Iterator[Passage | None]:
    """The items, once their start is known to be in `expected`. A None, which asks for an answer
    now, lets those before it pass, but they still count: timing does not change the verdict."""
    rest = iter(items)
    held: list[Passage | None] = []
    sample: list[str] = []
    size = 0
    for item in rest:
        held.append(item)
        if item is None:
            yield from held
            held = []
            continue
        sample.append(item.text)
        if (size := size + len(sample[-1]) + 1) >= SAMPLE:
            break
    require_language("\n".join(sample), source, expected)
    yield from held
    yield from rest


def _words(text: str) -> tuple[Counter[str], int]:
    """The words in lower case, and the number of all chunks, such as numbers and code.

    A word in capitals is more often an acronym, unless all are.
    """
    chunks = _CHUNK.findall(text.lower() if text.isupper() else text)
    words = (word[1] for word in map(_WORD.fullmatch, chunks) if word)
    return Counter(w.lower() for w in words if len(w) > 1 and not w.isupper()), len(chunks)


def _count(words: Counter[str], among: set[str]) -> int:
    return sum(words[word] for word in words.keys() & among)


def _japanese_or_chinese(text: str) -> str | None:
    """Japanese has hiragana, and Chinese has characters that Japanese lacks. Each may cite a name
    from the other."""
    letters = "".join(_HAN_OR_KANA.findall(_QUOTATION.sub("", text)) or _HAN_OR_KANA.findall(text))
    japanese = len(_HIRAGANA.findall(letters))
    chinese = letters.encode("cp932", "replace").count(b"?") + len(_CHINESE_WORDS.findall(letters))
    if japanese >= _FEWEST_HIRAGANA and japanese > _NAMES_SHARE * chinese:
        return "ja" if japanese * _NAMES_SHARE >= len(letters) else None
    return "zh" if len(letters) >= _FEWEST_HAN and chinese > _NAMES_SHARE * japanese else None


def _likeliest(words: Counter[str], expected: str) -> str:
    """Some lists hold English words too, which say nothing about their language."""
    counts = {
        code: _count(words, own if code == "en" else own - ENGLISH) * _FAVOUR ** (code in JUDGED)
        for code, own in _stop_words().items()
        if code != expected
    }
    best = max(counts, key=counts.__getitem__)
    return best if counts[best] else UNNAMED


@cache
def _stop_words() -> dict[str, set[str]]:
    """By language. The lists are read alone, since importing all the languages takes seconds."""
    files = sorted(Path(spacy.lang.__path__[0]).glob("*/stop_words.py"))
    return {file.parent.name: set(runpy.run_path(str(file))["STOP_WORDS"]) for file in files}
