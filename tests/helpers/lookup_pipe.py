"""A constituency component that knows a few trees by heart, so that tests can name exact trees."""

import json

import spacy
from spacy.language import Language

from spacy_srconst.pipeline.base import TreePipe
from spacy_srconst.trees import Parse, Tree
from spacy_srconst.trees.heads import load_head_rules

PLAN = "(S (NP (DT The) (NN committee)) (VP (VBD approved) (NP (DT the) (NN plan))) (. .))"
NOBODY = "(S (NP (NN Nobody)) (VP (VBD objected)) (. .))"
TEXT = "The committee approved the plan. Nobody objected."
OWLS = (
    "(S@0.99 (NP-SBJ@0.9 (NNS@0.8 Owls)) (VP@0.7 (VBD@0.6 hunted)"
    " (NP-TMP@0.5 (JJ@0.4 last) (NN@0.3 night))) (.@0.95 .))"
)
OWLS_RIVAL = (
    "(S@0.98 (NP-SBJ@0.91 (NNS@0.8 Owls)) (VP@0.71 (VBD@0.6 hunted)"
    " (ADVP@0.2 (JJ@0.4 last) (NN@0.3 night))) (.@0.95 .))"
)
MICE = "(S@0.85 (NP-SBJ@0.75 (NNS@0.65 Mice)) (VP@0.55 (VBD@0.45 hid)) (.@0.35 .))"
NIGHT = "Owls hunted last night. Mice hid."


class LookupPipe(TreePipe):
    """Every known tree over a sentence's words is a candidate. Other sentences branch right.

    A tree that is written with probabilities, as (NP-SBJ@0.9 (NN@0.8 dog)), has details.
    """

    def __init__(self, vocab, name, *, nlp=None, **settings):
        super().__init__(vocab, name, nlp=nlp, **settings)
        self.shown = []
        self.learn([])

    def learn(self, trees):
        self.trees = list(trees)
        self.known = {}
        for text in trees:
            tree = load_head_rules("english").mark(read_tree(text))
            rivals = self.known.setdefault(tuple(tree.words()), [])
            rivals.append(tree.to_parse()._replace(score=-1.5 * (len(rivals) + 1)))

    @property
    def tags(self):
        return {tag for parses in self.known.values() for tag in parses[0].tags}

    def parse_sentences(self, sentences, tags):
        self.shown += sentences
        return [
            self.known.get(
                tuple(words), [right_branching(tags[i] if tags else ["X"] * len(words))]
            )[: self.cfg["n_best"]]
            for i, words in enumerate(sentences)
        ]

    def to_bytes(self, *, exclude=()):
        return json.dumps(self.trees).encode()

    def from_bytes(self, data, *, exclude=()):
        self.learn(json.loads(data))
        return self


def read_tree(text):
    tree = Tree.from_string(f"(TOP {text})")
    if "@" in tree[0].label:
        tree.probability = 1.0
        for node in list(tree.subtrees())[1:]:
            label, probability = node.label.split("@")
            node.label, *functions = [label] if node.is_leaf else label.split("-")
            node.functions, node.probability = tuple(functions), float(probability)
    return tree


def write_tree(node):
    """What `read_tree` reads."""
    below = node.word or " ".join(map(write_tree, node))
    return f"({node.full_label}@{node.probability:g} {below})"


def right_branching(tags):
    spans = [number for start in range(len(tags)) for number in (start, len(tags), start)]
    return Parse(tags, ["XP"] * len(tags), spans)


@Language.factory(
    "lookup_constituency",
    default_config={"n_best": 1, "use_doc_tags": False, "overwrite_tags": False},
)
def make_lookup_pipe(nlp, name, n_best: int, use_doc_tags: bool, overwrite_tags: bool):
    settings = {"n_best": n_best, "use_doc_tags": use_doc_tags, "overwrite_tags": overwrite_tags}
    return LookupPipe(nlp.vocab, name, nlp=nlp, **settings)


_english = spacy.blank("en")  # making its tokenizer takes a tenth of a second


def lookup_pipeline(*trees, **settings):
    nlp = spacy.blank(
        "en", vocab=_english.vocab, config={"nlp": {"tokenizer": {"@tokenizers": "shared_english"}}}
    )
    nlp.add_pipe("lookup_constituency", config=settings).learn([PLAN, NOBODY, *trees])
    return nlp


@spacy.registry.tokenizers("shared_english")
def shared_tokenizer():
    return lambda nlp: _english.tokenizer
