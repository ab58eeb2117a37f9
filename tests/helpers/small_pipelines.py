"""Pipelines that train in a moment, by `spacy train` or by hand."""

from functools import cache

import spacy
from small_models import BY_HEART, PROJECT, sample_path
from spacy.cli.train import train

import spacy_srconst.registry  # noqa: F401
from spacy_srconst.doc.examples import read_examples

# English takes ten times as long to set up, for tokeniser rules that these tests do not need.
LANGUAGE = "xx"
START = "initialize.components.sr_constituency"


def examples(nlp, split="train", limit=0):
    return list(read_examples(nlp, sample_path(split), limit))


def train_by_hand(factory, config=None, epochs=4, language=LANGUAGE, **start):
    nlp = spacy.blank(language)
    pipe = nlp.add_pipe(factory, config=config or {})
    data = examples(nlp, limit=12) * 2  # twice, so that even jackknifed tags are right
    if factory == "sr_constituency":
        start = {"n_folds": 2, **start}
    nlp.config["initialize"]["components"][pipe.name] = start
    optimizer = nlp.initialize(lambda: data)
    for _ in range(epochs):
        nlp.update(data, sgd=optimizer)
    return nlp


@cache
def trained(factory):
    """Knows the first twelve sample trees by heart. Shared between tests: do not change it."""
    config = {"learning": BY_HEART}
    if factory == "sr_constituency":
        config |= {"tagger_learning": BY_HEART, "beam_width": 4}
    return train_by_hand(factory, config)


def read_config(name):
    """One of our configs, set to the sample treebank and cut down to a few epochs."""
    config = spacy.util.load_config(PROJECT / "configs" / f"{name}.cfg")
    config["paths"].update(train=str(sample_path("train")), dev=str(sample_path("dev")))
    config["nlp"]["lang"] = LANGUAGE
    config["corpora"]["train"]["limit"] = 40
    config["training"].update(max_epochs=3, eval_frequency=2)
    if "features" in config["components"].get("sr_constituency", {}):
        config["components"]["sr_constituency"]["beam_width"] = 4
        config["initialize"]["components"]["sr_constituency"]["n_folds"] = 2
    return config


def spacy_train(config, folder, **overrides):
    """The folder of the last model."""
    config.to_disk(folder / "config.cfg", interpolate=False)
    train(folder / "config.cfg", folder / "output", overrides=overrides)
    return folder / "output" / "model-last"


def tree_of(nlp, text="The committee approved the plan ."):
    return str(nlp(text)._.parse_tree)
