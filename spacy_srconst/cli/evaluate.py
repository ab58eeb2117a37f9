"""`srconst evaluate`: parse a treebank's words and score the trees."""

import argparse
import json
import time
from collections.abc import Iterator
from pathlib import Path

from spacy.vocab import Vocab
from tqdm import tqdm

from ..errors import InputError
from ..evaluation import score_parses
from ..files import STANDARD_STREAM, display_name, list_files, open_output
from ..pipeline.corpus import read_gold_docs
from ..pipeline.gold import gold_parses
from ..pipeline.running import parse_words
from ..trees import Parse, read_trees
from ..trees.brackets import format_parse
from .model_options import add_model_arguments, load_model

_FIGURES = {
    "precision": "precision",
    "recall": "recall",
    "f1": "F1",
    "exact": "exact match",
    "tag_accuracy": "tag accuracy",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("gold", metavar="GOLD", help="a bracket or .spacy file, a folder, or -")
    parser.add_argument("--json", action="store_true", help="print the figures as JSON")
    parser.add_argument("-o", "--out-file", metavar="PATH", help="write the figures here instead")
    parser.add_argument("--trees", metavar="PATH", help="also write the parsed trees, one a line")
    parser.add_argument("--encoding", metavar="E", help="where it is not UTF-8 or UTF-16")
    add_model_arguments(parser)


def run(options: argparse.Namespace) -> None:
    files = list_files([options.gold])
    report_path = options.out_file or STANDARD_STREAM
    for path in {options.trees, report_path} - {None, STANDARD_STREAM}:
        if Path(path).resolve() in map(Path.resolve, files):
            raise InputError(f"{path} holds the gold trees. Write to another file.")
    if options.trees == report_path:
        raise InputError("the trees and the figures would go to one place. Name a file for each.")
    gold = [sentence for file in files for sentence in _read(file, options.encoding)]
    if not gold:
        raise InputError(f"there are no trees in {display_name(options.gold)}")
    sentences = [words for words, _ in gold]
    nlp = load_model(options)
    nlp(sentences[0][0])  # a model may load on first use, which is not parsing time
    started = time.perf_counter()
    progress = tqdm(
        parse_words(nlp, sentences), "parsing", len(gold), False, unit=" sentences", disable=None
    )
    parses = list(progress)
    seconds = time.perf_counter() - started
    if options.trees:
        with open_output(options.trees) as out:
            for words, parse in zip(sentences, parses, strict=True):
                print(format_parse(words, parse), file=out)
    scores = score_parses([parse for _, parse in gold], parses)
    figures = {name: getattr(scores, name) for name in _FIGURES}
    speed = round(len(gold) / seconds, 1)
    with open_output(report_path) as out:
        if options.json:
            report = {**figures, "sentences": len(gold), "sentences_per_second": speed}
            print(json.dumps(report, indent=2), file=out)
        else:
            out.writelines(f"{_FIGURES[name]:14}{value:6.2f}\n" for name, value in figures.items())
            print(f"{len(gold):,} sentences, {speed:,.0f} a second", file=out)


def _read(file: Path, encoding: str | None) -> Iterator[tuple[list[str], Parse]]:
    if file.suffix == ".spacy":
        for doc in read_gold_docs(Vocab(), file):
            yield from gold_parses(doc)
    else:
        yield from ((tree.words(), tree.to_parse()) for tree in read_trees([file], encoding))
