"""Function tags and probabilities in parses, and in what is written from trees."""

import copy
import io
import json
import pickle
from xml.etree import ElementTree

import pytest
from lookup_pipe import MICE, OWLS, read_tree, write_tree

from spacy_srconst import SrconstError, Tree
from spacy_srconst.trees.alignment import concatenate
from spacy_srconst.trees.drawing.svg import write_svg
from spacy_srconst.trees.formats.brackets import format_parse
from spacy_srconst.trees.parse import Details, details_of

SVG = "{http://www.w3.org/2000/svg}"
TREE = read_tree(MICE)
PARSE = TREE.to_parse()
DETAILS = Details(["", "SBJ", ""], [0.85, 0.75, 0.55], [0.65, 0.45, 0.35])


def test_a_parse_carries_them_and_is_still_four_fields():
    assert details_of(PARSE) == DETAILS and len(PARSE) == 4
    assert write_tree(Tree.from_parse(TREE.words(), PARSE)[0]) == MICE


def test_copying_a_parse_or_replacing_a_field_keeps_them():
    copies = [copy.copy(PARSE), pickle.loads(pickle.dumps(PARSE)), PARSE._replace(score=2.0)]
    assert list(map(details_of, copies)) == [DETAILS] * 3


def test_a_replaced_tag_is_a_given_one():
    changed = PARSE._replace(tags=["NNS", "VBN", "."])
    assert details_of(changed) == DETAILS._replace(tag_probabilities=[0.65, 1.0, 0.35])


def test_they_go_where_they_no_longer_fit():
    bare = Tree.from_string(str(TREE)).to_parse()
    assert details_of(PARSE._replace(labels=[], spans=[])) is None
    assert details_of(concatenate([PARSE, bare])) is None


def test_a_treebanks_tree_has_functions_and_no_probability():
    text = "(TOP (PP-LOC-PRD (IN at) (NP (NN home))))"
    tree = Tree.from_string(text, functions=True)
    assert (tree[0].label, tree[0].functions, tree[0].probability) == ("PP", ("LOC", "PRD"), None)
    assert (tree.to_string(functions=True), str(tree)) == (text, text.replace("-LOC-PRD", ""))
    with pytest.raises(SrconstError, match="no probability"):
        tree.to_svg(probabilities=True)


@pytest.mark.parametrize(
    "method", ["to_string", "to_json", "to_nltk", "pretty", "to_svg", "to_latex"]
)
def test_they_show_only_when_asked_for(method):
    assert getattr(TREE, method)() == getattr(Tree.from_string(str(TREE)), method)()
    assert "NP-SBJ" in str(getattr(TREE, method)(functions=True))


def test_brackets_are_the_same_with_or_without_nodes():
    expected = "(TOP (S (NP-SBJ (NNS Mice)) (VP (VBD hid)) (. .)))"
    assert format_parse(TREE.words(), PARSE, True) == TREE.to_string(functions=True) == expected


def test_dicts_and_json():
    both = {"functions": True, "probabilities": True}
    leaf = {"label": "NNS", "functions": [], "probability": 0.65, "word": "Mice"}
    phrase = {"label": "NP-SBJ", "functions": ["SBJ"], "probability": 0.75}
    place = {"start": 0, "end": 1}
    expected = {**phrase, **place, "children": [leaf | place]}
    assert TREE[0, 0].to_dict(**both) == json.loads(TREE[0, 0].to_json(**both)) == expected


def test_nltk_and_the_terminal_get_the_numbers():
    assert TREE.to_nltk(probabilities=True)[0, 0].prob() == 0.75
    drawing = TREE[0, 0].pretty(functions=True, probabilities=True)
    assert drawing.split() == ["NP-SBJ", "0.75", "│", "NNS", "0.65", "Mice"]


def test_the_less_sure_node_has_the_deeper_shade():
    shades = {
        group.findtext(f"{SVG}text"): (group.findtext(f"{SVG}title"), group[1].get("fill-opacity"))
        for group in ElementTree.fromstring(TREE.to_svg(probabilities=True)).findall("*/*")
        if len(group)
    }
    assert [shades[label] for label in ("TOP", "NP", ".")] == [
        ("1.00", "0.00"),
        ("0.75", "0.15"),
        ("0.35", "0.39"),
    ]
    latex = TREE.to_latex(probabilities=True)
    assert "[TOP\n" in latex and "[NP, fill=red!15\n" in latex and "fill=red!39 [{.}]" in latex


@pytest.mark.parametrize("count", [0, 2, 3])
def test_one_image_holds_several_trees_that_do_not_overlap(count):
    out = io.StringIO()
    write_svg([TREE, read_tree(OWLS), TREE][:count], out)
    image, bottom = ElementTree.fromstring(out.getvalue()), 0
    assert len(image) == count
    for group in image:
        top = int(group.get("transform").split()[1][:-1])
        assert bottom <= top and int(group[0].get("width")) <= int(image.get("width"))
        bottom = top + int(group[0].get("height"))
    assert bottom <= int(image.get("height"))
