"""Train each paper's systems on open data, and print a table of docs/training/papers.md.

    python -m benchmarks.papers training/papers [--chinese] [zhu-zhang-2013 …]

A stopped run goes on from its last pipeline. After a change to the code, name a new folder.
"""

import argparse
import os
import sys
from pathlib import Path

from benchmarks.lib import tables
from benchmarks.papers.experiments import CHINESE, EXPERIMENTS, Change
from benchmarks.papers.lab import Lab
from spacy_srconst.cli.counting import amount
from spacy_srconst.errors import SrconstError
from spacy_srconst.evaluation.significance import compare_counts

HEADER = ["paper", "change", "test set", "before", "after", "gain", "95% interval", "published"]


def cells(lab: Lab, change: Change) -> list[str]:
    sides = (lab.counts(change.corpus, side) for side in (change.before, change.after))
    before, after, gain, *_ = compare_counts(*sides)
    return [
        change.name,
        change.corpus.name,
        *(f"{estimate.value:.2f}" for estimate in (before, after, gain)),
        f"{gain.low:.2f} to {gain.high:.2f}",
        tables.figure(change.published, ""),
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    add = parser.add_argument
    add("folder", type=Path, help="for all that is made")
    add("papers", nargs="*", help=f"default: {' '.join(EXPERIMENTS)}")
    add("--chinese", action="store_true", help="the papers' Chinese systems, on zh-mctb")
    add("--labelled", type=Path, default="training/labelled", help="from the workflow `label`")
    add("--jobs", type=amount, default=os.cpu_count() or 1, help="that parse and count the text")
    options = parser.parse_intermixed_args()
    experiments = CHINESE if options.chinese else EXPERIMENTS
    if unknown := [name for name in options.papers if name not in experiments]:
        parser.error(f"there is no {unknown[0]}. Choose from {', '.join(experiments)}.")
    lab = Lab(options.folder.absolute(), options.jobs, options.labelled)
    print(tables.markdown(HEADER), flush=True)
    try:
        for paper in options.papers or experiments:
            for number, change in enumerate(experiments[paper](lab)):
                print(tables.row(["" if number else paper, *cells(lab, change)]), flush=True)
    except SrconstError as error:
        sys.exit(str(error))


if __name__ == "__main__":
    main()
