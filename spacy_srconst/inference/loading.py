"""Loading a pipeline that has a parser of ours, with other settings than it was saved with."""

from pathlib import Path
from typing import Any

import spacy
from spacy.language import Language

from .. import registry  # noqa: F401  (a clone that is not installed has no entry point)
from ..backends import packages
from ..errors import ModelError, SrconstError
from ..pipeline.base import TreePipe
from ..pipeline.dependency import dependency_pipes
from ..storage.files import MAX_LINE

TRANSFORMER = "transformer"  # as a model's name: the bundled weights over en_core_web_trf

_COMPONENT = "sr_constituency"
_MAX_VECTORS = 20_000_000  # numbers; those of en_core_web_lg are five times as many


def load_pipeline(model: str | Path | None = None, **settings: Any) -> Language:
    """A pipeline's folder or package, or TRANSFORMER, or without one the bundled English model.

    Each setting that is not None goes to those constituency components that have it.
    """
    settings = {name: value for name, value in settings.items() if value is not None}
    if model is None or names_transformer(model):
        nlp = spacy.blank("en")
        nlp.add_pipe(_COMPONENT, config={**settings, "weights": model or "auto"})
    else:
        nlp = _load(str(model), settings)
        if not tree_pipes(nlp):
            raise ModelError(
                f"{model}: the pipeline has no constituency component, only {nlp.pipe_names}."
                f' Add one with nlp.add_pipe("{_COMPONENT}") and save it, or use `srconst train`.'
            )
    nlp.max_length = MAX_LINE
    return nlp


def language_package(language: str) -> str:
    """The name of the installed pipeline for a language other than English."""
    if not packages.has_language(language):
        advice = packages.advice(language)
        raise ModelError(f"No model for --lang {language} is installed. {advice}")
    return packages.package_name(language)


def names_transformer(model: str | Path | None) -> bool:
    """A pipeline's folder of that name comes first."""
    return model == TRANSFORMER and not Path(TRANSFORMER, "config.cfg").is_file()


def load_dependency_pipeline(model: str | Path | None, **settings: Any) -> Language:
    """As `load_pipeline`, for one with `sr_dependency`. The package holds none."""
    advice = "Train one with `srconst train TRAIN.conllu DEV.conllu OUT`, and give --model OUT."
    if model is None:
        raise ModelError(f"No dependency parser comes with the package. {advice}")
    nlp = _load(str(model), {name: value for name, value in settings.items() if value is not None})
    if not dependency_pipes(nlp):
        raise ModelError(f"{model}: there is no sr_dependency among {nlp.pipe_names}. {advice}")
    nlp.max_length = MAX_LINE
    return nlp


def parses_dependencies(model: str | Path | None, alone: bool = True) -> bool:
    """Whether a pipeline has `sr_dependency` and, if `alone`, no constituency parser.

    It is not loaded, and one that cannot be read has none.
    """
    try:
        kinds = [block.get("factory") for block in _parsers(str(model)).values()] if model else []
    except Exception:  # loading it will say what is wrong
        return False
    return (all if alone else any)(name == "sr_dependency" for name in kinds or [None])


def _load(model: str, settings: dict[str, Any]) -> Language:
    try:
        overrides = _overrides(model, settings) if settings else {}
        nlp = spacy.load(Path(model) if Path(model).is_dir() else model, config=overrides)
    except SrconstError:
        raise
    except Exception as error:  # spaCy raises all kinds for a damaged folder
        is_folder = Path(model, "config.cfg").is_file()
        if not is_folder and not spacy.util.is_package(model):
            raise ModelError(
                f"{model}: neither a pipeline's folder (one with a config.cfg) nor an installed"
                " package. Make one with `srconst train`, or leave out --model for English."
            ) from None
        reason = " ".join(str(error).split())[:300] or type(error).__name__
        raise ModelError(f"{model}: spaCy cannot load this pipeline: {reason}") from None
    return nlp


def _parsers(model: str) -> dict[str, Any]:
    """The config blocks of the pipeline's parsers, by name."""
    folder = Path(model)
    if not folder.is_dir():
        package = spacy.util.get_package_path(model)
        folder = next(package.glob("*/config.cfg")).parent
    components = spacy.util.load_config(folder / "config.cfg")["components"]
    # spaCy's own beam parsers have a beam_width too, but not this setting.
    return {name: block for name, block in components.items() if "overwrite_tags" in block}


def _overrides(model: str, settings: dict[str, Any]) -> dict[str, Any]:
    ours = _parsers(model)
    overrides = {}
    for setting, value in settings.items():
        names = [
            name for name, block in ours.items() if setting in block or setting in _defaults(block)
        ]
        if ours and not names:
            raise ModelError(f"{model}: its parser has no setting {setting}")
        overrides.update({f"components.{name}.{setting}": value for name in names})
    return overrides


def _defaults(block: dict[str, Any]) -> dict[str, Any]:
    """These include the settings that are newer than the saved block."""
    factory = block.get("factory", "")
    is_known = Language.has_factory(factory)
    return (Language.get_factory_meta(factory).default_config or {}) if is_known else {}


def tree_pipes(nlp: Language) -> list[TreePipe]:
    return [pipe for _, pipe in nlp.pipeline if isinstance(pipe, TreePipe)]


def is_small(nlp: Language) -> bool:
    """Whether each core can have a copy. A transformer uses all cores by itself."""
    return nlp.vocab.vectors.size < _MAX_VECTORS and not any(
        getattr(pipe, "encoder_backend", None) or "transformer" in nlp.get_pipe_meta(name).factory
        for name, pipe in nlp.pipeline
    )
