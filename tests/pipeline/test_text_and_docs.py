"""The kinds of text and Doc that users bring, with the bundled model."""

import copy
import json
import multiprocessing
import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from xml.etree import ElementTree

import nltk
import pytest
import spacy
from spacy.tokens import Doc, DocBin

from spacy_srconst import SrconstError, Tree

TEXT = "The committee approved the plan. Nobody objected."


@pytest.fixture(scope="module")
def nlp():
    nlp = spacy.blank("en")
    nlp.add_pipe("sr_constituency")
    return nlp


def shape(tree):
    return [(node.label, len(node)) for node in tree.subtrees()]


def test_a_blank_pipeline_gets_sentences_tags_and_trees(nlp):
    doc = nlp(TEXT)
    assert [sentence._.labels for sentence in doc.sents] == [("S",), ("S",)]
    assert [token.tag_ for token in doc[:6]] == ["DT", "NN", "VBD", "DT", "NN", "."]
    assert [node.text for node in doc._.parse_tree.subtrees("NP")] == [
        "The committee",
        "the plan",
        "Nobody",
    ]
    assert [top.head.text for top in doc._.parse_tree] == ["approved", "objected"]


@pytest.mark.parametrize(("text", "words"), [("", []), (" ", []), ("\n\n", []), (".", ["."])])
def test_nothing_to_parse(nlp, text, words):
    doc = nlp(text)
    tree = doc._.parse_tree
    assert (tree.label, len(tree), tree.words()) == ("TOP", len(words), words)
    assert [bool(sentence._.parse_string) for sentence in doc.sents] == [bool(words)] * bool(text)
    assert Tree.from_string(str(tree)) == tree and "TOP" in tree.pretty()


def test_white_space_is_in_no_leaf(nlp):
    doc = nlp(" We left.\n \n  They   stayed\there.\n")
    plain = nlp("We left. They stayed here.")
    assert [s._.parse_string for s in doc.sents] == [s._.parse_string for s in plain.sents]
    assert [leaf.span[0] for leaf in doc._.parse_tree.leaves()] == [
        t for t in doc if not t.is_space
    ]


def test_brackets_read_back_as_the_same_words(nlp):
    doc = nlp("Call (555)010-0199 re: form(s) [sic] {x} :-)")
    tree, words = doc._.parse_tree, [token.text for token in doc]
    assert [leaf.text for leaf in tree.leaves()] == Tree.from_string(str(tree)).words() == words
    assert len(nltk.Tree.fromstring(str(tree)).leaves()) == len(words)
    assert Tree.from_string(doc[:]._.parse_string).words() == words


def test_white_space_inside_a_token_stays_in_one_leaf(nlp):
    words = ["3 1/4", "New York", "10\xa0km", "a\u200ab", "line\nbreak"]
    printed = str(nlp(Doc(nlp.vocab, words=words))._.parse_tree)
    assert Tree.from_string(printed).words() == words
    assert len(nltk.Tree.fromstring(printed).leaves()) == 5 and "\n" not in printed


@pytest.mark.parametrize(
    ("straight", "curly"),
    [
        (
            "\"I don't know,\" she said. It's Ann's book.",
            "“I don’t know,” she said. It’s Ann’s book.",
        ),
        ("He said 'no' to the boys' plan.", "He said ‘no’ to the boys’ plan."),
        ("We waited -- and waited... but nobody came.", "We waited — and waited… but nobody came."),
    ],
)
def test_curly_and_straight_marks_get_the_same_tree(nlp, straight, curly):
    assert shape(nlp(curly)._.parse_tree) == shape(nlp(straight)._.parse_tree)


@pytest.mark.parametrize("text", ["I love it 😍🎉 👩‍👩‍👧!", "THE COMMITTEE APPROVED THE PLAN."])
def test_emoji_and_capitals_keep_their_text(nlp, text):
    doc = nlp(text)
    assert doc._.parse_tree.words() == [token.text for token in doc]
    assert len(doc._.parse_tree) == 1


@pytest.mark.parametrize("length", [400, 5_000, 100_000])
def test_a_very_long_sentence(nlp, monkeypatch, length):
    if length > 5_000:
        monkeypatch.setitem(nlp.get_pipe("sr_constituency").cfg, "beam_width", 1)  # to be quick
    words = ["he", "said", "that", "she", "thought"] * (length // 5)
    doc = nlp(Doc(nlp.vocab, words=words))
    tree = doc._.parse_tree
    assert len(tree) == 1 and tree.words() == words
    assert Tree.from_string(str(tree)) == pickle.loads(pickle.dumps(tree))
    assert tree.to_json().count('"word"') == length
    assert doc[-1]._.parent.end == length


def test_given_tokens_and_boundaries_are_kept(nlp):
    words = ["We", "left", ".", "They", "re-did", "it", "and", "cannot", "stay"]
    starts = [word in ("We", "and") for word in words]
    doc = nlp(Doc(nlp.vocab, words=words, sent_starts=starts))
    assert [token.is_sent_start for token in doc] == starts
    assert [top.words() for top in doc._.parse_tree] == [words[:6], words[6:]]


def through_disk(doc, folder):
    doc.to_disk(folder / "doc")
    return Doc(doc.vocab).from_disk(folder / "doc")


def through_json(doc, _):
    return Doc(doc.vocab).from_json(json.loads(json.dumps(doc.to_json(["parse_data"]))))


def through_docbin(doc, _):
    saved = DocBin(docs=[doc], store_user_data=True).to_bytes()
    return next(DocBin().from_bytes(saved).get_docs(spacy.vocab.Vocab()))


MOVES = {
    "bytes": lambda doc, _: Doc(doc.vocab).from_bytes(doc.to_bytes()),
    "disk": through_disk,
    "json": through_json,
    "docbin": through_docbin,
    "pickle": lambda doc, _: pickle.loads(pickle.dumps(doc)),
    "copy": lambda doc, _: doc.copy(),
    "deepcopy": lambda doc, _: copy.deepcopy(doc),
    "sentences": lambda doc, _: Doc.from_docs([s.as_doc(copy_user_data=True) for s in doc.sents]),
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("move", MOVES)
def test_trees_come_through_saving_and_copying(nlp, tmp_path, move):
    doc = nlp(TEXT)
    tree = doc._.parse_tree
    moved = MOVES[move](doc, tmp_path)
    assert moved._.parse_tree == tree
    assert moved._.parse_tree[1].head.doc is moved and moved._.parse_tree[1].head.i == 7


def test_docs_can_be_joined_and_cut(nlp):
    first, second = nlp(TEXT), nlp("We left.")
    joined = Doc.from_docs([first, second])
    assert list(joined._.parse_tree) == [*first._.parse_tree, *second._.parse_tree]
    assert joined[9:].as_doc(copy_user_data=True)._.parse_tree == second._.parse_tree


def test_a_saved_doc_shows_its_trees_in_a_new_process(nlp, tmp_path):
    nlp(TEXT).to_disk(tmp_path / "doc")
    script = (
        "import spacy, spacy_srconst, sys; spacy_srconst.install_extensions();"
        "print(spacy.tokens.Doc(spacy.blank('xx').vocab).from_disk(sys.argv[1])._.parse_tree)"
    )
    printed = subprocess.check_output([sys.executable, "-c", script, tmp_path / "doc"], text=True)
    assert printed.strip() == str(nlp(TEXT)._.parse_tree)


@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_trees_come_back_from_other_processes(nlp, monkeypatch, method):
    if method not in multiprocessing.get_all_start_methods():
        pytest.skip(f"this system cannot {method}")
    monkeypatch.setattr(spacy.language, "mp", multiprocessing.get_context(method))
    texts = [TEXT, "", "We left.", "It rained all day."]
    expected = [doc._.parse_tree for doc in nlp.pipe(texts)]
    assert [doc._.parse_tree for doc in nlp.pipe(texts, n_process=2, batch_size=1)] == expected


def test_threads_can_share_a_pipeline(nlp):
    texts = [f"The {i} committees approved {i + 1} plans. Nobody objected." for i in range(100)]
    with ThreadPoolExecutor(4) as pool:
        trees = list(pool.map(lambda text: nlp(text)._.parse_tree, texts))
    assert trees == [doc._.parse_tree for doc in nlp.pipe(texts)]


def test_the_tree_follows_entities_merged_afterwards(nlp):
    doc = nlp("Ann Lee moved to New York. She likes it.")
    phrases = {node.text for node in doc._.parse_tree.subtrees()}
    doc.ents = [spacy.tokens.Span(doc, 0, 2, "PERSON"), spacy.tokens.Span(doc, 4, 6, "GPE")]
    doc = Doc(nlp.vocab).from_bytes(spacy.pipeline.merge_entities(doc).to_bytes())
    assert [leaf.span[0] for leaf in doc._.parse_tree.leaves()] == list(doc)
    assert {node.text for node in doc._.parse_tree.subtrees()} <= phrases
    assert doc[3]._.parse_string == "(NP (NNP New-SP-York))"


def test_a_one_word_span_has_phrase_labels_and_its_tag_one_step_away(nlp):
    doc = nlp(TEXT)
    assert (doc[3:4]._.labels, doc[3:4]._.parse_tree.label) == ((), "DT")
    assert (doc[6:7]._.labels, doc[6:7]._.parse_tree[0].label) == (("NP",), doc[6].tag_)


def test_the_english_model_refuses_another_language():
    with pytest.raises(SrconstError, match="train"):
        nlp = spacy.blank("de")
        nlp.add_pipe("sr_constituency")
        nlp("Niemand widersprach.")


def test_markup_stays_text(nlp):
    words = ["<script>", "&", '"', "</svg>", "\\end{forest}"]
    tree = nlp(Doc(nlp.vocab, words=words))._.parse_tree
    assert set(words) <= set(ElementTree.fromstring(tree.to_svg()).itertext())
    assert tree.to_latex().count("\\end{forest}") == 1
    assert json.loads(tree.to_json()) == tree.to_dict()
