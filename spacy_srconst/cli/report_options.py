"""What `analyze` and `compare` share: their options, their inputs and their outputs."""

import json
from argparse import ArgumentParser, Namespace
from pathlib import Path

from ..errors import InputError
from ..evaluation import STANDARD, read_parameters
from ..evaluation.analysis import Analysis
from ..evaluation.comparison import Comparison
from ..evaluation.pairing import read_parsed
from ..evaluation.report import format_html, format_text
from ..evaluation.report.examples import EXAMPLES
from ..storage.files import (
    STANDARD_STREAM,
    display_name,
    list_files,
    open_output,
    refuse_overwriting,
)
from ..storage.suffixes import check_suffix, format_of
from ..trees import read_trees
from ..trees.heads import BUILT_IN, guess_head_rules, load_head_rules
from .file_formats import at_least_one


def add_report_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--html", metavar="PATH", help="also write a report with charts and trees")
    add("--json", action="store_true", help="print all figures as JSON")
    add("-o", "--out-file", metavar="PATH", default="-", help="write the figures here instead")
    add("--train", metavar="TREES", help="the training trees, whose words are the known ones")
    add(
        "--examples",
        type=int,
        default=EXAMPLES,
        metavar="N",
        help="sentences whose trees the report draws (default: %(default)s)",
    )
    add(
        "--params",
        metavar="FILE",
        help="an EVALB parameter file (default: as COLLINS.prm)",
    )
    add("--head-rules", metavar="R", help=f"{', '.join(BUILT_IN)} or a file (default: guessed)")
    add("--encoding", metavar="E", help="of the files, where it cannot be told")


def check_options(options: Namespace, parsed: list[str]) -> None:
    """Refuse, before any work, what would fail at the end or overwrite an input."""
    inputs = [x for x in (options.gold, *parsed, options.train, options.params) if x is not None]
    if inputs.count(STANDARD_STREAM) > 1:
        raise InputError("only one file can be standard input; name the others")
    if options.head_rules and Path(options.head_rules).is_file():
        inputs.append(options.head_rules)
    if options.examples < 0:
        raise InputError(f"--examples must be 0 or more, not {options.examples}")
    outputs = [path for path in (options.out_file, options.html) if path is not None]
    if len({Path(path).resolve() for path in outputs}) < len(outputs):
        raise InputError("the report and the figures would go to one place. Name a file for each.")
    for path in outputs:
        if Path(path).is_dir():
            raise InputError(f"{path} is a folder. Give the name of a file to write.")
        refuse_overwriting(path, list_files(inputs))
    options.json |= format_of(options.out_file) == "json"
    if format_of(options.out_file) == "html":
        raise InputError(f"-o is for the figures. For a page, give --html {options.out_file}.")
    check_suffix(options.out_file, "json" if options.json else "text")
    check_suffix(options.html or STANDARD_STREAM, "html")


def analyze_files(options: Namespace, parsed: list[str]) -> list[Analysis]:
    encoding = options.encoding
    parameters = read_parameters(options.params, encoding) if options.params else STANDARD
    gold = list(at_least_one(read_trees(options.gold, encoding), options.gold))
    rules = load_head_rules(options.head_rules) if options.head_rules else guess_head_rules(gold)
    known = None
    if options.train:
        train = at_least_one(read_trees(options.train, encoding), options.train)
        known = {word for tree in train for word in tree.words()}
    return [
        Analysis(
            gold,
            read_parsed(path, len(gold), encoding),
            known_words=known,
            parameters=parameters,
            head_rules=rules,
            name=display_name(path),
        )
        for path in parsed
    ]


def write_reports(subject: Analysis | Comparison, options: Namespace) -> None:
    if options.html is not None:
        with open_output(options.html) as out:
            out.write(format_html(subject, options.examples))
    with open_output(options.out_file) as out:
        if options.json:
            print(json.dumps(subject.to_dict(), indent=2), file=out)
        else:
            out.write(format_text(subject))
