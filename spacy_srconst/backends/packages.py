"""The packages of other languages: finding one, checking it, and saying how to install it."""

import json
from collections.abc import Mapping
from functools import cache
from importlib import metadata
from importlib.util import find_spec
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit
from urllib.request import url2pathname

from packaging.requirements import Requirement
from spacy.util import load_config

from .. import __version__
from ..errors import ModelError
from ..storage.container import read_file
from .base import MODEL_FILE

DISTRIBUTION = "spacy-srconst"
LANGUAGES = ("es", "fr", "id", "ja", "zh")  # those in the repository's folder languages/


def package_name(language: str) -> str:
    return f"spacy_srconst_{language}"


def has_language(language: str) -> bool:
    return language.isalpha() and find_spec(package_name(language)) is not None


def advice(language: str) -> str:
    """What to do about a language whose package is not installed."""
    if language not in LANGUAGES:
        return (
            f"Train one with `srconst train TRAIN DEV OUT --lang {language}`, and load it with"
            " spacy.load(OUT) or --model OUT."
        )
    name, folder = f"{DISTRIBUTION}-{language}", f"languages/{language}"
    origin = _origin()
    url = origin.get("url", "")
    if commit := origin.get("vcs_info", {}).get("commit_id"):
        command = f'pip install "{name} @ git+{url}@{commit}#subdirectory={folder}"'
    elif "dir_info" in origin and Path(url2pathname(urlsplit(url).path), folder).is_dir():
        command = f'pip install "{name} @ {url}/{folder}"'
    else:
        return f"Install {name}. In a clone of the repository, run: pip install ./{folder}"
    return f"Install it with: {command}"


@cache
def _origin() -> dict[str, Any]:
    """Where pip took this package from (PEP 610). The languages lie in the same place."""
    found = (
        each.read_text("direct_url.json") for each in metadata.distributions(name=DISTRIBUTION)
    )
    return json.loads(next(filter(None, found), "{}"))


def check_fit(meta: Mapping[str, Any]) -> None:
    """`meta` is a pipeline's. pip does not stop a later downgrade, or `--no-deps`."""
    for needed in map(Requirement, meta.get("requirements", ())):
        if needed.name == DISTRIBUTION and not needed.specifier.contains(__version__, True):
            raise ModelError(
                f"{meta.get('name')} {meta.get('version')} needs {needed}, but this is version"
                f" {__version__}. Install both packages from the same release."
            )


def model_file(name: str) -> Path:
    """That of a pipeline's folder or package, or the file of this name."""
    path = Path(name)
    if path.is_file():
        return path
    if not (path / "config.cfg").is_file():
        spec = find_spec(name.replace("-", "_")) if name.replace("-", "_").isidentifier() else None
        configs = Path(spec.origin).parent.glob("*/config.cfg") if spec and spec.origin else ()
        if (config := min(configs, default=None)) is None:
            raise ModelError(
                f"{name} is no model file, pipeline's folder or installed pipeline. Give one of"
                ' those, or "bundled".'
            )
        path = config.parent
    meta = json.loads(read_file(path / "meta.json", "pipeline"))
    check_fit(meta)
    for component in reversed(meta.get("components", ())):
        factory = load_config(path / "config.cfg")["components"][component].get("factory")
        if factory == "sr_constituency":
            return path / component / MODEL_FILE
    raise ModelError(f"{name} has no component sr_constituency.")
