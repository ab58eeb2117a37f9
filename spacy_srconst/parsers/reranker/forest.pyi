MAX_PARSERS: int
EVIDENCE: tuple[str, ...]

class Forest:
    n_words: int
    n_nodes: int
    n_edges: int
    n_children: int
    has_oracle: bool
    def list_nodes(self) -> list[tuple[str, int, int, list[tuple[int, list[int]]]]]: ...
    def evidence(self, edge: int) -> list[float]: ...
