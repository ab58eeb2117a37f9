"""`srconst train`: a treebank to a pipeline that `spacy.load` opens."""

import argparse
import json
import sys
import tempfile
from itertools import chain, islice
from pathlib import Path

from spacy.vocab import Vocab
from thinc.api import Config

from ..doc.examples import holds_dependencies, read_gold_arcs, read_gold_docs
from ..doc.gold import gold_parses
from ..errors import InputError
from ..pipeline import segmenter
from ..storage.files import display_name, list_files, open_output
from ..training import configs
from ..training.languages import ANY_LANGUAGE, guess_language
from ..training.loop import check_replaceable
from ..trees import read_trees
from ..trees.formats.brackets import format_tree
from ..trees.formats.conllu import format_sentence
from .config_options import add_config_arguments
from .counting import amount
from .reranker_stages import stages_for

_GUESS_FROM = 500  # trees
# Without and with --text, for phrases and for dependencies.
_CONFIGS = {False: ("default", "semisupervised"), True: ("dependency", "dependency-lm")}
_ENCODERS = {"en": "en_core_web_trf", "zh": "google-bert/bert-base-chinese"}
_ANY_ENCODER = "FacebookAI/xlm-roberta-base"
_PHRASE_PARSERS = ("sr_constituency", "latent_constituency", "constituency_reranker")
_SCORES = {
    "const_f": "F1",
    "dep_las": "LAS",
    "dep_uas": "UAS",
    "const_tag_acc": "tag accuracy",
    "tag_acc": "tag accuracy",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "train", metavar="TRAIN", help="a bracket, CoNLL-U or .spacy file, or a folder"
    )
    parser.add_argument("dev", metavar="DEV", help="the trees that choose the best epoch")
    parser.add_argument("output", metavar="OUT", type=Path, help="the folder for the pipeline")
    parser.add_argument(
        "--config",
        metavar="C",
        help="a file, or default, baseline, semisupervised (the default with --text), uptrained,"
        " transformer, latent, reranker, tagger, dependency (the default for CoNLL-U) or"
        " dependency-lm (with --text)",
    )
    parser.add_argument(
        "--encoder",
        metavar="NAME",
        help="for --config transformer: a spaCy pipeline or a Hugging Face model (default: one that"
        " suits the language)",
    )
    parser.add_argument(
        "--lang", metavar="L", help="spaCy's code for the language (default: a guess)"
    )
    parser.add_argument(
        "--tagger-only", action="store_true", help="train only the tagger of a parser's config"
    )
    add_config_arguments(parser)
    text = parser.add_argument_group("learning from unlabelled text")
    text.add_argument(
        "--text", nargs="+", action="extend", metavar="FILES", help="one paragraph a line"
    )
    text.add_argument("--max-words", type=amount, metavar="N", help="parse only the first N words")
    text.add_argument(
        "--parser", metavar="M", help="parse with this pipeline, and train no first one"
    )
    text.add_argument(
        "--teacher",
        metavar="M",
        help="uptrain the tagger on this pipeline's tags, or with --config uptrained the parser",
    )
    text.add_argument(
        "--teacher-words", type=amount, metavar="N", help="how many it tags (default: --max-words)"
    )
    text.add_argument("--jobs", type=amount, metavar="N", help="default: one for each core")
    text.add_argument("--ray", metavar="ADDRESS", help="parse and count on this Ray cluster")
    text.add_argument(
        "--work", type=Path, metavar="DIR", help="where a stopped run resumes (default: OUT.work)"
    )


def run(options: argparse.Namespace) -> None:
    for name in ("max_words", "parser", "teacher", "teacher_words", "ray"):
        if getattr(options, name) and not options.text:
            raise InputError(f"--{name.replace('_', '-')} does nothing without --text.")
    has_arcs = holds_dependencies(options.train, options.encoding)
    default = "transformer" if options.encoder else _CONFIGS[has_arcs][bool(options.text)]
    source = configs.find_config(options.config or default)
    config = configs.read_config(source, options.overrides)
    has_arcs = _check_kind(config, has_arcs, source, options.train)
    if options.tagger_only:
        config = configs.tagger_config(config)
    # A pipeline's own config.cfg may be trained again in place, since it is written anew.
    given = [
        options.train,
        options.dev,
        options.code,
        options.parser,
        options.teacher,
        options.encoder,
        options.work,
    ]
    given += [*(options.text or []), *config.get("paths", {}).values()]
    check_replaceable(options.output, [path for path in given if isinstance(path, str | Path)])
    if options.code:
        configs.import_code(options.code)
    with tempfile.TemporaryDirectory() as scratch:
        suffix = ".conllu" if has_arcs else ".mrg"
        train = _readable(options.train, options.encoding, Path(scratch, f"train{suffix}"))
        dev = _readable(options.dev, options.encoding, Path(scratch, f"dev{suffix}"))
        words = _words(train, options.train, has_arcs, _GUESS_FROM)
        _words(dev, options.dev, has_arcs)  # a bad tree is found now, not after the first epoch
        configs.set_path(config, "train", train)
        configs.set_path(config, "dev", dev)
        _set_language(config, options, words)
        _set_encoder(config, options, source)
        stages_for(config)(config, source, train, dev, options).run()
    scores = json.loads((options.output / "meta.json").read_bytes()).get("performance", {})
    shown = [f"{name} {100 * scores[key]:.2f}" for key, name in _SCORES.items() if scores.get(key)]
    print(f"Wrote {options.output}. On dev: {', '.join(shown) or 'no score'}.", file=sys.stderr)


def _check_kind(config: Config, has_arcs: bool, source: Path, train: str) -> bool:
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


def _readable(path: str, encoding: str | None, copy: Path) -> Path:
    """Training reads the trees many times and knows no encodings, so some need a clean copy."""
    files = list_files(path)
    if all(f.is_file() and (encoding is None or f.suffix == ".spacy") for f in files):
        return Path(path)
    with open_output(copy) as out:
        if copy.suffix == ".conllu":
            out.writelines(map(format_sentence, read_gold_arcs(path, encoding)))
        else:
            trees = read_trees(files, encoding, keep_marks=True)
            out.writelines(f"{format_tree(tree, functions=True)}\n" for tree in trees)
    return copy


def _words(path: Path, name: str, has_arcs: bool, limit: int | None = None) -> list[str]:
    if has_arcs:
        sentences = (sentence.tree.words for sentence in islice(read_gold_arcs(path), limit))
    else:
        docs = islice(read_gold_docs(Vocab(), path), limit)
        sentences = (words for doc in docs for words, _ in gold_parses(doc))
    if words := list(chain.from_iterable(sentences)):
        return words
    raise InputError(f"there are no trees in {display_name(name)}")


def _set_language(config: Config, options: argparse.Namespace, words: list[str]) -> None:
    nlp = config["nlp"]
    if options.lang:
        nlp["lang"] = options.lang
    elif nlp.get("lang", "en") == "en" and "nlp.lang" not in options.overrides:
        nlp["lang"] = guess_language(words)
        if nlp["lang"] == ANY_LANGUAGE:
            print(
                "The trees seem to be neither English nor Chinese, so raw text will be cut by"
                " spaCy's rules for any language. --lang gives the language's own.",
                file=sys.stderr,
            )
        elif nlp["lang"] != "en":
            print(f"The trees seem to be in --lang {nlp['lang']}.", file=sys.stderr)
    # spaCy's own Chinese tokenizer makes a word of each character.
    if nlp["lang"] == "zh":
        nlp.setdefault("tokenizer", {"@tokenizers": segmenter.NAME})


def _set_encoder(config: Config, options: argparse.Namespace, source: Path) -> None:
    block = configs.encoder_block(config)
    if block is None:
        if options.encoder:
            raise InputError(f"{source.name} has no use for --encoder. Give --config transformer.")
        return
    language = config["nlp"]["lang"]
    is_named = any(setting.endswith(".tok2vec.name") for setting in options.overrides)
    if options.encoder:
        block["name"] = options.encoder
    elif source.parent == configs.FOLDER and not is_named:
        block["name"] = _ENCODERS.get(language, _ANY_ENCODER)
        print(f"The encoder is {block['name']}. --encoder names another.", file=sys.stderr)
    if Path(block["name"]).is_dir():  # the pipeline must find it from any working folder
        block["name"] = str(Path(block["name"]).absolute())
