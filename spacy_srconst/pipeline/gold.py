"""Gold trees on Docs, in a form that survives a default DocBin and spaCy's own Corpus.

The phrases are a SpanGroup in pre-order, with a root span before each sentence's. A span's `id`
is one more than its head word's place in it, or 0 where the treebank marks no head.
"""

from collections.abc import Iterable, Sequence
from pathlib import Path

from spacy.attrs import ORTH, TAG
from spacy.tokens import Doc, DocBin, Span
from spacy.vocab import Vocab

from ..errors import InputError
from ..files import atomic_path
from ..trees.parse import NO_HEAD, Parse
from ..trees.tree import ROOT, Tree

SPANS_KEY = "constituents"


def sentence_doc(vocab: Vocab, words: Sequence[str], tags: Sequence[str] | None = None) -> Doc:
    """A Doc of exactly these words, as one sentence."""
    starts: list[bool | int | None] = [position == 0 for position in range(len(words))]
    # Without `spaces`, spaCy's Corpus keeps these tokens instead of tokenising the text again.
    return Doc(vocab, words=list(words), tags=list(tags) if tags else None, sent_starts=starts)


def tree_to_doc(vocab: Vocab, tree: Tree) -> Doc:
    """One sentence with its gold tags and phrases."""
    words = tree.words()
    parse = tree.to_parse()
    doc = sentence_doc(vocab, words, parse.tags)
    spans = [Span(doc, 0, len(doc), ROOT)]
    for label, start, end, head in parse.phrases():
        spans.append(Span(doc, start, end, label, span_id=0 if head < 0 else head - start + 1))
    doc.spans[SPANS_KEY] = spans
    return doc


def has_gold_trees(doc: Doc) -> bool:
    return SPANS_KEY in doc.spans and len(doc.spans[SPANS_KEY]) > 0


def gold_parses(doc: Doc) -> list[tuple[list[str], Parse]]:
    """The words and the gold tree of each sentence."""
    if not has_gold_trees(doc) or doc.spans[SPANS_KEY][0].label_ != ROOT:
        raise InputError(
            f"the example {doc[:10].text!r} has no gold tree. Make the data with `srconst convert`,"
            " and leave gold_preproc and max_length off: they drop the trees."
        )
    strings = doc.vocab.strings
    words, tags = ([strings[key] for key in row] for row in doc.to_array([ORTH, TAG]).T.tolist())
    sentences = []
    last = 0
    for span in doc.spans[SPANS_KEY]:
        label, start, end = span.label_, span.start, span.end
        if label == ROOT and start >= last:  # a phrase inside a tree may have this label too
            first, last = start, end
            labels: list[str] = []
            spans: list[int] = []
            sentences.append((words[start:end], Parse(tags[start:end], labels, spans)))
        else:
            labels.append(label)
            head = start - first + span.id - 1 if span.id else NO_HEAD
            spans += (start - first, end - first, head)
    return sentences


def write_docbin(trees: Iterable[Tree], path: str | Path) -> int:
    """Write one Doc a tree to a `.spacy` file, and return how many."""
    vocab = Vocab()
    docs = DocBin(attrs=["ORTH", "TAG", "SENT_START"])
    for tree in trees:
        docs.add(tree_to_doc(vocab, tree))
    with atomic_path(path) as temporary:
        docs.to_disk(temporary)
    return len(docs)
