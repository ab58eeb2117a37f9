"""Training and evaluation examples from bracket, CoNLL-U or `.spacy` files."""

import zlib
from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any

from spacy.attrs import DEP, HEAD, POS, SENT_START, TAG
from spacy.language import Language
from spacy.tokens import Doc, DocBin, Span
from spacy.training import Example
from spacy.vocab import Vocab

from ..errors import InputError
from ..storage.files import list_files
from ..text.normalising import normalise_words
from ..trees import Parse, read_trees
from ..trees.formats.conllu import ConlluSentence, is_conllu, read_sentences
from .arcs import arcs_to_doc, read_arcs
from .gold import gold_parses, has_gold_trees, tree_to_doc


def create_treebank_reader(
    path: Path | None, limit: int = 0
) -> Callable[[Language], Iterator[Example]]:
    """The reader "srconst.Treebank.v1": a file or a folder, and at most `limit` Docs (0 is all)."""
    return _no_path if path is None else partial(read_examples, path=path, limit=limit)


def _no_path(nlp: Language) -> Iterator[Example]:
    """Only reading fails, so that `spacy debug config` can check a config without data."""
    raise InputError("the treebank has no path. Give --paths.train and --paths.dev.")


def read_examples(nlp: Language, path: str | Path, limit: int = 0) -> Iterator[Example]:
    return map(example_of, islice(read_gold_docs(nlp.vocab, path), limit or None))


def example_of(reference: Doc) -> Example:
    """Its input has the gold tokens and sentence boundaries, and nothing else."""
    spaces = [bool(token.whitespace_) for token in reference]
    predicted = Doc(reference.vocab, words=[token.text for token in reference], spaces=spaces)
    starts: Any = reference.to_array([SENT_START])
    predicted.from_array([SENT_START], starts)
    return Example(predicted, reference)


def read_gold_docs(vocab: Vocab, path: str | Path, encoding: str | None = None) -> Iterator[Doc]:
    """With a pipeline's vocab, which has a language, the words are normalised for its models."""
    docs = _read_docs(vocab, path, encoding)
    return (normalised(doc, vocab.lang) for doc in docs) if vocab.lang else docs


def normalised(doc: Doc, language: str) -> Doc:
    words = [token.text for token in doc]
    if (normal := normalise_words(words, language)) == words:
        return doc
    spaces = None if doc.has_unknown_spaces else [bool(token.whitespace_) for token in doc]
    copy = Doc(doc.vocab, list(normal), spaces)
    kept: Any = [TAG, POS, *([HEAD, DEP] if doc.has_annotation("DEP") else [SENT_START])]
    columns: Any = doc.to_array(kept)
    copy.from_array(kept, columns)
    for key, spans in doc.spans.items():
        copy.spans[key] = [
            Span(copy, s.start, s.end, s.label, kb_id=s.kb_id, span_id=s.id) for s in spans
        ]
    return copy


def _read_docs(vocab: Vocab, path: str | Path, encoding: str | None) -> Iterator[Doc]:
    for file in list_files([path]):
        if file.suffix == ".spacy":
            yield from read_docbin(file).get_docs(vocab)
        elif is_conllu(file, encoding):
            yield from (arcs_to_doc(vocab, sentence) for sentence in read_sentences(file, encoding))
        else:
            yield from (tree_to_doc(vocab, tree) for tree in read_trees([file], encoding))


def holds_dependencies(path: str | Path, encoding: str | None = None) -> bool:
    """Whether a treebank has arcs and no phrases. Its first file decides."""
    file = list_files([path])[0]
    if file.suffix != ".spacy":
        return is_conllu(file, encoding)
    docs = islice(read_docbin(file).get_docs(Vocab()), 1)
    return any(doc.has_annotation("DEP") and not has_gold_trees(doc) for doc in docs)


def read_gold_parses(
    vocab: Vocab, path: str | Path, encoding: str | None = None
) -> Iterator[tuple[list[str], Parse]]:
    return (pair for doc in read_gold_docs(vocab, path, encoding) for pair in gold_parses(doc))


def read_gold_arcs(path: str | Path, encoding: str | None = None) -> Iterator[ConlluSentence]:
    """The sentences of CoNLL-U and `.spacy` files."""
    for file in list_files([path]):
        if file.suffix != ".spacy":
            yield from read_sentences(file, encoding)
            continue
        for number, doc in enumerate(read_docbin(file).get_docs(Vocab()), 1):
            try:
                yield from read_arcs(doc)
            except InputError as error:
                raise InputError(f"{file}, Doc {number}: {error}") from None


def read_docbin(path: Path) -> DocBin:
    try:
        return DocBin().from_disk(path)
    except (ValueError, KeyError, TypeError, zlib.error):
        raise InputError(
            f"{path}: damaged, or not a .spacy file. Make it again with `srconst convert`."
        ) from None
