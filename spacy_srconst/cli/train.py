"""`srconst train`: a treebank to a pipeline that `spacy.load` opens."""

import argparse
import sys
from dataclasses import fields
from pathlib import Path
from typing import Any

from ..corpora.licensed import PAPERS
from ..inference.language import require_language_files
from ..inference.loading import names_transformer
from ..training.options import TrainingOptions
from ..training.recipe import run_recipe
from .config_options import add_config_arguments
from .counting import amount, amount_or_all
from .dialect_options import add_dialect_arguments
from .model_options import at_least

# Flags that other tools have, and the settings that do the same here.
_SETTINGS = {
    "training.max_epochs": ["--epochs", "--max-epochs", "--n-iter", "--iterations"],
    "system.seed": ["--seed"],
    "components.sr_constituency.beam_width": ["--beam-width"],
}
# Fields of TrainingOptions that take one value: its type, its name in the usage, and its help.
_TEXT_OPTIONS: dict[str, tuple[Any, str, str]] = {
    "max_words": (amount_or_all, "N", "parse only the first N words"),
    "parser": (str, "M", "parse with this pipeline, and train no first one"),
    "text_margin": (at_least(0, float), "X", "and with this beam margin"),
    "teacher": (
        str,
        "M",
        "uptrain the tagger on this pipeline's tags, or with --config uptrained or distilled"
        " teach the parser its trees",
    ),
    "teacher_words": (amount_or_all, "N", "how many it labels (default: --max-words)"),
    "tag_teacher": (str, "M", "with --config uptrained, a teacher for the tagger too"),
    "tag_teacher_words": (amount, "N", "how many words that tags, before those of --teacher"),
    "max_vocabulary": (amount, "N", "the most words that are clustered"),
    "max_order": (amount, "N", "the highest order of the dependency lists"),
    "max_entries": (amount, "N", "the most in each dependency list (default: the config's, or 1M)"),
    "jobs": (amount, "N", "default: one for each core"),
    "ray": (str, "ADDRESS", "parse and count on this Ray cluster"),
    "work": (Path, "DIR", "where a stopped run resumes (default: OUT.work)"),
}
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
        " transformer, distilled, fine-tuning (with --base), latent, reranker, tagger, dependency"
        f" (the default for CoNLL-U), dependency-lm (with --text), or a paper's:"
        f" {', '.join(PAPERS)}",
    )
    parser.add_argument(
        "--encoder",
        metavar="NAME",
        help="for --config transformer: a spaCy pipeline or a Hugging Face model (default: one that"
        " suits the language); for distilled, the one whose word embeddings it starts from",
    )
    parser.add_argument(
        "--base",
        metavar="M",
        help="go on learning from a network: `bundled`, or a student's folder or package",
    )
    parser.add_argument(
        "--lang", metavar="L", help="spaCy's code for the language (default: a guess)"
    )
    parser.add_argument(
        "--tagger-only", action="store_true", help="train only the tagger of a parser's config"
    )
    add_config_arguments(parser)
    add_dialect_arguments(parser)
    text = parser.add_argument_group("learning from unlabelled text")
    text.add_argument(
        "--text", nargs="+", action="extend", metavar="FILES", help="one paragraph a line"
    )
    text.add_argument(
        "--exclude",
        action="append",
        metavar="TREEBANK",
        help="learn none of its sentences from the text or a teacher, as for DEV (repeatable)",
    )
    text.add_argument(
        "--cluster-text", nargs="+", action="extend", metavar="FILES", help="default: --text"
    )
    for name, (kind, metavar, meaning) in _TEXT_OPTIONS.items():
        default = getattr(TrainingOptions, name)
        described = f"{meaning} (default: {default:,})" if default else meaning
        text.add_argument(f"--{name.replace('_', '-')}", type=kind, metavar=metavar, help=described)
    for setting, flags in _SETTINGS.items():
        parser.add_argument(*flags, action=_PointToSetting, const=setting, help=argparse.SUPPRESS)


class _PointToSetting(argparse.Action):
    def __call__(self, parser: Any, namespace: Any, value: Any, flag: str | None = None) -> None:
        parser.error(f"there is no {flag}. Give --{self.const} {value}")


def run(options: argparse.Namespace) -> None:
    labellers = options.teacher, options.tag_teacher, options.parser
    if options.text and options.lang != "en" and any(map(names_transformer, labellers)):
        require_language_files(options.text, options.encoding)
    given = {field.name: getattr(options, field.name, None) for field in fields(TrainingOptions)}
    scores = run_recipe(TrainingOptions(**{k: v for k, v in given.items() if v is not None}))
    shown = [f"{name} {100 * scores[key]:.2f}" for key, name in _SCORES.items() if scores.get(key)]
    print(f"Wrote {options.output}. On dev: {', '.join(shown) or 'no score'}.", file=sys.stderr)
