"""A treebank's words from raw text: clitics, multiword units, and scripts without spaces."""

import pickle
from functools import cache
from itertools import chain, product

import pytest
import spacy
from hypothesis import given
from hypothesis import strategies as st
from small_students import sample_student
from spacy.tokens import Doc

from spacy_srconst.engine.features.sets import word_id
from spacy_srconst.inference.bulk_tokenizer import BulkTokenizer
from spacy_srconst.text.clitics import Clitics
from spacy_srconst.text.cohesion import cohesion
from spacy_srconst.text.segmenting import Segmenter
from spacy_srconst.text.wording import Wording

NAME = "sr_constituency"
NOUNS = [a + b for a, b in product(["me", "ku", "pi", "ko"], ["ja", "rsi", "ntu"])]
CHINESE = [list(words) for words in product(["我们", "老师", "他"], ["喜欢", "看"], ["电影", "书"])]


@cache
def clitics():
    cut = [([noun, "nya"], [noun + "nya"]) for noun in NOUNS]
    doubled = [([noun, "-", noun], [f"{noun}-{noun}"]) for noun in NOUNS]
    return Clitics.learn([*cut, *doubled, (["Hanya", "itu"], ["Hanya", "itu"])])


@cache
def segmenter():
    return Segmenter.train(CHINESE * 3, ["".join(words) for words in CHINESE] * 3)


def pipeline(language, wording, **config):
    student = sample_student().with_arrays({})
    student.wording = wording.to_container()
    nlp = spacy.blank(language, config=config)
    nlp.add_pipe(NAME).from_bytes(student.to_container().to_bytes())
    return nlp


@cache
def hyphenating():
    named = ["-toi", "-y", "-le", "-lui", "-elle", "-vous", "-en"]
    sentences = [(["y", "a", "rendez-vous"],) * 2] * 20
    return pipeline("fr", Wording(clitics=Clitics.learn(sentences, named)))


def leaves(doc):
    assert doc._.parse_tree.words() == [token.text for token in doc if not token.is_space]
    return doc._.parse_tree.words()


def test_clitics_are_cut_from_new_words_but_not_from_the_exceptions():
    cuts = {t: clitics().cuts(t) for t in ("Sepedanya", "HANYA", "nya", "tas-tas", "F-16", "tas")}
    assert cuts == {
        "Sepedanya": (6,),
        "HANYA": (),
        "nya": (),
        "tas-tas": (3, 4),
        "F-16": (),
        "tas": (),
    }


def test_each_part_of_a_token_has_its_own_clitics_and_exceptions():
    cuts = [clitics().cuts(token) for token in ("hanya-hanya", "tasnya—hanya", "tas-tasnya")]
    assert cuts == [(5, 6), (3, 6, 7), (3, 4, 7)]


def test_a_name_that_ends_like_a_clitic_stays_whole():
    text = ["Tasnya dari Kenya, dan tasnya ada di Tasnya Kami."] * 3
    cuts = clitics().sparing_names(text).cuts
    assert clitics().cuts("Kenya") and not cuts("Kenya") and cuts("Tasnya") == (3,)


@pytest.mark.parametrize(
    "address",
    [
        "a--b@c.fr",
        "www.a--b.fr",
        "xn--caf-dma.fr",
        "https://a.id/beritanya",
        "a.id/beritanya",
        "@namanya",
        "#katanya",
    ],
)
def test_an_address_is_not_cut(address):
    assert clitics().cuts(address) == ()


@given(st.text("aİnyA-—'?¿", max_size=12))
def test_cuts_lie_inside_the_token(token):
    cuts = clitics().cuts(token)
    assert list(cuts) == sorted({*cuts}) and all(0 < cut < len(token) for cut in cuts)


def test_a_fresh_doc_gets_the_treebanks_words_and_any_other_keeps_its_own():
    nlp, text = pipeline("xx", Wording(clitics=clitics())), "Sepedanya  hanya satu."
    doc = nlp.make_doc(text)
    assert nlp(doc) is doc and doc.text == text and doc[0].is_sent_start
    assert leaves(doc) == ["Sepeda", "nya", "hanya", "satu", "."]
    tagged = nlp.make_doc(text)
    tagged[0].pos_ = "NOUN"
    given = Doc(nlp.vocab, ["Sepedanya", "satu."], [True, False])
    for doc in tagged, given, Doc(nlp.vocab, ["Sepedanya"]):
        assert leaves(nlp(doc))[0] == "Sepedanya"


@pytest.mark.parametrize(
    "marked",
    [
        "Lève|-toi| et| vas|-y|.",
        "Y.| Roux| y| va|,| s'|il| y| en| a|.",
        "-|¿|Qué|?|--|dijo|.| Sí|—|dijo| en| http://a.fr/b--c",
        "LÈVE|-TOI| !",
        "Rends|-le|-lui|,| est|-elle| là| ?",
        "Un| rendez-vous| à| Aix-en-Provence| -| toi| aussi",
        "Voici| l'|\"|usine|\"| d’|1,5| km| et| l'|«|école|»",
    ],
)
def test_pronouns_keep_their_hyphens_and_an_elided_word_ends_at_its_apostrophe(marked):
    nlp, text = hyphenating(), marked.replace("|", "")
    words = [word.strip() for word in marked.split("|")]
    assert nlp(text).text == text and leaves(nlp(text)) == words
    [reading] = nlp.get_pipe(NAME).parse_docs([nlp.make_doc(text)])
    assert [word for each in reading.text.sentences for word in each.words] == words
    assert [*chain(*BulkTokenizer(hyphenating.__wrapped__(), [])(text))] == words


def test_tokens_that_must_stay_are_read_as_the_treebanks_words(monkeypatch):
    nlp, read = hyphenating(), []
    pipe = nlp.get_pipe(NAME)
    parse = pipe.backend.parse
    monkeypatch.setattr(
        pipe.backend, "parse", lambda *given: read.extend(given[0]) or parse(*given)
    )
    words, spaces = (
        ["Oui", ".", "Vas", "-", "y", "rends-le"],
        [False, True, False, False, True, False],
    )
    doc = Doc(nlp.vocab, words, spaces, sent_starts=[True, False, True, False, False, False])
    assert leaves(nlp(doc)) == words
    assert read == [["Oui", "."], ["Vas", "-y", "rends", "-le"]]


@given(st.lists(st.sampled_from(["va", "-", "y", "le", " ", "l'", '"', "2", "\n"]), max_size=12))
def test_new_tokens_keep_the_text(parts):
    doc = hyphenating()("".join(parts))
    assert doc.text == "".join(parts) and "".join(leaves(doc)) == "".join(doc.text.split())


def test_a_treebanks_unit_is_parsed_in_the_pieces_that_users_type():
    nlp = pipeline("xx", Wording(has_units=True))
    unit, typed = (
        nlp(Doc(nlp.vocab, w.split())) for w in ("The_old_dog barked", "The old dog barked")
    )
    assert leaves(unit) == ["The_old_dog", "barked"]
    assert [p.label for p in unit._.parse_tree.phrases()] == [
        p.label for p in typed._.parse_tree.phrases()
    ]


def test_characters_become_words_with_either_tokenizer(tmp_path):
    blank = pipeline("zh", Wording(segmenter()))
    own = pipeline(
        "ja", Wording(segmenter()), nlp={"tokenizer": {"@tokenizers": "srconst.Segmenter.v1"}}
    )
    own.to_disk(tmp_path)
    for nlp in blank, own, spacy.load(tmp_path), pickle.loads(pickle.dumps(own)):
        doc = nlp("老师喜欢电影。\n他看书。")
        assert leaves(doc) == ["老师", "喜欢", "电影", "。", "他", "看", "书", "。"]
        assert len(doc._.parse_tree) == len(list(doc.sents)) == 2
    assert [token.is_sent_start for token in blank("老师")] == [True]
    assert leaves(blank(Doc(blank.vocab, ["老师", "喜", "欢"], [False] * 3))) == [
        "老师",
        "喜",
        "欢",
    ]


@pytest.mark.parametrize(
    ("tokenizer", "expected"),
    [
        ("spacy.Tokenizer.v1", ["老师", "喜欢", "电影"]),
        ("srconst.Segmenter.v1", ["老师", "喜", "欢", "电影"]),
    ],
)
def test_over_another_japanese_tokenizer_the_model_reads_its_own_words(
    tokenizer, expected, monkeypatch
):
    nlp = pipeline("ja", Wording(segmenter()), nlp={"tokenizer": {"@tokenizers": tokenizer}})
    pipe, read, tokens = nlp.get_pipe(NAME), [], ["老师", "喜", "欢", "电影"]
    parse = pipe.parse_sentences
    monkeypatch.setattr(pipe, "parse_sentences", lambda x, tags: read.extend(x) or parse(x, tags))
    assert leaves(nlp(Doc(nlp.vocab, tokens, [False] * 4))) == tokens
    assert read == [expected]


def test_the_characters_of_a_word_stick_and_stand_more_than_those_across_a_gap():
    subjects, verbs, objects = ["我们", "你们", *"他她谁"], ["喜欢", "看", "买"], "书画花茶"
    chunks = [list("".join(words)) for words in product(subjects, verbs, objects)]
    for relation in cohesion(chunks).values():
        bands = dict(zip(map(tuple, relation.words.tolist()), relation.bands.tolist(), strict=True))
        assert bands[tuple(map(word_id, "喜欢"))] > bands[tuple(map(word_id, "们喜"))]
