"""Registers the reranker with spaCy. As in factories.py, imports wait until they are needed."""

from collections.abc import Sequence
from typing import Any

from spacy.language import Language
from spacy.util import registry


@Language.factory(
    "constituency_reranker",
    assigns=["doc._.parse_tree", "token.tag"],
    default_config={
        "n_candidates": 50,
        "beam_width": 32,
        "beam_margin": None,
        "n_threads": 1,
        "n_best": 1,
        "use_doc_tags": False,
        "overwrite_tags": False,
        # Empty means the default ones: spaCy would merge any named here into the user's own.
        "features": {},
        "learning": {},
    },
    default_score_weights={
        "const_f": 1.0,
        **dict.fromkeys(("const_p", "const_r", "const_exact", "const_tag_acc"), 0.0),
    },
)
def make_constituency_reranker(
    nlp: Language,
    name: str,
    n_candidates: int,
    beam_width: int,
    beam_margin: float | None,
    n_threads: int,
    n_best: int,
    use_doc_tags: bool,
    overwrite_tags: bool,
    features: dict[str, Any],
    learning: dict[str, Any],
) -> Any:
    from .reranker import RerankerPipe

    return RerankerPipe(
        nlp.vocab,
        name,
        nlp=nlp,
        n_candidates=n_candidates,
        beam_width=beam_width,
        beam_margin=beam_margin,
        n_threads=n_threads,
        n_best=n_best,
        use_doc_tags=use_doc_tags,
        overwrite_tags=overwrite_tags,
        features=features,
        learning=learning,
    )


@registry.misc("srconst.higher_order_features.v1")
def higher_order_features(parts: Sequence[str] | None = None) -> Any:
    from ..reranking import templates

    return templates.higher_order_features(parts)


@registry.misc("srconst.word_dependency_features.v1")
def word_dependency_features() -> Any:
    from ..reranking import templates

    return templates.word_dependency_features()


@registry.misc("srconst.constituent_features.v1")
def constituent_features() -> Any:
    from ..reranking import templates

    return templates.constituent_features()
