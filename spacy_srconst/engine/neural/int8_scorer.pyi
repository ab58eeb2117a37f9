from ..features.extractor import Extractor
from ..search.action_scorer import ActionScorer
from ..search.shift_reduce import ShiftReduce
from .exit import Int8Exit

class Int8Scorer(ActionScorer):
    def __init__(self, system: ShiftReduce, exit: Int8Exit, extractor: Extractor) -> None: ...
