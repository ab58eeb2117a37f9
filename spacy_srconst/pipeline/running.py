"""Running any pipeline that has a parser of ours over any amount of text.

nlp = load_pipeline(model, beam_width=4)
for words, parse in parse_texts(nlp, paragraphs): ...
"""

from collections.abc import Callable, Iterable, Iterator
from contextlib import nullcontext
from pathlib import Path
from typing import Any, TypeVar

import spacy
from spacy.language import Language
from spacy.tokens import Doc

from ..errors import ModelError, SrconstError
from ..files import MAX_LINE
from ..trees.conllu import ConlluSentence
from ..trees.parse import Parse
from . import factories, storage  # noqa: F401  (`_defaults` asks for them before spaCy does)
from .arcs import read_arcs
from .base import TreePipe
from .dependency import dependency_pipes
from .gold import sentence_doc

Item = TypeVar("Item")
Result = TypeVar("Result")

BATCH_CHARACTERS = 50_000
BATCH_WORDS = 10_000

TRANSFORMER = "transformer"  # as a model's name: the bundled weights over en_core_web_trf

_COMPONENT = "sr_constituency"
# The commonest words stay in the vocab, because the tokenizer's cache holds no others.
_KEPT_WORDS = 20_000


def load_pipeline(model: str | Path | None = None, **settings: Any) -> Language:
    """A pipeline's folder or package, or TRANSFORMER, or without one the bundled English model.

    Each setting that is not None goes to those constituency components that have it.
    """
    settings = {name: value for name, value in settings.items() if value is not None}
    if model is None or names_transformer(model):
        nlp = spacy.blank("en")
        nlp.add_pipe(_COMPONENT, config={**settings, "weights": model or "auto"})
    else:
        nlp = _load(str(model), settings)
        if not tree_pipes(nlp):
            raise ModelError(
                f"{model}: the pipeline has no constituency component, only {nlp.pipe_names}."
                f' Add one with nlp.add_pipe("{_COMPONENT}") and save it, or use `srconst train`.'
            )
    nlp.max_length = MAX_LINE
    return nlp


def names_transformer(model: str | Path | None) -> bool:
    """A pipeline's folder of that name comes first."""
    return model == TRANSFORMER and not Path(TRANSFORMER, "config.cfg").is_file()


def load_dependency_pipeline(model: str | Path | None, **settings: Any) -> Language:
    """As `load_pipeline`, for one with `sr_dependency`. The package holds none."""
    advice = "Train one with `srconst train TRAIN.conllu DEV.conllu OUT`, and give --model OUT."
    if model is None:
        raise ModelError(f"No dependency parser comes with the package. {advice}")
    nlp = _load(str(model), {name: value for name, value in settings.items() if value is not None})
    if not dependency_pipes(nlp):
        raise ModelError(f"{model}: there is no sr_dependency among {nlp.pipe_names}. {advice}")
    nlp.max_length = MAX_LINE
    return nlp


def parses_dependencies(model: str | Path | None, alone: bool = True) -> bool:
    """Whether a pipeline has `sr_dependency` and, if `alone`, no constituency parser.

    It is not loaded, and one that cannot be read has none.
    """
    try:
        kinds = [block.get("factory") for block in _parsers(str(model)).values()] if model else []
    except Exception:  # loading it will say what is wrong
        return False
    return (all if alone else any)(name == "sr_dependency" for name in kinds or [None])


def _load(model: str, settings: dict[str, Any]) -> Language:
    try:
        overrides = _overrides(model, settings) if settings else {}
        nlp = spacy.load(Path(model) if Path(model).is_dir() else model, config=overrides)
    except SrconstError:
        raise
    except Exception as error:  # spaCy raises all kinds for a damaged folder
        is_folder = Path(model, "config.cfg").is_file()
        if not is_folder and not spacy.util.is_package(model):
            raise ModelError(
                f"{model}: neither a pipeline's folder (one with a config.cfg) nor an installed"
                " package. Make one with `srconst train`, or leave out --model for English."
            ) from None
        reason = " ".join(str(error).split())[:300] or type(error).__name__
        raise ModelError(f"{model}: spaCy cannot load this pipeline: {reason}") from None
    return nlp


def _parsers(model: str) -> dict[str, Any]:
    """The config blocks of the pipeline's parsers, by name."""
    folder = Path(model)
    if not folder.is_dir():
        package = spacy.util.get_package_path(model)
        folder = next(package.glob("*/config.cfg")).parent
    components = spacy.util.load_config(folder / "config.cfg")["components"]
    # spaCy's own beam parsers have a beam_width too, but not this setting.
    return {name: block for name, block in components.items() if "overwrite_tags" in block}


def _overrides(model: str, settings: dict[str, Any]) -> dict[str, Any]:
    ours = _parsers(model)
    overrides = {}
    for setting, value in settings.items():
        names = [
            name for name, block in ours.items() if setting in block or setting in _defaults(block)
        ]
        if ours and not names:
            raise ModelError(f"{model}: its parser has no setting {setting}")
        overrides.update({f"components.{name}.{setting}": value for name in names})
    return overrides


def _defaults(block: dict[str, Any]) -> dict[str, Any]:
    """These include the settings that are newer than the saved block."""
    factory = block.get("factory", "")
    is_known = Language.has_factory(factory)
    return (Language.get_factory_meta(factory).default_config or {}) if is_known else {}


def tree_pipes(nlp: Language) -> list[TreePipe]:
    return [pipe for _, pipe in nlp.pipeline if isinstance(pipe, TreePipe)]


def parse_texts(nlp: Language, texts: Iterable[str]) -> Iterator[tuple[list[str], Parse]]:
    """The words and the best tree of every sentence, in order, in constant memory."""
    for batch in batches(texts, BATCH_CHARACTERS):
        for sentences in run_batch(nlp, batch, nlp.make_doc, _best):
            yield from sentences


def parse_words(nlp: Language, sentences: Iterable[list[str]]) -> Iterator[Parse]:
    """The best tree of each tokenised sentence, in constant memory. None may be empty."""
    return _each_sentence(nlp, sentences, _best)


def parse_arcs(nlp: Language, sentences: Iterable[list[str]]) -> Iterator[ConlluSentence]:
    """As `parse_words`, for a dependency parser."""
    return _each_sentence(nlp, sentences, lambda doc: [(s.tree.words, s) for s in read_arcs(doc)])


def _each_sentence(
    nlp: Language,
    sentences: Iterable[list[str]],
    read: Callable[[Doc], list[tuple[list[str], Result]]],
) -> Iterator[Result]:
    for batch in batches(sentences, BATCH_WORDS):
        docs = run_batch(nlp, batch, lambda words: sentence_doc(nlp.vocab, words), read)
        for words, found in zip(batch, docs, strict=True):
            if [parsed for parsed, _ in found] != [words]:
                raise SrconstError(
                    f"the pipeline changed the words or the sentence {' '.join(words[:10])!r}."
                    " Take out the components that merge tokens or set sentence boundaries."
                )
            yield found[0][1]


def run_batch(
    nlp: Language,
    items: Iterable[Item],
    make_doc: Callable[[Item], Doc],
    read: Callable[[Doc], Result],
) -> list[Result]:
    """Make a Doc of each item, run the pipeline, and return what `read` takes from each.

    New words leave the vocab afterwards, so `read` must return no Doc, Span, Token or node.
    """
    with nlp.memory_zone() if len(nlp.vocab) > _KEPT_WORDS else nullcontext():
        return [read(doc) for doc in nlp.pipe(map(make_doc, items))]


def batches(items: Iterable[Any], size: int) -> Iterator[list[Any]]:
    """Lists of items whose lengths add up to about `size`. A None ends a batch early."""
    batch, total = [], 0
    for item in items:
        if item is not None:
            batch.append(item)
            total += len(item) + 1
        if batch and (item is None or total >= size):
            yield batch
            batch, total = [], 0
    if batch:
        yield batch


def _best(doc: Doc) -> list[tuple[list[str], Parse]]:
    return [(list(record.words), record.parses[0]) for record in storage.load(doc) or ()]
