"""`srconst evaluate`: parse a treebank's words and score the trees."""

import argparse
import json
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from spacy.vocab import Vocab
from tqdm import tqdm

from ..doc.examples import holds_dependencies, read_gold_arcs, read_gold_parses
from ..errors import InputError
from ..evaluation import STANDARD, read_parameters, score_parses
from ..evaluation.attachments import score_attachments
from ..evaluation.brackets import MEASURES
from ..inference.loading import parses_dependencies
from ..inference.streaming import parse_arcs, parse_words
from ..storage.files import STANDARD_STREAM, display_name, list_files, open_output
from ..storage.suffixes import check_suffix, format_of
from ..trees import Parse, read_trees
from ..trees.formats.brackets import format_parse
from ..trees.formats.conllu import format_sentence
from .dialect_options import add_dialect_arguments, dialect_settings
from .model_options import add_model_arguments, load_model

_Outcome = tuple[dict[str, float], int, float]  # the figures, the sentences, the seconds


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "gold", metavar="GOLD", help="a bracket, CoNLL-U or .spacy file, a folder, or -"
    )
    parser.add_argument("--json", action="store_true", help="print the figures as JSON")
    parser.add_argument("-o", "--out-file", metavar="PATH", help="write the figures here instead")
    parser.add_argument("--trees", metavar="PATH", help="also write the parsed trees")
    parser.add_argument(
        "--params",
        metavar="FILE",
        help="an EVALB parameter file (default: as COLLINS.prm)",
    )
    parser.add_argument("--encoding", metavar="E", help="where it is not UTF-8 or UTF-16")
    add_dialect_arguments(parser)
    add_model_arguments(parser)


def run(options: argparse.Namespace) -> None:
    files = list_files([options.gold])
    report_path = options.out_file or STANDARD_STREAM
    for path in {options.trees, report_path} - {None, STANDARD_STREAM}:
        if Path(path).resolve() in map(Path.resolve, files):
            raise InputError(f"{path} holds the gold trees. Write to another file.")
    if options.trees == report_path:
        raise InputError("the trees and the figures would go to one place. Name a file for each.")
    options.json |= format_of(report_path) == "json"
    check_suffix(report_path, "json" if options.json else "text")
    is_pipe = not files[0].is_file()  # which cannot be looked into first
    if holds_dependencies(options.gold, options.encoding) or (
        is_pipe and parses_dependencies(options.model)
    ):
        figures, count, seconds = _score_arcs(options)
    else:
        figures, count, seconds = _score_phrases(files, options)
    speed = round(count / seconds, 1)
    with open_output(report_path) as out:
        if options.json:
            report = {**figures, "sentences": count, "sentences_per_second": speed}
            print(json.dumps(report, indent=2), file=out)
        else:
            out.writelines(f"{MEASURES[name]:14}{value:6.2f}\n" for name, value in figures.items())
            print(f"{count:,} sentences, {speed:,.0f} a second", file=out)


def _score_phrases(files: list[Path], options: argparse.Namespace) -> _Outcome:
    check_suffix(options.trees or STANDARD_STREAM, "brackets")
    parameters = read_parameters(options.params) if options.params else STANDARD
    reading = {"encoding": options.encoding, **dialect_settings(options)}
    gold = [sentence for file in files for sentence in _read(file, reading)]
    sentences = [words for words, _ in gold]
    parses, seconds = _parse(sentences, options)
    if options.trees:
        with open_output(options.trees) as out:
            for words, parse in zip(sentences, parses, strict=True):
                print(format_parse(words, parse), file=out)
    scores = score_parses([parse for _, parse in gold], parses, parameters)
    return scores.to_dict(), len(gold), seconds


def _score_arcs(options: argparse.Namespace) -> _Outcome:
    if options.params:
        raise InputError("--params is for brackets, not CoNLL-U")
    check_suffix(options.trees or STANDARD_STREAM, "conllu")
    gold = list(read_gold_arcs(options.gold, options.encoding))
    sentences = [sentence.tree.words for sentence in gold]
    found, seconds = _parse(sentences, options, has_arcs=True)
    test = [s._replace(multiwords=given.multiwords) for s, given in zip(found, gold, strict=True)]
    if options.trees:
        with open_output(options.trees) as out:
            out.writelines(map(format_sentence, test))
    return score_attachments(gold, test)._asdict(), len(gold), seconds


def _parse(
    sentences: list[list[str]], options: argparse.Namespace, has_arcs: bool = False
) -> tuple[list[Any], float]:
    if not sentences:
        raise InputError(f"there are no trees in {display_name(options.gold)}")
    nlp = load_model(options, has_arcs)
    nlp(sentences[0][0])  # a model may load on first use, which is not parsing time
    started = time.perf_counter()
    found = (parse_arcs if has_arcs else parse_words)(nlp, sentences)
    progress = tqdm(found, "parsing", len(sentences), False, unit=" sentences", disable=None)
    return list(progress), time.perf_counter() - started


def _read(file: Path, reading: dict[str, Any]) -> Iterator[tuple[list[str], Parse]]:
    if file.suffix == ".spacy":
        return read_gold_parses(Vocab(), file)
    return ((tree.words(), tree.to_parse()) for tree in read_trees([file], **reading))
