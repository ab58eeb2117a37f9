"""A treebank's word as it is typed, and the tokens that a tokenizer makes of that.

AnCora and Sequoia join the words of a unit with `_`, as in "à_partir_de", which nobody types.
"""

import re
from collections.abc import Callable, Sequence

from .addresses import is_address

Tokenize = Callable[[str], Sequence[str]]

# In an address, and at either end of a word, a `_` is typed.
_JOINER = re.compile(r"(?<=[^_])_(?=[^_])|\s+")
_NO_SPACE = re.compile(
    r"(?<=[-/'’(\[¿¡]) | (?=[-/'’)\],.…])"  # beside these marks
    r"|(?<=\d ,) (?=\d)"  # and in a decimal number
)


def typed_form(word: str) -> str:
    """The text of a word: "d'abord" for "d'_abord", "20 000" for "20_000", "3,5" for "3_,_5"."""
    if word.isalnum() or is_address(word):
        return word
    return _NO_SPACE.sub("", _JOINER.sub(" ", word).strip()) or word


def typed_pieces(word: str, tokenize: Tokenize) -> list[str]:
    """The tokens of a word's typed form. They hold its characters, less its joiners.

    `tokenize` gives the tokens of a text, and changes no character.
    """
    text = typed_form(word)
    # A clitic or a prefix, as "-il", "l'" or "ex-", is cut as it would be beside its host.
    before = "x" if re.match(r"-[^\W\d]", text) else ""
    after = "a" if re.search(r"[^\W\d][-'’]$", text) else ""
    pieces = [piece for piece in tokenize(before + text + after) if piece.strip()]
    if not pieces:
        return [word]
    pieces[0] = pieces[0].removeprefix(before)
    pieces[-1] = pieces[-1].removesuffix(after)
    return list(filter(None, pieces))
