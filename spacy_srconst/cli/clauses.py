"""`srconst clauses`: text cut into its finite clauses, one on each line."""

from argparse import ArgumentParser, Namespace
from bisect import bisect_right
from functools import partial
from itertools import chain, islice
from typing import Any

from spacy.tokens import Doc

from ..doc.clause_splitting import split_clauses
from ..doc.getters import tops_of
from ..doc.sentence_trees import doc_of
from ..storage.files import STANDARD_STREAM, refuse_overwriting
from ..storage.suffixes import check_suffix, format_of
from ..trees import Tree
from ..trees.drawing.layout import printable
from ..trees.measures import write_csv
from .file_by_file import Question, answers, extent, located, naming_columns, table_output
from .input_options import add_input_arguments, list_inputs
from .model_options import add_model_arguments, at_least


def add_arguments(parser: ArgumentParser) -> None:
    add_input_arguments(parser)
    add = parser.add_argument
    add("--max-words", type=at_least(1), metavar="N", help="cut longer clauses between phrases")
    add(
        "--output",
        choices=("text", "csv"),
        help="csv adds each clause's location (default: as the suffix of -o says)",
    )
    add(
        "-o", "--out-file", metavar="PATH", default=STANDARD_STREAM, help="default: standard output"
    )
    add_model_arguments(parser)


def run(options: Namespace) -> None:
    files = list_inputs(options)
    refuse_overwriting(options.out_file, files)
    output = options.output or ("csv" if format_of(options.out_file) == "csv" else "text")
    check_suffix(options.out_file, output)
    rows = located(answers(files, options, _question))
    first = list(islice(rows, 1))  # so that an error comes before the header
    with table_output(options.out_file) as (out, is_file):
        if output == "csv":
            columns = [*naming_columns(files), "sentence", "start", "end", "clause"]
            write_csv(out, columns, chain(first, rows), bom=is_file)
            return
        for row in chain(first, rows):
            print(printable(str(row["clause"])), file=out, flush=not is_file)


def _question(options: Namespace) -> Question:
    return partial(_clauses_by_sentence, max_words=options.max_words)


def _clauses_by_sentence(parsed: Doc | Tree, max_words: int | None) -> list[list[dict[str, Any]]]:
    doc = doc_of(parsed) if isinstance(parsed, Tree) else parsed
    starts = [top.start for top in tops_of(doc)]
    sentences: list[list[dict[str, Any]]] = [[] for _ in starts]
    for clause in split_clauses(doc, max_words) if starts else ():
        word = next((token for token in clause if any(map(str.isalnum, token.text))), clause[0])
        words = [token.i for token in clause if not token.is_space] or [clause.start]
        row = {"clause": " ".join(clause.text.split()), **extent(doc[words[0] : words[-1] + 1])}
        sentences[max(bisect_right(starts, word.i) - 1, 0)].append(row)
    return sentences
