import importlib.util
import sys
from pathlib import Path
from types import ModuleType, SimpleNamespace

import pytest
from lookup_pipe import PLAN, TEXT, lookup_pipeline
from spacy.tokens import Doc, Span, Token
from spacy.tokens.underscore import Underscore

from spacy_srconst import NonConstituentException, SrconstError
from spacy_srconst.doc.extensions import install_extensions

THEIRS = "benepar.integrations.spacy_extensions"
CHAIN = "(S (VP (VB See) (NP (NP (NN f-LRB-x-RRB-))) (PRN (-LRB- [) (CD 1) (-RRB- ]))))"


@pytest.fixture(scope="module")
def nlp():
    return lookup_pipeline(CHAIN)


@pytest.fixture
def chain(nlp):
    return nlp(Doc(nlp.vocab, words=["See", "f(x)", "[", "1", "]"]))


@pytest.fixture
def no_extensions(nlp):
    state = Underscore.get_state()
    Underscore.load_state(({}, {}, {}))
    yield
    Underscore.load_state(state)


def texts(spans):
    return [span.text for span in spans]


def test_labels_are_the_unary_chain_without_the_tag(chain):
    assert chain[:]._.labels == ("S", "VP")
    assert chain[1:2]._.labels == chain[1]._.labels == ("NP", "NP")
    assert chain[0:1]._.labels == ()


def test_parse_string_has_no_root_and_names_all_brackets(nlp, chain):
    assert next(nlp(TEXT).sents)._.parse_string == PLAN
    assert chain[2:]._.parse_string == "(PRN (-LRB- -LSB-) (CD 1) (-RRB- -RSB-))"
    assert chain[1]._.parse_string == "(NP (NP (NN f-LRB-x-RRB-)))"


def test_children_and_parents_pass_over_unary_chains(chain):
    assert texts(chain[:]._.children) == ["See", "f(x)", "[ 1 ]"]
    assert texts(chain[1:2]._.children) == []
    assert (chain[1]._.parent, chain[3]._.parent, chain[:]._.parent) == (chain[:], chain[2:], None)


def test_constituents_are_in_pre_order_with_single_tokens(chain):
    expected = ["See f(x) [ 1 ]", "See", "f(x)", "[ 1 ]", "[", "1", "]"]
    assert texts(chain[:]._.constituents) == expected


@pytest.mark.parametrize("name", ["labels", "parse_string", "parent", "children", "constituents"])
def test_other_spans_raise(nlp, name):
    doc = nlp(TEXT)
    for span in doc[1:3], doc[:]:
        with pytest.raises(NonConstituentException, match="not a constituent"):
            span._.get(name)
    with pytest.raises(SrconstError, match="no constituency parse"):
        nlp.make_doc(TEXT)[:2]._.get(name)


def test_a_users_own_extension_is_kept(nlp, no_extensions):
    Span.set_extension("labels", default="mine")
    install_extensions()
    assert nlp(TEXT)[:2]._.labels == "mine"


def import_stand_in(monkeypatch):
    """Registers benepar's names in benepar's order, and like it without `force`."""
    module = ModuleType(THEIRS)
    code = "class NonConstituentException(Exception): pass\ndef get(text): return 'theirs'"
    exec(code, vars(module))
    monkeypatch.setitem(sys.modules, THEIRS, module)
    Doc.set_extension("_constituent_data", default=object())
    for name in ["labels", "parse_string", "constituents", "parent", "children"]:
        Span.set_extension(name, getter=module.get)
    for name in ["labels", "parse_string", "parent"]:
        Token.set_extension(name, getter=module.get)
    return module


def import_benepar_extensions(monkeypatch):
    """The one module of benepar that holds its extensions. It needs no PyTorch."""
    package = importlib.util.find_spec("benepar")
    if package is None:
        pytest.skip("needs benepar's source: pip install --no-deps benepar")
    path = Path(package.origin).parent / "integrations" / "spacy_extensions.py"
    specification = importlib.util.spec_from_file_location(THEIRS, path)
    module = importlib.util.module_from_spec(specification)
    monkeypatch.setitem(sys.modules, THEIRS, module)
    specification.loader.exec_module(module)
    return module


@pytest.mark.parametrize("import_theirs", [import_stand_in, import_benepar_extensions])
def test_both_work_if_benepar_is_imported_first(nlp, no_extensions, import_theirs, monkeypatch):
    theirs = import_theirs(monkeypatch)
    install_extensions()
    install_extensions()
    doc = nlp(TEXT)
    assert (doc[:2]._.labels, doc[0]._.parent) == (("NP",), doc[:2])
    for error in theirs.NonConstituentException, NonConstituentException:
        with pytest.raises(error):
            _ = doc[1:3]._.labels
    doc._._constituent_data = theirs_data = SimpleNamespace(
        starts=[0], ends=[2], labels=[0], loc_to_constituent=[0], label_vocab=["theirs"]
    )
    assert doc[:2]._.labels == theirs_data.label_vocab[0]


def test_every_answer_equals_benepars(nlp, no_extensions, monkeypatch):
    theirs = import_benepar_extensions(monkeypatch)
    install_extensions()
    words = ["See", "f(x)", "[", "1", "]", "Nobody", "objected", "."]
    ours = nlp(Doc(nlp.vocab, words=words, sent_starts=[i in (0, 5) for i in range(8)]))
    other = ours.copy()
    rows = [
        *[(0, 5, ("S", "VP")), (0, 1, ()), (1, 2, ("NP", "NP")), (2, 5, ("PRN",))],
        *[(2, 3, ()), (3, 4, ()), (4, 5, ())],
        *[(5, 8, ("S",)), (5, 6, ("NP",)), (6, 7, ("VP",)), (7, 8, ())],
    ]
    starts, ends, labels = zip(*rows, strict=True)
    firsts = [starts.index(token) for token in range(8)]
    other._._constituent_data = theirs.ConstituentData(starts, ends, range(11), firsts, labels)

    def answers(span):
        try:
            below = texts(span._.children), texts(span._.constituents)
            return span._.labels, span._.parse_string, str(span._.parent), below
        except theirs.NonConstituentException:
            return None

    places = [(start, end) for end in range(9) for start in range(end)]
    expected = [answers(other[start:end]) for start, end in places]
    assert [answers(ours[start:end]) for start, end in places] == expected
    assert sum(answer is not None for answer in expected) == len(rows)
