"""A Doc as a treebank would have it: normalised, without marks, merged tokens or blank lines.

The parser reads that text, and its trees are put back over the Doc's own tokens.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

from spacy.tokens import Doc
from spacy.vocab import Vocab

from ..text.lines import BLANK_LINE
from ..text.markup import UNPAIRED, Markup, bare_tokens
from ..text.respelling import move_back
from ..text.retokenising import NormalText, Tokenizer
from ..text.splitting import BoundaryOdds
from ..text.tag_sets import fit_tags
from ..trees.alignment import crop, spread, under_one_node, word_ends
from ..trees.parse import ADDED_PHRASE, GIVEN_TAG, NO_HEAD, Details, Parse, details_of, with_details
from .nodes import FRAGMENT
from .sentences import DocSentences, Sentence, read_all, read_tags

# A mark gets the first of these that a model has.
_MARK_TAGS = ("NFP", ":", "PU", "PUNCT", "PUNC", "PUN", "PONCT", "fz", ",", ".")


class Part(NamedTuple):
    """Words that are parsed together, and the Doc's tokens that start among them.

    `start` and `end` count the characters before it, without marks or white space.
    """

    sentence: Sentence
    start: int
    end: int
    tokens: range  # numbers in `PlainText.kept`


class Reading(NamedTuple):
    """A model reads `text`, which has the parts of `plain`, or without that is `original`."""

    doc: Doc
    original: DocSentences
    plain: "PlainText | None"
    text: DocSentences


def read_docs(
    docs: Iterable[Doc],
    tokenizer: Tokenizer | None,
    odds: BoundaryOdds | None = None,
    may_cut: bool = False,
) -> list[Reading]:
    """The arguments are those of `read_all`."""
    docs, readings = list(docs), []
    for doc, original in zip(docs, read_all(docs, tokenizer, odds, may_cut), strict=True):
        plain = plain_text(original, tokenizer)
        text = plain.parts if plain else original
        readings.append(Reading(original.recut or doc, original, plain, text))
    return readings


def given_tags(
    readings: Sequence[Reading],
    tag_set: Sequence[str],
    guess: Callable[[list[list[str]]], Sequence[Sequence[str]]],
) -> list[list[str]]:
    """The Docs' own tags for each sentence that is read, as `fit_tags` fits them to a model."""
    given: list[list[str]] = []
    for doc, _, plain, text in readings:
        given += read_tags(doc, text, plain.origins if plain else None)
    words = [sentence.words for each in readings for sentence in each.text.sentences]
    return fit_tags(words, given, tag_set, guess)


def plain_text(original: DocSentences, tokenizer: Tokenizer | None) -> "PlainText | None":
    """None where the parser can read the Doc's own sentences."""
    if original.markup or original.normal or (original.has_space and _has_blank_line(original)):
        return PlainText(original, tokenizer)
    return None


def _has_blank_line(text: DocSentences) -> bool:
    for sentence in text.sentences:
        first, last = sentence.positions[0], sentence.positions[-1]
        has_gaps = last - first >= len(sentence.words)
        if has_gaps and BLANK_LINE.search("".join(text.words[first:last])):
            return True
    return False


class PlainText:
    """`parts` has a sentence for each part of the Doc's. Parse those, and call `put_back`.

    `origins` has the Doc's token in which each word here starts. `kept` has the tokens of which
    something is left. Without `tokenizer`, no token is cut.
    """

    def __init__(self, original: DocSentences, tokenizer: Tokenizer | None) -> None:
        self.original = original
        words, offsets = list(original.words), list(original.offsets)
        self._normal = normal = original.normal or NormalText(
            words, offsets, words, offsets, list(range(len(words))), frozenset()
        )
        self._markup = original.markup or Markup([], [])
        self.kept: list[int] = []
        self._tokens: list[str] = []
        for token in bare_tokens(normal.tokens, normal.token_offsets, self._markup.marks):
            if text := "".join(token.text.split()):
                self.kept.append(token.position)
                self._tokens.append(text)
        self._token_starts = [0, *accumulate(map(len, self._tokens))]
        self._words: list[str] = []
        self._offsets: list[int] = []
        self.origins: list[int] = []
        self.by_sentence: list[list[Part]] = [[] for _ in original.sentences]
        start, firsts = 0, [sentence.positions[0] for sentence in original.sentences]
        for sentence in self._read(tokenizer, original.normal_starts or firsts):
            end = start + len("".join("".join(sentence.words).split()))
            first, last = (bisect_left(self._token_starts, edge) for edge in (start, end))
            if first < last:
                number = bisect_right(firsts, self.kept[last - 1]) - 1
                first = bisect_left(self.kept, firsts[number], first)
                self.by_sentence[number].append(Part(sentence, start, end, range(first, last)))
            start = end
        sentences = [part.sentence for parts in self.by_sentence for part in parts]
        is_pretokenised = original.is_pretokenised and len(normal.words) <= len(words)
        self.parts = DocSentences(sentences, None, is_pretokenised)

    def _read(self, tokenizer: Tokenizer | None, starts: list[int]) -> Iterator[Sentence]:
        """The words between one sentence boundary, block or blank line and the next."""
        normal, breaks = self._normal, self._markup.breaks
        positions: list[int] = []
        space, place = "", (0, 0)
        for number, text, offset in bare_tokens(normal.words, normal.offsets, self._markup.marks):
            if text.isspace():
                space += text
            else:
                previous = place
                place = bisect_right(starts, number), bisect_right(breaks, normal.offsets[number])
                if positions and (place != previous or (space and BLANK_LINE.search(space))):
                    yield self._sentence(positions)
                    positions = []
                space = ""
            has_lost_marks = text != normal.words[number] and not text.isalpha()
            for word, at in (
                tokenizer(text, offset) if tokenizer and has_lost_marks else [(text, offset)]
            ):
                if not word.isspace():
                    positions.append(len(self._words))
                self.origins.append(normal.origins[number])
                self._words.append(word)
                self._offsets.append(at)
        if positions:
            yield self._sentence(positions)

    def _sentence(self, positions: list[int]) -> Sentence:
        words, offsets = self._words, self._offsets
        return Sentence(positions, [words[i] for i in positions], [offsets[i] for i in positions])

    def make_doc(self, vocab: Vocab) -> Doc:
        """For an encoder. The positions of `parts` are those of this Doc's tokens."""
        gaps = zip(self._words, pairwise([*self._offsets, 0]), strict=False)
        spaces = [start + len(word) < following for word, (start, following) in gaps]
        return Doc(vocab, self._words, spaces)

    def put_back(self, tag_set: Sequence[str]) -> None:
        tag = mark_tag(tag_set)
        has_details = all(details_of(part.parses[0]) for part in self.parts.sentences)
        for sentence, parts in zip(self.original.sentences, self.by_sentence, strict=True):
            size = len(sentence.words)
            if not parts:
                marks = Parse([tag] * size, [FRAGMENT], [0, size, 0])
                details = Details([""], [ADDED_PHRASE], [GIVEN_TAG] * size)
                sentence.parses = [with_details(marks, details) if has_details else marks]
                continue
            sentence.parses = _join([self._over_tokens(part) for part in parts])
            if len(sentence.parses[0].tags) < size:
                self._add_marks(sentence, parts, tag)

    def _over_tokens(self, part: Part) -> list[Parse]:
        """A part may start or end inside a token, as after "now？We". That is the earlier one's."""
        words, first, last = part.sentence.words, part.tokens.start, part.tokens.stop
        tokens = self._tokens[first:last]
        if tokens == words:
            return part.sentence.parses
        if n_after := self._token_starts[last] - part.end:
            tokens[-1] = tokens[-1][:-n_after]
        if n_before := self._token_starts[first] - part.start:
            tokens.insert(0, "".join("".join(words).split())[:n_before])
        # A merged token is exact, so that the tree is the one that merging afterwards gives.
        typed = "".join(self.original.words[position] for position in self.kept[first:last])
        is_merged = set(word_ends(tokens)) <= set(word_ends(words))
        is_exact = is_merged and "".join(typed.split()) == "".join(tokens)
        parses = move_back(part.sentence.parses, words, tokens, False, is_exact)
        if n_before or n_after:
            return [_without_ends(parse, n_before > 0, n_after > 0) for parse in parses]
        return parses

    def _add_marks(self, sentence: Sentence, parts: list[Part], tag: str) -> None:
        """Put in the tokens of which nothing is left.

        spaCy cuts up "&amp;" and "guide](a.md)". The pieces after the first stay in its phrases.
        """
        normal, marks, positions = self._normal, self._markup.marks, sentence.positions
        kept = [bisect_left(positions, self.kept[i]) for part in parts for i in part.tokens]
        offsets = [normal.token_offsets[position] for position in positions]
        owners = dict(zip(kept, kept, strict=True))
        partners: dict[int, int] = {}
        entities: list[int] = []
        for place, position in enumerate(positions):
            if place in owners:
                continue
            if not normal.tokens[position].strip():
                gap = sentence.offsets[place] - sentence.offsets[place - 1]
                touches = gap == len(sentence.words[place - 1])
                if place - 1 in owners and touches and not normal.tokens[position]:
                    owners[place] = owners[place - 1]
                    entities.append(place)
                continue
            inside = offsets[place] + len(normal.tokens[position].rstrip()) - 1
            if not (number := bisect_right(marks, inside, key=lambda mark: mark.start)):
                continue
            mark = marks[number - 1]
            if place - 1 in owners and mark.start < offsets[place]:
                owners[place] = owners[place - 1]
            elif mark.partner != UNPAIRED:
                partners[place] = bisect_right(offsets, mark.partner) - 1
        sentence.parses = [
            _widen(spread(parse, kept, len(positions), tag, partners), owners, partners, entities)
            for parse in sentence.parses
        ]

    def words_by_token(self, part: Part) -> list[int]:
        """For each of the part's words, the Doc's token that it starts in."""
        lengths = (len("".join(word.split())) for word in part.sentence.words[:-1])
        starts = accumulate(lengths, initial=part.start)
        return [self.kept[bisect_right(self._token_starts, start) - 1] for start in starts]


def mark_tag(tag_set: Sequence[str]) -> str:
    return next((tag for tag in _MARK_TAGS if tag in tag_set), _MARK_TAGS[0])


def _widen(
    parse: Parse, owners: dict[int, int], partners: dict[int, int], entities: list[int]
) -> Parse:
    """Each phrase takes in the rest of its last word, and a mark whose partner is in a word."""
    spans, tags = list(parse.spans), list(parse.tags)
    for i in range(0, len(spans), 3):
        while owners.get(spans[i + 1], len(tags)) < spans[i + 1]:
            spans[i + 1] += 1
        while (other := partners.get(spans[i] - 1)) in owners and spans[i] <= other < spans[i + 1]:
            spans[i] -= 1
    for place in entities:
        tags[place] = tags[owners[place]]
    return with_details(Parse(tags, parse.labels, spans, parse.score), details_of(parse))


def _without_ends(parse: Parse, drops_first: bool, is_last_longer: bool) -> Parse:
    """Without the first word, or the phrases that end inside the last token. The top one stays."""
    size, spans = len(parse.tags), list(parse.spans)
    has_top = spans[:2] == [0, size]
    if is_last_longer:
        for i in range(1 + 3 * has_top, len(spans), 3):
            spans[i] += spans[i] == size
    if drops_first and has_top:
        spans[0], spans[2] = 1, spans[2] or 1
    return crop(parse._replace(spans=spans), drops_first, size)


def _join(parts: list[list[Parse]]) -> list[Parse]:
    """The parts' trees under one node. Each runner-up differs from the best in one part."""
    if len(parts) == 1:
        return parts[0]
    best = [parses[0] for parses in parts]
    changes = [(i, other) for i, parses in enumerate(parts) for other in parses[1:]]
    changes.sort(key=lambda change: best[change[0]].score - change[1].score)
    count = max(map(len, parts)) - 1
    rivals = [[*best[:i], other, *best[i + 1 :]] for i, other in changes[:count]]
    return [_fragment(parses) for parses in (best, *rivals)]


def _fragment(parses: list[Parse]) -> Parse:
    longest = max(range(len(parses)), key=lambda i: len(parses[i].tags))
    head = parses[longest].spans[2] if len(parses[longest].labels) else 0
    if head != NO_HEAD:
        head += sum(len(parse.tags) for parse in parses[:longest])
    return under_one_node(parses, [FRAGMENT], head)
