import re
from importlib.resources import files

import pytest

from spacy_srconst.corpora.manifests import read_upstreams
from spacy_srconst.corpora.paragraphs import FORMATS
from spacy_srconst.corpora.unlabelled import EVERYDAY

NAMES = [path.name for path in files("spacy_srconst.corpora").iterdir()]


@pytest.mark.parametrize("name", sorted(n[:-9] for n in NAMES if n.endswith(".manifest")))
def test_every_source_is_pinned_and_its_files_can_be_kept_on_any_system(name):
    paths = []
    for upstream in read_upstreams(name):
        assert re.fullmatch("[0-9a-f]{40}", upstream.commit) and upstream.documents
        paths += [f"{upstream.repository}/{d.name}".lower() for d in upstream.documents]
    assert len(set(paths)) == len(paths)
    assert not [path for path in paths if re.search(r'[<>:"|?*\\]|/\.', path)]


def test_every_text_has_its_credit_and_a_known_format():
    upstreams = read_upstreams("text")
    assert {u.facts["kind"] for u in upstreams} == {*EVERYDAY, "elife", "zh-wikipedia"}
    for upstream in upstreams:
        assert upstream.facts["maker"] and upstream.facts["licence"]
        assert upstream.facts["format"].split()[0] in FORMATS
