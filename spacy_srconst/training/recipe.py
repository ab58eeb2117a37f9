"""The one recipe: from a treebank, and perhaps text, to a pipeline that `spacy.load` opens."""

import json
import logging
import tempfile
from dataclasses import replace
from itertools import chain, islice
from pathlib import Path
from typing import Any

from spacy.vocab import Vocab
from thinc.api import Config

from ..corpora import Sources, prepare_corpus
from ..corpora.licensed import LAYOUTS
from ..corpora.manifests import SPLITS
from ..corpora.universal import prepare_treebank
from ..doc.examples import holds_dependencies, read_gold_arcs, read_gold_parses
from ..errors import InputError
from ..storage.files import display_name, list_files, open_output
from ..trees import read_trees
from ..trees.formats.conllu import format_sentence
from ..trees.formats.dialects import PENN_HEADER
from . import configs
from .fine_tuning import set_base
from .languages import GUESS_FROM, set_language
from .loop import check_replaceable
from .options import TrainingOptions
from .plan import plan_of
from .reranker_steps import RerankerSteps
from .steps import Steps
from .student_steps import StudentSteps, is_for_student

logger = logging.getLogger(__name__)

# Without and with --text, for phrases and for dependencies.
_CONFIGS = {False: ("default", "semisupervised"), True: ("dependency", "dependency-lm")}
_ENCODERS = {"en": "en_core_web_trf", "zh": "google-bert/bert-base-chinese"}
_ANY_ENCODER = "FacebookAI/xlm-roberta-base"
_PHRASE_PARSERS = ("sr_constituency", "latent_constituency", "constituency_reranker")


def run_recipe(options: TrainingOptions) -> dict[str, Any]:
    """Writes the pipeline to `options.output`, and returns its scores on dev."""
    has_arcs = holds_dependencies(options.train, options.encoding)
    default = "transformer" if options.encoder else _CONFIGS[has_arcs][bool(options.text)]
    source = configs.find_config(options.config or ("fine-tuning" if options.base else default))
    config = configs.read_config(source, options.overrides)
    corpus = config.get("vars", {}).get("corpus") if "recipe" in config else None
    if corpus:
        has_arcs = configs.component(config, "sr_dependency") is not None
    else:
        has_arcs = _check_kind(config, has_arcs, source, options.train)
    if options.tagger_only:
        config = configs.tagger_config(config)
    # A pipeline's own config.cfg may be trained again in place, since it is written anew.
    named = [path for path in config.get("paths", {}).values() if isinstance(path, str | Path)]
    check_replaceable(options.output, [*options.inputs, *named])
    if options.code:
        configs.import_code(options.code)
    with tempfile.TemporaryDirectory() as scratch:
        suffix = ".conllu" if has_arcs else ".mrg"
        splits = _licensed_splits(corpus, config, options, suffix) if corpus else []
        given = [*options.exclude] if corpus else [options.train, options.dev, *options.exclude]
        train, dev, *exclude = splits + [
            _readable(path, options, Path(scratch, f"{number}{suffix}"))
            for number, path in enumerate(given)
        ]
        words = _words(train, options.train, has_arcs, GUESS_FROM)
        _words(dev, options.dev, has_arcs)  # a bad tree is found now, not after the first epoch
        configs.set_path(config, "train", train)
        configs.set_path(config, "dev", dev)
        if options.base:
            set_base(config, options, source)
        else:
            set_language(config, words, options.lang, options.overrides)
        _set_encoder(config, options, source)
        steps_for(config)(config, source, train, dev, replace(options, exclude=exclude)).run()
    return json.loads((options.output / "meta.json").read_bytes()).get("performance", {})


def steps_for(config: Config) -> type[Steps]:
    if configs.component(config, "constituency_reranker"):
        return RerankerSteps
    return StudentSteps if is_for_student(config) else Steps


def _check_kind(config: Config, has_arcs: bool, source: Path, train: str | Path) -> bool:
    """Whether dependencies are learned from. A pipe, which is not looked into, suits the config."""
    wants_arcs = configs.component(config, "sr_dependency") is not None
    wants_phrases = any(configs.component(config, name) for name in _PHRASE_PARSERS)
    if has_arcs and wants_phrases:
        raise InputError(
            f"{train} holds dependencies, but {source.name} learns phrases."
            " Give --config dependency, or bracketed trees."
        )
    if wants_arcs and not has_arcs and not wants_phrases and list_files(train)[0].is_file():
        raise InputError(
            f"{source.name} learns dependencies, but {train} holds none."
            " Give CoNLL-U, which `srconst convert` makes from bracketed trees."
        )
    return has_arcs or (wants_arcs and not wants_phrases)


def _licensed_splits(
    corpus: str, config: Config, options: TrainingOptions, suffix: str
) -> list[Path]:
    """Train, dev and test, as the config's paper cuts them from the user's copy of the corpus."""
    if not isinstance(corpus, str) or corpus not in LAYOUTS:
        raise InputError(
            f"--vars.corpus must be {' or '.join(LAYOUTS)}, not {corpus!r}. For other treebanks,"
            " leave it out and give the splits as TRAIN and DEV."
        )
    copy = Path(options.train)
    if not copy.is_dir() or copy.resolve() != Path(options.dev).resolve():
        raise InputError(f"With --vars.corpus {corpus}, give its folder as both TRAIN and DEV.")
    folder = options.work_folder / corpus
    sources = Sources(copy, encoding=options.encoding, paper=plan_of(config).splits)
    counts = (prepare_corpus if suffix == ".mrg" else prepare_treebank)(corpus, folder, sources)
    logger.info(
        f"Wrote {', '.join(f'{n:,} {split}' for split, n in counts.items())} trees to {folder}."
    )
    config["vars"]["corpus"] = None  # the saved config names the splits themselves
    return [folder / f"{split}{suffix}" for split in SPLITS]


def _readable(path: str | Path, options: TrainingOptions, copy: Path) -> Path:
    """Training reads the trees many times and takes no options, so some need a clean copy."""
    files, encoding = list_files(path), options.encoding
    is_plain = not (encoding or options.dialect or options.layer)
    if all(f.is_file() and (is_plain or f.suffix == ".spacy") for f in files):
        return Path(path)
    with open_output(copy) as out:
        if copy.suffix == ".conllu":
            out.writelines(map(format_sentence, read_gold_arcs(path, encoding)))
        else:
            print(PENN_HEADER, file=out)  # so that its dialect is not guessed again
            dialect, layer = options.dialect, options.layer
            trees = read_trees(files, encoding, keep_marks=True, dialect=dialect, layer=layer)
            out.writelines(f"{tree.to_string(functions=True)}\n" for tree in trees)
    return copy


def _words(path: Path, name: str | Path, has_arcs: bool, limit: int | None = None) -> list[str]:
    if has_arcs:
        sentences = (sentence.tree.words for sentence in read_gold_arcs(path))
    else:
        sentences = (words for words, _ in read_gold_parses(Vocab(), path))
    if words := list(chain.from_iterable(islice(sentences, limit))):
        return words
    raise InputError(f"there are no trees in {display_name(name)}")


def _set_encoder(config: Config, options: TrainingOptions, source: Path) -> None:
    block = configs.encoder_block(config)
    if block is None:
        if options.encoder and not is_for_student(config):
            raise InputError(f"{source.name} has no use for --encoder. Give --config transformer.")
        return
    language = config["nlp"]["lang"]
    is_named = any(setting.endswith(".tok2vec.name") for setting in options.overrides)
    if options.encoder:
        block["name"] = options.encoder
    elif source.parent == configs.FOLDER and not is_named:
        block["name"] = _ENCODERS.get(language, _ANY_ENCODER)
        logger.info(f"The encoder is {block['name']}. --encoder names another.")
    folder = Path(block["name"])  # the pipeline must find it from any working folder
    block["name"] = str(folder.absolute() if folder.is_dir() else block["name"])
