from .forest import Weights

class CoarseGrammar:
    def __init__(self, weights: Weights) -> None: ...
