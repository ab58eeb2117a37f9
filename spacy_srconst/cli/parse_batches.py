"""The part of `srconst parse` that runs on every core: from a batch of input to its output."""

from argparse import Namespace
from typing import Any, NamedTuple

from spacy.tokens import Doc, DocBin

from ..doc import storage
from ..errors import InputError
from ..inference.loading import tree_pipes
from ..inference.passages import Passage, Place
from ..inference.streaming import run_batch
from ..text.universal_tags import universal_tags
from ..trees.parse import NO_DETAILS, Details, Parse, details_of, with_details
from . import parse_dependencies, tree_output
from .model_options import load_model, remade_in_worker

_NO_WORDS = storage.Record([], [], [with_details(Parse([], [], []), Details([], [], []))])


class Parsed(NamedTuple):
    n_words: int
    output: Any  # a DocBin's bytes; or text or trees to draw, if located in a list with each place


class BatchParser:
    """Parses as the options say. A copy that is sent to a worker loads the pipeline there, once."""

    def __init__(self, options: Namespace) -> None:
        self.options = options
        settings = {"n_best": options.n_best, "use_doc_tags": options.input == "tagged" or None}
        self.nlp = nlp = load_model(options, options.has_arcs, **settings)
        tags = [tag for pipe in tree_pipes(nlp)[-1:] for tag in pipe.tags]
        self.shown = tree_output.Shown(
            options.n_best or 1,
            options.function_tags,
            options.probabilities,
            universal_tags=universal_tags(nlp.vocab.lang, tags),
        )

    def __reduce__(self) -> tuple[Any, ...]:
        return remade_in_worker(BatchParser, self.options)

    def __call__(self, batch: list[Passage]) -> Parsed:
        docs, passages = DocBin(store_user_data=True), iter(batch)

        def read(doc: Doc) -> tuple[int, list[tuple[Passage, Any]]]:
            passage = next(passages)
            if self.options.output != "spacy":
                return len(doc), [(passage, each) for each in self._sentences(doc, passage)]
            if self.options.flags:  # a Doc keeps all that the model gives, so they only check that
                self._sentences(doc, passage)
            if self.options.location:
                doc.user_data["location"] = passage.place._asdict()
            docs.add(doc)
            return len(doc), []

        found = run_batch(self.nlp, batch, lambda passage: passage.make_doc(self.nlp), read)
        n_words, pairs = sum(n for n, _ in found), [pair for _, each in found for pair in each]
        if self.options.output == "spacy":
            return Parsed(n_words, docs.to_bytes())
        if not self.options.location:
            return Parsed(n_words, self._format([sentence for _, sentence in pairs]))
        return Parsed(n_words, [(_place(*pair), self._format([pair[1]])) for pair in pairs])

    def _format(self, sentences: list[Any]) -> Any:
        if self.options.has_arcs:
            return parse_dependencies.format_sentences(sentences, self.options.output)
        return tree_output.format_records(sentences, self.options.output, self.shown)

    def _sentences(self, doc: Doc, passage: Passage) -> list[Any]:
        if self.options.has_arcs:
            return parse_dependencies.read_doc(doc)
        records, flags = storage.load(doc) or [], self.options.flags
        if flags and not all(details_of(parse) for record in records for parse in record.parses):
            raise InputError(f"this model cannot give {' or '.join(flags)}: {NO_DETAILS}")
        return records or [_NO_WORDS] * passage.is_sentence


def _place(passage: Passage, sentence: storage.Record | parse_dependencies.Spaced) -> Place:
    if not sentence.offsets:
        return passage.place
    return passage.place_of(sentence.offsets[0], sentence.offsets[-1] + len(sentence.words[-1]))
