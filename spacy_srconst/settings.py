"""The one way in which settings are checked."""

import math
from collections.abc import Collection, Mapping
from dataclasses import fields
from numbers import Integral, Real
from typing import Any, ClassVar, TypeVar

from .errors import SrconstError

Limits = tuple[float, float]  # the least and the most
_Settings = TypeVar("_Settings", bound="Settings")

CONSTITUENCY_DEFAULTS: dict[str, Any] = {
    "setting": "balanced",
    "beam_width": None,
    "beam_margin": None,
    "n_threads": 1,
    "n_best": 1,
    "use_doc_tags": False,
    "overwrite_tags": False,
    # Empty means the default ones: spaCy would merge any named here into the user's own.
    "features": {},
    "tagger_features": {},
    "learning": {},
    "tagger_learning": {},
    "fine_tuning": {},
    "weights": "auto",
    "int8": False,
    "constraints": None,
}


def check_number(name: str, value: Any, limits: Limits, whole: bool = True) -> None:
    least, most = limits
    is_number = isinstance(value, Integral if whole else Real)
    if not is_number or not least <= value <= most:
        span = f"from {least} to {most}" if most < math.inf else f"{least} or more"
        advice = "" if is_number else f" Give a {'whole ' * whole}number."
        raise SrconstError(
            f"{name} must be {least if least == most else span}, not {value!r}.{advice}"
        )


def check_choice(name: str, value: Any, choices: Collection[Any]) -> None:
    if not any(type(value) is type(choice) and value == choice for choice in choices):
        listed = ", ".join(map(str, choices))
        raise SrconstError(f"{name} must be one of {listed}, not {value!r}.")


class Settings:
    """The base of a dataclass of settings. A number or a truth value must be of its default's kind.

    LIMITS has the range of each number, under "*" for all others, and CHOICES the values of a text.
    """

    LIMITS: ClassVar[Mapping[str, Limits]] = {}
    CHOICES: ClassVar[Mapping[str, Collection[str]]] = {}

    def __post_init__(self) -> None:
        for field in fields(self):  # type: ignore[arg-type]
            name, value = field.name, getattr(self, field.name)
            if name in self.CHOICES or isinstance(field.default, bool):
                check_choice(name, value, self.CHOICES.get(name, (True, False)))
            elif isinstance(field.default, int | float):
                limits = self.LIMITS.get(name) or self.LIMITS.get("*", (0, math.inf))
                check_number(name, value, limits, whole=isinstance(field.default, int))

    @classmethod
    def from_config(cls: type[_Settings], block: Mapping[str, Any]) -> _Settings:
        names = [field.name for field in fields(cls)]  # type: ignore[arg-type]
        if unknown := [name for name in block if name not in names]:
            raise SrconstError(f"There is no setting {unknown[0]!r}. Use: {', '.join(names)}.")
        return cls(**block)
