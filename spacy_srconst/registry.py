"""The entry point: registers every component and config function with spaCy.

Every spaCy user imports this file, so what it names is imported only when it is used.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from inspect import Parameter, signature
from pkgutil import resolve_name
from typing import Any

from spacy.language import Language
from spacy.util import registry
from thinc.api import Model, noop

from .settings import CONSTITUENCY_DEFAULTS

_WORD_ATTRIBUTES = ["token.tag", "token.pos", "token.is_sent_start", "doc.sents"]
_TREE_ATTRIBUTES = [
    "doc._.parse_tree",
    "doc._.noun_phrases",
    "doc._.clauses",
    "token._.parse_data",
    "token._.parse_tree",
    *_WORD_ATTRIBUTES,
]
_TREE_SCORES: dict[str, float | None] = {
    "const_f": 1.0,
    "const_p": 0.0,
    "const_r": 0.0,
    "const_exact": 0.0,
    "const_tag_acc": 0.0,
}
# The types of the settings whose default is None. Any other has the type of its default.
_OPTIONAL: dict[str, Any] = {
    "beam_width": int | None,
    "beam_margin": float | None,
    "constraints": str | None,
    "model": Model | None,
}


class _Deferred:
    """Stands for the function or class at `home`, a "module:name" in this package."""

    def __init__(self, home: str) -> None:
        self.home, self.__name__ = home, home.partition(":")[2]

    @property
    def __wrapped__(self) -> Callable[..., Any]:
        """`inspect.signature` follows this, so spaCy checks a config against the function."""
        return resolve_name(f"{__package__}.{self.home}")

    def __call__(self, *args: Any, **kwargs: Any) -> Any:
        return self.__wrapped__(*args, **kwargs)


def _component(
    factory: str,
    home: str,
    defaults: dict[str, Any],
    assigns: list[str] = _TREE_ATTRIBUTES,
    scores: dict[str, float | None] = _TREE_SCORES,
) -> Callable[..., Any]:
    """Register the factory of the class at `home`, whose settings are those of `defaults`."""

    def make(nlp: Language, name: str, **settings: Any) -> Any:
        return _Deferred(home)(nlp.vocab, name, nlp=nlp, **settings)

    # spaCy checks the names and types of a config's settings against the factory's signature.
    *parameters, _ = signature(make).parameters.values()
    for setting, default in defaults.items():
        kind = _OPTIONAL[setting] if default is None else type(default)
        parameters.append(Parameter(setting, Parameter.KEYWORD_ONLY, annotation=kind))
    make.__signature__ = signature(make).replace(parameters=parameters)  # type: ignore[attr-defined]
    return Language.factory(
        factory, assigns=assigns, default_config=defaults, default_score_weights=scores, func=make
    )


make_sr_constituency = _component(  # setup.cfg names it
    "sr_constituency",
    "pipeline.constituency:ConstituencyPipe",
    {**CONSTITUENCY_DEFAULTS, "model": None},
)
_component(
    "sr_tagger",
    "pipeline.tagger:TaggerPipe",
    {"overwrite": False, "features": {}, "learning": {}},
    assigns=["token.tag"],
    scores={"tag_acc": 1.0},
)
_component(
    "latent_constituency",
    "pipeline.latent:LatentPipe",
    {
        "n_best": 1,
        "threshold": 3e-4,
        "max_length": 200,
        "n_threads": 1,
        "use_doc_tags": False,
        "overwrite_tags": False,
        "training": {},
    },
)
_component(
    "constituency_reranker",
    "pipeline.reranker:RerankerPipe",
    {
        "n_candidates": 50,
        "candidates": "max_marginal",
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
)
_component(
    "sr_dependency",
    "pipeline.dependency:DependencyPipe",
    {
        setting: default
        for setting, default in CONSTITUENCY_DEFAULTS.items()
        if setting not in ("n_best", "fine_tuning", "weights", "int8", "constraints")
    },
    assigns=["token.dep", "token.head", *_WORD_ATTRIBUTES],
    scores={"dep_las": 1.0, "dep_uas": 0.0, "tag_acc": 0.0},
)

# Each is "srconst.NAME.v1" to a config, so its parameters are part of the stored format.
_FUNCTIONS = {
    "architectures": {
        "NeuralParser": "ml.architectures:build_parser_model",
        "PretrainedEncoder": "ml.architectures:build_pretrained_encoder",
    },
    "optimizers": {"Muon": "ml.muon:muon"},
    "readers": {
        "Passages": "doc.passages:create_passage_reader",
        "Treebank": "doc.examples:create_treebank_reader",
    },
    "callbacks": {
        "calibrate_margin": "pipeline.calibrating:margin_calibrator",
        "calibrate_probabilities": "pipeline.calibrating:probability_calibrator",
    },
    "misc": {
        "baseline_features": "parsers.constituency.templates:baseline_features",
        "extended_features": "parsers.constituency.templates:extended_features",
        "span_features": "parsers.constituency.templates:span_features",
        "second_tag_features": "parsers.constituency.templates:second_tag_features",
        "lean_features": "parsers.constituency.templates:lean_features",
        "tagger_features": "parsers.tagger.templates:tagger_features",
        "arc_features": "parsers.dependency.templates:dependency_features",
        "higher_order_features": "parsers.reranker.templates:higher_order_features",
        "word_dependency_features": "parsers.reranker.templates:word_dependency_features",
        "constituent_features": "parsers.reranker.templates:constituent_features",
        "cluster_features": "resources.features:cluster_features",
        "tagger_cluster_features": "resources.features:tagger_cluster_features",
        "lexical_dependency_features": "resources.features:lexical_dependency_features",
        "dependency_lm_features": "resources.features:dependency_lm_features",
        "arc_lm_features": "resources.features:arc_lm_features",
    },
}
for _kind, _homes in _FUNCTIONS.items():
    for _name, _home in _homes.items():
        getattr(registry, _kind).register(f"srconst.{_name}.v1", func=_Deferred(_home))


@registry.architectures("srconst.Student.v1")
def student(
    embedding_width: int = 96,
    widths: Sequence[int] = (96, 96, 128),
    fast_depth: int = 0,
    hidden_width: int = 128,
    span_width: int = 32,
    max_rows: int = 150_000,
    fast_hidden_width: int = 0,
) -> Model:
    """It holds only the sizes: the student learns and parses without Thinc."""
    from .parsers.student.settings import StudentShape

    model: Model = noop()
    sizes = embedding_width, widths, fast_depth, hidden_width, span_width, max_rows
    model.attrs["student"] = StudentShape(*sizes, fast_hidden_width)
    return model


@registry.batchers("srconst.whole_epoch.v1")
def whole_epoch() -> Callable[[Iterable[Any]], Iterator[list[Any]]]:
    """One batch an epoch. spaCy evaluates by step, so this makes it evaluate by epoch."""
    return lambda examples: iter([list(examples)])


@registry.misc("srconst.templates.v1")
def listed_templates(templates: list[str]) -> Any:
    from .engine.features.sets import FeatureSet

    return FeatureSet(templates)
