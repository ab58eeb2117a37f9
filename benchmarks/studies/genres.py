"""F1 on masc by genre, for one model or several side by side.

    python -m benchmarks.studies.genres bundled training/masc/supervised --split dev

It needs masc's documents as their makers ship them, and beside them `splits.tsv`, whose lines are a
document's name, its genre and its split. The prepared treebank does not say where documents end.
"""

import argparse
import os
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path

from benchmarks.lib import pipelines
from benchmarks.lib.lineup import own_parsers
from benchmarks.lib.masc import read_genres
from benchmarks.lib.tables import markdown
from benchmarks.lib.timing import Sentence
from spacy_srconst import SrconstError
from spacy_srconst.corpora.mending import mend
from spacy_srconst.evaluation import COLLINS, Counts, Scores, read_parameters, score_parses


def table(genres: Sequence[str], models: Mapping[str, Sequence[Counts]]) -> str:
    """`genres` and each model's counts have an item for each sentence."""
    groups = {g: [i for i, own in enumerate(genres) if own == g] for g in sorted(set(genres))}
    rows = [
        [genre, f"{len(numbers):,}"]
        + [f"{Scores(counts[i] for i in numbers).f1:.2f}" for counts in models.values()]
        for genre, numbers in [*groups.items(), ("all", range(len(genres)))]
    ]
    return markdown(["genre", "sentences", *models], rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument(
        "models", nargs="+", type=pipelines.PipelineChoice.read, help=pipelines.HELP
    )
    parser.add_argument("--split", choices=("test", "dev"), default="test")
    parser.add_argument(
        "--masc",
        type=Path,
        default=Path(os.environ.get("SRCONST_DATA", ""), "original", "masc"),
        help="the documents' folder (default: $SRCONST_DATA/original/masc)",
    )
    parser.add_argument("--params", help="an EVALB parameter file (default: as COLLINS.prm)")
    parser.add_argument("--mended", action="store_true", help="score the trees of masc-mended")
    options = parser.parse_args()
    try:
        parameters = read_parameters(options.params) if options.params else COLLINS
        genres, trees = zip(*read_genres(options.masc, options.split), strict=True)
        trees = tuple(map(mend, trees)) if options.mended else trees
        gold, sentences = [t.to_parse() for t in trees], [Sentence(t.words()) for t in trees]
        models = {
            timed_parser.name: score_parses(
                gold, pipelines.parse(timed_parser.spec.load(), sentences), parameters
            ).sentences
            for timed_parser in own_parsers(options.models)
        }
    except SrconstError as error:
        sys.exit(str(error))
    print(table(genres, models))


if __name__ == "__main__":
    main()
