"""Text that looks alike parses alike, and the leaves keep the user's own characters."""

import unicodedata
from functools import cache

import pytest
import spacy
from hypothesis import given, seed, settings
from hypothesis import strategies as st
from lookup_pipe import lookup_pipeline
from small_networks import trained_network
from spacy.tokens import Doc

from spacy_srconst.doc.examples import read_examples
from spacy_srconst.doc.gold import gold_trees
from spacy_srconst.doc.plain import plain_text
from spacy_srconst.doc.plain_arcs import put_arcs_back
from spacy_srconst.doc.sentences import read_sentences, tokenizer_of
from spacy_srconst.inference.bulk_tokenizer import BulkTokenizer
from spacy_srconst.trees.formats.conllu import ConlluSentence, DependencyTree, find_fault

INVISIBLE = "\u200b\u200c\u200d\u200e\u200f\u2060\u00ad\ufeff\u202a\u2069\ufe0f\x00"
TEXTS = [
    "The café's naïve owner didn't pay. Zoë (a friend) left early!",
    'We sold fish & chips, and "nobody" minded. Did Dr. Müller come?',
    "# Menú\n\nTry **the crème** first.[2] It's well-known.\n- tea\n- coffee",
]
QUICK = settings(max_examples=30, deadline=None, database=None)


@cache
def bundled(component="sr_constituency"):
    nlp = spacy.blank("en")
    nlp.add_pipe(component)
    return nlp


def read(text):
    """The sentences that a backend gets."""
    nlp = lookup_pipeline()
    doc = nlp(text)
    assert doc._.parse_tree.words() == [token.text for token in doc if not token.is_space]
    return [" ".join(words) for words in nlp.get_pipe("lookup_constituency").shown]


def visible(text):
    return unicodedata.normalize("NFC", text.translate(dict.fromkeys(map(ord, INVISIBLE))))


def phrases(doc):
    """Each phrase's label and letters."""
    nodes = doc._.parse_tree.phrases()
    return [(node.label, "".join(filter(str.isalnum, visible(node.text)))) for node in nodes]


@st.composite
def disguises(draw):
    text = draw(st.sampled_from(TEXTS))
    characters = list(unicodedata.normalize(draw(st.sampled_from(["NFC", "NFD"])), text))
    for _ in range(draw(st.integers(0, 6))):
        place = draw(st.integers(0, len(characters)))
        characters.insert(place, draw(st.sampled_from(INVISIBLE)))
    return text, "".join(characters)


@seed(26)
@QUICK
@given(disguises())
def test_invisible_characters_and_equivalent_forms_change_no_tree(pair):
    text, disguised = pair
    assert read(disguised) == read(text)
    clean, doc = bundled()(text), bundled()(disguised)
    assert len(list(doc.sents)) == len(list(clean.sents))
    # They can keep spaCy from cutting a token, and no phrase starts or ends inside one.
    if [word for token in doc if (word := visible(token.text))] == [t.text for t in clean]:
        assert phrases(doc) == phrases(clean)
    else:
        assert set(phrases(doc)) <= set(phrases(clean))


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ("It rained.\u200f Nobody came.", ["It rained .", "Nobody came ."]),
        (
            "At noon，trains stop（mostly）for １，５００ years。",
            ["At noon , trains stop ( mostly ) for 1,500 years ."],
        ),
        ("Is it far！We can walk．It is dry.", ["Is it far !", "We can walk .", "It is dry ."]),
        ("The ﬁrst 𝐛𝐨𝐥𝐝 ｗｏｒｄ", ["The first bold word"]),
        ("Salt &amp;amp; caf&eacute; &#8220;x&#x201D; &lt; 2", ["Salt & café “ x ” < 2"]),
        ("He ran.&nbsp;She didn&#39;t.", ["He ran .", "She did n't ."]),
        ("R&D; or &copy", ["R&D ; or & copy"]),
        ("Go &#xD83D; now", ["Go \ufffd now"]),
        ("They won´t see the girls´ coach", ["They wo n't see the girls ' coach"]),
        ("I`ll ask O`Neil, who isn`t in", ["I 'll ask O'Neil , who is n't in"]),
        ("Call `stop`s twin `go`", ["Call stops twin go"]),
        ("I'M SURE WE’LL WIN, SO DONT QUIT", ["I 'M SURE WE ’LL WIN , SO DO NT QUIT"]),
        ("WE DON'T. IT IS BOB'S.", ["WE DO N'T .", "IT IS BOB 'S ."]),
        ("See <http://a.org> or [this][x].\n\n[x]: http://b.org", ["See http://a.org or this ."]),
        ("Show ID on WED", ["Show ID on WED"]),
        ("They wed. Type your id.", ["They wed .", "Type your id ."]),
        ("id rather go but i cant", ["i d rather go but i ca nt"]),
        ("He was wont to mock their cant", ["He was wont to mock their cant"]),
        ("Run it:\n```sh\nls -l. Cd x\n\nrm y\n```\nThen stop.", ["Run it :", "Then stop ."]),
        ("Run\n~~~ c\nint x;\n~~~\nThen stop.", ["Run", "Then stop ."]),
        ("He left.\n\n~~~\n\nShe came.\n\n~~~\n\nFine.", ["He left .", "She came .", "Fine ."]),
        ("Look:\n```\nWe left.", ["Look :", "We left ."]),
    ],
)
def test_what_the_parser_reads(typed, expected):
    assert read(typed) == expected


@pytest.mark.parametrize(
    ("text", "phrase"),
    [
        ("We like the caf&eacute; here.", "the caf&eacute;"),
        ("Read [the old notes](http://a.org/b/c) today.", "[the old notes](http://a.org/b/c)"),
        ("Send me the user id.", "the user id"),
    ],
)
def test_a_phrase_has_all_the_pieces_that_spacy_makes_of_a_word(text, phrase):
    assert phrase in [node.text for node in bundled()(text)._.parse_tree.subtrees("NP")]


@pytest.mark.parametrize(
    ("typed", "clean"),
    [
        ("In 1998，workers left.", "In 1998, workers left."),
        (
            "Did you feed the cat？We bought some fish.",
            "Did you feed the cat? We bought some fish.",
        ),
        ("It´s late，and I CAN'T stay.", "It's late, and I CA N'T stay."),
    ],
)
def test_a_fresh_docs_tokens_are_cut_where_they_hold_several_words(typed, clean):
    doc, expected = bundled().make_doc(typed), bundled()(clean)
    assert bundled()(doc) is doc and doc.text == typed
    assert doc._.parse_tree.to_parse()[:3] == expected._.parse_tree.to_parse()[:3]
    assert [token.is_sent_start for token in doc] == [token.is_sent_start for token in expected]


def test_a_phrase_inside_entities_has_its_own_tokens():
    tree = bundled()("We saw &quot;a ghost&quot; there.")._.parse_tree
    assert [leaf.text for leaf in tree.leaves() if leaf.label == "DT"] == ["a"]


def test_predicting_changes_no_token():
    doc = bundled().make_doc("In 1998，workers left.")
    bundled().get_pipe("sr_constituency").predict([doc])
    assert len(doc) == 4


@pytest.mark.parametrize(
    "annotate",
    [
        lambda doc: setattr(doc[0], "lemma_", "do"),
        lambda doc: doc.spans.update(mine=[doc[:2]]),
        lambda doc: doc.user_data.update(subjects=[1]),
    ],
)
def test_tokens_that_other_work_refers_to_stay_and_only_the_top_phrase_holds_two_sentences(
    annotate,
):
    annotate(doc := bundled().make_doc("Did you feed the cat？We bought some fish."))
    first, second = bundled()(doc)._.parse_tree
    assert [(node.label, node.text) for node in first.subtrees() if node.children] == [
        ("SQ", "Did you feed the cat？We"),
        ("NP", "you"),
    ]
    assert (second.label, second[0].label, second[0].text) == ("S", "VP", "bought some fish")


def test_given_words_are_normalised_one_by_one():
    nlp = lookup_pipeline()
    words = ["DON'T", "&amp;", "\u200b", "n´t", "，"]
    assert nlp(Doc(nlp.vocab, words))._.parse_tree.words() == words
    assert nlp.get_pipe("lookup_constituency").shown == [["DON'T", "&", "n't", ","]]


def test_an_encoder_reads_the_normal_text():
    nlp = trained_network(True)
    dirty, clean = nlp("The do\u00adg saw\u200b a cafe\u0301 ."), nlp("The dog saw a café .")
    assert phrases(dirty) == phrases(clean)
    assert [n.probability for n in dirty._.parse_tree] == [
        n.probability for n in clean._.parse_tree
    ]


def test_the_tagger_reads_the_normal_text():
    doc = bundled("sr_tagger")("Cats &amp; dogs can´t ｓｗｉｍ")
    assert [token.tag_ for token in doc] == ["NNS", "CC", "CC", "CC", "NNS", "MD", "VB"]


def test_text_without_docs_is_normalised():
    split = BulkTokenizer(spacy.blank("en"), ["HYPH"])
    assert list(split("It won´t go.\u200b We wed &amp; left")) == [
        ["It", "wo", "n't", "go", "."],
        ["We", "wed", "&", "left"],
    ]


@pytest.mark.parametrize(("language", "comma"), [("en", ","), ("zh", "，")])
def test_a_model_learns_from_normal_words(tmp_path, language, comma):
    path = tmp_path / "trees.mrg"
    path.write_text("(S (NP-SBJ (NN R&amp;D) (, ，) (NN \u200b)) (VP (VB g\u00ado)))", "utf-8")
    (example,) = read_examples(spacy.blank(language), path)
    assert [token.text for token in example.predicted] == ["R&D", comma, "\u200b", "go"]
    (tree,) = gold_trees(example.reference)
    assert tree.words()[0] == "R&D" and tree[0][0].full_label == "NP-SBJ"


def arcs(text):
    """Each word depends on the next, and the last is the root."""
    tokenizer = tokenizer_of(bundled())
    plain = plain_text(read_sentences(bundled().make_doc(text), tokenizer), tokenizer)
    chains = (
        [
            ConlluSentence(DependencyTree(w, w, [*range(1, len(w)), -1], [*w[:-1], "root"]), w)
            for w in (part.words for part in plain.parts.sentences)
        ]
        if plain
        else []
    )
    return [sentence.tree for sentence in put_arcs_back(plain, chains, ["NFP"])] if plain else []


def test_a_token_has_the_arc_of_its_highest_word():
    (tree,) = arcs("We can´t \u200b go")
    assert tree == (
        ["We", "can´t", "\u200b", "go"],
        ["We", "n't", "NFP", "go"],
        [1, 3, 1, -1],
        ["We", "n't", "punct", "root"],
    )


PIECES = [
    *"\u200b\u0301，？（´`*.> \n&", "&amp;", "&nbsp;", "&#10;", "We", "id", "DON'T", "go", " ",
    "[a](b/c)", "[1]", "\n\n", "```", "\n```\n",
]  # fmt: skip


@seed(26)
@settings(QUICK, max_examples=60)
@given(st.lists(st.sampled_from(PIECES), min_size=1, max_size=25).map("".join), st.data())
def test_any_such_text_gets_whole_trees(text, data):
    nlp = lookup_pipeline()
    doc = nlp.make_doc(text)
    start = data.draw(st.integers(0, len(doc) - 1))
    with doc.retokenize() as retokenizer:
        retokenizer.merge(doc[start : start + data.draw(st.integers(1, 4))])
    for token in doc[1:] if data.draw(st.booleans()) else ():
        token.is_sent_start = data.draw(st.sampled_from([None, None, False, True]))
    before = {token.idx: token.is_sent_start for token in doc}
    after = {token.idx: token.is_sent_start for token in nlp(doc)}
    assert doc.text == text and all(old in (None, after[at]) for at, old in before.items())
    tops = [sentence._.parse_tree for sentence in doc.sents if sentence.text.strip()]
    assert [word for top in tops for word in top.words()] == [t.text for t in doc if not t.is_space]
    assert tops == list(doc._.parse_tree)
    assert not any(find_fault(tree.heads) or tree.heads.count(-1) != 1 for tree in arcs(text))
