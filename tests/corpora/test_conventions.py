import pytest

from spacy_srconst import Tree
from spacy_srconst.corpora.conventions import as_in_masc


@pytest.mark.parametrize(
    ("craft", "guide", "expected"),
    [
        (
            "(NP (NP (NNS mice)) (PRN (-LRB- -LRB-) (NP (NN Bax)) (-RRB- -RRB-)))",
            "(NP (NNP mice) (-LRB- -LRB-) (NNP Bax) (-RRB- -RRB-))",
            "(NP (NP (NNS mice)) (-LRB- -LRB-) (NP (NNP Bax)) (-RRB- -RRB-))",
        ),
        (
            "(NP (NML (NN rodent) (NN chow)) (NML (NN day) (HYPH /) (NN night)) (NN diet))",
            "(NP (NN rodent) (NN chow) (NML (NN day) (SYM /) (NN night)) (NN diet))",
            "(NP (NN rodent) (NN chow) (NML (NN day) (SYM /) (NN night)) (NN diet))",
        ),
        (
            "(NP (NML (JJ wild) (HYPH -) (NN type)) (CD 2004) (CD 12) (NNS Cells))",
            "(NP (JJ wild) (HYPH -) (NN type) (NN 2004) (NN 12) (NNP Cells))",
            "(NP (NML (JJ wild) (HYPH -) (NN type)) (NN 2004) (CD 12) (NNPS Cells))",
        ),
    ],
)
def test_craft_keeps_its_structure_and_takes_the_conventions_of_masc(craft, guide, expected):
    tree, guiding = (Tree.from_string(f"(TOP {text})") for text in (craft, guide))
    parse = as_in_masc(tree.words(), tree.to_parse(), guiding.to_parse())
    assert str(Tree.from_parse(tree.words(), parse)) == f"(TOP {expected})"
