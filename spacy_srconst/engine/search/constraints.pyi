from collections.abc import Iterable, Sequence

from .shift_reduce import ShiftReduce

class Constraints:
    def __init__(
        self,
        system: ShiftReduce,
        lengths: Iterable[int],
        spans: Iterable[Sequence[tuple[int, int, str]]],
    ) -> None: ...
