"""`srconst parse-corpus`: a folder of text to shards of head-marked trees or CoNLL-U."""

import argparse

from ..inference.corpus_parser import open_parser
from ..inference.labelling import label_text
from ..inference.language import require_language_files
from ..jobs.parsing import SHARD_SIZE
from ..jobs.workers import Workers
from ..trees.heads import load_head_rules
from .counting import add_worker_arguments, amount
from .model_options import add_language_choice, add_model_choice, at_least, settle_language


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "inputs", nargs="+", metavar="IN", help="text files or folders, one paragraph a line"
    )
    parser.add_argument("output", metavar="OUT", help="the folder for the shards; a run resumes")
    add_model_choice(parser)
    add_language_choice(parser)
    parser.add_argument(
        "--vectors",
        action="store_true",
        help="also keep the text and a neural parser's hidden states, which give its probabilities",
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
    settle_language(options)
    if options.checked_language:
        require_language_files(options.inputs, options.encoding, options.checked_language)
    rules = load_head_rules(options.head_rules) if options.head_rules else None
    parser = open_parser(options.model, options.beam_width, options.beam_margin, options.int8)
    with Workers(options.jobs, options.ray) as workers:
        report = label_text(
            options.inputs,
            options.output,
            parser,
            workers,
            max_words=options.max_words,
            vectors=options.vectors,
            shard_size=options.shard_size,
            encoding=options.encoding,
            head_rules=rules,
        )
    return 1 if report.failures else 0
