import textwrap

import pytest
from hypothesis import given
from hypothesis import strategies as st
from lookup_pipe import lookup_pipeline

from spacy_srconst.doc.sentences import read_sentences
from spacy_srconst.text.splitting import sentence_starts

nlp = lookup_pipeline()

PROSE = "the council met on a wet evening and talked for hours about the bridge over the old canal"


def check(marked):
    """Each true break is marked by ^^."""
    doc = nlp(marked.replace("^^", ""))
    assert [sentence.text_with_ws for sentence in doc.sents] == marked.split("^^")


@pytest.mark.parametrize(
    "marked",
    [
        "See Ames v. Dale Corp., 40 F.3d 11, 15 (9th Cir. 1999). ^^That ends it.",
        "Orr v. West, 12 Vet. App. 296, 303 (1999). ^^Id. at 4. ^^Id. § 7. ^^We agree.",
        "Under Fed. R. Civ. P. 56(c) and Fed. R. Evid. 403 it fails. ^^Costs follow.",
        "See Lee v. Bd. of Educ., 88 F. Supp. 2d 3 (E.D. Pa. 2000), cert. denied, 134 S. Ct. 2.",
        "See Cole, 100 Harv. L. Rev. 5 (1987); Pub. L. No. 94-553, 90 Stat. 2541. ^^Few read it.",
        "Ray v. Amalg. Clothing Workers, 5 U.S. 6 (Bankr. D. Del. 2001). ^^Nobody appealed.",
        "It offends U.S. Const. art. III, § 2 and Cal. Penal Code § 187. ^^We reverse.",
        "Acme Mfg. Co. v. The Globe, 3 Mass. App. Ct. 1 (1975). ^^Judges differ.",
        "We met Ann. ^^Really. ^^They blame the Fed. ^^2008 was hard.",
        "He lost in Roe v. Wade. ^^Justice White dissented. ^^It was 5 May. ^^200 came.",
    ],
)
def test_a_legal_citation_is_not_cut(marked):
    check(marked)


@pytest.mark.parametrize(
    "marked",
    [
        "The mill shut.[4] ^^Jobs went.² ^^Few stayed.[5][6] ^^Prices fell.[7, 8] ^^None came.",
        "He lived in Paris.[a] ^^Friends came.[citation needed] ^^They ate.[note 2] ^^All left.†",
        'She said "no."[3] ^^Nobody argued (then).[^why] ^^Did it work?¹² ^^Yes.* ^^Good.',
        "Cells grew.12 ^^Mice died.3,4 ^^The rest lived. [5] ^^Rats did too.",
        "It is old,[2] and Dr.[3] Lee has 5 m² of it in the U.S.[4] today.",
        "See Fig.2 Left and version 3.12 Beta. ^^[6] showed this.",
    ],
)
def test_a_footnote_mark_stays_with_the_sentence_before_it(marked):
    check(marked)


@pytest.mark.parametrize(
    "marked",
    [
        "> Please send the forms back before\n> noon on Friday. ^^Thanks.\n^^Will do.",
        "On Monday, Ann wrote:\r\n^^> > Is the hall free for the\r\n> > party?\r\n^^> It is.",
        ">>The keys are with my\n>>brother.\n>>\n^^>>Call him.\n\n^^ok",
        "> can you bring it along\n^^sure thing",
        "> We looked at all of the flats on the list that you sent us last\nweek\n> and liked one.",
        textwrap.indent(textwrap.fill(PROSE.replace("bridge", "Tay Bridge"), 45), "> "),
    ],
)
def test_quoted_mail_is_split_as_if_it_were_not_quoted(marked):
    check(marked)


@pytest.mark.parametrize(
    "marked",
    [
        "running late\n^^save me a seat\n^^see you there",
        "home now\n^^all well\n^^sleep tight\n",
        "just landed\n^^call you soon",
        "what are you up to\n^^nothing much\n^^want lunch?\n^^ok",
        "Running late\r\n^^save me a seat\r\n^^thanks",
        "are you still coming to the game with us tonight\n^^i can drive\n^^let me know",
        "ann: you there\n^^bob: yes\n^^ann: good",
        "got the tickets\n^^thanks",
        "bring the\nblue one\n^^then hurry up\n^^please",
    ],
)
def test_each_line_of_chat_is_a_sentence(marked):
    check(marked)


@pytest.mark.parametrize(
    "text",
    [
        *(textwrap.fill(PROSE.capitalize() + ".", width) for width in (12, 20, 30, 60)),
        *(textwrap.fill(PROSE + ".", width) for width in (25, 40)),
        *(textwrap.fill(PROSE, width) for width in (45, 72)),
        "We stayed home\nbecause it rained.",
        "Did the council ever approve\nthe new bridge?",
        "- unpack the parts\n  with care",
    ],
)
def test_wrapped_prose_still_joins(text):
    check(text)


@pytest.mark.parametrize(
    "marked",
    [
        "# Notes on the\n^^first run\n\n^^**Stop.** ^^~~Go.~~ ^^[Read on](a.md).",
        "Title\n^^=====\n^^- one thing\n^^- [x] another\n\n^^| a b | ^^c |\n^^|---|---|",
    ],
)
def test_markdown_blocks_are_sentences(marked):
    check(marked)


@pytest.mark.parametrize(
    "text",
    [
        "Take 2*3*4 and a * b * c from my_long_name.",
        "He said ``yes'' and ``no'', but don`t say it isn`t so.",
        "It was #1 (*) at *P < 0.05 and **P < 0.01, as in [3].",
        "> 5 mg is too much",
    ],
)
def test_signs_that_only_look_like_marks_are_words(text):
    assert read_sentences(nlp.make_doc(text)).markup is None


PIECES = [*"*_`>#|-[]().¹a1 \n", "**", "](x)", "[1]", "The", "old", "\n\n", "```", "~~", "\r\n"]


@given(st.lists(st.sampled_from(PIECES), min_size=1, max_size=40).map("".join), st.booleans())
def test_any_marked_text_gets_whole_trees(text, is_one_sentence):
    doc = nlp.make_doc(text)
    for token in doc[1:] if is_one_sentence else ():
        token.is_sent_start = False
    nlp(doc)
    sentences = [sentence for sentence in doc.sents if sentence.text.strip()]
    assert [sentence._.parse_tree for sentence in sentences] == list(doc._.parse_tree)
    assert doc._.parse_tree.words() == [token.text for token in doc if not token.is_space]


def test_words_without_a_doc_are_split_at_footnotes_too():
    assert sentence_starts(["We", "won.[1", "]", "Go"], [0, 3, 9, 11], [1, 0, 0, 0]) == [0, 3]
