from collections.abc import Sequence

import numpy as np

from .sets import Relation

RELATIONS_PER_TABLE: int
BAND_BITS: int

def build_table(relations: Sequence[Relation]) -> np.ndarray: ...
