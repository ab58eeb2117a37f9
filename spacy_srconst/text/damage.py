"""Sentences run together as real text has them, for learning where sentences start.

Writers leave out stops, capitals and spaces, and wrap their lines. They also put stops where no
sentence ends: after abbreviations and the numbers of a list, and in ellipses.
"""

import textwrap
from collections.abc import Sequence
from random import Random

import regex

# The share of sentences that get a stop inside.
_ABBREVIATION, _LIST, _ELLIPSIS = 0.05, 0.03, 0.02
# The share of passages that get each change.
_SPEECH, _NO_STOPS, _GLUED = 0.3, 0.06, 0.1
_LOWER_CASE, _NO_CAPITALS, _UPPER_CASE = 0.06, 0.06, 0.01
_WRAPPED, _LINES, _LINE_FOR_STOP = 0.14, 0.06, 0.1

_PUNCTUATION = regex.compile(r"(?V1)(?:[\p{P}--[%&#@]](?<![\w]['’-](?=\w)|\d[.,:/](?=\d))|[`*])+")
_FINAL_STOP = regex.compile(r"\s*[.!?…]+$")
_ENDED = regex.compile(r"""[.!?…]["'”’»)\]]*$""")
_TO_SHORTEN = regex.compile(
    r"(?<=[ (])(?:\p{Ll}{4,}(?= [\p{Ll}\d])|\p{Lu}\p{Ll}{3,}(?= \d| \p{Lu}\p{Ll}{3}))"
)
_BEFORE_ITEM = regex.compile(r"[,;] (?:\p{Ll}{1,3} (?=\w+ ))?+(?=\w)")
_SPACE = regex.compile(r"(?<=\w) (?=\w)")


def as_speech(sentence: str) -> str:
    """Without punctuation, but for that inside a word or a number."""
    return " ".join(_PUNCTUATION.sub(" ", sentence).split())


def damage(sentences: Sequence[str], random: Random) -> tuple[str, list[int]]:
    """One text, and the offset of each sentence in it. One that has vanished gets the next's."""
    sentences = (_spoken if random.random() < _SPEECH else _typed)(sentences, random)
    layout, is_glued = random.random(), random.random() < _GLUED
    text, starts = "", []
    for sentence in sentences:
        is_ended = _ENDED.search(text[-8:])
        if not text or not sentence:
            between = ""
        elif layout < _LINES or (layout < _LINES + _LINE_FOR_STOP and not is_ended):
            between = "\n"
        else:
            between = "" if is_glued and text[-1] in ".!?" and random.random() < 0.7 else " "
        starts.append(len(text) + len(between))
        text += between + sentence
    return _wrapped(text, random) if layout > 1 - _WRAPPED else text, starts


def _spoken(sentences: Sequence[str], random: Random) -> list[str]:
    spoken, case = list(map(as_speech, sentences)), random.random()
    if case < 0.75:
        return [sentence.lower() for sentence in spoken]
    return list(map(_without_capital, spoken)) if case < 0.9 else spoken


def _typed(sentences: Sequence[str], random: Random) -> list[str]:
    typed = [_with_inner_stops(sentence, random) for sentence in sentences]
    if random.random() < _NO_STOPS:
        typed = [_FINAL_STOP.sub("", each) if random.random() < 0.6 else each for each in typed]
    case = random.random()
    if case < _LOWER_CASE:
        return [sentence.lower() for sentence in typed]
    if case < _LOWER_CASE + _NO_CAPITALS:
        return [_without_capital(each) if random.random() < 0.6 else each for each in typed]
    return [sentence.upper() for sentence in typed] if case > 1 - _UPPER_CASE else typed


def _without_capital(sentence: str) -> str:
    return sentence if sentence[:2] in ("I ", "I'", "I’") else sentence[:1].lower() + sentence[1:]


def _with_inner_stops(sentence: str, random: Random) -> str:
    kind = random.random()
    if kind < _ABBREVIATION:
        if words := list(_TO_SHORTEN.finditer(sentence)):
            # Writers shorten most where room is tight: in brackets, and before numbers.
            weights = [
                1 + 9 * (sentence[w.start() - 1] == "(") + 9 * sentence[w.end() + 1].isdigit()
                for w in words
            ]
            [word] = random.choices(words, weights)
            end = word.start() + random.randint(1, min(len(word[0]) - 2, 6))
            return f"{sentence[:end]}.{sentence[word.end() :]}"
    elif kind < _ABBREVIATION + _LIST:
        return _numbered(sentence, random)
    elif kind < _ABBREVIATION + _LIST + _ELLIPSIS and (spaces := [*_SPACE.finditer(sentence)]):
        at, dots = random.choice(spaces).start(), random.choice([" . . .", " . . .", "...", " ..."])
        return sentence[:at] + dots + sentence[at:]
    return sentence


def _numbered(sentence: str, random: Random) -> str:
    """With numbers before its last few parts, the first of which starts after a colon or a word."""
    later = [found.end() for found in _BEFORE_ITEM.finditer(sentence)][-random.randint(1, 4) :]
    head = sentence[: later[0] - 1] if later else ""
    spaces = [found.end() for found in _SPACE.finditer(head)][-5:]
    if not spaces:
        return sentence
    first = head.rindex(": ") + 2 if ": " in head else random.choice(spaces)
    names = random.choice(["12345", "12345", "12345", "abcde", ["i", "ii", "iii", "iv", "v"]])
    for name, at in reversed(list(zip(names, [first, *later], strict=False))):
        sentence = f"{sentence[:at]}{name}. {sentence[at:]}"
    return sentence


def _wrapped(text: str, random: Random) -> str:
    """Every character keeps its place."""
    lines = textwrap.wrap(
        text,
        random.choice([72, 72, 80, random.randint(25, 110)]),
        expand_tabs=False,
        break_long_words=False,
        break_on_hyphens=False,
        drop_whitespace=False,
    )
    wrapped, end = list(text), 0
    for line in lines[:-1]:
        end += len(line)
        if text[space := end - (text[end] != " ")] == " ":
            wrapped[space] = "\n"
    return "".join(wrapped)
