import gzip

import pytest

from spacy_srconst import read_trees
from spacy_srconst.cli import main
from spacy_srconst.errors import InputError
from spacy_srconst.trees.formats.dialects import xml_sentences

SENTENCE = """<sentence>
  <sn elliptic="yes" func="suj"/>
  <grup.verb><v pos="vmis3s0" wd="Llegó"/></grup.verb>
  <sp func="cc"><prep><s pos="sps00" wd="a_las"/></prep>
    <sn><grup.nom><w wd="9"/></grup.nom></sn></sp>
  <f pos="fpt" wd=")"/>
</sentence>
"""
SPANISH = (
    "(TOP (sentence (grup.verb (vmi Llegó)) "
    "(sp-cc (prep (s a_las)) (sn (grup.nom (w 9)))) (fpt -RRB-)))"
)
ANCORA = f'<?xml version="1.0" encoding="UTF-8"?>\n<article>\n{SENTENCE}</article>\n'

TIGER = """<corpus><head><feature name="word" domain="T"/></head><body>
<s id="s1"><graph root="r"><terminals>
  <t id="1" word="Das" pos="PDS"/> <t id="2" word="will" pos="VMFIN"/>
  <t id="3" word="sie" pos="PPER"><secedge label="SB" idref="vp"/></t>
  <t id="4" word="," pos="$,"/> <t id="5" word="lesen" pos="VVINF"/> <t id="6" word="(" pos="$("/>
</terminals><nonterminals>
  <nt id="vp" cat="VP"><edge label="OA" idref="1"/><edge label="HD" idref="5"/></nt>
  <nt id="s" cat="S"><edge label="OC" idref="vp"/><edge label="HD" idref="2"/>
    <edge label="SB" idref="3"/></nt>
  <nt id="r" cat="VROOT"><edge label="--" idref="s"/><edge label="--" idref="4"/></nt>
</nonterminals></graph></s></body></corpus>
"""
ALPINO = """<?xml version="1.0"?>
<alpino_ds><node cat="top" rel="top">
  <node cat="smain" rel="--">
    <node begin="2" index="1" pt="vnw" rel="su" word="ik"/>
    <node begin="1" pt="ww" rel="hd" word="wil"/>
    <node cat="inf" rel="vc">
      <node begin="2" index="1" rel="su"/>
      <node begin="0" pos="noun" rel="obj1" word="Dat"/>
      <node begin="3" pt="ww" rel="hd" word="lezen"/>
    </node>
  </node>
  <node begin="4" pt="let" rel="--" word="."/>
</node><sentence>Dat wil ik lezen .</sentence></alpino_ds>
"""
DUTCH = "(TOP (smain (noun Dat) (ww wil) (vnw ik) (inf-vc (ww lezen))) (let .))"


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8", **options):
        (path := tmp_path / "bank.xml").write_bytes(text.encode(encoding))
        return [tree.to_string(functions=True) for tree in read_trees(path, **options)]

    return read


def test_ancora_loses_its_elliptic_subjects_and_keeps_its_functions(read):
    assert read(ANCORA) == [SPANISH]


def test_tiger_has_its_crossing_branch_raised_and_its_comma_lowered(read):
    assert read(TIGER) == [
        "(TOP (S (PDS Das) (VMFIN will) (PPER sie) ($, ,) (VP-OC (VVINF lesen))) ($-LRB- -LRB-))"
    ]


def test_alpino_loses_its_coindexed_nodes_and_its_files_may_be_joined(read):
    assert read(ALPINO) == [DUTCH]
    assert read(f"\n{ALPINO}\ufeff{ALPINO}") == [DUTCH] * 2


@pytest.mark.parametrize(
    ("declared", "used"), [("ISO-8859-1", "latin-1"), ("UTF-16", "utf-16"), ("UTF-16", "utf-8")]
)
def test_the_declaration_names_the_encoding(read, declared, used):
    assert read(ANCORA.replace("UTF-8", declared), used) == [SPANISH]


def test_a_doctype_is_passed_over_and_no_entity_is_expanded_or_dropped(read):
    with_dtd = ANCORA.replace("<article>", '<!DOCTYPE article SYSTEM "absent.dtd">\n<article>')
    assert read(with_dtd) == [SPANISH]
    with pytest.raises(InputError, match="line 6: malformed XML: undefined entity"):
        read(with_dtd.replace("ó", "&oacute;"))
    with pytest.raises(InputError, match="line 2: the entity 'o' is declared"):
        read(with_dtd.replace('SYSTEM "absent.dtd"', '[<!ENTITY o "ó">]'))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (ANCORA.replace("</prep>", ""), "line 7: malformed XML: mismatched tag"),
        (ANCORA.replace("</article>\n", ""), "line 9: malformed XML: the file is cut off"),
        (ANCORA.replace("UTF-8", "klingon"), "line 1: it declares the unknown encoding"),
        (TIGER.replace('idref="5"', 'idref="9"'), "line 7: the node '9' is not in the sentence"),
        (TIGER.replace('idref="5"', 'idref="2"'), "line 8: the node '2' has a parent already"),
        (
            TIGER.replace('"--" idref="s"', '"--" idref="6"').replace('idref="1"', 'idref="s"'),
            "cycle",
        ),
        (ALPINO.replace('begin="3"', 'begin="1"'), "line 9: a second word has begin=1"),
        (ALPINO.replace('begin="3"', ""), "line 9: <node> has no begin"),
    ],
)
def test_a_fault_is_named_with_its_line(read, text, message):
    with pytest.raises(InputError, match=f"bank.xml, .*{message}"):
        read(text)


@pytest.mark.parametrize("block", [1, 1 << 16])
@pytest.mark.parametrize(
    ("old", "new", "line"), [("</prep>", "", 13), ("</sentence>", "", 9), ("9", "&", 13)]
)
def test_reading_goes_on_at_the_next_sentence(read, monkeypatch, block, old, new, line):
    monkeypatch.setattr(xml_sentences, "_BLOCK", block)
    errors, text = [], f"<article>\n{SENTENCE}{SENTENCE.replace(old, new)}{SENTENCE}</article>"
    found = read(text, on_error=errors.append, keep_failed=True)
    assert found == [SPANISH, "(TOP)", SPANISH]
    assert len(errors) == 1 and f"line {line}:" in str(errors[0])


def test_deep_nesting_is_read_or_refused_by_its_size(read):
    deep = "<sentence>" + "<sn>" * 20_000 + '<n wd="x"/>' + "</sn>" * 20_000 + "</sentence>"
    assert read(deep)[0].count("(sn") == 20_000
    nodes = '<node cat="np">' * 6000 + '<node begin="0" pt="n" word="x"/>' + "</node>" * 6000
    with pytest.raises(InputError, match="line 1: .* at most 5,000 nodes"):
        read(f"<alpino_ds>{nodes}</alpino_ds>")


def test_commands_read_a_folder_of_compressed_xml(tmp_path, capsys):
    (tmp_path / "a.xml.gz").write_bytes(gzip.compress(ANCORA.encode()))
    main(["search", "grup.verb $ sp-cc", str(tmp_path)])
    assert "(grup.verb (vmi Llegó))" in capsys.readouterr().out
    main(["clauses", str(tmp_path / "a.xml.gz")])
    assert capsys.readouterr().out == "Llegó a_las 9 )\n"


def test_only_a_single_tag_or_comment_is_limited_in_size(read, monkeypatch):
    monkeypatch.setattr(xml_sentences, "_BLOCK", 100)
    monkeypatch.setattr(xml_sentences, "MAX_MARKUP", 500)
    assert read(f"<article>\n{SENTENCE * 20}</article>") == [SPANISH] * 20
    with pytest.raises(InputError, match="line 9: a tag or comment has over 500 bytes"):
        read(f"<article>\n{SENTENCE}<!--\n{SENTENCE * 20}</article>")
