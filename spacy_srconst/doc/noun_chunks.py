"""`doc.noun_chunks` over Universal Dependencies.

spaCy's rules for English expect ClearNLP's relations (dobj, pobj), and find only subjects in these.
"""

from collections.abc import Iterator

from spacy.symbols import NOUN, PRON, PROPN
from spacy.tokens import Doc, Span, Token

_BEFORE = {"det", "amod", "nummod", "compound", "flat", "nmod:poss", "clf", "goeswith"}
_AFTER = {"flat", "fixed", "compound", "goeswith"}
_NO_PHRASE = {"compound", "flat", "fixed", "goeswith", "clf"}


def universal_noun_chunks(doclike: Doc | Span) -> Iterator[tuple[int, int, int]]:
    """A noun or pronoun with the determiners and modifiers before it, and the rest of its name.

    Its preposition, copula and conjunction stay outside. Chunks neither nest nor overlap.
    """
    label = doclike.doc.vocab.strings.add("NP")
    if not len(doclike):
        return
    low, limit = doclike[0].i, doclike[-1].i + 1
    chunks = []
    for word in reversed(list(doclike)):
        is_noun = word.pos in (NOUN, PROPN, PRON) and not _is_among(word, _NO_PHRASE)
        if is_noun and word.i < limit:
            start = min([word.i, *(w.left_edge.i for w in word.lefts if _is_among(w, _BEFORE))])
            last = max([word.i, *(w.right_edge.i for w in word.rights if _is_among(w, _AFTER))])
            if start >= low:
                chunks.append((start, min(last + 1, limit), label))
            limit = start
    yield from reversed(chunks)


def _is_among(word: Token, relations: set[str]) -> bool:
    return word.dep_ in relations or word.dep_.partition(":")[0] in relations
