import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from spacy_srconst.text.detokenising import detokenise
from spacy_srconst.text.multiwords import typed_pieces

tokenize = re.compile(r"\w+'|\d+,\d+|-?[@\w]+(?:-\w+)*|\S").findall


@pytest.mark.parametrize(
    ("word", "pieces"),
    [
        ("à_partir_de", "à partir de"),
        ("d'_abord", "d' abord"),
        ("20_000", "20 000"),
        ("3_,_5", "3,5"),
        ("sí_,_no", "sí , no"),
        ("air minum", "air minum"),
        ("ex-", "ex-"),
        ("@ana_b", "@ana_b"),
        ("_", "_"),
    ],
)
def test_a_word_is_cut_as_its_typed_form_is(word, pieces):
    assert typed_pieces(word, tokenize) == pieces.split()


@settings(derandomize=True, deadline=None)
@given(st.text("ax1_-',/ ", min_size=1).filter(str.strip))
def test_the_pieces_keep_every_character_but_joiners(word):
    pieces = typed_pieces(word, tokenize)
    assert all(pieces) and re.sub("[_ ]", "", "".join(pieces)) == re.sub("[_ ]", "", word)


@pytest.mark.parametrize(
    ("language", "tagged", "text"),
    [
        ("zh", "我/PN 走/VV 。/PU", "我走。"),
        ("fr", "«/PONCT Qu'/PRO a/V -t-il/CLS ?/PONCT »/PONCT", "« Qu'a-t-il ? »"),
        ("fr", "d'_abord/ADV -/PONCT l'/DET ex-/PREF roi/NC ./PONCT", "d'abord - l'ex-roi."),
        ("es", '¿/fia Es/vsi "/fe él/pp "/fe ?/fit', '¿Es "él"?'),
        ("es", "Hoy/rg -/fg dijo/vmi -/fg no/rn :/fd ya/rg", "Hoy -dijo- no: ya"),
        ("id", 'kira/ADV -/PUN kira/ADV ,/PUN "/PUN kata/VBI nya/PRK', 'kira-kira," katanya'),
    ],
)
def test_each_language_is_typed_with_its_own_spaces(language, tagged, text):
    words, tags = zip(*(pair.split("/") for pair in tagged.split()), strict=True)
    assert detokenise(words, tags, language)[1] == text
