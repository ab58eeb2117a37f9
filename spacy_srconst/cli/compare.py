"""`srconst compare`: whether two parsers differ by more than chance."""

from argparse import ArgumentParser, Namespace

from ..errors import InputError
from ..evaluation.comparison import compare_attachments, compare_parsers
from ..evaluation.significance import SAMPLES, check_settings
from ..storage.files import display_name
from .file_formats import are_conllu, read_dependencies
from .report_options import add_report_arguments, analyze_files, check_options, write_reports


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "gold",
        metavar="GOLD",
        help="the right trees, as brackets or CoNLL-U: a file, a folder, or -",
    )
    add("first", metavar="A", help="one parser's trees, in the same order")
    add("second", metavar="B", help="the other's; gains are B minus A")
    add_report_arguments(parser)
    default = "(default: %(default)s)"
    add("--samples", type=int, default=SAMPLES, metavar="N", help=f"random draws {default}")
    add("--confidence", type=float, default=0.95, metavar="X", help=f"of the intervals {default}")
    add("--seed", type=int, default=0, metavar="N", help=f"of the draws {default}")


def run(options: Namespace) -> None:
    parsed = [options.first, options.second]
    settings = {name: getattr(options, name) for name in ("samples", "confidence", "seed")}
    check_settings(**settings)
    check_options(options, parsed)
    paths = [options.gold, *parsed]
    if are_conllu(paths, options.encoding):
        if options.train or options.params or options.head_rules:
            raise InputError("--train, --params and --head-rules are for brackets, not CoNLL-U")
        gold, first, second = (read_dependencies(path, options.encoding) for path in paths)
        names = display_name(options.first), display_name(options.second)
        comparison = compare_attachments(gold, first, second, names, **settings)
    else:
        comparison = compare_parsers(*analyze_files(options, parsed), **settings)
    write_reports(comparison, options)
