"""The `sr_dependency` component."""

from collections.abc import Callable, Iterable, Sequence
from itertools import islice
from typing import Any, cast
from weakref import WeakKeyDictionary

from spacy.language import Language
from spacy.tokens import Doc
from spacy.training import Example
from spacy.vocab import Vocab

from ..backends.base import UNTRAINED
from ..backends.learning import feature_sets, not_initialised, training_examples
from ..backends.tagging import TaggerTraining
from ..doc.arcs import ArcWriter, read_arcs
from ..doc.noun_chunks import universal_noun_chunks
from ..doc.plain import given_tags, read_docs
from ..doc.plain_arcs import put_arcs_back
from ..doc.sentences import DocSentences, tokenizer_of
from ..engine.features.feature_space import FeatureSpace, load_features
from ..engine.search.options import SearchOptions
from ..errors import ModelError
from ..evaluation.attachments import score_attachments
from ..parsers.dependency.arc_swap import LAYOUT
from ..parsers.dependency.model import DependencyParser
from ..parsers.dependency.templates import dependency_features
from ..parsers.dependency.training import DependencySettings, DependencyTrainer
from ..parsers.tagger.templates import tagger_features
from ..parsers.tagger.training import TaggedSentence, TaggerSettings
from ..progress import progress_bar
from ..trees.formats.conllu import ConlluSentence, DependencyTree, with_one_root
from .saving import SavedPipe

Prediction = tuple[DocSentences, list[ConlluSentence]]

_SEARCH = ("setting", "beam_width", "beam_margin", "n_threads")
_FIGURES = {"dep_uas": "uas", "dep_las": "las", "tag_acc": "tag_accuracy"}


class DependencyPipe(SavedPipe):
    """Sets each token's head, dep, tag and pos. It has no model until it is trained or loaded."""

    def __init__(self, vocab: Vocab, name: str, **settings: Any) -> None:
        super().__init__(vocab, name, **settings)
        SearchOptions(**{name: self.cfg[name] for name in _SEARCH})
        self._features = feature_sets(self.cfg["features"], [dependency_features()])
        self._tagger_features = feature_sets(self.cfg["tagger_features"], [tagger_features()])
        width = {"beam_width": self.cfg["beam_width"]} if self.cfg["beam_width"] else {}
        self._settings = DependencySettings.from_config({**width, **self.cfg["learning"]})
        self._tagger_settings = TaggerSettings.from_config(self.cfg["tagger_learning"])
        self._parser: DependencyParser | None = None
        self._trainer: DependencyTrainer | None = None
        self._gold: WeakKeyDictionary[Doc, list[DependencyTree]] = WeakKeyDictionary()

    @property
    def parser(self) -> DependencyParser:
        """While training, this is the averaged model so far."""
        if self._parser is None:
            if self._trainer is None:
                raise ModelError(
                    f"{self.name} has no model: none comes with the package. Train one with"
                    " `srconst train TRAIN.conllu DEV.conllu OUT`, and use spacy.load(OUT)."
                )
            self._parser = self._trainer.parser()
        return self._parser

    @property
    def labels(self) -> tuple[str, ...]:
        """The relations, spelled as in the treebank."""
        owner = self._parser or self._trainer
        return owner.actions.labels if owner else ()

    def parse_sentences(
        self, sentences: Sequence[Sequence[str]], tags: Sequence[Sequence[str]] | None = None
    ) -> list[ConlluSentence]:
        parser = self.parser
        trees = parser.parse(sentences, tags, **{name: self.cfg[name] for name in _SEARCH})
        return [ConlluSentence(tree, parser.universal_tags(tree)) for tree in trees]

    def predict(self, docs: Iterable[Doc]) -> list[Prediction]:
        tokenizer = None if self.cfg["use_doc_tags"] else tokenizer_of(self.nlp)
        readings, tagger = read_docs(docs, tokenizer), self.parser.tagger
        words = [sentence.words for each in readings for sentence in each.text.sentences]
        tags = given_tags(readings, tagger.tags, tagger.tag) if self.cfg["use_doc_tags"] else None
        parsed, predictions = iter(self.parse_sentences(words, tags)), []
        for _, original, plain, text in readings:
            trees = list(islice(parsed, len(text.sentences)))
            own = list(put_arcs_back(plain, trees, tagger.tags)) if plain else trees
            predictions.append((original, own))
        return predictions

    def set_annotations(self, docs: Iterable[Doc], scores: list[Prediction]) -> None:
        writers: dict[int, ArcWriter] = {}  # for each vocab
        for doc, prediction in zip(docs, scores, strict=True):
            if id(doc.vocab) not in writers:
                writers[id(doc.vocab)] = ArcWriter(doc.vocab, self.parser.tagger.tags, self.labels)
                self._teach_noun_chunks(doc.vocab)
            cast(Any, doc).noun_chunks_iterator = doc.vocab.get_noun_chunks
            if len(doc):
                writers[id(doc.vocab)].write(doc, *prediction, self.cfg["overwrite_tags"])

    def _teach_noun_chunks(self, vocab: Any) -> None:
        """On the vocab, so that Docs which come from other processes get the rules too."""
        if "case" in self.labels and (vocab.lang == "en" or vocab.get_noun_chunks is None):
            vocab.get_noun_chunks = universal_noun_chunks

    def initialize(
        self,
        get_examples: Callable[[], Iterable[Example]],
        *,
        nlp: Language | None = None,
        n_folds: int = 10,
    ) -> None:
        """Start the parser from nothing, with a new tagger and its jackknifed tags."""
        examples = training_examples(get_examples)
        if examples is None:
            return
        sentences = [s for example in examples for s in read_arcs(example.reference)]
        sentences = [s._replace(tree=with_one_root(s.tree)) for s in sentences]
        del examples
        features = load_features(self._features)
        FeatureSpace(features, LAYOUT)  # a bad template must not wait for the tagger
        tagged = [TaggedSentence(s.tree.words, s.tree.tags) for s in sentences]
        tagging = TaggerTraining(tagged, self._tagger_features, self._tagger_settings)
        tagger = tagging.tagger()
        folds = tagging.jackknifed(tagger.tags, n_folds)
        self._trainer = DependencyTrainer(sentences, features, self._settings, tagger, folds)
        self._parser = None

    def learn_from(self, examples: Iterable[Example]) -> float:
        """The loss is the number of sentences parsed wrongly."""
        if self._trainer is None:
            raise not_initialised(self.name)
        if trees := [tree for example in examples for tree in self._trees(example.reference)]:
            encoded = self._trainer.encode(trees)
            self._parser = None
            with progress_bar("Training the parser", len(trees), delay=1) as bar:
                return self._trainer.learn(encoded, bar.update)
        return 0.0

    def _trees(self, reference: Doc) -> list[DependencyTree]:
        if reference not in self._gold:
            self._gold[reference] = [with_one_root(s.tree) for s in read_arcs(reference)]
        return self._gold[reference]

    def score(self, examples: Iterable[Example], **kwargs: Any) -> dict[str, float | None]:
        """As fractions, by the CoNLL 2018 rules: unlike spaCy's parser, with punctuation."""
        scored = [example for example in examples if example.reference.has_annotation("DEP")]
        if not scored:
            return dict.fromkeys(_FIGURES)
        scores = score_attachments(
            [sentence for example in scored for sentence in read_arcs(example.reference)],
            [sentence for example in scored for sentence in read_arcs(example.predicted)],
        )
        return {name: getattr(scores, figure) / 100 for name, figure in _FIGURES.items()}

    def to_bytes(self, *, exclude: Iterable[str] = ()) -> bytes:
        return self.parser.to_container().to_bytes() if self.labels else UNTRAINED

    def from_bytes(self, bytes_data: bytes, *, exclude: Iterable[str] = ()) -> "DependencyPipe":
        self._parser = self._trainer = None
        if bytes_data != UNTRAINED:
            features = self._features, self._tagger_features
            self._parser = DependencyParser.from_bytes(bytes_data, *features)
            self._teach_noun_chunks(self.vocab)
        return self


def dependency_pipes(nlp: Language) -> list[DependencyPipe]:
    return [pipe for _, pipe in nlp.pipeline if isinstance(pipe, DependencyPipe)]
