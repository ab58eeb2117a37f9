"""What the speakers in a transcript said, a turn at a time, without the transcribers' notes."""

import csv
import json
import re
from collections.abc import Iterator
from itertools import groupby

_TAG = re.compile(r"</?UNSURE>|<[^>]*>")
_STAGE_DIRECTION = re.compile(r"\([^)]*\)|\[[^]]*\]")
_CHAT_LINE = re.compile(r"^\[[\d:]+\] <([^>]+)> (.*)", re.M)
_ADDRESSEE = re.compile(r"^(\S+?) ?[:,] +")

_REPAIR = "{disfmarker}"
_MEETING_SPACING = [
    (re.compile(r"\{\w+\}|@"), ""),
    (re.compile(r"(?<=[A-Z])_"), ""),  # T_V_
    (re.compile(r"\s+"), " "),
    (re.compile(r"^[ ,.?-]+"), ""),
    (re.compile(r'" ([^"]*?) ?"'), r'"\1"'),
    (re.compile(r" (?=[,.?!;:]|'(?:s|m|d|re|ve|ll)\b|n't)"), ""),
    (re.compile(r"([,.?])[,.]+"), r"\1"),
    (re.compile(r"--(?: --)+"), "--"),
]
_SPACED_HYPHEN = re.compile(r"(\w+) - (?=(\w*))")
_SHORT_PREFIXES = {"uh", "mm", "re", "co", "non", "pre"}


def token_table(text: str) -> Iterator[str]:
    """Rev's files have a row for each word, with its speaker and its punctuation."""
    rows = csv.DictReader(text.splitlines(), delimiter="|", quoting=csv.QUOTE_NONE)
    for _, turn in groupby(rows, lambda row: row["speaker"]):
        said = (row for row in turn if not row["token"].startswith("<"))
        yield " ".join(
            f"{row.get('prepunctuation') or ''}{row['token']}{row['punctuation']}" for row in said
        )


def text_grid(text: str) -> Iterator[str]:
    """Praat's intervals."""
    for said in re.findall(r'^\s*text = "(.*)" *$', text, re.M):
        yield re.sub(r" (?=[,.?])", "", " ".join(_TAG.sub("", said).split())).lstrip(",.? ")


def subtitles(text: str) -> Iterator[str]:
    """CRD3 has each turn as the lines that were shown."""
    for turn in json.loads(text)["TURNS"]:
        yield " ".join(_STAGE_DIRECTION.sub("", " ".join(turn["UTTERANCES"])).split())


def chat(text: str) -> Iterator[str]:
    """An IRC log's messages, without the name of whom they answer."""
    lines = _CHAT_LINE.findall(text)
    names = {name.lower() for name, _ in lines}
    for _, message in lines:
        addressee = _ADDRESSEE.match(message)
        is_answer = addressee and addressee[1].lower() in names
        yield _ADDRESSEE.sub("", message) if is_answer else message


def meeting(text: str, repair: str = "") -> Iterator[str]:
    """QMSum's turns are tokenized. `repair` is written where a speaker breaks off."""
    for turn in json.loads(text)["meeting_transcripts"]:
        said = turn["content"].replace(_REPAIR, repair)
        for pattern, replacement in _MEETING_SPACING:
            said = pattern.sub(replacement, said)
        yield _SPACED_HYPHEN.sub(_close_hyphen, said)


def _close_hyphen(match: re.Match[str]) -> str:
    """The same mark stands in "man-pages" and after a word that is cut off, as in "th- the"."""
    left, right = match[1].lower(), match[2].lower()
    is_cut = right.startswith(left) or not right or (len(left) < 4 and left not in _SHORT_PREFIXES)
    return f"{match[1]}- " if is_cut else f"{match[1]}-"
