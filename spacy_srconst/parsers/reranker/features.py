"""A reranker's templates, compiled, with the data that they read."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import numpy as np

from ...engine.features import feature_space as space
from ...engine.features.attributes import ATTRIBUTES
from ...engine.features.encoder import Encoder
from ...engine.features.feature_space import FeatureData, FeatureSpace
from ...engine.features.sets import FeatureSet
from ...engine.search.shift_reduce import LAYOUT
from ...storage.container import Container
from .program import compile_parts

KIND, VERSION = "reranker features", 1


class PartFeatures:
    def __init__(self, data: FeatureData) -> None:
        self.data = data
        # The engine checks and stores the data. It needs a template, but cannot read these.
        self._space = FeatureSpace(data._replace(templates=["bias"]), LAYOUT)
        self.program = compile_parts(data)
        functions = {**ATTRIBUTES, **data.functions}
        self._encoder = Encoder(0, self.program.columns, functions, data.tables, None)

    def columns(self, words: Sequence[str]) -> np.ndarray:
        return self._encoder.encode([words]).columns

    def to_container(self) -> Container:
        container = Container(KIND, VERSION, {"templates": list(self.data.templates)})
        container.add("data", self._space.to_container())
        return container

    @staticmethod
    def from_container(container: Container, feature_sets: Iterable[FeatureSet]) -> PartFeatures:
        """The feature sets are needed only for their attribute functions."""
        part = container.part("data", space.KIND, space.VERSION)
        data = FeatureSpace.from_container(part, LAYOUT, feature_sets).data
        return PartFeatures(data._replace(templates=container.meta["templates"]))
