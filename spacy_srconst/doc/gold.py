"""Gold trees on Docs, in a form that survives a default DocBin and spaCy's own Corpus.

The phrases are a SpanGroup in pre-order, with a root span before each sentence's. A span's `id`
is one more than its head word's place in it, or 0 where the treebank marks no head. Its `kb_id_`
holds its function tags, joined by hyphens.
"""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from spacy.attrs import ORTH, TAG
from spacy.tokens import Doc, DocBin, Span
from spacy.vocab import Vocab

from ..errors import InputError
from ..storage.files import atomic_path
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
    return trees_to_doc(vocab, [tree])


def trees_to_doc(vocab: Vocab, trees: Sequence[Tree], spaces: list[bool] | None = None) -> Doc:
    parses = [tree.to_parse() for tree in trees]
    starts: list[Any] = [i == 0 for parse in parses for i in range(len(parse.tags))]
    words = [word for tree in trees for word in tree.words()]
    tags = [tag for parse in parses for tag in parse.tags]
    doc = Doc(vocab, words, spaces, tags=tags, sent_starts=starts)
    spans, first = [], 0
    for tree, parse in zip(trees, parses, strict=True):
        spans.append(Span(doc, first, first + len(parse.tags), ROOT))
        for node, (label, start, end, head) in zip(tree.phrases(), parse.phrases(), strict=True):
            functions = "-".join(getattr(node, "functions", ()))  # a Doc's nodes may have none
            place = 0 if head < 0 else head - start + 1
            spans.append(
                Span(doc, first + start, first + end, label, kb_id=functions, span_id=place)
            )
        first += len(parse.tags)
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


def gold_sentences(doc: Doc) -> list[Span]:
    """The root span of each of `gold_parses`."""
    roots: list[Span] = []
    for span in doc.spans[SPANS_KEY]:
        if span.label_ == ROOT and (not roots or span.start >= roots[-1].end):
            roots.append(span)
    return roots


def gold_trees(doc: Doc) -> list[Tree]:
    """Each sentence's gold tree, with its function tags."""
    trees = [Tree.from_parse(*pair) for pair in gold_parses(doc)]
    nodes = (node for tree in trees for node in (tree, *tree.phrases()))
    for node, span in zip(nodes, doc.spans[SPANS_KEY], strict=True):
        if span.kb_id:
            node.functions = tuple(span.kb_id_.split("-"))
    return trees


def write_docbin(trees: Iterable[Tree], path: str | Path) -> int:
    """Write one Doc a tree to a `.spacy` file, and return how many."""
    vocab = Vocab()
    docs = DocBin(attrs=["ORTH", "TAG", "SENT_START"])
    for tree in trees:
        docs.add(tree_to_doc(vocab, tree))
    with atomic_path(path) as temporary:
        docs.to_disk(temporary)
    return len(docs)
