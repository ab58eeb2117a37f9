def available_kernels() -> list[str]: ...

class ActionScorer:
    n_actions: int
    n_columns: int
    row_bytes: int
