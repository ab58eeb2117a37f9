"""A config's [recipe]: what `srconst train` makes before spaCy's training starts."""

import math
from dataclasses import dataclass, fields

from thinc.api import Config

from ..errors import SrconstError
from ..resources.clusters import check_cluster_count
from ..resources.dependencies import DEFAULT_MAX_ENTRIES
from ..resources.word_pairs import DEFAULT_CLUSTERS
from ..settings import Settings


@dataclass(frozen=True)
class Plan(Settings):
    """See docs/training/configs.md. A parser is a trained pipeline, or a config to train."""

    splits: str | None = None
    needs_text: bool = True
    parser: str | None = None
    second_parser: str | None = None
    latent: str | None = None
    clusters: int = DEFAULT_CLUSTERS
    min_count: int = 0  # 0 is each list's own
    max_entries: int = DEFAULT_MAX_ENTRIES
    band_all: bool = False
    boundary_words: int = 0
    documents: str | None = None

    LIMITS = {"max_entries": (1, math.inf)}

    def __post_init__(self) -> None:
        super().__post_init__()
        check_cluster_count(self.clusters)
        for field in fields(self):
            value = getattr(self, field.name)
            if field.default is None and not isinstance(value, str | None):
                raise SrconstError(f"recipe.{field.name} is {value!r}. Give a name, or null.")


def plan_of(config: Config) -> Plan:
    return Plan.from_config(config.interpolate()["recipe"] if "recipe" in config else {})
