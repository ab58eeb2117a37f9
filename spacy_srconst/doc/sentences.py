"""A Doc's sentences as a parser reads them."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Any

from spacy.attrs import IDX, TAG
from spacy.language import Language
from spacy.tokenizer import Tokenizer as RuleTokenizer
from spacy.tokens import Doc, Span

from ..errors import SrconstError
from ..text.markup import Markup, find_markup
from ..text.prescan import may_need_normalising
from ..text.retokenising import NormalText, Tokenizer, cut_tokens, inner_starts, normal_text
from ..text.splitting import BoundaryOdds, Reader, normal_boundaries, run_readers, starts_around
from ..text.wording import Wording
from ..trees.parse import Parse
from . import storage
from .retokenising import cut_doc, is_fresh
from .tokens import cut_sentences, read_tokens


@dataclass(slots=True)
class Sentence:
    """The words of a sentence, which are all its tokens but white space."""

    positions: range | list[int]
    words: list[str]
    offsets: list[int]
    parses: list[Parse] = field(default_factory=list)
    constraints: Sequence[tuple[int, int, str]] = ()  # spans of words, each with a label or ""
    hidden_states: Any = None  # of a neural parser, if they were asked for


@dataclass(slots=True)
class DocSentences:
    """A Doc's sentences. `starts` are their first tokens, or None if the Doc had them all."""

    sentences: list[Sentence]
    starts: list[int] | None
    is_pretokenised: bool
    words: Sequence[str] = ()  # all tokens, and their offsets
    offsets: Sequence[int] = ()
    markup: Markup | None = None  # in the normal text, if there is one
    has_space: bool = True  # false only if no token holds any white space
    normal: NormalText | None = None
    normal_starts: list[int] | None = None  # the first of its words in each sentence
    recut: Doc | None = None  # a copy of the Doc with other tokens, which is what all this is of
    is_recut: bool = False  # the Doc that was given must get these tokens


def tokenizer_of(
    nlp: Language | None, cuts_at_stops: bool = False, wording: Wording | None = None
) -> Tokenizer:
    if nlp is None:
        return Tokenizer(str.split)
    make_doc = nlp.tokenizer

    def tokenize(text: str) -> list[str]:
        doc = make_doc(text)
        tokens = [token.text for token in doc]
        words = wording and wording.recut(tokens, [token.idx for token in doc])
        return [word for word, _ in words] if words else tokens

    rules = make_doc.rules if isinstance(make_doc, RuleTokenizer) else None
    return Tokenizer(tokenize, rules, cuts_at_stops)


def read_sentences(doc: Doc, tokenizer: Tokenizer | None = None) -> DocSentences:
    """The sentences that have a word. Boundaries that the Doc leaves open are found by rule.

    They are found in the normalised text, of which `tokenizer` finds the words.
    """
    return run_readers([_read(doc, tokenizer, False)])[0]


def read_all(
    docs: Iterable[Doc],
    tokenizer: Tokenizer | None,
    odds: BoundaryOdds | None = None,
    may_cut: bool = False,
) -> list[DocSentences]:
    """As `read_sentences`, with a network's `odds` for the boundaries of typed text. If it
    `may_cut`, it reads a copy of each fresh Doc that has several words in one token."""
    return run_readers((_read(doc, tokenizer, may_cut) for doc in docs), odds)


def _read(doc: Doc, tokenizer: Tokenizer | None, may_cut: bool) -> Reader[DocSentences]:
    words, offsets, given, is_pretokenised, is_open, has_arcs, has_space = read_tokens(doc)
    # Typed text can have a space after every token too: "# Notes ".
    is_typed = not is_pretokenised or (is_open and not doc.has_unknown_spaces)
    if doc.user_hooks.get("sents", stored_sentences) is not stored_sentences:
        given, is_open = [-1] * len(words), False
        for sentence in doc.sents:
            given[sentence.start] = 1
    is_open = is_open and not has_arcs
    if not is_typed:
        tokenizer = None
    # `merge_noun_chunks` needs arcs, and `merge_entities` needs entities.
    may_be_merged = (
        tokenizer is not None
        and tokenizer.rules is None
        and (has_arcs or doc.has_annotation("ENT_IOB"))
    )
    doubtful = tokenizer.doubtful(words, may_be_merged) if tokenizer else ()
    normal = None
    if doubtful or may_need_normalising(words):
        normal = normal_text(words, offsets, given, doubtful, doc.vocab.lang, tokenizer)
    if normal and tokenizer and may_cut:
        cuts = inner_starts(words, offsets, normal, doc.vocab.lang, tokenizer)
        if cuts and is_fresh(doc):
            copy = cut_doc(doc, cut_tokens(words, offsets, cuts))
            return replace((yield from _read(copy, tokenizer, False)), recut=copy)
    normal_starts = None
    if normal:
        markup = find_markup(normal.words, normal.offsets) if is_typed else None
        reader = normal_boundaries(normal, markup, given, is_open)
        starts, normal_starts = (yield from reader) if is_typed else run_readers([reader])[0]
    else:
        markup = find_markup(words, offsets) if is_typed else None
        if is_open:
            asking = starts_around(markup, words, offsets, given)
            starts = (yield from asking) if is_typed else run_readers([asking])[0]
        elif words and 1 not in given[1:]:
            starts = [0]
        else:
            starts = [i for i, value in enumerate(given) if value == 1 or i == 0]
    sentences = cut_sentences(words, offsets, starts, has_space, Sentence)
    found = starts if is_open else None
    return DocSentences(
        sentences, found, is_pretokenised, words, offsets, markup, has_space, normal, normal_starts
    )


def read_tags(
    doc: Doc, text: DocSentences, origins: Sequence[int] | None = None
) -> Iterator[list[str]]:
    """`origins` has the Doc's token for each position, if they are not the same."""
    tags = [doc.vocab.strings[key] for key in doc.to_array(TAG).tolist()]
    if origins is not None:
        tags = [tags[origin] for origin in origins]
    for sentence in text.sentences:
        found = [tags[position] for position in sentence.positions]
        if "" in found:
            raise SrconstError(
                f"use_doc_tags is on, but the word {sentence.words[found.index('')]!r} has no tag."
                " Put a tagger before this component, or turn use_doc_tags off."
            )
        yield found


def stored_sentences(doc: Doc) -> Iterator[Span]:
    """The sentences of the trees. Docs that were pickled at commit 3f44bed or before may name this
    as their hook for `doc.sents`, and then have no boundaries on their tokens."""
    offsets = doc.to_array(IDX).tolist()
    firsts = {bisect_left(offsets, record.offsets[0]) for record in storage.load(doc) or ()}
    later = sorted(first for first in firsts if first < len(doc))[1:]
    return (doc[start:end] for start, end in pairwise([0, *later, len(doc)]))
