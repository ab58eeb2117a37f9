"""The test scores of a language's three parsers, and the package's from raw text."""

import json

from benchmarks.studies import raw_text
from spacy_srconst import read_trees
from spacy_srconst.evaluation import score_parses
from spacy_srconst.inference.loading import load_pipeline, tree_pipes
from spacy_srconst.storage.files import open_output
from spacy_srconst.text.wording import Units

from .recipe import Recipe
from .steps import tokenizer_for


def score(recipe: Recipe) -> dict[str, dict[str, float]]:
    if not recipe.scores.is_file():
        scores = {split: _score_split(recipe, split) for split in ("dev", "test")}
        with open_output(recipe.scores) as out:
            print(json.dumps(scores, indent=2), file=out)
    return json.loads(recipe.scores.read_bytes())


def _score_split(recipe: Recipe, split: str) -> dict[str, float]:
    trees = list(read_trees(recipe.trees(split)))
    sentences, gold = [tree.words() for tree in trees], [tree.to_parse() for tree in trees]
    scores = {}
    for name, settings in ("linear", {}), ("teacher", {"int8": True}), ("pipeline", {}):
        nlp = load_pipeline(recipe.work(name), **settings)
        [pipe] = tree_pipes(nlp)
        if name == "teacher":  # it learned the typed words, and has no wording to tell it so
            units = Units(tokenizer_for(recipe))
            pieces = list(map(units.split, sentences))
            found = list(map(units.rejoin, pipe.parse_sentences(pieces, None), sentences, pieces))
        else:
            found = pipe.parse_sentences(sentences, None)
        figures = score_parses(gold, [best for best, *_ in found]).to_dict()
        scores[name], scores[f"{name} tags"] = figures["f1"], figures["tag_accuracy"]
    raw = raw_text.measure(nlp, str(recipe.trees(split, typed=True)), None)
    scores["raw text"], scores["sentences"] = raw[raw_text.FROM_TEXT], raw[raw_text.BREAKS]
    return {name: round(value, 2) for name, value in scores.items()}
