"""The characters that Java's `\\p{...}` stands for, as far as Python's Unicode tables tell."""

import re
import sys
import unicodedata
from collections.abc import Callable, Iterable
from functools import cache
from itertools import groupby

_SPACES = r"\t-\r\x85"
_CASED_SYMBOLS = r"\u24b6-\u24e9"
_POSIX = {
    "Lower": "a-z",
    "Upper": "A-Z",
    "ASCII": r"\x00-\x7f",
    "Alpha": "a-zA-Z",
    "Digit": "0-9",
    "Alnum": "a-zA-Z0-9",
    "Punct": r"!-/:-@\[-`{-~",
    "Graph": "!-~",
    "Print": r"\x20-~",
    "Blank": r"\x20\t",
    "Cntrl": r"\x00-\x1f\x7f",
    "XDigit": "0-9a-fA-F",
    "Space": r"\x20\t-\r",
    "L1": r"\x00-\xff",
    "all": r"\s\S",
}
# What follows `Is` or `java`, in lower case: categories or other such names, and further ranges.
_UNIONS = {
    "lc": ("Lu Ll Lt", ""),
    "ld": ("L Nd", ""),
    "letter": ("L", ""),
    "alphabetic": ("L Nl vowelsign", _CASED_SYMBOLS),
    "alpha": ("alphabetic", ""),
    "alnum": ("alphabetic Nd", ""),
    "letterordigit": ("L Nd", ""),
    "lower": ("lowercase", ""),
    "upper": ("uppercase", ""),
    "titlecase": ("Lt", ""),
    "digit": ("Nd", ""),
    "punctuation": ("P", ""),
    "punct": ("P", ""),
    "control": ("Cc", ""),
    "cntrl": ("Cc", ""),
    "isocontrol": ("Cc", ""),
    "whitespace": ("Z", _SPACES),
    "space": ("Z", _SPACES),
    "spacechar": ("Z", ""),
    "blank": ("Zs", r"\t"),
    "hexdigit": ("Nd", r"a-fA-F\uff21-\uff26\uff41-\uff46"),
    "xdigit": ("hexdigit", ""),
    "graph": ("L M N P S Cf Co", ""),
    "print": ("graph Zs", ""),
    "assigned": ("L M N P S Z Cc Cf Co Cs", ""),
    "defined": ("assigned", ""),
    "joincontrol": ("", r"\u200c\u200d"),
    "word": ("alphabetic M Nd Pc joincontrol", ""),
    "javaidentifierstart": ("L Nl Sc Pc", ""),
    "javaidentifierpart": ("L Nl Sc Pc Nd Mc Mn Cf", ""),
}
_IDEOGRAPH = re.compile("CJK (UNIFIED|COMPATIBILITY) IDEOGRAPH|HANGZHOU|IDEOGRAPHIC NUMBER ZERO")
_TESTS: dict[str, Callable[[str], object]] = {
    "lowercase": str.islower,
    "uppercase": str.isupper,
    "mirrored": unicodedata.mirrored,
    "ideographic": lambda character: _IDEOGRAPH.match(unicodedata.name(character, "")),
    "vowelsign": lambda character: "VOWEL SIGN" in unicodedata.name(character, ""),
}
# Python has no table of scripts, but a character's name starts with its script's.
_PLAIN_SCRIPTS = """
    ARABIC ARMENIAN BENGALI BOPOMOFO CHEROKEE COPTIC CYRILLIC DEVANAGARI ETHIOPIC GEORGIAN
    GOTHIC GREEK GUJARATI GURMUKHI HANGUL HEBREW HIRAGANA KANNADA KATAKANA KHMER LAO MALAYALAM
    MONGOLIAN MYANMAR OGHAM ORIYA RUNIC SINHALA SYRIAC TAMIL TELUGU THAANA THAI TIBETAN YI
    """
_SCRIPTS = {
    "HAN": "CJK (UNIFIED|COMPATIBILITY|RADICAL)|KANGXI|HANGZHOU|IDEOGRAPHIC (ITERATION|NUMBER Z)",
    "LATIN": "(FULLWIDTH )?LATIN (?!CROSS)|[A-Z]+ ORDINAL|(SMALL )?ROMAN NUMERAL",
} | {name: f"(HALFWIDTH )?{name} " for name in _PLAIN_SCRIPTS.split()}
_BLOCKS = {
    "basiclatin": (0x0, 0x7F),
    "latin1supplement": (0x80, 0xFF),
    "latinextendeda": (0x100, 0x17F),
    "latinextendedb": (0x180, 0x24F),
    "ipaextensions": (0x250, 0x2AF),
    "combiningdiacriticalmarks": (0x300, 0x36F),
    "greek": (0x370, 0x3FF),
    "greekandcoptic": (0x370, 0x3FF),
    "cyrillic": (0x400, 0x4FF),
    "armenian": (0x530, 0x58F),
    "hebrew": (0x590, 0x5FF),
    "arabic": (0x600, 0x6FF),
    "devanagari": (0x900, 0x97F),
    "bengali": (0x980, 0x9FF),
    "tamil": (0xB80, 0xBFF),
    "thai": (0xE00, 0xE7F),
    "georgian": (0x10A0, 0x10FF),
    "hanguljamo": (0x1100, 0x11FF),
    "latinextendedadditional": (0x1E00, 0x1EFF),
    "greekextended": (0x1F00, 0x1FFF),
    "generalpunctuation": (0x2000, 0x206F),
    "superscriptsandsubscripts": (0x2070, 0x209F),
    "currencysymbols": (0x20A0, 0x20CF),
    "arrows": (0x2190, 0x21FF),
    "mathematicaloperators": (0x2200, 0x22FF),
    "cjksymbolsandpunctuation": (0x3000, 0x303F),
    "hiragana": (0x3040, 0x309F),
    "katakana": (0x30A0, 0x30FF),
    "bopomofo": (0x3100, 0x312F),
    "cjkunifiedideographsextensiona": (0x3400, 0x4DBF),
    "cjkunifiedideographs": (0x4E00, 0x9FFF),
    "hangulsyllables": (0xAC00, 0xD7AF),
    "cjkcompatibilityideographs": (0xF900, 0xFAFF),
    "halfwidthandfullwidthforms": (0xFF00, 0xFFEF),
    "emoticons": (0x1F600, 0x1F64F),
}
_ASSIGNED_PLANES = range(0x40000)  # the rest holds no letters


def property_ranges(name: str, is_unicode: bool = False) -> str | None:
    """What goes between `[` and `]`, or None for an unknown name. `is_unicode` is Java's `(?U)`."""
    key, _, value = name.partition("=")
    if value:
        prefixes = {"sc": "Is", "script": "Is", "blk": "In", "block": "In"}
        prefixes |= {"gc": "", "general_category": ""}
        if key.lower() not in prefixes:
            return None
        name = prefixes[key.lower()] + value
    if name in _POSIX:
        return (is_unicode and _named(name.lower())) or _POSIX[name]
    loose = re.sub("[ _-]", "", name).lower()
    if name.startswith("In"):
        return _range(*_BLOCKS[loose[2:]]) if loose[2:] in _BLOCKS else None
    if name.startswith("Is"):
        return _named(name[2:]) or _named(loose[2:]) or _POSIX.get(name[2:]) or _script(loose[2:])
    if name.startswith("java"):
        return _named(loose[4:])
    return _named(loose) if name in ("LC", "LD") else _categories().get(name)


@cache
def _named(name: str) -> str | None:
    if name in _UNIONS:
        parts, more = _UNIONS[name]
        return "".join(_named(part) or "" for part in parts.split()) + more
    if name in _TESTS:
        return _passing(_TESTS[name])
    return _categories().get(name) if len(name) <= 2 else None


@cache
def _script(name: str) -> str | None:
    if name.upper() not in _SCRIPTS:
        return None
    start = re.compile(_SCRIPTS[name.upper()])
    return _passing(lambda character: start.match(unicodedata.name(character, "")))


@cache
def _categories() -> dict[str, str]:
    found: dict[str, str] = {}
    for category, ranges in _runs(map(unicodedata.category, map(chr, range(sys.maxunicode + 1)))):
        for name in (str(category), str(category)[0]):
            found[name] = found.get(name, "") + ranges
    return found


def _passing(test: Callable[[str], object]) -> str:
    runs = _runs(map(bool, map(test, map(chr, _ASSIGNED_PLANES))))
    return "".join(ranges for passes, ranges in runs if passes)


def _runs(values: Iterable[object]) -> Iterable[tuple[object, str]]:
    """From a value for each code point to the ranges that share one."""
    start = 0
    for value, run in groupby(values):
        end = start + len(list(run))
        yield value, _range(start, end - 1)
        start = end


def _range(first: int, last: int) -> str:
    return f"\\U{first:08x}-\\U{last:08x}"
