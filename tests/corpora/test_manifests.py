import re
from importlib.resources import files

import pytest

from spacy_srconst.corpora import text_credits
from spacy_srconst.corpora.language_text import language_upstreams, text_languages
from spacy_srconst.corpora.manifests import read_upstreams
from spacy_srconst.corpora.paragraphs import FORMATS
from spacy_srconst.corpora.teacher_text import KINDS
from spacy_srconst.corpora.text_sources import teacher_upstreams
from spacy_srconst.corpora.unlabelled import EVERYDAY

NAMES = [path.name for path in files("spacy_srconst.corpora").iterdir()]


@pytest.mark.parametrize("name", sorted(n[:-9] for n in NAMES if n.endswith(".manifest")))
def test_every_source_is_pinned_and_its_files_can_be_kept_on_any_system(name):
    paths = set()
    for upstream in read_upstreams(name):
        assert re.fullmatch("[0-9a-f]{40}", upstream.commit) and upstream.documents
        paths |= {(f"{upstream.repository}/{d.name}", d.checksum) for d in upstream.documents}
    # Two sources may read different parts of one file.
    assert len({path.lower() for path, _ in paths}) == len(paths)
    assert not [path for path, _ in paths if re.search(r'[<>:"|?*\\]|/\.', path)]


def test_every_text_has_its_credit_and_a_known_format():
    upstreams = read_upstreams("text")
    assert {u.facts.get("kind") for u in upstreams} == {*EVERYDAY, "elife", "zh-wikipedia", None}
    assert {u.facts["teacher"] for u in upstreams if "teacher" in u.facts} <= {*KINDS}
    for upstream in upstreams:
        assert upstream.facts["maker"] and "NC" not in upstream.facts["licence"]
        assert upstream.facts["format"].split()[0] in FORMATS


def test_the_teacher_has_30m_words_of_which_two_thirds_are_everyday():
    taken = {}
    for kind, most in KINDS.items():
        words = sum(int(d.split) for u in teacher_upstreams(kind) for d in u.documents)
        taken[kind] = min(words, most or words)
    assert all(taken.values())
    assert sum(taken.values()) > max(30_000_000, 3 * (taken["elife"] + taken["wikipedia"]))


@pytest.mark.parametrize("language", sorted({*text_languages()} - {"en"}))
def test_each_other_language_has_enough_open_text_of_many_kinds(language):
    upstreams = language_upstreams(language)
    assert sum(int(d.split) for u in upstreams for d in u.documents) > 3_300_000
    assert len({u.facts["kind"] for u in upstreams}) > 5
    assert all(u.facts["format"].split()[0] in FORMATS for u in upstreams)
    assert not [each for each in text_credits(language) if re.search("NC|ND", each.licence)]
