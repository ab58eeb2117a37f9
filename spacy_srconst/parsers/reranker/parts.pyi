from collections.abc import Sequence

import numpy as np

from ...engine.linear.weights import WeightTable
from .program import Program

class PartScorer:
    def __init__(
        self, program: Program, relation_tables: Sequence[np.ndarray], table: WeightTable
    ) -> None: ...
