from collections.abc import Sequence
from enum import IntEnum

from ...engine.features.layout import Layout
from ...engine.search.system import TransitionSystem

class Move(IntEnum):
    SHIFT = 0
    SHIFT_SECOND = 1
    LEFT = 2
    RIGHT = 3
    SWAP = 4
    FINISH = 5
    IDLE = 6

MAX_SWAPS_PER_WORD: int
LAYOUT: Layout

class ArcSwap(TransitionSystem):
    def __init__(
        self,
        actions: Sequence[tuple[int, int, bool]],
        tag_kinds: Sequence[int],
        tag_classes: Sequence[int],
    ) -> None: ...
