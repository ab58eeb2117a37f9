from collections.abc import Sequence
from enum import IntEnum

import numpy as np

from ..features.layout import Layout
from .system import TransitionSystem

class Move(IntEnum):
    SHIFT = 0
    SHIFT_SECOND = 1
    REDUCE_LEFT = 2
    REDUCE_RIGHT = 3
    UNARY = 4
    FINISH = 5
    IDLE = 6

class TagKind(IntEnum):
    OTHER = 0
    COMMA = 1
    CONJUNCTION = 2
    VERB = 3
    OPENING = 4
    CLOSING = 5
    NOMINAL = 6

MAX_UNARIES: int
LAYOUT: Layout

class ShiftReduce(TransitionSystem):
    def __init__(
        self,
        actions: Sequence[tuple[int, int, bool]],
        labels: Sequence[str],
        tag_kinds: Sequence[int],
        max_unaries: int,
        bare_root: bool,
    ) -> None: ...
    def replay(self, path: np.ndarray) -> tuple[list[str], list[int], list[int]]: ...
