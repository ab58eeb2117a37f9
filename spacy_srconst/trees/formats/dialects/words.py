"""Leaves that hold more than a word: a lemma, further words, or layers of annotation."""

import re
from collections.abc import Sequence
from functools import lru_cache
from itertools import islice

from ....errors import InputError
from ....iteration import shared_length
from ..brackets import BracketError
from ..cleaning import PHRASE_LABEL
from ..escaping import ESCAPE
from .convention import LEAF, Convention, Sample, Source, rewrite_leaves, split_word
from .traces import is_trace

_LAYER = re.compile(r"\{(\w+)=([^{}]*|[{}])\}")
_ESCAPE = re.compile(ESCAPE)
_SEVERAL_WORDS = re.compile(r"\([^\s()]+\s+[^\s()]+\s+[^\s()]")
_CESS_BRACKETS = {"-Fpa-": "-LRB-", "-Fpt-": "-RRB-"}
_ICEPAHC_NAMES = {
    "dash": "-",
    "ellipsis": "…",
    "percent": "%",
    "numbersign": "#",
    "at": "@",
    "closeparen": "-RRB-",
    "slash": "/",
    "asterisk": "*",
    "apostrophe": "'",
}
_ICEPAHC_NAME = re.compile(rf"</?({'|'.join(_ICEPAHC_NAMES)})/?>")


def _shared_start(word: str, lemma: str) -> int:
    return shared_length(word[:3].casefold(), lemma[:3].casefold())


def _are_lemmas(pairs: Sequence[Sequence[str]]) -> bool:
    """Most words start as their lemmas do. The syllables of a compound seldom go past a letter."""
    shared = [(_shared_start(a, b), min(len(a), len(b), 3)) for a, b in pairs]
    alike, close = sum(n > 0 for n, _ in shared), sum(n >= most for n, most in shared)
    return bool(pairs) and alike >= 0.5 * len(pairs) and close >= 0.3 * len(pairs)


def _real_words(sample: Sample) -> list[str]:
    return [word for _, word in sample.leaves if word != "0" and (word[0] != "*" or " " in word)]


def _has_lemma_after_space(sample: Sample) -> bool:
    if not _SEVERAL_WORDS.search(sample.text):
        return False
    words = [split_word(word) for word in _real_words(sample)]
    pairs = [parts for parts in words if len(parts) == 2]
    others = [parts for parts in words if len(parts) != 2]
    if len(pairs) >= 20:  # enough to allow for punctuation without a lemma
        others = [parts for parts in others if any(map(str.isalnum, parts))]
    return len(pairs) > 1 and len(others) <= 0.05 * len(pairs) and _are_lemmas(pairs)


def _without_lemma_after_space(tag: str, text: str) -> str:
    parts = split_word(text)
    if len(parts) != 2:
        return text
    # The escape keeps a real star from being taken for a trace.
    return _CESS_BRACKETS.get(parts[0], parts[0].replace("*", "-U+002A-"))


def _has_spaces(sample: Sample) -> bool:
    if sample.found & {"lemma-nodes", "words-in-brackets"}:
        return True
    if not _SEVERAL_WORDS.search(sample.text):
        return False
    words = [(tag, split_word(word)) for tag, word in sample.leaves]
    long = [parts for tag, parts in words if len(parts) > 1 and not PHRASE_LABEL.match(tag)]
    pairs = [parts for parts in long if len(parts) == 2]
    # A stray case in English is a slip, and words that all come in twos may have lemmas.
    is_habit = len(long) > 1 or not all(part.isascii() for parts in long for part in parts)
    may_be_lemmas = len(pairs) == len(words) or (2 * len(pairs) > len(words) and _are_lemmas(pairs))
    return is_habit and len(long) >= 0.01 * len(words) and not may_be_lemmas


def _joined(text: str) -> str:
    return "-SP-".join(split_word(text))


def _at_hyphen(text: str) -> tuple[str, str]:
    """The word and its lemma, or "" if it has none. Either may hold hyphens itself."""
    masked = _ESCAPE.sub(lambda match: "x" * len(match[0]), text)
    cuts = [at for at in range(1, len(text) - 1) if masked[at] == "-"]
    if not cuts:
        return text, ""
    cut = max(
        cuts,
        key=lambda at: (
            _shared_start(text[: min(at, 3)], text[at + 1 : at + 4]),
            -abs(2 * at + 1 - len(text)),
        ),
    )
    return text[:cut], text[cut + 1 :]


def _has_lemma_after_hyphen(sample: Sample) -> bool:
    first = (leaf[2] for leaf in islice(LEAF.finditer(sample.text), 40))
    if not sample.has_ids and sum(1 if "-" in word else -1 for word in first) < 0:
        return False
    words = _real_words(sample)
    if sum("-" in word for word in words) < 0.8 * len(words):
        return False
    pairs = [(word.strip("$"), lemma) for word, lemma in map(_at_hyphen, words) if lemma]
    # "ha-ha" alone shows nothing.
    is_enough = sample.has_ids or len(pairs) >= 10 or any(x in words for x in (".-.", ",-,"))
    return is_enough and len(pairs) >= 0.8 * len(words) and _are_lemmas(pairs)


@lru_cache(maxsize=50_000)
def _without_lemma_after_hyphen(tag: str, text: str) -> str | None:
    if text == "0":  # the number would be "0-0"
        return None
    if is_trace(tag, text):
        return text
    word = _at_hyphen(text)[0]
    word = _ICEPAHC_NAME.sub(lambda match: _ICEPAHC_NAMES[match[1]], word.strip("$") or word)
    return word.replace("*", "-U+002A-")


def _has_layers(sample: Sample) -> bool:
    if "{" not in sample.text:
        return False
    words = _real_words(sample)
    return 2 * sum(bool(_LAYER.match(word)) for word in words) > len(words)


def _choose_layer(text: str, source: Source) -> str:
    names = list(dict.fromkeys(name for name, _ in _LAYER.findall(text)))
    choices = ", ".join(names[:20])
    if names and source.layer is None:
        raise InputError(
            f"{source.name}: each word holds layers. Choose one with --layer: {choices}."
        )

    def choose(tag: str, word: str) -> str | None:
        layers = dict(_LAYER.findall(word))
        if not layers:
            return word
        if not (value := layers.get(source.layer, "").strip()):
            problem = f"a word lacks the --layer {source.layer}. This tree has {choices}"
            raise BracketError(problem, text.index(word))
        return None if value[0] == "*" != value and is_trace(tag, value) else _joined(value)

    return rewrite_leaves(text, choose)


LAYERS = Convention(
    "layers",
    "of each word's {name=value} layers, the one that --layer names is read",
    _has_layers,
    _choose_layer,
    group="leaf",
    is_final=True,
)
WORD_THEN_LEMMA = Convention(
    "word-then-lemma",
    "a lemma follows each word after a space, and is left out",
    _has_lemma_after_space,
    lambda text, _: rewrite_leaves(text, _without_lemma_after_space),
    group="leaf",
)
LEMMA_AFTER_HYPHEN = Convention(
    "lemma-after-hyphen",
    "a lemma follows each word after a hyphen, and is left out, as is the $ that marks a split",
    _has_lemma_after_hyphen,
    lambda text, _: rewrite_leaves(text, _without_lemma_after_hyphen),
    group="leaf",
    is_cleaning=True,
)
SPACES = Convention(
    "spaces",
    "all that stands under one tag is one word, spaces included",
    _has_spaces,
    lambda text, _: rewrite_leaves(text, lambda _, word: _joined(word)),
    group="leaf",
)
