"""Files written by version 1 of each format. If one of these fails, users' models have broken."""

from pathlib import Path

import pytest
from small_forests import parse_of, shape

from spacy_srconst.errors import ModelError
from spacy_srconst.parsers.reranker.folds import read_lists
from spacy_srconst.parsers.reranker.model import KIND, VERSION, Reranker
from spacy_srconst.storage.container import Container

SAMPLES = Path(__file__).parents[2] / "samples"
STORED = SAMPLES / "reranker-1.srconst"
LOW = parse_of("(TOP (VP (VB a) (NP (NP (NN b)) (PP (IN with) (NP (NN c))))))")
HIGH = parse_of("(TOP (VP (VB a) (NP (NN b)) (PP (IN with) (NP (NN c)))))", -1)


def test_a_stored_reranker_gives_the_scores_it_gave():
    reranker = Reranker.from_bytes(STORED.read_bytes())
    [found] = reranker.rerank([["a", "b", "with", "c"]], [[[LOW, HIGH]]], n_best=2)
    expected = [(shape(HIGH), 979.234375), (shape(LOW), 795.078125)]
    assert [(shape(parse), parse.score) for parse in found] == expected


def test_a_stored_fold_holds_its_candidates():
    trees, _ = read_lists(SAMPLES / "fold-candidates-1.srconst")
    phrases = [(trees.names[name], start, end) for name, start, end in trees.phrases.tolist()]
    assert phrases == [*shape(LOW)[1], *shape(HIGH)[1]]
    assert (trees.sizes.tolist(), trees.scores.tolist()) == ([5, 4], [0, -1])
    assert [trees.names[tag] for tag in trees.tags[1]] == HIGH.tags


@pytest.mark.parametrize(
    "damage",
    [
        lambda meta: meta.update(bases=[]),
        lambda meta: meta.update(bases=meta["bases"] * 3),
        lambda meta: meta["bases"][0].__setitem__(2, 0),
        lambda meta: meta["evidence"].popitem(),
        lambda meta: meta["settings"].update(beam_width=0),
        lambda meta: meta["settings"].update(width=3),
        lambda meta: meta.update(head_rules=3),
    ],
)
def test_a_damaged_model_is_an_error_and_no_crash(damage):
    container = Container.read(STORED, KIND, VERSION)
    damage(container.meta)
    with pytest.raises(ModelError, match="damaged"):
        Reranker.from_bytes(container.to_bytes())
