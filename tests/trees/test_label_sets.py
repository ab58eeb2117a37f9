import pytest
from spacy.parts_of_speech import IDS
from spacy.tokens import Doc
from spacy.vocab import Vocab

from spacy_srconst import SrconstError, Tree, explain, install_extensions, measure, split_clauses
from spacy_srconst.doc import storage
from spacy_srconst.evaluation import COLLINS, score_trees
from spacy_srconst.text.detokenising import detokenise
from spacy_srconst.text.universal_tags import universal_tags
from spacy_srconst.trees.heads import guess_head_rules
from spacy_srconst.trees.label_sets import OTHERS

# A tree, its head rules and head, its noun phrases, its clauses, and its pieces.
CASES = {
    "es": (
        """(sentence (sn-suj (spec (da El)) (grup.nom (nc perro) (s.a (grup.a (aq viejo)))
             (sp (prep (s de)) (sn (grup.nom (np Ana))))))
           (grup.verb (vai ha) (vmp visto))
           (S (conj (cs que)) (grup.verb (vmi llueve)) (sadv (grup.adv (rg hoy)))) (fp .))""",
        ("ancora", "visto"),
        ["El perro viejo", "Ana"],
        ["El perro viejo de Ana ha visto que llueve hoy.", "que llueve hoy"],
        ["El perro viejo de Ana ha visto", "que llueve hoy."],
    ),
    "fr": (
        """(SENT (NP (DET L') (NC ami) (Srel (NP (PROREL qui)) (VN (V chante))))
           (VN (V veut)) (VPinf (VN (VINF partir))) (PONCT !))""",
        ("sequoia", "veut"),
        ["L'ami", "qui"],
        ["L'ami qui chante veut partir !", "qui chante", "partir"],
        ["L'ami qui chante", "veut partir !"],
    ),
    "id": (
        """(S (NP (NNO Rumah) (PRK nya) (PP (PPO di) (NP (NNP Bali))))
           (VP (VBP dijual) (CP (CSN karena) (S (NP (PRN dia)) (VP (VBI pindah))))) (PUN .))""",
        ("icon", "dijual"),
        ["Rumahnya", "Bali", "dia"],
        ["Rumahnya di Bali dijual karena dia pindah.", "karena dia pindah"],
        ["Rumahnya di Bali dijual", "karena dia pindah."],
    ),
    "ja": (
        """(IP (PP (IP (PP (NP (N 雨)) (P が)) (VB 降る)) (P ので)) (PU 、)
           (PP (NP (PP (NP (PRO 私)) (P の)) (N 傘)) (P を)) (VB 貸し) (AXD た) (PU 。))""",
        ("keyaki", "貸し"),
        ["雨", "私", "傘"],
        ["雨が降るので、私の傘を貸した。", "雨が降る"],
        ["雨が降るので、", "私の傘を貸した。"],
    ),
    "zh": (
        """(IP (IP (NP (NN 天气)) (VP (VA 好))) (PU ，) (IP (NP (PN 我)) (VP (VV 读)
           (NP (CP (IP (VP (VV 借))) (DEC 的)) (NP (NN 书))))) (PU 。))""",
        ("ctb", "读"),
        ["天气", "我", "书"],
        ["天气好，我读借的书。", "天气好", "我读借的书", "借的"],
        ["天气好，", "我读借的书。"],
    ),
}


def tree_of(language):
    return Tree.from_string(f"(TOP {CASES[language][0]})", functions=True)


def doc_of(language, tree=None):
    """A Doc as it comes back from a file into a bare Vocab, which does not know its language."""
    install_extensions()
    tree = tree or tree_of(language)
    words, text = detokenise(tree.words(), tree.tags(), language)
    spaces = []
    for word in words:
        spaces.append(text[len(word) :].startswith(" "))
        text = text[len(word) :].lstrip()
    doc = Doc(Vocab(), words, spaces)
    storage.store(doc, [storage.Record(words, [token.idx for token in doc], [tree.to_parse()])])
    return Doc(Vocab()).from_bytes(doc.to_bytes())


def texts(parts):
    return [part.text for part in parts]


@pytest.mark.parametrize("language", CASES)
def test_a_doc_has_its_noun_phrases_clauses_and_pieces(language):
    doc = doc_of(language)
    found = doc._.noun_phrases, doc._.clauses, split_clauses(doc)
    assert tuple(map(texts, found)) == CASES[language][2:]
    assert texts(doc[2:]._.noun_phrases) == [x.text for x in doc._.noun_phrases if x.start >= 2]
    assert max(sum(t.text[0].isalnum() for t in piece) for piece in split_clauses(doc, 4)) <= 4


@pytest.mark.parametrize("language", CASES)
def test_a_bare_tree_has_its_head_and_the_same_noun_phrases(language):
    tree = tree_of(language)
    rules = guess_head_rules([tree])
    assert (rules.name, rules.mark(tree).head.word) == CASES[language][1]
    found = [node.words() for node in tree.base_noun_phrases()]
    assert found == [texts(span) for span in doc_of(language)._.noun_phrases]
    assert tree == rules.mark(tree_of(language))


@pytest.mark.parametrize("language", CASES)
def test_punctuation_is_not_scored(language):
    moved = tree_of(language)
    moved.children.append(moved[0].children.pop())
    assert score_trees([tree_of(language)], [moved]).f1 == 100
    assert score_trees([tree_of(language)], [moved], COLLINS).f1 < 100


@pytest.mark.parametrize("language", CASES)
def test_english_measures_are_refused_and_the_others_given(language):
    with pytest.raises(SrconstError, match="defined for English"):
        measure(tree_of(language))
    assert measure(tree_of(language), any_language=True)["S"] == 1


@pytest.mark.parametrize(
    ("tree", "expected"),
    [
        ("(NP (IP-REL (ADVP (ADV とても)) (ADJN 静か) (AX な)) (N 部屋))", ["とても 静か な 部屋"]),
        ("(NP (IP-REL (PP (NP (N 髪)) (P が)) (ADJI 長い)) (N 人))", ["髪", "人"]),
        ("(NP (IP-REL (VB 走る)) (N 人))", ["人"]),
        (
            "(sn (spec (da la)) (grup.nom (nc casa) (S (participi (aq vendida)))))",
            ["la casa vendida"],
        ),
    ],
)
def test_a_clause_that_is_only_an_adjective_stays_with_its_noun(tree, expected):
    found = Tree.from_string(f"(TOP {tree})").base_noun_phrases()
    assert [" ".join(node.words()) for node in found] == expected


def test_indonesian_has_objects_without_a_phrase_and_clauses_without_a_verb():
    tree = Tree.from_string(
        """(TOP (S (S (NP (NNO Cuaca) (PP (PPO di) (NNP Bali))) (VP (ADJ bagus))) (PUN ,)
           (CCN tetapi) (S (NP (PRN dia)) (VP (VBT minum) (NNO teh)
             (CP (CSN karena) (S (NP (PRN ini)) (NP (NNO pagi))))))))"""
    )
    doc, nouns = doc_of("id", tree), ["Cuaca", "Bali", "dia", "teh", "ini", "pagi"]
    assert texts(doc._.noun_phrases) == texts(tree.base_noun_phrases()) == nouns
    assert {span.label_ for span in doc._.noun_phrases} == {"NP"}
    pieces = ["Cuaca di Bali bagus,", "tetapi dia minum teh", "karena ini pagi"]
    assert texts(split_clauses(doc)) == pieces


def test_a_label_with_a_dot_is_searched_for_as_it_is_written():
    tree = tree_of("es")
    assert texts(tree.search("grup.nom < s.a")) == ["perro viejo de Ana"]
    assert texts(tree.search("sn-suj <<# perro")) == ["El perro viejo de Ana"]
    assert texts(tree.search("spec.grup.nom")) == ["El"]


def test_a_label_is_explained_by_its_own_treebank():
    assert explain("sn-cd") == "noun phrase (direct object)"
    assert explain("NP-SUJ") == "noun phrase (subject)"
    assert explain("PP") == "prepositional phrase"
    assert explain("PP", "ja") == "phrase with the particle that follows it"


def test_universal_tags_are_only_for_the_languages_own_treebank():
    tags = tree_of("fr").tags()
    assert universal_tags("fr", tags)["P+D"] == "ADP"
    assert universal_tags("en", ["NN", "VBD"])["VBD"] == "VERB"
    assert universal_tags("es", tags) is universal_tags("zh", ["Nab", "VA4"]) is None


@pytest.mark.parametrize("labels", OTHERS, ids=lambda labels: labels.name)
def test_every_role_names_known_labels(labels):
    roles = labels.noun_phrases, labels.noun_groups, labels.clauses, labels.introduced, labels.uncut
    assert set().union(*roles) <= labels.phrases.keys()
    assert labels.predicates <= labels.tags.keys() and {*labels.universal.values()} <= IDS.keys()
