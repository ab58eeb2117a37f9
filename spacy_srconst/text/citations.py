"""Legal citations, in which nearly every word is cut short: `18 Vet. App. 395 (Fed. Cir. 2004)`.

The expressions here match tokens that are joined by spaces.
"""

import re
from collections.abc import Sequence

from . import abbreviations as known

NEARBY = 12  # tokens on each side that are looked at

_LONGEST_ABBREVIATION = 8
_SHORT = r"(?:[A-Z][A-Za-z'’]{0,7} ?\. ?(?:& )?)"
_NAME = r"(?:(?:[A-Z\d][\w.'’]*|[.,&-]|of|['’]\w+) )"
_ALWAYS_GOES_ON = re.compile(r"[§¶&]|v ?\. |ex rel|at (?:\* )?\d|(?:art|amend|ch|tit) ?\. ")
_NUMBER = re.compile(r"\d|\( \w|[IVXL]+ (?![a-z'’])")
_SERIES = re.compile(rf"{_SHORT}+(?:[\d§¶]|at \d)")
_AFTER_VOLUME = re.compile(rf"\d (?:[A-Z]\w* )?{_SHORT}*$")
_IN_SERIES = re.compile(rf"\d (?:[A-Z]\w* )?{_SHORT}+$")
_CASE_OR_CODE = re.compile(rf"{_NAME}*?(?:v ?\. |§)")
_DEFENDANT, _VOLUME = re.compile(rf"\bv ?\. {_NAME}*$"), re.compile(rf"{_NAME}*?, \d+ [A-Z]")
_COURT, _YEAR = re.compile(rf"\( {_NAME}*$"), re.compile(rf"{_NAME}*?(?:1[6-9]|20)\d\d \)")


def may_be_cited(word: str) -> bool:
    return word in known.CITED or (word.istitle() and len(word) <= _LONGEST_ABBREVIATION)


def goes_on(before: Sequence[str], word: str, after: Sequence[str]) -> bool:
    """Whether the stop after `word` is inside a citation. The rest are the tokens around them."""
    lower, following = word.lower(), after[0]
    is_opener = following.istitle() and following.lower() in known.OPENERS and after[1:2] != ["."]
    if is_opener and len(following) > 1:
        return False
    left, right = (" ".join(w for w in side if not w.isspace()) + " " for side in (before, after))
    if _ALWAYS_GOES_ON.match(right):
        return True
    if word.islower():  # art. III, cert. denied
        is_followed = following.islower() or _NUMBER.match(right)
        return lower in known.BEFORE_NUMERALS and bool(is_followed)
    if lower in known.CITED_ONLY:
        return not is_opener
    if lower in known.CITED:
        is_in_prose = bool(before) and before[-1].isalpha() and before[-1].islower()
        short = following.rstrip(".")
        is_chained = right.startswith((f"{short}. ", f"{short} . ")) and _is_short(short)
        if is_chained or following.islower() or _SERIES.match(right) or _CASE_OR_CODE.match(right):
            return True
        if _NUMBER.match(right) and not is_in_prose:
            return True
    return bool(
        (_SERIES.match(right) and _AFTER_VOLUME.search(left))
        or (following[0].isdigit() and _IN_SERIES.search(left))
        or (_VOLUME.match(right) and _DEFENDANT.search(left))
        or (_YEAR.match(right) and _COURT.search(left))
    )


def _is_short(word: str) -> bool:
    lower = word.lower()
    return len(word) == 1 or "." in word or lower in known.CITED or lower in known.ABBREVIATIONS
