import os

import pytest

from spacy_srconst.engine.linear import scorer


@pytest.mark.skipif(os.environ.get("SRCONST_CHECKED") != "1", reason="SRCONST_CHECKED is not 1")
def test_a_run_with_bounds_checks_really_has_them():
    assert scorer.IS_CHECKED_BUILD
