import textwrap

import pytest
import spacy
from hypothesis import given
from hypothesis import strategies as st
from lookup_pipe import lookup_pipeline
from spacy.tokens import Doc

from spacy_srconst.doc.sentences import read_sentences
from spacy_srconst.text.splitting import sentence_starts

nlp = lookup_pipeline()

WRAPPED = (
    textwrap.fill(
        "On the first morning of the trial the judge asked Mr. Harrow to explain why Parliament had"
        " never seen the letter from Lisbon. | He answered that Queen Maria had kept it since April"
        " 1834, as Fig. 2 of the report on Portugal shows.",
        45,
    )
    .replace(" |", "|")
    .replace("\n|", "|")
    .replace("| ", " |")
    .replace("|\n", "\n|")
)


def assert_breaks(marked):
    """A "|" marks each true break."""
    doc = nlp(marked.replace("|", ""))
    assert [sentence.text_with_ws for sentence in doc.sents] == marked.split("|")


@pytest.mark.parametrize(
    "marked",
    [
        "We left. |They stayed! |Why? |Nobody knows.",
        "we left. |they stayed.",
        "Dr. Lee met Prof. Ito and Mrs. Brown on St. Mark's Square. |It rained.",
        "J. R. R. Tolkien wrote it. |So did I. |Then we left.",
        "She lives in the U.S. |He visits the U.S. Senate at 5 p.m. on Monday.",
        "Li et al. (2003) agree. |So do Kim et al. |This is shown in Fig. 2 and Eq. 3.",
        "See No. 5, vol. 2, pp. 10-12. |He said no. |Mary agreed.",
        "Use a metal, e.g. Iron, i.e. Fe, etc. and stir. |Add salt, etc. |The end.",
        "Acme Inc. Chairman Ray Cole spoke. |E. coli grew at 37 °C. |Cells died.",
        "It bound the gene. |mRNA fell. |p53 rose. |42 mice died.",
        "It is rare (qtd. in Woods). |Pi is 3.14 on example.com today.",
        'He said, "Go home." |"Why?" she asked. |"Why?" Tom asked. |"Stop!" |Tom stopped.',
        "He said, “Go home.” |We went. |(It was late.) |Nobody minded.",
        "Well... maybe not. |I waited… |Nobody came. |What?! |Yahoo! bought it.",
        "Results\n\n|the mice lived",
        "Results and Discussion\n|The mice lived for two years, which nobody had expected.",
        "Results\r\n\r\n|the mice\r\nlived",
        "Bring these:\n|- milk\n|- two eggs\n|* flour",
        "Steps:\n|1. Mix the flour\n|2. bake it, and\n|3. Eat it.\n|(a) once\n|b) twice",
        "The plan was approved by\nJohn Smith and\nthe board.",
        "It is drawn in Fig.\n2. |We thank Dr.\nLee.",
        WRAPPED,
        "\n\n We left.  \n |They stayed.\n",
    ],
)
def test_english_breaks(marked):
    assert_breaks(marked)


@pytest.mark.parametrize("space", [" ", "\xa0", "\u202f"])
@pytest.mark.parametrize(
    "marked",
    [
        "«_Sors_!_» cria Luc. |«_Non._» |Il resta.",
        "Elle écrit (« quoi_?_»). |Puis «_oui_!_», et elle rit.",
        "«_Tu sors déjà_? demanda Luc._» |Tu sors déjà_? |non.",
        "— Bon. |Tu sors déjà_? demanda Luc.\n|Tu sors déjà_? |non.",
        "—¿Ya sales? —preguntó Luis. |Nadie habló.",
        "Er ging. |»Komm her!« |Sie kam. |»… und dann?«",
    ],
)
def test_breaks_in_quoted_speech(marked, space):
    assert_breaks(marked.replace("_", space))


@pytest.mark.parametrize(
    "marked",
    [
        "Ia tinggal di Jl. Merdeka dengan Ir. Budi dan Hj. Siti. |Itu benar.",
        "Dña. Ana y la Sra. Ruiz no quieren ir. |Viven en EE. UU. desde 1990. |Es todo.",
        "Volvió de EE. UU. |Nadie lo vio.",
        "Ada dua UU. |DPR membahasnya.",
        "Fr. Brown was paid in SDR. |Banks like that.",
    ],
)
def test_the_titles_of_other_languages_end_no_sentence(marked):
    assert_breaks(marked)


@pytest.mark.parametrize(
    "marked",
    [
        "我們走了。|他們留下！|為什麼？|不知道",
        "他說：「走吧。」|我們走了。|他說：“好。”|“為什麼？”|價格是3.5元。",
        "真的嗎?|真的。",
    ],
)
def test_chinese_breaks(marked):
    doc = Doc(
        nlp.vocab,
        words=list(marked.replace("|", "")),
        spaces=[False] * (len(marked) - marked.count("|")),
    )
    assert ["".join(s.words) for s in read_sentences(doc).sentences] == marked.split("|")


@pytest.mark.parametrize(
    "marked",
    [
        "「 行こ う ！ 」 と 彼 は 言っ た 。|と 、 その 時 雨 が 降っ た 。",
        "えっ ？ って 思っ た 。|「 はい 。 」|そして 帰っ た 。",
        "利用者 （ 子供 を 除く 。 ） は 払う 。",
    ],
)
def test_a_japanese_particle_goes_on_with_what_is_quoted(marked):
    words = marked.replace("|", " ").split()
    doc = Doc(nlp.vocab, words=words, spaces=[False] * len(words))
    assert [" ".join(s.words) for s in read_sentences(doc).sentences] == marked.split("|")


def test_tokens_without_spacing_are_split_by_counting_quotes():
    doc = nlp(Doc(nlp.vocab, words=['"', "Go", ".", '"', "He", "went", ".", '"', "Why", "?", '"']))
    assert [sentence.text for sentence in doc.sents] == ['" Go . "', "He went .", '" Why ? "']


def test_partial_boundaries_are_respected():
    doc = nlp.make_doc("One two three. Four five. Six.")
    doc[1].is_sent_start, doc[4].is_sent_start = True, False
    assert [s.text for s in nlp(doc).sents] == ["One", "two three. Four five.", "Six."]


def test_a_hook_for_sentences_is_respected():
    doc = spacy.tokens.Doc(nlp.vocab, words=list("abcd"))
    doc.user_hooks["sents"] = lambda doc: [doc[:1], doc[1:]]
    assert [child.text for child in nlp(doc)._.parse_tree] == ["a", "b c d"]


PIECES = [*".!?…。\"')(-:°", "...", "\n", "\n\n", " ", "\r", "A", "a", "1", "Fig", "U.S.", "The"]


@given(st.lists(st.tuples(st.sampled_from(PIECES), st.booleans(), st.sampled_from([0, 0, 1, -1]))))
def test_any_tokens_are_split_within_the_given_boundaries(tokens):
    words, spaces, given_starts = ([token[i] for token in tokens] for i in range(3))
    doc = nlp(Doc(nlp.vocab, words=words, spaces=spaces, sent_starts=given_starts))
    for token, start in list(zip(doc, given_starts, strict=True))[1:]:
        assert token.is_sent_start == (start == 1) or start == 0
    with_words = [sentence for sentence in doc.sents if sentence.text.strip()]
    assert [sentence._.parse_tree for sentence in with_words] == list(doc._.parse_tree)


def test_a_narrow_period_ends_a_chinese_sentence_but_not_its_number():
    words = ["一", ".", "他", "来", "了", ".", "我", "走", "了", "."]
    assert sentence_starts(words, range(10), [1] + [0] * 9) == [0, 6]
