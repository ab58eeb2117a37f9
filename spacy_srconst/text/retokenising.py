"""Given tokens to those of the normalised text, with merges undone and English contractions right.

Only the chunks between white space that hold a changed or doubtful token are tokenised again.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Container, Iterator, Sequence
from itertools import accumulate, chain, compress, pairwise
from typing import Any, NamedTuple

import regex

from .abbreviations import OPENERS
from .addresses import is_address
from .normalising import normalise
from .prescan import doubtful_tokens, join_tokens, may_need_normalising

# spaCy takes these words for contractions without an apostrophe. "id" and "wed" are that only
# before a bare verb, and the others are nouns after a determiner.
_AFTER_WOULD = (
    "also|always|be|been|better|buy|call|come|definitely|do|ever|expect|feel|get|give|go|guess|had|"
    "hate|have|highly|imagine|just|keep|know|let|like|love|make|much|need|never|pay|prefer|"
    "probably|put|rather|really|recommend|say|see|still|suggest|take|tell|think|try|use|want"
)
_WHOLE_WORD = regex.compile(
    rf"""(?i) (?:id|wed)\b (?!\s+(?:{_AFTER_WOULD})\b)
    | (?<=\b(?:a|an|the|his|its|my|your|our|their|such)\s{{1,9}}) (?:id|cant|wont|whys|hows)\b
    | (?<=\b(?:am|is|are|was|were)\s{{1,9}}) wont(?=\s+to\b)""",
    regex.VERBOSE,
)

_CLITIC_AND_STOP = regex.compile(r"[A-Z]['’][STMD]\.$")  # which spaCy takes for an initial
# A stop with no space after it. spaCy cuts only at a period between a small letter and a capital.
_GLUED = regex.compile(
    r"""(?<=[\p{L}\d)%"”]{2})
    (?: [?!]+ (?=["“¿¡]?(?:\p{Lu}|\p{Ll}{2}|i\b))
      | \.+ (?=(?:\L<openers>|i|we|he|she|they|you|the)(?:['’]|$)) )""",
    regex.VERBOSE,
    openers=[word.capitalize() for word in OPENERS if word != "a"],
)
_CODE = regex.compile(r"[/\\@=<>{}_]")
_MOST_CHUNKS = 100_000  # that a tokenizer remembers

Word = tuple[str, int]  # with its offset


class Tokenizer:
    """A pipeline's tokenizer, which remembers its answers.

    `rules` are the special cases of a rule-based one, each with its tokens. A model that finds
    sentences needs one that `cuts_at_stops`, so that a sentence can start inside "here?We".
    """

    def __init__(
        self,
        tokenize: Callable[[str], list[str]],
        rules: dict[str, Any] | None = None,
        cuts_at_stops: bool = False,
    ) -> None:
        self.tokenize, self.rules, self.cuts_at_stops = tokenize, rules, cuts_at_stops
        self._known: dict[str, list[Word]] = {}

    def __call__(self, text: str, offset: int) -> list[Word]:
        if text not in self._known:
            if len(self._known) >= _MOST_CHUNKS:
                self._known.clear()
            pieces = self.tokenize(text)
            if "".join("".join(pieces).split()) != "".join(text.split()):
                pieces = text.split()  # a tokenizer that respells
            self._known[text] = list(_locate(pieces, text))
        return [(word, offset + start) for word, start in self._known[text]]

    def doubtful(self, tokens: list[str], may_be_merged: bool = False) -> Sequence[int]:
        """The positions of the tokens to try again. Without rules a merged token cannot be told
        from a word, so that is all of them if they `may_be_merged`."""
        if self.rules is None and may_be_merged:
            return range(len(tokens))
        return doubtful_tokens(tokens, self.rules)


class NormalText(NamedTuple):
    """All offsets are in the normalised text, and white space can be a token or a word."""

    tokens: Sequence[str]  # what each given token has become, which may be nothing
    token_offsets: Sequence[int]
    words: list[str]
    offsets: list[int]
    origins: list[int]  # the token in which each word starts
    changed: frozenset[int]  # the tokens whose characters have changed


def normal_text(
    tokens: list[str],
    offsets: Sequence[int],
    given: Sequence[int],
    doubtful: Sequence[int],
    language: str,
    tokenizer: Tokenizer | None,
) -> NormalText | None:
    """None if the tokens are right as they are. No word runs into a token whose `given` is 1.

    Without `tokenizer`, a token stays one word.
    """
    text, changed = "", frozenset[int]()
    if may_need_normalising(tokens):
        typed = join_tokens(tokens, offsets)
        pairs = zip(offsets, map(len, tokens), strict=True)
        text, edges = normalise(typed, [e for at, n in pairs for e in (at, at + n)], language)
        if text != typed:
            old, offsets = tokens, edges[::2]
            tokens = [text[start:end] for start, end in zip(offsets, edges[1::2], strict=True)]
            changed = frozenset(i for i, token in enumerate(tokens) if token != old[i])
            doubtful = sorted(changed.union(doubtful))
    new: list[tuple[int, int, list[Word]]] = []
    for first, last in _chunks(tokens, offsets, given, doubtful):
        words = own = list(zip(tokens[first:last], offsets[first:last], strict=True))
        is_changed = not changed.isdisjoint(range(first, last))
        if tokenizer is None:
            words = [(w.strip() or w, at + _indent(w)) for w, at in own if w]
        else:
            cut = tokenizer("".join(tokens[first:last]), offsets[first])
            if is_changed or {at for _, at in own} <= {at for _, at in cut}:
                words = cut
            if tokenizer.cuts_at_stops:
                words = _split_glued(words, tokenizer)
            if language == "en" and tokenizer.rules:
                words = _split_capitals(words, tokenizer)
                if any(word in ("d", "d.", "nt", "s", "s.") for word, _ in words[1:]):
                    words = _join_words(words, text := text or join_tokens(tokens, offsets))
        if is_changed or words != own:
            new.append((first, last, words))
    return _assemble(tokens, offsets, new, changed) if new else None


def inner_starts(
    tokens: Sequence[str],
    offsets: Sequence[int],
    normal: NormalText,
    language: str,
    tokenizer: Tokenizer,
) -> list[int]:
    """The offsets inside tokens at which words of their normal text start. Only tokens that are
    as the tokenizer made them count, since any others were given or merged on purpose."""
    is_inner = [
        at > normal.token_offsets[origin] or (origin in normal.changed and not word.isspace())
        for word, at, origin in zip(normal.words, normal.offsets, normal.origins, strict=True)
    ]
    doubtful = sorted(set(compress(normal.origins, is_inner)))
    places: list[int] = []
    for first, last in _chunks(tokens, offsets, [0] * len(tokens), doubtful):
        own = list(zip(tokens[first:last], offsets[first:last], strict=True))
        if tokenizer("".join(tokens[first:last]), offsets[first]) == own:
            places += (at + i for token, at in own for i in range(len(token)))
    if not places:
        return []
    text = join_tokens(tokens, offsets)
    moved = normalise(text, places, language)[1] if normal.changed else places
    # Of the characters that have moved to one offset, all but the last have vanished.
    origins = dict(zip(moved, places, strict=True))
    starts = []
    for word, at in compress(zip(normal.words, normal.offsets, strict=True), is_inner):
        if at in origins and not word.isspace():
            before = text[offsets[bisect_right(offsets, origins[at]) - 1] : origins[at]]
            if normalise(before, (), language)[0]:
                starts.append(origins[at])
    return starts


def cut_tokens(
    tokens: Sequence[str], offsets: Sequence[int], cuts: Sequence[int], joins: Container[int] = ()
) -> list[Word]:
    """`cuts` are sorted offsets. A token that starts at one of `joins` goes on with the last."""
    words: list[Word] = []
    for token, start in zip(tokens, offsets, strict=True):
        end = start + len(token)
        edges = [start, *cuts[bisect_right(cuts, start) : bisect_left(cuts, end)], end]
        for first, last in pairwise(edges):
            before, at = words.pop() if first in joins else ("", first)
            words.append((before + token[first - start : last - start], at))
    return words


def _chunks(
    tokens: Sequence[str], offsets: Sequence[int], given: Sequence[int], positions: Sequence[int]
) -> Iterator[tuple[int, int]]:
    """The first token and the one after the last, of each chunk that has one of the positions."""

    def is_joined(i: int) -> bool:
        touches = offsets[i - 1] + len(tokens[i - 1]) == offsets[i]
        return touches and given[i] != 1 and not (tokens[i - 1].isspace() or tokens[i].isspace())

    last = 0
    for first in positions:
        if first >= last:
            last = first + 1
            while first and is_joined(first):
                first -= 1
            while last < len(tokens) and is_joined(last):
                last += 1
            yield first, last


def _split_glued(words: list[Word], tokenizer: Tokenizer) -> list[Word]:
    split: list[Word] = []
    for word, offset in words:
        stops = [] if word.isalpha() else [found.span() for found in _GLUED.finditer(word)]
        if stops and not (is_address(word) or _CODE.search(word)):
            for start, end in pairwise([0, *chain(*stops), len(word)]):
                split += tokenizer(word[start:end], offset + start)
        else:
            split.append((word, offset))
    return split


def _split_capitals(words: list[Word], tokenizer: Tokenizer) -> list[Word]:
    """spaCy's rules have "don't" and "Don't", but not "DON'T". "ID" and "IM" are no such words."""
    split: list[Word] = []
    rules = tokenizer.rules or {}
    for word, offset in words:
        lower = word.lower()
        is_contraction = len(word) > 3 if word.isalpha() else "'" in word or "’" in word
        if _CLITIC_AND_STOP.search(word):
            split += _split_capitals(tokenizer(word[:-1], offset), tokenizer)
            split.append((".", offset + len(word) - 1))
        elif is_contraction and lower in rules and word not in rules:
            edges = accumulate((len(piece) for piece, _ in tokenizer(lower, 0)), initial=0)
            split += [(word[start:end], offset + start) for start, end in pairwise(edges)]
        else:
            split.append((word, offset))
    return split


def _join_words(words: list[Word], text: str) -> list[Word]:
    joined = words[:1]
    for word, offset in words[1:]:
        before, start = joined[-1]
        if (whole := _WHOLE_WORD.match(text, start)) and whole[0] == before + word.rstrip("."):
            joined[-1] = whole[0], start
            if word.endswith("."):  # spaCy takes the "d." of "id." for an initial
                joined.append((".", whole.end()))
        else:
            joined.append((word, offset))
    return joined


def _assemble(
    tokens: Sequence[str],
    offsets: Sequence[int],
    new: list[tuple[int, int, list[Word]]],
    changed: frozenset[int],
) -> NormalText:
    normal, done = NormalText(tokens, offsets, [], [], [], changed), 0
    for first, last, words in chain(new, [(len(tokens), len(tokens), [])]):
        normal.words.extend(tokens[done:first])
        normal.offsets.extend(offsets[done:first])
        normal.origins.extend(range(done, first))
        for word, offset in words:
            normal.words.append(word)
            normal.offsets.append(offset)
            normal.origins.append(bisect_right(offsets, offset, first, last) - 1)
        done = last
    return normal


def _locate(pieces: list[str], text: str) -> Iterator[Word]:
    done = 0
    for piece in filter(None, pieces):
        done = max(text.find(piece, done), done)
        yield piece, done
        done += len(piece)


def _indent(word: str) -> int:
    return 0 if word.isspace() else len(word) - len(word.lstrip())
