from .action_scorer import ActionScorer
from .action_scorer import available_kernels as available_kernels
from .extractor import Extractor
from .weights import WeightTable

IS_CHECKED_BUILD: bool

class Scorer(ActionScorer):
    def __init__(self, extractor: Extractor, table: WeightTable) -> None: ...
    @property
    def n_lookups(self) -> int: ...
