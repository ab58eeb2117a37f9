"""Registers the dependency parser and its features. Light, as `factories.py` is."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from spacy.language import Language
from spacy.util import registry


@Language.factory(
    "sr_dependency",
    assigns=[
        "token.dep",
        "token.head",
        "token.tag",
        "token.pos",
        "token.is_sent_start",
        "doc.sents",
    ],
    default_config={
        "setting": "balanced",
        "beam_width": None,
        "beam_margin": None,
        "n_threads": 1,
        "use_doc_tags": False,
        "overwrite_tags": False,
        "features": {},
        "tagger_features": {},
        "learning": {},
        "tagger_learning": {},
    },
    default_score_weights={"dep_las": 1.0, "dep_uas": 0.0, "tag_acc": 0.0},
)
def make_sr_dependency(
    nlp: Language,
    name: str,
    setting: str,
    beam_width: int | None,
    beam_margin: float | None,
    n_threads: int,
    use_doc_tags: bool,
    overwrite_tags: bool,
    features: dict[str, Any],
    tagger_features: dict[str, Any],
    learning: dict[str, Any],
    tagger_learning: dict[str, Any],
) -> Any:
    from .dependency import DependencyPipe

    return DependencyPipe(
        nlp.vocab,
        name,
        nlp=nlp,
        setting=setting,
        beam_width=beam_width,
        beam_margin=beam_margin,
        n_threads=n_threads,
        use_doc_tags=use_doc_tags,
        overwrite_tags=overwrite_tags,
        features=features,
        tagger_features=tagger_features,
        learning=learning,
        tagger_learning=tagger_learning,
    )


@registry.misc("srconst.arc_features.v1")
def arc_features() -> Any:
    from ..dependency import templates

    return templates.dependency_features()


@registry.misc("srconst.arc_lm_features.v1")
def arc_lm_features(path: Path | None, orders: Sequence[int] = (1,), extended: bool = True) -> Any:
    from ..resources import features

    return features.arc_lm_features(path, orders, extended)
