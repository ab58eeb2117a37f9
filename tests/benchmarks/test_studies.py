"""The benchmarks that train models of their own, on a few sentences."""

import subprocess
import sys
from pathlib import Path

import pytest
from dependency_samples import SENTENCES, write_conllu

from spacy_srconst.cli import main

ROOT = Path(__file__).parents[2]


def rows_of(study, *arguments):
    command = [sys.executable, "-m", f"benchmarks.studies.{study}", *arguments]
    table = subprocess.check_output(command, cwd=ROOT, encoding="utf-8")
    return [line.strip("| ").split(" | ") for line in table.splitlines()[2:]]


def test_the_language_models_table_has_coverage_and_gains_against_the_first_row(tmp_path):
    train = write_conllu(tmp_path / "train.conllu", SENTENCES * 20)
    write_conllu(tmp_path / "dev.conllu", SENTENCES)
    model = tmp_path / "lm.srconst"
    assert main(["dependency-lm", train, str(model), "--jobs", "1"]) == 0
    rows = rows_of("dependency_lm", tmp_path, "none", f"paper:1,2={model}")
    (_, _, first, *_), (_, listed, second, gain, _) = rows
    assert listed == "100%, 100%" and float(first) > 80
    assert float(gain) == pytest.approx(float(second) - float(first), abs=0.02)
