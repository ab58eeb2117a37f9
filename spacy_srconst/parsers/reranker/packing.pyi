from collections.abc import Sequence

from ...trees.heads import HeadRules
from .candidates import TreeList
from .forest import Forest

def label_id(label: str) -> int: ...

class ForestBuilder:
    def __init__(self, head_rules: HeadRules, reach: float, packed: bool) -> None: ...
    def build(
        self, words: Sequence[str], lists: Sequence[TreeList], units: Sequence[float]
    ) -> Forest: ...
