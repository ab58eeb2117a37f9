"""The setting `constraints`, with each kind of model."""

from functools import cache

import pytest
import spacy
from hypothesis import given
from hypothesis import strategies as st
from small_networks import CNN, model_over, trained_network
from small_pipelines import trained
from spacy.tokens import Span

from spacy_srconst.errors import InputError, SrconstError

NAME = "sr_constituency"
KINDS = ["bundled", "linear", "neural"]


@cache
def pipeline(kind, key="given"):
    nlp = spacy.blank("en")
    model = {"model": model_over(CNN)} if kind == "neural" else {}
    pipe = nlp.add_pipe(NAME, config={"constraints": key, **model})
    if kind != "bundled":
        source = trained_network() if kind == "neural" else trained(NAME)
        pipe.from_bytes(source.get_pipe(NAME).to_bytes())
    return nlp


def parse(kind, text, *spans):
    doc = pipeline(kind).make_doc(text)
    doc.spans["given"] = [Span(doc, *span) for span in spans]
    return pipeline(kind)(doc)


def phrases(doc):
    return {(node.start, node.end, node.label) for node in doc._.parse_tree.phrases()}


@pytest.mark.parametrize("kind", KINDS)
def test_each_span_is_a_phrase_with_its_label_if_the_model_has_it(kind):
    text = "Nobody objected. The committee approved the plan."
    found = phrases(parse(kind, text, (4, 7, "VP"), (4, 6, "ORG"), (0, 1)))
    assert (4, 7, "VP") in found and {(4, 6), (0, 1)} <= {phrase[:2] for phrase in found}
    assert (4, 7, "VP") not in phrases(parse(kind, text))


def test_entities_are_kept_whole():
    nlp = spacy.blank("en")
    nlp.add_pipe("entity_ruler").add_patterns([{"label": "BOOK", "pattern": "fell in the"}])
    nlp.add_pipe(NAME, config={"constraints": "ents"})
    [entity] = nlp("The tree fell in the forest.").ents
    assert entity._.parse_tree.text == "fell in the"


def test_a_doc_without_the_group_is_parsed_freely():
    text = "The committee approved the plan."
    assert pipeline("bundled")(text)._.parse_tree == pipeline("bundled", None)(text)._.parse_tree


TEXTS = [
    "We saw a well-known, pre-war and/or 3D film in the U.S. today",
    "# The **very big** dog [barked](http://a.b) at  noon",
    "> it was\n> not so",
]


@pytest.mark.parametrize("kind", KINDS)
@given(st.sampled_from(TEXTS), st.data())
def test_respelled_words_marks_and_white_space_lose_no_span(kind, text, data):
    plain = parse(kind, text)
    sentence = data.draw(st.sampled_from(list(plain.sents)))
    words = [token.i for token in sentence if not token.is_space]
    first, last = sorted(data.draw(st.tuples(*[st.sampled_from(words)] * 2)))
    assert (first, last + 1) in {span[:2] for span in phrases(parse(kind, text, (first, last + 1)))}


@pytest.mark.parametrize(
    ("spans", "message"),
    [
        ([(0, 2), (1, 3)], "'The cat' and 'cat sat' in 'given' cross"),
        ([(2, 6)], "'sat. The dog' in 'given' crosses the end of a sentence"),
    ],
)
def test_spans_that_no_tree_has_are_named(spans, message):
    with pytest.raises(InputError, match=message):
        parse("bundled", "The cat sat. The dog ran.", *spans)


def test_the_setting_must_be_a_key():
    with pytest.raises((SrconstError, ValueError), match="constraints"):
        spacy.blank("en").add_pipe(NAME, config={"constraints": ["ents"]})
