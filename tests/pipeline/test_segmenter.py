import pickle
from itertools import product

import pytest
import spacy
from hypothesis import given
from hypothesis import strategies as st
from spacy.tokens import Doc
from spacy.training import Example

from spacy_srconst.errors import ModelError
from spacy_srconst.pipeline.segmenter import NAME
from spacy_srconst.text.segmenting import Segmenter

SENTENCES = ["我們 喜歡 圖書館", "他 喜歡 我們", "圖書館 很 大", "他 在 圖書館", "我們 在 學校"]


def blank():
    return spacy.blank("zh", config={"nlp": {"tokenizer": {"@tokenizers": NAME}}})


@pytest.fixture(scope="module")
def nlp():
    nlp = blank()
    docs = [Doc(nlp.vocab, words=sentence.split()) for sentence in SENTENCES * 5]
    nlp.initialize(lambda: [Example(doc, doc) for doc in docs])
    return nlp


def words(nlp, text):
    return [token.text for token in nlp(text)]


def test_known_words_are_found_in_a_new_sentence(nlp):
    assert " ".join(words(nlp, "我們在圖書館，他喜歡學校。")) == "我們 在 圖書館 ， 他 喜歡 學校 。"


def test_unseen_japanese_words_end_where_their_script_does():
    nouns = ["パン", "テスト", "カメラ", "レストラン", "犬", "学校", "新聞", "図書館", "郵便配達"]
    sentences = [[a, p, b, "だ"] for a, p, b in product(nouns, ["は", "より"], nouns)]
    segmenter = Segmenter.from_bytes(Segmenter.train(sentences).tagger.to_container().to_bytes())
    assert segmenter.segment("バイオリンも高級楽器ね") == ["バイオリン", "も", "高級楽器", "ね"]


def test_punctuation_tells_how_the_words_after_it_are_cut():
    segmenter = Segmenter.train([["」", "と", "び"], ["、", "とび"]] * 20)
    assert segmenter.segment("」とび、とび") == ["」", "と", "び", "、", "とび"]


def test_numbers_and_latin_words_are_never_cut(nlp):
    assert words(nlp, "3.14，spaCy  我們") == ["3.14", "，", "spaCy", " ", "我們"]


def test_a_space_does_not_hide_the_word_before_it():
    segmenter = Segmenter.train([["PC", "と", "び"], ["とび"]] * 20)
    assert segmenter.segment("PC とび\nとび") == ["PC", "と", "び", "とび"]


@pytest.mark.parametrize(
    "address",
    [
        "https://example.com/faq?a=1&b=%20#top",
        "www.example.com",
        "Amazon.co.jp",
        "example.com/a.html",
        "li_ming.2@mail.example.com",
        "@taro_1",
    ],
)
@pytest.mark.parametrize("after", ["。", ".", ",", ")", "他"])
def test_an_address_is_one_word(nlp, address, after):
    assert words(nlp, f"我們在{address}{after}") == ["我們", "在", address, after]


def test_an_address_is_found_after_the_number_of_a_list_item(nlp):
    assert words(nlp, "1.https://a.cn 2.b.cn") == ["1", ".", "https://a.cn", "2", ".", "b.cn"]


@given(st.text(st.sampled_from("我們圖 \n\u3000。…a1._@/\u0301") | st.characters(codec="utf-8")))
def test_the_text_is_kept(nlp, text):
    assert nlp(text).text == text


def test_it_survives_saving_and_pickling(nlp, tmp_path):
    nlp.to_disk(tmp_path)
    for copy in spacy.load(tmp_path), pickle.loads(pickle.dumps(nlp)):
        assert words(copy, "他喜歡圖書館") == ["他", "喜歡", "圖書館"]


def test_an_untrained_or_damaged_segmenter_says_so(nlp):
    with pytest.raises(ModelError, match="not been trained"):
        blank()("我們")
    with pytest.raises(ModelError, match="segmenter"):
        blank().tokenizer.from_bytes(nlp.tokenizer.to_bytes()[:-9])
