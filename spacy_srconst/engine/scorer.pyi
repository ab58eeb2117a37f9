from .extractor import Extractor
from .weights import WeightTable

IS_CHECKED_BUILD: bool

def available_kernels() -> list[str]: ...

class Scorer:
    def __init__(self, extractor: Extractor, table: WeightTable) -> None: ...
    @property
    def n_lookups(self) -> int: ...
