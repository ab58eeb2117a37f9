"""`srconst parse-corpus`: a folder of text to shards of head-marked trees or CoNLL-U."""

import argparse
import sys

from tqdm import tqdm

from ..inference.corpus_parser import DependencyTextParser, open_parser
from ..jobs.parsing import SHARD_SIZE, Report, parse_corpus
from ..jobs.workers import Workers
from ..trees.heads import load_head_rules
from .counting import add_worker_arguments, amount
from .model_options import add_model_choice, at_least


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "inputs", nargs="+", metavar="IN", help="text files or folders, one paragraph a line"
    )
    parser.add_argument("output", metavar="OUT", help="the folder for the shards; a run resumes")
    add_model_choice(parser)
    parser.add_argument(
        "--vectors",
        action="store_true",
        help="also keep a neural parser's top layer, which gives its probabilities again",
    )
    parser.add_argument("--beam-width", type=at_least(1), metavar="N", help="default: the model's")
    parser.add_argument(
        "--beam-margin", type=at_least(0, float), metavar="X", help="default: the model's"
    )
    parser.add_argument(
        "--max-words", type=amount, metavar="N", help="parse only the first N words, such as 3M"
    )
    parser.add_argument(
        "--shard-size",
        type=amount,
        default=SHARD_SIZE,
        metavar="N",
        help="characters of text in each shard (default: 1M)",
    )
    parser.add_argument(
        "--head-rules", metavar="RULES", help="for a model that finds no heads (default: a guess)"
    )
    add_worker_arguments(parser)


def run(options: argparse.Namespace) -> int:
    rules = load_head_rules(options.head_rules) if options.head_rules else None
    parser = open_parser(options.model, options.beam_width, options.beam_margin, options.int8)
    layers = parser.upper_layers() if options.vectors else None
    bar = tqdm(
        desc="parsing", total=options.max_words, unit=" words", unit_scale=True, disable=None
    )
    shown = 0

    def show(report: Report) -> None:
        nonlocal shown
        for failure in report.failures[shown:]:
            bar.write(failure, file=sys.stderr)
        shown = len(report.failures)
        bar.update(report.words - bar.n)

    with bar, Workers(options.jobs, options.ray) as workers:
        report = parse_corpus(
            options.inputs,
            options.output,
            parser.with_top_layers if layers else parser,
            parser.settings,
            max_words=options.max_words,
            shard_size=options.shard_size,
            encoding=options.encoding,
            head_rules=rules,
            workers=workers,
            on_progress=show,
            dependencies=isinstance(parser, DependencyTextParser),
            upper_layers=layers,
        )
    found = "tags" if parser.tags_only else "trees"
    print(
        f"{options.output} holds the {found} of {report.words:,} words. "
        f"Shards: {report.parsed:,} new, {report.resumed:,} already there.",
        file=sys.stderr,
    )
    if report.failures:
        print(
            f"Not all was parsed: see the {len(report.failures):,} named above. "
            "Mend or remove what is bad, and run the same command again.",
            file=sys.stderr,
        )
    return 1 if report.failures else 0
