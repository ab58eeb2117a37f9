"""What a program written against an earlier release may import."""

import pickle
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest

LINES = (Path(__file__).parent / "samples" / "released-names.txt").read_text().splitlines()[1:]


@pytest.mark.parametrize("line", LINES, ids=lambda line: line.split()[0])
def test_every_released_name_is_still_there(line):
    path, *names = line.split()
    module = import_module(path)
    assert [name for name in names if not hasattr(module, name)] == []


def test_an_old_name_is_the_same_object_however_it_is_imported():
    from spacy_srconst.doc.gold import tree_to_doc
    from spacy_srconst.pipeline import gold

    starred = {}
    exec("from spacy_srconst.pipeline.gold import *", starred)
    pickled = pickle.loads(b"cspacy_srconst.pipeline.gold\ntree_to_doc\n.")
    assert gold.tree_to_doc is starred["tree_to_doc"] is pickled is tree_to_doc


def test_importing_the_old_entry_point_still_registers_the_components():
    code = "import spacy, spacy_srconst.pipeline.factories\n"
    code += "assert spacy.Language.has_factory('sr_constituency')"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


def test_what_never_was_is_still_an_import_error():
    with pytest.raises(ImportError):
        from spacy_srconst.pipeline.gold import nothing  # noqa: F401
    with pytest.raises(ImportError):
        import spacy_srconst.tagging.nothing  # noqa: F401
