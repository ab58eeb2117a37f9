from collections.abc import Sequence

import numpy as np

NO_SPACE: int
NEW_LINE: int
BY_RULE: int
GAP_BITS: int

class Gaps:
    runs: list[list[str]]
    marks: bytearray
    def add(
        self,
        words: Sequence[str],
        offsets: Sequence[int],
        given: Sequence[int],
        rule_starts: Sequence[int],
    ) -> None: ...
    def open_positions(self) -> list[int]: ...
    def starts(self, odds: np.ndarray) -> list[list[int]]: ...
