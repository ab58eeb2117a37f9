from .coarse import CoarseGrammar
from .forest import Forest

WORD_LIMIT: int

class Chart:
    forest: Forest
    def __init__(self, grammar: CoarseGrammar, portable: bool = False) -> None: ...
    def fill(self, words: list[list[tuple[int, float]]], threshold: float) -> bool: ...
