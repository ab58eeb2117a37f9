"""`srconst jackknife`: tags for the training trees, each from a tagger that never saw it."""

import argparse
import logging
from pathlib import Path
from typing import Any

import spacy
from spacy.vocab import Vocab
from thinc.api import Config

from ..backends.tagging import TaggerTraining, read_tagger
from ..doc.examples import normalised, read_gold_docs
from ..doc.gold import gold_parses
from ..errors import InputError, ModelError
from ..parsers.tagger.training import TaggedSentence, tag_set
from ..training import configs
from ..training.languages import GUESS_FROM, set_language
from .config_options import add_config_arguments
from .model_options import at_least
from .overwriting import check_binary_output

logger = logging.getLogger(__name__)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("train", metavar="TRAIN", help="a bracket or .spacy file, or a folder")
    parser.add_argument("output", metavar="OUT", type=Path, help="the file for --paths.jackknifed")
    model = parser.add_mutually_exclusive_group()
    model.add_argument("--tagger", type=Path, metavar="DIR", help="train as this pipeline's was")
    model.add_argument("--config", metavar="C", help="or as this parser's or tagger's config says")
    parser.add_argument(
        "--folds", type=at_least(2), metavar="N", help="default: the config's, else default.cfg's"
    )
    parser.add_argument("--lang", metavar="L", help="as you will give it to `srconst train`")
    add_config_arguments(parser)


def run(options: argparse.Namespace) -> None:
    check_binary_output(options.output, "file of tags")
    if options.code:
        configs.import_code(options.code)
    source = options.tagger / "config.cfg" if options.tagger else options.config or "default"
    if options.tagger and not Path(source).is_file():
        raise ModelError(f"{options.tagger} is no pipeline. Train one with `--config tagger`.")
    given = configs.read_config(source, options.overrides)
    docs = list(read_gold_docs(Vocab(), options.train, options.encoding))
    if not any(docs):
        raise InputError(f"there are no trees in {options.train}")
    with configs.config_errors(source):
        # Training finds the tags by the words, whose normal spelling depends on the language.
        language = options.lang or (given["nlp"]["lang"] if options.tagger else None)
        words = [token.text for doc in docs[:GUESS_FROM] for token in doc]
        set_language(given, words, language, options.overrides)
        n_folds = options.folds or _folds(given) or _folds(configs.read_config("default"))
        config = configs.tagger_config(given)
        name = configs.component(config, "sr_tagger")
        nlp = spacy.util.load_model_from_config(config, auto_fill=True)
        starting = _starting(config).get(name, {})
    pipe: Any = nlp.get_pipe(str(name))
    gold = (pair for doc in docs for pair in gold_parses(normalised(doc, nlp.vocab.lang)))
    sentences = [TaggedSentence(words, parse.tags) for words, parse in gold]
    del docs  # the folds' taggers need the memory
    tags = tag_set(sentences)
    if options.tagger:
        known = list(read_tagger(options.tagger, pipe.features).tags)
        if set(known) != set(tags):
            raise InputError(
                f"{options.tagger} has other tags than {options.train}. Train it again."
            )
        tags = known
    labelled = starting.get("taught"), starting.get("taught_words", 0)
    training = TaggerTraining(sentences, pipe.features, pipe.settings, *labelled)
    folds = training.jackknifed(tags, n_folds)
    folds.write(options.output)
    logger.info(f"Wrote the tags of {len(sentences):,} sentences to {options.output}.")
    print(f"jackknifed tag accuracy {folds.accuracy(sentences):.2f}")


def _starting(config: Config) -> dict[Any, Any]:
    return config.interpolate().get("initialize", {}).get("components", {})


def _folds(config: Config) -> int:
    return _starting(config).get(configs.component(config, "sr_constituency"), {}).get("n_folds", 0)
