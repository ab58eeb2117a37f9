"""`srconst analyze`: where a parser goes wrong."""

from argparse import ArgumentParser, Namespace

from ..errors import InputError
from .file_formats import are_conllu
from .report_options import add_report_arguments, analyze_files, check_options, write_reports


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("gold", metavar="GOLD", help="the right trees: a file, a folder, or -")
    parser.add_argument("parsed", metavar="PARSED", help="the parser's trees, in the same order")
    add_report_arguments(parser)


def run(options: Namespace) -> None:
    check_options(options, [options.parsed])
    if are_conllu([options.gold, options.parsed], options.encoding):
        raise InputError("this needs bracketed trees. For CoNLL-U there are `score` and `compare`.")
    [analysis] = analyze_files(options, [options.parsed])
    write_reports(analysis, options)
