"""Giving a Doc the words that a model reads, where its tokenizer has missed them.

A leaf is a token, so a phrase that ends inside a token would be lost. But other components' work
belongs to the tokens that they saw, so only a Doc that is fresh from the tokenizer changes.
"""

from bisect import bisect_left
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from spacy.attrs import DEP, ENT_IOB, LEMMA, MORPH, POS, SENT_START, TAG
from spacy.tokens import Doc
from spacy.vocab import Vocab

from ..text.prescan import join_tokens
from ..text.retokenising import Tokenizer, Word
from ..text.segmenting import Segmenter
from ..text.wording import Wording
from .tokens import read_tokens

_ANNOTATIONS: list[Any] = [int(each) for each in (SENT_START, TAG, POS, DEP, ENT_IOB, LEMMA, MORPH)]


def is_fresh(doc: Doc) -> bool:
    """Whether nothing on the Doc can refer to its tokens. Plain facts, such as an id, do not."""
    columns = doc.to_array(_ANNOTATIONS)
    columns[:1, 0] = 0  # every Doc's first token starts a sentence
    is_plain = all(isinstance(value, str | int | float | None) for value in doc.user_data.values())
    has_more = doc.spans or doc.tensor.size or doc.user_hooks or doc.has_unknown_spaces
    return is_plain and not has_more and not columns.any()


def reworded(doc: Doc, wording: Wording, tokenizer: Tokenizer) -> Doc | None:
    """A copy with the words of a model's treebank, if it has others and was not cut by hand.
    `tokenizer` is the pipeline's, with that `wording`."""
    tokens, offsets = read_tokens(doc)[:2]
    if wording.segmenter:
        # spaCy's own Chinese has a token for each character. Words that another tool found stay.
        is_unsegmented = all(len(token) == 1 or token.isspace() for token in tokens)
        if not (len(tokens) > 1 and is_unsegmented and is_fresh(doc)):
            return None
        copy = segmented_doc(doc.vocab, wording.segmenter, doc.text)
        return copy if len(copy) < len(doc) else None
    if not (words := wording.recut(tokens, offsets)) or not is_fresh(doc):
        return None
    made = tokenizer.tokenize(join_tokens(tokens, offsets))
    return cut_doc(doc, words) if made == [word for word, _ in words] else None


def segmented_doc(vocab: Vocab, segmenter: Segmenter, text: str) -> Doc:
    """As in spaCy's own tokenizer, one space belongs to the word before, and more is a token."""
    tokens: list[str] = []
    spaces: list[bool] = []
    end = 0
    for word in [*segmenter.segment(text), ""]:
        start = text.index(word, end) if word else len(text)
        if end < start and tokens and text[end] == " ":
            spaces[-1] = True
            end += 1
        for token in filter(None, (text[end:start], word)):
            tokens.append(token)
            spaces.append(False)
        end = start + len(word)
    return Doc(vocab, tokens, spaces)


def cut_doc(doc: Doc, words: Sequence[Word]) -> Doc:
    """A new Doc with the same text, and these tokens."""
    spaces = [at + len(word) < following for (word, at), (_, following) in pairwise(words)]
    return Doc(doc.vocab, [word for word, _ in words], [*spaces, bool(doc[-1].whitespace_)])


def retokenise(doc: Doc, words: Sequence[str], offsets: Sequence[int]) -> None:
    """Merge and split a fresh Doc's tokens into these, which have the same white space. spaCy then
    takes each token to go on with a sentence, so write the boundaries afterwards."""
    starts, (tokens, own) = set(offsets), read_tokens(doc)[:2]
    kept = [position for position, offset in enumerate(own) if offset in starts]
    if len(kept) < len(tokens):
        with doc.retokenize() as retokenizer:
            for first, last in pairwise([*kept, len(tokens)]):
                if last - first > 1:
                    retokenizer.merge(doc[first:last])
    if len(kept) < len(words):
        firsts = [bisect_left(offsets, own[position]) for position in kept]
        with doc.retokenize() as retokenizer:
            for position, (first, last) in enumerate(pairwise([*firsts, len(words)])):
                if last - first > 1:
                    heads: list[Any] = [(doc[position], piece) for piece in range(last - first)]
                    retokenizer.split(doc[position], list(words[first:last]), heads)
