"""The options that choose a pipeline and set its search, for every command that parses."""

import argparse
import gc
import pickle
from collections.abc import Callable
from functools import cache, partial
from typing import Any

from spacy.language import Language

from ..engine.search.options import SETTINGS
from ..errors import InputError
from ..inference.loading import (
    language_package,
    load_dependency_pipeline,
    load_pipeline,
    names_transformer,
)


def add_model_choice(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--model",
        metavar="M",
        help="a pipeline's folder or package, or `transformer` for the most accurate English parser"
        " (default: the fast English one)",
    )
    parser.add_argument(
        "--int8", action="store_true", default=None, help="run its transformer far faster"
    )


def add_language_choice(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--lang",
        metavar="L",
        help="the text's language, whose package is the model (default: English)",
    )


def settle_language(options: argparse.Namespace) -> None:
    """Set `model` from --lang, and `checked_language` to the one that the text must be in."""
    is_bundled = options.model is None or names_transformer(options.model)
    options.checked_language = (
        (options.lang or "en") if is_bundled and options.lang != "en" else None
    )
    if is_bundled and options.lang not in (None, "en"):
        if options.model:
            raise InputError(f"--model {options.model} is for English, not --lang {options.lang}.")
        options.model = language_package(options.lang)


def add_model_arguments(parser: argparse.ArgumentParser) -> None:
    add_model_choice(parser)
    parser.add_argument(
        "--setting", choices=SETTINGS, help="speed against accuracy (default: balanced)"
    )
    parser.add_argument("--jobs", type=at_least(1), metavar="N", help="cores to parse with")
    parser.add_argument(
        "--beam-width", type=at_least(1), metavar="K", help="narrower is faster and less accurate"
    )
    parser.add_argument(
        "--beam-margin",
        type=at_least(0, float),
        metavar="X",
        help="drop states this far behind the best; 0 keeps all",
    )


def load_model(options: argparse.Namespace, has_arcs: bool = False, **settings: Any) -> Language:
    settings |= {name: getattr(options, name) for name in ("setting", "beam_width", "beam_margin")}
    settings["n_threads"] = options.jobs
    if has_arcs:
        return load_dependency_pipeline(options.model, **settings)
    return load_pipeline(options.model, int8=options.int8, **settings)


def remade_in_worker(kind: type, options: argparse.Namespace, *more: Any) -> tuple[Any, ...]:
    """The `__reduce__` of a `kind(options, *more)` that a worker makes once, on one thread."""
    options = argparse.Namespace(**{**vars(options), "jobs": None})
    return _remake, (pickle.dumps(partial(kind, options, *more)),)


@cache
def _remake(pickled: bytes) -> Any:
    gc.set_threshold(50_000)  # as in `main`
    return pickle.loads(pickled)()


def at_least(lowest: int, kind: Callable[[str], float] = int) -> Callable[[str], float]:
    def number(text: str) -> float:
        if not lowest <= (value := kind(text)) < float("inf"):
            raise argparse.ArgumentTypeError(f"must be {lowest} or more, not {text}")
        return value

    return number
